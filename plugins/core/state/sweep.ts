import { type Clock, DAY, HOUR, MINUTE } from "../io/clock.ts";
import type { Store } from "./store.ts";

const SWEEP_EVERY_MS = 10 * MINUTE;
const JOURNAL_RETENTION_MS = 90 * DAY;
/** How long a clock that was set by more than a day must stand before history is erased on its word. */
const CLOCK_PROBATION_MS = HOUR;

/** Removes what has expired, down to its bytes. It runs after calls, since nothing runs in the background. */
export class Sweeper {
  readonly #store: Store;
  readonly #clock: Clock;
  #sweptAt = -Infinity;
  #clockOffset: number;
  #clockSetAt = -Infinity;

  constructor(store: Store, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
    this.#clockOffset = clock.now() - clock.elapsed();
  }

  /** `sweepServices` returns whether more is left, in which case the next call goes on with it. */
  sweepIfDue(sweepServices: (isClockSteady: boolean) => boolean): void {
    const now = this.#clock.now();
    if (Math.abs(now - this.#sweptAt) < SWEEP_EVERY_MS) return;
    this.#store.ifFree(() => {
      const isClockSteady = this.#isClockSteady();
      this.#store.transaction(() => this.#sweepCore(now, isClockSteady));
      this.#sweptAt = now;
      if (sweepServices(isClockSteady)) this.#sweptAt = -Infinity;
    });
    this.#store.eraseDeleted();
  }

  #sweepCore(now: number, isClockSteady: boolean): void {
    const store = this.#store;
    const cutoff = now - JOURNAL_RETENTION_MS;
    for (const table of ["grants", "cache", "queue"]) store.run(`DELETE FROM ${table} WHERE expires_at <= ?`, now);
    if (!isClockSteady) return;
    // A write in doubt loses its request but stays, until a person settles it.
    store.run("UPDATE journal SET action = NULL WHERE started_at < ? AND action IS NOT NULL", cutoff);
    store.run("DELETE FROM journal WHERE started_at < ? AND status NOT IN ('started', 'unknown')", cutoff);
    store.run("DELETE FROM follow_ups WHERE started_at < ?", cutoff);
  }

  #isClockSteady(): boolean {
    const elapsed = this.#clock.elapsed();
    const offset = this.#clock.now() - elapsed;
    if (Math.abs(offset - this.#clockOffset) > DAY) this.#clockSetAt = elapsed;
    this.#clockOffset = offset;
    return elapsed - this.#clockSetAt > CLOCK_PROBATION_MS;
  }
}
