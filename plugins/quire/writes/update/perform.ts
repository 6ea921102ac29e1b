import { type Attempt, changedSincePrompt, type Reply, unless, type WriteContext } from "../../../core/index.ts";
import { getTask } from "../../client/reads.ts";
import { flagCommands } from "../../client/requests.ts";
import { deleteOne, updateTask, updateTasks } from "../../client/writes.ts";
import { bulleted, taskName } from "../../format/tasks.ts";
import type { Batch, TaskUpdate, UpdateAction } from "../../model/actions.ts";
import { customName, isDateField } from "../../model/change.ts";
import { isInOrder } from "../../model/dates.ts";
import type { Task } from "../../model/task.ts";
import { withChanges } from "../../resolve/foresight.ts";
import type { QuireContext, Settings } from "../../settings.ts";
import { knowledgeOf, noteDescriptions } from "../../store/descriptions.ts";
import { forgetTasks, rememberTasks } from "../../store/recent-tasks.ts";
import { contentDigest, holds, wasOvertaken } from "../changes/compare.ts";
import { withAppended } from "../changes/kinds.ts";
import { type Part, replyToStop, sendParts } from "../parts.ts";
import { type ReleasedUpdate, upgradeUpdate } from "../released.ts";
import { report, resultOf, resultsOf } from "./report.ts";
import { readStates, type TaskStates } from "./states.ts";

function updatesIn({ batches }: UpdateAction): TaskUpdate[] {
  return batches.flatMap(({ tasks }) => tasks);
}

function copyNow(context: QuireContext, { oid }: { oid: string }): Promise<Task | undefined> {
  return getTask(context, oid).catch(unless("not_found"));
}

/** The fields that someone has changed since the prompt, where the write would undo that or rests on it. */
async function overtakenFields(
  context: QuireContext,
  { changes, inPlace, occurrence, copy }: TaskUpdate,
  task: Task,
): Promise<string[]> {
  const { start, due } = withChanges(task, changes);
  const copied = copy && (await copyNow(context, copy));
  const fields = [
    ...[...changes, ...inPlace]
      .filter((change) => wasOvertaken(task, change))
      .map(({ field }) => customName(field) ?? field),
    occurrence !== undefined && task.due !== occurrence && "due",
    changes.some(({ field }) => isDateField(field)) && !isInOrder(start, due, context) && "its other date",
    copied && contentDigest(copied) !== copy.digest && `its copy ${copy.ref}`,
  ];
  return [...new Set(fields)].flatMap((field) => field || []);
}

async function findConflicts(context: QuireContext, action: UpdateAction, states: TaskStates): Promise<string[]> {
  const lines = await Array.fromAsync(updatesIn(action), async (update) => {
    const task = states.get(update.oid);
    const fields = task ? await overtakenFields(context, update, task) : [];
    return task && fields.length > 0 ? [`${task.ref}: ${fields.join(", ")}`] : [];
  });
  return lines.flat();
}

function askAgain(conflicts: string[]): Reply {
  return changedSincePrompt(`${bulleted("Edited in Quire", conflicts)}\nquire_get_task shows it as it is now.`);
}

/** The commands for one project. Each puts its answer into `states`. */
function partsOf(context: WriteContext<Settings>, batch: Batch, states: TaskStates): Part[] {
  const { slug, projectOid } = batch;
  const pending = batch.tasks.flatMap((update) => {
    const task = states.get(update.oid);
    const needed = update.changes.filter((change) => task && !holds(task, change));
    return task && needed.length > 0 ? { update, toSend: { ...update, changes: withAppended(task, needed) } } : [];
  });
  const proof = (tasks: TaskUpdate[]) => async (): Promise<boolean> => {
    const seen = await readStates(context, [{ ...batch, tasks }]);
    for (const [oid, task] of seen) states.set(oid, task);
    return seen.size > 0 && tasks.every((update) => resultOf(update, seen.get(update.oid)).dropped.length === 0);
  };
  if (projectOid === undefined) {
    return pending.flatMap(({ update, toSend }) =>
      (flagCommands(update.oid, toSend.changes) ?? []).map((command) => ({
        tasks: [update],
        send: async () => states.set(update.oid, await updateTask(context, slug, command)),
        isProven: proof([update]),
      })),
    );
  }
  const send = async (): Promise<void> => {
    const answered = await updateTasks(
      context,
      { oid: projectOid, slug },
      pending.map(({ toSend }) => toSend),
    );
    for (const { update } of pending) states.delete(update.oid);
    for (const task of answered) states.set(task.oid, task);
  };
  const tasks = pending.map(({ update }) => update);
  return tasks.length > 0 ? [{ tasks, send, isProven: proof(tasks) }] : [];
}

/** A copy goes only once its original is open again, so that the series never ends by accident. */
function copyParts(context: WriteContext<Settings>, action: UpdateAction, states: TaskStates): Part[] {
  return updatesIn(action).flatMap((update) => {
    const { oid, copy } = update;
    if (!copy) return [];
    const send = async (): Promise<void> => {
      const { task, dropped } = resultOf(update, states.get(oid));
      if (task && dropped.length === 0) await deleteOne(context, "task delete", copy.oid);
    };
    return { tasks: [copy], send, isProven: async () => !(await copyNow(context, copy)) };
  });
}

/** The model knows a description that it wrote, and one that it knew and added to. */
function noteOwnDescriptions(context: QuireContext, action: UpdateAction, before: TaskStates, after: TaskStates): void {
  const known = updatesIn(action).flatMap(({ oid, changes }) => {
    const [change, was, task] = [changes.find(({ field }) => field === "description"), before.get(oid), after.get(oid)];
    if (!change || !was || !task) return [];
    return (change.isAppend ? knowledgeOf(context, was) === "current" : holds(task, change)) ? task : [];
  });
  noteDescriptions(context, known);
}

/** Quire has no conditional write, so the tasks are read once more, as late as can be. */
export async function performUpdate(
  stored: UpdateAction | ReleasedUpdate,
  context: WriteContext<Settings>,
): Promise<Reply> {
  const action = upgradeUpdate(stored);
  forgetTasks(
    context,
    updatesIn(action).flatMap(({ oid, copy }) => [oid, copy?.oid ?? oid]),
  );
  const before = await readStates(context, action.batches);
  const conflicts = await findConflicts(context, action, before);
  if (conflicts.length > 0) return askAgain(conflicts);

  const states = new Map(before);
  const stop = await sendParts([
    ...action.batches.flatMap((batch) => partsOf(context, batch, states)),
    ...copyParts(context, action, states),
  ]);
  noteOwnDescriptions(context, action, before, states);
  const results = resultsOf(action, states, before);
  if (!stop) {
    rememberTasks(context, [...states.values()]);
    const deleted = updatesIn(action).flatMap(({ copy }, index) =>
      copy && results[index]?.dropped.length === 0 ? `Deleted its copy ${taskName(copy)}.` : [],
    );
    return report(results, { ...action, notes: [...deleted, ...(action.notes ?? [])] }, context);
  }
  const begun = results.filter(({ applied }) => applied.length > 0);
  return replyToStop(stop, begun.length > 0 ? report(begun, action, context, true) : undefined);
}

/** Tasks that are as asked prove the write. One that is not proves nothing: the request may still be on its way. */
export async function settleUpdate(
  attempt: Attempt<UpdateAction | ReleasedUpdate>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const action = upgradeUpdate(attempt.action);
  const results = resultsOf(action, await readStates(context, action.batches));
  if (!results.some(({ task }) => task) || results.some(({ dropped }) => dropped.length > 0)) return undefined;
  for (const { copy } of updatesIn(action)) if (copy && (await copyNow(context, copy))) return undefined;
  return report(results, action, context);
}
