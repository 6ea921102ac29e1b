import { describeEnding } from "../format.ts";
import { hasEnded } from "../model.ts";
import { checkCall } from "../reads/status.ts";
import type { CallMyCallContext } from "../settings.ts";
import { recentCalls } from "../store/calls.ts";

/** The message for the chat that asked, once the call has ended. It holds nothing that was said. */
export async function follow(id: string, context: CallMyCallContext): Promise<string | undefined> {
  const known = recentCalls(context).find((call) => call.id === id);
  if (known?.isRedialling) return undefined;
  const state = known && hasEnded(known) ? known : await checkCall(context, id);
  if (!hasEnded(state)) return undefined;
  return describeEnding(known?.phoneNumber, { ...state, id, attempt: known?.attempt });
}
