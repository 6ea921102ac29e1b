// Quire completes a repeating task by copying it, a few seconds later. The copy is what goes on repeating.
import { listLevel } from "../client/reads.ts";
import { levelIn } from "../model/project.ts";
import { isOpen, type Task } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";
import { projectWithSlug } from "./projects.ts";

/** The later occurrences of a task that stand beside it, the next one first. Without a series they go by name. */
export async function laterOccurrences(context: QuireContext, task: Task): Promise<Task[]> {
  const siblings = await listLevel(context, levelIn(await projectWithSlug(context, task.slug), task.ancestors[0]?.oid));
  const isOfSeries = ({ series, recurrence, source }: Task): boolean =>
    series && task.series ? series === task.series : recurrence !== undefined && source === task.source;
  return siblings
    .filter((other) => other.number > task.number && isOfSeries(other))
    .toSorted((a, b) => a.number - b.number);
}

export async function livingCopy(context: QuireContext, task: Task): Promise<Task | undefined> {
  return (await laterOccurrences(context, task)).findLast(isOpen);
}
