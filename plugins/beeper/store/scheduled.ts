// Messages that are to be sent later. Each has the journal id of the write that approved it.
import { DAY, MINUTE } from "../../core/index.ts";
import type { BeeperContext } from "../settings.ts";

/** How long the briefing names one that did not go out. */
const KEPT_MS = 3 * DAY;
const JUST_SENT_MS = 2 * MINUTE;

export interface Scheduled {
  id: number;
  sendAt: number;
  /** The write that was to send it, once its time had come. */
  attemptID: number | null;
  /** Why it did not go out. */
  problem: string | null;
}

export interface Waiting<Message> extends Pick<Scheduled, "id" | "sendAt"> {
  message: Message;
}

const SELECT = "SELECT id, send_at AS sendAt, attempt_id AS attemptID, problem FROM beeper_scheduled";

export function addScheduled(
  { store }: BeeperContext,
  { id, sendAt, message }: Waiting<unknown>,
  likeness: string,
): void {
  const sql = "INSERT INTO beeper_scheduled (id, send_at, likeness, message) VALUES (?, ?, ?, ?)";
  store.run(sql, id, sendAt, likeness, JSON.stringify(message));
}

/** Those that wait, or have only just gone out. */
export function listAlike({ store, clock }: BeeperContext, likeness: string): Scheduled[] {
  const sql = `${SELECT} WHERE likeness = ? AND problem IS NULL AND (ended_at IS NULL OR ended_at > ?)`;
  return store.all(sql, likeness, clock.now() - JUST_SENT_MS);
}

export function getScheduled({ store }: BeeperContext, id: number): Scheduled | undefined {
  return store.get(`${SELECT} WHERE id = ?`, id);
}

/** Soonest first. */
export function listWaiting<Message>({ store }: BeeperContext): Waiting<Message>[] {
  const sql = "SELECT id, send_at AS sendAt, message FROM beeper_scheduled WHERE message NOT NULL ORDER BY send_at, id";
  return store.all<Waiting<string>>(sql).map((row) => ({ ...row, message: JSON.parse(row.message) as Message }));
}

export function listMissed({ store, clock }: BeeperContext): Scheduled[] {
  return store.all(`${SELECT} WHERE problem NOT NULL AND ended_at > ? ORDER BY send_at`, clock.now() - KEPT_MS);
}

/** True for just one caller, and never for a message that was cancelled. Its words are not needed here any more. */
export function claimScheduled({ store }: BeeperContext, id: number, attemptID: number): boolean {
  const sql = "UPDATE beeper_scheduled SET attempt_id = ?, message = NULL WHERE id = ? AND message NOT NULL";
  return store.durably(() => store.run(sql, attemptID, id).changes === 1);
}

/** False if it has been claimed, or is gone. */
export function dropWaiting({ store }: BeeperContext, id: number): boolean {
  return store.durably(
    () => store.run("DELETE FROM beeper_scheduled WHERE id = ? AND message NOT NULL", id).changes === 1,
  );
}

export function endScheduled({ store, clock }: BeeperContext, id: number, problem: string | null): void {
  store.run(
    "UPDATE beeper_scheduled SET message = NULL, problem = ?, ended_at = ? WHERE id = ?",
    problem,
    clock.now(),
    id,
  );
}

export function sweepScheduled({ store, clock }: BeeperContext): void {
  store.run("DELETE FROM beeper_scheduled WHERE ended_at <= ?", clock.now() - KEPT_MS);
}
