import type { Service } from "../../plugins/core/index.ts";
import { sectionSchema } from "../../plugins/core/settings/settings.ts";
import type { Harness } from "../support/harness.ts";
import type { Example } from "../support/kit.ts";

/** Every field of a JSON value as `path: type`, with the entries of a list under `[]`. */
export function fieldsOf(value: unknown, path = ""): string[] {
  if (value == null) return [];
  if (Array.isArray(value)) return [`${path}: list`, ...value.flatMap((entry) => fieldsOf(entry, `${path}[]`))];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([name, inner]) => fieldsOf(inner, path ? `${path}.${name}` : name));
}

/** The fields that a tool's example answers with: in `details`, and in `content` where that is JSON. */
export async function resultFields(service: Service, tool: string, example: Example<any>, world, errands: Harness) {
  const { parameters } = service.tools.find(({ name }) => name === tool)!;
  const args = await example.args(world, errands);
  const formats = "format" in parameters.properties ? [{}, { format: "json" }] : [{}];
  const fields: string[] = [];
  for (const format of formats) {
    const { details, text } = await errands.call(tool, { ...args, ...format });
    fields.push(...fieldsOf(details), ...(service.jsonReplies ? fieldsOf(JSON.parse(text), "content") : []));
  }
  return [...new Set(fields)].toSorted();
}

/** What a program or a config may rely on in a schema, without the notes. */
function contractOf(properties: Record<string, any>) {
  const kept = ["type", "enum", "minimum", "maximum", "maxLength", "minItems", "maxItems", "default"];
  const strip = (schema) => ({
    ...Object.fromEntries(kept.filter((key) => key in schema).map((key) => [key, schema[key]])),
    ...(schema.items && { items: strip(schema.items) }),
  });
  return Object.fromEntries(Object.entries(properties).map(([name, schema]) => [name, strip(schema)]));
}

export function inputsOf(service: Service) {
  const tools = service.tools.map(({ name, parameters }) => [
    name,
    { required: parameters.required ?? [], arguments: contractOf(parameters.properties) },
  ]);
  return {
    settings: contractOf(sectionSchema(service).properties),
    commands: Object.fromEntries((service.commands ?? []).map((each) => [each.name, each.options.map((o) => o.flags)])),
    tools: Object.fromEntries(tools),
  };
}
