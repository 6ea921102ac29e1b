import type { DatabaseSync } from "node:sqlite";
import { sqliteCode } from "../../core/index.ts";
import { type ConnectionRecord, judgeConnection } from "../reads/health.ts";
import type { ArchiveContext } from "../settings.ts";
import type { Filter } from "./filter.ts";
import { hasSession } from "./location.ts";
import type { Pace } from "./pace.ts";
import { type Chat, type Message, numberOf, type Participant, readParticipants } from "./records.ts";
import { MESSAGE_COLUMNS, readMessages, scan, SQLITE_ERROR } from "./scan.ts";
import type { Page, Reach, Source, SyncEvidence, Totals } from "./source.ts";

// Storing a message does not advance its chat's own time, so the messages are asked too.
const CHATS = `
  SELECT c.conversation_id, c.name, a.alias, c.is_group, c.unread, c.pinned, c.participants_json, c.last_message_ts,
    (SELECT max(timestamp_ms) FROM messages WHERE conversation_id = c.conversation_id) AS newest
  FROM conversations c LEFT JOIN aliases a ON a.target_type = 'conversation' AND a.target_id = c.conversation_id`;

const CONTACTS = `
  SELECT c.participant_id, c.contact_id, c.name, a.alias, c.e164, c.formatted_number, c.is_me
  FROM contacts c LEFT JOIN aliases a ON a.target_type = 'contact' AND a.target_id = c.participant_id`;

const LAST_SYNC = "SELECT updated_at FROM sync_state";

const CONNECTION = `
  SELECT process_heartbeat, protocol_evidence, data_evidence, phone_response, snapshot_verified,
    contacts_snapshot_empty, conversations_snapshot_empty, transport, phone, archive_state, invalidation
  FROM connection_health`;

const TOTALS = `
  SELECT (SELECT count(*) FROM messages) AS messages, (SELECT count(*) FROM conversations) AS chats,
    (SELECT count(*) FROM contacts) AS contacts`;

type ChatRow = Record<"conversation_id" | "name" | "participants_json", string> &
  Record<"is_group" | "unread" | "pinned" | "last_message_ts", number> & {
    alias: string | null;
    newest: number | null;
  };

type ContactRow = Record<"participant_id" | "contact_id" | "name" | "e164" | "formatted_number", string> & {
  alias: string | null;
  is_me: number;
};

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
  return hasTrigrams && [messages, CHATS, CONTACTS, LAST_SYNC].every((sql) => compiles(database, sql));
}

/** gmcli's own file, on a read-only connection. */
export class DatabaseSource implements Source {
  readonly name = "sqlite";
  readonly #database: DatabaseSync;
  readonly #context: ArchiveContext;
  readonly #pace: Pace;

  constructor(database: DatabaseSync, context: ArchiveContext, pace: Pace) {
    this.#database = database;
    this.#context = context;
    this.#pace = pace;
  }

  chats(): Promise<Chat[]> {
    return this.#pace.map(this.#rows<ChatRow>(CHATS), (row) => ({
      id: row.conversation_id,
      name: row.name,
      alias: row.alias ?? undefined,
      isGroup: row.is_group === 1,
      unread: row.unread === 1,
      pinned: row.pinned === 1,
      lastAt: Math.max(row.last_message_ts, row.newest ?? 0),
      participants: readParticipants(row.participants_json),
    }));
  }

  contacts(): Promise<Participant[]> {
    return this.#pace.map(this.#rows<ContactRow>(CONTACTS), (row) => ({
      id: row.participant_id,
      contactId: row.contact_id,
      name: row.name,
      alias: row.alias ?? undefined,
      number: numberOf(row),
      isMe: row.is_me === 1,
    }));
  }

  find(filter: Filter): Promise<Page> {
    return scan(this.#database, filter, this.#pace);
  }

  async newest(filters: Filter[]): Promise<(Message | undefined)[]> {
    const found = [];
    for (const filter of filters) found.push((await this.find(filter)).messages[0]);
    return found;
  }

  async around(messageId: string, { before, after }: Reach): Promise<Message[]> {
    const [anchor] = [...readMessages(this.#database, "messages m WHERE m.message_id = ?", messageId)];
    if (!anchor) return [];
    const side = { chatId: anchor.chatId, after: anchor };
    const earlier = await this.find({ ...side, order: "newest", limit: before });
    const later = await this.find({ ...side, order: "oldest", limit: after });
    return [...earlier.messages.toReversed(), anchor, ...later.messages];
  }

  async evidence(): Promise<SyncEvidence> {
    const [sync] = [...this.#rows<{ updated_at: number }>(LAST_SYNC)];
    const [connection] = compiles(this.#database, CONNECTION) ? [...this.#rows<ConnectionRecord>(CONNECTION)] : [];
    return {
      isPaired: hasSession(this.#context),
      lastSyncAt: Math.max(sync?.updated_at ?? 0, connection?.process_heartbeat ?? 0),
      verdict: connection && judgeConnection(connection, this.#context.clock.now()),
      invalidation: connection?.invalidation,
    };
  }

  async totals(): Promise<Totals> {
    await this.#pace.rest();
    return this.#database.prepare(TOTALS).get() as unknown as Totals;
  }

  #rows<Row>(sql: string): Iterable<Row> {
    return this.#database.prepare(sql).iterate() as Iterable<Row>;
  }
}
