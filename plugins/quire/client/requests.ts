// Changes in the two forms that the CLI takes: JSON for a bulk command, and flags for a single task.
import { type Details, invalidInput, isRecord } from "../../core/index.ts";
import { type Change, customName, isDateField, isListField, type NewTask } from "../model/change.ts";
import type { Recurrence } from "../model/task.ts";
import type { Command, Flag } from "./cli.ts";

/** Quire answers 413 above 1 MB. */
const MAX_REQUEST_BYTES = 1_000_000;
const LIST_KEYS = { tag: "Tags", assignee: "Assignees", successor: "Successors" };
const RULE_FLAGS = ["freq", "interval", "byweekday", "until"];

export function ruleJson(rule: Recurrence): Details {
  const { freq, interval, weekdays, week, dayOfMonth, month, until, copiesSubtasks, countsFromCompletion } = rule;
  const all = {
    freq,
    interval,
    byweekday: freq === "weekly" && weekdays.length > 0 ? weekdays : weekdays[0],
    byweekno: week,
    bydayno: dayOfMonth,
    bymonth: month,
    until,
    dupsubtasks: copiesSubtasks === false ? false : undefined,
    sincelatest: countsFromCompletion || undefined,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

function keyOf({ field, isRemoval }: Change, isNew: boolean): string {
  if (!isListField(field)) return customName(field) ?? field;
  return isNew ? LIST_KEYS[field].toLowerCase() : `${isRemoval ? "remove" : "add"}${LIST_KEYS[field]}`;
}

function changesJson(changes: Change[], isNew: boolean): Details {
  const groups = [...Map.groupBy(changes, (change) => keyOf(change, isNew))];
  return Object.fromEntries(
    groups.map(([key, group]) => {
      const values = group.map(({ sent }) => sent);
      return [key, group.some(({ field }) => isListField(field)) ? values : values[0]];
    }),
  );
}

export function updateJson(oid: string, changes: Change[]): Details {
  return { oid, ...changesJson(changes, false) };
}

/** Quire does not make the creator a follower by itself. */
export function newTaskJson({ changes, subtasks }: NewTask): Details {
  const nested = subtasks.length > 0 && { tasks: subtasks.map(newTaskJson) };
  return { ...changesJson(changes, true), followers: ["me"], ...nested };
}

export function ensureFitsRequest(items: Details[]): void {
  let bytes = 0;
  if (items.every((item) => (bytes += Buffer.byteLength(JSON.stringify(item)) + 1) < MAX_REQUEST_BYTES)) return;
  throw invalidInput("That is more than the 1 MB of text that Quire takes at once. Split it into smaller batches.");
}

function flagsOf({ field, sent, isRemoval }: Change): Flag[] | undefined {
  const custom = customName(field);
  if (custom !== undefined) return typeof sent === "string" ? [["custom-field", `${custom}=${sent}`]] : undefined;
  if (isListField(field)) return [[`${isRemoval ? "remove" : "add"}-${field}`, String(sent)]];
  if (field !== "recurrence") return [[field, String(sent)]];
  if (!isRecord(sent) || Object.keys(sent).some((key) => !RULE_FLAGS.includes(key))) return undefined;
  return Object.entries(sent).map(([key, value]) => [`recurrence-${key}`, String(value)]);
}

/**
 * The runs that make these changes without naming the project. Undefined if flags cannot say them all. Only
 * `task dates` can clear a date: `task update` would send the word "null".
 */
export function flagCommands(oid: string, changes: Change[]): Command[] | undefined {
  if (changes.some((change) => !flagsOf(change))) return undefined;
  const isDate = ({ field }: Change): boolean => isDateField(field);
  const clearsDate = changes.some((change) => isDate(change) && change.sent === null);
  const groups = Map.groupBy(changes, (change) => (clearsDate && isDate(change) ? "task dates" : "task update"));
  return (["task update", "task dates"] as const).flatMap((name) => {
    const flags = groups.get(name)?.flatMap((change) => flagsOf(change) ?? []);
    return flags ? { name, flags, operand: oid } : [];
  });
}
