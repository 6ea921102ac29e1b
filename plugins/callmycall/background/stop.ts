import { ifStateWorks, type Invoke, joinParts } from "../../core/index.ts";
import { isLive, isOpen, type RecentCall } from "../model.ts";
import { awaitPlacement } from "../reads/status.ts";
import type { CallMyCallContext } from "../settings.ts";
import { recentCalls, stopRedial } from "../store/calls.ts";

async function endIfLive(
  listed: RecentCall,
  context: CallMyCallContext,
  approved: Invoke,
): Promise<string | undefined> {
  const call = await awaitPlacement(context, listed);
  if (!call || !isOpen(call, context.clock.now())) return undefined;
  if (!isLive(call, context.clock.now())) {
    return `The call to ${call.phoneNumber} may be live, and cannot be ended: CallMyCall has given no id for it.`;
  }
  const { content, details } = await approved("callmycall_end_call", { call: call.id });
  if (details.status !== "completed") return `The call to ${call.phoneNumber} may still be live. ${content[0].text}`;
  return details.was_over ? undefined : `The call to ${call.phoneNumber} was hung up.`;
}

/** `/errands stop`. Core has told this process's redials. The state file tells another's, if it can be written. */
export async function stop(context: CallMyCallContext, approved: Invoke): Promise<string[]> {
  const readOpen = (): RecentCall[] => recentCalls(context).filter((call) => isOpen(call, context.clock.now()));
  const stopRedials = (): RecentCall[] => {
    const open = readOpen();
    for (const { isRedialling, journalId } of open) if (isRedialling) stopRedial(context, journalId);
    return open;
  };
  const calls = ifStateWorks(() => context.store.transaction(stopRedials)) ?? readOpen();
  const lines = calls.map(async (call) => {
    const redial = call.isRedialling && `The redial of ${call.phoneNumber} is stopped.`;
    return joinParts([redial, await endIfLive(call, context, approved)], " ");
  });
  return (await Promise.all(lines)).filter(Boolean);
}
