import { MINUTE, type WriteContext } from "../../core/index.ts";
import type { Device, DeviceLock, TaskEnding } from "../model.ts";
import type { CloudPhoneContext, Settings } from "../settings.ts";

/** Errors this close together count as attempts at one errand. */
export const RETRY_WINDOW_MS = 30 * MINUTE;

export function lockExpiry({ clock, settings }: CloudPhoneContext): number {
  return Math.round(clock.now() + settings.lockMinutes * MINUTE);
}

export function heldLocks({ store, clock, journal }: CloudPhoneContext): DeviceLock[] {
  const rows = store.all<DeviceLock & { journalId: number }>(
    `SELECT task_id AS taskId, device_id AS deviceId, device_name AS deviceName, instruction, journal_id AS journalId,
       started_at AS startedAt, locked_until AS lockedUntil
     FROM cloudphone_tasks WHERE device_id IS NOT NULL AND ending IS NULL AND NOT released AND locked_until > ?`,
    clock.now(),
  );
  // While a submission is in doubt, the journal makes the next one need a person, who may let it go ahead.
  const hasStarted = (id: number): boolean =>
    ["started", "running", "completed"].includes(journal.get(id)?.status ?? "");
  return rows.filter(({ taskId, journalId }) => taskId !== null || hasStarted(journalId));
}

export function lockOn(context: CloudPhoneContext, deviceId: string): DeviceLock | undefined {
  return heldLocks(context).find((lock) => lock.deviceId === deviceId);
}

/** How many tasks in a row had ended in an error on the device by `asOf`, each followed soon by the next. */
export function recentErrors({ store, clock }: CloudPhoneContext, deviceId: string, asOf?: number): number {
  const tasks = store.all<{ outcome: TaskEnding["outcome"]; startedAt: number; endedAt: number }>(
    `SELECT ending ->> 'outcome' AS outcome, started_at AS startedAt, ended_at AS endedAt FROM cloudphone_tasks
     WHERE device_id = ? AND NOT released AND ended_at <= ? ORDER BY id DESC LIMIT 10`,
    deviceId,
    asOf ?? Infinity,
  );
  const other = tasks.findIndex(({ outcome, endedAt }, index) => {
    return outcome !== "error" || (tasks[index - 1]?.startedAt ?? asOf ?? clock.now()) - endedAt > RETRY_WINDOW_MS;
  });
  return other === -1 ? tasks.length : other;
}

/** Takes the device's lock. Call it in the transaction that found the device free. */
export function reserve(
  context: WriteContext<Settings>,
  device: Pick<Device, "id" | "name">,
  instruction: string,
): number {
  return context.store.run(
    `INSERT INTO cloudphone_tasks (address, device_id, device_name, instruction, journal_id, started_at, locked_until)
     VALUES (?, ?, ?, ?, ?, ?, ?)`,
    context.settings.baseUrl,
    device.id,
    device.name ?? null,
    instruction,
    context.journalId,
    context.clock.now(),
    lockExpiry(context),
  ).lastId;
}

export function confirmReservation({ store }: CloudPhoneContext, reservation: number, taskId: number): void {
  store.run("UPDATE cloudphone_tasks SET task_id = ? WHERE id = ?", taskId, reservation);
}

export function latestTaskRow({ store }: CloudPhoneContext, deviceId: string): number {
  const sql = "SELECT max(id) AS id FROM cloudphone_tasks WHERE device_id = ?";
  return store.get<{ id: number | null }>(sql, deviceId)?.id ?? 0;
}

/** Frees the device of its tasks up to `lastRow`, so that one which started after the prompt keeps its lock. */
export function release({ store }: CloudPhoneContext, deviceId: string, lastRow: number): void {
  store.run("UPDATE cloudphone_tasks SET released = 1 WHERE device_id = ? AND id <= ?", deviceId, lastRow);
}
