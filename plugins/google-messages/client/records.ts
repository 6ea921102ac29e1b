import { type Static, Type } from "@sinclair/typebox";
import { hasShape, parseJson } from "../../core/index.ts";

const optionalText = Type.Optional(Type.String());

const ParticipantList = Type.Array(
  Type.Object({
    id: Type.String(),
    name: optionalText,
    e164: optionalText,
    formatted_number: optionalText,
    is_me: Type.Optional(Type.Boolean()),
  }),
);

const ReactionList = Type.Array(Type.Object({ emoji: Type.String() }));

/** Statuses of the person's own messages that have not reached anyone. gmcli marks them all as "from me". */
const UNSENT = new Map([
  [3, "draft"],
  [12, "cancelled"],
  [16, "scheduled"],
  ...[4, 5, 6, 7, 10, 14, 15, 20].map((status) => [status, "still sending"] as const),
  ...[8, 9, 13, 17, 18, 19, 21, 22].map((status) => [status, "failed"] as const),
]);
const INCOMPLETE = new Set([101, 102, 103, 104, 105, 106, 107, 110, 111, 112, 113, 114]);
const DELETED = 300;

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
  reactionsJson: string;
  replyTo: string;
}

/** A contact, or a member of a chat. One person may be several. */
export interface Participant {
  id: string;
  name: string;
  number: string;
  isMe: boolean;
  alias?: string;
  /** Shared by the numbers of one address-book entry. */
  contactId?: string;
}

export interface Chat {
  id: string;
  name: string;
  alias?: string;
  isGroup: boolean;
  unread: boolean;
  pinned: boolean;
  /** 0 when unknown. */
  lastAt: number;
  participants: Participant[];
}

export type Direction = "incoming" | "outgoing" | "unsent" | "notice";

export function directionOf({ status, fromMe }: Message): Direction {
  if (status >= 200 && status < DELETED) return "notice";
  if (UNSENT.has(status)) return "unsent";
  return fromMe ? "outgoing" : "incoming";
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
    UNSENT.get(message.status),
    INCOMPLETE.has(message.status) && "not fully received",
    message.status === DELETED && "deleted",
    attachment && `attachment ${attachment}`,
  ].filter((label) => typeof label === "string");
}

export function reactionsOf({ reactionsJson }: Message): string[] {
  const reactions = reactionsJson && parseJson(reactionsJson);
  return hasShape(ReactionList, reactions) ? reactions.map(({ emoji }) => emoji) : [];
}

/** The number in a contact or a chat member, as gmcli spells either. */
export function numberOf(record: Pick<Static<typeof ParticipantList>[number], "e164" | "formatted_number">): string {
  return record.e164 || record.formatted_number || "";
}

/** A list that cannot be read costs the chat its members' names, not its messages. */
export function readParticipants(json: string): Participant[] {
  const members = parseJson(json);
  if (!hasShape(ParticipantList, members)) return [];
  return members.map((member) => {
    return { id: member.id, name: member.name ?? "", number: numberOf(member), isMe: member.is_me === true };
  });
}
