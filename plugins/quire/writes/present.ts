// What is at and under some tasks now, or will be once the earlier steps of a group are done.
import pLimit from "p-limit";
import { invalidInput, unless } from "../../core/index.ts";
import { MAX_PARALLEL_RUNS } from "../client/cli.ts";
import { getTasks } from "../client/many-tasks.ts";
import { getTask, listChildren, listComments } from "../client/reads.ts";
import { type Handle, under } from "../model/project.ts";
import type { Task } from "../model/task.ts";
import { foresight } from "../resolve/foresight.ts";
import { projectWithSlug } from "../resolve/projects.ts";
import type { QuireContext } from "../settings.ts";
import { type TaskStates, tasksOf } from "./update/states.ts";

const MAX_OPENED_TASKS = 300;
/** Comments are looked for on this many tasks, even where Quire gives no sign of any. */
const MAX_UNPROMPTED_LOOKS = 5;

/** By OID, wherever they are. One that is deleted is left out, unless an earlier step restores it. */
export async function readAgain(
  context: QuireContext,
  tasks: (Handle & { parentOid?: string })[],
): Promise<TaskStates> {
  const found = await Array.fromAsync(
    Map.groupBy(tasks, ({ slug }) => slug),
    async ([slug, own]) => {
      const projectOid = own.length > 1 ? (await projectWithSlug(context, slug)).oid : undefined;
      const here = await getTasks(context, tasksOf({ slug, projectOid, tasks: own }));
      // A bulk read misses a task that has left the project.
      const keys = projectOid ? own.map(({ oid }) => oid).filter((oid) => !here.some((task) => task.oid === oid)) : [];
      return [...here, ...(await getTasks(context, { slug, keys }))];
    },
  );
  const { foresee, restored } = await foresight(context);
  const wanted = new Set(tasks.map(({ oid }) => oid));
  const all = [...restored.filter(({ oid }) => wanted.has(oid)), ...found.flat()];
  const foreseen = await Array.fromAsync(all, foresee);
  return new Map(foreseen.flatMap((task) => (task ? [[task.oid, task]] : [])));
}

/** All that is under a task, at every level. The free plan has no command for a tree. */
export async function subtreeOf(context: QuireContext, root: Task): Promise<Task[]> {
  const { actions, foresee, restored } = await foresight(context);
  const arriving = actions.flatMap((action) => ("moves" in action ? action.moves : []));
  const childrenOf = async (parent: Task): Promise<Task[]> => {
    const listed = parent.pending
      ? []
      : ((await listChildren(context, under(parent)).catch(unless("not_found"))) ?? []);
    const moved = arriving.filter((move) => move.parent.oid === parent.oid).flatMap(({ tasks }) => tasks);
    const newcomers = await Array.fromAsync(moved, ({ oid }) => getTask(context, oid).catch(unless("not_found")));
    const inPlace = listed.map((task) => ({ ...task, ancestors: [{ oid: parent.oid }] }));
    const candidates = new Map(
      [...restored, ...newcomers.flatMap((task) => task ?? []), ...inPlace].map((task) => [task.oid, task]),
    );
    const foreseen = await Array.fromAsync(candidates.values(), foresee);
    return foreseen.flatMap((task) => (task?.ancestors[0]?.oid === parent.oid ? task : []));
  };
  const all: Task[] = [];
  for (let level = [root], opened = 0; level.length > 0; all.push(...level)) {
    const parents = level.filter(({ childCount }) => childCount !== 0);
    opened += parents.length;
    if (opened > MAX_OPENED_TASKS)
      throw invalidInput(`${root.ref} has too many subtasks to count. The person can delete it in Quire.`);
    level = (await pLimit(MAX_PARALLEL_RUNS).map(parents, childrenOf)).flat();
  }
  return all;
}

/** Any that was written after `since`. `total` is how many tasks the write looks at in all. */
export async function hasComments(
  context: QuireContext,
  tasks: Task[],
  total = tasks.length,
  since = 0,
): Promise<boolean> {
  const { foreseeComments } = await foresight(context);
  for (const task of tasks.filter(({ commentedAt = 0 }) => commentedAt > since || total <= MAX_UNPROMPTED_LOOKS)) {
    const comments = await listComments(context, task).catch(unless("not_found"));
    if (foreseeComments(comments ?? []).some(({ createdAt = Infinity }) => createdAt > since)) return true;
  }
  return false;
}
