import { ErrandError, ifStateWorks, pollUntil, SECOND, withDeadline } from "../../core/index.ts";
import { getCall } from "../client/requests.ts";
import { holdsTranscript } from "../client/transcripts.ts";
import { type CallReport, hasEnded, isOpen, type RecentCall } from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";
import { noteState, recentCalls } from "../store/calls.ts";

const REFRESH_DEADLINE_MS = 8 * SECOND;
const ID_POLL_MS = 250;
/** Of the time that the turn has left: waiting ends first, and the requests after it a little later. */
const MAX_WAIT_SHARE = 0.9;
const MAX_REQUEST_SHARE = 0.98;

export interface RefreshedCalls {
  calls: RecentCall[];
  /** Why some of them show only what was last known. */
  trouble: ErrandError | undefined;
}

/** How long a tool may wait, and still answer before the host cuts it. */
export function timeToWait({ timeLeft }: CallMyCallContext): number {
  return timeLeft() * MAX_WAIT_SHARE;
}

/** The same context, whose requests end before the host would cut the tool. */
export function withinTurn(context: CallMyCallContext): CallMyCallContext {
  return context.timeLeft() === Infinity ? context : withDeadline(context, context.timeLeft() * MAX_REQUEST_SHARE);
}

/** Asks the service about a call, and notes the answer. */
export async function checkCall(context: CallMyCallContext, id: string): Promise<CallReport> {
  const seen = await getCall(context, id);
  const known = ifStateWorks(() => recentCalls(context))?.find((call) => call.id === id);
  const hasSpoken = seen.status === "in-progress" || (seen.status === "failed" && holdsTranscript(seen));
  const report = { ...seen, wasConnected: hasSpoken || known?.wasConnected };
  context.store.ifFree(() => noteState(context, id, report));
  return report;
}

/** Brings the calls that have not ended up to date, side by side and under one deadline. */
export async function refresh(outer: CallMyCallContext, known: RecentCall[]): Promise<RefreshedCalls> {
  const context = withDeadline(outer, REFRESH_DEADLINE_MS);
  let trouble: ErrandError | undefined;
  const update = async (call: RecentCall): Promise<RecentCall> => {
    if (call.id === null || hasEnded(call)) return call;
    try {
      const { status, duration, wasConnected } = await checkCall(context, call.id);
      return { ...call, status, duration: duration ?? call.duration, wasConnected };
    } catch (error) {
      if (!(error instanceof ErrandError)) throw error;
      trouble ??= error;
      return call;
    }
  };
  return { calls: await Promise.all(known.map(update)), trouble };
}

export async function openCalls(context: CallMyCallContext, phoneNumber?: string): Promise<RefreshedCalls> {
  const isWanted = (call: RecentCall): boolean =>
    isOpen(call, context.clock.now()) && (phoneNumber === undefined || call.phoneNumber === phoneNumber);
  const { calls, trouble } = await refresh(context, recentCalls(context).filter(isWanted));
  return { calls: calls.filter(isWanted), trouble };
}

/** A call that is being placed can be ended only once the service has named it. Undefined if it was refused. */
export function awaitPlacement(context: CallMyCallContext, { serial }: RecentCall): Promise<RecentCall | undefined> {
  const look = (): RecentCall | undefined => recentCalls(context).find((call) => call.serial === serial);
  // Its request is over by then, so a call that still has no id is in doubt.
  return pollUntil(context, look, {
    isDone: (call) => call?.status !== "starting",
    everyMs: ID_POLL_MS,
    forMs: context.settings.timeoutMs + REFRESH_DEADLINE_MS,
  });
}
