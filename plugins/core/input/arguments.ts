import type { TObject } from "@sinclair/typebox";
import { isRecord } from "../json/values.ts";
import { EarlyReply, invalidInput } from "../replies/errors.ts";
import { type Details, needsInput } from "../replies/reply.ts";
import type { Tool } from "../service/tool.ts";
import { coerce, isBlank, problemsWith } from "./coerce.ts";

function spelling(name: string): string {
  return name.replaceAll(/[_-]/g, "").toLowerCase();
}

/** The argument that a name stands for: `chat_id` and `chatID` are one name, and a tool may declare aliases. */
function argumentNamed({ parameters, aliases = {} }: Tool, name: string): string | undefined {
  if (Object.hasOwn(parameters.properties, name)) return name;
  const isMeant = (known: string): boolean => spelling(known) === spelling(name);
  return (
    Object.keys(parameters.properties).find(isMeant) ?? Object.entries(aliases).find(([alias]) => isMeant(alias))?.[1]
  );
}

/** The parameters that the model is shown. */
export function listedParameters({ parameters }: Pick<Tool, "parameters">): TObject {
  const listed = Object.entries(parameters.properties).filter(([, schema]) => schema.unlisted !== true);
  return { ...parameters, properties: Object.fromEntries(listed) };
}

/**
 * Drops blanks, resolves aliases and coerces the rest. Idempotent, since the host shows the hook raw arguments and the
 * tool these. An alias that contradicts its argument stays, for `readArguments` to refuse.
 */
export function normaliseArguments(tool: Tool, raw: unknown): unknown {
  if (!isRecord(raw)) return raw ?? {};
  const { parameters, clearable = [] } = tool;
  const args = new Map<string, unknown>();
  const isAlias = ([written]: [string, unknown]): number => Number(!Object.hasOwn(parameters.properties, written));
  for (const [written, given] of Object.entries(raw).toSorted((a, b) => isAlias(a) - isAlias(b))) {
    const name = argumentNamed(tool, written);
    const schema = name === undefined ? undefined : parameters.properties[name];
    const isClearing = given === null && name !== undefined && clearable.includes(name);
    if (isBlank(given) && !isClearing) continue;
    const typed = isClearing ? "null" : given;
    const value = schema ? coerce(schema, typed) : typed;
    const isFree = name !== undefined && (!args.has(name) || JSON.stringify(args.get(name)) === JSON.stringify(value));
    args.set(isFree ? name : written, value);
  }
  return Object.fromEntries(args);
}

/** The arguments as the handler's types promise them. Direct invocations reach a tool unvalidated. */
export function readArguments(tool: Tool, raw: unknown): Details {
  const args = normaliseArguments(tool, raw);
  if (!isRecord(args)) throw invalidInput(`The arguments of ${tool.name} must be a JSON object.`);

  for (const [name, advice] of Object.entries(tool.retired ?? {})) {
    if (Object.hasOwn(args, name)) throw invalidInput(`${name} is not an argument. ${advice}`);
  }
  for (const written of Object.keys(args)) {
    const name = argumentNamed(tool, written) ?? written;
    if (name !== written) throw invalidInput(`${written} and ${name} are one argument, and differ. Give only ${name}.`);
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
