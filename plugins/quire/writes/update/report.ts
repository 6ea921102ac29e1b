import { type Calendar, completed, failed, joinParts, listSome, plural, type Reply } from "../../../core/index.ts";
import { bulleted, linesWithin, taskLine } from "../../format/tasks.ts";
import type { Change } from "../../model/change.ts";
import { isOpen, type Task } from "../../model/task.ts";
import { holds } from "../changes/compare.ts";
import type { TaskStates, TaskUpdate, UpdateAction } from "./action.ts";

const MAX_LINES_LENGTH = 5000;
const MAX_NAMED_TASKS = 30;
const DROPPED = "Quire accepted the request but dropped changes. The person can make them in Quire.";

/** What became of one task. `task` is undefined if Quire no longer has it. */
export interface UpdateResult {
  ref: string;
  task: Task | undefined;
  applied: Change[];
  dropped: Change[];
  isDueAgain: boolean;
}

function resultOf({ ref, changes, occurrence }: TaskUpdate, task: Task | undefined): UpdateResult {
  if (!task) return { ref, task, applied: [], dropped: [], isDueAgain: false };
  // A due date that was asked for is no sign that Quire moved the task on.
  const wasMoved = changes.some((change) => change.field === "due" && holds(task, change));
  const isDueAgain = occurrence !== undefined && isOpen(task) && (task.due ?? "") > occurrence && !wasMoved;
  const { applied = [], dropped = [] } = Object.groupBy(changes, (change) => {
    return holds(task, change) || (isDueAgain && change.field === "status") ? "applied" : "dropped";
  });
  return { ref: task.ref, task, applied, dropped, isDueAgain };
}

/** Holds what Quire has against what was asked: it drops some changes without an error. */
export function resultsOf({ batches }: UpdateAction, states: TaskStates): UpdateResult[] {
  const asked = batches.flatMap(({ tasks }) => tasks).filter(({ changes }) => changes.length > 0);
  return asked.map((update) => resultOf(update, states.get(update.oid)));
}

function describeOne({ task, applied, dropped, isDueAgain }: UpdateResult, calendar: Calendar): string {
  const list = (heading: string, changes: Change[]): string | undefined => {
    const lines = changes.map(({ line }) => line);
    return bulleted(heading, lines);
  };
  const again = isDueAgain && "This occurrence is done, and the task is due again.";
  return joinParts(
    [list("Changed", applied), list("Not changed", dropped), again, task && taskLine(task, calendar)],
    "\n",
  );
}

function describeMany(results: UpdateResult[], changed: number, calendar: Calendar): string {
  const dropped = results.flatMap(({ ref, dropped: changes }) => changes.map(({ line }) => `${ref} ${line}`));
  const lines = results.flatMap(({ task, applied, isDueAgain }) => {
    return task && applied.length > 0 ? joinParts([taskLine(task, calendar), isDueAgain && "done, and due again"]) : [];
  });
  const heading = `Changed ${changed} of ${plural(results.length, "task")}.`;
  return joinParts([heading, bulleted("Not changed", dropped), linesWithin(lines, MAX_LINES_LENGTH)], "\n");
}

/** `refusal` is why a later command was not carried out. */
export function report(results: UpdateResult[], calendar: Calendar, refusal?: string): Reply {
  const only = results.length === 1 ? results[0] : undefined;
  const changed = results.filter(({ applied }) => applied.length > 0).length;
  const dropped = [...new Set(results.flatMap((result) => result.dropped.map(({ field }) => field)))];
  const gone = results.filter(({ task }) => !task).map(({ ref }) => ref);
  const text = only ? describeOne(only, calendar) : describeMany(results, changed, calendar);
  const details = { ...(only && { task: only.ref }), changed };
  if (dropped.length === 0 && gone.length === 0) return completed(text, details);

  const missing = gone.length > 0 && `Quire no longer has ${listSome(gone, MAX_NAMED_TASKS)}: deleted, or moved away.`;
  const cause = joinParts([dropped.length > 0 && (refusal ?? DROPPED), missing], " ");
  const reply = failed(dropped.length > 0 ? "changes_dropped" : "not_found", cause, {
    ...details,
    ...(dropped.length > 0 && { dropped }),
    ...(gone.length > 0 && { not_found: gone }),
    ...(changed > 0 && { partial: true }),
  });
  return { ...reply, text: joinParts([cause, text], "\n"), ...(changed === 0 && { recordAs: "failed" }) };
}
