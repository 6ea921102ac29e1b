// Takes back changes to tasks. A field that anyone has changed since stays as it is.
import { completed, joinParts, type Plan, type Reply, SECOND } from "../../../core/index.ts";
import { flagCommands } from "../../client/requests.ts";
import { fieldNames } from "../../format/changes.ts";
import { promptName } from "../../format/prompts.ts";
import { linesWithin } from "../../format/tasks.ts";
import type { UpdateAction } from "../../model/actions.ts";
import { type Change, isDateField } from "../../model/change.ts";
import { isInOrder } from "../../model/dates.ts";
import { INBOX } from "../../model/project.ts";
import { FREQUENCIES, type NamedTask, type Task } from "../../model/task.ts";
import { foresight, withChanges } from "../../resolve/foresight.ts";
import { laterOccurrences } from "../../resolve/series.ts";
import type { QuireContext } from "../../settings.ts";
import { holds, seriesDigest, wasOvertaken } from "../changes/compare.ts";
import { recurrenceChange, reversed } from "../changes/kinds.ts";
import { hasComments, readAgain, subtreeOf } from "../present.ts";
import { hasWork, partsOf, type PlannedTask, planTask, toAction } from "./batch.ts";
import { updatePrompt } from "./prompt.ts";

const MAX_NOTES_LENGTH = 4000;
const COPYING_MS = 5 * SECOND;

export interface Reversal extends NamedTask {
  parentOid?: string;
  /** Each one's `before` is what the write left behind. */
  changes: Change[];
  /** For the completion of a repeating task: a digest of the task then, which is what Quire copied. */
  copied?: string;
}

export interface RevertArguments {
  tasks: Reversal[];
}

/** What one task gets back, and sentences on what it does not. */
interface Reverting {
  planned?: PlannedTask;
  stays: string[];
  remark?: string;
}

function isSendable({ oid, slug }: Task, change: Change): boolean {
  const { field, sent } = change;
  const isUnknownRule =
    field === "recurrence" && sent !== null && !FREQUENCIES.some((freq) => freq === (sent as { freq: string }).freq);
  return !isUnknownRule && (slug !== INBOX.slug || flagCommands(oid, [change]) !== undefined);
}

/** Why none of these changes could be taken back, if that is so. */
export function cannotRevert(planned: PlannedTask[]): string | undefined {
  const canRevert = planned.some(({ task, changes }) => {
    const sendable = changes.filter((change) => isSendable(task, reversed(change) ?? change));
    // A first due date cannot go while the rule that came with it stays.
    return sendable.some(({ field }) => field !== "due" || task.due || sendable.length === changes.length);
  });
  return canRevert ? undefined : "The Quire CLI cannot put this task's earlier recurrence back.";
}

/** A copy is untouched if it is the finished task over again. `digest` is of that task when it was finished. */
async function isUntouched(
  context: QuireContext,
  copy: Task,
  { task, changes }: PlannedTask,
  digest: string,
): Promise<boolean> {
  const isBegun = ![0, withChanges(task, changes).status.value].includes(copy.status.value);
  const hasOwnRule = task.recurrence && !holds(copy, recurrenceChange(task.recurrence));
  const hasAdditions = copy.attachments.length > task.attachments.length || copy.timeLogs.length > 0;
  // Its dates are Quire's own work, so only the time of its last edit shows that someone has moved them.
  const wasEdited = (copy.editedAt ?? 0) - (copy.createdAt ?? Infinity) > COPYING_MS;
  if (isBegun || wasEdited || hasOwnRule || hasAdditions || seriesDigest(copy) !== digest) return false;
  const [copied, original] = [await subtreeOf(context, copy), await subtreeOf(context, task)];
  const isCopied = (subtask: Task): boolean =>
    original.some(({ source, description }) => source === subtask.source && description === subtask.description);
  return copied.length <= original.length && copied.every(isCopied) && !(await hasComments(context, [copy, ...copied]));
}

async function withCopy(
  context: QuireContext,
  reverting: Reverting & { planned: PlannedTask },
  digest: string,
): Promise<Reverting> {
  const { planned, stays } = reverting;
  const { task, changes } = planned;
  const { foresee } = await foresight(context);
  const later = await Array.fromAsync(await laterOccurrences(context, task), foresee);
  const [copy] = later.filter((each) => each !== undefined);
  if (!copy)
    return {
      ...reverting,
      remark: `Quire has made no copy of ${promptName(task)} beside it. One that it makes later stays.`,
    };
  if (!(await isUntouched(context, copy, planned, digest))) {
    return {
      planned,
      stays: [...stays, `Its next occurrence ${promptName(copy)} stays, since it has been worked on.`],
    };
  }
  // Quire may have handed the rule on to the copy, and the series must not end with that.
  const rule = task.recurrence || !copy.recurrence ? [] : [recurrenceChange(copy.recurrence, task)];
  return { planned: { ...planTask(task, [...changes, ...rule]), copy }, stays };
}

async function revertOne(context: QuireContext, reversal: Reversal, task: Task | undefined): Promise<Reverting> {
  if (!task) return { stays: [`${promptName(reversal)} has been deleted or moved away since.`] };
  const {
    theirs = [],
    unsendable = [],
    ours = [],
  } = Object.groupBy(reversal.changes, (change) => {
    if (wasOvertaken(task, change)) return "theirs";
    return holds(task, change) || isSendable(task, change) ? "ours" : "unsendable";
  });
  const { start, due, recurrence } = withChanges(task, ours);
  const doDatesFit = isInOrder(start, due, context) && !(recurrence && !due);
  const { kept = [], reverted = [] } = Object.groupBy(ours, ({ field }) =>
    doDatesFit || !isDateField(field) ? "reverted" : "kept",
  );
  const stay = (changes: Change[], why: string): string[] =>
    changes.length > 0 ? [`${promptName(task)} keeps its ${fieldNames(changes)}: ${why}.`] : [];
  const stays = [
    ...stay(theirs, "changed since"),
    ...stay(kept, "the earlier one no longer fits its other date or its recurrence"),
    ...stay(unsendable, "the Quire CLI cannot put the earlier one back"),
  ];
  const planned = planTask(task, reverted);
  const reopens = reversal.copied !== undefined && reverted.some(({ field }) => field === "status");
  return reopens ? withCopy(context, { planned, stays }, reversal.copied ?? "") : { planned, stays };
}

export async function planRevert(
  { tasks }: RevertArguments,
  context: QuireContext,
): Promise<Plan<UpdateAction> | Reply> {
  const states = await readAgain(context, tasks);
  const all = await Array.fromAsync(tasks, (reversal) => revertOne(context, reversal, states.get(reversal.oid)));
  const planned = all.flatMap((each) => each.planned ?? []).filter(hasWork);
  const stays = all.flatMap((each) => each.stays);
  const [first] = planned;
  if (!first) return completed(linesWithin(stays, MAX_NOTES_LENGTH) || "The tasks are already as they were.");

  const notes = [...stays, ...all.flatMap(({ remark }) => remark ?? [])];
  const reported = joinParts(
    [linesWithin(notes, MAX_NOTES_LENGTH), "Quire's activity log and its notifications stay."],
    "\n",
  );
  return {
    prompt: updatePrompt(planned, notes),
    target: first.task.oid,
    parts: partsOf(planned),
    action: { ...(await toAction(context, planned)), notes: [reported], isPartial: stays.length > 0 },
    irreversible: planned.some(({ changes }) => changes.length > 0)
      ? undefined
      : "Quire makes a new copy only when the task is completed.",
  };
}
