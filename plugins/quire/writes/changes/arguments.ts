// Resolves what a write's arguments name once, with every gap asked about at once, and then fits it to each task.
import { invalidInput, isBlank, together } from "../../../core/index.ts";
import { type Change, isListField } from "../../model/change.ts";
import type { Project } from "../../model/project.ts";
import { COMPLETED, isCompleted, type Task, unnamedStatus } from "../../model/task.ts";
import { readCustomField } from "../../resolve/custom-fields.ts";
import { DATE_FIELDS, type DateArguments, readDates } from "../../resolve/dates.ts";
import { findMember, findStatus, findTag, readPriority } from "../../resolve/names.ts";
import { firstOccurrence, readRecurrence, type RecurrenceArguments } from "../../resolve/recurrence.ts";
import { loadTask } from "../../resolve/tasks.ts";
import type { QuireContext } from "../../settings.ts";
import { members } from "../../store/lookups.ts";
import {
  appendChange,
  assigneeChange,
  customChange,
  dateChange,
  type ListVerb,
  priorityChange,
  recurrenceChange,
  SECTION,
  statusChange,
  successorChange,
  tagChange,
  textChange,
} from "./kinds.ts";

/** What both a new task and an existing one can be given. */
interface CommonArguments extends RecurrenceArguments, DateArguments {
  name?: string;
  description?: string;
  priority?: string;
  status?: string;
  custom_field?: string[];
}

export interface NewTaskArguments extends CommonArguments {
  assignee?: string[];
  tag?: string[];
  successor?: string[];
  section?: boolean;
}

export interface ChangeArguments extends CommonArguments {
  /** `false` reopens. */
  completed?: boolean;
  append_description?: string;
  clear_start?: boolean;
  clear_due?: boolean;
  clear_description?: boolean;
  clear_recurrence?: boolean;
  add_tag?: string[];
  remove_tag?: string[];
  add_assignee?: string[];
  remove_assignee?: string[];
  add_successor?: string[];
  remove_successor?: string[];
}

/** Everything that is asked of a task, whether or not it is already so. */
export type ChangesFor<Subject = Task> = (task: Subject) => Change[] | Promise<Change[]>;

/** The project is only looked up for a name that needs it. */
export type LazyProject = () => Promise<Project>;

function each<Value>(entries: string[] = [], read: (entry: string) => Promise<Value>): Promise<Value[]> {
  return together(entries.filter((entry) => !isBlank(entry)).map((entry) => read(entry)));
}

/** Drops repeats, and refuses a request that contradicts itself. */
function consistent(changes: Change[]): Change[] {
  const subjectOf = ({ field, value }: Change): string => (isListField(field) ? `${field} ${value}` : field);
  return [...Map.groupBy(changes, subjectOf).values()].flatMap(([first, ...rest]) => {
    const rival = rest.find(({ value, isRemoval }) => value !== first?.value || isRemoval !== first.isRemoval);
    if (rival) throw invalidInput(`The request asks for opposite changes to ${rival.field}. Keep one of them.`);
    return first ?? [];
  });
}

async function readCommon(
  context: QuireContext,
  args: ChangeArguments,
  tasks: Task[] = [],
): Promise<ChangesFor<Task | undefined>> {
  const { name, description } = args;
  const [priority, datesFor, ruleFor] = await together([
    args.priority && readPriority(args.priority),
    readDates(
      args,
      context,
      tasks,
      DATE_FIELDS.filter((field) => args[`clear_${field}`]),
    ),
    readRecurrence(args, context),
  ]);
  return async (task) => {
    const dates = await datesFor(task);
    const date = dates.due?.date ?? task?.due ?? dates.start?.date ?? task?.start;
    const rule = ruleFor?.({ existing: task?.recurrence, date, isDateNew: Boolean(dates.due?.date) });
    if (rule && !dates.due?.date && !task?.due) dates.due = { date: firstOccurrence(rule, date, context) };
    return [
      ...(name === undefined ? [] : [textChange("name", name, task)]),
      ...(priority ? [priorityChange(priority, task)] : []),
      ...DATE_FIELDS.flatMap((field) => {
        const next = dates[field];
        return next && (next.date || task) ? { ...dateChange(field, next.date, context, task), asked: next.asked } : [];
      }),
      ...(rule ? [recurrenceChange(rule, task)] : []),
      ...(description === undefined ? [] : [textChange("description", description, task)]),
    ];
  };
}

export async function readNewTask(
  context: QuireContext,
  args: NewTaskArguments,
  project: LazyProject,
): Promise<Change[]> {
  const { status: typed, section } = args;
  const [common, status, people, tags, successors, custom] = await together([
    readCommon(context, args).then((edit) => edit(undefined)),
    typed === undefined ? undefined : project().then((home) => findStatus(context, home, typed)),
    each(args.assignee, async (name) => findMember(context, await project(), name, "assignee")),
    each(args.tag, async (name) => findTag(context, await project(), name, "tag")),
    each(args.successor, async (ref) =>
      loadTask(context, ref, `quire.io/w/${(await project()).slug}`, { argument: "successor" }),
    ),
    readCustom(context, args.custom_field, project).then((edit) => edit(undefined)),
  ]);
  const changes = consistent([
    ...common,
    ...(status ? [statusChange(status)] : []),
    ...people.map((person) => assigneeChange("add", person)),
    ...tags.map((tag) => tagChange("add", tag)),
    ...successors.map((successor) => successorChange("add", successor)),
    ...custom.filter(({ to }) => to !== ""),
  ]);
  if (!section) return changes;
  if (changes.every(({ field }) => field === "name" || field === "description")) return [...changes, SECTION];
  throw invalidInput("A section is only a heading: it takes a name, a description and subtasks. Leave out the rest.");
}

async function readLists(
  context: QuireContext,
  args: ChangeArguments,
  verb: ListVerb,
  project: LazyProject,
  tasks: Task[],
): Promise<ChangesFor> {
  const holders = verb === "remove" ? tasks : [];
  const assigned = [...new Map(holders.flatMap(({ assignees }) => assignees).map((one) => [one.oid, one])).values()];
  const tagged = [...new Set(holders.flatMap((task) => task.tags))];
  // As a link, the tasks' own project cannot be mistaken for another of that name.
  const home = `quire.io/w/${tasks[0]?.slug}`;
  const [people, tags, successors] = await together([
    each(args[`${verb}_assignee`], async (name) =>
      findMember(context, await project(), name, `${verb}_assignee`, assigned),
    ),
    each(args[`${verb}_tag`], async (name) => findTag(context, await project(), name, `${verb}_tag`, tagged)),
    each(args[`${verb}_successor`], (typed) => loadTask(context, typed, home, { argument: `${verb}_successor` })),
  ]);
  return (task) => {
    if (successors.some(({ oid }) => oid === task.oid)) {
      throw invalidInput(`${task.ref} cannot block itself. Name another task.`);
    }
    return [
      ...people.map((person) => assigneeChange(verb, person)),
      ...tags.map((tag) => tagChange(verb, tag)),
      ...successors.map((successor) => successorChange(verb, successor)),
    ];
  };
}

async function readStatus(context: QuireContext, args: ChangeArguments, project: LazyProject): Promise<ChangesFor> {
  const { status: typed, completed } = args;
  const status = typed === undefined ? undefined : await findStatus(context, await project(), typed);
  return (task) => {
    if (!status && completed === undefined) return [];
    if (task.kind === "section") throw invalidInput(`${task.ref} is a section, which has no status. Leave it out.`);
    if (status && completed !== undefined && completed !== status.value >= COMPLETED) {
      throw invalidInput("The request asks for opposite changes to status. Keep one of them.");
    }
    // Reopening sets the status to 0, which would undo the progress of a task that is open.
    const implied = completed === isCompleted(task) ? task.status : unnamedStatus(completed ? COMPLETED : 0);
    return [statusChange(status ?? implied, task)];
  };
}

async function readCustom(
  context: QuireContext,
  entries: string[] | undefined,
  project: LazyProject,
): Promise<ChangesFor<Task | undefined>> {
  const values = await each(entries, async (entry) => readCustomField(context, await project(), entry));
  const hasPeople = values.some(({ field }) => field.type === "user");
  const people = hasPeople ? await members(context, await project()).get() : [];
  return (task) => values.map((value) => customChange(value, context, people, task));
}

function clearings(context: QuireContext, args: ChangeArguments, task: Task): Change[] {
  return [
    ...DATE_FIELDS.filter((field) => args[`clear_${field}`]).map((field) => dateChange(field, null, context, task)),
    ...(args.clear_recurrence ? [recurrenceChange(null, task)] : []),
    ...(args.clear_description ? [textChange("description", "", task)] : []),
  ];
}

/** For `tasks`, which are all in `project`. */
export async function readChanges(
  context: QuireContext,
  args: ChangeArguments,
  project: LazyProject,
  tasks: Task[],
): Promise<ChangesFor> {
  const { append_description: appendix } = args;
  const edits = await together([
    readStatus(context, args, project),
    readCommon(context, args, tasks),
    (task: Task) => [...clearings(context, args, task), ...(appendix ? [appendChange(appendix, task)] : [])],
    readLists(context, args, "add", project, tasks),
    readLists(context, args, "remove", project, tasks),
    readCustom(context, args.custom_field, project),
  ]);
  return async (task) => consistent((await Array.fromAsync(edits, (edit) => edit(task))).flat());
}
