import { SECOND } from "../basics/units.ts";
import { ErrandError, type FailureFacts, throwIfAborted } from "../replies/errors.ts";
import type { Context, RetryPolicy } from "../service/context.ts";
import { formatDuration } from "../text/text.ts";

const FIRST_WAIT_MS = 300;

async function repeat<Result>(
  { clock, signal, progress, service }: Context,
  attempt: () => Promise<Result>,
  { retries = 2, maxWaitMs = 10 * SECOND }: RetryPolicy,
  mayRepeat: (facts: FailureFacts) => boolean,
): Promise<Result> {
  for (let failures = 0; ; failures += 1) {
    throwIfAborted(signal);
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof ErrandError) || !mayRepeat(error.facts) || failures >= retries) throw error;
      const wait = error.facts.retryAfterMs ?? Math.min(FIRST_WAIT_MS * 2 ** failures, maxWaitMs);
      if (wait > maxWaitMs) throw error;
      if (wait >= 2 * SECOND) progress(`Waiting ${formatDuration(wait)} for ${service.title}.`);
      await clock.sleep(wait, signal);
    }
  }
}

/** Repeats a read after a passing failure, with back-off and for as long as the service asks. */
export function retryRead<Result>(
  context: Context,
  attempt: () => Promise<Result>,
  policy: RetryPolicy = {},
): Promise<Result> {
  return repeat(context, attempt, policy, (facts) => facts.transient === true);
}

/** Repeats a write only when it provably did not happen: a refused connection, a 429. */
export function retryUnsent<Result>(
  context: Context,
  attempt: () => Promise<Result>,
  policy: RetryPolicy = {},
): Promise<Result> {
  return repeat(context, attempt, policy, (facts) => facts.transient === true && !facts.inDoubt);
}
