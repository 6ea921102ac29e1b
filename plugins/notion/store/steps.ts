import type { BatchChange } from "../model/changes.ts";
import { type Batch, isOpen, type Run, type StepRecord, type StepStatus } from "../model/runs.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";
import { identityOf } from "./staging.ts";

type StepRow = [number, number, number, StepStatus, number, number | null, string[] | null, string | null];

const COLUMNS = "run_id, position, operation, second_pass, identity, status, change";

/** A step's change is in its own row, or else where its batch was staged. */
const WITH_CHANGES = `(
  SELECT run_id, step.position, status, state, coalesce(step.change, staged.change) AS change
  FROM notion_steps AS step JOIN notion_runs AS run ON run.id = run_id
  LEFT JOIN notion_staged_steps AS staged ON staged.staged_id = run.staged_id AND staged.position = step.position
)`;

export function insertSteps({ store }: NotionContext, runId: number, batch: Batch): void {
  if ("stagedId" in batch) {
    const staged = `SELECT ?, position, operation, second_pass, identity, 'pending', NULL
      FROM notion_staged_steps WHERE staged_id = ?`;
    store.run(`INSERT INTO notion_steps (${COLUMNS}) ${staged}`, runId, batch.stagedId);
    return;
  }
  batch.steps.forEach(({ operation, change, isSecondPass = false }, position) => {
    const row = [runId, position, operation, Number(isSecondPass), identityOf(change), JSON.stringify(change)];
    store.run(`INSERT INTO notion_steps (${COLUMNS}) VALUES (?, ?, ?, ?, ?, 'pending', ?)`, ...row);
  });
}

export function stepsOf({ store }: NotionContext, runId: number): StepRecord[] {
  // One JSON text crosses from SQLite several times faster than thousands of rows.
  const found = store.get<{ steps: string }>(
    `SELECT json_group_array(json_array(position, operation, second_pass, status, sent_at, sent_by, json(made), note)) AS steps
     FROM (SELECT * FROM notion_steps WHERE run_id = ? ORDER BY position)`,
    runId,
  );
  const rows = JSON.parse(found?.steps ?? "[]") as StepRow[];
  return rows.map(([position, operation, pass, status, sentAt, sentBy, made, note]) => {
    return {
      position,
      operation,
      isSecondPass: pass === 1,
      status,
      sentAt,
      sentBy,
      made: made ?? undefined,
      note: note ?? undefined,
    };
  });
}

export function hasBegun({ store }: NotionContext, runId: number): boolean {
  return store.get("SELECT 1 FROM notion_steps WHERE run_id = ? AND status != 'pending' LIMIT 1", runId) !== undefined;
}

/** Only for a step that is open. */
export function changeOf({ store }: NotionContext, { id }: Run, { position }: StepRecord): BatchChange {
  const sql = `SELECT change FROM ${WITH_CHANGES} WHERE run_id = ? AND position = ?`;
  return JSON.parse(store.get<{ change: string }>(sql, id, position)?.change ?? "null") as BatchChange;
}

/** Whether a step that is still to come needs an id from this one. */
export function isPointedAt({ store }: NotionContext, { id }: Run, { position }: StepRecord): boolean {
  const sql = `SELECT 1 FROM ${WITH_CHANGES} WHERE run_id = ? AND position > ? AND instr(change, ?) LIMIT 1`;
  return store.get(sql, id, position, `"$step:${position}:`) !== undefined;
}

/** Where unfinished runs have a write that got no answer. */
export function targetsInDoubt({ store }: NotionContext): { runId: number; target: string }[] {
  return store.all(
    `SELECT run_id AS runId, change ->> 'target' AS target FROM ${WITH_CHANGES}
     WHERE run_id IN (SELECT id FROM notion_runs WHERE state = 'open') AND status IN ('sent', 'unclear')`,
  );
}

/** Stores what is now known of a step, and then brings `step` up to date. */
export function recordStep(
  { store, clock, journalId }: NotionContext & Partial<Pick<NotionWriteContext, "journalId">>,
  run: Run,
  step: StepRecord,
  status: StepStatus,
  made?: string[],
): void {
  const [sentAt, sentBy] = status === "sent" ? [clock.now(), journalId ?? null] : [step.sentAt, step.sentBy];
  const next = { ...step, status, sentAt, sentBy, made };
  store.transaction(() => {
    const sql =
      "UPDATE notion_steps SET status = ?, sent_at = ?, sent_by = ?, made = ? WHERE run_id = ? AND position = ?";
    store.run(sql, status, sentAt, sentBy, made ? JSON.stringify(made) : null, run.id, step.position);
    if (isOpen(next) || run.stagedId === null) return;
    store.run("DELETE FROM notion_staged_steps WHERE staged_id = ? AND position = ?", run.stagedId, step.position);
  });
  Object.assign(step, next);
}

export function noteStep({ store }: NotionContext, run: Run, step: StepRecord, note: string): void {
  store.run("UPDATE notion_steps SET note = ? WHERE run_id = ? AND position = ?", note, run.id, step.position);
  step.note = note;
}

/** Those of these ids that a run on record has made. */
export function madeByRuns({ store }: NotionContext, ids: string[]): Set<string> {
  const sql = `SELECT made.value FROM notion_steps, json_each(notion_steps.made) AS made
    WHERE made.value IN (SELECT value FROM json_each(?))`;
  return new Set(store.all<{ value: string }>(sql, JSON.stringify(ids)).map(({ value }) => value));
}
