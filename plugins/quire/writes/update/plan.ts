import {
  completed,
  gap,
  invalidInput,
  isBlank,
  needsInput,
  type Plan,
  type Reply,
  together,
} from "../../../core/index.ts";
import { callsToGet } from "../../client/many-tasks.ts";
import { ensureFitsRequest, flagCommands, updateJson } from "../../client/requests.ts";
import { linesWithin, taskLine } from "../../format/tasks.ts";
import { isListField } from "../../model/change.ts";
import { INBOX, type Project } from "../../model/project.ts";
import { COMPLETED, type Task } from "../../model/task.ts";
import { projectWithSlug } from "../../resolve/projects.ts";
import { findTask, loadTasks, locateTasks, type TaskArguments } from "../../resolve/tasks.ts";
import type { QuireContext } from "../../settings.ts";
import { recentTasks, rememberTasks } from "../../store/recent-tasks.ts";
import { type BatchCost, ensureAllowance } from "../allowance.ts";
import { type ChangeArguments, readChanges } from "../changes/arguments.ts";
import { holds, stateOf } from "../changes/compare.ts";
import { type PlannedChange, storable, withAppended } from "../changes/kinds.ts";
import { type Batch, tasksOf, type TaskUpdate, type UpdateAction } from "./action.ts";
import { cutDescriptionWarning, type PlannedTask, updatePrompt } from "./prompt.ts";

/** Reading more than this takes calls worth saving, so the allowance is looked at first. */
const MAX_UNCHECKED_READS = 20;
const MAX_REPLY_LENGTH = 6000;
/** The CLI's flags say these as well as JSON does. */
const PLAIN_FIELDS = ["name", "status", "priority", "start", "due"];

/** Finds the tasks, project by project. Those that are `known` need not be read. */
type TaskFinder = (known: Task[]) => Promise<Task[][]>;

interface PlannedBatch {
  batch: Batch;
  planned: PlannedTask[];
}

function planTask(task: Task, asked: PlannedChange[]): PlannedTask {
  const guarded = asked.map((change) => ({ ...change, before: stateOf(task, change) }));
  const { changes = [], inPlace = [] } = Object.groupBy(guarded, (change) =>
    holds(task, change) ? "inPlace" : "changes",
  );
  const rule = changes.find(({ field }) => field === "recurrence");
  const repeats = rule ? rule.sent !== null : task.recurrence !== undefined;
  if (repeats && changes.some(({ field, sent }) => field === "due" && sent === null)) {
    throw invalidInput(`${task.ref} is a repeating task, which Quire keeps a due date on. Pass clear_recurrence too.`);
  }
  const completes = changes.some(({ field, sent }) => field === "status" && sent === COMPLETED);
  return { task, changes, inPlace, completesOccurrence: completes && repeats };
}

function toUpdate({ task, changes, inPlace, completesOccurrence }: PlannedTask): TaskUpdate {
  return {
    oid: task.oid,
    ref: task.ref,
    parentOid: task.ancestors[0]?.oid,
    changes: changes.map(storable),
    inPlace: inPlace.map(storable),
    occurrence: completesOccurrence ? task.due : undefined,
  };
}

/** One plain change needs no project. The Inbox is none to the CLI, so its tasks cannot have a bulk command. */
function takesFlags(slug: string, planned: PlannedTask[]): boolean {
  const runs = planned.map(({ task, changes }) => flagCommands(task.oid, changes));
  if (slug !== INBOX.slug) {
    const isPlain = planned[0]?.changes.every(({ field }) => isListField(field) || PLAIN_FIELDS.includes(field));
    return runs.length === 1 && isPlain === true && (runs[0]?.length ?? 0) <= 1;
  }
  if (runs.every((commands) => commands !== undefined)) return true;
  const fix = "Move the task to a project with quire_move_task first, or change it in Quire.";
  throw invalidInput(`In the Inbox, the Quire CLI can set only a daily or weekly recurrence, and remove none. ${fix}`);
}

async function planBatch(context: QuireContext, args: ChangeArguments, tasks: Task[]): Promise<PlannedBatch> {
  const slug = tasks[0]?.slug ?? "";
  const findProject = (): Promise<Project> => projectWithSlug(context, slug);
  const edit = await readChanges(context, args, findProject, tasks);
  const planned = await Array.fromAsync(tasks, async (task) => {
    return planTask(task, edit(task));
  });
  ensureFitsRequest(
    planned.map(({ task, changes, inPlace }) => updateJson(task.oid, withAppended(task, [...changes, ...inPlace]))),
  );
  const project = takesFlags(slug, planned) ? undefined : await findProject();
  return { planned, batch: { slug, projectOid: project?.oid, tasks: planned.map(toUpdate) } };
}

function hasChanges({ changes }: PlannedTask): boolean {
  return changes.length > 0;
}

async function costOf(context: QuireContext, { batch, planned }: PlannedBatch): Promise<BatchCost> {
  const tasks = planned.filter(hasChanges).length;
  return { project: await projectWithSlug(context, batch.slug), tasks, calls: tasks + callsToGet(tasksOf(batch)) };
}

function asksForChange({ completed: isDone, ...args }: ChangeArguments): boolean {
  const isGiven = (value: unknown): boolean => (Array.isArray(value) ? !value.every(isBlank) : value !== false);
  return isDone !== undefined || Object.values(args).some(isGiven);
}

function alreadySo(context: QuireContext, planned: PlannedTask[]): Reply {
  const tasks = planned.map(({ task }) => task);
  rememberTasks(context, tasks);
  const lines = linesWithin(
    tasks.map((task) => taskLine(task, context)),
    MAX_REPLY_LENGTH,
  );
  if (tasks.length > 1) return completed(`Nothing to change: they are already so.\n${lines}`, { changed: 0 });
  return completed(`Nothing to change: the task is already so.\n${lines}`, { task: tasks[0]?.ref, changed: 0 });
}

async function planChanges(
  context: QuireContext,
  args: ChangeArguments,
  find: TaskFinder,
): Promise<Plan<UpdateAction> | Reply> {
  if (!asksForChange(args)) {
    return needsInput({ prompt: "No change was named. Ask what should change.", missing: [], reason: "no_change" });
  }
  const planFrom = async (known: Task[]): Promise<PlannedBatch[]> => {
    const groups = await find(known);
    return together(groups.map((tasks) => planBatch(context, args, tasks)));
  };
  const recent = recentTasks(context);
  let batches = await planFrom(recent);
  const tasksIn = (all: PlannedBatch[]): PlannedTask[] => all.flatMap(({ planned }) => planned);
  // "It is already so" ends the call with no later check, so it is never said from memory.
  if (!tasksIn(batches).some(hasChanges) && tasksIn(batches).some(({ task }) => recent.includes(task))) {
    batches = await planFrom([]);
  }

  const all = tasksIn(batches);
  const [first] = all.filter(hasChanges);
  if (!first) return alreadySo(context, all);
  if (all.length > 1) await ensureAllowance(context, await Array.fromAsync(batches, (batch) => costOf(context, batch)));
  return {
    prompt: updatePrompt(all),
    target: first.task.oid,
    parts: all.flatMap(({ task, changes }) =>
      changes.map(({ field, value, sent, isRemoval, isAppend }) => {
        return { target: task.oid, request: [field, isAppend ? sent : value, isRemoval] };
      }),
    ),
    action: { batches: batches.map(({ batch }) => batch) },
    needsPerson: cutDescriptionWarning(all),
  };
}

export function planUpdate(
  { task, project, ...args }: TaskArguments & ChangeArguments,
  context: QuireContext,
): Promise<Plan<UpdateAction> | Reply> {
  return planChanges(context, args, async (known) => [[await findTask(context, { task, project }, { known })]]);
}

export function planUpdates(
  { tasks, project, ...args }: { tasks: string[]; project?: string } & ChangeArguments,
  context: QuireContext,
): Promise<Plan<UpdateAction> | Reply> {
  return planChanges(context, args, async (known) => {
    const typed = tasks.filter((entry) => !isBlank(entry));
    if (typed.length === 0)
      throw gap("tasks", "missing_arguments", "tasks is empty. Find them, and pass each as slug/#408.");
    const groups = await locateTasks(context, typed, project);
    const knownRefs = new Set(known.map(({ ref }) => ref));
    const unread = groups.flatMap(({ project: { slug }, numbers }) =>
      numbers.filter((number) => !knownRefs.has(`${slug}/#${number}`)),
    );
    if (unread.length > MAX_UNCHECKED_READS) {
      const costs = groups.map(({ project: home, numbers: { length } }) => ({
        project: home,
        tasks: length,
        calls: length + 2,
      }));
      await ensureAllowance(context, costs);
    }
    return Array.fromAsync(groups, (group) => loadTasks(context, group, known));
  });
}
