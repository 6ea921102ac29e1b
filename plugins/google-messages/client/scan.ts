import type { DatabaseSync, StatementSync } from "node:sqlite";
import { type Breathe, messageOf, sqliteCode, type SqlValue } from "../../core/index.ts";
import { fits, inOrder, type MessageFilter, type MessagePage, timeRange, toPage } from "../model/filter.ts";
import type { Message } from "../model/message.ts";
import type { TextQuery } from "../model/text.ts";
import { badExpression, SQLITE_ERROR } from "./failures.ts";
import { readReactions, withDirection } from "./records.ts";
import { planLookups } from "./trigrams.ts";

const TURN_MS = 2;

/** Named one by one, since the table also holds each attachment's key and the raw protocol message. */
export const MESSAGE_COLUMNS = `m.message_id, m.conversation_id, m.sender_id, m.timestamp_ms, m.status, m.is_from_me,
  m.body, m.media_id <> '', m.mime_type, m.reactions_json, m.reply_to_id`;

type Text = string | null;
type MessageRow = [string, string, string, number, number, number, Text, number | null, Text, Text, Text];

/** Yields after every row that it reads. It ends with enough matches for `toPage`, or with nothing if it cannot help. */
type Strategy = Generator<void, Message[] | undefined>;

function toMessage(row: MessageRow): Message {
  const [id, chatId, senderId, sentAt, status, fromMe, body, hasMedia, mimeType, reactions, replyTo] = row;
  return {
    id,
    chatId,
    senderId,
    sentAt,
    status,
    fromMe: fromMe === 1,
    body: body ?? "",
    hasMedia: hasMedia === 1,
    mimeType: mimeType ?? "",
    reactions: readReactions(reactions),
    replyTo: replyTo ?? "",
  };
}

/** Finds messages in gmcli's table, one search at a time. */
export class MessageScanner {
  readonly #database: DatabaseSync;
  readonly #ownerIds: Set<string>;
  readonly #statements = new Map<string, StatementSync>();

  constructor(database: DatabaseSync, ownerIds: Set<string>) {
    this.#database = database;
    this.#ownerIds = ownerIds;
  }

  get(id: string): Message | undefined {
    const [message] = this.#read("messages m WHERE m.message_id = ?", id);
    return message;
  }

  /** Which strategy is quicker depends on the data, so both take turns and the first to finish answers. */
  async scan(filter: MessageFilter, breathe: Breathe): Promise<MessagePage> {
    const { text } = filter;
    const strategies = new Set([
      ...(text?.needs === "expression" ? [] : [this.#walkTimeline(filter)]),
      ...(text ? [this.#searchIndex(filter, text)] : []),
    ]);
    try {
      for (;;) {
        for (const strategy of strategies) {
          await breathe();
          const end = performance.now() + TURN_MS;
          let step = strategy.next();
          while (!step.done && performance.now() < end) step = strategy.next();
          if (step.value) return toPage(step.value, filter);
          if (step.done) strategies.delete(strategy);
        }
      }
    } finally {
      for (const strategy of strategies) strategy.return(undefined);
    }
  }

  /** `clauses` follows `FROM`, and calls the messages `m`. */
  *#read(clauses: string, ...values: SqlValue[]): Generator<Message> {
    const statement =
      this.#statements.get(clauses) ?? this.#database.prepare(`SELECT ${MESSAGE_COLUMNS} FROM ${clauses}`);
    this.#statements.set(clauses, statement);
    statement.setReturnArrays(true);
    for (const row of statement.iterate(...values) as Iterable<unknown> as Iterable<MessageRow>) {
      yield withDirection(toMessage(row), this.#ownerIds);
    }
  }

  /** Goes through time and stops at the limit: quick when matches are many. */
  *#walkTimeline(filter: MessageFilter): Strategy {
    const { chatId, order, limit } = filter;
    const chat = chatId === undefined ? [] : [chatId];
    const clauses = `messages m WHERE m.timestamp_ms BETWEEN ? AND ? ${chat.length > 0 ? "AND m.conversation_id = ?" : ""}
      ORDER BY m.timestamp_ms ${order === "oldest" ? "ASC" : "DESC"}`;
    const matches: Message[] = [];
    for (const message of this.#read(clauses, ...timeRange(filter), ...chat)) {
      // Messages of one millisecond come in no order, so the last such run is read to its end.
      if (matches.length > limit && message.sentAt !== matches.at(-1)?.sentAt) break;
      if (fits(message, filter)) matches.push(message);
      yield;
    }
    return matches;
  }

  *#lookupsFor(text: TextQuery): Generator<void, string[] | undefined> {
    if (text.needs === "expression") return [text.expression];
    const needles = text.terms.map(({ needle }) => needle);
    return yield* planLookups(this.#database, text.needs === "all" ? [needles] : needles.map((needle) => [needle]));
  }

  /** Reads all that the text index suggests, which comes in no useful order: quick when matches are few. */
  *#searchIndex(filter: MessageFilter, text: TextQuery): Strategy {
    const lookups = yield* this.#lookupsFor(text);
    if (!lookups) return undefined;
    // The index's rowids drift from the table's when a message is edited.
    const clauses = "messages_fts(?) f CROSS JOIN messages m ON m.message_id = f.message_id";
    let matches = new Map<string, Message>();
    try {
      for (const lookup of lookups) {
        for (const message of this.#read(clauses, lookup)) {
          if (fits(message, filter)) matches.set(message.id, message);
          if (matches.size > 2 * filter.limit + 100) {
            const best = inOrder([...matches.values()], filter.order).slice(0, filter.limit + 1);
            matches = new Map(best.map((kept) => [kept.id, kept]));
          }
          yield;
        }
      }
    } catch (error) {
      throw text.needs === "expression" && sqliteCode(error) === SQLITE_ERROR ? badExpression(messageOf(error)) : error;
    }
    return [...matches.values()];
  }
}
