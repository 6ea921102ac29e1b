import type { Service } from "../../plugins/core/index.ts";
import { COMMON_FIELDS } from "../../plugins/core/replies/fields.ts";

/** Their shape is the asking tool's own. */
const QUESTION_FIELDS = ["options", "attempted"];

const typeOf = (value: unknown) => (Array.isArray(value) ? "list" : typeof value);

/** Where a reply departs from what its tool declares in `result`. */
export function undeclaredFields(services: Service<any>[], name: string, details: Record<string, any>): string[] {
  const { result } = services.flatMap(({ tools }) => tools).find((tool) => tool.name === name) ?? {};
  if (!result) return [];
  const declared = { ...COMMON_FIELDS, ...result };
  return Object.entries(details).flatMap(([field, value]) => {
    const type = declared[field];
    if (value == null || QUESTION_FIELDS.includes(field) || type === typeOf(value)) return [];
    if (!Array.isArray(type) || !Array.isArray(value)) return `${name} does not declare ${field}: ${typeOf(value)}`;
    const rowFields = new Set(value.flatMap((row) => Object.keys(row).filter((key) => row[key] !== undefined)));
    return [...rowFields]
      .filter((key) => !type.includes(key))
      .map((key) => `${name} does not declare ${field}[].${key}`);
  });
}
