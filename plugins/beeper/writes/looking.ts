import { ErrandError, pollUntil, SECOND, withDeadline } from "../../core/index.ts";
import type { BeeperContext } from "../settings.ts";

const LOOKING = { everyMs: 500, forMs: 2500 };
const MAX_WAIT_MS = 5 * SECOND;

/** Beeper answers before the network does. This looks for a moment until `isFinal` holds, and gives what it last saw. */
export async function keepLooking<Seen>(
  context: BeeperContext,
  look: (waiting: BeeperContext) => Promise<Seen | undefined>,
  isFinal: (seen: Seen) => boolean = () => true,
): Promise<Seen | undefined> {
  const waiting = withDeadline(context, MAX_WAIT_MS);
  let seen: Seen | undefined;
  const remember = async (): Promise<Seen | undefined> => (seen = (await look(waiting)) ?? seen);
  try {
    return await pollUntil(waiting, remember, { ...LOOKING, isDone: (last) => last !== undefined && isFinal(last) });
  } catch (error) {
    // A look that fails says nothing about the write.
    if (error instanceof ErrandError) return seen;
    throw error;
  }
}

/** For a change that Beeper took, and that a look has not shown. `what` is such as "the edit of #12". */
export function unconfirmed(what: string): string {
  return `Beeper accepted ${what}, but does not show it yet. It may not have taken effect.`;
}
