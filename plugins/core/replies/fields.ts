import type { Details } from "./reply.ts";

/** A list of names stands for a list of rows with those fields. Any field may be absent or null. */
export type FieldType = "string" | "number" | "boolean" | "object" | "list" | readonly string[];

/** The fields of `details` that are a tool's own. */
export type ResultFields = Readonly<Record<string, FieldType>>;

/** What any tool's `details` may hold. */
export const COMMON_FIELDS: ResultFields = {
  status: "string",
  ok: "boolean",
  error: "object",
  reason: "string",
  prompt: "string",
  missing: "list",
  journal_id: "number",
  partial: "boolean",
  truncated: "boolean",
};

function schemaOf(type: FieldType): Details {
  if (typeof type === "string") return { type: [type === "list" ? "array" : type, "null"] };
  const properties = Object.fromEntries(type.map((name) => [name, {}]));
  return { type: "array", items: { type: "object", properties } };
}

/** As JSON Schema. It is left open, since the host fails a call whose result does not match. */
export function outputSchemaOf(fields: ResultFields): Details {
  const all = Object.entries({ status: "string", ...fields } satisfies ResultFields);
  return { type: "object", properties: Object.fromEntries(all.map(([name, type]) => [name, schemaOf(type)])) };
}
