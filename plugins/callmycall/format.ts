import { clip, type Details, formatDuration, formatTime, joinParts, quote, SECOND } from "../core/index.ts";
import type { CallContext } from "./settings.ts";
import type { RecentCall } from "./store/calls.ts";
import type { SavedPlan } from "./store/plans.ts";

const TASK_SHOWN = 80;

export const HOW_TO_CHECK_START =
  "CallMyCall cannot list calls: the person can look in their CallMyCall account, or ask whoever was called.";

/** Such as `completed, 48 s`. */
export function describeStatus({ status, duration }: { status: string; duration?: number | null }): string {
  return duration ? `${status}, ${formatDuration(duration * SECOND)}` : status;
}

export function describeCall(call: RecentCall, { timeZone }: CallContext): string {
  return joinParts([
    call.phoneNumber,
    call.status === "unknown" ? "unknown: it may have rung, so do not repeat it" : describeStatus(call),
    call.isRedialling && "redial under way",
    formatTime(call.startedAt, timeZone),
    quote(call.task, TASK_SHOWN),
  ]);
}

export function callLine(call: RecentCall, context: CallContext): string {
  return joinParts([describeCall(call, context), call.id]);
}

export function callItem({ id, phoneNumber, task, startedAt, status, duration }: RecentCall): Details {
  return { id, phone_number: phoneNumber, task, started_at: new Date(startedAt).toISOString(), status, duration };
}

export function planName({ id }: Pick<SavedPlan, "id">): string {
  return `P${id}`;
}

export function describePlan({ request, dueAt }: SavedPlan, { timeZone, clock }: CallContext): string {
  const time = `${formatTime(dueAt, timeZone)}${dueAt <= clock.now() ? " (due)" : ""}`;
  return joinParts([request.phone_number, time, quote(request.call_brief, TASK_SHOWN)]);
}

export function planLine(plan: SavedPlan, context: CallContext): string {
  return `${planName(plan)}. ${describePlan(plan, context)}`;
}

export function planItem(plan: SavedPlan): Details {
  const { phone_number, call_brief } = plan.request;
  const due_at = new Date(plan.dueAt).toISOString();
  return { plan: planName(plan), phone_number, task: clip(call_brief, TASK_SHOWN), due_at };
}
