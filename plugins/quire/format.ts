import { completed, type Details, joinParts, oneLine, plural, quote, type Reply } from "../core/index.ts";
import { isOpen, isOverdue, type Person, type Project, type ProjectDetails, type Task } from "./model.ts";
import { fieldValues } from "./resolve/custom-fields.ts";
import { type Calendar, showDate } from "./resolve/dates.ts";
import { describeRecurrence } from "./resolve/recurrence.ts";
import type { Change } from "./writes/changes.ts";

const LONGEST_NAME = 150;
const LONGEST_DESCRIPTION = 6000;
const PEOPLE_SHOWN = 4;

function namesOf(people: Person[], most: number): string {
  const shown = people.slice(0, most).map(({ name }) => oneLine(name, 40));
  return joinParts([shown.join(", "), people.length > most && `+${people.length - most}`], " ");
}

function labelled(label: string, value: string | undefined): string | undefined {
  return value ? `${label}: ${value}` : undefined;
}

function facts(task: Task, calendar: Calendar, people: number): string {
  const { status, priority, due, assignees, childCount = 0 } = task;
  return joinParts([
    oneLine(status.name, 40),
    priority,
    due && `due ${showDate(due, calendar)}${isOverdue(task, calendar) ? " (overdue)" : ""}`,
    namesOf(assignees, people),
    childCount > 0 && plural(childCount, "subtask"),
  ]);
}

export function taskLine(task: Task, calendar: Calendar): string {
  return `${task.ref} ${quote(task.name, LONGEST_NAME)} · ${facts(task, calendar, PEOPLE_SHOWN)}`;
}

export function taskItem(task: Task): Details {
  const { ref, name, status, priority, start, due, assignees, tags, childCount, url } = task;
  const people = assignees.map((person) => person.name);
  const state = { status: status.name, completed: !isOpen(task), priority };
  return { task: ref, name, ...state, start, due, assignees: people, tags, subtasks: childCount, url };
}

export function taskPromptLine(label: string, { ref, name }: Task): string {
  return `${label}: ${ref} “${oneLine(name)}”`;
}

export function changeList(heading: string, changes: Change[]): string | undefined {
  const lines = changes.map(({ line }) => `- ${oneLine(line, 200)}`);
  return lines.length > 0 ? [`${heading}:`, ...lines].join("\n") : undefined;
}

export function describeText(description: string | undefined): string | undefined {
  if (!description) return undefined;
  const rest = description.length > LONGEST_DESCRIPTION ? " Quire has the rest." : "";
  return `Description: ${quote(description, LONGEST_DESCRIPTION)}${rest}`;
}

export function taskReply(task: Task, calendar: Calendar): Reply {
  const { ref, name, url, start, recurrence, parent, tags, customFields } = task;
  const list = (entries: string[]): string => oneLine(entries.join(", "), 500);
  const lines = [
    `${ref} ${quote(name, 1000)} · ${facts(task, calendar, 50)}`,
    url && oneLine(url, 300),
    labelled("Start", start && showDate(start, calendar)),
    labelled("Repeats", recurrence && describeRecurrence(recurrence)),
    labelled("Tags", list(tags)),
    labelled("Parent", parent?.number === undefined ? undefined : `#${parent.number}`),
    labelled("Waits for", list(task.predecessors)),
    labelled("Successors", list(task.successors)),
    labelled("Attachments", list(task.attachments)),
    ...Object.entries(customFields).map(([field, value]) => {
      return `Field ${quote(field, 60)}: ${quote(fieldValues(value).join(", "), 300)}`;
    }),
    describeText(task.description),
  ];
  return completed(joinParts(lines, "\n"), { task: ref });
}

export function projectLine({ slug, name, organization, openTasks }: Project): string {
  const size = openTasks !== undefined && plural(openTasks, "open task");
  return joinParts([`${slug} ${quote(name, LONGEST_NAME)}`, organization && oneLine(organization.name), size]);
}

export function projectReply(project: ProjectDetails, calendar: Calendar): Reply {
  const { slug, url, allTasks, isArchived, start, due, plan, fields, description } = project;
  const lines = [
    joinParts([projectLine(project), allTasks !== undefined && `${allTasks} in all`, isArchived && "archived"]),
    url && oneLine(url, 300),
    labelled("Start", start && showDate(start, calendar)),
    labelled("Due", due && showDate(due, calendar)),
    labelled("Plan", plan && oneLine(plan)),
    labelled("Custom fields", fields.map(({ name, type }) => `${quote(name, 60)} (${oneLine(type)})`).join(", ")),
    describeText(description),
  ];
  return completed(joinParts(lines, "\n"), { project: slug });
}

export function personLine({ name, id, email }: Person): string {
  return joinParts([quote(name, 80), `@${oneLine(id)}`, email && oneLine(email)]);
}
