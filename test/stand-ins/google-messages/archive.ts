import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";

/** Planted in the session file and in each message's private columns. No reply may hold it. */
export const PRIVATE = "never-leaves-the-archive";
export const ME = { id: "1", name: "Sam Owner", number: "+12025550100", isMe: true };

export interface SampleContact {
  id: string;
  name: string;
  number: string;
  contactId?: string;
  alias?: string;
  isMe?: boolean;
}

export interface SampleChat {
  id: string;
  /** Without the owner. They need not be contacts. */
  members: SampleContact[];
  name?: string;
  alias?: string;
  unread?: boolean;
  pinned?: boolean;
  /** Default: it has several members. */
  isGroup?: boolean;
  lastAt?: number;
}

export interface SampleMessage {
  chat: string;
  /** A participant's id. Default: the owner. */
  from?: string;
  body?: string;
  /** Unix ms or an ISO time. */
  at: number | string;
  id?: string;
  status?: number;
  mimeType?: string;
  reactions?: string[];
  /** Who made each of the reactions. Default: the phone did not say. */
  reactedBy?: string;
  replyTo?: string;
}

const texts = (...names: string[]) => names.map((name) => `${name} TEXT NOT NULL DEFAULT ''`).join(", ");
const integers = (...names: string[]) => names.map((name) => `${name} INTEGER NOT NULL DEFAULT 0`).join(", ");
const PLATFORM = "source_platform TEXT NOT NULL DEFAULT 'gm'";
const SINGLE_ROW = "id INTEGER PRIMARY KEY CHECK (id = 1)";
const STAMP = "updated_at INTEGER NOT NULL";
const INDEX_NEW = "INSERT INTO messages_fts VALUES (new.message_id, coalesce(new.body, ''));";
const UNINDEX_OLD = "DELETE FROM messages_fts WHERE message_id = old.message_id;";
const HEALTH_TIMES = [
  "process_heartbeat",
  "transport_observed",
  "protocol_evidence",
  "data_evidence",
  "phone_response",
  "snapshot_verified",
];

/** What each schema version adds. */
const VERSIONS = [
  `CREATE TABLE schema_version (version INTEGER PRIMARY KEY);
  CREATE TABLE conversations (conversation_id TEXT PRIMARY KEY, ${PLATFORM}, ${texts("name")},
    participants_json TEXT NOT NULL DEFAULT '[]',
    ${integers("is_group", "last_message_ts", "unread", "pinned", "archived")}, ${STAMP}) STRICT;
  CREATE INDEX ix_conversations_last_message_ts ON conversations (last_message_ts DESC);
  CREATE TABLE messages (message_id TEXT PRIMARY KEY,
    conversation_id TEXT NOT NULL REFERENCES conversations ON DELETE CASCADE, ${PLATFORM}, ${texts("sender_id")},
    body TEXT, media_id TEXT, mime_type TEXT, reactions_json TEXT, reply_to_id TEXT, timestamp_ms INTEGER NOT NULL,
    ${integers("status", "is_from_me")}, ${STAMP}, decryption_key BLOB, raw_proto BLOB) STRICT;
  CREATE INDEX ix_messages_conv_ts ON messages (conversation_id, timestamp_ms);
  CREATE INDEX ix_messages_ts ON messages (timestamp_ms DESC);
  CREATE UNIQUE INDEX ux_messages_source ON messages (source_platform, message_id);
  CREATE TABLE contacts (participant_id TEXT PRIMARY KEY, ${PLATFORM},
    ${texts("contact_id", "name", "e164", "formatted_number", "avatar_color")}, ${integers("is_me")}, ${STAMP}) STRICT;
  CREATE INDEX ix_contacts_e164 ON contacts (e164);
  CREATE INDEX ix_contacts_name ON contacts (name);
  CREATE VIRTUAL TABLE messages_fts USING fts5(message_id UNINDEXED, body, tokenize = 'trigram');
  CREATE TRIGGER index_added AFTER INSERT ON messages BEGIN ${INDEX_NEW} END;
  CREATE TRIGGER index_removed AFTER DELETE ON messages BEGIN ${UNINDEX_OLD} END;
  CREATE TRIGGER index_edited AFTER UPDATE OF body ON messages BEGIN ${UNINDEX_OLD} ${INDEX_NEW} END;
  CREATE TABLE sync_state (${SINGLE_ROW}, ${integers("last_event_ts", "last_connect_ts")}, ${STAMP}) STRICT;
  INSERT INTO sync_state VALUES (1, 0, 0, 0);`,
  `CREATE TABLE aliases (target_type TEXT NOT NULL, target_id TEXT NOT NULL, alias TEXT NOT NULL, ${STAMP},
    PRIMARY KEY (target_type, target_id)) STRICT;`,
  `CREATE TABLE phone_settings (${SINGLE_ROW}, raw_proto BLOB NOT NULL, ${integers("sim_count")}, ${STAMP}) STRICT;`,
  `CREATE TABLE connection_health (${SINGLE_ROW},
    ${integers(...HEALTH_TIMES, "contacts_snapshot_empty", "conversations_snapshot_empty")},
    ${["transport", "phone", "archive_state"].map((name) => `${name} TEXT NOT NULL DEFAULT 'unknown'`).join(", ")},
    ${texts("invalidation")}) STRICT;
  INSERT INTO connection_health (id) VALUES (1);`,
];

const formatted = (number: string) => number.replace(/^\+1(\d{3})(\d{3})(\d{4})$/, "($1) $2-$3");

export type SampleArchive = ReturnType<typeof createArchive>;

/** An empty, paired archive with gmcli's tables, and a connection that stays open as a running sync's does. */
export function createArchive(store: string, schema = VERSIONS.length) {
  mkdirSync(store, { recursive: true });
  writeFileSync(join(store, "session.json"), JSON.stringify({ cookies: PRIVATE }), { mode: 0o600 });
  const path = join(store, "gmcli.db");
  const database = new DatabaseSync(path);
  database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF");
  for (const [index, sql] of VERSIONS.slice(0, schema).entries()) {
    database.exec(`${sql} INSERT INTO schema_version VALUES (${index + 1})`);
  }

  const statements = new Map<string, ReturnType<DatabaseSync["prepare"]>>();
  function put(table: string, row: Record<string, any>, onConflict = "") {
    const names = [...Object.keys(row), "updated_at"];
    const sql = `INSERT INTO ${table} (${names.join()}) VALUES (${names.map(() => "?").join()}) ${onConflict}`;
    if (!statements.has(sql)) statements.set(sql, database.prepare(sql));
    const values = Object.values(row).map((value) => (typeof value === "boolean" ? Number(value) : (value ?? null)));
    statements.get(sql)!.run(...values, Date.now());
  }
  const label = (target_type: string, target_id: string, alias?: string) =>
    alias && put("aliases", { target_type, target_id, alias });
  const secret = Buffer.from(PRIVATE);
  let lastId = 9000;

  const archive = {
    store,
    path,
    schema,
    database,

    addContact(contact: SampleContact) {
      const { id, name, number, contactId = `c${id}`, alias, isMe = false } = contact;
      const numbers = { e164: number, formatted_number: formatted(number) };
      put("contacts", { participant_id: id, contact_id: contactId, name, ...numbers, is_me: isMe });
      label("contact", id, alias);
      return contact;
    },

    addChat({ id, members, name, alias, unread = false, pinned = false, isGroup, lastAt = 0 }: SampleChat) {
      const participants = [...members, ME].map((member) => ({
        e164: member.number,
        formatted_number: formatted(member.number),
        id: member.id,
        is_me: member.isMe ?? false,
        name: member.name,
      }));
      put("conversations", {
        conversation_id: id,
        name: name ?? members.map((member) => member.name).join(", "),
        participants_json: JSON.stringify(participants),
        is_group: isGroup ?? members.length > 1,
        last_message_ts: lastAt,
        unread,
        pinned,
      });
      label("conversation", id, alias);
    },

    /** Like gmcli, it makes a stub for an unseen chat and never advances a chat's own time. Returns the id. */
    addMessage({ chat, from = ME.id, body, at, id = String((lastId += 1)), ...rest }: SampleMessage) {
      const { status = from === ME.id ? 2 : 100, mimeType, reactions, reactedBy, replyTo } = rest;
      put("conversations", { conversation_id: chat }, "ON CONFLICT DO NOTHING");
      put("messages", {
        message_id: id,
        conversation_id: chat,
        sender_id: from,
        body,
        media_id: mimeType && `media-${id}`,
        mime_type: mimeType,
        reactions_json:
          reactions &&
          JSON.stringify(reactions.map((emoji) => ({ emoji, participants: reactedBy ? [reactedBy] : null }))),
        reply_to_id: replyTo,
        timestamp_ms: new Date(at).getTime(),
        status,
        is_from_me: status > 0 && status < 100,
        decryption_key: mimeType ? secret : null,
        raw_proto: secret,
      });
      return id;
    },

    /** Many at once, in one transaction. */
    addMessages(messages: Iterable<SampleMessage>) {
      database.exec("BEGIN");
      const ids = Array.from(messages, (message) => archive.addMessage(message));
      database.exec("COMMIT");
      return ids;
    },

    /** Records a sync that last heard from the phone at `at`. `health` overrides columns of `connection_health`. */
    markSynced(at: number, health: Record<string, string | number> = {}) {
      database.prepare("UPDATE sync_state SET last_connect_ts = ?1, updated_at = ?1").run(at);
      if (schema < 4) return;
      const times = Object.fromEntries(HEALTH_TIMES.map((name) => [name, at]));
      const row = { ...times, transport: "observed", phone: "responding", invalidation: "", ...health };
      const changes = Object.keys(row).map((name) => `${name} = ?`);
      database.prepare(`UPDATE connection_health SET ${changes.join()}`).run(...Object.values(row));
    },

    /** As when the sync stops. */
    close: () => database[Symbol.dispose](),
  };
  archive.addContact(ME);
  return archive;
}
