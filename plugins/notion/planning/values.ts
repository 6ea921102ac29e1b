import { Type } from "@sinclair/typebox";
import {
  coerce,
  type ErrandError,
  fold,
  invalidInput,
  isBlank,
  isRecord,
  oneLine,
  parseMoment,
  quote,
} from "../../core/index.ts";
import type { Database } from "../client/backend.ts";
import { LONGEST_SPAN, MOST_ITEMS } from "../content/rich-text.ts";
import type { Cell, Column } from "../model.ts";
import { readId } from "../resolve/ids.ts";
import type { NotionContext } from "../settings.ts";

const REFERENCE = /^\$ref:(.*)/is;

/** The longest value of each type that holds text. */
const LONGEST: Record<string, number> = {
  title: 100_000,
  rich_text: 100_000,
  url: LONGEST_SPAN,
  email: 200,
  phone_number: 200,
};
const LONGEST_OPTION = 100;

const LIST_TYPES = ["multi_select", "relation", "people"];
const SETTABLE = new Set([...Object.keys(LONGEST), ...LIST_TYPES, "number", "checkbox", "select", "status", "date"]);

/** The name in `$ref:name`. */
export function referenceIn(typed: string): string | undefined {
  return REFERENCE.exec(typed.trim())?.[1]?.trim();
}

function listed(names: string[]): string {
  return oneLine(names.join(", "), 400) || "none";
}

/** The exact name, else the only one that differs in no more than case or width. */
export function sameName(typed: string, names: string[]): string | undefined {
  const alike = names.filter((name) => fold(name) === fold(typed));
  if (alike.includes(typed)) return typed;
  return alike.length === 1 ? alike[0] : undefined;
}

export function findColumn({ title, columns }: Pick<Database, "title" | "columns">, typed: string): Column {
  const names = columns.map(({ name }) => name);
  const found = sameName(typed, names);
  const column = columns.find(({ name }) => name === found);
  if (column) return column;
  throw invalidInput(`${quote(title, 60)} has no property ${quote(typed, 60)}. It has ${listed(names)}.`);
}

export function readOption(typed: string, { name, type, options = [] }: Column): string {
  const known = sameName(typed, options);
  if (known !== undefined) return known;
  // A status property that lists no options, as a new one does, has Notion's own.
  if (type === "status" && options.length > 0) {
    throw invalidInput(`${quote(name)} has no status ${quote(typed, 60)}. It has ${listed(options)}.`);
  }
  if (!typed.includes(",") && typed.length <= LONGEST_OPTION) return typed.trim();
  throw invalidInput(`An option of ${quote(name)} cannot hold a comma or over ${LONGEST_OPTION} characters.`);
}

function mismatch({ name, type }: Column, expected: string): ErrandError {
  return invalidInput(`${quote(name)} (${type}) takes ${expected}.`);
}

function readText(given: unknown, column: Column, expected = "text"): string {
  const text = coerce(Type.String(), given);
  if (typeof text !== "string") throw mismatch(column, expected);
  return text;
}

function readList(given: unknown, column: Column): string[] {
  const entries: unknown[] = typeof given === "string" ? given.split(",") : [given].flat();
  const texts = entries.filter((entry) => !isBlank(entry)).map((entry) => readText(entry, column, "a list of texts"));
  if (texts.length > MOST_ITEMS) throw mismatch(column, `at most ${MOST_ITEMS} entries`);
  return texts;
}

async function readDate(given: unknown, column: Column, context: NotionContext): Promise<Cell["value"]> {
  const expected = 'a date, or {"start": date, "end": date}';
  const { start, end, ...rest } = isRecord(given) ? given : { start: given, end: undefined };
  if (!Object.values(rest).every(isBlank)) throw mismatch(column, expected);
  const read = async (typed: unknown): Promise<string> => {
    const field = { argument: quote(column.name), prefer: "future" } as const;
    const moment = await parseMoment(readText(typed, column, expected), field, context);
    if (moment.precision === "span") throw mismatch(column, "a day, not a longer span");
    if (moment.precision === "day") return moment.day;
    if (context.settings.backend === "cli") throw mismatch(column, "a time of day only on the api back end");
    return new Date(moment.start).toISOString();
  };
  const first = await read(start);
  if (isBlank(end)) return { start: first };
  const last = await read(end);
  if (last < first || last.length !== first.length) {
    throw mismatch(column, "an end that is not before its start, both with a time or both without");
  }
  return { start: first, end: last };
}

function emptyValue(column: Column, { settings }: NotionContext): Cell["value"] {
  const { type } = column;
  if (Object.hasOwn(LONGEST, type)) return "";
  if (type === "checkbox") return false;
  if (LIST_TYPES.includes(type)) return [];
  if (settings.backend === "api") return null;
  throw mismatch(column, "an empty value only on the api back end");
}

async function readValue(given: unknown, column: Column, context: NotionContext): Promise<Cell["value"]> {
  const { name, type } = column;
  switch (type) {
    case "number":
    case "checkbox": {
      const schema = type === "number" ? Type.Number() : Type.Boolean();
      const value = coerce(schema, given);
      if (typeof value === schema.type) return value as number | boolean;
      throw mismatch(column, type === "number" ? "a plain number such as 1234.5" : "true or false");
    }
    case "select":
    case "status":
      return readOption(readText(given, column), column);
    case "multi_select":
      return [...new Set(readList(given, column).map((entry) => readOption(entry, column)))];
    case "people":
      return readList(given, column).map((entry) => readId(entry, quote(name)));
    case "relation":
      return readList(given, column).map((entry) => (referenceIn(entry) ? entry : readId(entry, quote(name))));
    case "date":
      return readDate(given, column, context);
    default: {
      const text = readText(given, column);
      if (text.length > Number(LONGEST[type])) throw mismatch(column, `at most ${LONGEST[type]} characters`);
      return text;
    }
  }
}

/** Checks a plain value against its property. A blank clears it; a relation may still hold `$ref:` names. */
export async function readCell(given: unknown, column: Column, context: NotionContext): Promise<Cell> {
  const { name, type } = column;
  if (!SETTABLE.has(type)) throw mismatch(column, "no value from Errands. Leave it out");
  return { name, type, value: isBlank(given) ? emptyValue(column, context) : await readValue(given, column, context) };
}
