import {
  clip,
  describeTime,
  type Details,
  type ErrandError,
  formatDuration,
  formatTime,
  joinParts,
  quote,
  SECOND,
} from "../core/index.ts";
import { type CallState, hasDropped, type RecentCall, type SavedPlan } from "./model.ts";
import type { CallMyCallContext } from "./settings.ts";

const MAX_TASK_LENGTH = 80;

export const HOW_TO_CHECK_START =
  "CallMyCall cannot list calls: the person can look in their CallMyCall account, or ask whoever was called.";

export const WILL_REPORT = "If nobody waits for its end, the outcome will be posted in this chat.";

const MAY_HAVE_RUNG = "it may have rung, so do not repeat it";

const DROPPED =
  "It counts as answered, and something may have been agreed before it dropped. Do not call again unless the person asks.";

const MEANINGS = new Map([
  ["busy", "The line was busy."],
  ["no-answer", "Nobody answered."],
  ["failed", "It could not be connected."],
  ["canceled", "It was called off before anyone answered."],
]);

/** Such as `completed, 48 s`. */
export function describeStatus(call: CallState): string {
  const status = hasDropped(call) ? "answered, then dropped" : call.status;
  return call.duration ? `${status}, ${formatDuration(call.duration * SECOND)}` : status;
}

export function numberLabel(number: string, owner: string | undefined): string {
  return joinParts([number, owner], ", known as ");
}

/** What the status of a call that has ended does and does not show. */
export function explainEnding(call: CallState): string {
  if (hasDropped(call)) return DROPPED;
  const onceConnected = call.duration
    ? "A person or voicemail picked up. Only the transcript can show whether the goal was met."
    : "No time connected is reported, so there may have been no conversation. It does not mean that the goal was met.";
  return MEANINGS.get(call.status) ?? onceConnected;
}

/** For the journal, and for the chat that asked. */
export function describeEnding(to: string | undefined, call: CallState & Pick<RecentCall, "id" | "attempt">): string {
  const text = [
    `${to ? `The call to ${to}` : `Call ${call.id}`} has ended: ${describeStatus(call)}.`,
    explainEnding(call),
    call.attempt !== undefined && `It was attempt ${call.attempt} of a redial, and the last.`,
  ];
  return joinParts(text, " ");
}

export function staleNote(trouble: ErrandError | undefined): string | undefined {
  return trouble && `A call that has not ended may show only its last known status. ${trouble.message}`;
}

export function describeCall(call: RecentCall, { timeZone }: CallMyCallContext): string {
  return joinParts([
    call.phoneNumber,
    call.status === "unknown" ? `unknown: ${MAY_HAVE_RUNG}` : describeStatus(call),
    call.isRedialling && "redial under way",
    formatTime(call.startedAt, timeZone),
    quote(call.task, MAX_TASK_LENGTH),
  ]);
}

export function callLine(call: RecentCall, context: CallMyCallContext): string {
  return joinParts([describeCall(call, context), call.id]);
}

export function callItem(call: RecentCall): Details {
  const { id, phoneNumber, task, startedAt, status, duration, isRedialling } = call;
  const notes = [status === "unknown" && MAY_HAVE_RUNG, hasDropped(call) && "answered, then dropped"];
  const note = joinParts([...notes, isRedialling && "redial under way"]) || undefined;
  return { id, phone_number: phoneNumber, task, started_at: new Date(startedAt).toISOString(), status, duration, note };
}

export function planName({ id }: Pick<SavedPlan, "id">): string {
  return `P${id}`;
}

export function describePlan({ request, dueAt }: SavedPlan, { timeZone, clock }: CallMyCallContext): string {
  const time = `${describeTime(dueAt, timeZone)}${dueAt <= clock.now() ? " (due)" : ""}`;
  return joinParts([request.phone_number, time, quote(request.call_brief, MAX_TASK_LENGTH)]);
}

export function planLine(plan: SavedPlan, context: CallMyCallContext): string {
  return `${planName(plan)}. ${describePlan(plan, context)}`;
}

export function planItem(plan: SavedPlan, now: number): Details {
  const { phone_number, call_brief } = plan.request;
  const due_at = new Date(plan.dueAt).toISOString();
  return {
    plan: planName(plan),
    phone_number,
    task: clip(call_brief, MAX_TASK_LENGTH),
    due_at,
    is_due: plan.dueAt <= now || undefined,
  };
}
