// Between columns and the official API's schemas and filters.
import type { GetDataSourceResponse, QueryDataSourceParameters, UpdateDataSourceParameters } from "@notionhq/client";
import { type Details, isRecord } from "../../../core/index.ts";
import { shiftDay, wordsOfSearch } from "../../model/matching.ts";
import type { ColumnDefinition, ColumnSettings, Filter, OptionColor } from "../../model/official.ts";
import type { Column, Condition, DaySpan } from "../../model/records.ts";
import type { RowFilter } from "../backend.ts";

type Schema = GetDataSourceResponse["properties"];

function encodeOptions({
  options,
  colors = {},
}: Column): ColumnSettings<"select" | "multi_select" | "status"> | undefined {
  return (
    options && {
      options: options.map((name) => ({ name, ...(Object.hasOwn(colors, name) && { color: colors[name] }) })),
    }
  );
}

function encodeRelation({ related, config }: Column): ColumnSettings<"relation"> | undefined {
  if (!related) return undefined;
  const dual_property = config?.dual_property;
  return { data_source_id: related, ...(isRecord(dual_property) ? { dual_property } : { single_property: {} }) };
}

/** Notion alone can judge `config`, which is passed on as it was typed. */
export function encodeColumn(column: Column): ColumnDefinition {
  const definition: Details = {
    [column.type]: { ...column.config, ...encodeOptions(column), ...encodeRelation(column) },
  };
  return definition as ColumnDefinition;
}

export function encodeChanges(columns: Column[]): UpdateDataSourceParameters["properties"] {
  const entries = columns.map((column) => {
    const { name, formerName = name, keepsDefinition } = column;
    return [formerName, keepsDefinition ? { name } : { name, ...encodeColumn(column) }] as const;
  });
  return Object.fromEntries(entries);
}

function optionsOf(property: Schema[string]): { name: string; color: OptionColor }[] | undefined {
  if (property.type === "select") return property.select.options;
  if (property.type === "multi_select") return property.multi_select.options;
  return property.type === "status" ? property.status.options : undefined;
}

export function decodeColumns(schema: Schema): Column[] {
  return Object.entries(schema).map(([name, property]) => {
    const options = optionsOf(property);
    return {
      name,
      type: property.type,
      key: property.id,
      options: options?.map((option) => option.name),
      colors: options && Object.fromEntries(options.map((option) => [option.name, option.color])),
      format: property.type === "number" && property.number.format !== "number" ? property.number.format : undefined,
      related: property.type === "relation" ? property.relation.data_source_id : undefined,
    };
  });
}

/** The operator is from `resolve/conditions.ts`, whose table the compiler holds to what each type takes. */
function encodeCondition({ name: property, type, result, operator, value }: Condition): Filter {
  const test = { [operator]: value ?? (operator.startsWith("is_") ? true : {}) };
  if (!result) return { property, [type]: test } as Filter;
  const inner = { [{ boolean: "checkbox", title: "rich_text" }[result.type] ?? result.type]: test };
  const quantifier = /^does_not|^is_empty/.test(operator) ? "every" : "any";
  return { property, [type]: result.isList ? { [quantifier]: inner } : inner } as Filter;
}

/** The tests for the days from the first span to the last, and `margin` more at each end. */
function encodeDays(condition: Condition, days: DaySpan[], margin: number): Filter[] {
  const [firsts, lasts] = [days.map(({ first }) => first), days.map(({ last }) => last)];
  const bound = (operator: string, ends: (string | undefined)[], at: number, shift: number): Filter[] => {
    const day = ends.includes(undefined) ? undefined : (ends as string[]).toSorted().at(at);
    return day === undefined ? [] : [encodeCondition({ ...condition, operator, value: shiftDay(day, shift) })];
  };
  return [...bound("on_or_after", firsts, 0, -margin), ...bound("on_or_before", lasts, -1, margin)];
}

/** A query asks for a day more at each end than `days`, which covers every zone, and the reader drops the rest. */
export function encodeWhere(where: Condition[], margin: number = 1): Filter[] {
  return where.flatMap((condition): Filter[] => {
    const { anyOf, days } = condition;
    if (days) return encodeDays(condition, days, margin);
    if (!anyOf) return [encodeCondition(condition)];
    return [{ or: anyOf.map((value) => encodeCondition({ ...condition, value })) } as Filter];
  });
}

export function encodeQuery(filter: RowFilter): Pick<QueryDataSourceParameters, "filter" | "sorts"> {
  const { search, where = [], editedSince, sort } = filter;
  const and = encodeWhere(where);
  // Whatever its name, the title has this id.
  for (const contains of wordsOfSearch(search)) and.push({ property: "title", title: { contains } });
  if (editedSince) and.push({ timestamp: "last_edited_time", last_edited_time: { on_or_after: editedSince } });
  return {
    filter: and.length > 0 ? { and } : undefined,
    sorts: sort && [{ property: sort.name, direction: sort.descending ? "descending" : "ascending" }],
  };
}
