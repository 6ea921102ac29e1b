import { DAY, joinParts, MINUTE, quote, type WriteContext } from "../core/index.ts";
import type { Ending } from "./client/events.ts";
import { noSteps, type Steps } from "./reads/steps.ts";
import type { Device } from "./resolve/devices.ts";
import type { PhoneContext, Settings } from "./settings.ts";

const RETENTION_MS = 7 * DAY;
/** Errors this close together count as attempts at one errand. */
export const RETRY_WINDOW_MS = 30 * MINUTE;

export const migrations = [
  `
  CREATE TABLE cloudphone_tasks (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    address TEXT NOT NULL,
    task_id INTEGER,
    device_id TEXT,
    device_name TEXT,
    instruction TEXT,
    journal_id INTEGER,
    steps TEXT,
    ending TEXT,
    released INTEGER NOT NULL DEFAULT 0,
    started_at INTEGER NOT NULL,
    locked_until INTEGER NOT NULL,
    ended_at INTEGER
  ) STRICT;
  CREATE INDEX cloudphone_tasks_by_device ON cloudphone_tasks (device_id, id);
  CREATE INDEX cloudphone_tasks_by_task ON cloudphone_tasks (task_id, id);
  `,
];

/** A task that has not ended, with the lock on its device. `taskId` is null until the service names it. */
export interface Lock {
  taskId: number | null;
  deviceId: string;
  deviceName: string | null;
  instruction: string;
  startedAt: number;
  lockedUntil: number;
}

export interface TaskRecord {
  steps: Steps;
  ending: Ending | undefined;
}

/** Task ids are small numbers, which another server would use too. */
const LATEST_WITH_ID = "id = (SELECT max(id) FROM cloudphone_tasks WHERE task_id = ? AND address = ?)";

const JOURNAL_NOTES: Record<Ending["outcome"], string> = {
  success: "The task succeeded.",
  error: "The task failed; its earlier steps stand.",
  unconfirmed: "The task ended, and its success was not confirmed.",
};

function lockExpiry({ clock, settings }: PhoneContext): number {
  return Math.round(clock.now() + settings.lockMinutes * MINUTE);
}

export function heldLocks({ store, clock, journal }: PhoneContext): Lock[] {
  const rows = store.all<Lock & { journalId: number }>(
    `SELECT task_id AS taskId, device_id AS deviceId, device_name AS deviceName, instruction, journal_id AS journalId,
       started_at AS startedAt, locked_until AS lockedUntil
     FROM cloudphone_tasks WHERE device_id IS NOT NULL AND ending IS NULL AND NOT released AND locked_until > ?`,
    clock.now(),
  );
  // While a submission is in doubt, the journal makes the next one need a person, who may let it go ahead.
  const hasStarted = (id: number): boolean => ["started", "completed"].includes(journal.get(id)?.status ?? "");
  return rows.filter(({ taskId, journalId }) => taskId !== null || hasStarted(journalId));
}

export function lockOn(context: PhoneContext, deviceId: string): Lock | undefined {
  return heldLocks(context).find((lock) => lock.deviceId === deviceId);
}

/** How many tasks in a row have ended in an error on the device, each followed soon by the next. */
export function recentErrors({ store, clock }: PhoneContext, deviceId: string): number {
  const tasks = store.all<{ outcome: Ending["outcome"]; startedAt: number; endedAt: number }>(
    `SELECT ending ->> 'outcome' AS outcome, started_at AS startedAt, ended_at AS endedAt FROM cloudphone_tasks
     WHERE device_id = ? AND NOT released AND ended_at IS NOT NULL ORDER BY id DESC LIMIT 10`,
    deviceId,
  );
  const other = tasks.findIndex(({ outcome, endedAt }, index) => {
    return outcome !== "error" || (tasks[index - 1]?.startedAt ?? clock.now()) - endedAt > RETRY_WINDOW_MS;
  });
  return other === -1 ? tasks.length : other;
}

/** Takes the device's lock. Call it in the transaction that found the device free. */
export function reserve(
  context: WriteContext<Settings>,
  device: Pick<Device, "id" | "name">,
  instruction: string,
): number {
  const { store, clock } = context;
  store.run("DELETE FROM cloudphone_tasks WHERE locked_until < ?", clock.now() - RETENTION_MS);
  return store.run(
    `INSERT INTO cloudphone_tasks (address, device_id, device_name, instruction, journal_id, started_at, locked_until)
     VALUES (?, ?, ?, ?, ?, ?, ?)`,
    context.settings.baseUrl,
    device.id,
    device.name ?? null,
    instruction,
    context.journalId,
    clock.now(),
    lockExpiry(context),
  ).lastId;
}

export function confirmReservation({ store }: PhoneContext, reservation: number, taskId: number): void {
  store.run("UPDATE cloudphone_tasks SET task_id = ? WHERE id = ?", taskId, reservation);
}

export function latestTaskRow({ store }: PhoneContext, deviceId: string): number {
  const sql = "SELECT max(id) AS id FROM cloudphone_tasks WHERE device_id = ?";
  return store.get<{ id: number | null }>(sql, deviceId)?.id ?? 0;
}

/** Frees the device of its tasks up to `lastRow`, so that one which started after the prompt keeps its lock. */
export function release({ store }: PhoneContext, deviceId: string, lastRow: number): void {
  store.run("UPDATE cloudphone_tasks SET released = 1 WHERE device_id = ? AND id <= ?", deviceId, lastRow);
}

export function loadTask({ store, settings }: PhoneContext, taskId: number): TaskRecord {
  const sql = `SELECT steps, ending FROM cloudphone_tasks WHERE ${LATEST_WITH_ID}`;
  const row = store.get<{ steps: string | null; ending: string | null }>(sql, taskId, settings.baseUrl);
  return {
    steps: row?.steps ? (JSON.parse(row.steps) as Steps) : noSteps(),
    ending: row?.ending ? (JSON.parse(row.ending) as Ending) : undefined,
  };
}

/** Stores a sign of life, which renews the lock, or the ending, which frees it. A verdict is never overwritten. */
export function saveTask(context: PhoneContext, taskId: number, { steps, ending }: TaskRecord): void {
  const { store, clock, journal, settings } = context;
  store.transaction(() => {
    store.run(
      `INSERT INTO cloudphone_tasks (task_id, address, started_at, locked_until) SELECT ?1, ?2, ?3, ?3
       WHERE NOT EXISTS (SELECT 1 FROM cloudphone_tasks WHERE task_id = ?1 AND address = ?2)`,
      taskId,
      settings.baseUrl,
      clock.now(),
    );
    const saved = store.get<{ journalId: number | null }>(
      `UPDATE cloudphone_tasks SET steps = ?, ending = ?, ended_at = ?, locked_until = ?
       WHERE ${LATEST_WITH_ID} AND (ending IS NULL OR (? AND ending ->> 'outcome' = 'unconfirmed'))
       RETURNING journal_id AS journalId`,
      JSON.stringify(steps),
      ending ? JSON.stringify(ending) : null,
      ending ? clock.now() : null,
      lockExpiry(context),
      taskId,
      settings.baseUrl,
      Number(ending !== undefined),
    );
    if (!ending || !saved?.journalId) return;
    const note = joinParts([JOURNAL_NOTES[ending.outcome], ending.message && quote(ending.message, 200)], " ");
    journal.finish(saved.journalId, ending.outcome === "error" ? "partial" : "completed", note);
  });
}
