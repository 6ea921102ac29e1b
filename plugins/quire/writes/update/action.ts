import type { WantedTasks } from "../../client/many-tasks.ts";
import type { Change } from "../../model/change.ts";
import type { QuireDate } from "../../model/dates.ts";
import { topOf, under } from "../../model/project.ts";
import type { Task } from "../../model/task.ts";

export interface TaskUpdate {
  oid: string;
  ref: string;
  /** Undefined at the top level. */
  parentOid?: string;
  changes: Change[];
  /** What was asked for and was already so. It is not sent, but must still be so. */
  inPlace: Change[];
  /** For completing a repeating task: its due date before, since Quire may move that on and leave it open. */
  occurrence?: QuireDate;
}

/** The tasks of one project. */
export interface Batch {
  slug: string;
  /** With it they change in one bulk command, and without it one by one. */
  projectOid?: string;
  tasks: TaskUpdate[];
}

export interface UpdateAction {
  batches: Batch[];
}

/** Tasks as Quire has them, by OID. */
export type TaskStates = Map<string, Task>;

/** How to read a batch's tasks again. */
export function tasksOf({ slug, projectOid, tasks }: Batch): WantedTasks {
  const [parentOid, ...others] = new Set(tasks.map((task) => task.parentOid));
  const shared = parentOid ? under({ oid: parentOid, slug }) : topOf({ oid: projectOid ?? slug, slug });
  return { slug, projectOid, keys: tasks.map(({ oid }) => oid), parent: others.length === 0 ? shared : undefined };
}
