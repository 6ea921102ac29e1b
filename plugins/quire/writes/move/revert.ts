// Takes tasks back to where they stood. One that anyone has moved since stays where it is.
import {
  completed,
  listSome,
  type Plan,
  type Prompt,
  type PromptLine,
  type Reply,
  unless,
} from "../../../core/index.ts";
import { listLevel } from "../../client/reads.ts";
import { inCommands } from "../../client/writes.ts";
import { projectName, promptName, taskPromptLine } from "../../format/prompts.ts";
import { linesWithin } from "../../format/tasks.ts";
import type { Move, MoveAction, Neighbours } from "../../model/actions.ts";
import { type Handle, INBOX, levelIn } from "../../model/project.ts";
import type { NamedTask, Task } from "../../model/task.ts";
import { foresight } from "../../resolve/foresight.ts";
import { projectWithSlug } from "../../resolve/projects.ts";
import type { QuireContext } from "../../settings.ts";
import { readAgain } from "../present.ts";
import type { TaskStates } from "../update/states.ts";
import { isInPlace, toMoved } from "./places.ts";
import { ensureCalls, MAX_NAMED, movePrompt, partsOf, transferLines } from "./plan.ts";

const MAX_NOTES_LENGTH = 4000;
const REMAINS =
  "Whoever the move invited, and the tags, statuses and fields that it copied, stay in the other project.";
const RENUMBERED = "Quire gives no earlier number back, so tell the person the new one. Subtasks have new numbers too.";

export interface FormerPlace {
  project: Handle;
  parentOid?: string;
  neighbours?: Neighbours;
  /** In its list. */
  index?: number;
}

/** A task where a move left it. */
export interface Return extends NamedTask {
  parentOid?: string;
  former: FormerPlace;
}

export interface MoveBackArguments {
  tasks: Return[];
}

function isAt(task: Task, slug: string, parentOid: string | undefined): boolean {
  return task.slug === slug && task.ancestors[0]?.oid === parentOid;
}

function whyItStays(
  { slug, parentOid, former }: Return,
  task: Task | undefined,
  states: TaskStates,
): string | undefined {
  if (!task) return "has been deleted since";
  if (!isAt(task, slug, parentOid)) return "stays where it has been moved since";
  if (former.project.slug === INBOX.slug && slug !== INBOX.slug)
    return "stays, since Quire moves no task into the Inbox";
  if (!former.parentOid) return undefined;
  const parent = states.get(former.parentOid);
  const canHold = parent?.slug === former.project.slug && !parent.ancestors.some(({ oid }) => oid === task.oid);
  return canHold ? undefined : "stays, since its former parent has been deleted or moved";
}

/** Tasks that stood next to each other go back in one command. */
async function movesBack(context: QuireContext, returns: Return[], states: TaskStates): Promise<Move[]> {
  const inOrder = returns.toSorted((a, b) => (a.former.index ?? 0) - (b.former.index ?? 0));
  const runs = Map.groupBy(inOrder, ({ slug, former }) => JSON.stringify([slug, { ...former, index: 0 }]));
  const isAlone = (await foresight(context)).actions.length === 0;
  const moves = await Array.fromAsync(runs.values(), async (run): Promise<Move[]> => {
    const [{ slug, former }] = run as [Return];
    const { project: to, neighbours, parentOid } = former;
    const [from, above] = [await projectWithSlug(context, slug), states.get(parentOid ?? "")];
    const tasks = run.flatMap(({ oid }) => states.get(oid) ?? []);
    const parent = levelIn(to, parentOid);
    const ancestors = above ? [{ oid: above.oid, number: above.number }, ...above.ancestors] : [];
    const place = { from: { oid: from.oid, slug }, to, parent, parentName: above?.name, ancestors, neighbours };
    const own = inCommands(from, tasks).map((some) => ({
      ...place,
      tasks: some.map((task) => toMoved(task, slug !== to.slug)),
    }));
    const isReordered = isAlone && tasks.every((task) => isAt(task, to.slug, parentOid));
    const level = isReordered ? await listLevel(context, parent).catch(unless("not_found")) : undefined;
    // Each command puts its tasks right beside the neighbour, so the last must go first.
    return (neighbours?.previous ? own.toReversed() : own).filter((move) => !level || !isInPlace(move, level));
  });
  return moves.flat();
}

/** For moves that all go where the `first` does. */
async function describeWay(
  context: QuireContext,
  first: Move,
  moves: Move[],
  states: TaskStates,
): Promise<PromptLine[]> {
  const isTransfer = moves.some(({ from, to }) => from.slug !== to.slug);
  const [left, ...others] = new Set(moves.flatMap(({ tasks }) => tasks.map(({ before }) => before[1])));
  const [present, former] = [states.get(left ?? ""), states.get(first.parent.oid)];
  if (!isTransfer && others.length === 0 && present === former) return ["To: its former place in the same list"];
  return [
    ...(present && others.length === 0 ? [taskPromptLine("From under", present)] : []),
    ...(isTransfer ? [`Back to the project: ${projectName(await projectWithSlug(context, first.to.slug))}`] : []),
    ...(former ? [taskPromptLine("Back under", former)] : []),
    ...(former || isTransfer ? [] : ["Back to: the top level"]),
  ];
}

/** A destination that all share is given once. Otherwise each task has its own beside it. */
async function backPrompt(
  context: QuireContext,
  moves: Move[],
  states: TaskStates,
  closing: string[],
): Promise<Prompt> {
  const tasksOf = ({ tasks }: Move): Task[] => tasks.flatMap(({ oid }) => states.get(oid) ?? []);
  const [first] = moves;
  if (first && moves.every(({ parent }) => parent.oid === first.parent.oid))
    return movePrompt(moves.flatMap(tasksOf), await describeWay(context, first, moves, states), closing);
  const ways = await Array.fromAsync(moves, async (move) => {
    const parent = states.get(move.parent.oid);
    const way = parent
      ? `under ${promptName(parent)}`
      : `to the top level of ${projectName(await projectWithSlug(context, move.to.slug))}`;
    return { way, tasks: tasksOf(move).map((task) => ({ ...task, details: [`back ${way}`] })) };
  });
  const gist = `Back ${listSome([...new Set(ways.map(({ way }) => way))], MAX_NAMED)}`;
  return movePrompt(
    ways.flatMap(({ tasks }) => tasks),
    [],
    closing,
    [gist],
  );
}

export async function planMoveBack(
  { tasks }: MoveBackArguments,
  context: QuireContext,
): Promise<Plan<MoveAction> | Reply> {
  const parents = tasks.flatMap(({ slug, parentOid, former }) => [
    ...(parentOid ? [{ oid: parentOid, slug }] : []),
    ...(former.parentOid ? [{ oid: former.parentOid, slug: former.project.slug }] : []),
  ]);
  const distinct = [...new Map(parents.map((parent) => [parent.oid, parent])).values()];
  const states = new Map([...(await readAgain(context, tasks)), ...(await readAgain(context, distinct))]);
  const [returns, stays]: [Return[], string[]] = [[], []];
  for (const each of tasks) {
    const task = states.get(each.oid);
    const why = whyItStays(each, task, states);
    if (!why) returns.push(each);
    else if (!task || !isAt(task, each.former.project.slug, each.former.parentOid))
      stays.push(`${promptName(task ?? each)} ${why}.`);
  }
  const moves = await movesBack(context, returns, states);
  const tasksIn = (some: Move[]): Task[] =>
    some.flatMap((move) => move.tasks.flatMap(({ oid }) => states.get(oid) ?? []));
  const [first] = tasksIn(moves);
  if (!first) return completed(linesWithin(stays, MAX_NOTES_LENGTH) || "The tasks are already where they were.");

  const transfers = Map.groupBy(
    moves.filter(({ from, to }) => from.slug !== to.slug),
    ({ to }) => to.slug,
  );
  const warnings = await Array.fromAsync(transfers, async ([slug, some]) =>
    transferLines(context, tasksIn(some), await projectWithSlug(context, slug)),
  );
  const notes = [...stays, ...(transfers.size > 0 ? [REMAINS] : [])];
  return {
    prompt: await backPrompt(context, moves, states, [...new Set(warnings.flat()), ...notes]),
    target: first.oid,
    parts: partsOf(moves),
    action: {
      moves,
      notes: [linesWithin(notes, MAX_NOTES_LENGTH), ...(transfers.size > 0 ? [RENUMBERED] : [])],
      isPartial: stays.length > 0,
      calls: await ensureCalls(context, moves),
    },
  };
}
