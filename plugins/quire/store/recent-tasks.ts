// A change is planned from the task as it was just shown, which leaves one call for checking it after the approval.
// No read is ever answered from here.
import { MINUTE } from "../../core/index.ts";
import type { Task } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";

/** Tasks that a released version kept under another key lack some fields. */
const KEY = "shown-tasks";
const LIFETIME_MS = 5 * MINUTE;
const MAX_STORED_LENGTH = 400_000;

interface Sighting {
  at: number;
  task: Task;
}

function sightings({ cache, clock }: QuireContext): Sighting[] {
  return (cache.get<Sighting[]>(KEY) ?? []).filter(({ at }) => Math.abs(clock.now() - at) < LIFETIME_MS);
}

function replace(context: QuireContext, oids: string[], tasks: Task[]): void {
  const [replaced, at] = [new Set(oids), context.clock.now()];
  const others = sightings(context).filter(({ task }) => !replaced.has(task.oid));
  const kept: Sighting[] = [];
  let length = 0;
  for (const sighting of [...tasks.map((task) => ({ at, task })), ...others]) {
    length += JSON.stringify(sighting).length;
    if (length > MAX_STORED_LENGTH) break;
    kept.push(sighting);
  }
  context.cache.set(KEY, kept, LIFETIME_MS);
}

export function recentTasks(context: QuireContext): Task[] {
  return sightings(context).map(({ task }) => task);
}

export function rememberTasks(context: QuireContext, tasks: Task[]): void {
  const oids = tasks.map(({ oid }) => oid);
  if (oids.length > 0) replace(context, oids, tasks);
}

/** Before a write, whose answer may be lost. */
export function forgetTasks(context: QuireContext, oids: string[]): void {
  replace(context, oids, []);
}

export function forgetAllTasks({ cache }: QuireContext): void {
  cache.delete(KEY);
}
