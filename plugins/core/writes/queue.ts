import { HOUR, SECOND } from "../basics/units.ts";
import { overlaps } from "../journal/repeats.ts";
import { isProcessAlive, thisProcess } from "../state/process.ts";
import type { Store } from "../state/store.ts";
import type { Clock } from "../time/clock.ts";

const POLL_MS = 50;
/** How long a write that is ready keeps its place before the host runs it. Another plugin may have blocked it. */
export const READY_MS = 15 * SECOND;

interface Place {
  /** JSON. Null while the write is being planned, when it may turn out to be to any target. */
  targets: string | null;
  process: string;
}

/**
 * Keeps the writes of one turn to one target in the order in which the model asked for them. The host prompts for
 * all of them at once, and runs each as soon as it is approved.
 */
export class Queue {
  readonly #store: Store;
  readonly #clock: Clock;

  constructor(store: Store, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  join(turn: string, call: string, holdMs: number): void {
    const sql = "INSERT INTO queue (turn, call, process, expires_at) VALUES (?, ?, ?, ?)";
    this.#store.run(sql, turn, call, thisProcess, this.#clock.now() + holdMs);
  }

  keepPlace(call: string, targets: string[], holdMs: number): void {
    const sql = "UPDATE queue SET targets = ?, expires_at = ? WHERE call = ?";
    this.#store.run(sql, JSON.stringify(targets), this.#clock.now() + holdMs, call);
  }

  leave(call: string): void {
    this.#store.run("DELETE FROM queue WHERE call = ?", call);
  }

  /** Resolves once no write to one of `targets` that was asked for earlier is left. */
  async waitForEarlier(call: string, targets: string[], signal: AbortSignal): Promise<void> {
    this.keepPlace(call, targets, HOUR);
    while (this.#placesAhead(call).some((place) => isInTheWay(place, targets))) {
      await this.#clock.sleep(POLL_MS, signal);
    }
  }

  #placesAhead(call: string): Place[] {
    return this.#store.all<Place>(
      `SELECT ahead.targets, ahead.process FROM queue AS own JOIN queue AS ahead USING (turn)
       WHERE own.call = ?1 AND ahead.call != ?1 AND ahead.id < own.id AND ahead.expires_at > ?2`,
      call,
      this.#clock.now(),
    );
  }
}

function isInTheWay({ targets, process }: Place, own: string[]): boolean {
  return isProcessAlive(process) && (targets === null || overlaps(JSON.parse(targets) as string[], own));
}
