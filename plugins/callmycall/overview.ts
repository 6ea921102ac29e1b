import type { BriefingSection, SavedErrand } from "../core/index.ts";
import { callLine, describePlan, planName, staleNote } from "./format.ts";
import { openCalls, refresh } from "./reads/status.ts";
import type { CallMyCallContext } from "./settings.ts";
import { recentCalls } from "./store/calls.ts";
import { savedPlans } from "./store/plans.ts";

/** Calls go by id here, so that a briefing does not change what "call 2" means. */
export async function briefing(context: CallMyCallContext): Promise<BriefingSection[]> {
  const { calls, trouble } = await openCalls(context);
  const lines = (isUnknown: boolean): string[] =>
    calls.filter(({ status }) => (status === "unknown") === isUnknown).map((call) => callLine(call, context));
  const more = "callmycall_list_calls";
  return [
    { heading: "Live calls", lines: lines(false), more, note: staleNote(trouble) },
    { heading: "Calls that may have been placed", lines: lines(true), more, isPressing: true },
  ];
}

export async function updateOutcomes(context: CallMyCallContext): Promise<void> {
  const { trouble } = await refresh(context, recentCalls(context));
  // The service may have forgotten an old call, and asking again will not help.
  if (trouble && trouble.code !== "not_found") throw trouble;
}

export function savedErrands(context: CallMyCallContext): SavedErrand[] {
  return savedPlans(context).map((plan) => ({
    id: planName(plan),
    dueAt: plan.dueAt,
    summary: `Planned call ${planName(plan)}: ${describePlan(plan, context)}`,
  }));
}
