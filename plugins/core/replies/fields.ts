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

/** All that code may find beside a tool's own fields and `text`. */
const FIELDS_FOR_CODE = [...Object.keys(COMMON_FIELDS), "notice", "options", "attempted"];

function schemaOf(type: FieldType, isClosed: boolean): Details {
  if (typeof type !== "string") {
    const properties = Object.fromEntries(type.map((name) => [name, {}]));
    return { type: "array", items: { type: "object", properties, additionalProperties: !isClosed } };
  }
  // The host shows no closed schema that has an open object or list in it.
  return ["object", "list"].includes(type) ? {} : { type: [type, "null"] };
}

/**
 * As JSON Schema. Code Mode lets a model use the fields of a closed one in the cell that makes the call, and gives it a
 * place in the short index of tools, where it takes that of one of the host's own.
 */
export function outputSchemaOf(fields: ResultFields, isClosed: boolean): Details {
  const common = FIELDS_FOR_CODE.map((name) => [name, {}] as const);
  const own = Object.entries(fields).map(([name, type]) => [name, schemaOf(type, isClosed)] as const);
  const properties = {
    ...Object.fromEntries([...(isClosed ? common : []), ...own]),
    status: { type: "string" },
    text: { type: "string" },
  };
  return { type: "object", properties, required: ["status"], additionalProperties: !isClosed };
}
