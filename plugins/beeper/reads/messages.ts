import {
  completed,
  type Format,
  formatDuration,
  formatTime,
  invalidInput,
  joinParts,
  type PageArguments,
  plural,
  quote,
  type Reply,
  SECOND,
  together,
} from "../../core/index.ts";
import { chatLabel, periodPhrase } from "../format/chats.ts";
import { excerpt, fitting } from "../format/excerpts.ts";
import { MAX_PREVIEW_LENGTH, MAX_TEXT_LENGTH, messageReply } from "../format/messages.ts";
import { isShown, type Message, newestFirst, partsOf } from "../model.ts";
import { resolveChat } from "../resolve/chats.ts";
import { resolveMessage } from "../resolve/messages.ts";
import { type DateArguments, resolvePeriod } from "../resolve/period.ts";
import type { BeeperContext } from "../settings.ts";
import { keptMessages } from "../store/messages.ts";
import { connectionNote } from "./accounts.ts";
import { type Bookmark, continueWalk, readBookmark, withArguments } from "./bookmark.ts";
import { History } from "./history.ts";
import { readUnread } from "./unread-messages.ts";

export const DEFAULT_MESSAGES = 20;
export const DEFAULT_SAMPLE = 5;
const MIN_POOL = 20;
const MAX_PART_LENGTH = 8000;

/** One message in full, in as many parts as it takes. Only a code block too long for any reply is split. */
async function readOne(context: BeeperContext, chatID: string, messageID: string, offset: number): Promise<Reply> {
  const { chat, message } = await resolveMessage(context, await resolveChat(context, chatID, { messageID }), messageID);
  const { id, text, labels, sentAt, fromMe, senderID, senderName, delivery } = message;
  if (offset > 0 && offset >= text.length) {
    throw invalidInput(`offset is past the end: it has ${text.length} characters.`);
  }
  const rest = text.slice(offset);
  const part = excerpt(rest, MAX_PART_LENGTH) || fitting(rest, MAX_PART_LENGTH);
  const next = part === rest ? undefined : offset + part.length;
  const sender = fromMe ? "me" : `${quote(senderName ?? "")} (${senderID})`;
  const lines = [
    joinParts([
      `#${id} in ${chatLabel(chat)}`,
      `from ${sender}`,
      formatTime(sentAt, context.timeZone),
      delivery,
      ...labels,
    ]),
    quote(part),
    next !== undefined && `For the other ${text.length - next} characters, repeat the call with offset ${next}`,
  ];
  return completed(joinParts(lines, "\n"), { chatID: chat.id, messageID: id, offset: next });
}

/** What is newer is read from the top, down to where the earlier reading began. Its own cursors just go on. */
function turnedForward(bookmark: Bookmark): Bookmark {
  const { since, until, top = "", floor } = bookmark;
  return floor === undefined ? { since, until, floor: top } : bookmark;
}

interface ListArguments extends DateArguments, PageArguments {
  chatID: string;
  direction?: "before" | "after";
  refresh?: boolean;
  unreadOnly?: boolean;
  messageID?: string;
  offset?: number;
}

export async function readChat(args: ListArguments, context: BeeperContext): Promise<Reply> {
  const { chatID, limit = DEFAULT_MESSAGES, direction, refresh, messageID, offset = 0, format } = args;
  if (messageID !== undefined) return readOne(context, chatID, messageID, offset);
  if (offset > 0) throw invalidInput("offset goes with messageID. For older messages, pass the cursor.");
  if (args.unreadOnly) {
    if (direction === "after") throw invalidInput("unreadOnly starts from the newest message. Leave direction out.");
    return readUnread({ ...args, limit }, context);
  }
  const { timeZone, clock } = context;
  const [history, period] = await together([
    History.open(context, chatID, { refresh: refresh ?? direction === "after" }),
    args.cursor === undefined ? resolvePeriod(context, args) : {},
  ]);
  const { chat } = history;
  const call = withArguments(context, { chatID: chat.id, direction: undefined });
  const bookmark: Bookmark = readBookmark(call) ?? period;
  const from = direction === "after" ? turnedForward(bookmark) : bookmark;
  const { since = -Infinity, until = Infinity, floor } = from;
  const isPast = ({ sentAt, rank }: Message): boolean => sentAt < since || rank <= (floor ?? "");
  const wants = (message: Message): boolean => isShown(message) && message.sentAt < until;
  const walked = await history.walk({ limit, isPast, wants }, from.at);
  const top = floor === undefined ? (from.top ?? walked.items[0]?.rank) : undefined;

  const { cachedAt } = history;
  const accountIDs = partsOf(chat).map(({ accountID }) => accountID);
  const note = await connectionNote(context, accountIDs, { mayRecall: cachedAt !== undefined });
  const age = cachedAt && formatDuration(Math.max(clock.now() - cachedAt, SECOND));
  const subject = joinParts([chatLabel(chat), periodPhrase(from, timeZone)], " ");
  const nothing = `No ${floor ? "newer " : ""}messages ${walked.resumeAt(0) ? "so far " : ""}in ${subject}`;
  const heading = walked.items.length > 0 ? `${subject}, newest first` : nothing;
  return messageReply({
    format,
    heading: `${heading}${age ? `, as read ${age} ago` : ""}.`,
    rows: walked.items,
    chat,
    timeZone,
    room: MAX_TEXT_LENGTH,
    after: continueWalk(call, walked, { ...from, top }, note),
  });
}

function sample<Item>(items: Item[], size: number): Item[] {
  const drawn = items.map((item) => ({ item, lot: Math.random() })).toSorted((a, b) => a.lot - b.lot);
  return drawn.slice(0, size).map(({ item }) => item);
}

export async function sampleChat(
  { chatID, limit = DEFAULT_SAMPLE, format }: { chatID: string; limit?: number; format?: Format },
  context: BeeperContext,
): Promise<Reply> {
  const history = await History.open(context, chatID);
  const { chat } = history;
  const { items: newest } = await history.walk({ limit: Math.max(limit, MIN_POOL), wants: isShown });
  const kept = partsOf(chat).flatMap(({ id }) => keptMessages(context, id));
  const pool = (kept.length > 0 ? kept : newest).filter((message) => isShown(message) && !message.isDeleted);
  const rows = sample(pool, limit).toSorted(newestFirst);
  const origin =
    kept.length > 0
      ? `${plural(pool.length, "cached message")} of ${chatLabel(chat)}, each as last read`
      : `the ${plural(pool.length, "newest message")} of ${chatLabel(chat)}, as none are cached`;
  const heading = `${rows.length} at random from ${origin}.`;
  return messageReply({ format, heading, rows, chat, timeZone: context.timeZone, room: MAX_PREVIEW_LENGTH });
}
