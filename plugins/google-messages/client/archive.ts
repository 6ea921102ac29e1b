import { statSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { findCommand, retryRead } from "../../core/index.ts";
import type { GoogleMessagesContext } from "../settings.ts";
import { DatabaseSource, isRecognised } from "./database.ts";
import { explainFileError, neverSynced, unrecognised } from "./failures.ts";
import { FallbackSource } from "./fallback.ts";
import { databasePath } from "./location.ts";
import type { Archive } from "./source.ts";

/** Resolves to nothing, with `work` not run, when the tables are unfamiliar. */
async function readDirectly<Result>(
  context: GoogleMessagesContext,
  work: (archive: Archive) => Promise<Result>,
): Promise<{ result: Result } | undefined> {
  // With no busy timeout, since SQLite would wait on the gateway's only thread.
  const database = new DatabaseSync(databasePath(context), { readOnly: true });
  try {
    // One snapshot for the whole call, whatever a sync writes meanwhile, and no temporary file.
    database.exec("PRAGMA temp_store = MEMORY; BEGIN");
    if (isRecognised(database)) {
      return { result: await work({ context, source: new DatabaseSource(database, context) }) };
    }
    if (!database.prepare("SELECT 1 FROM sqlite_schema").get()) throw neverSynced(context);
  } finally {
    database.close();
  }
  if (findCommand(context.settings.command, context.env)) return undefined;
  throw unrecognised(context);
}

/** Lends `work` the archive: the file itself where its tables are known, and otherwise gmcli. */
export async function withArchive<Result>(
  context: GoogleMessagesContext,
  work: (archive: Archive) => Promise<Result>,
): Promise<Result> {
  const attempt = async (): Promise<{ result: Result } | undefined> => {
    try {
      const file = statSync(databasePath(context), { throwIfNoEntry: false });
      // gmcli would turn such a file into an empty archive, and report no messages.
      if (!file?.isFile() || file.size === 0) throw neverSynced(context);
      return context.settings.backend === "cli" ? undefined : await readDirectly(context, work);
    } catch (error) {
      throw explainFileError(context, error);
    }
  };
  const direct = await retryRead(context, attempt, { retries: 3 });
  return direct ? direct.result : work({ context, source: new FallbackSource(context) });
}
