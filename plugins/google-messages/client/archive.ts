import { statSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { ErrandError, findCommand, messageOf, retryRead, sqliteCode, systemCode } from "../../core/index.ts";
import type { ArchiveContext } from "../settings.ts";
import { DatabaseSource, isRecognised } from "./database.ts";
import { FallbackSource } from "./fallback.ts";
import { commandLine, databasePath } from "./location.ts";
import { Pace } from "./pace.ts";
import type { Source } from "./source.ts";

/** Busy, locked, and a lost race with a writer that is starting or stopping. */
const SQLITE_LOCKED = new Set([5, 6, 15]);
const SQLITE_DAMAGED = new Set([11, 26]);

/** The archive, open for the length of one call. */
export interface Archive {
  context: ArchiveContext;
  source: Source;
  pace: Pace;
}

function failure(context: ArchiveContext, code: string, problem: string, transient = false): ErrandError {
  return new ErrandError(code, `The archive ${databasePath(context)} ${problem}`, { transient });
}

function neverSynced(context: ArchiveContext): ErrandError {
  const fix = `Check ${context.settingsPath}.store, or have the person run \`${commandLine(context, "sync")}\`.`;
  return failure(context, "archive_missing", `is missing or has never been filled. ${fix}`);
}

function explain(context: ArchiveContext, error: unknown): unknown {
  const code = sqliteCode(error);
  if (SQLITE_LOCKED.has(code ?? 0)) {
    return failure(context, "archive_locked", "is locked by another program. Close it, or try again shortly.", true);
  }
  if (SQLITE_DAMAGED.has(code ?? 0) || systemCode(error) === "ERR_OUT_OF_RANGE") {
    const fix = `The person can restore a backup, or move it away and run \`${commandLine(context, "sync")}\`.`;
    return failure(context, "archive_damaged", `is damaged, and was left as it is. ${fix}`);
  }
  if (code === undefined && !(error instanceof Error && "syscall" in error)) return error;
  const fix = "The gateway's user must be able to read it, and to create SQLite's -shm file beside it.";
  return failure(context, "archive_unreadable", `cannot be read (${messageOf(error)}). ${fix}`);
}

/** Resolves to nothing, with `work` not run, when the tables are unfamiliar. */
async function readDirectly<Result>(
  context: ArchiveContext,
  work: (archive: Archive) => Promise<Result>,
): Promise<{ result: Result } | undefined> {
  const pace = new Pace(context);
  // With no busy timeout, since SQLite would wait on the gateway's only thread.
  const database = new DatabaseSync(databasePath(context), { readOnly: true });
  try {
    // One snapshot for the whole call, whatever a sync writes meanwhile.
    database.exec("BEGIN");
    if (isRecognised(database)) {
      return { result: await work({ context, source: new DatabaseSource(database, context, pace), pace }) };
    }
    if (!database.prepare("SELECT 1 FROM sqlite_schema").get()) throw neverSynced(context);
  } finally {
    database.close();
  }
  if (findCommand(context.settings.command, context.env)) return undefined;
  const fix = `Put gmcli's full path in ${context.settingsPath}.command to read it through gmcli.`;
  throw failure(context, "archive_unrecognised", `has tables that Errands does not know. ${fix}`);
}

/** Lends `work` the archive: the file itself where its tables are known, and otherwise gmcli. */
export async function withArchive<Result>(
  context: ArchiveContext,
  work: (archive: Archive) => Promise<Result>,
): Promise<Result> {
  const attempt = async (): Promise<{ result: Result } | undefined> => {
    try {
      const file = statSync(databasePath(context), { throwIfNoEntry: false });
      // gmcli would turn such a file into an empty archive, and report no messages.
      if (!file?.isFile() || file.size === 0) throw neverSynced(context);
      return context.settings.backend === "cli" ? undefined : await readDirectly(context, work);
    } catch (error) {
      throw explain(context, error);
    }
  };
  const direct = await retryRead(context, attempt, { retries: 3 });
  return direct ? direct.result : work({ context, source: new FallbackSource(context), pace: new Pace(context) });
}
