// Holds a task against a change: whether it is already made, and whether someone else has touched its field.
import { fingerprint, fold, isRecord, valueAt } from "../../../core/index.ts";
import { describeRecurrence } from "../../format/values.ts";
import {
  type Change,
  comparable,
  customName,
  type Field,
  isListField,
  type NewTask,
  withoutLine,
} from "../../model/change.ts";
import { fromQuire } from "../../model/dates.ts";
import type { Task } from "../../model/task.ts";
import { asMade } from "../../resolve/foresight.ts";

/** The `value` of a change that clears a date or a recurrence. */
export const NONE = "null";

/** Keeps a long text from being stored a second time. */
export function textDigest(text: string): string {
  return fingerprint(comparable(text));
}

/** The same for a custom value as it is sent and as it is answered. An unticked box may as well be left out. */
export function comparableValue(value: unknown): string {
  const entries = [value ?? []].flat().map((entry: unknown) => {
    const plain = isRecord(entry) ? (entry.oid ?? entry.name) : entry;
    if (typeof plain !== "string") return plain === false ? "" : JSON.stringify(plain);
    // A custom date is sent with seconds, which makes midnight look like a day.
    return fromQuire(plain.replace(/T00:00(:00(\.00[01])?)?Z$/, "")) ?? comparable(plain);
  });
  return entries.toSorted((a, b) => a.localeCompare(b)).join(", ");
}

export function occurrences(text: string, part: string): number {
  return comparable(text).split(comparable(part)).length - 1;
}

/** Every form in which the field's value, or an entry of its list, may be compared. */
export function valuesOf(task: Task, field: Field): string[] {
  switch (field) {
    case "name":
      return [textDigest(task.source)];
    case "description":
      return [textDigest(task.description)];
    case "status":
      return [String(task.status.value)];
    case "priority":
      return [task.priority];
    case "start":
    case "due":
      return [task[field] ?? NONE];
    case "recurrence":
      // Quire may fill in the weekday of a rule that names none.
      return task.recurrence ? [task.recurrence, { ...task.recurrence, weekdays: [] }].map(describeRecurrence) : [NONE];
    case "section":
      return [String(task.kind === "section")];
    case "tag":
      return task.tags.map(fold);
    case "assignee":
      return task.assignees.map(({ oid }) => oid);
    case "successor":
      return task.successors.flatMap((ref) => (ref.startsWith("#") ? [ref, `${task.slug}/${ref}`] : ref));
    default:
      return [comparableValue(valueAt(task.customFields, customName(field) ?? field))];
  }
}

export function holds(task: Task, { field, value, sent, isRemoval = false, isAppend }: Change): boolean {
  if (isAppend) return occurrences(task.description, String(sent)) > Number(value) !== isRemoval;
  const isSuccessor = field === "successor" && task.successorOids.includes(String(sent));
  const isThere = isSuccessor || valuesOf(task, field).includes(value);
  return isThere !== isRemoval;
}

/** What the change would overwrite. Adding to a list or a text overwrites nothing. */
export function stateOf(task: Task, change: Change): string {
  const { field, sent, isAppend, isRemoval } = change;
  if (isAppend && isRemoval) return String(withoutLine(task.description, String(sent)) !== undefined);
  return isAppend || isListField(field) ? String(holds(task, change)) : fingerprint(valuesOf(task, field)).slice(0, 12);
}

/** Someone has given the field a third value, neither the one that was shown nor the one that is asked for. */
export function wasOvertaken(task: Task, change: Change): boolean {
  return change.before !== undefined && !holds(task, change) && stateOf(task, change) !== change.before;
}

const CONTENT = ["name", "description", "status", "priority", "start", "due", "tag", "assignee"] as const;

/** All that a person can have put into a task itself, wherever it stands and whatever is under it. */
export function contentDigest(task: Task): string {
  const { recurrence, customFields, successorOids, attachments, timeLogs, estimateSeconds } = task;
  const custom = Object.entries(customFields).map(([name, value]) => [name, comparableValue(value)]);
  return fingerprint([
    CONTENT.map((field) => valuesOf(task, field).toSorted()),
    recurrence && describeRecurrence(recurrence),
    Object.fromEntries(custom.filter(([, value]) => value !== "" && value !== "0")),
    [successorOids.length, attachments.length, timeLogs.length, estimateSeconds ?? 0],
  ]).slice(0, 12);
}

export function digestsOfNew(tasks: NewTask[]): string[] {
  return tasks.flatMap((task) => [contentDigest(asMade(task)), ...digestsOfNew(task.subtasks)]);
}

/** What a repeating task has in common with the copy that Quire makes of it. */
export function seriesDigest(task: Task): string {
  const own = {
    start: undefined,
    due: undefined,
    recurrence: undefined,
    attachments: [],
    timeLogs: [],
    successorOids: [],
  };
  return contentDigest({ ...task, ...own, status: { value: 0, name: "" } });
}
