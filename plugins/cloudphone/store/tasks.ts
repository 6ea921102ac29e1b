import { DAY } from "../../core/index.ts";
import { describeEnding } from "../format.ts";
import { noSteps, type TaskEnding, type TaskRecord, type TaskSteps } from "../model.ts";
import type { CloudPhoneContext } from "../settings.ts";
import { lockExpiry, recentErrors } from "./locks.ts";

const RETENTION_MS = 7 * DAY;
const MAX_JOURNAL_QUOTE_LENGTH = 200;

/** Task ids are small numbers, which another server would use too. */
const LATEST_WITH_ID = "id = (SELECT max(id) FROM cloudphone_tasks WHERE task_id = ? AND address = ?)";

/** The device is unknown for a task that was started elsewhere. */
export interface StoredTask extends TaskRecord {
  deviceId: string | null;
  deviceName: string | null;
  /** Renewed by each sign of life. */
  lockedUntil: number;
  endedAt: number | null;
}

export function loadTask({ store, settings }: CloudPhoneContext, taskId: number): StoredTask | undefined {
  const row = store.get<Omit<StoredTask, keyof TaskRecord> & Record<keyof TaskRecord, string | null>>(
    `SELECT steps, ending, device_id AS deviceId, device_name AS deviceName, locked_until AS lockedUntil,
       ended_at AS endedAt
     FROM cloudphone_tasks WHERE ${LATEST_WITH_ID}`,
    taskId,
    settings.baseUrl,
  );
  if (!row) return undefined;
  return {
    ...row,
    steps: row.steps ? (JSON.parse(row.steps) as TaskSteps) : noSteps(),
    ending: row.ending ? (JSON.parse(row.ending) as TaskEnding) : undefined,
  };
}

/** For a task that failed: how many in a row had, up to and with it. */
export function attemptsUpTo(context: CloudPhoneContext, taskId: number): number {
  const { deviceId, endedAt } = loadTask(context, taskId) ?? {};
  return deviceId && endedAt ? Math.max(recentErrors(context, deviceId, endedAt), 1) : 1;
}

/** The ids of Errands' own tasks whose ending has not been heard, newest first. */
export function unfinishedTasks({ store, settings }: CloudPhoneContext, limit: number): number[] {
  const sql = `SELECT task_id AS taskId FROM cloudphone_tasks
    WHERE address = ? AND task_id IS NOT NULL AND journal_id IS NOT NULL AND ending IS NULL ORDER BY id DESC LIMIT ?`;
  return store.all<{ taskId: number }>(sql, settings.baseUrl, limit).map(({ taskId }) => taskId);
}

/** A bare "done" says less than any result, and is the only ending that another may replace. */
function isFinal(ending: TaskEnding | undefined): boolean {
  return ending !== undefined && (ending.outcome !== "unconfirmed" || ending.result !== undefined);
}

/** Stores a sign of life, which renews the lock, or the ending, which frees it and goes in the journal. */
export function saveTask(context: CloudPhoneContext, taskId: number, { steps, ending }: TaskRecord): void {
  const { store, clock, journal, settings } = context;
  store.transaction(() => {
    const stored = loadTask(context, taskId);
    if (isFinal(stored?.ending) || (stored?.ending && !isFinal(ending))) return;
    if (!stored) {
      const sql = "INSERT INTO cloudphone_tasks (task_id, address, started_at, locked_until) VALUES (?1, ?2, ?3, ?3)";
      store.run(sql, taskId, settings.baseUrl, clock.now());
    }
    const saved = store.get<{ journalId: number | null }>(
      `UPDATE cloudphone_tasks SET steps = ?, ending = ?, ended_at = ?, locked_until = ? WHERE ${LATEST_WITH_ID}
       RETURNING journal_id AS journalId`,
      JSON.stringify(steps),
      ending ? JSON.stringify(ending) : null,
      ending ? clock.now() : null,
      lockExpiry(context),
      taskId,
      settings.baseUrl,
    );
    if (!ending || !saved?.journalId) return;
    const state = ending.outcome === "error" || ending.hasBrokenOff ? "partial" : "completed";
    journal.recordEnding(saved.journalId, { state, outcome: describeEnding(ending, MAX_JOURNAL_QUOTE_LENGTH) });
  });
}

export function forgetOldTasks({ store, clock }: CloudPhoneContext): void {
  store.run("DELETE FROM cloudphone_tasks WHERE ended_at < ?1 OR locked_until < ?1", clock.now() - RETENTION_MS);
}
