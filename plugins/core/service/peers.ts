import { once } from "node:events";
import { withDeadline } from "../time/waiting.ts";
import type { Context } from "./context.ts";
import type { FoundPerson } from "./overview.ts";

/**
 * Whom the services that are set up know by a name or a number. It only adds to what the caller has, so a service that
 * fails or takes longer than `waitMs` is passed over.
 */
export async function peopleKnown({ peers }: Context, nameOrNumber: string, waitMs: number): Promise<FoundPerson[]> {
  const answers = peers().map(async (peer) => {
    const context = withDeadline(peer, waitMs);
    try {
      const timeUp = once(context.signal, "abort").then(() => []);
      return (await Promise.race([peer.service.findPeople?.(nameOrNumber, context), timeUp])) ?? [];
    } catch {
      return [];
    }
  });
  return (await Promise.all(answers)).flat();
}
