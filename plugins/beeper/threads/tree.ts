import type { Thread, ThreadStatus } from "../model.ts";

const URGENCY: ThreadStatus[] = ["awaiting_response", "open", "stale", "resolved", "merged"];

/** The thread that it is shown under. */
function holderOf({ mergedInto, parent }: Thread): Thread | undefined {
  return mergedInto ?? parent;
}

/** A thread and those above it. Merges can tie a loop, where this stops. */
export function lineage(thread: Thread): Set<Thread> {
  const line = new Set<Thread>();
  for (let next: Thread | undefined = thread; next && !line.has(next); next = holderOf(next)) line.add(next);
  return line;
}

export interface Branch {
  thread: Thread;
  depth: number;
}

/** Questions for the person, then their own, then the rest by status. */
function urgencyOf({ status, origin }: Thread): number {
  return status === "awaiting_response" && !origin?.fromMe ? -1 : URGENCY.indexOf(status);
}

/** Every thread once, under its holder. A branch is as urgent as the most urgent thread in it. */
export function asTree(threads: Thread[]): Branch[] {
  const urgency = new Map<Thread, number>();
  for (const thread of threads) {
    for (const above of lineage(thread))
      urgency.set(above, Math.min(urgency.get(above) ?? Infinity, urgencyOf(thread)));
  }
  const sorted = threads.toSorted((a, b) => (urgency.get(a) ?? 0) - (urgency.get(b) ?? 0) || b.lastAt - a.lastAt);
  const children = Map.groupBy(sorted, (thread) => {
    const holder = holderOf(thread);
    return holder && !lineage(holder).has(thread) ? holder : undefined;
  });
  const under = (holder: Thread | undefined, depth: number): Branch[] =>
    (children.get(holder) ?? []).flatMap((thread) => [{ thread, depth }, ...under(thread, depth + 1)]);
  return under(undefined, 0);
}
