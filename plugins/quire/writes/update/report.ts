import {
  type Calendar,
  completed,
  failed,
  joinParts,
  listSome,
  oneLine,
  plural,
  type Reply,
} from "../../../core/index.ts";
import { changeLine } from "../../format/changes.ts";
import { bulleted, linesWithin, taskLine, taskName } from "../../format/tasks.ts";
import type { TaskUpdate, UpdateAction } from "../../model/actions.ts";
import type { Change } from "../../model/change.ts";
import { isCompleted, isOpen, named, type Task } from "../../model/task.ts";
import { holds, seriesDigest, stateOf } from "../changes/compare.ts";
import { dateChange, reversed } from "../changes/kinds.ts";
import { INVERSES } from "../inverses.ts";
import { withNotes } from "../parts.ts";
import type { Reversal, RevertArguments } from "./revert.ts";
import type { TaskStates } from "./states.ts";

const MAX_LINES_LENGTH = 5000;
const MAX_NAMED_TASKS = 30;
const DROPPED = "Quire accepted the request but dropped changes. The person can make them in Quire.";

/** What became of one task. `task` is undefined if Quire no longer has it. */
export interface UpdateResult {
  update: TaskUpdate;
  task: Task | undefined;
  applied: Change[];
  dropped: Change[];
  isDueAgain: boolean;
  /** The task just before the write, if that is known. */
  before?: Task;
}

export function resultOf(update: TaskUpdate, task: Task | undefined): UpdateResult {
  const { changes, occurrence } = update;
  if (!task) return { update, task, applied: [], dropped: [], isDueAgain: false };
  // A due date that was asked for is no sign that Quire moved the task on.
  const wasMoved = changes.some((change) => change.field === "due" && holds(task, change));
  const isDueAgain = occurrence !== undefined && isOpen(task) && (task.due ?? "") > occurrence && !wasMoved;
  const { applied = [], dropped = [] } = Object.groupBy(changes, (change) => {
    return holds(task, change) || (isDueAgain && change.field === "status") ? "applied" : "dropped";
  });
  return { update, task, applied, dropped, isDueAgain };
}

/** Holds what Quire has against what was asked: it drops some changes without an error. */
export function resultsOf({ batches }: UpdateAction, states: TaskStates, before?: TaskStates): UpdateResult[] {
  const asked = batches.flatMap(({ tasks }) => tasks).filter(({ changes, copy }) => changes.length > 0 || copy);
  return asked.map((update) => ({ ...resultOf(update, states.get(update.oid)), before: before?.get(update.oid) }));
}

/** What someone else had already done is theirs, and what Quire did besides is ours. */
function reversalOf({ update, task, applied, isDueAgain, before }: UpdateResult, calendar: Calendar): Reversal[] {
  if (!task) return [];
  const own = applied.filter((change) => holds(task, change) && !(before && holds(before, change)));
  const gotDate = isDueAgain || (update.isUndated && task.due);
  const changes = [
    ...own.flatMap((change) => reversed(change) ?? []),
    ...(gotDate ? [dateChange("due", update.occurrence ?? null, calendar, task)] : []),
  ].map((change) => ({
    ...change,
    before: stateOf(task, change),
    ...(change.field === "status" && { from: oneLine(task.status.name) }),
  }));
  const wasCopied =
    update.occurrence !== undefined && isCompleted(task) && changes.some(({ field }) => field === "status");
  const reversal = { ...named(task), parentOid: task.ancestors[0]?.oid, changes };
  return changes.length > 0 ? [{ ...reversal, ...(wasCopied && { copied: seriesDigest(task) }) }] : [];
}

function describeOne({ update, task, applied, dropped, isDueAgain }: UpdateResult, calendar: Calendar): string {
  const again = isDueAgain && "This occurrence is done, and the task is due again.";
  const copied =
    update.occurrence && task && isCompleted(task) && "It repeats, so Quire makes a copy for the next time.";
  const lists = [bulleted("Changed", applied.map(changeLine)), bulleted("Not changed", dropped.map(changeLine))];
  return joinParts([...lists, again, copied, task && taskLine(task, calendar)], "\n");
}

function describeMany(results: UpdateResult[], changed: number, calendar: Calendar): string {
  const dropped = results.flatMap(({ update, task, dropped: changes }) =>
    changes.map((change) => `${taskName(task ?? update)} ${changeLine(change)}`),
  );
  const lines = results.flatMap(({ task, applied, isDueAgain }) => {
    return task && applied.length > 0 ? joinParts([taskLine(task, calendar), isDueAgain && "done, and due again"]) : [];
  });
  const heading = `Changed ${changed} of ${plural(results.length, "task")}.`;
  return joinParts([heading, bulleted("Not changed", dropped), linesWithin(lines, MAX_LINES_LENGTH)], "\n");
}

/** `wasCutShort`: what is missing was not sent, and the caller says why. */
export function report(results: UpdateResult[], action: UpdateAction, calendar: Calendar, wasCutShort = false): Reply {
  const only = results.length === 1 ? results[0] : undefined;
  const changed = results.filter(({ applied }) => applied.length > 0).length;
  const dropped = [...new Set(results.flatMap((result) => result.dropped.map(({ field }) => field)))];
  const gone = results.filter(({ task }) => !task).map(({ update }) => update);
  const text = only ? describeOne(only, calendar) : describeMany(results, changed, calendar);
  const details = { ...(only && { task: (only.task ?? only.update).ref }), changed };
  const args: RevertArguments = { tasks: results.flatMap((result) => reversalOf(result, calendar)) };
  const inverse = args.tasks.length > 0 ? { tool: INVERSES.revertTasks, args } : undefined;
  if (wasCutShort || (dropped.length === 0 && gone.length === 0))
    return withNotes({ ...completed(text, details), inverse }, action);

  const missing =
    gone.length > 0 && `Quire no longer has ${listSome(gone.map(taskName), MAX_NAMED_TASKS)}: deleted, or moved away.`;
  const cause = joinParts([dropped.length > 0 && DROPPED, missing], " ");
  const reply = failed(dropped.length > 0 ? "changes_dropped" : "not_found", cause, {
    ...details,
    ...(dropped.length > 0 && { dropped }),
    ...(gone.length > 0 && { not_found: gone.map(({ ref }) => ref) }),
    ...(changed > 0 && { partial: true }),
  });
  return {
    ...reply,
    text: joinParts([cause, text, ...(action.notes ?? [])], "\n"),
    inverse,
    ...(changed === 0 && { recordAs: "failed" }),
  };
}
