import { existsSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { type Answer, type Received, serve } from "../server.ts";
import type { SampleArchive } from "./archive.ts";

const RFC3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;
const GLOBAL_FLAGS = ["json", "read-only", "store", "log-level", "full"];
const READ_FLAGS: Record<string, string[]> = {
  "contacts search": ["limit"],
  "chats list": ["limit", "unread-only", "pinned"],
  "messages list": ["conv", "from", "since", "until", "limit", "order"],
  "messages search": ["limit"],
  "messages context": ["before", "after"],
  doctor: [],
};
const SWITCHES = ["json", "read-only", "full", "unread-only", "pinned"];
const OPTIONS = Object.fromEntries(
  [...GLOBAL_FLAGS, ...Object.values(READ_FLAGS).flat()].map((name) => {
    return [name, { type: SWITCHES.includes(name) ? "boolean" : "string" } as const];
  }),
);

export interface Switches {
  /** The first release prints `null` for an empty list. */
  nullLists: boolean;
  /** A fork wraps each result as `{coverage, data}`. */
  wrapsResults: boolean;
  /** Unverified: whether `--` ends the flags. */
  knowsDoubleDash: boolean;
  /** Unverified: the words that the driver puts around SQLite's own. */
  driverPrefix: string;
  /** What `doctor` says of the connection on schema 4. */
  healthStatus: string;
}

class Refusal extends Error {
  exit = 1;
}

const usageError = (message: string) => Object.assign(new Refusal(message), { exit: 2 });
const withoutNulls = (row: object) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));

/** A message row as gmcli prints it. */
export function messageJson(row: any) {
  const { message_id, conversation_id, source_platform, sender_id, body, timestamp_ms, status } = row;
  const { media_id, mime_type, reactions_json, reply_to_id } = row;
  const known = { message_id, conversation_id, source_platform, sender_id, body, timestamp_ms, status };
  return withoutNulls({ ...known, is_from_me: row.is_from_me === 1, media_id, mime_type, reactions_json, reply_to_id });
}

function readTime(flag: string, text: string | undefined, otherwise: number) {
  if (text === undefined) return otherwise;
  if (RFC3339.test(text)) return Date.parse(text);
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return Date.parse(`${text}T00:00`);
  throw new Refusal(`--${flag}: unrecognized time ${JSON.stringify(text)} (try YYYY-MM-DD or RFC3339)`);
}

function doctor({ database, store, schema }: SampleArchive, { healthStatus }: Switches) {
  const count = (table: string) => database.prepare(`SELECT count(*) AS n FROM ${table}`).get()!.n || undefined;
  const paired = existsSync(join(store, "session.json"));
  const health = schema >= 4 ? database.prepare("SELECT * FROM connection_health").get()! : undefined;
  const issues = [
    ...(paired ? [] : ["no session.json; run `gmcli auth`"]),
    ...(health && healthStatus !== "recently_verified" ? [`connection health is ${healthStatus}`] : []),
  ];
  const syncedAt = database.prepare("SELECT updated_at FROM sync_state").get()!.updated_at as number;
  return {
    store_root: store,
    session_path: join(store, "session.json"),
    session_exists: paired,
    paired,
    store_opens: true,
    schema_version: schema,
    conversations: count("conversations"),
    messages: count("messages"),
    contacts: count("contacts"),
    last_sync_activity_time: syncedAt ? new Date(syncedAt).toISOString() : "0001-01-01T00:00:00Z",
    health_status: health && healthStatus,
    health: health && {
      process_heartbeat_ms: health.process_heartbeat,
      invalidation: health.invalidation || undefined,
    },
    issues: issues.length > 0 ? issues : undefined,
  };
}

function query({ database }: SampleArchive, switches: Switches, verb: string, words: string[], flags: any) {
  const all = (sql: string, ...values: any[]): any[] => database.prepare(sql).all(...values);
  const limit = Number(flags.limit) > 0 ? Number(flags.limit) : 50;
  const operand = words.join(" ");

  if (verb === "contacts search") {
    const aliases = new Map(
      all("SELECT * FROM aliases WHERE target_type = 'contact'").map(({ target_id, alias }) => [target_id, alias]),
    );
    return all("SELECT * FROM contacts ORDER BY name")
      .map((row) => ({ ...row, updated_at: undefined, is_me: row.is_me === 1, alias: aliases.get(row.participant_id) }))
      .filter(({ name, alias, e164 }) => `${name}\n${alias}\n${e164}`.toLowerCase().includes(operand.toLowerCase()))
      .slice(0, limit);
  }
  if (verb === "chats list") {
    return all("SELECT * FROM conversations ORDER BY last_message_ts DESC")
      .filter(({ unread, pinned }) => (unread || !flags["unread-only"]) && (pinned || !flags.pinned))
      .slice(0, limit)
      .map(({ last_message_ts, updated_at, ...row }) => ({
        ...row,
        ...Object.fromEntries(["is_group", "unread", "pinned", "archived"].map((name) => [name, row[name] === 1])),
        last_message_time_ms: last_message_ts,
        updated_at: new Date(updated_at).toISOString(),
      }));
  }
  if (verb === "messages list") {
    const sql = `SELECT * FROM messages WHERE timestamp_ms BETWEEN ? AND ?
      AND conversation_id = coalesce(?, conversation_id) AND sender_id = coalesce(?, sender_id)
      ORDER BY timestamp_ms ${flags.order === "asc" ? "ASC" : "DESC"} LIMIT ?`;
    const range = [readTime("since", flags.since, 0), readTime("until", flags.until, Number.MAX_SAFE_INTEGER)];
    return all(sql, ...range, flags.conv ?? null, flags.from ?? null, limit).map(messageJson);
  }
  if (verb === "messages search") {
    const sql = `SELECT m.message_id, m.conversation_id, m.body, m.timestamp_ms, m.is_from_me,
      snippet(messages_fts, 1, '[', ']', ' … ', 12) AS snippet
      FROM messages_fts(?) f JOIN messages m USING (message_id) ORDER BY m.timestamp_ms DESC LIMIT ?`;
    try {
      return all(sql, operand, limit).map((hit) => ({ ...hit, is_from_me: hit.is_from_me === 1 }));
    } catch (error: any) {
      throw new Refusal(`fts search ${JSON.stringify(operand)}: ${switches.driverPrefix}${error.message}`);
    }
  }
  const [anchor] = all("SELECT conversation_id FROM messages WHERE message_id = ?", operand);
  if (!anchor) throw new Refusal(`no message with id ${operand}`);
  const chat = all(
    "SELECT * FROM messages WHERE conversation_id = ? ORDER BY timestamp_ms, message_id",
    anchor.conversation_id,
  );
  const place = chat.findIndex(({ message_id }) => message_id === operand);
  const [before, after] = [flags.before, flags.after].map((count = 5) => Math.max(Number(count), 0));
  return chat.slice(Math.max(place - before, 0), place + after + 1).map(messageJson);
}

function parse(args: string[]) {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true, strict: false });
  const verb = positionals.slice(0, positionals[0] === "doctor" ? 1 : 2).join(" ");
  return { verb, words: positionals.slice(2), flags: values };
}

function printed(output: unknown, exit = 0, error?: string): Answer {
  const headers = { "x-exit": String(exit), "x-stderr": error ? encodeURIComponent(`gmcli: ${error}\n`) : "" };
  return { headers, text: output === undefined ? "" : `${JSON.stringify(output, null, 2)}\n` };
}

function run(archive: SampleArchive, switches: Switches, args: string[]): Answer {
  const { verb, words, flags } = parse(args);
  if (!Object.hasOwn(READ_FLAGS, verb)) throw usageError(`the stand-in has no command ${JSON.stringify(verb)}`);
  const stranger = Object.keys(flags).find((name) => ![...GLOBAL_FLAGS, ...READ_FLAGS[verb]].includes(name));
  if (stranger) throw usageError(`unknown flag: --${stranger}`);
  if (args.includes("--") && !switches.knowsDoubleDash) throw usageError("unknown flag: --");
  if (!flags.json) return { text: "ID  NAME  LAST MESSAGE\n" };
  const wrap = (data: unknown) => (switches.wrapsResults ? { coverage: {}, data } : data);

  if (verb === "doctor") {
    const report = doctor(archive, switches);
    const fails = report.issues && archive.schema >= 4;
    return fails ? printed(wrap(report), 1, `${report.issues!.length} issue(s) detected`) : printed(wrap(report));
  }
  // Given another folder, gmcli starts an empty archive there.
  const rows = flags.store === archive.store ? query(archive, switches, verb, words, flags) : [];
  return printed(wrap(rows.length === 0 && switches.nullLists ? null : rows));
}

export const argumentsOf = ({ raw }: Received) => raw.toString().split("\0").slice(0, -1);

/** gmcli's read commands over the archive. Any other command counts as a write. */
export function serveCommands(archive: SampleArchive, switches: Switches) {
  return serve({
    isWrite: (request) => !Object.hasOwn(READ_FLAGS, parse(argumentsOf(request)).verb),
    handle(request) {
      try {
        return run(archive, switches, argumentsOf(request));
      } catch (error: any) {
        const isRefusal = error instanceof Refusal;
        return printed(
          undefined,
          isRefusal ? error.exit : 1,
          isRefusal ? error.message : `ping sqlite: ${error.message}`,
        );
      }
    },
  });
}
