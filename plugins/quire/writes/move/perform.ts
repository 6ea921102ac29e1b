import pLimit from "p-limit";
import {
  type Attempt,
  changedSincePrompt,
  completed,
  DAY,
  failed,
  fingerprint,
  joinParts,
  oneLine,
  type Reply,
  unless,
  type WriteContext,
} from "../../../core/index.ts";
import { MAX_PARALLEL_RUNS } from "../../client/cli.ts";
import { getTask, listChildren } from "../../client/reads.ts";
import { moveTasks } from "../../client/writes.ts";
import { linesWithin, taskName } from "../../format/tasks.ts";
import type { Move, MoveAction, MovedTask } from "../../model/actions.ts";
import { INBOX, levelIn, type Parent } from "../../model/project.ts";
import type { Task } from "../../model/task.ts";
import type { QuireContext, Settings } from "../../settings.ts";
import { forgetAllTasks } from "../../store/recent-tasks.ts";
import { INVERSES } from "../inverses.ts";
import { nameAll, type Part, replyToStop, sendParts, withNotes } from "../parts.ts";
import { type ReleasedMove, upgradeMove } from "../released.ts";
import { besideIn, isInPlace, neighboursIn, whereaboutsOf } from "./places.ts";
import type { FormerPlace, MoveBackArguments, Return } from "./revert.ts";

const MAX_LINES_LENGTH = 6000;

/** Where tasks stood, by OID. */
type Places = Record<string, Pick<FormerPlace, "neighbours" | "index">>;
/** The references, by OID, of the tasks that are where they were sent. */
type Arrivals = Map<string, string>;

/** The tasks directly in `parent`. The top of the Inbox has no list, so there only the `wanted` ones are read. */
async function readLevel(context: QuireContext, parent: Parent, wanted: MovedTask[]): Promise<Task[]> {
  if (parent.oid !== INBOX.oid) return (await listChildren(context, parent).catch(unless("not_found"))) ?? [];
  const tasks = await Array.fromAsync(wanted, ({ oid }) => getTask(context, oid).catch(unless("not_found")));
  return tasks.flatMap((task) => (task?.ancestors.length === 0 ? task : []));
}

/** Reads the lists that the tasks are taken from, for their neighbours and for any that is no longer as it was shown. */
async function readOrigins(context: QuireContext, moves: Move[]): Promise<{ places: Places; changed: MovedTask[] }> {
  const all = moves.flatMap(({ from, to, tasks }) =>
    tasks.map((task) => ({ task, from, isTransfer: from.slug !== to.slug })),
  );
  const [places, changed]: [Places, MovedTask[]] = [{}, []];
  const moving = new Set(all.map(({ task }) => task.oid));
  const lists = Map.groupBy(all, ({ task: { before, oid }, from }) =>
    typeof before === "string" ? oid : (before[1] ?? from.oid),
  );
  await pLimit(MAX_PARALLEL_RUNS).map([...lists.values()], async (group) => {
    const [first] = group;
    if (!first) return;
    const { before, oid, slug } = first.task;
    const parent = typeof before === "string" ? undefined : levelIn(first.from, before[1]);
    const level = parent
      ? await readLevel(
          context,
          parent,
          group.map(({ task }) => task),
        )
      : [await getTask(context, oid, slug)];
    for (const [moved, { index, ...neighbours }] of neighboursIn(level, moving)) {
      places[moved] = { index, neighbours: parent?.oid === INBOX.oid ? undefined : neighbours };
    }
    for (const { task, isTransfer } of group) {
      const listed = level.find((each) => each.oid === task.oid);
      const now = listed && whereaboutsOf(listed, isTransfer);
      // That it is in the list proves its parent, which a list need not name.
      const isAsShown =
        typeof task.before === "string"
          ? now && fingerprint(now) === task.before
          : now && fingerprint(now[2]) === fingerprint(task.before[2]);
      if (!isAsShown) changed.push(task);
    }
  });
  return { places, changed };
}

/** Nothing unless all have arrived. Several commands share a sibling, so only a move that is `alone` is held to it. */
async function lookFor(context: QuireContext, move: Move, isAlone: boolean): Promise<Arrivals | undefined> {
  const level = await readLevel(context, move.parent, move.tasks);
  const isNewcomer = move.tasks.some(({ before }) => (before[1] ?? move.from.oid) !== move.parent.oid);
  const isThere = isInPlace(
    isNewcomer && !isAlone ? { ...move, beside: undefined, neighbours: undefined } : move,
    level,
  );
  return isThere ? new Map(level.map(({ oid, ref }) => [oid, ref])) : undefined;
}

function returnsOf({ from, to, parent, tasks }: Move, arrivals: Arrivals, places: Places): Return[] {
  return tasks.flatMap(({ before, ...task }) => {
    const ref = arrivals.get(task.oid);
    if (!ref || typeof before === "string") return [];
    const former = { project: from, parentOid: before[1] ?? undefined, ...places[task.oid] };
    return { ...task, ref, slug: to.slug, parentOid: parent.kind === "task" ? parent.oid : undefined, former };
  });
}

function describeMove({ from, to, parent, parentName, ancestors, beside }: Move, task: MovedTask, ref: string): string {
  const number = ancestors[0]?.number;
  const above = parentName === undefined ? `#${number ?? "?"}` : `"${oneLine(parentName, 60)}"`;
  const place = joinParts(
    [parent.kind === "task" ? `under ${above}` : "to the top level", from.slug !== to.slug && `of ${to.slug}`],
    " ",
  );
  const moved = `Moved ${taskName(task)} ${joinParts([place, beside && `${beside.position} its sibling`], ", ")}.`;
  return ref === task.ref ? moved : `${moved} Its new number is ${ref}.`;
}

function report(action: MoveAction, arrivals: Arrivals, places: Places): Reply {
  const { moves } = action;
  const all = moves.flatMap((move) => move.tasks.map((task) => ({ move, task, ref: arrivals.get(task.oid) })));
  const lines = all.flatMap(({ move, task, ref }) => (ref ? describeMove(move, task, ref) : []));
  const [first] = all;
  const details =
    first && all.length === 1
      ? {
          task: first.ref ?? first.task.ref,
          ...(first.ref && first.ref !== first.task.ref && { former_task: first.task.ref }),
        }
      : { tasks: all.flatMap(({ ref }) => ref ?? []) };
  const args: MoveBackArguments = { tasks: moves.flatMap((move) => returnsOf(move, arrivals, places)) };
  const inverse = args.tasks.length > 0 ? { tool: INVERSES.moveBack, args } : undefined;
  return withNotes({ ...completed(linesWithin(lines, MAX_LINES_LENGTH), details), inverse }, action);
}

export async function performMove(stored: MoveAction | ReleasedMove, context: WriteContext<Settings>): Promise<Reply> {
  const action = await upgradeMove(context, stored);
  // The numbers of their subtasks may change too.
  forgetAllTasks(context);
  const { places, changed } = await readOrigins(context, action.moves);
  if (changed.length > 0)
    return changedSincePrompt(`In Quire, ${nameAll(changed)} has another place, other people or other subtasks.`);
  // If the answer is lost, nothing else tells where they stood.
  if (context.undoWindowMs > 0) context.cache.keep(`places:${context.journalId}`, places, DAY);

  const arrivals: Arrivals = new Map();
  const note = (move: Move, found: Arrivals | undefined): boolean => {
    for (const { oid } of move.tasks) if (found?.has(oid)) arrivals.set(oid, found.get(oid) ?? "");
    return found !== undefined;
  };
  const parts = action.moves.map((move): Part => ({
    tasks: move.tasks,
    async send() {
      const level = move.neighbours ? await readLevel(context, move.parent, []) : [];
      note(move, await moveTasks(context, move, besideIn(level, move)));
    },
    isProven: async () => note(move, await lookFor(context, move, true)),
  }));
  const stop = await sendParts(parts);
  const reply = report(action, arrivals, places);
  if (stop) return replyToStop(stop, reply);
  const astray = action.moves.flatMap(({ tasks }) => tasks).filter(({ oid }) => !arrivals.has(oid));
  if (astray.length === 0) return reply;
  const cause = `Quire accepted the move, but ${nameAll(astray)} did not arrive. quire_get_task shows where a task is.`;
  const failure = failed("changes_dropped", cause, { ...reply.details, ...(arrivals.size > 0 && { partial: true }) });
  return { ...failure, text: joinParts([cause, reply.text], "\n"), inverse: reply.inverse };
}

export async function settleMove(
  { action: stored, journalId }: Attempt<MoveAction | ReleasedMove>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const action = await upgradeMove(context, stored);
  const found = await Array.fromAsync(action.moves, (move) => lookFor(context, move, action.moves.length === 1));
  if (found.includes(undefined)) return undefined;
  return report(
    action,
    new Map(found.flatMap((arrivals) => [...(arrivals ?? [])])),
    context.cache.get(`places:${journalId}`) ?? {},
  );
}
