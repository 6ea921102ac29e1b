// Each kind of change: what is sent, what it is checked by, and what it replaces.
import { type Calendar, fold, isRecord, oneLine, valueAt } from "../../../core/index.ts";
import { ruleJson } from "../../client/requests.ts";
import { describeDate, describeRecurrence, describeValue } from "../../format/values.ts";
import { type Change, descriptionAfter, type Field, type FieldState, isListField } from "../../model/change.ts";
import { fromQuire, type QuireDate } from "../../model/dates.ts";
import type { Person, Status } from "../../model/project.ts";
import { named, type Recurrence, type Task } from "../../model/task.ts";
import type { FieldValue } from "../../resolve/custom-fields.ts";
import { comparableValue, NONE, occurrences, textDigest } from "./compare.ts";

export type ListVerb = "add" | "remove";

export const SECTION: Change = { field: "section", sent: true, value: "true", to: "section" };

type Worded = FieldState & { words?: string };

/** A new task has nothing to change from. */
function replacing(field: Field, { words, ...next }: Worded, present: Worded | undefined): Change {
  const was = present && { sent: present.sent, value: present.value };
  return { field, ...next, to: words, was, from: present?.words };
}

/** The change that takes this one back. Undefined for one that a released version planned. */
export function reversed({ before: _before, asked: _asked, ...change }: Change): Change | undefined {
  const { field, sent, value, was, from, to, isAppend, isRemoval, line } = change;
  if (line !== undefined) return undefined;
  if (isAppend || isListField(field)) return { ...change, isRemoval: !isRemoval };
  return was && { ...change, ...was, was: { sent, value }, from: to, to: from };
}

export function textChange(field: "name" | "description", text: string, task?: Task): Change {
  const state = (sent: string): Worded => ({ sent, value: textDigest(sent) });
  return replacing(field, state(text), task && state(field === "name" ? task.source : task.description));
}

export function appendChange(text: string, { description }: Task): Change {
  return { field: "description", isAppend: true, sent: text, value: String(occurrences(description, text)) };
}

/** Quire can only replace a description, so a line is added to, or taken from, the one that the task has now. */
export function withAppended({ description }: Task, changes: Change[]): Change[] {
  return changes.map((change) =>
    change.isAppend ? { ...change, sent: descriptionAfter(description, change) } : change,
  );
}

export function statusChange(status: Status, task?: Task): Change {
  const state = ({ value, name }: Status): Worded => ({ sent: value, value: String(value), words: oneLine(name) });
  return replacing("status", state(status), task && state(task.status));
}

export function priorityChange(priority: string, task?: Task): Change {
  const state = (name: string): Worded => ({ sent: name, value: name, words: name });
  return replacing("priority", state(priority), task && state(task.priority));
}

export function dateChange(field: "start" | "due", date: QuireDate | null, calendar: Calendar, task?: Task): Change {
  const state = (sent: QuireDate | null): Worded => ({
    sent,
    value: sent ?? NONE,
    words: sent ? describeDate(sent, calendar) : "",
  });
  return replacing(field, state(date), task && state(task[field] ?? null));
}

export function recurrenceChange(next: Recurrence | null, task?: Task): Change {
  const state = (rule: Recurrence | null | undefined): Worded => {
    if (!rule) return { sent: null, value: NONE, words: "never" };
    return { sent: ruleJson(rule), value: describeRecurrence(rule), words: describeRecurrence(rule) };
  };
  return replacing("recurrence", state(next), task && state(task.recurrence));
}

/** A custom value that Quire gave, as Quire takes it. It refuses null for a duration. */
function sendable(held: unknown, type: string): unknown {
  if (Array.isArray(held)) return held.map((entry) => sendable(entry, type));
  if (isRecord(held)) return held.oid ?? held.name;
  if (type === "date" && typeof held === "string") return fromQuire(held)?.replace("Z", ":00Z") ?? held;
  return held ?? (type === "duration" ? 0 : null);
}

/** `people` are those who may be in the field now. */
export function customChange(
  { field, sent, shown }: FieldValue,
  calendar: Calendar,
  people: Person[],
  task?: Task,
): Change {
  const { name, type } = field;
  const held = task && valueAt(task.customFields, name);
  const [earlier, words] = [sendable(held, type), describeValue(held, calendar, field, people)];
  // A duration is cleared with 0, which one that was never set does not need.
  const next = { sent, value: comparableValue(words === "" && shown === "" ? held : sent), words: shown };
  return {
    ...replacing(`custom:${name}`, next, task && { sent: earlier, value: comparableValue(earlier), words }),
    type,
  };
}

export function tagChange(verb: ListVerb, tag: string): Change {
  return { field: "tag", sent: tag, value: fold(tag), isRemoval: verb === "remove", to: tag };
}

export function assigneeChange(verb: ListVerb, { oid, name, email }: Person): Change {
  return {
    field: "assignee",
    sent: oid,
    value: oid,
    isRemoval: verb === "remove",
    to: email ? `${name} (${email})` : name,
  };
}

/** Its `from` is the other task's reference, as a prompt may show it. */
export function successorChange(verb: ListVerb, successor: Task): Change {
  const { oid, ref, name } = named(successor);
  return { field: "successor", sent: oid, value: ref, isRemoval: verb === "remove", from: successor.ref, to: name };
}
