import { DAY, MINUTE } from "../basics/units.ts";
import type { Clock } from "../time/clock.ts";
import type { Store } from "./store.ts";

const SWEEP_EVERY_MS = 10 * MINUTE;
const JOURNAL_RETENTION_MS = 90 * DAY;
const DROPPED_RETENTION_MS = 7 * DAY;

/** Removes what has expired, down to its bytes. It runs after calls, so that an idle gateway does no work for it. */
export class Sweeper {
  readonly #store: Store;
  readonly #clock: Clock;
  #sweptAt = -Infinity;

  constructor(store: Store, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  sweepIfDue(undoWindowMs: number, sweepServices: () => void): void {
    const now = this.#clock.now();
    if (Math.abs(now - this.#sweptAt) < SWEEP_EVERY_MS) return;
    this.#store.ifFree(() => {
      this.#store.transaction(() => this.#sweepCore(now, undoWindowMs));
      this.#sweptAt = now;
      sweepServices();
    });
    this.#store.eraseDeleted();
  }

  #sweepCore(now: number, undoWindowMs: number): void {
    const store = this.#store;
    const cutoff = now - JOURNAL_RETENTION_MS;
    for (const table of ["grants", "cache", "queue"]) store.run(`DELETE FROM ${table} WHERE expires_at <= ?`, now);
    // A write in doubt loses its request but stays, until a person settles it.
    store.run("UPDATE journal SET action = NULL WHERE started_at < ? AND action IS NOT NULL", cutoff);
    store.run("DELETE FROM journal WHERE started_at < ? AND status NOT IN ('started', 'unknown')", cutoff);
    store.run("DELETE FROM inverses WHERE kept_at <= ?", now - undoWindowMs);
    store.run("DELETE FROM dropped_writes WHERE dropped_at < ?", now - DROPPED_RETENTION_MS);
    store.run("DELETE FROM follow_ups WHERE started_at < ?", cutoff);
  }
}
