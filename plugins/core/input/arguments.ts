import { coerce, isBlank, problemsWith } from "./coerce.ts";
import { EarlyReply, invalidInput } from "../replies/errors.ts";
import { isRecord } from "../json/values.ts";
import { type Details, needsInput } from "../replies/reply.ts";
import type { Tool } from "../service/tool.ts";

/** Drops blanks and coerces the rest. Idempotent, since the host shows the hook raw arguments and the tool these. */
export function normaliseArguments({ parameters, clearable = [] }: Tool, raw: unknown): unknown {
  if (!isRecord(raw)) return raw ?? {};
  const entries = Object.entries(raw).flatMap(([name, value]): [string, unknown][] => {
    if (isBlank(value)) return value === null && clearable.includes(name) ? [[name, "null"]] : [];
    const property = Object.hasOwn(parameters.properties, name) ? parameters.properties[name] : undefined;
    return [[name, property ? coerce(property, value) : value]];
  });
  return Object.fromEntries(entries);
}

/** The arguments as the handler's types promise them. Direct invocations reach a tool unvalidated. */
export function readArguments(tool: Tool, raw: unknown): Details {
  const args = normaliseArguments(tool, raw);
  if (!isRecord(args)) throw invalidInput(`The arguments of ${tool.name} must be a JSON object.`);

  for (const [name, advice] of Object.entries(tool.retired ?? {})) {
    if (Object.hasOwn(args, name)) throw invalidInput(`${name} is not an argument. ${advice}`);
  }
  const problems = problemsWith(tool.parameters, args);
  if (problems.length > 0) throw invalidInput(`Correct the arguments of ${tool.name}: ${problems.join("; ")}.`);

  const required: string[] = tool.parameters.required ?? [];
  const missing = required.filter((name) => !Object.hasOwn(args, name));
  if (missing.length > 0) {
    const prompt = `${tool.name} still needs ${missing.join(", ")}. Ask for whatever is not known.`;
    throw new EarlyReply(needsInput({ prompt, missing, reason: "missing_arguments" }));
  }
  return args;
}
