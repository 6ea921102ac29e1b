/** Of the statuses from 1 to 99, which gmcli all marks as "from me", only these say that a text went out. */
const SENT = new Set([1, 2, 11]);
const DELETED = new Set([23, 117, 300]);
const STATUS_LABELS = new Map([
  [3, "draft"],
  [12, "cancelled"],
  [16, "scheduled"],
  ...[4, 5, 6, 7, 10, 14, 15, 20].map((status) => [status, "still sending"] as const),
  ...[8, 9, 13, 17, 18, 19, 21, 22].map((status) => [status, "failed"] as const),
  ...[101, 102, 103, 104, 105, 106, 107, 110, 111, 112, 113, 114].map(
    (status) => [status, "not fully received"] as const,
  ),
  ...[...DELETED].map((status) => [status, "deleted"] as const),
]);

export interface Reaction {
  emoji: string;
  /** Participants' ids. Empty when the phone did not say. */
  by: string[];
}

export interface Message {
  id: string;
  chatId: string;
  /** May be empty. */
  senderId: string;
  sentAt: number;
  status: number;
  fromMe: boolean;
  body: string;
  hasMedia: boolean;
  mimeType: string;
  reactions: Reaction[];
  replyTo: string;
}

export type Direction = "incoming" | "outgoing" | "unsent" | "notice";

export function directionOf({ status, fromMe }: Message): Direction {
  if (status >= 200 && status < 300) return "notice";
  if (status > 0 && status < 100 && !SENT.has(status)) return "unsent";
  return fromMe ? "outgoing" : "incoming";
}

export function isDeleted({ status }: Message): boolean {
  return DELETED.has(status);
}

export function hasFailed({ status }: Message): boolean {
  return STATUS_LABELS.get(status) === "failed";
}

/** It was sent or received, and still stands. */
export function wasSaid(message: Message): boolean {
  return ["incoming", "outgoing"].includes(directionOf(message)) && !isDeleted(message);
}

/** The sender chooses the type, so only what looks like one is repeated. */
export function attachmentOf({ hasMedia, mimeType }: Message): string | undefined {
  if (!hasMedia && !mimeType) return undefined;
  return /^[\w.+-]{1,20}\/[\w.+-]{1,80}$/.test(mimeType) ? mimeType : "file";
}

/** What a reader must know besides the words. */
export function labelsOf(message: Message): string[] {
  const attachment = attachmentOf(message);
  return [
    STATUS_LABELS.get(message.status) ?? (directionOf(message) === "unsent" && "not sent"),
    attachment && `attachment ${attachment}`,
  ].filter((label) => typeof label === "string");
}
