import {
  clip,
  countThatFit,
  type Details,
  ifStateWorks,
  joinParts,
  MINUTE,
  type Reply,
  running,
  unknownOutcome,
} from "../../core/index.ts";
import { describeEnding, MAX_QUOTE_LENGTH, taskName } from "../format.ts";
import { MAX_RETRIES, type TaskEnding, type TaskSteps } from "../model.ts";
import type { CloudPhoneContext } from "../settings.ts";
import { attemptsUpTo } from "../store/tasks.ts";
import { listenTo, type TaskObservation } from "./listen.ts";

export const DEFAULT_WAIT_MS = 5 * MINUTE;
/** Of the time that the turn has left. */
const MAX_WAIT_SHARE = 0.9;
const THINKING_BUDGET = 3000;
const RESULT_BUDGET = 5000;

function thinking({ count, latest }: TaskSteps): Details {
  const shown = latest.slice(latest.length - countThatFit(latest.toReversed(), THINKING_BUDGET));
  return { thinking: shown, ...(count > shown.length && { thinking_omitted: count - shown.length }) };
}

/** A long result keeps its verdict and loses its history, which repeats the steps. */
function bounded({ result, message }: TaskEnding): Details | undefined {
  const fits = (fields: Details): boolean => JSON.stringify(fields).length <= RESULT_BUDGET;
  if (!result || fits(result)) return result;
  const { history: _history, ...rest } = result;
  if (fits(rest)) return { ...rest, history_omitted: true };
  const status = typeof result.status === "string" ? clip(result.status, 40) : undefined;
  return { status, message: message && clip(message, RESULT_BUDGET), truncated: true };
}

function ended(context: CloudPhoneContext, taskId: number, ending: TaskEnding): Reply {
  const result = bounded(ending);
  const said = describeEnding(ending, MAX_QUOTE_LENGTH);
  switch (ending.outcome) {
    case "success":
      return { status: "completed", text: said, details: { ok: true, status: "done", result } };
    case "error": {
      const attempts = ifStateWorks(() => attemptsUpTo(context, taskId)) ?? 1;
      const text = `${said} That was attempt ${attempts} of ${MAX_RETRIES + 1}.`;
      return { status: "failed", text, details: { ok: false, status: "error", attempts, result } };
    }
    case "unconfirmed":
      return unknownOutcome(`${said} Check with a screenshot; do not repeat it.`, { status: "done", result });
  }
}

function unfinished({ showedLife, trouble }: TaskObservation): Reply {
  if (trouble && !trouble.facts.transient) {
    const text = `The task's progress cannot be read, which says nothing of the task itself. ${trouble.message}`;
    return unknownOutcome(text, { error: { code: trouble.code, message: trouble.message } });
  }
  const state = showedLife ? "The task is still running." : "Nothing was heard in time; the task may still be running.";
  const text = [state, trouble?.message, "Call cloudphone_task_result to keep waiting. Do not submit it again."];
  return running(joinParts(text, " "), { ok: false, status: showedLife ? "running" : "timeout" });
}

/** The vendor's contract: `status` is done, error, timeout or running, and `ok` is the service's own label. */
export async function awaitResult(
  { task_id, timeout_ms = DEFAULT_WAIT_MS }: { task_id: number; timeout_ms?: number },
  context: CloudPhoneContext,
): Promise<Reply> {
  const { following, signal } = context;
  const waitMs = Math.min(timeout_ms, context.timeLeft() * MAX_WAIT_SHARE);
  const seen = await following.during(taskName(task_id), () => listenTo(context, task_id, waitMs));
  if (seen.ending && !signal.aborted) following.finish(taskName(task_id));
  const reply = seen.ending ? ended(context, task_id, seen.ending) : unfinished(seen);
  return { ...reply, details: { task_id, ...reply.details, ...thinking(seen.steps), message: reply.text } };
}
