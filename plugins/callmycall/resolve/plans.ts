import { askWhich, DAY, fold, instantOf, MINUTE, parseMoment } from "../../core/index.ts";
import { describePlan, planName } from "../format.ts";
import type { SavedPlan } from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";
import { savedPlans } from "../store/plans.ts";

const MAX_AHEAD_MS = 365 * DAY;

export function findPlan(context: CallMyCallContext, typed: string): SavedPlan {
  const plans = savedPlans(context);
  const [, number] = /^(?:plan)? ?p?[ #-]*(\d+)$/.exec(fold(typed)) ?? [];
  const plan = plans.find(({ id }) => id === Number(number));
  if (plan) return plan;
  throw askWhich({
    argument: "plan",
    noun: "waiting plan",
    typed,
    reason: "not_found",
    options: plans.map((each) => ({ value: planName(each), label: describePlan(each, context) })),
    advice: "None is waiting. callmycall_list_calls shows whether it was placed.",
  });
}

/** A whole minute between now and a year ahead, and a note if that is not what was typed. */
export async function readDueTime(
  typed: string,
  context: CallMyCallContext,
): Promise<{ dueAt: number; note?: string }> {
  const moment = await parseMoment(typed, { argument: "when", prefer: "future", oneDay: true }, context);
  const wanted = instantOf(moment, context.timeZone);
  const now = context.clock.now();
  const toMinute = (ms: number): number => Math.floor(ms / MINUTE) * MINUTE;
  if (wanted < toMinute(now)) return { dueAt: toMinute(now), note: "That time has passed, so it is due now." };
  if (wanted > now + MAX_AHEAD_MS) {
    return { dueAt: toMinute(now + MAX_AHEAD_MS), note: "A plan can be at most a year ahead, so it was moved." };
  }
  return { dueAt: toMinute(wanted), note: moment.precision === "time" ? undefined : "No time of day was given." };
}
