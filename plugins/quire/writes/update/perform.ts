import {
  type Attempt,
  changedSincePrompt,
  isRefusal,
  messageOf,
  type Reply,
  type WriteContext,
} from "../../../core/index.ts";
import { getTasks } from "../../client/many-tasks.ts";
import { flagCommands, updateJson } from "../../client/requests.ts";
import { updateTask, updateTasks } from "../../client/writes.ts";
import { bulleted } from "../../format/tasks.ts";
import { customName } from "../../model/change.ts";
import type { Task } from "../../model/task.ts";
import type { QuireContext, Settings } from "../../settings.ts";
import { forgetTasks, rememberTasks } from "../../store/recent-tasks.ts";
import { holds, wasOvertaken } from "../changes/compare.ts";
import { withAppended } from "../changes/kinds.ts";
import { type ReleasedUpdate, upgradeUpdate } from "../released.ts";
import { type Batch, tasksOf, type TaskStates, type TaskUpdate, type UpdateAction } from "./action.ts";
import { report, resultsOf } from "./report.ts";

async function readStates(context: QuireContext, { batches }: UpdateAction): Promise<TaskStates> {
  const found = await Array.fromAsync(batches, async (batch) => {
    return (await getTasks(context, tasksOf(batch))).filter(({ slug }) => slug === batch.slug);
  });
  return new Map(found.flat().map((task) => [task.oid, task]));
}

/** The fields that someone has changed since the prompt, where the write would undo that or rests on it. */
function overtakenFields({ changes, inPlace, occurrence }: TaskUpdate, task: Task): string[] {
  const fields = [...changes, ...inPlace]
    .filter((change) => wasOvertaken(task, change))
    .map(({ field }) => customName(field) ?? field);
  return [...new Set(occurrence !== undefined && task.due !== occurrence ? [...fields, "due"] : fields)];
}

function findConflicts({ batches }: UpdateAction, states: TaskStates): string[] {
  return batches
    .flatMap(({ tasks }) => tasks)
    .flatMap((update) => {
      const task = states.get(update.oid);
      const fields = task ? overtakenFields(update, task) : [];
      return fields.length > 0 ? `${update.ref}: ${fields.join(", ")}` : [];
    });
}

function askAgain(conflicts: string[]): Reply {
  return changedSincePrompt(`${bulleted("Edited in Quire", conflicts)}\nquire_get_task shows it as it is now.`);
}

/** Puts each answer into `states`. */
async function send(
  context: WriteContext<Settings>,
  { slug, projectOid, tasks }: Batch,
  states: TaskStates,
): Promise<void> {
  const pending = tasks.flatMap(({ oid, changes }) => {
    const task = states.get(oid);
    const needed = task
      ? withAppended(
          task,
          changes.filter((change) => !holds(task, change)),
        )
      : [];
    return needed.length > 0 ? { oid, changes: needed } : [];
  });
  if (projectOid === undefined) {
    for (const command of pending.flatMap(({ oid, changes }) => flagCommands(oid, changes) ?? [])) {
      const task = await updateTask(context, slug, command);
      states.set(task.oid, task);
    }
  } else if (pending.length > 0) {
    const items = pending.map(({ oid, changes }) => updateJson(oid, changes));
    const answered = await updateTasks(context, { oid: projectOid, slug }, items);
    for (const { oid } of pending) states.delete(oid);
    for (const task of answered) states.set(task.oid, task);
  }
}

/** Quire has no conditional write, so the tasks are read once more, as late as can be. */
export async function performUpdate(
  stored: UpdateAction | ReleasedUpdate,
  context: WriteContext<Settings>,
): Promise<Reply> {
  const action = upgradeUpdate(stored);
  const oids = action.batches.flatMap(({ tasks }) => tasks.map(({ oid }) => oid));
  forgetTasks(context, oids);
  const before = await readStates(context, action);
  const conflicts = findConflicts(action, before);
  if (conflicts.length > 0) return askAgain(conflicts);

  const states = new Map(before);
  let refusal: string | undefined;
  try {
    for (const batch of action.batches) await send(context, batch, states);
  } catch (error) {
    const hasAnswers = [...before].some(([oid, task]) => states.get(oid) !== task);
    if (!isRefusal(error) || !hasAnswers) throw error;
    refusal = messageOf(error);
  }
  rememberTasks(context, [...states.values()]);
  return report(resultsOf(action, states), context, refusal);
}

/** Tasks that are as asked prove the write. One that is not proves nothing: the request may still be on its way. */
export async function settleUpdate(
  attempt: Attempt<UpdateAction | ReleasedUpdate>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const action = upgradeUpdate(attempt.action);
  const results = resultsOf(action, await readStates(context, action));
  const isProven = results.some(({ task }) => task) && results.every(({ dropped }) => dropped.length === 0);
  return isProven ? report(results, context) : undefined;
}
