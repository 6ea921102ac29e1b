import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Static, type TSchema, Type } from "@sinclair/typebox";
import {
  type Details,
  ErrandError,
  type Exit,
  expectShape,
  parseJson,
  quote,
  type RetryPolicy,
  retryRead,
  runCommand,
  SECOND,
  valueAt,
  withPrivateFolder,
} from "../../../core/index.ts";
import { parseId } from "../../model/ids.ts";
import type { NotionContext, NotionWriteContext } from "../../settings.ts";
import { createPace, PATIENCE } from "../backend.ts";

const SOURCE = "vibe-notion";
/** The program has already retried a 429 three times, and does not say how long Notion asked it to wait. */
const RATE_LIMIT_WAIT_MS = 30 * SECOND;
/** About what one operation costs on the private API. */
const REQUESTS_PER_OPERATION = 6;

/** These end on their one write. The others read it back, and report a failure of that read as their own. */
const WITHOUT_READ_BACK = /^(page\.archive|block\.(append|delete|move|upload)|comment\.create)$/;

const Report = Type.Object({
  results: Type.Tuple([
    Type.Object({ success: Type.Boolean(), data: Type.Optional(Type.Unknown()), error: Type.Optional(Type.String()) }),
  ]),
});

/** `mayHaveWritten`: even a plain refusal can have come after the write. */
function failure(text: string, mayHaveWritten: boolean): ErrandError {
  const httpStatus = Number(/Notion internal API error: (\d{3})/.exec(text)?.[1]) || undefined;
  const reason = `${SOURCE} reported ${quote(text.replace(/: *<.*/s, ""), 300)}.`;
  const facts = { httpStatus, inDoubt: mayHaveWritten };
  if (httpStatus === 429 || httpStatus === 529) {
    return new ErrandError("rate_limited", reason, { ...facts, transient: true, retryAfterMs: RATE_LIMIT_WAIT_MS });
  }
  if (httpStatus === 401 || /^(Not authenticated|Auto-extraction failed)/.test(text)) {
    return new ErrandError("unauthorized", `${reason} Sign in to Notion, then run: vibe-notion auth extract`, facts);
  }
  if (httpStatus === 403) {
    return new ErrandError("forbidden", `${reason} Update vibe-notion, or use the api back end.`, facts);
  }
  if (/^(Could not (resolve|determine)|\w+ not found)/.test(text)) {
    return new ErrandError("not_found", `${reason} Check the id, and that this account can open it.`, facts);
  }
  const isRefusal = httpStatus ? httpStatus < 500 : /^(Unknown property|Cannot delete|error: )/.test(text);
  if (isRefusal) return new ErrandError("rejected", reason, facts);
  return new ErrandError("service_error", reason, { httpStatus, transient: true, inDoubt: true });
}

/** The error among the warnings on standard error. */
function errorIn({ stderr, code }: Exit): string {
  const errors = stderr.split("\n").map((line) => valueAt(parseJson(line), "error"));
  return errors.find((error) => typeof error === "string") ?? (stderr.trim() || `exit code ${code}`);
}

/** Paced runs of `vibe-notion`. */
export class Cli {
  readonly #context: NotionContext;
  readonly #policy: RetryPolicy;
  readonly #pace: (requests?: number) => Promise<void>;

  constructor(context: NotionContext, policy: RetryPolicy) {
    this.#context = context;
    this.#policy = policy;
    this.#pace = createPace(context);
  }

  read<Schema extends TSchema>(schema: Schema, args: string[], positional?: string): Promise<Static<Schema>> {
    const attempt = async (): Promise<Static<Schema>> => {
      await this.#pace();
      const exit = await this.#run(args, positional);
      if (exit.code !== 0) throw failure(errorIn(exit), false);
      return expectShape(schema, parseJson(exit.stdout), SOURCE);
    };
    return retryRead(this.#context, attempt, this.#policy);
  }

  /** One operation a run: the program prints only at its end, so a killed run of several would tell of none. */
  write(context: NotionWriteContext, operation: Details & { action: string }): Promise<unknown> {
    const attempt = async (folder: string): Promise<unknown> => {
      const file = join(folder, "operations.json");
      await writeFile(file, JSON.stringify([operation]), { mode: 0o600 });
      await this.#pace(REQUESTS_PER_OPERATION);
      const exit = await this.#run(["batch", `--file=${file}`]);
      if (exit.code !== 0 && exit.stdout.trim() === "") throw failure(errorIn(exit), false);
      const [{ success, data, error = "" }] = expectShape(Report, parseJson(exit.stdout), SOURCE).results;
      if (!success) throw failure(error, !WITHOUT_READ_BACK.test(operation.action));
      return data;
    };
    return context.write(() => withPrivateFolder(attempt), PATIENCE);
  }

  #run(args: string[], positional?: string): Promise<Exit> {
    const { command, timeoutMs, workspaceId = "" } = this.#context.settings;
    return runCommand(this.#context, {
      command,
      args: [
        ...args,
        `--workspace-id=${parseId(workspaceId)}`,
        ...(positional === undefined ? [] : ["--", positional]),
      ],
      timeoutMs,
      inherit: ["VIBE_NOTION_CONFIG_DIR"],
      // Through a pipe, a long answer is cut off with exit code 0.
      outputViaFile: true,
    });
  }
}
