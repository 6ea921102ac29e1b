// Deleting tasks, on request or to undo their creation. Quire deletes their subtasks with them.
import {
  type Attempt,
  changedSincePrompt,
  completed,
  type Plan,
  plural,
  type Prompt,
  type Reply,
  type WriteContext,
} from "../../core/index.ts";
import { deleteTasks, inCommands } from "../client/writes.ts";
import { listPrompt, promptName, taskPromptLine } from "../format/prompts.ts";
import { linesWithin } from "../format/tasks.ts";
import type { DeleteAction, DeletedTask } from "../model/actions.ts";
import type { NewTask } from "../model/change.ts";
import { named, type NamedTask, type Task } from "../model/task.ts";
import { foresight } from "../resolve/foresight.ts";
import { projectWithSlug } from "../resolve/projects.ts";
import { findTasks, type TasksArguments } from "../resolve/tasks.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { rememberDeleted } from "../store/deleted-tasks.ts";
import { forgetAllTasks } from "../store/recent-tasks.ts";
import { ensureAllowance, ensureReadable } from "./allowance.ts";
import { contentDigest } from "./changes/compare.ts";
import { INVERSES } from "./inverses.ts";
import { nameAll, type Part, replyToStop, sendParts, withNotes } from "./parts.ts";
import { hasComments, readAgain, subtreeOf } from "./present.ts";
import { readStates } from "./update/states.ts";

const MAX_NOTES_LENGTH = 4000;

/** A task that a write made, with a digest of it and of each subtask as they were made. */
export interface Made extends NamedTask {
  parentOid?: string;
  digests: string[];
  /** For a task that was restored, whose subtasks are known only by their number. */
  subtasks?: number;
}

export interface RemoveArguments {
  tasks: Made[];
}

interface Doomed {
  task: Task;
  subtasks: number;
  digests?: string[];
}

/** Nothing has been added to it or changed. `total` is how many tasks are looked at in all. */
async function isAsMade(
  context: QuireContext,
  task: Task,
  subtree: Task[],
  digests: string[],
  total: number,
): Promise<boolean> {
  const left = [...digests];
  const isKnown = (each: Task): boolean => {
    const index = left.indexOf(contentDigest(each));
    return index !== -1 && left.splice(index, 1).length > 0;
  };
  return [task, ...subtree].every(isKnown) && !(await hasComments(context, [task, ...subtree], total));
}

function sizeOf(tasks: { digests?: string[] }[]): number {
  return tasks.reduce((sum, { digests = [] }) => sum + digests.length, 0);
}

function deletePrompt(doomed: Doomed[], notes: string[]): Prompt {
  const subtasks = doomed.reduce((sum, each) => sum + each.subtasks, 0);
  const [first, ...others] = doomed;
  const what = others.length === 0 ? "a Quire task" : plural(doomed.length, "Quire task");
  const title = `Delete ${what}${subtasks > 0 ? ` with ${plural(subtasks, "subtask")}` : ""}`;
  if (first && others.length === 0) return { title, lines: [taskPromptLine("Task", first.task), ...notes] };
  const tasks = doomed.map(({ task, subtasks: own }) => ({
    ...task,
    details: own > 0 ? [plural(own, "subtask")] : [],
  }));
  return listPrompt(title, [], tasks, notes);
}

async function planDeleting(context: QuireContext, doomed: Doomed[], notes: string[]): Promise<Plan<DeleteAction>> {
  const groups = await Array.fromAsync(
    Map.groupBy(doomed, ({ task }) => task.slug),
    async ([slug, own]) => {
      const tasks = own.map(({ task, ...rest }): DeletedTask => ({
        ...named(task),
        parentOid: task.ancestors[0]?.oid,
        ...rest,
        snapshot: context.undoWindowMs > 0 ? task : undefined,
      }));
      return { project: await projectWithSlug(context, slug), tasks };
    },
  );
  const costs = groups.map(({ project, tasks }) => {
    return {
      project,
      tasks: tasks.length,
      calls: tasks.length + 1 + tasks.filter(({ subtasks }) => subtasks > 0).length,
    };
  });
  const deletions = groups.flatMap(({ project: { oid, slug }, tasks }) =>
    inCommands({ slug }, tasks).map((some) => ({ project: { oid, slug }, tasks: some })),
  );
  return {
    prompt: deletePrompt(doomed, notes),
    target: doomed[0]?.task.oid ?? "",
    parts: doomed.map(({ task }) => ({ target: task.oid, request: "deleted", sets: "existence" })),
    action: { deletions, notes: [linesWithin(notes, MAX_NOTES_LENGTH)], calls: await ensureAllowance(context, costs) },
  };
}

export async function planDelete(args: TasksArguments, context: QuireContext): Promise<Plan<DeleteAction>> {
  const all = (
    await findTasks(context, args, { beforeReading: (groups) => ensureReadable(context, groups, []) })
  ).flat();
  const tops = all.filter((task) => !task.ancestors.some(({ oid }) => all.some((other) => other.oid === oid)));
  const doomed = await Array.fromAsync(tops, async (task) => ({ task, subtasks: await countUnder(context, task) }));
  const plan = await planDeleting(context, doomed, []);
  return { ...plan, prompt: { ...plan.prompt, critical: true }, needsPerson: "A deletion always needs your approval." };
}

/** With those that earlier steps of the group create there. */
async function countUnder(context: QuireContext, task: Task): Promise<number> {
  const subtree = await subtreeOf(context, task);
  const places = new Set([task, ...subtree].map(({ oid }) => oid));
  const count = (tasks: NewTask[]): number => tasks.reduce((sum, { subtasks }) => sum + 1 + count(subtasks), 0);
  const { actions } = await foresight(context);
  return (
    subtree.length +
    count(actions.flatMap((action) => ("parent" in action && places.has(action.parent.oid) ? action.tasks : [])))
  );
}

/** The undo of a creation. A task that anyone has changed or added to is theirs too, and stays. */
export async function planRemove(
  { tasks }: RemoveArguments,
  context: QuireContext,
): Promise<Plan<DeleteAction> | Reply> {
  const states = await readAgain(context, tasks);
  const [doomed, stays]: [Doomed[], string[]] = [[], []];
  for (const { oid, slug, digests, subtasks } of tasks) {
    const task = states.get(oid);
    if (!task) continue;
    const subtree = await subtreeOf(context, task);
    const isUntouched =
      subtasks === undefined
        ? await isAsMade(context, task, subtree, digests, sizeOf(tasks))
        : digests.includes(contentDigest(task)) && subtree.length <= subtasks;
    if (task.slug === slug && isUntouched)
      doomed.push({ task, subtasks: subtree.length, digests: subtasks === undefined ? digests : undefined });
    else stays.push(`${promptName(task)} stays, since it has been changed, commented on or added to.`);
  }
  if (doomed.length === 0) {
    return completed(
      stays.length > 0
        ? `${linesWithin(stays, MAX_NOTES_LENGTH)}\nquire_delete_tasks deletes a task anyway.`
        : "The tasks are already deleted.",
    );
  }
  const plan = await planDeleting(context, doomed, stays);
  return { ...plan, action: { ...plan.action, isPartial: stays.length > 0 } };
}

function stillThere(context: QuireContext, deletions: DeleteAction["deletions"]): Promise<Map<string, Task>> {
  return readStates(
    context,
    deletions.map(({ project, tasks }) => ({ slug: project.slug, projectOid: project.oid, tasks })),
  );
}

function report(context: QuireContext, action: DeleteAction, tasks: DeletedTask[]): Reply {
  rememberDeleted(context, tasks);
  const subtasks = tasks.reduce((sum, task) => sum + task.subtasks, 0);
  const text = `Deleted ${nameAll(tasks)}${subtasks > 0 ? `, with ${plural(subtasks, "subtask")}` : ""}.`;
  const inverse = { tool: INVERSES.bringBackTasks, args: { restored: tasks } };
  return withNotes({ ...completed(text, { tasks: tasks.map(({ ref }) => ref) }), inverse }, action);
}

export async function performDelete(action: DeleteAction, context: WriteContext<Settings>): Promise<Reply> {
  forgetAllTasks(context);
  const all = action.deletions.flatMap(({ tasks }) => tasks);
  const states = await stillThere(context, action.deletions);
  const changed: DeletedTask[] = [];
  for (const each of all) {
    const task = states.get(each.oid);
    const subtree = task ? await subtreeOf(context, task) : [];
    const isAsShown =
      task &&
      subtree.length <= each.subtasks &&
      (!each.digests || (await isAsMade(context, task, subtree, each.digests, sizeOf(all))));
    if (!isAsShown) changed.push(each);
  }
  if (changed.length > 0)
    return changedSincePrompt(`In Quire, ${nameAll(changed)} has been added to, moved or deleted.`);

  const stop = await sendParts(
    action.deletions.map((deletion): Part => ({
      tasks: deletion.tasks,
      send: () => deleteTasks(context, deletion.project, deletion.tasks),
      isProven: async () => (await stillThere(context, [deletion])).size === 0,
    })),
  );
  if (!stop) return report(context, action, all);
  const done = all.filter(({ ref }) => stop.done.some((task) => task.ref === ref));
  return replyToStop(stop, done.length > 0 ? report(context, action, done) : undefined);
}

export async function settleDelete(
  { action }: Attempt<DeleteAction>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const left = await stillThere(context, action.deletions);
  return left.size === 0
    ? report(
        context,
        action,
        action.deletions.flatMap(({ tasks }) => tasks),
      )
    : undefined;
}
