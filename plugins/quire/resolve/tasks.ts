import pLimit from "p-limit";
import {
  ErrandError,
  fold,
  gap,
  invalidInput,
  isBlank,
  listSome,
  oneLine,
  type Option,
  quote,
  tidy,
  together,
} from "../../core/index.ts";
import { MAX_PARALLEL_RUNS } from "../client/cli.ts";
import { getTasks } from "../client/many-tasks.ts";
import { getNumberedTask, getTask } from "../client/reads.ts";
import { isOid, isSlug, parseLink } from "../model/links.ts";
import { type Project, topOf } from "../model/project.ts";
import type { Task } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";
import { projects } from "../store/lookups.ts";
import { foresight, madeTasks } from "./foresight.ts";
import { findProject, projectWithSlug, requireProject } from "./projects.ts";

export interface TaskArguments {
  task: string;
  project?: string;
}

export interface TaskSearch {
  /** The argument that holds the reference. */
  argument?: string;
  /** Tasks that need not be read again. */
  known?: Task[];
}

type Reference = { oid: string } | { project: string | undefined; number: number };

/** Reads a link, `slug/#408`, `Project name #408`, a bare `#408` or an OID. */
export function parseReference(typed: string): Reference | undefined {
  const link = parseLink(typed);
  if (link) return link.task === undefined ? undefined : { project: link.project, number: link.task };
  const text = tidy(typed);
  if (isOid(text)) return { oid: text };
  const [, project, number] = /^(?:#|(.*?[^ /]) ?(?:\/ ?#?|#))?(\d{1,9})$/.exec(text) ?? [];
  return number === undefined || project?.includes("://") ? undefined : { project, number: Number(number) };
}

function readReference(typed: string, argument: string): Reference {
  const reference = parseReference(typed);
  if (reference) return reference;
  const forms = "Pass its Quire link, slug/#408, or #408 with project; quire_search_tasks finds a task by name.";
  throw gap(argument, "invalid_reference", `${argument} ${quote(typed, 80)} does not identify a task. ${forms}`);
}

function noSuchTask(refs: string[]): ErrandError {
  const fix =
    "It may have been deleted, or got a new number in a move between projects. errands_activity shows what Errands did to it, and quire_search_tasks finds it by name.";
  return new ErrandError("not_found", `Quire has no task ${listSome(refs, 20)}. ${fix}`);
}

function notInProject(argument: string, ref: string, slug: string): ErrandError {
  return invalidInput(`${argument} ${ref} is not in the project ${slug}. Correct one, or leave project out.`);
}

function findProjectOf(context: QuireContext, typed: string, number: number, argument: string): Promise<Project> {
  const option = ({ slug, name }: Project): Option => ({ value: `${slug}/#${number}`, label: oneLine(name) });
  return findProject(context, typed, { argument, option });
}

async function readTask(
  context: QuireContext,
  typed: string,
  fallback: string | undefined,
  { argument = "task", known = [] }: TaskSearch,
): Promise<Task> {
  const reference = readReference(typed, argument);
  if ("oid" in reference) return known.find(({ oid }) => oid === reference.oid) ?? getTask(context, reference.oid);
  const { project, number } = reference;
  const taskIn = async (slug: string): Promise<Task | undefined> =>
    known.find((task) => task.slug === slug && task.number === number) ?? getNumberedTask(context, slug, number);

  // What precedes the number is nearly always a slug, which needs no list of projects.
  const tried = project !== undefined && isSlug(project) ? project : undefined;
  const direct = tried && (await taskIn(tried));
  if (direct) return direct;

  const { slug } = await (project
    ? findProjectOf(context, project, number, argument)
    : requireProject(context, fallback));
  const task = slug === tried ? undefined : await taskIn(slug);
  if (!task) throw noSuchTask([`${slug}/#${number}`]);
  return task;
}

/** The tasks as the earlier steps of a group will leave them. */
async function foreseen(context: QuireContext, tasks: Task[]): Promise<Task[]> {
  const { foresee } = await foresight(context);
  return Array.fromAsync(tasks, async (task) => {
    const later = await foresee(task);
    if (!later) throw invalidInput(`An earlier step deletes ${task.ref}. Leave it out of one of them.`);
    return later;
  });
}

/** The task that `typed` stands for. A bare number is looked for in `fallback`, a project as typed. */
export async function loadTask(
  context: QuireContext,
  typed: string,
  fallback: string | undefined,
  search: TaskSearch = {},
): Promise<Task> {
  const found = (await madeTasks(context, typed)) ?? [await readTask(context, typed, fallback, search)];
  const [task, ...others] = await foreseen(context, found);
  if (task && others.length === 0) return task;
  throw invalidInput(
    `${typed} is ${found.length} tasks, and ${search.argument ?? "task"} takes one. Give it a step of its own.`,
  );
}

/** The same, and refuses a task that is not in the `project` given with it. */
export async function findTask(context: QuireContext, args: TaskArguments, search: TaskSearch = {}): Promise<Task> {
  const task = await loadTask(context, args.task, args.project, search);
  if (args.project === undefined || fold(args.project) === fold(task.slug)) return task;
  const { slug } = await findProject(context, args.project);
  if (slug === task.slug) return task;
  throw notInProject(search.argument ?? "task", task.ref, slug);
}

/** Some tasks of one project. */
export interface TaskNumbers {
  project: Project;
  numbers: number[];
}

/** Where each of many references points, without reading the tasks. */
export async function locateTasks(context: QuireContext, typed: string[], within?: string): Promise<TaskNumbers[]> {
  const limit = pLimit(MAX_PARALLEL_RUNS);
  const resolved = new Map<string | undefined, Promise<Project>>();
  const resolve = async (name: string | undefined, number: number): Promise<Project> => {
    if (name === undefined) return requireProject(context, within);
    const bySlug = (await projects(context).get()).find(({ slug }) => slug === name);
    return bySlug ?? findProjectOf(context, name, number, "tasks");
  };
  const projectOf = (name: string | undefined, number = 0): Promise<Project> => {
    const project = resolved.get(name) ?? resolve(name, number);
    resolved.set(name, project);
    return project;
  };
  const locate = async (entry: string): Promise<{ project: Project; number: number }> => {
    const reference = readReference(entry, "tasks");
    if ("number" in reference) return { ...reference, project: await projectOf(reference.project, reference.number) };
    const { slug, number } = await limit(() => getTask(context, reference.oid));
    return { number, project: await projectWithSlug(context, slug) };
  };

  const places = await together([...new Set(typed)].map(locate));
  const given = within === undefined ? undefined : await projectOf(undefined);
  const astray = given && places.find(({ project }) => project.oid !== given.oid);
  if (astray) throw notInProject("task", `${astray.project.slug}/#${astray.number}`, given.slug);
  const groups = new Map<string, TaskNumbers>();
  for (const { project, number } of places) {
    const group = groups.get(project.oid) ?? { project, numbers: [] };
    if (!group.numbers.includes(number)) group.numbers.push(number);
    groups.set(project.oid, group);
  }
  return [...groups.values()];
}

/** In the order asked. One that does not exist stops them all. `known` gains those that are read, and `extra`. */
async function loadTasks(
  context: QuireContext,
  { project, numbers }: TaskNumbers,
  known: Task[],
  extra: number[],
): Promise<Task[]> {
  const { slug, oid: projectOid } = project;
  const inProject = (): Map<number, Task> =>
    new Map(known.filter((task) => task.slug === slug).map((task) => [task.number, task]));
  const keys = [...new Set([...numbers, ...extra]).difference(inProject())];
  known.push(...(await getTasks(context, { slug, projectOid, keys, parent: topOf(project) })));
  const found = inProject();
  const missing = numbers.filter((number) => !found.has(number));
  if (missing.length > 0) throw noSuchTask(missing.map((number) => `${slug}/#${number}`));
  return numbers.flatMap((number) => found.get(number) ?? []);
}

export interface TasksArguments {
  tasks: string[];
  project?: string;
}

interface TasksSearch {
  /** Tasks that need not be read again. It gains those that are read. */
  known?: Task[];
  /** Another task that will be needed. If it is in the same project, it is read in the same run. */
  alongside?: string;
  /** May refuse before any call is spent on reading. */
  beforeReading?: (groups: TaskNumbers[]) => Promise<unknown>;
}

export function requireTasks(typed: string[]): string[] {
  const given = [...new Set(typed.filter((entry) => !isBlank(entry)))];
  if (given.length > 0) return given;
  throw gap("tasks", "missing_arguments", "tasks is empty. Find them, and pass each as slug/#408.");
}

/** Many tasks, project by project. */
export async function findTasks(
  context: QuireContext,
  args: TasksArguments,
  search: TasksSearch = {},
): Promise<Task[][]> {
  const { known = [], alongside = "", beforeReading } = search;
  const typed = requireTasks(args.tasks);
  const made = await Array.fromAsync(typed, (entry) => madeTasks(context, entry));
  const groups = await locateTasks(
    context,
    typed.filter((_, index) => !made[index]),
    args.project,
  );
  await beforeReading?.(groups);
  const other = parseReference(alongside);
  const read = await Array.fromAsync(groups, (group) => {
    const isHere = other && "number" in other && (other.project ?? group.project.slug) === group.project.slug;
    return loadTasks(context, group, known, isHere ? [other.number] : []);
  });
  const tasks = await foreseen(context, [...read.flat(), ...made.flatMap((some) => some ?? [])]);
  return [...Map.groupBy(tasks, ({ slug }) => slug).values()];
}
