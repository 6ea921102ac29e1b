// From `{property, is, value}` as a person would say it to the tests that Notion's filter takes.
import {
  fold,
  gap,
  invalidInput,
  isBlank,
  isOneOf,
  isRecord,
  joinParts,
  parseMoment,
  quote,
  readList,
  together,
} from "../../core/index.ts";
import type { Reader } from "../client/backend.ts";
import type { FilterType, Operator } from "../model/official.ts";
import { type Cell, cellNamed, type Column, type Condition, type Database, percentOf } from "../model/records.ts";
import { daysOfPeriod, readDateTests } from "./date-tests.ts";
import type { Directory } from "./directory.ts";
import { findColumn, listChoices, sameName } from "./names.ts";
import { readAmount, readCheckbox, readText } from "./values.ts";

export const MAX_CONDITIONS = 20;
/** Notion takes no longer list of alternatives. */
const MAX_VALUES = 100;
/** Rows that are read to learn what a formula or rollup comes to. */
const SAMPLE_SIZE = 25;

const PRESENCE = ["is_empty", "is_not_empty"] as const;
const EQUALITY = ["equals", "does_not_equal"] as const;
const CONTAINMENT = ["contains", "does_not_contain"] as const;
const PERIODS = ["this_week", "past_week", "past_month", "past_year", "next_week", "next_month", "next_year"] as const;
const ORDER = ["greater_than", "less_than", "greater_than_or_equal_to", "less_than_or_equal_to"] as const;

/** Types of property that are tested alike, and their operators. */
function tested<Type extends FilterType>(
  types: Type[],
  operators: NoInfer<Operator<Type>>[],
): { types: string[]; operators: string[] } {
  return { types, operators };
}

const KINDS = {
  text: tested(
    ["title", "rich_text", "url", "email", "phone_number"],
    [...EQUALITY, ...CONTAINMENT, "starts_with", "ends_with", ...PRESENCE],
  ),
  number: tested(["number", "unique_id"], [...EQUALITY, ...ORDER, ...PRESENCE]),
  checkbox: tested(["checkbox"], [...EQUALITY]),
  option: tested(["select", "status"], [...EQUALITY, ...PRESENCE]),
  options: tested(["multi_select"], [...CONTAINMENT, ...PRESENCE]),
  people: tested(["people", "created_by", "last_edited_by"], [...CONTAINMENT, ...PRESENCE]),
  relation: tested(["relation"], [...CONTAINMENT, ...PRESENCE]),
  date: tested(
    ["date", "created_time", "last_edited_time"],
    ["equals", "before", "after", "on_or_before", "on_or_after", ...PERIODS, ...PRESENCE],
  ),
  files: tested(["files"], [...PRESENCE]),
};

type Kind = keyof typeof KINDS;

/** What a formula's result is tested as. */
const RESULT_TYPES: Record<string, FilterType> = { string: "rich_text", boolean: "checkbox" };

/** Conditions, and how they were understood, in words. */
export interface Where {
  conditions: Condition[];
  words: string;
}

type Test = Pick<Condition, "operator" | "value" | "anyOf" | "days">;

interface Reading {
  tests: Test[];
  shown?: string;
}

function readOperator(typed: unknown, kind: Kind, { name, type }: Column): string {
  const word = isBlank(typed) ? "equals" : fold(String(typed)).replaceAll(/[ -]/g, "_");
  const { operators } = KINDS[kind];
  // Of a list, "equals" asks whether it has the value.
  const meant = operators.includes(word) ? word : CONTAINMENT[EQUALITY.findIndex((each) => each === word)];
  if (meant && operators.includes(meant)) return meant;
  throw invalidInput(
    `${quote(name)} (${type}) cannot be tested with ${quote(word, 40)}. It takes ${operators.join(", ")}.`,
  );
}

/** An option that is not there would find nothing, with no sign of the slip. */
function findOption(typed: string, { name, options = [] }: Column): string {
  const option = options.length > 0 ? sameName(typed, options) : typed;
  if (option !== undefined) return option;
  throw invalidInput(`${quote(name)} has no option ${quote(typed, 60)}. It has ${listChoices(typed, options)}.`);
}

async function readOne(
  given: unknown,
  kind: Kind,
  column: Column,
  directory: Directory,
): Promise<{ value: NonNullable<Test["value"]>; shown: string }> {
  if (kind === "checkbox" || kind === "number") {
    const isPrefixed = column.type === "unique_id" && typeof given === "string";
    const value =
      kind === "checkbox"
        ? readCheckbox(given, column)
        : readAmount(isPrefixed ? given.replace(/^\s*\p{L}[\p{L}\p{N}]*-/u, "") : given, column);
    return { value, shown: column.format === "percent" ? percentOf(Number(value)) : String(value) };
  }
  const text = readText(given, column);
  if (kind === "people" || kind === "relation") {
    const { id, name } = await (kind === "people"
      ? directory.person(text.trim(), column)
      : directory.relatedRow(text.trim(), column));
    return { value: id, shown: quote(name, 100) };
  }
  const value = kind === "text" ? text : findOption(text.trim(), column);
  return { value, shown: quote(value, 100) };
}

/** A list means any of its values, or with `does_not_…` none. A text with commas asks a list for all of its entries. */
async function readTests(
  operator: string,
  given: unknown,
  kind: Kind,
  column: Column & Pick<Cell, "result">,
  directory: Directory,
): Promise<Reading> {
  const { context } = directory;
  const list = readList(given);
  const splits =
    !list && ["option", "options", "people", "relation"].includes(kind) && !column.options?.includes(String(given));
  const typed = list ?? (splits ? readText(given, column).split(",") : [given]);
  if (typed.length === 0 || typed.length > MAX_VALUES)
    throw invalidInput(`${operator} on ${quote(column.name)} needs 1 to ${MAX_VALUES} values.`);
  if (kind === "date") {
    const field = { argument: quote(column.name), prefer: "nearest" } as const;
    const moments = await together(typed.map((each) => parseMoment(readText(each, column), field, context)));
    return readDateTests(operator, moments, column.result?.isList === true, context.timeZone);
  }
  const entries = await together(typed.map((each) => readOne(each, kind, column, directory)));
  const [values, isNegated] = [entries.map(({ value }) => value), operator.startsWith("does_not")];
  const isAny = values.length > 1 && !isNegated && (list !== undefined || kind === "option");
  return {
    tests: isAny ? [{ operator, anyOf: values }] : values.map((value) => ({ operator, value })),
    shown: entries.map(({ shown }) => shown).join(isAny || isNegated ? " or " : " and "),
  };
}

/** A schema does not say what a formula or rollup comes to, yet a filter must. */
async function resultOf({ name, type }: Column, database: Database, read: Reader): Promise<Cell["result"]> {
  if (type !== "formula" && type !== "rollup") return undefined;
  const { items } = await read.rows(database.id, {}, { limit: SAMPLE_SIZE });
  return items
    .map((row) => cellNamed(row, name)?.result)
    .findLast((result) => result && !["array", "unsupported", "incomplete"].includes(result.type));
}

async function readCondition(given: unknown, database: Database, read: Reader, directory: Directory): Promise<Where> {
  const { property, is, value, ...rest } = isRecord(given) ? given : {};
  if (typeof property !== "string" || Object.keys(rest).length > 0) {
    throw invalidInput('Each entry of where is {"property": name, "is": operator, "value": value}.');
  }
  const column = findColumn(database, property);
  const { name, type } = column;
  const result = await resultOf(column, database, read);
  const testedAs = result ? (RESULT_TYPES[result.type] ?? result.type) : type;
  const kind = (Object.keys(KINDS) as Kind[]).find((each) => KINDS[each].types.includes(testedAs));
  if (!kind)
    throw invalidInput(`${quote(name)} (${type}) cannot be filtered on: no row shows what kind of value it holds.`);

  const operator = readOperator(is, kind, column);
  const takesValue = !isOneOf(operator, [...PRESENCE, ...PERIODS]);
  if (takesValue && isBlank(value))
    throw gap(
      "where",
      "missing_arguments",
      `${operator} on ${quote(name)} needs a value. is_empty finds rows without one.`,
    );
  if (!takesValue && !isBlank(value) && fold(String(value)) !== "true")
    throw invalidInput(`${operator} on ${quote(name)} takes no value.`);
  const days =
    isOneOf(operator, PERIODS) && !result?.isList ? await daysOfPeriod(operator, directory.context) : undefined;
  const { tests, shown }: Reading = takesValue
    ? await readTests(operator, value, kind, { ...column, result }, directory)
    : { tests: [{ operator, days }] };
  return {
    conditions: tests.map((test) => ({ name, type, result, ...test })),
    words: joinParts([quote(name, 60), operator.replaceAll("_", " "), shown], " "),
  };
}

/** All of them must hold. */
export async function readWhere(
  given: unknown[],
  database: Database,
  read: Reader,
  directory: Directory,
): Promise<Where> {
  if (given.length > MAX_CONDITIONS) throw invalidInput(`where takes at most ${MAX_CONDITIONS} conditions.`);
  const all = await together(given.map((each) => readCondition(each, database, read, directory)));
  return {
    conditions: all.flatMap(({ conditions }) => conditions),
    words: all.map(({ words }) => words).join(" and "),
  };
}
