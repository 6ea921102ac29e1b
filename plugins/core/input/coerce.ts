import type { TObject, TSchema } from "@sinclair/typebox";
import { Errors, ValueErrorType, type ValueError } from "@sinclair/typebox/errors";
import { hasShape } from "../json/schema.ts";
import { isRecord, parseJson, recordsAt, valueAt } from "../json/values.ts";
import { fold, quote } from "../text/text.ts";
import { narrow, readNumber } from "./values.ts";

const BOOLEANS = new Map([
  ["true", true],
  ["yes", true],
  ["false", false],
  ["no", false],
]);

function choicesOf(schema: TSchema): string[] | undefined {
  return schema.enum as string[] | undefined;
}

function toText(schema: TSchema, value: unknown): unknown {
  // A larger number has already been rounded, and would name something else.
  if (typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER) return toText(schema, String(value));
  if (typeof value !== "string") return value;
  const spelling = (text: string): string => fold(text).replaceAll(/[\s_-]/g, "");
  return choicesOf(schema)?.find((option) => spelling(option) === spelling(value)) ?? value;
}

function toNumber(text: string): unknown {
  const reading = readNumber(text);
  return "value" in reading ? reading.value : text;
}

function toList(schema: TSchema, value: unknown): unknown {
  const parsed = typeof value === "string" && /^\s*[[{]/.test(value) ? parseJson(value.trim()) : undefined;
  const items = schema.items as TSchema;
  const given = Array.isArray(parsed) || (isRecord(parsed) && items.type === "object") ? parsed : value;
  return (Array.isArray(given) ? given : [given]).map((item) => coerce(items, item));
}

function toObject(schema: TSchema, value: unknown): unknown {
  const parsed = typeof value === "string" ? (parseJson(value) ?? value) : value;
  if (!isRecord(parsed)) return parsed;
  const inner = recordsAt(schema, "properties").filter(
    ([name, property]) => valueAt(property, "type") === "object" && name in parsed,
  );
  return {
    ...parsed,
    ...Object.fromEntries(inner.map(([name, property]) => [name, toObject(property as TSchema, parsed[name])])),
  };
}

/** Turns what people and small models really send (`"5"`, `"TRUE"`, one item for a list) into the declared type. */
export function coerce(schema: TSchema, value: unknown): unknown {
  switch (schema.type) {
    case "string":
      return toText(schema, value);
    case "integer":
    case "number":
      return typeof value === "string" && /^[+-]?\d+(\.\d+)?$/.test(narrow(value)) ? toNumber(value) : value;
    case "boolean":
      return typeof value === "string" ? (BOOLEANS.get(fold(value)) ?? value) : value;
    case "array":
      return toList(schema, value);
    case "object":
      return toObject(schema, value);
    default:
      return value;
  }
}

export function isBlank(value: unknown): boolean {
  return value == null || (typeof value === "string" && value.trim() === "");
}

function expectation({ type, schema, message, value }: ValueError): string {
  if (type === ValueErrorType.String && typeof value === "number") return "put it in quotes, or it loses digits";
  if (type === ValueErrorType.StringMaxLength) return `the limit is ${String(schema.maxLength)} characters`;
  if (type === ValueErrorType.ArrayMaxItems) return `the limit is ${String(schema.maxItems)} entries`;
  return typeof schema.expected === "string" ? `expected ${schema.expected}` : message.toLowerCase();
}

function problemWith(name: string, schema: TSchema, value: unknown): string | undefined {
  const error = hasShape(schema, value) ? undefined : Errors(schema, value).First();
  if (error) return `${name}${error.path.slice(0, 80)}: ${expectation(error)}`;
  const choices = choicesOf(schema.type === "array" ? (schema.items as TSchema) : schema);
  const isListed = (entry: unknown): boolean => !choices || choices.includes(entry as string);
  return [value].flat().every(isListed) ? undefined : `${name}: expected one of ${choices?.join(", ")}`;
}

/** What is wrong with the given fields. Values are never repeated, since one may be a key. */
export function problemsWith(schema: TObject, values: Record<string, unknown>): string[] {
  const known = Object.keys(schema.properties);
  const strangers = Object.keys(values).filter((name) => !known.includes(name));
  const problems = Object.entries(schema.properties).flatMap(([name, property]) =>
    Object.hasOwn(values, name) ? (problemWith(name, property, values[name]) ?? []) : [],
  );
  if (strangers.length === 0) return problems;
  const names = strangers.slice(0, 10).map((name) => quote(name, 40));
  const listed = known.filter((name) => schema.properties[name]?.unlisted !== true);
  return [...problems, `unknown ${names.join(", ")} (known: ${listed.join(", ") || "none"})`];
}
