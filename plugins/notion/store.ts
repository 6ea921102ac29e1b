import { DAY, type Details, ErrandError, fingerprint, isProcessAlive, thisProcess } from "../core/index.ts";
import type { Backend } from "./client/backend.ts";
import { textOf } from "./content/private-format.ts";
import { type Change, stepPointedAt } from "./model.ts";
import type { Step } from "./planning/draft.ts";
import type { Gist } from "./planning/prompt.ts";
import type { NotionContext } from "./settings.ts";

const RETENTION_MS = 30 * DAY;

export const migrations = [
  `
  CREATE TABLE notion_runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    backend TEXT NOT NULL,
    state TEXT NOT NULL,
    process TEXT,
    journal_ids TEXT NOT NULL,
    error TEXT,
    updated_at INTEGER NOT NULL,
    operations TEXT NOT NULL
  ) STRICT;

  CREATE TABLE notion_steps (
    run_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    operation INTEGER NOT NULL,
    second_pass INTEGER NOT NULL,
    identity TEXT,
    status TEXT NOT NULL,
    sent_at INTEGER,
    made TEXT,
    change TEXT,
    PRIMARY KEY (run_id, position)
  ) STRICT;

  CREATE TABLE notion_censuses (
    run_id INTEGER NOT NULL,
    scope TEXT NOT NULL,
    census TEXT NOT NULL,
    PRIMARY KEY (run_id, scope)
  ) STRICT;
  `,
];

/** An approved batch. */
export interface Batch {
  backend: Backend["name"];
  operations: (Gist & { data: Details })[];
  steps: Step[];
}

/** `sent`: it has left, and no answer is recorded. `unclear`: looking at Notion did not tell either. */
export type StepStatus = "pending" | "sent" | "unclear" | "done" | "skipped";

export interface StepRecord {
  position: number;
  operation: number;
  isSecondPass: boolean;
  status: StepStatus;
  sentAt: number;
  made: string[] | undefined;
}

export interface Run extends Omit<Batch, "steps"> {
  id: number;
  /** `stopped`: unfinished, with no process at work on it. */
  state: "running" | "stopped" | "finished" | "discarded";
  /** One for each call that has worked on it. */
  journalIds: number[];
  /** Why it last stopped. None after a crash. */
  error: string | undefined;
  updatedAt: number;
  steps: StepRecord[];
}

interface RunRow extends Pick<Run, "id" | "backend" | "updatedAt"> {
  state: "open" | "finished" | "discarded";
  process: string | null;
  journalIds: string;
  error: string | null;
  operations: string;
}

type StepRow = Omit<StepRecord, "isSecondPass" | "made"> & { isSecondPass: number; made: string | null };

/** What makes two steps the same write. A retrying model rewords, so a new page or row counts by its title. */
function identityOf(change: Change): string | null {
  // What lies inside something new is told by the step that makes it.
  if (stepPointedAt(change.target) !== undefined || change.kind === "clear") return null;
  const { kind, target } = change;
  if (kind === "createPage" || kind === "createDatabase" || kind === "addRow") {
    return fingerprint([kind, target, change.title]);
  }
  return fingerprint(kind === "append" ? [kind, target, change.blocks.map(textOf)] : change);
}

export function isOpen({ status }: StepRecord): boolean {
  return status !== "done" && status !== "skipped";
}

export function isInDoubt({ status }: StepRecord): boolean {
  return status === "sent" || status === "unclear";
}

export function findRun({ store }: NotionContext, id: number): Run {
  const row = store.get<RunRow>(
    `SELECT id, backend, state, process, journal_ids AS journalIds, error, updated_at AS updatedAt, operations
     FROM notion_runs WHERE id = ?`,
    id,
  );
  if (!row) throw new ErrandError("not_found", `No run ${id} is on record. notion_batch_status lists them.`);
  const steps = store.all<StepRow>(
    `SELECT position, operation, second_pass AS isSecondPass, status, sent_at AS sentAt, made
     FROM notion_steps WHERE run_id = ? ORDER BY position`,
    id,
  );
  const { process, ...fields } = row;
  const activity = process !== null && isProcessAlive(process) ? "running" : "stopped";
  return {
    ...fields,
    state: row.state === "open" ? activity : row.state,
    journalIds: JSON.parse(row.journalIds) as number[],
    error: row.error ?? undefined,
    operations: JSON.parse(row.operations) as Run["operations"],
    steps: steps.map((step) => ({
      ...step,
      isSecondPass: step.isSecondPass === 1,
      made: step.made === null ? undefined : (JSON.parse(step.made) as string[]),
    })),
  };
}

function runsWith(context: NotionContext, sql: string, value: string | number): Run[] {
  return context.store.all<{ id: number }>(sql, value).map(({ id }) => findRun(context, id));
}

/** Unfinished runs first, then the newest. */
export function latestRuns(context: NotionContext, limit: number): Run[] {
  return runsWith(context, "SELECT id FROM notion_runs ORDER BY state = 'open' DESC, id DESC LIMIT ?", limit);
}

export function unfinishedRuns(context: NotionContext): Run[] {
  return runsWith(context, "SELECT id FROM notion_runs WHERE state = ? ORDER BY id DESC", "open");
}

/** The unfinished runs that hold any of the batch's writes. */
export function overlappingRuns(context: NotionContext, { steps }: Batch): Run[] {
  const sql = `SELECT DISTINCT run_id AS id FROM notion_steps
    WHERE run_id IN (SELECT id FROM notion_runs WHERE state = 'open') AND identity IN (SELECT value FROM json_each(?))`;
  return runsWith(context, sql, JSON.stringify(steps.map(({ change }) => identityOf(change))));
}

/** Records a run that this process is about to work on. */
export function createRun({ store, clock }: NotionContext, batch: Batch, journalId: number): number {
  const expired = "SELECT id FROM notion_runs WHERE state != 'open' AND updated_at < ?";
  store.run(`DELETE FROM notion_steps WHERE run_id IN (${expired})`, clock.now() - RETENTION_MS);
  store.run(`DELETE FROM notion_runs WHERE id IN (${expired})`, clock.now() - RETENTION_MS);
  const { lastId: id } = store.run(
    `INSERT INTO notion_runs (backend, state, process, journal_ids, updated_at, operations)
     VALUES (?, 'open', ?, ?, ?, ?)`,
    batch.backend,
    thisProcess,
    JSON.stringify([journalId]),
    clock.now(),
    JSON.stringify(batch.operations),
  );
  batch.steps.forEach(({ operation, change, isSecondPass = false }, position) => {
    store.run(
      `INSERT INTO notion_steps (run_id, position, operation, second_pass, identity, status, change)
       VALUES (?, ?, ?, ?, ?, 'pending', ?)`,
      id,
      position,
      operation,
      Number(isSecondPass),
      identityOf(change),
      JSON.stringify(change),
    );
  });
  return id;
}

/** Takes a run's lock. Call it in the transaction that found the run stopped. */
export function claimRun({ store, clock }: NotionContext, run: Run, journalId: number): void {
  const sql = "UPDATE notion_runs SET process = ?, journal_ids = ?, error = NULL, updated_at = ? WHERE id = ?";
  store.run(sql, thisProcess, JSON.stringify([...run.journalIds, journalId]), clock.now(), run.id);
}

export function stopRun({ store, clock }: NotionContext, id: number, error: string): void {
  store.run("UPDATE notion_runs SET process = NULL, error = ?, updated_at = ? WHERE id = ?", error, clock.now(), id);
}

/** Ends a run for good, and drops the content that only resuming needs. */
export function closeRun({ store, clock }: NotionContext, id: number, state: "finished" | "discarded"): void {
  store.transaction(() => {
    store.run("UPDATE notion_runs SET state = ?, process = NULL, updated_at = ? WHERE id = ?", state, clock.now(), id);
    store.run("UPDATE notion_steps SET change = NULL, identity = NULL WHERE run_id = ?", id);
    store.run("DELETE FROM notion_censuses WHERE run_id = ?", id);
  });
}

export function changeOf({ store }: NotionContext, { id }: Run, { position }: StepRecord): Change {
  const sql = "SELECT change FROM notion_steps WHERE run_id = ? AND position = ?";
  return JSON.parse(store.get<{ change: string }>(sql, id, position)?.change ?? "null") as Change;
}

/** Stores what is now known of a step, and then brings `step` up to date. */
export function recordStep(
  { store, clock }: NotionContext,
  { id }: Run,
  step: StepRecord,
  status: StepStatus,
  made?: string[],
): void {
  const sentAt = status === "sent" ? clock.now() : step.sentAt;
  const sql = "UPDATE notion_steps SET status = ?, sent_at = ?, made = ? WHERE run_id = ? AND position = ?";
  const save = (): unknown => store.run(sql, status, sentAt, made ? JSON.stringify(made) : null, id, step.position);
  // Only the intent must outlive a power cut: a lost outcome is found again by looking.
  if (status === "sent") store.durably(save);
  else save();
  Object.assign(step, { status, sentAt, made });
}

/** Every id that a run on record has made. */
export function idsMade({ store }: NotionContext): string[] {
  return store.all<{ value: string }>("SELECT value FROM notion_steps, json_each(made)").map(({ value }) => value);
}
