import {
  blocked,
  type BriefingSection,
  clip,
  completed,
  countThatFit,
  type Details,
  formatDuration,
  hasSucceeded,
  quote,
  type Reply,
  running,
  unknownOutcome,
  valueAt,
} from "../core/index.ts";
import type { Ending } from "./client/events.ts";
import type { Observation } from "./reads/follow.ts";
import type { Steps } from "./reads/steps.ts";
import type { Lock } from "./store.ts";

const THINKING_BUDGET = 3000;
const RESULT_BUDGET = 5000;
const LONGEST_MESSAGE = 600;

/** The vendor's plugin puts `ok` on every reply, and a `code` on its refusals. */
export function present(reply: Reply): Reply {
  const code = reply.status === "failed" ? valueAt(reply.details, "error", "code") : undefined;
  return { ...reply, details: { ok: hasSucceeded(reply), ...(code !== undefined && { code }), ...reply.details } };
}

/** The service's own fields at the top level, where programs written for the vendor's plugin read them. */
export function passOn(message: string, data: Details, details: Details = {}): Reply {
  return { ...completed(message, details), payload: data };
}

export function linkNote(what: "picture" | "link", isPosted: boolean): string {
  if (isPosted) return `The ${what} was posted in this conversation. Do not repeat its address.`;
  return (
    "The link works only whole. If it shows ***, OpenClaw has masked its signature: say so, and that the person " +
    `can get the ${what} by asking from a chat channel or in the CloudPhone console.`
  );
}

function thinking({ count, latest }: Steps): Details {
  const shown = latest.slice(latest.length - countThatFit(latest.toReversed(), THINKING_BUDGET));
  return { thinking: shown, ...(count > shown.length && { thinking_omitted: count - shown.length }) };
}

/** A long result keeps its verdict and loses its history, which repeats the steps. */
function bounded({ result, message }: Ending): Details | undefined {
  const fits = (fields: Details): boolean => JSON.stringify(fields).length <= RESULT_BUDGET;
  if (!result || fits(result)) return result;
  const { history: _history, ...rest } = result;
  if (fits(rest)) return { ...rest, history_omitted: true };
  const status = typeof result.status === "string" ? clip(result.status, 40) : undefined;
  return { status, message: message && clip(message, RESULT_BUDGET), truncated: true };
}

function ended(ending: Ending, fields: Details): Reply {
  const said = ending.message ? ` It said: ${quote(ending.message, LONGEST_MESSAGE)}` : "";
  const reply = (status: Reply["status"], text: string, details: Details): Reply => {
    return { status, text, details: { ...details, ...fields, result: bounded(ending) } };
  };
  switch (ending.outcome) {
    case "success":
      return reply("completed", "The phone agent reports success.", { ok: true, status: "done" });
    case "error":
      return reply("failed", `The task failed; its earlier steps stand.${said}`, { ok: false, status: "error" });
    case "unconfirmed": {
      const text = `The task is over, but success was not confirmed. Check with a screenshot; do not repeat it.${said}`;
      return reply("unknown", text, { ok: false, status: "done" });
    }
  }
}

function unfinished({ showedLife, trouble }: Observation, fields: Details): Reply {
  if (trouble && !trouble.facts.transient) {
    const text = `The task's progress cannot be read, which says nothing of the task itself. ${trouble.message}`;
    return unknownOutcome(text, { ...fields, error: { code: trouble.code, message: trouble.message } });
  }
  const state = showedLife ? "The task is still running." : "Nothing was heard in time; the task may still be running.";
  const text = [state, trouble?.message, "Call cloudphone_task_result to keep waiting. Do not submit it again."];
  return running(text.filter(Boolean).join(" "), { ok: false, status: showedLife ? "running" : "timeout", ...fields });
}

/** The vendor's contract: `status` is done, error, timeout or running, and `ok` only a confirmed success. */
export function taskReply(taskId: number, seen: Observation): Reply {
  const fields = { task_id: taskId, ...thinking(seen.steps) };
  const reply = seen.ending ? ended(seen.ending, fields) : unfinished(seen, fields);
  return { ...reply, details: { ...reply.details, message: reply.text } };
}

export function describeLock({ taskId, instruction, startedAt }: Lock, now: number): string {
  const age = formatDuration(now - startedAt);
  return `${taskId === null ? "a task being submitted" : `task ${taskId}`}, ${quote(instruction, 80)}, begun ${age} ago`;
}

export function deviceBusy(lock: Lock, now: number): Reply {
  const text =
    `Nothing was submitted: the device is busy with ${describeLock(lock, now)}. Wait for it with ` +
    "cloudphone_task_result. If it is stuck, the person can approve cloudphone_release_device; otherwise the lock " +
    `lapses in ${formatDuration(lock.lockedUntil - now)}.`;
  return blocked("device_busy", text, { code: "AGENT_BUSY", blocking_task_id: lock.taskId });
}

export function runningTasks(locks: Lock[], now: number): BriefingSection {
  const lines = locks.map((lock) => `${lock.deviceName ?? lock.deviceId}: ${describeLock(lock, now)}`);
  return { heading: "Phone tasks with no result yet", lines, more: "cloudphone_task_result" };
}
