import { type Static, Type } from "@sinclair/typebox";
import { fingerprint, joinParts, maybe, oneLine, quote } from "../../core/index.ts";
import { htmlToText } from "./html.ts";

const MOST_ATTACHMENTS = 5;
const TIME_DIGITS = 9;

const text = maybe(Type.String());
const flag = maybe(Type.Boolean());
const number = maybe(Type.Number());

const UserRecord = Type.Object({ id: Type.String(), fullName: text, username: text, phoneNumber: text, isSelf: flag });

export const AccountRecord = Type.Object({ accountID: Type.String(), network: text, user: maybe(UserRecord) });

export const ChatRecord = Type.Object({
  id: Type.String({ minLength: 1 }),
  accountID: Type.String(),
  network: text,
  title: text,
  type: Type.String(),
  participants: maybe(Type.Object({ items: Type.Array(UserRecord), total: number })),
  unreadCount: number,
  lastActivity: text,
  description: text,
  isArchived: flag,
  isMuted: flag,
  isLowPriority: flag,
  isReadOnly: flag,
  isMarkedUnread: flag,
  messageExpirySeconds: number,
  draft: maybe(Type.Union([Type.Object({ text }), Type.String()])),
  reminder: maybe(Type.Object({ remindAt: text })),
  capabilities: maybe(Type.Object({ maxTextLength: number })),
});

const AttachmentRecord = Type.Object({
  type: text,
  fileName: text,
  isVoiceNote: flag,
  transcription: maybe(Type.Object({ transcription: text })),
});

export const MessageRecord = Type.Object({
  id: Type.String({ minLength: 1 }),
  chatID: Type.String(),
  senderID: Type.String(),
  senderName: text,
  sortKey: Type.Union([Type.String(), Type.Number()]),
  timestamp: Type.String(),
  editedTimestamp: text,
  type: text,
  text,
  isSender: flag,
  isDeleted: flag,
  isHidden: flag,
  linkedMessageID: text,
  attachments: maybe(Type.Array(AttachmentRecord)),
  reactions: maybe(Type.Array(Type.Object({ reactionKey: Type.String() }))),
  sendStatus: maybe(
    Type.Object({ status: Type.String(), reason: text, message: text, deliveredToUsers: maybe(Type.Array(text)) }),
  ),
});

export interface Ranked {
  /** Unique, and greater for what is newer. */
  rank: string;
}

export interface User {
  id: string;
  name: string | undefined;
  username: string | undefined;
  phoneNumber: string | undefined;
  isSelf: boolean;
}

export interface Account {
  accountID: string;
  network: string;
  user: User | undefined;
}

/** As much of a chat as reading its messages takes. */
export interface ChatRef {
  id: string;
  title: string;
  network: string;
  isGroup: boolean;
  /** Its messages vanish after a time, so none may be stored. */
  disappears: boolean;
}

export interface Chat extends ChatRef, Ranked {
  accountID: string;
  /** Everyone but the person, as far as Beeper listed them. */
  others: User[];
  memberCount: number;
  unreadCount: number;
  lastActivity: number | undefined;
  description: string | undefined;
  /** Undefined where Beeper does not say. */
  isArchived: boolean | undefined;
  isMuted: boolean;
  isLowPriority: boolean;
  isReadOnly: boolean;
  draft: string | undefined;
  /** Undefined where Beeper does not say. */
  hasReminder: boolean | undefined;
  remindAt: number | undefined;
  maxTextLength: number | undefined;
}

/** `sent`: the network took it. `stuck`: it failed, but may yet be tried again. */
export type Delivery = "pending" | "sent" | "delivered" | "stuck" | "failed";

export interface Message extends Ranked {
  id: string;
  chatID: string;
  sentAt: number;
  senderID: string;
  senderName: string | undefined;
  fromMe: boolean;
  text: string;
  /** Finished phrases about what else it holds: attachments, reactions, an edit. */
  labels: string[];
  isDeleted: boolean;
  editedAt: number | undefined;
  replyTo: string | undefined;
  /** Not every network reports one. */
  delivery: Delivery | undefined;
  deliveryProblem: string | undefined;
}

function toTime(iso: string | null | undefined): number | undefined {
  return Date.parse(iso ?? "") || undefined;
}

/** Time first. Sort keys vary in length, so a numeric one gets its length in front; the chat breaks the last tie. */
function rankOf(time: number, sortKey: string, chatID: string): string {
  const key = /^\d{1,35}$/.test(sortKey) ? `${sortKey.length.toString(36)}${sortKey}` : `~${sortKey}`;
  return `${Math.max(time, 0).toString(36).padStart(TIME_DIGITS, "0")}${key} ${fingerprint(chatID).slice(0, 4)}`;
}

export function timeOfRank(rank: string): number {
  return Number.parseInt(rank.slice(0, TIME_DIGITS), 36) || 0;
}

export function newestFirst(a: Ranked, b: Ranked): number {
  return Number(a.rank < b.rank) - Number(a.rank > b.rank);
}

function toName(name: string | null | undefined): string | undefined {
  return oneLine(name ?? "") || undefined;
}

function toUser({ id, fullName, username, phoneNumber, isSelf }: Static<typeof UserRecord>): User {
  return { id, name: toName(fullName), username: toName(username), phoneNumber: toName(phoneNumber), isSelf: !!isSelf };
}

export function toAccount({ accountID, network, user }: Static<typeof AccountRecord>): Account {
  return { accountID, network: toName(network) ?? accountID, user: user ? toUser(user) : undefined };
}

export function toChat(record: Static<typeof ChatRecord>): Chat {
  const members = record.participants?.items.map(toUser) ?? [];
  const others = members.filter(({ isSelf }) => !isSelf);
  const lastActivity = toTime(record.lastActivity);
  return {
    id: record.id,
    rank: rankOf(lastActivity ?? 0, "", record.id),
    title: toName(record.title) ?? others[0]?.name ?? "Untitled",
    // Beeper lists no account for iMessage, so a network's name is never looked up there.
    network: toName(record.network) ?? record.accountID,
    accountID: record.accountID,
    isGroup: record.type === "group",
    disappears: Boolean(record.messageExpirySeconds),
    others,
    memberCount: record.participants?.total ?? members.length,
    unreadCount: record.unreadCount || Number(record.isMarkedUnread === true),
    lastActivity,
    description: record.description || undefined,
    isArchived: record.isArchived ?? undefined,
    isMuted: !!record.isMuted,
    isLowPriority: !!record.isLowPriority,
    isReadOnly: !!record.isReadOnly,
    draft: (typeof record.draft === "string" ? record.draft : record.draft?.text) || undefined,
    hasReminder: record.reminder === undefined ? undefined : record.reminder !== null,
    remindAt: toTime(record.reminder?.remindAt),
    maxTextLength: record.capabilities?.maxTextLength || undefined,
  };
}

function attachmentLabel({ type, fileName, isVoiceNote, transcription }: Static<typeof AttachmentRecord>): string {
  const kind = type === "video" || type === "audio" ? type : "file";
  const words = transcription?.transcription ?? fileName;
  return joinParts([isVoiceNote ? "voice note" : (type === "img" && "image") || kind, words && quote(words, 200)], " ");
}

function labelsOf({ type, attachments, reactions, editedTimestamp }: Static<typeof MessageRecord>): string[] {
  const files = attachments ?? [];
  const reactionKeys = new Set(reactions?.map(({ reactionKey }) => reactionKey));
  return [
    files.length === 0 && type && type !== "TEXT" && oneLine(type, 20).toLowerCase(),
    ...files.slice(0, MOST_ATTACHMENTS).map(attachmentLabel),
    files.length > MOST_ATTACHMENTS && `${files.length - MOST_ATTACHMENTS} more files`,
    editedTimestamp && "edited",
    reactionKeys.size > 0 && `reactions ${quote([...reactionKeys].join(" "), 40)}`,
  ].flatMap((label) => label || []);
}

function deliveryOf({ sendStatus }: Static<typeof MessageRecord>): Delivery | undefined {
  switch (sendStatus?.status) {
    case "SUCCESS":
      return sendStatus.deliveredToUsers?.length ? "delivered" : "sent";
    case "PENDING":
      return "pending";
    case "FAIL_RETRIABLE":
      return "stuck";
    case "FAIL_PERMANENT":
      return "failed";
    default:
      return undefined;
  }
}

export async function toMessage(record: Static<typeof MessageRecord>): Promise<Message> {
  const sentAt = toTime(record.timestamp) ?? 0;
  return {
    id: record.id,
    chatID: record.chatID,
    rank: rankOf(sentAt, String(record.sortKey), record.chatID),
    sentAt,
    senderID: record.senderID,
    senderName: toName(record.senderName),
    fromMe: !!record.isSender,
    text: record.isDeleted ? "" : await htmlToText(record.text ?? ""),
    labels: record.isDeleted ? ["deleted"] : labelsOf(record),
    isDeleted: !!record.isDeleted,
    editedAt: toTime(record.editedTimestamp),
    replyTo: record.linkedMessageID || undefined,
    delivery: deliveryOf(record),
    deliveryProblem: record.sendStatus?.message ?? record.sendStatus?.reason ?? undefined,
  };
}

/** Beeper lists reactions and hidden events as rows of their own. A reaction is shown on the message that it is for. */
export function toMessages(records: Static<typeof MessageRecord>[]): Promise<Message[]> {
  return Promise.all(records.filter(({ type, isHidden }) => type !== "REACTION" && !isHidden).map(toMessage));
}
