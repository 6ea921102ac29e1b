import {
  type Attempt,
  changedSincePrompt,
  completed,
  plural,
  type Reply,
  type WriteContext,
} from "../../../core/index.ts";
import { deleteTasks } from "../../client/writes.ts";
import type { DeleteAction, DeletedTask } from "../../model/actions.ts";
import type { QuireContext, Settings } from "../../settings.ts";
import { rememberDeleted } from "../../store/deleted-tasks.ts";
import { forgetAllTasks } from "../../store/recent-tasks.ts";
import { INVERSES } from "../inverses.ts";
import { nameAll, type Part, replyToStop, sendParts, withNotes } from "../parts.ts";
import { hasComments, subtreeOf } from "../present.ts";
import { readStates, type TaskStates } from "../update/states.ts";
import { areAllIn, subtasksIn } from "./plan.ts";

function tasksIn({ deletions }: DeleteAction): DeletedTask[] {
  return deletions.flatMap(({ tasks }) => tasks);
}

function stillThere(context: QuireContext, deletions: DeleteAction["deletions"]): Promise<TaskStates> {
  const batches = deletions.map(({ project, tasks }) => ({ slug: project.slug, projectOid: project.oid, tasks }));
  return readStates(context, batches);
}

async function findChanged(context: QuireContext, action: DeleteAction): Promise<DeletedTask[]> {
  const [all, states] = [tasksIn(action), await stillThere(context, action.deletions)];
  const total = all.length + subtasksIn(all);
  const changed = await Array.fromAsync(all, async (shown) => {
    const task = states.get(shown.oid);
    const tree = task && [task, ...(await subtreeOf(context, task))];
    if (!tree || !areAllIn(tree, shown)) return [shown];
    return action.isUndo && (await hasComments(context, tree, total, shown.commentedAt)) ? [shown] : [];
  });
  return changed.flat();
}

function report(context: QuireContext, action: DeleteAction, tasks: DeletedTask[]): Reply {
  rememberDeleted(context, tasks);
  const subtasks = subtasksIn(tasks);
  const text = `Deleted ${nameAll(tasks)}${subtasks > 0 ? `, with ${plural(subtasks, "subtask")}` : ""}.`;
  const inverse = { tool: INVERSES.bringBackTasks, args: { restored: tasks } };
  return withNotes({ ...completed(text, { tasks: tasks.map(({ ref }) => ref) }), inverse }, action);
}

export async function performDelete(action: DeleteAction, context: WriteContext<Settings>): Promise<Reply> {
  forgetAllTasks(context);
  const changed = await findChanged(context, action);
  if (changed.length > 0)
    return changedSincePrompt(`Changed, added to, moved or deleted in Quire: ${nameAll(changed)}.`);

  const parts = action.deletions.map((deletion): Part => ({
    tasks: deletion.tasks,
    send: () => deleteTasks(context, deletion.project, deletion.tasks),
    isProven: async () => (await stillThere(context, [deletion])).size === 0,
  }));
  const stop = await sendParts(parts);
  if (!stop) return report(context, action, tasksIn(action));
  const done = tasksIn(action).filter((task) => stop.done.includes(task));
  return replyToStop(stop, done.length > 0 ? report(context, action, done) : undefined);
}

export async function settleDelete(
  { action }: Attempt<DeleteAction>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const left = await stillThere(context, action.deletions);
  return left.size === 0 ? report(context, action, tasksIn(action)) : undefined;
}
