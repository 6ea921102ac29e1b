// From `{property, is, value}` as a person would say it to the tests that Notion's filter takes.
import {
  fold,
  gap,
  invalidInput,
  isBlank,
  isOneOf,
  isRecord,
  joinParts,
  type Moment,
  parseMoment,
  quote,
  readList,
  together,
  formatDay,
} from "../../core/index.ts";
import type { Reader } from "../client/backend.ts";
import { describeDate, localTime } from "../format.ts";
import type { FilterType, Operator } from "../model/official.ts";
import { type Cell, cellNamed, type Column, type Condition, type Database } from "../model/records.ts";
import type { Directory } from "./directory.ts";
import { findColumn, listChoices, sameName } from "./names.ts";
import { readAmount, readCheckbox, readText } from "./values.ts";

export const MAX_CONDITIONS = 20;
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

type Test = Pick<Condition, "operator" | "value">;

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

/** A day, week or month is the whole of it. A timestamp's days are the person's, and not those of UTC. */
function readDateTests(operator: string, moment: Moment, { type }: Column, timeZone: string): Reading {
  const isTime = moment.precision === "time";
  const days = [moment.day, formatDay(moment.end - 1, timeZone)] as const;
  const instants = [localTime(moment.start, timeZone), localTime(moment.end - 1, timeZone)] as const;
  const [first, last] = isTime || type.endsWith("_time") ? instants : days;
  const shown = [...new Set(isTime ? instants : days)].map((date) => describeDate(date, timeZone)).join(" to ");
  if (operator !== "equals" || first === last) {
    return { tests: [{ operator, value: ["after", "on_or_before"].includes(operator) ? last : first }], shown };
  }
  return {
    tests: [
      { operator: "on_or_after", value: first },
      { operator: "on_or_before", value: last },
    ],
    shown,
  };
}

/** An option that is not there would find nothing, with no sign of the slip. */
function findOption(typed: string, { name, options = [] }: Column): string {
  const option = options.length > 0 ? sameName(typed, options) : typed;
  if (option !== undefined) return option;
  throw invalidInput(`${quote(name)} has no option ${quote(typed, 60)}. It has ${listChoices(typed, options)}.`);
}

async function readTests(
  operator: string,
  given: unknown,
  kind: Kind,
  column: Column,
  directory: Directory,
): Promise<Reading> {
  const { context } = directory;
  const one = (value: string | number | boolean): Reading => ({
    tests: [{ operator, value }],
    shown: typeof value === "string" ? quote(value, 100) : String(value),
  });
  if (kind === "checkbox") return one(readCheckbox(given, column));
  if (kind === "number") {
    const isPrefixed = column.type === "unique_id" && typeof given === "string";
    return one(readAmount(isPrefixed ? given.replace(/^\s*\p{L}[\p{L}\p{N}]*-/u, "") : given, column));
  }
  if (kind === "text") return one(readText(given, column));
  if (kind === "option") return one(findOption(readText(given, column), column));
  if (kind === "date") {
    const moment = await parseMoment(
      readText(given, column),
      { argument: quote(column.name), prefer: "nearest" },
      context,
    );
    return readDateTests(operator, moment, column, context.timeZone);
  }
  const typed = (readList(given) ?? readText(given, column).split(",")).map((each) => readText(each, column).trim());
  const entries = await together(
    typed.map(async (each) => {
      if (kind === "options") return { id: findOption(each, column), name: findOption(each, column) };
      return kind === "people" ? directory.person(each, column) : directory.relatedRow(each, column);
    }),
  );
  if (entries.length === 0) throw invalidInput(`${operator} on ${quote(column.name)} needs a value.`);
  return {
    tests: entries.map(({ id }) => ({ operator, value: id })),
    shown: entries.map(({ name }) => quote(name, 100)).join(" and "),
  };
}

/** A schema does not say what a formula or rollup comes to, yet a filter must. */
async function resultOf({ name, type }: Column, database: Database, read: Reader): Promise<Cell["result"]> {
  if (type !== "formula" && type !== "rollup") return undefined;
  const { items } = await read.rows(database.id, {}, { limit: SAMPLE_SIZE });
  return items.map((row) => cellNamed(row, name)?.result).findLast((result) => result && result.type !== "array");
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
  const { tests, shown }: Reading = takesValue
    ? await readTests(operator, value, kind, column, directory)
    : { tests: [{ operator }] };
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
