// Deleting tasks, on request or to undo their creation. Quire deletes their subtasks with them.
import { completed, type Plan, plural, type Prompt, type Reply } from "../../../core/index.ts";
import { inCommands } from "../../client/writes.ts";
import { listPrompt, promptName, taskPromptLine } from "../../format/prompts.ts";
import { linesWithin } from "../../format/tasks.ts";
import type { DeleteAction, DeletedTask, TaskTree } from "../../model/actions.ts";
import { named, type Task, topmost } from "../../model/task.ts";
import { foresight } from "../../resolve/foresight.ts";
import { projectWithSlug } from "../../resolve/projects.ts";
import { findTasks, type TasksArguments } from "../../resolve/tasks.ts";
import type { QuireContext } from "../../settings.ts";
import { ensureAllowance, ensureReadable } from "../allowance.ts";
import { contentDigest, digestsOfNew } from "../changes/compare.ts";
import { hasComments, readAgain, subtreeOf } from "../present.ts";

const MAX_NOTES_LENGTH = 4000;

export interface RemoveArguments {
  tasks: TaskTree[];
}

interface Doomed extends Pick<TaskTree, "digests" | "commentedAt"> {
  task: Task;
}

export function subtasksIn(trees: Pick<TaskTree, "digests">[]): number {
  return trees.reduce((sum, { digests }) => sum + digests.length - 1, 0);
}

/** Such as "2 Quire tasks with 3 subtasks". */
export function describeTrees(trees: Pick<TaskTree, "digests">[]): string {
  const subtasks = subtasksIn(trees);
  const tops = trees.length === 1 ? "a Quire task" : plural(trees.length, "Quire task");
  return subtasks > 0 ? `${tops} with ${plural(subtasks, "subtask")}` : tops;
}

/** None of the tasks has been changed, and none has been added. */
export function areAllIn(tasks: Task[], { digests }: TaskTree): boolean {
  const known = Map.groupBy(digests, String);
  return tasks.every((task) => known.get(contentDigest(task))?.pop() !== undefined);
}

function deletePrompt(doomed: Doomed[], notes: string[]): Prompt {
  const title = `Delete ${describeTrees(doomed)}`;
  const [first, ...others] = doomed;
  if (first && others.length === 0) return { title, lines: [taskPromptLine("Task", first.task), ...notes] };
  const tasks = doomed.map(({ task, digests: { length } }) => ({
    ...task,
    details: length > 1 ? [plural(length - 1, "subtask")] : [],
  }));
  return listPrompt(title, [], tasks, notes);
}

function toDeleted({ task, ...contents }: Doomed, { undoWindowMs }: QuireContext): DeletedTask {
  // An undo is another group, in which no step of this one is pending.
  const ancestors = task.ancestors.map(({ oid }) => ({ oid }));
  const snapshot = undoWindowMs > 0 ? { ...task, ...named(task), ancestors, pending: undefined } : undefined;
  return { ...named(task), parentOid: ancestors[0]?.oid, ...contents, snapshot };
}

async function planDeleting(context: QuireContext, doomed: Doomed[], notes: string[]): Promise<Plan<DeleteAction>> {
  const bySlug = Map.groupBy(doomed, ({ task }) => task.slug);
  const groups = await Array.fromAsync(bySlug, async ([slug, own]) => {
    return { project: await projectWithSlug(context, slug), tasks: own.map((each) => toDeleted(each, context)) };
  });
  const costs = groups.map(({ project, tasks }) => {
    const lists = 1 + tasks.filter(({ digests }) => digests.length > 1).length;
    return { project, tasks: tasks.length, calls: tasks.length + lists };
  });
  const deletions = groups.flatMap(({ project: { oid, slug }, tasks }) => {
    return inCommands({ slug }, tasks).map((some) => ({ project: { oid, slug }, tasks: some }));
  });
  return {
    prompt: deletePrompt(doomed, notes),
    target: doomed[0]?.task.oid ?? "",
    parts: doomed.map(({ task }) => ({ target: task.oid, request: "deleted", sets: "existence" })),
    action: { deletions, notes: [linesWithin(notes, MAX_NOTES_LENGTH)], calls: await ensureAllowance(context, costs) },
  };
}

/** With the subtasks that earlier steps of the group create there. */
async function withContents(context: QuireContext, task: Task): Promise<Doomed> {
  const tree = [task, ...(await subtreeOf(context, task))];
  const coming = (await foresight(context)).actions.flatMap((action) => {
    return "parent" in action && tree.some(({ oid }) => oid === action.parent.oid) ? action.tasks : [];
  });
  const commentedAt = tree.reduce((latest, each) => Math.max(latest, each.commentedAt ?? 0), 0);
  return {
    task,
    digests: [...tree.map(contentDigest), ...digestsOfNew([...(task.pending?.subtasks ?? []), ...coming])],
    commentedAt,
  };
}

export async function planDelete(args: TasksArguments, context: QuireContext): Promise<Plan<DeleteAction>> {
  const groups = await findTasks(context, args, { beforeReading: (located) => ensureReadable(context, located, []) });
  const doomed = await Array.fromAsync(topmost(groups.flat()), (task) => withContents(context, task));
  const plan = await planDeleting(context, doomed, []);
  return {
    ...plan,
    prompt: { ...plan.prompt, critical: true },
    needsPerson: "This deletes for everyone on the project.",
  };
}

/** The undo of a creation or a restoring. A task that anyone has changed or added to is theirs too, and stays. */
export async function planRemove(
  { tasks }: RemoveArguments,
  context: QuireContext,
): Promise<Plan<DeleteAction> | Reply> {
  const states = await readAgain(context, tasks);
  const total = tasks.length + subtasksIn(tasks);
  const [doomed, stays]: [Doomed[], string[]] = [[], []];
  for (const made of tasks) {
    const task = states.get(made.oid);
    if (!task) continue;
    const [tree, { commentedAt }] = [[task, ...(await subtreeOf(context, task))], made];
    const isUntouched =
      task.slug === made.slug && areAllIn(tree, made) && !(await hasComments(context, tree, total, commentedAt));
    if (isUntouched) doomed.push({ task, digests: tree.map(contentDigest), commentedAt });
    else stays.push(`${promptName(task)} stays, since it has been changed, commented on or added to.`);
  }
  if (doomed.length > 0) {
    const plan = await planDeleting(context, doomed, stays);
    return { ...plan, action: { ...plan.action, isUndo: true, isPartial: stays.length > 0 } };
  }
  if (stays.length === 0) return completed("The tasks are already deleted.");
  return completed(
    `${linesWithin(stays, MAX_NOTES_LENGTH)}\nIf the person wants it gone anyway, use quire_delete_tasks.`,
  );
}
