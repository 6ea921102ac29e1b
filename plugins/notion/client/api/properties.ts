// Between plain values and the official API's properties.
import { type Details, isRecord, valueAt } from "../../../core/index.ts";
import { plainText, spansOf } from "../../content/rich-text.ts";
import type { Cell, Column } from "../../model.ts";

function encodeValue({ type, value }: Cell): unknown {
  if (Array.isArray(value)) return value.map((entry) => (type === "multi_select" ? { name: entry } : { id: entry }));
  if (typeof value !== "string") return value;
  if (type === "title" || type === "rich_text") return spansOf(value);
  return type === "select" || type === "status" ? { name: value } : value || null;
}

export function encodeCells(cells: Cell[]): Details {
  return Object.fromEntries(cells.map((cell) => [cell.name, { [cell.type]: encodeValue(cell) }]));
}

function nameOf(entry: unknown): string {
  const name = valueAt(entry, "name") ?? valueAt(entry, "id");
  return typeof name === "string" ? name : "";
}

/** Without `type`, as in a request, the key that holds its content tells. */
function typeOf(property: unknown): string {
  const { type, ...rest } = isRecord(property) ? property : {};
  if (typeof type === "string") return type;
  return Object.keys(rest).find((key) => !["id", "name", "description"].includes(key)) ?? "unknown";
}

function decodeValue(property: unknown): Cell["value"] {
  const type = typeOf(property);
  const value = valueAt(property, type) ?? null;
  if (type === "title" || type === "rich_text") return plainText(value);
  if (type === "array" && Array.isArray(value)) return value.map((entry) => JSON.stringify(decodeValue(entry)));
  if (Array.isArray(value)) return value.map(nameOf);
  if (!isRecord(value)) return value as Cell["value"];
  if (type === "formula" || type === "rollup") return decodeValue(value);
  if (type === "unique_id") return [value.prefix, value.number].filter(Boolean).join("-");
  if (typeof value.start !== "string") return nameOf(value);
  return { start: value.start, ...(typeof value.end === "string" && { end: value.end }) };
}

export function decodeCells(properties: Details): Cell[] {
  return Object.entries(properties).map(([name, each]) => ({ name, type: typeOf(each), value: decodeValue(each) }));
}

export function encodeColumn({ type, options, related, config }: Column): Details {
  const choices = options && { options: options.map((name) => ({ name })) };
  const isTwoWay = isRecord(config?.dual_property);
  const relation = related && { data_source_id: related, ...(!isTwoWay && { single_property: {} }) };
  return { [type]: { ...config, ...choices, ...relation } };
}

export function decodeColumns(properties: Details): Column[] {
  return Object.entries(properties).map(([name, property]) => {
    const type = typeOf(property);
    const [key, options] = [valueAt(property, "id"), valueAt(property, type, "options")];
    const related = valueAt(property, "relation", "data_source_id");
    return {
      name,
      type,
      ...(typeof key === "string" && { key }),
      ...(Array.isArray(options) && { options: options.map(nameOf) }),
      ...(typeof related === "string" && { related }),
    };
  });
}

/** Rows whose property has the value, or for a list includes it. */
export function encodeFilter({ name: property, type, value }: Cell): Details[] {
  if (Array.isArray(value)) return value.map((contains) => ({ property, [type]: { contains } }));
  return [{ property, [type]: { equals: isRecord(value) ? value.start : value } }];
}
