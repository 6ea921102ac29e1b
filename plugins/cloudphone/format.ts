import {
  completed,
  type Delivery,
  type Details,
  formatDuration,
  hasSucceeded,
  joinParts,
  quote,
  type Reply,
  valueAt,
} from "../core/index.ts";
import type { Device, DeviceLock, TaskEnding } from "./model.ts";

const OUTCOMES: Record<TaskEnding["outcome"], string> = {
  success: "The phone agent reports success.",
  error: "The task failed; its earlier steps stand.",
  unconfirmed: "The task is over, but success was not confirmed.",
};

/** The vendor's plugin puts `ok` on every reply, and a `code` on its refusals. */
export function present(reply: Reply): Reply {
  const code = reply.status === "failed" ? valueAt(reply.details, "error", "code") : undefined;
  return { ...reply, details: { ok: hasSucceeded(reply), ...(code !== undefined && { code }), ...reply.details } };
}

/** The service's own fields at the top level, where programs written for the vendor's plugin read them. */
export function passOn(message: string, data: Details, details: Details = {}): Reply {
  return { ...completed(message, details), payload: data };
}

export function describeDelivery(what: "picture" | "link", delivery: Delivery): string {
  if (delivery.isPosted) return `The ${what} was posted in this conversation. Do not repeat its address.`;
  const elsewhere = delivery.reason === "no_route" ? "ask from a chat channel, or " : "";
  return (
    `The ${what} was not posted: ${delivery.problem}. Its address works only whole. If that shows ***, OpenClaw has ` +
    `masked its signature: do not pass it on, and tell the person to ${elsewhere}get the ${what} in the ` +
    "CloudPhone console."
  );
}

export function deviceLabel({ id, name }: Device): string {
  return name ? `${name} (${id})` : id;
}

export function taskName(taskId: number): string {
  return `task ${taskId}`;
}

/** How a task ended, with at most `length` characters of the phone agent's last words. */
export function describeEnding({ outcome, message }: TaskEnding, length: number): string {
  return joinParts([OUTCOMES[outcome], length > 0 && message && `It said: ${quote(message, length)}`], " ");
}

export function describeLock({ taskId, instruction, startedAt }: DeviceLock, now: number): string {
  const task = taskId === null ? "a task being submitted" : taskName(taskId);
  return `${task}, ${quote(instruction, 80)}, begun ${formatDuration(Math.max(now - startedAt, 0))} ago`;
}

export function lockLine(lock: DeviceLock, now: number): string {
  return `${lock.deviceName ?? lock.deviceId}: ${describeLock(lock, now)}`;
}
