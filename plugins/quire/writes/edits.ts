import { fold, invalidInput, isBlank } from "../../core/index.ts";
import type { Project, Task } from "../model.ts";
import { readCustomField } from "../resolve/custom-fields.ts";
import { readDate } from "../resolve/dates.ts";
import { findMember, findStatus, findTag, projectWithSlug } from "../resolve/names.ts";
import { describeRecurrence, readRecurrence, type RecurrenceArguments } from "../resolve/recurrence.ts";
import { loadTask } from "../resolve/references.ts";
import type { QuireContext } from "../settings.ts";
import {
  assigneeChange,
  type Change,
  customChange,
  dateChange,
  NO_DATE,
  priorityChange,
  recurrenceChange,
  statusChange,
  successorChange,
  tagChange,
  textChange,
  type Verb,
} from "./changes.ts";

export const DATE_FIELDS = ["start", "due"] as const;

/** What both a new task and an existing one can be given. */
interface CommonEdits extends RecurrenceArguments {
  name?: string;
  description?: string;
  priority?: string;
  start?: string;
  due?: string;
}

export interface NewTaskEdits extends CommonEdits {
  assignee?: string[];
  tag?: string[];
}

export interface TaskEdits extends CommonEdits {
  status?: string;
  clear_start?: boolean;
  clear_due?: boolean;
  clear_description?: boolean;
  add_tag?: string[];
  remove_tag?: string[];
  add_assignee?: string[];
  remove_assignee?: string[];
  add_successor?: string[];
  remove_successor?: string[];
  custom_field?: string[];
}

function meansNoDate(typed: string): boolean {
  return [NO_DATE, "none"].includes(fold(typed));
}

/** In turn, so that the first name fetches a list and the rest find it cached. */
function each(entries: string[] = [], read: (entry: string) => Promise<Change>): Promise<Change[]> {
  return Array.fromAsync(
    entries.filter((entry) => !isBlank(entry)),
    (entry) => read(entry),
  );
}

/** Drops repeats, and refuses a request that contradicts itself. */
function consistent(changes: Change[]): Change[] {
  const isList = ({ isRemoval }: Change): boolean => isRemoval !== undefined;
  const groups = Map.groupBy(changes, (change) => (isList(change) ? `${change.field} ${change.value}` : change.field));
  return [...groups.values()].flatMap(([first, ...rest]) => {
    const rival = rest.find(({ value, isRemoval }) => value !== first?.value || isRemoval !== first.isRemoval);
    if (rival) throw invalidInput(`The request asks for opposite changes to ${rival.field}. Keep one of them.`);
    return first ?? [];
  });
}

async function commonChanges(context: QuireContext, edits: CommonEdits, task?: Task): Promise<Change[]> {
  const changes: Change[] = [];
  if (edits.name !== undefined) changes.push(textChange("name", edits.name, task));
  if (edits.priority !== undefined) changes.push(priorityChange(edits.priority, task));
  for (const field of DATE_FIELDS) {
    const typed = edits[field];
    if (typed === undefined) continue;
    if (!meansNoDate(typed)) changes.push(dateChange(field, await readDate(typed, field, context), context, task));
    else if (task) changes.push(dateChange(field, NO_DATE, context, task));
  }
  const rule = await readRecurrence(edits, task?.recurrence, context);
  const isSameRule = rule && task?.recurrence && describeRecurrence(rule) === describeRecurrence(task.recurrence);
  if (rule && !isSameRule) changes.push(recurrenceChange(rule, task));
  if (edits.description !== undefined) changes.push(textChange("description", edits.description, task));
  return changes;
}

export async function changesForNewTask(
  context: QuireContext,
  edits: NewTaskEdits,
  project: Project,
): Promise<Change[]> {
  return consistent([
    ...(await commonChanges(context, edits)),
    ...(await each(edits.assignee, async (name) =>
      assigneeChange("set", await findMember(context, project, name, "assignee")),
    )),
    ...(await each(edits.tag, async (name) => tagChange("set", await findTag(context, project, name, "tag")))),
  ]);
}

async function listChanges(
  context: QuireContext,
  edits: TaskEdits,
  task: Task,
  verb: Exclude<Verb, "set">,
): Promise<Change[]> {
  const project = (): Promise<Project> => projectWithSlug(context, task.slug);
  const present = verb === "remove" ? task : undefined;
  const assignees = await each(edits[`${verb}_assignee`], async (name) => {
    return assigneeChange(
      verb,
      await findMember(context, await project(), name, `${verb}_assignee`, present?.assignees),
    );
  });
  const tags = await each(edits[`${verb}_tag`], async (name) => {
    return tagChange(verb, await findTag(context, await project(), name, `${verb}_tag`, present?.tags));
  });
  const successors = await each(edits[`${verb}_successor`], async (typed) => {
    // As a link, the task's own project cannot be mistaken for another of that name.
    const successor = await loadTask(context, typed, `quire.io/w/${task.slug}`, `${verb}_successor`);
    if (successor.oid === task.oid) throw invalidInput("A task cannot be its own successor. Name another task.");
    return successorChange(verb, successor, task);
  });
  return [...assignees, ...tags, ...successors];
}

/** Everything that `edits` asks of the task, whether or not it is already so. */
export async function changesForTask(context: QuireContext, edits: TaskEdits, task: Task): Promise<Change[]> {
  const project = (): Promise<Project> => projectWithSlug(context, task.slug);
  const status = edits.status === undefined ? undefined : await findStatus(context, await project(), edits.status);
  return consistent([
    ...(status ? [statusChange(status, task)] : []),
    ...(await commonChanges(context, edits, task)),
    ...DATE_FIELDS.filter((field) => edits[`clear_${field}`]).map((field) => dateChange(field, NO_DATE, context, task)),
    ...(edits.clear_description ? [textChange("description", "", task)] : []),
    ...(await listChanges(context, edits, task, "add")),
    ...(await listChanges(context, edits, task, "remove")),
    ...(await each(edits.custom_field, async (entry) =>
      customChange(await readCustomField(context, await project(), entry), task),
    )),
  ]);
}
