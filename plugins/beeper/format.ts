import {
  type Details,
  fold,
  type Format,
  formatClock,
  formatDay,
  formatTime,
  head,
  joinParts,
  listReply,
  moreAt,
  oneLine,
  plural,
  quote,
  type Reply,
} from "../core/index.ts";
import { codeBlocks } from "./client/html.ts";
import { type Bounds, type Period, toCursor, type Walk } from "./client/paging.ts";
import type { Chat, ChatRef, Delivery, Message, User } from "./client/records.ts";

/** Leaves room in one reply for a heading, the labels and a cursor. */
export const WHOLE_MESSAGE = 6500;
export const PREVIEW = 600;

const DELIVERY_TROUBLE: Partial<Record<Delivery, string>> = {
  pending: "still sending",
  stuck: "not sent yet",
  failed: "not sent",
};

export function chatName({ title, network }: Pick<ChatRef, "title" | "network">): string {
  return `${quote(title)} on ${network}`;
}

export function chatLabel(chat: ChatRef): string {
  return `${chatName(chat)} (${chat.id})`;
}

export function userLabel({ id, name, username, phoneNumber }: User): string {
  return joinParts([name && quote(name), `(${oneLine(id, 120)})`, username, phoneNumber], " ");
}

/** What tells a chat from others of its name, and what state it is in. */
export function chatSummary(chat: Chat, timeZone: string): string {
  return joinParts([
    chatName(chat),
    chat.isGroup ? `group of ${chat.memberCount}` : chat.others[0]?.phoneNumber,
    chat.unreadCount > 0 && `${chat.unreadCount} unread`,
    chat.lastActivity !== undefined && formatTime(chat.lastActivity, timeZone),
    chat.isArchived && "archived",
    chat.isLowPriority && "low priority",
    chat.isMuted && "muted",
    chat.isReadOnly && "read-only",
    chat.disappears && "disappearing messages",
    chat.remindAt !== undefined && `reminder ${formatTime(chat.remindAt, timeZone)}`,
  ]);
}

/** A write's target in an approval prompt. */
export function promptLine(label: string, chat: Chat): string {
  const [other] = chat.others;
  const who = chat.isGroup ? `group of ${chat.memberCount}` : (other?.phoneNumber ?? other?.username ?? other?.id);
  return `${label}: ${chatName(chat)}${who ? ` (${oneLine(who, 60)})` : ""}`;
}

export function chatLine(chat: Chat, timeZone: string): string {
  return `${chat.id} ${chatSummary(chat, timeZone)}`;
}

export function isoTime(ms: number | undefined): string | undefined {
  return ms === undefined ? undefined : new Date(ms).toISOString();
}

export function chatItem(chat: Chat): Details {
  const { id: chatID, title, network, accountID, unreadCount, isArchived = false, isMuted, isLowPriority } = chat;
  const [type, lastActivity] = [chat.isGroup ? "group" : "single", isoTime(chat.lastActivity)];
  return { chatID, title, network, accountID, type, unreadCount, lastActivity, isArchived, isMuted, isLowPriority };
}

/** The longest start of `text` that takes at most `room` characters once it is quoted. */
export function fitting(text: string, room: number): string {
  let kept = head(text, room);
  for (let length = quote(kept).length; length > room; length = quote(kept).length) {
    kept = head(kept, Math.floor((kept.length * room) / length));
  }
  return kept;
}

/** Like `fitting`, but a code block is kept whole or left out whole. */
export function excerpt(text: string, room: number): string {
  const kept = fitting(text, room);
  if (kept === text) return text;
  const split = codeBlocks(text).find(({ start, end }) => start < kept.length && kept.length < end);
  return kept.slice(0, split?.start);
}

/** A message to show. `chat` is for lists that mix chats, and `remark` is a finished note of our own. */
export interface Row extends Message {
  chat?: ChatRef | undefined;
  remark?: string;
}

export function messageItem(row: Row): Details {
  const { id, chatID, senderID, senderName, labels, remark } = row;
  const text = excerpt(row.text, WHOLE_MESSAGE);
  return {
    id,
    chatID,
    timestamp: isoTime(row.sentAt),
    senderID,
    senderName,
    isSender: row.fromMe,
    text,
    omittedCharacters: row.text.length - text.length || undefined,
    linkedMessageID: row.replyTo,
    delivery: row.delivery,
    labels,
    remark,
  };
}

/** Anyone can pick any display name. So the id comes with a member's first message, and always for a name in doubt. */
function senderLabels(rows: Row[], isGroup: (row: Row) => boolean): string[] {
  const namesakes = Map.groupBy(rows, ({ senderName = "" }) => fold(senderName));
  const introduced = new Set<string>();
  return rows.map((row) => {
    const { senderID, senderName, fromMe } = row;
    if (fromMe) return "me";
    const id = oneLine(senderID, 120);
    if (senderName === undefined) return id;
    const isShared = namesakes.get(fold(senderName))?.some((other) => other.senderID !== senderID);
    const isPlain = /^(?!me\b)[^":#[]+$/.test(fold(senderName));
    const needsId = isShared || !isPlain || (isGroup(row) && !introduced.has(senderID));
    introduced.add(senderID);
    return joinParts([isPlain ? senderName : quote(senderName), needsId && `(${id})`], " ");
  });
}

export interface Layout {
  timeZone: string;
  /** For each message's text. */
  room: number;
  /** The one chat that all rows are from. Without it, each run of rows is headed by its chat. */
  chat?: ChatRef;
}

/** One entry a message, with its day, and its chat, named above it whenever that changes. */
export function messageLines(rows: Row[], { timeZone, room, chat }: Layout): string[] {
  const senders = senderLabels(rows, (row) => (chat ?? row.chat)?.isGroup ?? true);
  const headings = rows.map((row) => {
    const source = row.chat ? chatLabel(row.chat) : row.chatID;
    return joinParts([formatDay(row.sentAt, timeZone), !chat && source], " in ");
  });
  return rows.map((row, index) => {
    const shown = excerpt(row.text, room);
    const labels = joinParts([...row.labels, row.delivery && DELIVERY_TROUBLE[row.delivery], row.remark], "; ");
    const line = [
      `${formatClock(row.sentAt, timeZone)} #${row.id}`,
      `${senders[index]}${row.replyTo ? ` re #${row.replyTo}` : ""}:`,
      row.text !== "" && quote(shown),
      shown !== row.text && `(+${row.text.length - shown.length} characters)`,
      labels && `[${labels}]`,
    ];
    return joinParts([headings[index] !== headings[index - 1] && `${headings[index]}:`, joinParts(line, " ")], "\n");
  });
}

function cutNote(rows: Row[], room: number): string | false {
  const isCut = rows.some(({ text }) => excerpt(text, room) !== text);
  return isCut && "For all of a cut message, pass its messageID to beeper_list_messages.";
}

/** What follows the rows that were shown. */
export interface Sequel {
  note?: string | false;
  cursor?: string;
}

/** How a walk goes on after `shown` of its items. `request` is what its cursor is good for. */
export function sequelOf(walked: Walk<unknown>, request: Details, bounds: Bounds): (shown: number) => Sequel {
  const { since, until, newest, floor } = bounds;
  return (shown) => {
    const position = walked.resumeAt(shown);
    if (position) return { cursor: toCursor(request, { ...position, since, until, newest, floor }) };
    return { note: walked.isCutShort && "Beeper has more, but gave no way to reach it. Update Beeper Desktop." };
  };
}

export function continuation({ note, cursor }: Sequel, details?: Details): { note: string; details: Details } {
  const more = cursor && moreAt("There are more", cursor).note;
  return { note: joinParts([note, more], "\n"), details: { ...details, ...(cursor && { cursor }) } };
}

export interface MessageListing extends Layout {
  format: Format;
  heading: string;
  rows: Row[];
  /** Default: a note of how many did not fit. */
  sequel?: (shown: number) => Sequel;
}

export function messageReply(listing: MessageListing): Reply {
  const { format, heading, rows, room, chat } = listing;
  const lines = messageLines(rows, listing);
  return listReply({
    format,
    heading,
    rows: rows.map((row, index) => ({ row, line: lines[index] ?? "" })),
    line: ({ line }) => line,
    item: ({ row }) => messageItem(row),
    after(shown) {
      const unfit = shown < rows.length && `${plural(rows.length - shown, "more message")} did not fit.`;
      const { note, cursor } = listing.sequel?.(shown) ?? { note: unfit };
      const cut = cutNote(rows.slice(0, shown), format === "json" ? WHOLE_MESSAGE : room);
      return continuation({ note: joinParts([cut, note], "\n"), cursor }, chat && { chatID: chat.id });
    },
  });
}

export function periodPhrase({ since, until }: Period, timeZone: string): string {
  const bounds = [since !== undefined && `since ${formatTime(since, timeZone)}`];
  return joinParts([...bounds, until !== undefined && `before ${formatTime(until, timeZone)}`], " and ");
}
