import type { DatabaseSync } from "node:sqlite";
import { messageOf, sqliteCode, type SqlValue } from "../../core/index.ts";
import { type Filter, fits, inOrder, timeRange, toPage } from "./filter.ts";
import type { Pace } from "./pace.ts";
import { badExpression, isRaw } from "./query.ts";
import type { Message } from "./records.ts";
import type { Page } from "./source.ts";

export const SQLITE_ERROR = 1;

/** Named one by one, since the table also holds each attachment's key and the raw protocol message. */
export const MESSAGE_COLUMNS = `m.message_id, m.conversation_id, m.sender_id, m.timestamp_ms, m.status, m.is_from_me,
  m.body, m.media_id <> '', m.mime_type, m.reactions_json, m.reply_to_id`;

type Text = string | null;
type MessageRow = [string, string, string, number, number, number, Text, number | null, Text, Text, Text];

/** Yields after every row that it reads, and ends with enough matches for `toPage`. */
type Steps = Generator<void, Message[]>;

/** `clauses` follows `FROM`, and calls the messages `m`. */
export function* readMessages(database: DatabaseSync, clauses: string, ...values: SqlValue[]): Generator<Message> {
  const statement = database.prepare(`SELECT ${MESSAGE_COLUMNS} FROM ${clauses}`);
  statement.setReturnArrays(true);
  for (const row of statement.iterate(...values) as Iterable<unknown> as Iterable<MessageRow>) {
    const [id, chatId, senderId, sentAt, status, fromMe, body, hasMedia, mimeType, reactionsJson, replyTo] = row;
    yield {
      id,
      chatId,
      senderId,
      sentAt,
      status,
      fromMe: fromMe === 1,
      body: body ?? "",
      hasMedia: hasMedia === 1,
      mimeType: mimeType ?? "",
      reactionsJson: reactionsJson ?? "",
      replyTo: replyTo ?? "",
    };
  }
}

/** Goes through time and stops at the limit: quick when matches are many. */
function* walkTimeline(database: DatabaseSync, filter: Filter): Steps {
  const { chatId, order, limit } = filter;
  const chat = chatId === undefined ? [] : [chatId];
  const clauses = `messages m WHERE m.timestamp_ms BETWEEN ? AND ? ${chat.length > 0 ? "AND m.conversation_id = ?" : ""}
    ORDER BY m.timestamp_ms ${order === "oldest" ? "ASC" : "DESC"}`;
  const matches: Message[] = [];
  for (const message of readMessages(database, clauses, ...timeRange(filter), ...chat)) {
    // Messages of one millisecond come in no order, so the last such run is read to its end.
    if (matches.length > limit && message.sentAt !== matches.at(-1)?.sentAt) break;
    if (fits(message, filter)) matches.push(message);
    yield;
  }
  return matches;
}

/** Reads all that the text index suggests, which comes in no useful order: quick when matches are few. */
function* searchIndex(database: DatabaseSync, filter: Filter, lookups: string[]): Steps {
  // The index's rowids drift from the table's when a message is edited.
  const clauses = "messages_fts(?) f CROSS JOIN messages m ON m.message_id = f.message_id";
  let matches = new Map<string, Message>();
  try {
    for (const lookup of lookups) {
      for (const message of readMessages(database, clauses, lookup)) {
        if (fits(message, filter)) matches.set(message.id, message);
        if (matches.size > 2 * filter.limit + 100) {
          const best = inOrder([...matches.values()], filter.order).slice(0, filter.limit + 1);
          matches = new Map(best.map((kept) => [kept.id, kept]));
        }
        yield;
      }
    }
  } catch (error) {
    throw isRaw(filter.text) && sqliteCode(error) === SQLITE_ERROR ? badExpression(messageOf(error)) : error;
  }
  return [...matches.values()];
}

/** Which plan is quicker depends on the data, so both take turns and the first to finish answers. */
export async function scan(database: DatabaseSync, filter: Filter, pace: Pace): Promise<Page> {
  const lookups = filter.text?.lookups ?? [];
  const plans = [
    ...(lookups.length > 0 ? [{ rowsPerTurn: 64, steps: searchIndex(database, filter, lookups) }] : []),
    ...(isRaw(filter.text) ? [] : [{ rowsPerTurn: 192, steps: walkTimeline(database, filter) }]),
  ];
  try {
    for (;;) {
      for (const { rowsPerTurn, steps } of plans) {
        for (let row = 0; row < rowsPerTurn; row += 1) {
          const step = steps.next();
          if (step.done) return toPage(step.value, filter);
          if (pace.isDue) await pace.rest();
        }
      }
    }
  } finally {
    for (const { steps } of plans) steps.return([]);
  }
}
