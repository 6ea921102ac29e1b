import { EarlyReply } from "../replies/errors.ts";
import { blocked } from "../replies/reply.ts";
import type { Context } from "../service/context.ts";

/** Ends the call if text that is to leave the machine holds a configured key. `what` names the text. */
export function refuseKeys({ findKey }: Pick<Context, "findKey">, text: string, what: string): void {
  const source = findKey(text);
  if (source === undefined) return;
  const message = `${what} holds one of the configured keys (${source}), so nothing was done. Take the key out of it.`;
  throw new EarlyReply(blocked("key_in_text", message));
}
