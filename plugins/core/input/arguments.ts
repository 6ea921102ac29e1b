import { type TObject, type TSchema, Type } from "@sinclair/typebox";
import { isRecord, listAt } from "../json/values.ts";
import { EarlyReply, invalidInput } from "../replies/errors.ts";
import { type Details, needsInput } from "../replies/reply.ts";
import { coerce, isBlank, problemsWith } from "./coerce.ts";
import { fillersIn, isEmptyValue } from "./fillers.ts";

/** Carries the names of doubtful fillers through the host, which sees only the arguments that are left. */
const LEFT_BLANK = "$left_blank";

/** How a tool is called. */
export interface Signature<Schema extends TObject = TObject> {
  name: string;
  /** Everyday words for it that the description lacks. The host's search matches words, not meanings. */
  keywords?: string;
  /** Flat, with no unions. */
  parameters: Schema;
  /** Other names for arguments, which cost the model no tokens. Letter case and underscores never matter anyway. */
  aliases?: Record<string, string>;
  /** Names that are refused, each with what to do instead. */
  retired?: Record<string, string>;
}

function spelling(name: string): string {
  return name.replaceAll(/[_-]/g, "").toLowerCase();
}

/** The argument that a name stands for: `chat_id` and `chatID` are one name, and a tool may declare aliases. */
function argumentNamed({ parameters, aliases = {} }: Signature, name: string): string | undefined {
  if (Object.hasOwn(parameters.properties, name)) return name;
  const isMeant = (known: string): boolean => spelling(known) === spelling(name);
  return (
    Object.keys(parameters.properties).find(isMeant) ?? Object.entries(aliases).find(([alias]) => isMeant(alias))?.[1]
  );
}

/**
 * The parameters that the model is shown, without core's own marks. Keywords go here, where the host searches them but
 * does not send them with every request.
 */
export function listedParameters({ parameters, keywords }: Pick<Signature, "parameters" | "keywords">): TObject {
  const listed = Object.entries(parameters.properties)
    .filter(([, schema]) => schema.unlisted !== true)
    .map(([name, { nullClears: _nullClears, falseCounts: _falseCounts, ...schema }]) => [name, schema] as const);
  return {
    ...parameters,
    ...(keywords && { description: `For: ${keywords}` }),
    properties: Object.fromEntries(listed),
  };
}

function schemaOf({ parameters: { properties } }: Signature, name: string): TSchema {
  return (Object.hasOwn(properties, name) && properties[name]) || Type.Unknown();
}

/**
 * Each value under its argument's own name, and coerced unless it is empty. An alias that contradicts its argument
 * stays, for `readArguments` to refuse.
 */
function withOwnNames(tool: Signature, raw: Details): Details {
  const args = new Map<string, unknown>();
  const isAlias = ([written]: [string, unknown]): number => Number(!Object.hasOwn(tool.parameters.properties, written));
  for (const [written, given] of Object.entries(raw).toSorted((a, b) => isAlias(a) - isAlias(b))) {
    const name = argumentNamed(tool, written) ?? written;
    const value = isEmptyValue(given) ? given : coerce(schemaOf(tool, name), given);
    if (args.has(name) && isBlank(value)) continue;
    const isFree = isBlank(args.get(name)) || JSON.stringify(args.get(name)) === JSON.stringify(value);
    args.set(isFree ? name : written, value);
  }
  return Object.fromEntries(args);
}

/**
 * Resolves aliases, drops blanks and fillers, and coerces the rest. Idempotent, since the host hands the result to the
 * hook and the tool.
 */
export function normaliseArguments(tool: Signature, raw: unknown): unknown {
  if (!isRecord(raw)) return raw ?? {};
  const args = withOwnNames(tool, raw);
  const { idle, doubtful } = fillersIn(tool.parameters, args);
  const kept = Object.entries(args).flatMap(([name, value]): [string, unknown][] => {
    if (idle.includes(name) || doubtful.includes(name)) return [];
    const schema = schemaOf(tool, name);
    if (value === null && schema.nullClears === true) return [[name, "null"]];
    return isBlank(value) ? [] : [[name, value === 0 ? coerce(schema, value) : value]];
  });
  return Object.fromEntries(doubtful.length > 0 ? [...kept, [LEFT_BLANK, doubtful]] : kept);
}

/** Tells the model which values of a write were not acted on, in case it meant one. */
export function fillerNote(tool: Signature, raw: unknown): string | undefined {
  const names = listAt(normaliseArguments(tool, raw), LEFT_BLANK);
  if (names.length === 0) return undefined;
  return `Taken as left blank: ${names.join(", ")}. To mean one, send it with no other empty argument.`;
}

/** The arguments as the handler's types promise them. Direct invocations reach a tool unvalidated. */
export function readArguments(tool: Signature, raw: unknown): Details {
  const normal = normaliseArguments(tool, raw);
  if (!isRecord(normal)) throw invalidInput(`The arguments of ${tool.name} must be a JSON object.`);
  const { [LEFT_BLANK]: _fillers, ...args } = normal;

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
