// Where a task stands among its siblings. Quire tells that only by the order of a list.
import type { Beside, Move, MovedTask, Neighbours, Whereabouts } from "../../model/actions.ts";
import { INBOX } from "../../model/project.ts";
import { named, type Task } from "../../model/task.ts";

export function whereaboutsOf({ slug, ancestors, assignees, childCount }: Task, isTransfer: boolean): Whereabouts {
  const people = assignees.map(({ oid }) => oid).toSorted();
  return [slug, ancestors[0]?.oid ?? null, isTransfer && [people, childCount ?? null]];
}

export function toMoved(task: Task, isTransfer: boolean): MovedTask {
  return { ...named(task), before: whereaboutsOf(task, isTransfer) };
}

/** The nearest tasks on either side that are not `moving` too, and its own place in the list. */
export function neighboursIn(level: Task[], moving: Set<string>): Map<string, Neighbours & { index: number }> {
  const stays = ({ oid }: Task): boolean => !moving.has(oid);
  const entries = level.flatMap((task, index): [string, Neighbours & { index: number }][] => {
    if (stays(task)) return [];
    return [
      [
        task.oid,
        { index, previous: level.slice(0, index).findLast(stays)?.oid, next: level.slice(index).find(stays)?.oid },
      ],
    ];
  });
  return new Map(entries);
}

/** For going back: by a former neighbour that is still there, or else first if they were first, or else last. */
export function besideIn(level: Task[], { beside, neighbours, tasks }: Move): Beside | undefined {
  if (!neighbours) return beside;
  const others = level.map(({ oid }) => oid).filter((oid) => !tasks.some((task) => task.oid === oid));
  const { previous, next } = neighbours;
  if (previous && others.includes(previous)) return { oid: previous, position: "after" };
  const following = others.find((oid) => oid === next) ?? (previous ? undefined : others[0]);
  return following ? { oid: following, position: "before" } : undefined;
}

/** `level` is the list of the move's parent. */
export function isInPlace(move: Move, level: Task[]): boolean {
  const [order, moved] = [level.map(({ oid }) => oid), move.tasks.map(({ oid }) => oid)];
  const beside = besideIn(level, move);
  if (!beside) return moved.every((oid) => order.includes(oid));
  const run = beside.position === "after" ? [beside.oid, ...moved] : [...moved, beside.oid];
  return move.parent.oid !== INBOX.oid && order.join(" ").includes(run.join(" "));
}
