import { MINUTE } from "../basics/units.ts";
import { blocked } from "../replies/reply.ts";
import type { Store } from "../state/store.ts";
import type { Clock } from "../time/clock.ts";
import type { Verdict } from "./verdict.ts";

/** The host may put several prompts to the person before it runs the first of their tools. */
const LIFETIME_MS = 30 * MINUTE;

/** How a prompt ended. `unanswered`: it timed out, or the host withdrew it. */
export type Answer = "approved" | "denied" | "unanswered";

const REFUSALS: Record<Exclude<Answer, "approved">, Verdict> = {
  denied: { reply: blocked("denied", "Nothing was done: the person did not approve it.") },
  unanswered: {
    reply: blocked("approval_required", "Nothing was done: the prompt ended with no answer. The person can ask again."),
  },
};

/**
 * Carries a verdict from the approval hook to the tool, which may run in different copies of the plugin.
 * `call` covers the call's id, tool and arguments, so a changed argument finds nothing.
 */
export class Grants {
  readonly #store: Store;
  readonly #clock: Clock;

  constructor(store: Store, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  /** A verdict that is not yet `usable` waits for `resolve`. */
  issue(call: string, verdict: Verdict, usable: boolean): number {
    const now = this.#clock.now();
    const sql = "INSERT INTO grants (call, verdict, usable, expires_at) VALUES (?, ?, ?, ?)";
    return this.#store.run(sql, call, JSON.stringify(verdict), Number(usable), now + LIFETIME_MS).lastId;
  }

  /** Throws if a verdict cannot be stored, as on a full disk. The hook can only stay silent about that. */
  assertStorable(verdict: Verdict): void {
    this.#store.transaction(() => this.#store.run("DELETE FROM grants WHERE id = ?", this.issue("", verdict, false)));
  }

  /** A refusal takes the plan's place, so that no rule can run the write after all. */
  resolve(id: number, answer: Answer): void {
    const replacement = answer === "approved" ? null : JSON.stringify(REFUSALS[answer]);
    this.#store.run("UPDATE grants SET usable = 1, verdict = coalesce(?, verdict) WHERE id = ?", replacement, id);
    if (replacement) this.#store.eraseDeleted();
  }

  /** Each verdict can be taken once. */
  take(call: string): Verdict | undefined {
    const row = this.#store.get<{ verdict: string }>(
      `DELETE FROM grants WHERE id = (SELECT max(id) FROM grants WHERE call = ? AND usable AND expires_at > ?)
       RETURNING verdict`,
      call,
      this.#clock.now(),
    );
    return row && (JSON.parse(row.verdict) as Verdict);
  }
}
