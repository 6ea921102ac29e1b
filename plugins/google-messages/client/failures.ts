import { ErrandError, invalidInput, messageOf, quote, sqliteCode, systemCode } from "../../core/index.ts";
import type { GoogleMessagesContext } from "../settings.ts";
import { commandLine, databasePath } from "./location.ts";

export const SQLITE_ERROR = 1;
/** Busy, locked, and a lost race with a writer that is starting or stopping. */
const SQLITE_LOCKED = new Set([5, 6, 15]);
const SQLITE_DAMAGED = new Set([11, 26]);

function failure(context: GoogleMessagesContext, code: string, problem: string, transient = false): ErrandError {
  return new ErrandError(code, `The archive ${databasePath(context)} ${problem}`, { transient });
}

export function neverSynced(context: GoogleMessagesContext): ErrandError {
  const fix = `Check ${context.settingsPath}.store, or have the person run \`${commandLine(context, "sync")}\`.`;
  return failure(context, "archive_missing", `is missing or has never been filled. ${fix}`);
}

export function unrecognised(context: GoogleMessagesContext): ErrandError {
  const fix = `Put gmcli's full path in ${context.settingsPath}.command to read it through gmcli.`;
  return failure(context, "archive_unrecognised", `has tables that Errands does not know. ${fix}`);
}

/** A failure of SQLite or of the file system, with its cause and fix. Any other error is left as it is. */
export function explainFileError(context: GoogleMessagesContext, error: unknown): unknown {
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

export function badExpression(reason: string): ErrandError {
  return invalidInput(
    `That is not a valid FTS expression (${quote(reason, 200)}). Leave mode out to find it as typed.`,
  );
}

/** What gmcli printed as it failed. */
export function gmcliRefusal(reason: string): ErrandError {
  if (reason.startsWith("fts search")) return badExpression(reason);
  const code = reason.startsWith("no message with id") ? "not_found" : "gmcli_failed";
  return new ErrandError(code, `gmcli could not read the archive: ${quote(reason || "it gave no reason", 400)}.`);
}
