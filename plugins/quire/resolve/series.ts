// Quire completes a repeating task by copying it, a few seconds later. The copy is what goes on repeating.
import { gap, MINUTE } from "../../core/index.ts";
import { listLevel } from "../client/reads.ts";
import { shownRef } from "../format/prompts.ts";
import { taskName } from "../format/tasks.ts";
import { levelIn } from "../model/project.ts";
import { isCompleted, isOpen, type Task } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";
import { foresight } from "./foresight.ts";
import { projectWithSlug } from "./projects.ts";

/** The time of a completion is known only to the minute. */
const COPY_AWAITED_MS = 2 * MINUTE;

/** The later occurrences of a task that stand beside it, the next one first. Without a series they go by name. */
export async function laterOccurrences(context: QuireContext, task: Task): Promise<Task[]> {
  const siblings = await listLevel(context, levelIn(await projectWithSlug(context, task.slug), task.ancestors[0]?.oid));
  const isOfSeries = ({ series, recurrence, source }: Task): boolean =>
    series && task.series ? series === task.series : recurrence !== undefined && source === task.source;
  return siblings
    .filter((other) => other.number > task.number && isOfSeries(other))
    .toSorted((a, b) => a.number - b.number);
}

/** Why the copy of a completed task may be yet to come, and what to do then. */
async function whyAwaited(context: QuireContext, { due, completedAt }: Task): Promise<string | undefined> {
  if (!due) return undefined;
  if (completedAt) {
    const isRecent = Math.abs(context.clock.now() - Date.parse(completedAt)) < COPY_AWAITED_MS;
    return isRecent ? "Quire may still be making it. Try again in two minutes at most." : undefined;
  }
  const isInGroup = (await foresight(context)).actions.length > 0;
  return isInGroup ? "Change the rule in a step before the completion, or in a call of its own." : undefined;
}

async function livingCopy(context: QuireContext, task: Task, isRemoval: boolean, notes: Set<string>): Promise<Task> {
  const copy = (await laterOccurrences(context, task)).findLast(isOpen);
  if (copy)
    notes.add(`${shownRef(task.ref)} is completed, so this goes to its next occurrence, ${shownRef(copy.ref)}.`);
  if (copy || !task.recurrence) return copy ?? task;
  const lack = "is completed, and no next occurrence is beside it.";
  const awaited = await whyAwaited(context, task);
  if (awaited || !isRemoval) {
    const fix = "Reopen it with quire_uncomplete_task first, or look for one elsewhere with quire_search_tasks.";
    throw gap("task", "no_open_occurrence", `${taskName(task)} ${lack} ${awaited ?? fix}`);
  }
  notes.add(`${shownRef(task.ref)} ${lack} Any that was moved elsewhere goes on repeating.`);
  return task;
}

/** A change to the rule of a finished occurrence would come to nothing, so it goes to the one that lives on. */
export async function withLivingCopies(
  context: QuireContext,
  tasks: Task[],
  isRemoval: boolean,
  notes: Set<string>,
): Promise<Task[]> {
  const living = await Array.fromAsync(tasks, (task) =>
    isCompleted(task) ? livingCopy(context, task, isRemoval, notes) : task,
  );
  return [...new Map(living.map((task) => [task.oid, task])).values()];
}
