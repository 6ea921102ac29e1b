// What ends a call's work on a run from outside: the host's limit on a turn, and the owner's stop.
import { ErrandError, SECOND, withDeadline } from "../../core/index.ts";
import { PATIENCE } from "../client/backend.ts";
import type { NotionWriteContext } from "../settings.ts";
import { haltOf } from "../store/runs.ts";

/** No request starts this close to the end, or within the last fifth of a short call. */
const MAX_RESERVE_MS = 30 * SECOND;

export function outOfTime(): ErrandError {
  return new ErrandError("out_of_time", "The time for one call ran out.");
}

export const STOPPED = "The person stopped it with /errands stop.";

export interface Limits {
  /** The call's context, in which no wait or request outlasts the call, and no write follows a stop. */
  context: NotionWriteContext;
  /** Throws once the work must end. */
  check: () => void;
}

export function limitsFor(context: NotionWriteContext, runId: number): Limits {
  const { clock, timeLeft } = context;
  const reserve = Math.min(MAX_RESERVE_MS, timeLeft() / 5);
  const check = (waitMs = 0): void => {
    if (haltOf(context, runId) === "stopped") throw new ErrandError("stopped", STOPPED);
    if (timeLeft() - waitMs <= reserve) throw outOfTime();
  };
  const sleep: typeof clock.sleep = async (ms, signal) => {
    check(ms);
    await clock.sleep(ms, signal);
    check();
  };
  const write: NotionWriteContext["write"] = (attempt, policy) =>
    context.write(async () => {
      check();
      return attempt().catch((error: unknown) => {
        // Core waits out a rate limit on the call's own clock, so a wait that would not fit ends the work here.
        const { inDoubt, transient, retryAfterMs = Infinity } = error instanceof ErrandError ? error.facts : {};
        if (transient && !inDoubt && retryAfterMs <= PATIENCE.maxWaitMs) check(retryAfterMs);
        throw error;
      });
    }, policy);
  const bounded = Number.isFinite(timeLeft()) ? withDeadline(context, timeLeft() - reserve / 4) : context;
  return { context: { ...bounded, clock: { ...clock, sleep }, write }, check };
}
