import {
  type Continuation,
  type Details,
  fold,
  type Format,
  formatClock,
  formatDay,
  joinParts,
  listReply,
  oneLine,
  plural,
  quote,
  type Reply,
  wantsItems,
} from "../../core/index.ts";
import type { ChatRef, Message, SendStatus } from "../model.ts";
import { chatLabel, isoTime } from "./chats.ts";
import { excerpt } from "./excerpts.ts";

/** Leaves room in one reply for a heading, the labels and a cursor. */
export const MAX_TEXT_LENGTH = 6500;
export const MAX_PREVIEW_LENGTH = 600;

export const MESSAGE_FIELDS = [
  "id",
  "chatID",
  "title",
  "network",
  "timestamp",
  "senderID",
  "senderName",
  "isSender",
  "text",
  "omittedCharacters",
  "linkedMessageID",
  "delivery",
  "labels",
  "remark",
] as const;

const DELIVERY_TROUBLE: Partial<Record<SendStatus, string>> = {
  pending: "still sending",
  stuck: "not sent yet",
  failed: "not sent",
};

/** A message's words, or else what it holds. */
export function wordsOf({ text, labels }: Message): string {
  return text || labels.join(", ");
}

/** A message to show. `chat` is for lists that mix chats, and `remark` is a finished note of our own. */
export interface MessageRow extends Message {
  chat?: ChatRef | undefined;
  remark?: string;
}

/** `home` is the one chat that all rows are from, if there is one. */
export function messageItem(row: MessageRow, home?: ChatRef): Details {
  const { id, chatID, senderID, senderName, labels, remark } = row;
  const text = excerpt(row.text, MAX_TEXT_LENGTH);
  return {
    id,
    chatID,
    title: home ? undefined : row.chat?.title,
    network: (home ? home.parts?.find((part) => part.id === chatID) : row.chat)?.network,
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
function senderLabels(rows: MessageRow[], isGroup: (row: MessageRow) => boolean): string[] {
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

interface MessageLayout {
  timeZone: string;
  /** For each message's text. */
  room: number;
  /** The one chat that all rows are from. Without it, each run of rows is headed by its chat. */
  chat?: ChatRef;
}

/** One entry a message, with its day, and its chat, named above it whenever that changes. */
export function messageLines(rows: MessageRow[], { timeZone, room, chat }: MessageLayout): string[] {
  const senders = senderLabels(rows, (row) => (chat ?? row.chat)?.isGroup ?? true);
  const headings = rows.map((row) => {
    const day = formatDay(row.sentAt, timeZone);
    if (!chat) return `${day} in ${row.chat ? chatLabel(row.chat) : row.chatID}`;
    return joinParts([day, chat.parts?.find(({ id }) => id === row.chatID)?.network], " on ");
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

export interface MessageListing extends MessageLayout {
  format: Format;
  heading: string;
  rows: MessageRow[];
  /** Default: a note of how many did not fit. */
  after?: (shown: number) => Continuation;
}

export function messageReply(listing: MessageListing): Reply {
  const { format, heading, rows, room, chat } = listing;
  const lines = messageLines(rows, listing);
  const firstCut = rows.findIndex(({ text }) => excerpt(text, wantsItems(format) ? MAX_TEXT_LENGTH : room) !== text);
  return listReply({
    format,
    heading,
    rows: rows.map((row, index) => ({ row, line: lines[index] ?? "" })),
    line: ({ line }) => line,
    item: ({ row }) => messageItem(row, chat),
    after(shown) {
      const unfit = shown < rows.length ? `${plural(rows.length - shown, "more message")} did not fit.` : undefined;
      const { note, details } = listing.after?.(shown) ?? { note: unfit };
      const isCut = firstCut !== -1 && firstCut < shown;
      const cut = isCut && "For all of a cut message, pass its messageID to beeper_list_messages.";
      return { note: joinParts([cut, note], "\n"), details: { ...(chat && { chatID: chat.id }), ...details } };
    },
  });
}
