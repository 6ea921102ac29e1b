// Some models fill in every argument like a form, with `null`, `false`, `0` or `""` for those that they do not need.
import type { TObject, TSchema } from "@sinclair/typebox";
import { isRecord } from "../json/values.ts";
import { isBlank } from "./coerce.ts";

/** Blank, or a list or an object that holds only blanks. */
function holdsNothing(value: unknown): boolean {
  return isBlank(value) || ((Array.isArray(value) || isRecord(value)) && Object.values(value).every(holdsNothing));
}

/** Whether a value is one that forms are filled with. */
export function isEmptyValue(value: unknown): boolean {
  return value === false || value === 0 || holdsNothing(value);
}

/** Whether an empty value can ask for something, as `due: null` and `pinned: false` do. */
function canBeMeant(schema: TSchema, value: unknown): boolean {
  if (value === null) return schema.nullClears === true;
  if (value === false) return schema.falseCounts === true;
  if (value !== 0) return false;
  return schema.type === "string" ? !schema.enum : (schema.minimum as number) <= 0;
}

export interface Fillers {
  /** Empty values that could ask for nothing. */
  idle: string[];
  /** Those that could, in a call that is filled in like a form. */
  doubtful: string[];
}

/**
 * The optional arguments that were filled in only because they are there. An empty value that can ask for something
 * is meant, unless the call is a form: it has an idle value too, or gives every argument that the model is shown.
 */
export function fillersIn({ properties, required = [] }: TObject, args: Record<string, unknown>): Fillers {
  const optional = Object.entries(properties)
    .filter(([name]) => !required.includes(name))
    .map(([name, schema]) => ({ name, schema, value: args[name], isGiven: Object.hasOwn(args, name) }));
  const empty = optional.filter(({ isGiven, value }) => isGiven && isEmptyValue(value));
  const idle = empty.filter(({ schema, value }) => !canBeMeant(schema, value));
  const isForm = idle.length > 0 || optional.every(({ schema, isGiven }) => isGiven || schema.unlisted === true);

  const fillsWithFalse = idle.some(({ value }) => value === false);
  // A model that leaves other switches blank has a way to say nothing, so it means its `false`.
  const leavesSwitchesBlank = idle.some(({ schema }) => schema.type === "boolean");
  const doubtful = empty.filter(({ schema, value }) => {
    if (!isForm || !canBeMeant(schema, value)) return false;
    return value !== false || fillsWithFalse || !(leavesSwitchesBlank || schema.unlisted === true);
  });
  return { idle: idle.map(({ name }) => name), doubtful: doubtful.map(({ name }) => name) };
}
