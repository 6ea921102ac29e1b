// Between columns and the official API's schemas and filters.
import type { GetDataSourceResponse, QueryDataSourceParameters, UpdateDataSourceParameters } from "@notionhq/client";
import { type Details, isRecord } from "../../../core/index.ts";
import type { ColumnDefinition, ColumnSettings, Filter, OptionColor } from "../../model/official.ts";
import type { Column, Condition } from "../../model/records.ts";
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

export function encodeQuery(filter: RowFilter): Pick<QueryDataSourceParameters, "filter" | "sorts"> {
  const { search, where = [], editedSince, sort } = filter;
  const and = where.map(encodeCondition);
  // Whatever its name, the title has this id.
  if (search) and.push({ property: "title", title: { contains: search } });
  if (editedSince) and.push({ timestamp: "last_edited_time", last_edited_time: { on_or_after: editedSince } });
  return {
    filter: and.length > 0 ? { and } : undefined,
    sorts: sort && [{ property: sort.name, direction: sort.descending ? "descending" : "ascending" }],
  };
}
