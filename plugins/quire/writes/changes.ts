import { clip, fold, oneLine, valueAt } from "../../core/index.ts";
import type { Flag } from "../client/cli.ts";
import type { Person, Recurrence, Status, Task } from "../model.ts";
import { type FieldEntry, fieldValues } from "../resolve/custom-fields.ts";
import { type Calendar, type QuireDate, showDate } from "../resolve/dates.ts";
import { describeRecurrence, recurrenceFlags } from "../resolve/recurrence.ts";

/** What the CLI's `task dates` takes for "no date". */
export const NO_DATE = "null";

type Field = "name" | "description" | "status" | "priority" | "start" | "due" | "recurrence";
type ListField = "tag" | "assignee" | "successor";

/** One thing that a write asks of a task: how it is shown, how it is sent and how it is checked. */
export interface Change {
  /** For the person, as from → to. */
  line: string;
  flags: Flag[];
  field: Field | ListField | `custom:${string}`;
  /** What the field holds afterwards or, for a removal, no longer holds. */
  value: string;
  isRemoval?: boolean;
}

/** Quire may trim a text or change its line endings, which loses nothing. */
export function comparable(text: string): string {
  return text.replaceAll("\r\n", "\n").trim();
}

function valuesOf(task: Task, field: Change["field"]): string[] {
  switch (field) {
    case "name":
      return [comparable(task.source)];
    case "description":
      return [comparable(task.description)];
    case "status":
      return [String(task.status.value)];
    case "priority":
      return [task.priority];
    case "start":
    case "due":
      return [task[field] ?? NO_DATE];
    case "recurrence":
      // Quire may fill in the weekday of a rule that names none.
      return task.recurrence ? [task.recurrence, { ...task.recurrence, weekdays: [] }].map(describeRecurrence) : [];
    case "tag":
      return task.tags.map(fold);
    case "assignee":
      return task.assignees.map(({ oid }) => oid);
    case "successor":
      return task.successors;
    default: {
      const value = valueAt(task.customFields, field.slice("custom:".length));
      // An unticked box may as well be left out, so it counts as empty.
      if (value === false) return [""];
      return [fieldValues(value).join(", "), ...(typeof value === "string" ? [value] : [])].map(comparable);
    }
  }
}

export function holds(task: Task, { field, value, isRemoval = false }: Change): boolean {
  return valuesOf(task, field).includes(value) !== isRemoval;
}

/** A new task has nothing to change from. */
function fromTo(label: string, from: string | undefined, to: string): string {
  return from === undefined ? `${label}: ${to}` : `${label}: ${from} → ${to}`;
}

function inQuotes(text: string): string {
  return text === "" ? "none" : `“${text}”`;
}

function setting(field: Field, value: string, line: string): Change {
  return { field, value: comparable(value), line, flags: [[field, value]] };
}

export function textChange(field: "name" | "description", text: string, task?: Task): Change {
  const [label, before] = field === "name" ? ["Name", task?.source] : ["Description", task?.description];
  return setting(
    field,
    text,
    fromTo(label, before === undefined ? before : inQuotes(clip(before, 40)), inQuotes(text)),
  );
}

export function statusChange({ value, name }: Status, task: Task): Change {
  return setting("status", String(value), fromTo("Status", oneLine(task.status.name), oneLine(name)));
}

export function priorityChange(priority: string, task?: Task): Change {
  return setting("priority", priority, fromTo("Priority", task?.priority, priority));
}

export function dateChange(field: "start" | "due", date: QuireDate, calendar: Calendar, task?: Task): Change {
  const show = (value: QuireDate): string => (value === NO_DATE ? "none" : showDate(value, calendar));
  return setting(
    field,
    date,
    fromTo(field === "due" ? "Due" : "Start", task && show(task[field] ?? NO_DATE), show(date)),
  );
}

export function recurrenceChange(rule: Recurrence, task?: Task): Change {
  const value = describeRecurrence(rule);
  const before = task && (task.recurrence ? describeRecurrence(task.recurrence) : "never");
  return { field: "recurrence", value, line: fromTo("Repeats", before, value), flags: recurrenceFlags(rule) };
}

export function customChange({ name, type, value }: FieldEntry, task: Task): Change {
  const before = clip(fieldValues(valueAt(task.customFields, name)).join(", "), 40);
  return {
    field: `custom:${name}`,
    value: type === "checkbox" && value === "false" ? "" : comparable(value),
    line: fromTo(oneLine(name, 40), inQuotes(before), inQuotes(value)),
    flags: [["custom-field", `${name}=${value}`]],
  };
}

/** `set` is for a new task. */
export type Verb = "set" | "add" | "remove";

function listChange(verb: Verb, field: ListField, entry: { sent: string; value: string; shown: string }): Change {
  return {
    field,
    value: entry.value,
    isRemoval: verb === "remove",
    line: `${verb === "remove" ? "Remove" : "Add"} ${field}: ${entry.shown}`,
    flags: [[verb === "set" ? field : `${verb}-${field}`, entry.sent]],
  };
}

export function tagChange(verb: Verb, tag: string): Change {
  return listChange(verb, "tag", { sent: tag, value: fold(tag), shown: oneLine(tag) });
}

export function assigneeChange(verb: Verb, { oid, name, email }: Person): Change {
  return listChange(verb, "assignee", { sent: oid, value: oid, shown: oneLine(email ? `${name} (${email})` : name) });
}

export function successorChange(verb: Verb, successor: Task, task: Task): Change {
  const value = successor.slug === task.slug ? `#${successor.number}` : successor.ref;
  const shown = `${successor.ref} “${oneLine(successor.name, 40)}”`;
  return listChange(verb, "successor", { sent: successor.oid, value, shown });
}
