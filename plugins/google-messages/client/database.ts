import type { DatabaseSync } from "node:sqlite";
import { type Breathe, type Period, sqliteCode } from "../../core/index.ts";
import { type MessageFilter, type MessagePage, timeRange } from "../model/filter.ts";
import type { Message } from "../model/message.ts";
import { ownerIdsIn, type Roster } from "../model/people.ts";
import type { GoogleMessagesContext } from "../settings.ts";
import { SQLITE_ERROR } from "./failures.ts";
import { type ConnectionRecord, judgeConnection } from "./health.ts";
import { hasSession } from "./location.ts";
import { createPace } from "./pace.ts";
import { readRoster, ROSTER_QUERIES } from "./roster.ts";
import { MESSAGE_COLUMNS, MessageScanner } from "./scan.ts";
import type { ArchiveSource, ChatCounts, Neighbours, SyncEvidence, Totals } from "./source.ts";

const COUNT = "SELECT count(*) AS count FROM messages WHERE conversation_id = ? AND timestamp_ms BETWEEN ? AND ?";

const LAST_SYNC = "SELECT updated_at FROM sync_state";

const CONNECTION = `
  SELECT process_heartbeat, protocol_evidence, data_evidence, phone_response, snapshot_verified,
    contacts_snapshot_empty, conversations_snapshot_empty, transport, phone, archive_state, invalidation
  FROM connection_health`;

const TOTALS = `
  SELECT (SELECT count(*) FROM messages) AS messages, (SELECT count(*) FROM conversations) AS chats,
    (SELECT count(*) FROM contacts) AS contacts`;

function compiles(database: DatabaseSync, sql: string): boolean {
  try {
    database.prepare(sql);
    return true;
  } catch (error) {
    if (sqliteCode(error) === SQLITE_ERROR) return false;
    throw error;
  }
}

/** Goes by tables and columns, because a fork of gmcli gives the same version numbers to other schemas. */
export function isRecognised(database: DatabaseSync): boolean {
  const index = database.prepare("SELECT sql FROM sqlite_schema WHERE name = 'messages_fts'").get();
  const messages = `SELECT ${MESSAGE_COLUMNS}, f.message_id, f.body FROM messages m, messages_fts f`;
  // Under another tokenizer, or one that minds letter case, the index would leave out matches.
  const hasTrigrams = /tokenize\s*=\W*trigram\b(?![^,)]*case_sensitive\W+1)/i.test(String(index?.sql));
  return hasTrigrams && [messages, ...ROSTER_QUERIES, LAST_SYNC].every((sql) => compiles(database, sql));
}

/** gmcli's own file, on a read-only connection. */
export class DatabaseSource implements ArchiveSource {
  readonly name = "sqlite";
  readonly #database: DatabaseSync;
  readonly #context: GoogleMessagesContext;
  readonly #breathe: Breathe;
  #roster: Roster | undefined;
  #scanner: MessageScanner | undefined;

  constructor(database: DatabaseSync, context: GoogleMessagesContext) {
    this.#database = database;
    this.#context = context;
    this.#breathe = createPace(context);
  }

  async roster(): Promise<Roster> {
    return (this.#roster ??= readRoster(this.#database));
  }

  async find(filter: MessageFilter): Promise<MessagePage> {
    return (await this.#messages()).scan(filter, this.#breathe);
  }

  async latest(filter: Omit<MessageFilter, "order">): Promise<Message[]> {
    return (await this.find({ ...filter, order: "newest" })).messages;
  }

  async around(messageId: string, { before, after }: Neighbours): Promise<Message[]> {
    const anchor = (await this.#messages()).get(messageId);
    if (!anchor) return [];
    const side = { chatId: anchor.chatId, after: anchor };
    const earlier = await this.find({ ...side, order: "newest", limit: before });
    const later = await this.find({ ...side, order: "oldest", limit: after });
    return [...earlier.messages.toReversed(), anchor, ...later.messages];
  }

  async countByChat(chatIds: string[], period: Period): Promise<ChatCounts> {
    const statement = this.#database.prepare(COUNT);
    const countOf = (id: string): [string, number] => [id, Number(statement.get(id, ...timeRange(period))?.count)];
    return { counts: new Map(chatIds.map(countOf)) };
  }

  async evidence(): Promise<SyncEvidence> {
    const sync = this.#row<{ updated_at: number }>(LAST_SYNC);
    const connection = compiles(this.#database, CONNECTION) ? this.#row<ConnectionRecord>(CONNECTION) : undefined;
    return {
      isPaired: hasSession(this.#context),
      lastSyncAt: Math.max(sync?.updated_at ?? 0, connection?.process_heartbeat ?? 0),
      verdict: connection && judgeConnection(connection, this.#context.clock.now()),
      invalidation: connection?.invalidation,
    };
  }

  async totals(): Promise<Totals> {
    return this.#database.prepare(TOTALS).get() as unknown as Totals;
  }

  async #messages(): Promise<MessageScanner> {
    return (this.#scanner ??= new MessageScanner(this.#database, ownerIdsIn(await this.roster())));
  }

  #row<Row>(sql: string): Row | undefined {
    return this.#database.prepare(sql).get() as Row | undefined;
  }
}
