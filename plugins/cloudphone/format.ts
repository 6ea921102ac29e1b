import {
  completed,
  type Delivery,
  type Details,
  formatDuration,
  hasSucceeded,
  isRecord,
  quote,
  type Reader,
  type Reply,
  valueAt,
} from "../core/index.ts";
import type { Device, DeviceLock, TaskEnding } from "./model.ts";

export const MAX_QUOTE_LENGTH = 600;

/** The phone agent labels its own failures as successes too, so none of these says that the goal was met. */
const OUTCOMES: Record<TaskEnding["outcome"], string> = {
  success: "The task is over. Only the phone agent's own words say how it went, and Errands has not checked them.",
  error: "The task failed; its earlier steps stand.",
  unconfirmed: "The task is over, and its outcome is not confirmed.",
};

function lastWords(message: string, length: number): string {
  return `The phone agent said: ${quote(message, length)} `;
}

/** Programs rely on every copy of a result. A model gets the last words once and first, and one task id. */
function withOneResult({ text, details, ...reply }: Reply): Reply {
  const { result, task_result, message: _text, ...rest } = details;
  if (!isRecord(result)) return { ...reply, text, details };
  const { message, task_id: _agentsOwn, history: _steps, instruction: _asked, ...verdict } = result;
  const nested = isRecord(task_result) && { task_result: { ok: rest.ok, status: rest.status, task_id: rest.task_id } };
  const said = typeof message === "string" ? text.replace(lastWords(message, MAX_QUOTE_LENGTH), "") : text;
  return { ...reply, text: said, details: { result: { message, ...verdict }, message: said, ...rest, ...nested } };
}

/** The vendor's plugin puts `ok` on every reply, and a `code` on its refusals. */
export function present(reply: Reply, reader: Reader): Reply {
  const code = reply.status === "failed" ? valueAt(reply.details, "error", "code") : undefined;
  const details = { ok: hasSucceeded(reply), ...(code !== undefined && { code }), ...reply.details };
  return reader === "program" ? { ...reply, details } : withOneResult({ ...reply, details });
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

export function deviceLabel({ id, name, hasNamesake }: Device): string {
  return name && !hasNamesake ? name : `${name ?? "unnamed"} (${id})`;
}

export function taskName(taskId: number): string {
  return `task ${taskId}`;
}

/** At most `length` characters of the phone agent's last words, and then how the task ended. */
export function describeEnding({ outcome, message }: TaskEnding, length: number): string {
  return (message ? lastWords(message, length) : "") + OUTCOMES[outcome];
}

export function describeLock({ taskId, instruction, startedAt }: DeviceLock, now: number): string {
  const task = taskId === null ? "a task being submitted" : taskName(taskId);
  return `${task}, ${quote(instruction, 80)}, begun ${formatDuration(Math.max(now - startedAt, 0))} ago`;
}

export function lockLine(lock: DeviceLock, now: number): string {
  return `${lock.deviceName ?? lock.deviceId}: ${describeLock(lock, now)}`;
}
