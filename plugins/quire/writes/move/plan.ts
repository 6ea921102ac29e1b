import {
  completed,
  gap,
  invalidInput,
  listSome,
  type Plan,
  plural,
  type Prompt,
  type PromptLine,
  type Reply,
  together,
  type WritePart,
} from "../../../core/index.ts";
import { listLevel } from "../../client/reads.ts";
import { inCommands } from "../../client/writes.ts";
import { type Listed, listPrompt, projectName, promptName, taskPromptLine } from "../../format/prompts.ts";
import { linesWithin, taskLine } from "../../format/tasks.ts";
import type { Calls, Move, MoveAction } from "../../model/actions.ts";
import { INBOX, type Project, topOf } from "../../model/project.ts";
import { type Task, topmost } from "../../model/task.ts";
import { foresight } from "../../resolve/foresight.ts";
import { type Place, placeAt } from "../../resolve/placement.ts";
import { findProject, projectWithSlug } from "../../resolve/projects.ts";
import { findTask, findTasks, loadTask, type TaskArguments, type TasksArguments } from "../../resolve/tasks.ts";
import type { QuireContext } from "../../settings.ts";
import { members } from "../../store/lookups.ts";
import { ensureAllowance, ensureReadable } from "../allowance.ts";
import { isInPlace, toMoved } from "./places.ts";

const MAX_REPLY_LENGTH = 6000;
export const MAX_NAMED = 4;

interface Destination {
  parent?: string;
  sibling?: string;
  position?: "before" | "after";
  top_level?: boolean;
  to_project?: string;
}

function checkDestination({
  parent,
  sibling,
  position,
  top_level: isTopLevel,
  to_project: project,
}: Destination): void {
  const given = Object.entries({ parent, sibling, top_level: isTopLevel }).flatMap(([name, value]) =>
    value ? name : [],
  );
  if (given.length > 1) throw invalidInput(`Give ${given[0]} or ${given[1]}, not both.`);
  if (position && !sibling) throw invalidInput("position needs the sibling that it refers to.");
  if (given.length === 0 && project === undefined) {
    throw gap("parent", "missing_arguments", "Ask where it should go, and pass parent, top_level or to_project.");
  }
}

/** Undefined if each is to go to the top level of its own project. */
async function findDestination(
  context: QuireContext,
  args: Destination,
  finding: Promise<Task[][]>,
  known: Task[],
): Promise<Place | undefined> {
  const named =
    args.to_project === undefined ? undefined : await findProject(context, args.to_project, { argument: "to_project" });
  const [typed, argument] = args.parent === undefined ? [args.sibling, "sibling"] : [args.parent, "parent"];
  if (typed === undefined) return named && { project: named, ancestors: [], placement: { parent: topOf(named) } };
  const groups = await finding;
  const home = named?.slug ?? (groups.length === 1 ? groups[0]?.[0]?.slug : undefined);
  const anchor = await loadTask(context, typed, home && `quire.io/w/${home}`, { argument, known });
  if (named && anchor.slug !== named.slug)
    throw invalidInput(`${argument} ${anchor.ref} is not in ${named.slug}. Correct one of them.`);
  const own = groups.flat().find((task) => [anchor, ...anchor.ancestors].some(({ oid }) => oid === task.oid));
  if (own)
    throw invalidInput(
      `${own.ref} cannot go ${args.parent ? "under" : "beside"} itself or one of its own subtasks. Name another ${argument}.`,
    );
  return placeAt(
    await projectWithSlug(context, anchor.slug),
    anchor,
    args.parent ? "under" : (args.position ?? "after"),
  );
}

/** The CLI cannot turn any of this off. */
export async function transferLines(context: QuireContext, tasks: Task[], project: Project): Promise<string[]> {
  const assignees = tasks.flatMap((task) => task.assignees);
  const present = new Set((assignees.length > 0 ? await members(context, project).fresh() : []).map(({ oid }) => oid));
  const invited = new Set(assignees.filter(({ oid }) => !present.has(oid)).map(({ name }) => name));
  const isOne = tasks.length === 1;
  return [
    ...(invited.size > 0 ? [`Quire will invite to that project: ${[...invited].join(", ")}.`] : []),
    ...(tasks.every(({ childCount }) => childCount === 0)
      ? []
      : ["Subtasks go too, and Quire will invite their assignees."]),
    `${isOne ? "It gets a new number" : "They get new numbers"}. Missing tags, statuses and fields are added to that project.`,
  ];
}

export function movePrompt(tasks: Listed[], where: PromptLine[], closing: PromptLine[], gist?: string[]): Prompt {
  const [first, ...others] = tasks;
  if (first && others.length === 0)
    return { title: "Move a Quire task", lines: [taskPromptLine("Task", first), ...where, ...closing] };
  return listPrompt(`Move ${plural(tasks.length, "Quire task")}`, where, tasks, closing, gist);
}

export function partsOf(moves: Move[]): WritePart[] {
  return moves.flatMap(({ tasks, parent, beside }) =>
    tasks.map(({ oid }) => ({ target: oid, request: [parent.oid, beside], sets: "place" })),
  );
}

/** A call a task, and one for each list that they are taken from. */
export async function ensureCalls(context: QuireContext, moves: Move[]): Promise<Calls> {
  const costs = await Array.fromAsync(moves, async ({ from, tasks }) => {
    const lists = new Set(tasks.map(({ before }) => before[1])).size;
    return { project: await projectWithSlug(context, from.slug), tasks: tasks.length, calls: tasks.length + lists };
  });
  return ensureAllowance(context, costs);
}

async function movesOf(
  context: QuireContext,
  args: Destination,
  group: Task[],
  place: Place | undefined,
): Promise<Move[]> {
  const from = await projectWithSlug(context, group[0]?.slug ?? "");
  const {
    project: to,
    placement,
    ancestors,
    anchor,
  } = place ?? { project: from, placement: { parent: topOf(from) }, ancestors: [] };
  const isTransfer = from.slug !== to.slug;
  if (isTransfer && to.oid === INBOX.oid)
    throw invalidInput("Quire does not move a task into the Inbox. Name a project.");
  // Naming only the project that a subtask is in does not ask to take it from its parent.
  if (!isTransfer && !anchor && !args.top_level) return [];
  const isThere = (task: Task): boolean => !isTransfer && task.ancestors[0]?.oid === ancestors[0]?.oid;
  // A subtask goes along with its parent.
  const tops = topmost(group);
  const going = placement.beside ? tops : tops.filter((task) => !isThere(task));
  const handles = { from: { oid: from.oid, slug: from.slug }, to: { oid: to.oid, slug: to.slug } };
  const parentName = anchor?.relation === "Under" ? anchor.task.name : undefined;
  const moves = inCommands(from, going).map((tasks) => ({
    ...handles,
    ...placement,
    ancestors,
    parentName,
    tasks: tasks.map((task) => toMoved(task, isTransfer)),
  }));
  // The order that earlier steps will leave is not foreseen.
  const canTell = placement.beside && going.every(isThere) && (await foresight(context)).actions.length === 0;
  const level = canTell ? await listLevel(context, placement.parent) : undefined;
  return moves.filter((move) => !level || !isInPlace(move, level));
}

/** Why each of the tasks that were named gets no move of its own. */
function notesOn(staying: Task[], going: Task[]): string[] {
  const [movingOids, stayingOids] = [new Set(going.map(({ oid }) => oid)), new Set(staying.map(({ oid }) => oid))];
  const byReason = Map.groupBy(staying, ({ ancestors }) => {
    if (ancestors.some(({ oid }) => movingOids.has(oid))) return "Going along with its parent";
    return ancestors.some(({ oid }) => stayingOids.has(oid)) ? "Staying under its parent" : "Already there";
  });
  return [...byReason].map(([reason, tasks]) => `${reason}: ${listSome(tasks.map(promptName), MAX_NAMED)}.`);
}

async function planMoves(
  context: QuireContext,
  args: Destination,
  find: (known: Task[]) => Promise<Task[][]>,
): Promise<Plan<MoveAction> | Reply> {
  checkDestination(args);
  const known: Task[] = [];
  const finding = find(known);
  const [groups, place] = await together([finding, findDestination(context, args, finding, known)]);
  const planned = (await Array.fromAsync(groups, (group) => movesOf(context, args, group, place))).flat();
  // Each command puts its tasks right after the sibling, so the last must go first.
  const moves = place?.placement.beside?.position === "after" ? planned.toReversed() : planned;
  const movingOids = new Set(moves.flatMap(({ tasks }) => tasks.map(({ oid }) => oid)));
  const { going = [], staying = [] } = Object.groupBy(groups.flat(), ({ oid }) =>
    movingOids.has(oid) ? "going" : "staying",
  );
  const [first] = going;
  if (!first) {
    const lines = linesWithin(
      staying.map((task) => taskLine(task, context)),
      MAX_REPLY_LENGTH,
    );
    const isOne = staying.length === 1;
    return completed(
      `Nothing to move: ${isOne ? "the task is" : "they are"} already there.\n${lines}`,
      isOne ? { task: staying[0]?.ref } : {},
    );
  }

  const transferred = going.filter(({ slug }) => place && slug !== place.project.slug);
  const where = [
    ...(place && transferred.length > 0 ? [`To the project: ${projectName(place.project)}`] : []),
    ...(place?.anchor ? [taskPromptLine(place.anchor.relation, place.anchor.task)] : []),
    ...(place?.anchor || transferred.length > 0 ? [] : ["To: the top level"]),
  ];
  const notes = notesOn(staying, going);
  const warnings = place && transferred.length > 0 ? await transferLines(context, transferred, place.project) : [];
  const isFinal = transferred.length === going.length && going.every(({ slug }) => slug === INBOX.slug);
  return {
    prompt: movePrompt(going, where, [...warnings, ...notes]),
    target: first.oid,
    parts: partsOf(moves),
    action: { moves, notes, calls: await ensureCalls(context, moves) },
    irreversible: isFinal ? "Quire does not move a task into the Inbox." : undefined,
  };
}

export function planMove(args: TaskArguments & Destination, context: QuireContext): Promise<Plan<MoveAction> | Reply> {
  return planMoves(context, args, async () => [[await findTask(context, args)]]);
}

export function planMoveMany(
  args: TasksArguments & Destination,
  context: QuireContext,
): Promise<Plan<MoveAction> | Reply> {
  const alongside = args.to_project === undefined ? (args.parent ?? args.sibling) : undefined;
  return planMoves(context, args, (known) => {
    return findTasks(context, args, {
      known,
      alongside,
      beforeReading: (groups) => ensureReadable(context, groups, known),
    });
  });
}
