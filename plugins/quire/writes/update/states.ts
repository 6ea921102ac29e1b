import { getTasks, type WantedTasks } from "../../client/many-tasks.ts";
import type { Batch, TaskUpdate } from "../../model/actions.ts";
import { levelIn } from "../../model/project.ts";
import type { Task } from "../../model/task.ts";
import type { QuireContext } from "../../settings.ts";

/** Tasks as Quire has them, by OID. */
export type TaskStates = Map<string, Task>;

type Located = Omit<Batch, "tasks"> & { tasks: Pick<TaskUpdate, "oid" | "parentOid">[] };

/** How to read a batch's tasks again. */
export function tasksOf({ slug, projectOid, tasks }: Located): WantedTasks {
  const [parentOid, ...others] = new Set(tasks.map((task) => task.parentOid));
  const shared = levelIn({ oid: projectOid ?? slug, slug }, parentOid);
  return { slug, projectOid, keys: tasks.map(({ oid }) => oid), parent: others.length === 0 ? shared : undefined };
}

/** A task that has left its project is left out. */
export async function readStates(context: QuireContext, batches: Located[]): Promise<TaskStates> {
  const found = await Array.fromAsync(batches, async (batch) => {
    return (await getTasks(context, tasksOf(batch))).filter(({ slug }) => slug === batch.slug);
  });
  return new Map(found.flat().map((task) => [task.oid, task]));
}
