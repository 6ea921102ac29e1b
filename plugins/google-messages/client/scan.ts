import type { DatabaseSync, StatementSync } from "node:sqlite";
import { type Breathe, joinParts, messageOf, sqliteCode, type SqlValue } from "../../core/index.ts";
import { fits, inOrder, type MessageFilter, type MessagePage, timeRange, toPage } from "../model/filter.ts";
import type { Message } from "../model/message.ts";
import type { TextQuery } from "../model/text.ts";
import { badExpression, SQLITE_ERROR } from "./failures.ts";
import { readReactions, withDirection } from "./records.ts";
import { type Sieve, sieveFor } from "./sieve.ts";
import { planLookups } from "./trigrams.ts";

const TURN_MS = 2;
/** The index has a long first turn, which is mostly all that a rare word needs. */
const HEAD_START_MS = 12;
/** How many messages are put to the sieve at once. */
const BATCH_SIZE = 400;
const UNSIEVED_BATCHES = 3;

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

/** The messages of a chat or a person in a span of time, whose two ends are bound before `values`. */
function within({ chatId, person }: Pick<MessageFilter, "chatId" | "person">): { clauses: string; values: string[] } {
  // A unary plus keeps SQLite on the index of times.
  const isTheirs =
    "(m.sender_id IN (SELECT value FROM json_each(?)) OR +m.conversation_id IN (SELECT value FROM json_each(?)))";
  const conditions = [
    "m.timestamp_ms BETWEEN ? AND ?",
    chatId !== undefined && "m.conversation_id = ?",
    person && isTheirs,
  ];
  const lists = person ? [person.ids, person.chatIds].map((ids) => JSON.stringify(ids)) : [];
  return {
    clauses: `messages m WHERE ${joinParts(conditions, " AND ")}`,
    values: chatId === undefined ? lists : [chatId, ...lists],
  };
}

function orderBy({ order }: MessageFilter): string {
  return `ORDER BY m.timestamp_ms ${order === "oldest" ? "ASC" : "DESC"}`;
}

function decode(bytes: Uint8Array | undefined): string {
  return bytes ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString() : "";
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
    const walk = text?.needs === "expression" ? undefined : this.#walkTimeline(filter);
    const index = text && this.#searchIndex(filter, text);
    const strategies = new Set([walk, index].filter((strategy) => strategy !== undefined));
    try {
      for (let round = 0; ; round += 1) {
        for (const strategy of strategies) {
          await breathe();
          const end = performance.now() + (round === 0 && strategy === index ? HEAD_START_MS : TURN_MS);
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

  #prepare(sql: string): StatementSync {
    const statement = this.#statements.get(sql) ?? this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    statement.setReturnArrays(true);
    return statement;
  }

  #value<Value>(sql: string, ...values: SqlValue[]): Value | undefined {
    return (this.#prepare(sql).get(...values) as [Value | null] | undefined)?.[0] ?? undefined;
  }

  /** `clauses` follows `FROM`, and calls the messages `m`. */
  *#read(clauses: string, ...values: SqlValue[]): Generator<Message> {
    const statement = this.#prepare(`SELECT ${MESSAGE_COLUMNS} FROM ${clauses}`);
    for (const row of statement.iterate(...values) as Iterable<unknown> as Iterable<MessageRow>) {
      yield withDirection(toMessage(row), this.#ownerIds);
    }
  }

  /** Spans of time that hold about a batch each, in the filter's order. A millisecond is never split. */
  *#batches(filter: MessageFilter): Generator<[from: number, to: number], void, void> {
    const { clauses, values } = within({ chatId: filter.chatId });
    const sql = `SELECT m.timestamp_ms FROM ${clauses} ${orderBy(filter)} LIMIT 1 OFFSET ${BATCH_SIZE}`;
    let [from, to] = timeRange(filter);
    while (from <= to) {
      const edge = this.#value<number>(sql, from, to, ...values);
      if (edge === undefined) return yield [from, to];
      yield filter.order === "oldest" ? [from, edge] : [edge, to];
      [from, to] = filter.order === "oldest" ? [edge + 1, to] : [from, edge - 1];
    }
  }

  /** Goes through time and stops at the limit: quick when matches are many. */
  *#walkTimeline(filter: MessageFilter): Strategy {
    const { text, limit } = filter;
    const { clauses, values } = within(filter);
    // As bytes, since a text may hold a NUL. Oldest first is mostly the file's own order, and the LIMIT keeps that order.
    const bodies = `SELECT CAST(group_concat(body, char(10)) AS BLOB)
      FROM (SELECT m.body FROM ${clauses} ORDER BY m.timestamp_ms LIMIT -1)`;
    const matches: Message[] = [];
    let sieve: Sieve | undefined;
    let batches = 0;
    for (const span of this.#batches(filter)) {
      if (!sieve || sieve(decode(this.#value<Uint8Array>(bodies, ...span, ...values)))) {
        for (const message of this.#read(`${clauses} ${orderBy(filter)}`, ...span, ...values)) {
          // Messages of one millisecond come in no order, so the last such run is read to its end.
          if (matches.length > limit && message.sentAt !== matches.at(-1)?.sentAt) return matches;
          if ((!sieve || sieve(message.body)) && fits(message, filter)) matches.push(message);
          yield;
        }
      }
      if (matches.length > limit) break;
      // A common word is done within the first batches, and needs no sieve.
      batches += 1;
      if (batches === UNSIEVED_BATCHES && text && text.needs !== "expression") sieve = yield* sieveFor(text);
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
