import {
  completed,
  gap,
  head,
  isBlank,
  joinParts,
  listSome,
  needsInput,
  oneLine,
  type Plan,
  type Reply,
  together,
} from "../../../core/index.ts";
import { inPlaceLine } from "../../format/changes.ts";
import { linesWithin, taskLine } from "../../format/tasks.ts";
import type { UpdateAction } from "../../model/actions.ts";
import { type Change, isDateField, isListField } from "../../model/change.ts";
import type { Task } from "../../model/task.ts";
import { DATE_FIELDS } from "../../resolve/dates.ts";
import { projectWithSlug } from "../../resolve/projects.ts";
import { asksForRule } from "../../resolve/recurrence.ts";
import { withLivingCopies } from "../../resolve/series.ts";
import { parseShift } from "../../resolve/shifts.ts";
import { findTask, findTasks, type TaskArguments, type TasksArguments } from "../../resolve/tasks.ts";
import type { QuireContext } from "../../settings.ts";
import { knowledgeOf } from "../../store/descriptions.ts";
import { forgetTasks, recentTasks } from "../../store/recent-tasks.ts";
import { ensureReadable } from "../allowance.ts";
import { type ChangeArguments, readChanges } from "../changes/arguments.ts";
import { dateChange } from "../changes/kinds.ts";
import { nameAll } from "../parts.ts";
import { guarded, hasWork, partsOf, type PlannedTask, planTask, toAction } from "./batch.ts";
import { updatePrompt } from "./prompt.ts";
import { cannotRevert } from "./revert.ts";

const MAX_REPLY_LENGTH = 6000;
const MAX_NAMED_TASKS = 6;
/** A reply may show no more of a description than this. */
const MIN_CUT_DESCRIPTION_LENGTH = 2000;
const SAMPLE_LENGTH = 100;

/** Finds the tasks, project by project. Those that are `known` need not be read. */
type TaskFinder = (known: Task[]) => Promise<Task[][]>;

function touchesRule(args: ChangeArguments): boolean {
  return asksForRule(args) || args.clear_recurrence === true;
}

function isShift({ shift, start, due }: ChangeArguments): boolean {
  return shift !== undefined || [start, due].some((typed) => parseShift(typed ?? "")?.isDirected);
}

async function planProject(
  context: QuireContext,
  args: ChangeArguments,
  given: Task[],
  notes: Set<string>,
): Promise<PlannedTask[]> {
  const mayReopen = args.completed === false || args.status !== undefined;
  const tasks =
    touchesRule(args) && !mayReopen ? await withLivingCopies(context, given, !asksForRule(args), notes) : given;
  const edit = await readChanges(context, args, () => projectWithSlug(context, tasks[0]?.slug ?? ""), tasks);
  return Array.fromAsync(tasks, async (task) => {
    const planned = planTask(task, await edit(task));
    const takesDay = planned.changes.some(({ field, sent }) => field === "recurrence" && sent !== null);
    return takesDay ? { ...planned, restsOn: [guarded(task, dateChange("due", task.due ?? null, context))] } : planned;
  });
}

function asksForChange({ completed: isDone, ...args }: ChangeArguments): boolean {
  const isGiven = (value: unknown): boolean => (Array.isArray(value) ? !value.every(isBlank) : value !== false);
  return isDone !== undefined || Object.values(args).some(isGiven);
}

function inPlaceNotes(changes: Change[]): string[] {
  return changes.map((change) => `${inPlaceLine(change)}.`);
}

/** What was asked and is not done, since it is already so or there is no date to move. */
function notesOn(all: PlannedTask[], args: ChangeArguments): string[] {
  const names = (some: PlannedTask[]): string =>
    listSome(
      some.map(({ task }) => oneLine(task.name, 30)),
      MAX_NAMED_TASKS,
    );
  const undated = isShift(args)
    ? all.filter(({ changes, inPlace }) => ![...changes, ...inPlace].some(({ field }) => isDateField(field)))
    : [];
  const untouched = all.filter((one) => !hasWork(one) && !undated.includes(one));
  const [first] = all;
  const nowhere = (first?.inPlace ?? []).filter(({ field, value, isRemoval }) => {
    return (
      isListField(field) && isRemoval && all.every(({ inPlace }) => inPlace.some((other) => other.value === value))
    );
  });
  return [
    ...inPlaceNotes(nowhere).map((note) => (all.length > 1 ? note.replace("It does not", "They do not") : note)),
    ...(undated.length > 0 ? [`No date to move: ${names(undated)}.`] : []),
    ...(untouched.length > 0 && untouched.length < all.length ? [`Already so: ${names(untouched)}.`] : []),
  ];
}

function alreadySo(context: QuireContext, all: PlannedTask[], args: ChangeArguments, notes: string[]): Reply {
  const tasks = all.map(({ task }) => task);
  forgetTasks(
    context,
    tasks.map(({ oid }) => oid),
  );
  if (isShift(args) && tasks.every((task) => DATE_FIELDS.every((field) => !task[field]))) {
    const prompt = `There is no date to move on ${nameAll(tasks)}. Ask when it is due.`;
    return needsInput({ prompt, missing: ["due"], reason: "no_date" });
  }
  const lines = linesWithin(
    tasks.map((task) => taskLine(task, context)),
    MAX_REPLY_LENGTH,
  );
  const opening = `Nothing to change: ${tasks.length > 1 ? "they are" : "the task is"} already so.`;
  return completed(joinParts([opening, ...notes, lines], "\n"), {
    ...(tasks.length === 1 && { task: tasks[0]?.ref }),
    changed: 0,
  });
}

/** Refuses to replace a description that has changed since the model read it. One that it never read needs a person. */
function descriptionWarning(context: QuireContext, all: PlannedTask[]): string | undefined {
  const replaced = all.flatMap(({ task, changes }) => {
    const text = changes.find(({ field, isAppend }) => field === "description" && !isAppend)?.sent;
    const isAtRisk = typeof text === "string" && task.description.trim() !== "" && !task.pending;
    return isAtRisk ? { task, text, knowledge: knowledgeOf(context, task) } : [];
  });
  const outdated = replaced.filter(({ knowledge }) => knowledge === "outdated").map(({ task }) => task);
  if (outdated.length > 0) {
    const fix = "Read it again with quire_get_task and keep what was added, or use append_description.";
    throw gap(
      "description",
      "changed_since_read",
      `Nothing was done: the description of ${nameAll(outdated)} has changed since you read it. ${fix}`,
    );
  }
  const losesEnd = replaced.some(({ task: { description }, text }) => {
    const hasStart =
      description.length >= MIN_CUT_DESCRIPTION_LENGTH && text.includes(head(description, SAMPLE_LENGTH));
    return hasStart && !text.includes(description.trim().slice(-SAMPLE_LENGTH));
  });
  if (losesEnd) return "The new description lacks the end of the present one.";
  return replaced.some(({ knowledge }) => knowledge === "unread")
    ? "The assistant has not read the description that this replaces."
    : undefined;
}

async function planChanges(
  context: QuireContext,
  args: ChangeArguments,
  find: TaskFinder,
): Promise<Plan<UpdateAction> | Reply> {
  if (!asksForChange(args)) {
    return needsInput({ prompt: "No change was named. Ask what should change.", missing: [], reason: "no_change" });
  }
  const remarks = new Set<string>();
  const planFrom = async (known: Task[]): Promise<PlannedTask[]> => {
    const groups = await find([...known]);
    return (await together(groups.map((tasks) => planProject(context, args, tasks, remarks)))).flat();
  };
  // What is worked out from a task's dates is never worked out from memory.
  const recent = touchesRule(args) || isShift(args) ? [] : recentTasks(context);
  let all = await planFrom(recent);
  // "It is already so" ends the call with no later check, so it is never said from memory either.
  if (!all.some(hasWork) && all.some(({ task }) => recent.some(({ oid }) => oid === task.oid)))
    all = await planFrom([]);

  const notes = [...remarks, ...notesOn(all, args)];
  const first = all.find(hasWork);
  if (!first) return alreadySo(context, all, args, notes);
  const needsPerson = descriptionWarning(context, all);
  return {
    prompt: updatePrompt(all, notes),
    target: first.task.oid,
    parts: partsOf(all, isShift(args)),
    action: { ...(await toAction(context, all)), notes },
    needsPerson,
    irreversible: cannotRevert(all),
  };
}

export function planUpdate(
  { task, project, ...args }: TaskArguments & ChangeArguments,
  context: QuireContext,
): Promise<Plan<UpdateAction> | Reply> {
  return planChanges(context, args, async (known) => [[await findTask(context, { task, project }, { known })]]);
}

export function planUpdates(
  { tasks, project, ...args }: TasksArguments & ChangeArguments,
  context: QuireContext,
): Promise<Plan<UpdateAction> | Reply> {
  return planChanges(context, args, (known) => {
    return findTasks(
      context,
      { tasks, project },
      { known, beforeReading: (groups) => ensureReadable(context, groups, known) },
    );
  });
}
