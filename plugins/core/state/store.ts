import { chmodSync, closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { open } from "node:fs/promises";
import { dirname } from "node:path";
import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { ErrandError, messageOf, systemCode } from "../replies/errors.ts";
import type { Redact } from "../text/redact.ts";

const BUSY_TIMEOUT_MS = 5000;
const SQLITE_BUSY = 5;
const SQLITE_FULL = 13;
const SQLITE_DAMAGED = new Set([11, 26]);
/** Permission, read-only, I/O, cannot open: the machine's trouble rather than a wrong statement. */
const SQLITE_UNUSABLE = new Set([3, 8, 10, 14, 15]);

export type SqlValue = SQLInputValue;

export interface Schema {
  owner: string;
  migrations: string[];
}

/** The state file. Every string that is bound to a statement has keys removed first. */
export interface Store {
  readonly path: string;
  run(sql: string, ...values: SqlValue[]): { changes: number; lastId: number };
  get<Row>(sql: string, ...values: SqlValue[]): Row | undefined;
  all<Row>(sql: string, ...values: SqlValue[]): Row[];
  /** Runs `work` atomically against every other copy of the plugin. `work` must not await. */
  transaction<Result>(work: () => Result): Result;
  /** A transaction that is on the disk when it returns, for an intent that must outlive a power cut. */
  durably<Result>(work: () => Result): Result;
  /** Resolves once all that is committed is on the disk. For many intents in a row: the gateway goes on meanwhile. */
  flush(): Promise<void>;
  /** For what can be done without, such as a cache: gives up at once on a file that is locked or unusable. */
  ifFree<Result>(work: () => Result): Result | undefined;
  /** Overwrites what the write-ahead log still holds of deleted rows. Not inside a transaction. */
  eraseDeleted(): void;
}

/** The primary SQLite result code of an error from `node:sqlite`. */
export function sqliteCode(error: unknown): number | undefined {
  return error instanceof Error && "errcode" in error ? Number(error.errcode) & 0xff : undefined;
}

/** Runs a side task on the state file. A call must still answer when that file cannot be used. */
export function ifStateWorks<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ErrandError && error.code.startsWith("state_")) return undefined;
    throw error;
  }
}

/** One connection, opened on first use, that hands out a `Store` for each owner of tables. */
export class StateFile {
  readonly path: string;
  readonly #redact: Redact;
  readonly #migrated = new Set<string>();
  readonly #statements = new Map<string, StatementSync>();
  #database: DatabaseSync | undefined;
  /** Waiting for a lock blocks the whole gateway. */
  #lockWaitMs = BUSY_TIMEOUT_MS;

  constructor(path: string, redact: Redact) {
    this.path = path;
    this.#redact = redact;
  }

  storeFor(schema: Schema): Store {
    const use = <Result>(work: (database: DatabaseSync) => Result): Result => {
      try {
        const database = (this.#database ??= this.#open());
        if (!this.#migrated.has(schema.owner)) this.#migrate(database, schema);
        return work(database);
      } catch (error) {
        throw this.#explain(error);
      }
    };
    const bind = (values: SqlValue[]): SqlValue[] =>
      values.map((value) => (typeof value === "string" ? this.#redact(value) : value));
    return {
      path: this.path,
      run: (sql, ...values) => {
        const result = use((database) => this.#prepare(database, sql).run(...bind(values)));
        return { changes: Number(result.changes), lastId: Number(result.lastInsertRowid) };
      },
      get: <Row>(sql: string, ...values: SqlValue[]) =>
        use((database) => this.#prepare(database, sql).get(...bind(values))) as Row | undefined,
      all: <Row>(sql: string, ...values: SqlValue[]) =>
        use((database) => this.#prepare(database, sql).all(...bind(values))) as Row[],
      transaction: (work) => use((database) => atomically(database, work)),
      durably: (work) => use((database) => synced(database, work)),
      flush: () => this.#flush(),
      ifFree: (work) => this.#withoutWaiting(work),
      eraseDeleted: () =>
        this.#withoutWaiting(() => use((database) => database.exec("PRAGMA wal_checkpoint(TRUNCATE)"))),
    };
  }

  exists(): boolean {
    return this.#database !== undefined || existsSync(this.path);
  }

  close(): void {
    this.#database?.close();
    this.#database = undefined;
    this.#statements.clear();
    this.#migrated.clear();
  }

  /** Syncs the write-ahead log, as `synchronous = FULL` does. SQLite keeps no lock on it that closing it could drop. */
  async #flush(): Promise<void> {
    try {
      const log = await open(`${this.path}-wal`, "r+");
      await log.sync().finally(() => log.close());
    } catch (error) {
      throw this.#explain(error);
    }
  }

  #withoutWaiting<Result>(work: () => Result): Result | undefined {
    const usual = this.#lockWaitMs;
    this.#waitForLocks(0);
    try {
      return ifStateWorks(work);
    } finally {
      this.#waitForLocks(usual);
    }
  }

  #waitForLocks(ms: number): void {
    this.#lockWaitMs = ms;
    this.#database?.exec(`PRAGMA busy_timeout = ${ms}`);
  }

  #open(): DatabaseSync {
    mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
    createPrivately(this.path);
    const database = new DatabaseSync(this.path, { timeout: this.#lockWaitMs });
    try {
      enableWal(database, this.#lockWaitMs);
      database.exec(`
        PRAGMA synchronous = NORMAL;
        PRAGMA fullfsync = ON; -- macOS otherwise leaves synced data in the drive's cache
        PRAGMA secure_delete = ON;
        CREATE TABLE IF NOT EXISTS schema_versions (owner TEXT PRIMARY KEY, version INTEGER NOT NULL) STRICT;
      `);
      chmodSync(this.path, 0o600);
      return database;
    } catch (error) {
      database.close();
      throw error;
    }
  }

  #migrate(database: DatabaseSync, { owner, migrations }: Schema): void {
    const storedVersion = (): number =>
      Number(database.prepare("SELECT version FROM schema_versions WHERE owner = ?").get(owner)?.version ?? 0);
    const isNested = database.isTransaction;
    if (storedVersion() !== migrations.length) {
      atomically(database, () => {
        // Read again under the lock: another copy may have migrated meanwhile.
        const version = storedVersion();
        if (version > migrations.length) {
          throw new ErrandError(
            "state_too_new",
            `${this.path} was written by a newer Errands (${owner} format ${version}; this one reads up to ` +
              `${migrations.length}). Update the plugin. The file was left as it is.`,
          );
        }
        for (const sql of migrations.slice(version)) database.exec(sql);
        database.prepare("INSERT OR REPLACE INTO schema_versions VALUES (?, ?)").run(owner, migrations.length);
      });
    }
    // An enclosing transaction may still roll the migration back.
    if (!isNested) this.#migrated.add(owner);
  }

  #prepare(database: DatabaseSync, sql: string): StatementSync {
    const statement = this.#statements.get(sql) ?? database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #explain(error: unknown): unknown {
    const code = sqliteCode(error) ?? 0;
    const failure = (name: string, problem: string): ErrandError =>
      new ErrandError(name, `Errands' state file ${this.path} ${problem}`, { cause: error });
    if (SQLITE_DAMAGED.has(code)) {
      return failure("state_damaged", "is damaged and was left untouched. Restore a backup, or move it away.");
    }
    if (code === SQLITE_BUSY) return failure("state_busy", "is locked by another program. Close that program.");
    if (code === SQLITE_FULL || systemCode(error) === "ENOSPC") {
      return failure("state_unwritable", "cannot be written, because the disk is full. Free some space.");
    }
    if (SQLITE_UNUSABLE.has(code) || (error instanceof Error && "syscall" in error)) {
      return failure(
        "state_unwritable",
        `cannot be written (${messageOf(error)}). Check its permissions and the disk.`,
      );
    }
    return error;
  }
}

/** Exclusive creation, because closing a descriptor of an existing file would drop this process's locks on it. */
function createPrivately(path: string): void {
  try {
    closeSync(openSync(path, "wx", 0o600));
  } catch (error) {
    if (systemCode(error) !== "EEXIST") throw error;
  }
}

/** SQLite skips its busy timeout when two processes switch a new file to WAL at once. */
function enableWal(database: DatabaseSync, waitMs: number): void {
  const deadline = performance.now() + waitMs;
  for (;;) {
    try {
      return database.exec("PRAGMA journal_mode = WAL");
    } catch (error) {
      if (sqliteCode(error) !== SQLITE_BUSY || performance.now() > deadline) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

function atomically<Result>(database: DatabaseSync, work: () => Result): Result {
  if (database.isTransaction) return work();
  database.exec("BEGIN IMMEDIATE");
  try {
    const result = work();
    database.exec("COMMIT");
    return result;
  } catch (error) {
    if (database.isTransaction) database.exec("ROLLBACK");
    throw error;
  }
}

function synced<Result>(database: DatabaseSync, work: () => Result): Result {
  database.exec("PRAGMA synchronous = FULL");
  try {
    return atomically(database, work);
  } finally {
    database.exec("PRAGMA synchronous = NORMAL");
  }
}
