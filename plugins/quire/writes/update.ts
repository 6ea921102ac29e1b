import {
  type Attempt,
  completed,
  failed,
  invalidInput,
  isBlank,
  isRefusal,
  joinParts,
  messageOf,
  needsInput,
  type Plan,
  type Reply,
  type WriteContext,
} from "../../core/index.ts";
import { getTask, type Holder, writeTask } from "../client/commands.ts";
import { changeList, taskLine, taskPromptLine } from "../format.ts";
import { COMPLETED, isOpen, type Task, unnamedStatus } from "../model.ts";
import { describeRecurrence } from "../resolve/recurrence.ts";
import { findTask, type TaskArguments } from "../resolve/references.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { type Change, holds, NO_DATE, statusChange } from "./changes.ts";
import { changesForTask, type TaskEdits } from "./edits.ts";

/** One run of the CLI. */
interface Step {
  command: "task update" | "task dates" | "task complete" | "task uncomplete";
  changes: Change[];
}

type Steps = [Step] | [Step, Step];

export interface Update {
  task: Holder;
  steps: Steps;
  /** For completing a repeating task: its due date before, since Quire may move that on and leave it open. */
  occurrence?: string;
}

function isDate({ field }: Change): boolean {
  return field === "start" || field === "due";
}

function clears(change: Change): boolean {
  return isDate(change) && change.value === NO_DATE;
}

/** Only `task dates` can clear a date: `task update` would send the word "null". */
function stepsFor(changes: Change[]): Steps {
  if (changes.every(isDate)) return [{ command: "task dates", changes }];
  if (!changes.some(clears)) return [{ command: "task update", changes }];
  return [
    { command: "task update", changes: changes.filter((change) => !isDate(change)) },
    { command: "task dates", changes: changes.filter(isDate) },
  ];
}

function planSteps(title: string, task: Task, steps: Steps, notes: string[] = []): Plan<Update> {
  const lines = steps.flatMap(({ changes }) => changes.map(({ line }) => line));
  return {
    prompt: { title, lines: [taskPromptLine("Task", task), ...lines, ...notes] },
    target: task.oid,
    action: { task: { oid: task.oid, slug: task.slug }, steps },
  };
}

function alreadySo(task: Task, context: QuireContext): Reply {
  return completed(`Nothing to change: the task is already so.\n${taskLine(task, context)}`, { task: task.ref });
}

export async function planUpdate(
  args: TaskArguments & TaskEdits,
  context: QuireContext,
): Promise<Plan<Update> | Reply> {
  const { task: _task, project: _project, ...edits } = args;
  const asksForSomething = (value: unknown): boolean =>
    Array.isArray(value) ? !value.every(isBlank) : value !== false;
  if (!Object.values(edits).some(asksForSomething)) {
    return needsInput({
      prompt: "No change was named. Ask what should change.",
      missing: [],
      reason: "no_change",
    });
  }
  const task = await findTask(context, args);
  const asked = await changesForTask(context, edits, task);
  const changes = asked.filter((change) => change.field === "recurrence" || !holds(task, change));
  if (changes.length === 0) return alreadySo(task, context);

  const repeats = task.recurrence !== undefined || changes.some(({ field }) => field === "recurrence");
  if (repeats && changes.some((change) => clears(change) && change.field === "due")) {
    throw invalidInput("Quire keeps a due date on a repeating task. Remove its recurrence in Quire first.");
  }
  return planSteps("Change a Quire task", task, stepsFor(changes));
}

export async function planCompletion(args: TaskArguments, context: QuireContext): Promise<Plan<Update> | Reply> {
  const task = await findTask(context, args);
  if (!isOpen(task)) return alreadySo(task, context);
  const changes = [{ ...statusChange(unnamedStatus(COMPLETED), task), flags: [] }];
  const notes = task.recurrence ? [`It repeats ${describeRecurrence(task.recurrence)}.`] : [];
  const plan = planSteps("Complete a Quire task", task, [{ command: "task complete", changes }], notes);
  return { ...plan, action: { ...plan.action, occurrence: task.recurrence && task.due }, request: plan.action.task };
}

export async function planReopening(args: TaskArguments, context: QuireContext): Promise<Plan<Update> | Reply> {
  const task = await findTask(context, args);
  // Reopening sets the status to 0, which would undo the progress of a task that is open.
  if (isOpen(task)) return alreadySo(task, context);
  const changes = [{ ...statusChange(unnamedStatus(0), task), flags: [] }];
  return planSteps("Reopen a Quire task", task, [{ command: "task uncomplete", changes }]);
}

/** Holds what Quire answered against what was asked: it drops some changes without an error. */
function report(task: Task, { steps, occurrence }: Update, context: QuireContext, refusal?: string): Reply {
  if (occurrence && isOpen(task) && (task.due ?? "") > occurrence) {
    return completed(`This occurrence is done, and the task is due again.\n${taskLine(task, context)}`, {
      task: task.ref,
    });
  }
  const changes = steps.flatMap((step) => step.changes);
  const { applied = [], dropped = [] } = Object.groupBy(changes, (change) =>
    holds(task, change) ? "applied" : "dropped",
  );
  const text = joinParts(
    [changeList("Changed", applied), changeList("Not changed", dropped), taskLine(task, context)],
    "\n",
  );
  if (dropped.length === 0) return completed(text, { task: task.ref });
  const cause = refusal ?? "Quire accepted the request but dropped changes. The person can make them in Quire.";
  const details = { task: task.ref, dropped: dropped.map(({ field }) => field) };
  return { ...failed("changes_dropped", cause, details), text: `${cause}\n${text}` };
}

export async function performUpdate(update: Update, context: WriteContext<Settings>): Promise<Reply> {
  const send = ({ command, changes }: Step): Promise<Task> =>
    writeTask(
      context,
      command,
      update.task,
      changes.flatMap(({ flags }) => flags),
    );
  const [first, second] = update.steps;
  const task = await send(first);
  try {
    return report(second ? await send(second) : task, update, context);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return report(task, update, context, messageOf(error));
  }
}

/** A task that is as asked proves the write. One that is not proves nothing: the request may still be on its way. */
export async function settleUpdate({ action }: Attempt<Update>, context: QuireContext): Promise<Reply | undefined> {
  const reply = report(await getTask(context, action.task.oid, action.task.slug), action, context);
  return reply.status === "completed" ? reply : undefined;
}
