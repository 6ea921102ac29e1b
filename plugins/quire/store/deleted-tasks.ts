// Quire restores a task only by its OID, which nothing can look up once it is deleted.
import type { DeletedTask } from "../model/actions.ts";
import type { QuireContext } from "../settings.ts";

function keyOf(ref: string): string {
  return `deleted:${ref}`;
}

export function rememberDeleted({ cache, undoWindowMs }: QuireContext, tasks: DeletedTask[]): void {
  if (undoWindowMs === 0) return;
  for (const task of tasks) cache.keep(keyOf(task.ref), { ...task, snapshot: undefined }, undoWindowMs);
}

export function deletedTask({ cache }: QuireContext, ref: string): DeletedTask | undefined {
  return cache.get(keyOf(ref));
}
