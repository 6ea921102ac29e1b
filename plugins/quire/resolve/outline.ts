// New tasks with their subtasks. A tool's schema cannot refer to itself, so the nesting is checked here.
import { type Static, Type } from "@sinclair/typebox";
import { coerce, hasShape, invalidInput, isEmptyValue, isRecord, quote, readList } from "../../core/index.ts";
import { MAX_BATCH_TASKS, MAX_NAME_LENGTH, MAX_TEXT_LENGTH } from "../model/task.ts";

const MAX_LEVELS = 10;

const words = Type.String({ maxLength: 500 });
const several = Type.Array(words, { maxItems: 20 });

const Fields = Type.Partial(
  Type.Object({
    name: Type.String({ maxLength: MAX_NAME_LENGTH }),
    description: Type.String({ maxLength: MAX_TEXT_LENGTH }),
    priority: words,
    start: words,
    due: words,
    assignee: several,
    tag: several,
    status: words,
    custom_field: several,
    successor: several,
    section: Type.Boolean(),
    recurrence_freq: words,
    recurrence_interval: Type.Integer({ minimum: 1, maximum: 999 }),
    recurrence_byweekday: several,
    recurrence_until: words,
  }),
);

const SCHEMAS = new Map(Object.entries(Fields.properties));
const ALIASES = new Map([
  ["title", "name"],
  ["due_date", "due"],
  ["assignees", "assignee"],
  ["tags", "tag"],
  ["successors", "successor"],
  ["blocks", "successor"],
  ["custom_fields", "custom_field"],
  ["tasks", "subtasks"],
]);

/** A task as it was asked for. */
export interface OutlineEntry {
  fields: Static<typeof Fields>;
  /** Such as `2.1` for the first subtask of the second task. */
  position: string;
  subtasks: OutlineEntry[];
}

function readField(name: string, given: unknown, position: string): unknown {
  const schema = SCHEMAS.get(name);
  if (!schema) {
    const known = [...SCHEMAS.keys(), "subtasks"].join(", ");
    throw invalidInput(`Task ${position} has the unknown field ${quote(name, 40)} (known: ${known}).`);
  }
  const value = coerce(schema, given);
  if (hasShape(schema, value)) return value;
  const limit: unknown = schema.maxLength ?? schema.maxItems ?? schema.maximum;
  throw invalidInput(`Correct the ${name} of task ${position}: expected ${schema.type}, up to ${String(limit)}.`);
}

/** Each entry is a task's fields, or only its name. */
export function readOutline(entries: unknown[]): OutlineEntry[] {
  let count = 0;
  const read = (entry: unknown, path: number[]): OutlineEntry => {
    const position = path.join(".");
    count += 1;
    if (count > MAX_BATCH_TASKS || path.length > MAX_LEVELS) {
      throw invalidInput(`The limit is ${MAX_BATCH_TASKS} tasks and subtasks in ${MAX_LEVELS} levels. Split it up.`);
    }
    const record = typeof entry === "string" ? { name: entry } : entry;
    if (!isRecord(record)) throw invalidInput(`Write task ${position} as {"name": "…"}.`);
    const given = Object.entries(record).filter(([, value]) => !isEmptyValue(value));
    const named = new Map(given.map(([name, value]) => [ALIASES.get(name) ?? name, value]));
    if (named.size < given.length) throw invalidInput(`Task ${position} has one field under two names. Keep one.`);
    const subtasks = readList(named.get("subtasks")) ?? [named.get("subtasks") ?? []].flat();
    named.delete("subtasks");
    return {
      fields: Object.fromEntries([...named].map(([name, value]) => [name, readField(name, value, position)])),
      position,
      subtasks: subtasks.map((subtask, index) => read(subtask, [...path, index + 1])),
    };
  };
  return entries.map((entry, index) => read(entry, [index + 1]));
}
