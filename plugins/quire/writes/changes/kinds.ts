// Each kind of change: what is sent, what it is checked by, and how it is shown.
import { type Calendar, clip, fold, oneLine, type PromptLine, valueAt } from "../../../core/index.ts";
import { ruleJson } from "../../client/requests.ts";
import { describeDate, describeRecurrence, describeValue } from "../../format/values.ts";
import type { Change, ListField } from "../../model/change.ts";
import type { QuireDate } from "../../model/dates.ts";
import type { Person, Status } from "../../model/project.ts";
import type { Recurrence, Task } from "../../model/task.ts";
import type { FieldValue } from "../../resolve/custom-fields.ts";
import { comparableValue, NONE, occurrences, textDigest } from "./compare.ts";

const WORDLESS_TYPES = ["number", "money", "checkbox", "duration", "date"];

/** A change while it is planned. Someone's words go into the prompt whole, and into `line` only in part. */
export interface PlannedChange extends Change {
  words?: PromptLine[];
}

export type ListVerb = "add" | "remove";

export function promptLines({ words, line }: PlannedChange): PromptLine[] {
  return words ?? [line];
}

export function storable({ words: _words, ...change }: PlannedChange): Change {
  return change;
}

/** A new task has nothing to change from. */
function fromTo(label: string, from: string | undefined, to: string): string {
  return from === undefined ? `${label}: ${to}` : `${label}: ${from} → ${to}`;
}

function inQuotes(text: string): string {
  return text === "" ? "none" : `“${clip(text, 60)}”`;
}

function replacement(label: string, from: string | undefined, to: string): Pick<PlannedChange, "line" | "words"> {
  const line = fromTo(label, from === undefined ? from : inQuotes(from), inQuotes(to));
  if (!from) return { line, words: to === "" ? undefined : [{ label, text: to }] };
  if (to === "") return { line, words: [{ label: `${label} to erase`, text: from }] };
  const words = [
    { label: `${label} was`, text: from },
    { label: `${label} becomes`, text: to },
  ];
  return { line, words };
}

export function textChange(field: "name" | "description", text: string, task?: Task): PlannedChange {
  const [label, from] = field === "name" ? ["Name", task?.source] : ["Description", task?.description];
  return { field, sent: text, value: textDigest(text), ...replacement(label, from, text) };
}

export function appendChange(text: string, { description }: Task): PlannedChange {
  const label = "Add to the description";
  const value = String(occurrences(description, text));
  const line = `${label}: ${inQuotes(text)}`;
  return { field: "description", isAppend: true, sent: text, value, line, words: [{ label, text }] };
}

/** Quire can only replace a description, so an addition is sent behind the one that the task has now. */
export function withAppended({ description }: Task, changes: Change[]): Change[] {
  const start = description === "" || description.endsWith("\n") ? description : `${description}\n`;
  return changes.map((change) => (change.isAppend ? { ...change, sent: start + String(change.sent) } : change));
}

export function statusChange({ value, name }: Status, task: Task): PlannedChange {
  const line = fromTo("Status", oneLine(task.status.name), oneLine(name));
  return { field: "status", sent: value, value: String(value), line };
}

export function priorityChange(priority: string, task?: Task): PlannedChange {
  return { field: "priority", sent: priority, value: priority, line: fromTo("Priority", task?.priority, priority) };
}

export function dateChange(
  field: "start" | "due",
  date: QuireDate | null,
  calendar: Calendar,
  task?: Task,
): PlannedChange {
  const show = (value: QuireDate | null | undefined): string => (value ? describeDate(value, calendar) : "none");
  const line = fromTo(field === "due" ? "Due" : "Start", task && show(task[field]), show(date));
  return { field, sent: date, value: date ?? NONE, line };
}

export function recurrenceChange(rule: Recurrence | null, task?: Task): PlannedChange {
  const show = (value: Recurrence | null | undefined): string => (value ? describeRecurrence(value) : "never");
  const line = fromTo("Repeats", task && show(task.recurrence), show(rule));
  return { field: "recurrence", sent: rule && ruleJson(rule), value: rule ? show(rule) : NONE, line };
}

/** `people` are those who may be in the field now. */
export function customChange(
  { field, sent, shown }: FieldValue,
  task: Task,
  calendar: Calendar,
  people?: Person[],
): PlannedChange {
  const label = oneLine(field.name);
  const held = valueAt(task.customFields, field.name);
  const from = describeValue(held, calendar, field.type, people);
  // A duration is cleared with 0, which one that was never set does not need.
  const value = comparableValue(from === "" && shown === "" ? held : sent);
  const wording = WORDLESS_TYPES.includes(field.type)
    ? { line: fromTo(label, from || "none", shown || "none") }
    : replacement(label, from, shown);
  return { field: `custom:${field.name}`, sent, value, ...wording };
}

function listChange(
  verb: ListVerb,
  field: ListField,
  entry: { sent: string; value: string; shown: string },
): PlannedChange {
  const { sent, value, shown } = entry;
  const isRemoval = verb === "remove";
  return { field, sent, value, isRemoval, line: `${isRemoval ? "Remove" : "Add"} ${field}: ${shown}` };
}

export function tagChange(verb: ListVerb, tag: string): PlannedChange {
  return listChange(verb, "tag", { sent: tag, value: fold(tag), shown: tag });
}

export function assigneeChange(verb: ListVerb, { oid, name, email }: Person): PlannedChange {
  return listChange(verb, "assignee", { sent: oid, value: oid, shown: email ? `${name} (${email})` : name });
}

export function successorChange(verb: ListVerb, successor: Task, task: Task): PlannedChange {
  const value = successor.slug === task.slug ? `#${successor.number}` : successor.ref;
  const change = listChange(verb, "successor", { sent: successor.oid, value, shown: successor.ref });
  return { ...change, words: [{ label: change.line.replace(":", ""), text: successor.name }] };
}
