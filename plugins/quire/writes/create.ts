import {
  type Attempt,
  completed,
  gap,
  joinParts,
  type Plan,
  plural,
  type Prompt,
  type PromptLine,
  type Reply,
  together,
  type WriteContext,
} from "../../core/index.ts";
import { listLevel } from "../client/reads.ts";
import { ensureFitsRequest, newTaskJson } from "../client/requests.ts";
import { createTasks } from "../client/writes.ts";
import { changeLine, fieldNames, promptLines } from "../format/changes.ts";
import { fittedPrompt, projectName, taskPromptLine } from "../format/prompts.ts";
import { bulleted, linesWithin, taskLine } from "../format/tasks.ts";
import type { CreateAction } from "../model/actions.ts";
import type { Change, NewTask } from "../model/change.ts";
import { named, type Task } from "../model/task.ts";
import { asMade, NOUN } from "../resolve/foresight.ts";
import { type OutlineEntry, readOutline } from "../resolve/outline.ts";
import { findPlace, type Place, type PlaceArguments } from "../resolve/placement.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { madeBy, rememberCreations } from "../store/creations.ts";
import { noteDescriptions } from "../store/descriptions.ts";
import { rememberTasks } from "../store/recent-tasks.ts";
import { ensureAllowance } from "./allowance.ts";
import { type LazyProject, type NewTaskArguments, readNewTask } from "./changes/arguments.ts";
import { contentDigest, digestsOfNew, holds, textDigest } from "./changes/compare.ts";
import type { RemoveArguments } from "./delete/plan.ts";
import { INVERSES } from "./inverses.ts";
import { type ReleasedCreate, upgradeCreate } from "./released.ts";

const MAX_LINES_LENGTH = 6000;

type ChangesByEntry = Map<OutlineEntry, Change[]>;

function flatten(entries: OutlineEntry[]): OutlineEntry[] {
  return entries.flatMap((entry) => [entry, ...flatten(entry.subtasks)]);
}

async function requireNames(entries: OutlineEntry[]): Promise<void> {
  const nameless = entries.filter(({ fields }) => fields.name === undefined).map(({ position }) => position);
  if (entries.length === 0) throw gap("tasks", "missing_arguments", "tasks is empty. Ask which tasks to create.");
  if (nameless.length === 0) return;
  const subject = entries.length === 1 ? "the task" : `task ${nameless.join(", ")}`;
  throw gap("name", "missing_arguments", `Ask what ${subject} is called.`);
}

/** One at a time, so that hundreds of dates and names do not hold up the gateway. */
async function readEntries(
  context: QuireContext,
  entries: OutlineEntry[],
  project: LazyProject,
): Promise<ChangesByEntry> {
  const readings: Promise<[OutlineEntry, Change[]]>[] = [];
  for (const entry of entries) {
    readings.push(readNewTask(context, entry.fields, project).then((changes) => [entry, changes]));
    await Promise.allSettled(readings.slice(-1));
  }
  return new Map(await together(readings));
}

function nameLine({ position, fields }: OutlineEntry, hasOneTop: boolean): PromptLine {
  const isTop = !position.includes(".");
  const number = hasOneTop ? position.slice(2) : position;
  return { label: isTop && hasOneTop ? "Name" : `${isTop ? "Task" : "Subtask"} ${number}`, text: fields.name ?? "" };
}

function createPrompt({ project, anchor }: Place, outline: OutlineEntry[], changesOf: ChangesByEntry): Prompt {
  const entries = flatten(outline);
  const [hasOneTop, subtasks] = [outline.length === 1, entries.length - outline.length];
  const what = hasOneTop
    ? `a Quire ${outline[0]?.fields.section ? "section" : "task"}`
    : `${outline.length} Quire tasks`;
  const title = subtasks > 0 ? `Create ${what} with ${plural(subtasks, "subtask")}` : `Create ${what}`;
  const where = [`Project: ${projectName(project)}`, ...(anchor ? [taskPromptLine(anchor.relation, anchor.task)] : [])];
  const detailsOf = (entry: OutlineEntry): Change[] =>
    (changesOf.get(entry) ?? []).filter(({ field }) => field !== "name" && (field !== "section" || entries.length > 1));
  if (entries.length === 1)
    return {
      title,
      lines: [
        ...where,
        ...entries.flatMap((entry) => [nameLine(entry, true), ...detailsOf(entry).flatMap(promptLines)]),
      ],
    };

  const keyOf = ({ field, value }: Change): string => `${field} ${value}`;
  const keysOfEach = entries.map((entry) => new Set(detailsOf(entry).map(keyOf)));
  const isShared = (change: Change): boolean => keysOfEach.every((keys) => keys.has(keyOf(change)));
  const ownOf = (entry: OutlineEntry): Change[] => detailsOf(entry).filter((change) => !isShared(change));
  const opening = [...where, ...entries.slice(0, 1).flatMap(detailsOf).filter(isShared).flatMap(promptLines)];
  const all = [
    ...opening,
    ...entries.flatMap((entry) => [nameLine(entry, hasOneTop), ...ownOf(entry).flatMap(promptLines)]),
  ];
  const own = entries.flatMap(ownOf);
  const rest = own.length > 0 ? [`Not shown here: ${plural(own.length, "more detail")} (${fieldNames(own)}).`] : [];
  return fittedPrompt(
    title,
    all,
    entries.map(({ fields }) => fields.name ?? ""),
    (names) => [...opening, names, ...rest],
  );
}

async function planOutline(
  context: QuireContext,
  where: PlaceArguments,
  given: unknown[],
): Promise<Plan<CreateAction>> {
  const outline = readOutline(given);
  const entries = flatten(outline);
  const finding = findPlace(context, where);
  const [place, , changesOf] = await together([
    finding,
    requireNames(entries),
    readEntries(context, entries, async () => (await finding).project),
  ]);
  const { project, placement } = place;
  const toNewTask = (entry: OutlineEntry): NewTask => {
    return { changes: changesOf.get(entry) ?? [], subtasks: entry.subtasks.map(toNewTask) };
  };
  const tasks = outline.map(toNewTask);
  ensureFitsRequest(tasks.map(newTaskJson));
  const calls = await ensureAllowance(context, [{ project, tasks: entries.length, calls: entries.length }]);
  const { group } = context;
  const thing = tasks.map((task, index): Task => {
    const ids = {
      oid: group.pending(`oid${index}`),
      pending: { ref: group.pending(`ref${index}`), subtasks: task.subtasks },
    };
    return { ...asMade(task), ...ids, slug: project.slug, ancestors: place.ancestors };
  });
  return {
    prompt: createPrompt(place, outline, changesOf),
    target: project.oid,
    parts: outline.map(({ fields }) => ({ target: project.oid, request: [placement.parent.oid, fields.name] })),
    action: { ...placement, tasks, calls },
    creates: { noun: NOUN, thing },
  };
}

export function planCreate(
  { project, parent, sibling, position, ...task }: PlaceArguments & NewTaskArguments & { subtasks?: unknown[] },
  context: QuireContext,
): Promise<Plan<CreateAction>> {
  return planOutline(context, { project, parent, sibling, position }, [task]);
}

export function planCreateMany(
  { tasks, ...where }: PlaceArguments & { tasks: unknown[] },
  context: QuireContext,
): Promise<Plan<CreateAction>> {
  return planOutline(context, where, tasks);
}

function droppedFrom(task: Task, { changes, subtasks }: NewTask): { field: string; line: string }[] {
  const lost = subtasks.length - (task.childCount ?? subtasks.length);
  const missing = lost > 0 ? [{ field: "subtasks", line: plural(lost, "subtask") }] : [];
  return [
    ...changes
      .filter((change) => !holds(task, change))
      .map((change) => ({ field: change.field, line: changeLine(change) })),
    ...missing,
  ];
}

/** The tasks exist whatever Quire dropped, so this is never a failure, which would invite more of them. */
function report(context: QuireContext, journalId: number, made: Task[], { tasks }: CreateAction): Reply {
  rememberCreations(context, journalId, made);
  rememberTasks(context, made);
  noteDescriptions(context, made);
  const only = made.length === 1 ? made[0] : undefined;
  const dropped = made.flatMap((task, index) => {
    const lost = tasks[index] ? droppedFrom(task, tasks[index]) : [];
    return lost.map(({ field, line }) => ({ field, line: only ? line : `${task.ref} ${line}` }));
  });
  const lines = made.map((task) => taskLine(task, context));
  const opening = only
    ? [`Created ${lines[0]}`, only.url]
    : [`Created ${made.length} tasks:`, linesWithin(lines, MAX_LINES_LENGTH)];
  const droppedLines = dropped.map(({ line }) => line);
  const reply = completed(joinParts([...opening, bulleted("But Quire dropped", droppedLines)], "\n"), {
    ...(only ? { task: only.ref } : { tasks: made.map(({ ref }) => ref) }),
    ...(dropped.length > 0 && { dropped: [...new Set(dropped.map(({ field }) => field))] }),
  });
  const args: RemoveArguments = {
    tasks: made.map((task, index) => {
      const digests = [contentDigest(task), ...digestsOfNew(tasks[index]?.subtasks ?? [])];
      return { ...named(task), parentOid: task.ancestors[0]?.oid, digests };
    }),
  };
  const ids = made.flatMap(({ oid, ref }, index): [string, string][] => [
    [`oid${index}`, oid],
    [`ref${index}`, ref],
  ]);
  return { ...reply, created: Object.fromEntries(ids), inverse: { tool: INVERSES.removeNewTasks, args } };
}

function upgraded(action: CreateAction | ReleasedCreate): CreateAction {
  return "tasks" in action ? action : upgradeCreate(action);
}

export async function performCreate(
  stored: CreateAction | ReleasedCreate,
  context: WriteContext<Settings>,
): Promise<Reply> {
  const action = upgraded(stored);
  return report(context, context.journalId, await createTasks(context, action, action.tasks), action);
}

/** Looks among their siblings, since a search lags behind writes. */
export async function settleCreate(
  attempt: Attempt<CreateAction | ReleasedCreate>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const action = upgraded(attempt.action);
  const { parent, tasks } = action;
  const siblings = await listLevel(context, parent);
  const candidates = Map.groupBy(await madeBy(context, attempt, siblings), ({ source }) => textDigest(source));
  const names = tasks.flatMap(({ changes }) => changes.filter(({ field }) => field === "name"));
  const made = names.flatMap(({ value }) => candidates.get(value)?.shift() ?? []);
  return made.length === tasks.length ? report(context, attempt.journalId, made, action) : undefined;
}
