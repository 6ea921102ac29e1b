import { Type } from "@sinclair/typebox";
import {
  coerce,
  type ErrandError,
  fold,
  invalidInput,
  isBlank,
  isRecord,
  parseJson,
  parseMoment,
  quote,
  readList,
  readNumber,
} from "../../core/index.ts";
import { MAX_LIST_LENGTH, MAX_SPAN_LENGTH } from "../content/rich-text.ts";
import { localTime } from "../format.ts";
import { referenceIn } from "../model/ids.ts";
import { type Cell, type Column, type DateRange, movePoint, percentOf } from "../model/records.ts";
import type { NotionContext } from "../settings.ts";
import type { Directory, Named } from "./directory.ts";
import { readOption } from "./names.ts";

export const MAX_TEXT_LENGTH = 100_000;

/** For each type that holds text. */
const MAX_LENGTHS = new Map([
  ["title", MAX_TEXT_LENGTH],
  ["rich_text", MAX_TEXT_LENGTH],
  ["url", MAX_SPAN_LENGTH],
  ["email", 200],
  ["phone_number", 200],
]);

const LIST_TYPES = ["multi_select", "relation", "people"];
const SETTABLE = new Set([...MAX_LENGTHS.keys(), ...LIST_TYPES, "number", "checkbox", "select", "status", "date"]);

type Property = Pick<Column, "name" | "type">;

export function isSettable({ type }: Property): boolean {
  return SETTABLE.has(type);
}

function mismatch({ name, type }: Property, expected: string): ErrandError {
  return invalidInput(`${quote(name)} (${type}) takes ${expected}.`);
}

export function readText(given: unknown, column: Property, expected = "text"): string {
  const text = coerce(Type.String(), given);
  if (typeof text === "string") return text;
  throw mismatch(column, typeof given === "number" ? "so long a number only in quotes, or it loses digits" : expected);
}

/** Notion stores 75% as 0.75, so a bare 75 would show as 7500%. */
export function assertFraction(value: number, { name, format }: Pick<Column, "name" | "format">): void {
  if (format !== "percent" || Math.abs(value) <= 1) return;
  throw invalidInput(
    `${quote(name)} is a percentage, where ${value} would be ${percentOf(value)}. Write it with its sign, as ${value}%.`,
  );
}

export function readAmount(given: unknown, column: Property & Pick<Column, "format">): number {
  if (column.format === "percent" && typeof given === "string" && /[%％]\s*$/.test(given)) {
    return movePoint(readAmount(given.replace(/\s*[%％]\s*$/, ""), { ...column, format: undefined }), -2);
  }
  if (typeof given !== "string" && typeof given !== "number") throw mismatch(column, "a plain number such as 1234.5");
  const reading = readNumber(given);
  if ("problem" in reading)
    throw mismatch(column, `a plain number such as 1234.5, and ${quote(String(given), 40)} ${reading.problem}`);
  assertFraction(reading.value, column);
  return reading.value;
}

export function readCheckbox(given: unknown, column: Property): boolean {
  const value = coerce(Type.Boolean(), given);
  if (typeof value === "boolean") return value;
  throw mismatch(column, "true or false");
}

export async function readDate(given: unknown, column: Column, context: NotionContext): Promise<DateRange> {
  const expected = 'a date, or {"start": date, "end": date}';
  const { start, end, ...rest } = isRecord(given) ? given : { start: given, end: undefined };
  if (!Object.values(rest).every(isBlank)) throw mismatch(column, expected);
  const read = async (typed: unknown): Promise<string> => {
    const field = { argument: quote(column.name), prefer: "future", oneDay: true } as const;
    const moment = await parseMoment(readText(typed, column, expected), field, context);
    if (moment.precision === "day") return moment.day;
    if (context.settings.backend === "cli") throw mismatch(column, "a time of day only on the api back end");
    return localTime(moment.start, context.timeZone);
  };
  const first = await read(start);
  if (isBlank(end)) return { start: first };
  const last = await read(end);
  if (Date.parse(last) < Date.parse(first) || last.length !== first.length) {
    throw mismatch(column, "an end that is not before its start, both with a time or both without");
  }
  return { start: first, end: last };
}

async function readEntry(typed: string, column: Column, directory: Directory): Promise<Named> {
  if (column.type === "people") return directory.person(typed, column);
  if (column.type === "relation" && referenceIn(typed) === undefined) return directory.relatedRow(typed, column);
  const name = column.type === "relation" ? typed : readOption(typed, column);
  return { id: name, name };
}

async function readEntries(given: unknown, column: Column, directory: Directory): Promise<Named[]> {
  const listed = readList(given);
  // Split at its commas, broken JSON would become options such as `["a"`.
  if (!listed && typeof given === "string" && /^\s*\[\s*["']/.test(given))
    throw mismatch(column, "a list as valid JSON");
  const typed = (listed ?? (typeof given === "string" ? given.split(",") : [given])).filter((each) => !isBlank(each));
  if (typed.length > MAX_LIST_LENGTH) throw mismatch(column, `at most ${MAX_LIST_LENGTH} entries`);
  const entries = new Map<string, Named>();
  for (const each of typed) {
    const entry = await readEntry(readText(each, column, "a list of texts"), column, directory);
    entries.set(entry.id, entry);
  }
  return [...entries.values()];
}

async function readListCell(
  given: unknown,
  column: Column,
  directory: Directory,
): Promise<Omit<Cell, "name" | "type">> {
  const { add, remove, ...rest } = isRecord(given) ? given : { add: given, remove: undefined };
  if (Object.keys(rest).length > 0) throw mismatch(column, 'a list, or {"add": list, "remove": list}');
  const added = await readEntries(add, column, directory);
  const removed = isRecord(given) ? await readEntries(remove, column, directory) : undefined;
  if (column.type === "multi_select" && directory.context.settings.backend === "cli" && (removed || added.length > 1)) {
    throw mismatch(column, "several values only on the api back end");
  }
  const names = column.type === "multi_select" ? undefined : added.map(({ name }) => name);
  return {
    value: added.map(({ id }) => id),
    names,
    remove: removed?.map(({ id }) => id),
    removedNames: removed?.map(({ name }) => name),
  };
}

function emptyValue(column: Column, { settings }: NotionContext): Cell["value"] {
  const { type } = column;
  if (MAX_LENGTHS.has(type)) return "";
  if (type === "checkbox") return false;
  if (LIST_TYPES.includes(type)) return [];
  if (settings.backend === "api") return null;
  throw mismatch(column, "an empty value only on the api back end");
}

async function readValue(given: unknown, column: Column, context: NotionContext): Promise<Cell["value"]> {
  switch (column.type) {
    case "number":
      return readAmount(given, column);
    case "checkbox":
      return readCheckbox(given, column);
    case "date":
      return readDate(given, column, context);
    case "select":
    case "status": {
      const [only = given, ...others] = readList(given) ?? [];
      if (others.length > 0) throw mismatch(column, "one value");
      return readOption(readText(only, column), column);
    }
    default: {
      const [text, maxLength = 0] = [readText(given, column), MAX_LENGTHS.get(column.type)];
      if (text.length > maxLength) throw mismatch(column, `at most ${maxLength} characters`);
      return text;
    }
  }
}

/** Checks a plain value against its property. A blank clears it; a relation may still hold `$ref:` names. */
export async function readCell(given: unknown, column: Column, directory: Directory): Promise<Cell> {
  const { name, type, options = [] } = column;
  if (!isSettable(column)) throw mismatch(column, "no value from Errands. Leave it out");
  if (isBlank(given)) return { name, type, value: emptyValue(column, directory.context) };
  const isWord = typeof given === "string" && !MAX_LENGTHS.has(type) && !options.includes(given);
  if (isWord && fold(given) === "null") throw mismatch(column, 'null without quotes to clear it, not the word "null"');
  const value = isWord && given.trimStart().startsWith("{") ? (parseJson(given) ?? given) : given;
  if (LIST_TYPES.includes(type)) return { name, type, ...(await readListCell(value, column, directory)) };
  const shown = column.format === "percent" && { isPercent: true };
  return { name, type, value: await readValue(value, column, directory.context), ...shown };
}
