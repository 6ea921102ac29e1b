import {
  type Calendar,
  countThatFit,
  type Details,
  joinParts,
  listSome,
  oneLine,
  plural,
  quote,
  SECOND,
} from "../../core/index.ts";
import type { CustomField, Person } from "../model/project.ts";
import { isCompleted, isOverdue, type Task } from "../model/task.ts";
import { describeRecurrence, describeSeconds, describeValue, labelled, showDate } from "./values.ts";

const MAX_LISTED_NAME_LENGTH = 150;
const MAX_LISTED_PEOPLE = 4;
const MAX_FIELDS_LENGTH = 3000;

function namesOf(people: Person[], shown: number): string {
  const names = people.map(({ name }) => oneLine(name, 40));
  return listSome(names, shown);
}

function facts(task: Task, calendar: Calendar, people: number): string {
  const { kind, status, completedAt, priority, due, snooze, assignees, childCount = 0 } = task;
  const subtasks = childCount > 0 && plural(childCount, "subtask");
  if (kind === "section") return joinParts([kind, subtasks]);
  return joinParts([
    kind === "milestone" && kind,
    joinParts([oneLine(status.name, 40), completedAt && showDate(completedAt, calendar)], " "),
    priority,
    due && `due ${showDate(due, calendar)}${isOverdue(task, calendar) ? " (overdue)" : ""}`,
    snooze && (snooze.until ? `snoozed until ${showDate(snooze.until, calendar)}` : "snoozed"),
    namesOf(assignees, people),
    subtasks,
  ]);
}

export function taskLine(task: Task, calendar: Calendar): string {
  return `${task.ref} ${quote(task.name, MAX_LISTED_NAME_LENGTH)} · ${facts(task, calendar, MAX_LISTED_PEOPLE)}`;
}

export const TASK_ITEM_FIELDS = [
  "task",
  "name",
  "status",
  "completed",
  "completed_at",
  "priority",
  "start",
  "due",
  "overdue",
  "assignees",
  "tags",
  "subtasks",
  "url",
  "kind",
  "snoozed",
  "snoozed_until",
];

export function taskItem(task: Task, calendar: Calendar): Details {
  const { ref, kind, name, status, priority, start, due, snooze, assignees, tags, childCount, url } = task;
  const people = assignees.map((person) => person.name);
  const state = { status: status.name, completed: isCompleted(task), priority };
  const unusual = {
    ...(kind !== "task" && { kind }),
    ...(task.completedAt && { completed_at: task.completedAt }),
    ...(isOverdue(task, calendar) && { overdue: true }),
    ...(snooze && { snoozed: true, snoozed_until: snooze.until }),
  };
  return { task: ref, name, ...state, start, due, assignees: people, tags, subtasks: childCount, url, ...unusual };
}

/** How a reply names a task. */
export function taskName({ ref, name }: { ref: string; name?: string }): string {
  return joinParts([ref, name && quote(name, 60)], " ");
}

/** As many lines as fit, and a count of the rest. */
export function linesWithin(lines: string[], budget: number): string {
  const count = countThatFit(lines, budget);
  return joinParts([...lines.slice(0, count), count < lines.length && `… and ${lines.length - count} more.`], "\n");
}

export function bulleted(heading: string, entries: string[], budget = 2000): string | undefined {
  const lines = entries.map((entry) => `- ${oneLine(entry, 200)}`);
  return lines.length > 0 ? `${heading}:\n${linesWithin(lines, budget)}` : undefined;
}

/** All but its description. `fields` are the project's, as far as they are known. */
export function taskDetails(task: Task, calendar: Calendar, fields: CustomField[] = []): string {
  const { ref, name, url, start, recurrence, estimateSeconds, ancestors, tags, customFields } = task;
  const list = (entries: string[]): string => oneLine(entries.join(", "), 500);
  const parent = ancestors[0]?.number;
  const loggedMs = task.timeLogs.reduce((sum, log) => sum + log.end - log.start, 0);
  const values = Object.entries(customFields).map(([field, value]) => {
    const definition = fields.find((each) => each.name === field);
    return `Field ${quote(field, 60)}: ${quote(describeValue(value, calendar, definition), 300)}`;
  });
  const lines = [
    `${ref} ${quote(name, 1000)} · ${facts(task, calendar, 20)}`,
    url && oneLine(url, 300),
    labelled("Start", start && showDate(start, calendar)),
    labelled("Repeats", recurrence && describeRecurrence(recurrence)),
    labelled("Estimate", describeSeconds(estimateSeconds ?? 0)),
    labelled("Tags", list(tags)),
    labelled("Parent", parent === undefined ? undefined : `#${parent}`),
    labelled("Is blocked by", list(task.predecessors)),
    labelled("Blocks", list(task.successors)),
    labelled("Attachments", list(task.attachments.map((file) => file.name))),
    labelled("Time logged", describeSeconds(loggedMs / SECOND)),
    linesWithin(values, MAX_FIELDS_LENGTH),
  ];
  return joinParts(lines, "\n");
}
