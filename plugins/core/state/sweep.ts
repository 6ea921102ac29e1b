import { DAY, MINUTE } from "../io/clock.ts";
import type { Store } from "./store.ts";

export const SWEEP_EVERY_MS = 10 * MINUTE;
const JOURNAL_RETENTION_MS = 90 * DAY;

/** Removes core's expired rows. A write in doubt loses its request but stays, since only a person can close it. */
export function sweepCore(store: Store, now: number): void {
  const cutoff = now - JOURNAL_RETENTION_MS;
  store.transaction(() => {
    for (const table of ["grants", "cache", "queue"]) store.run(`DELETE FROM ${table} WHERE expires_at <= ?`, now);
    store.run("DELETE FROM journal WHERE started_at < ? AND status NOT IN ('started', 'unknown')", cutoff);
    store.run("DELETE FROM follow_ups WHERE started_at < ?", cutoff);
    store.run("UPDATE journal SET action = NULL WHERE started_at < ? AND action IS NOT NULL", cutoff);
  });
}
