import {
  type Static,
  type TArray,
  type TBoolean,
  type TOptionalWithFlag,
  type TInteger,
  type TNull,
  type TOptional,
  type TSchema,
  type TString,
  type TUnion,
  type TUnsafe,
  Type,
} from "@sinclair/typebox";
import { Check } from "@sinclair/typebox/value";

interface Annotations {
  title?: string;
  description?: string;
  default?: string;
}

/** One of several strings, as a flat `enum`: some model providers reject `anyOf`. Any letter case is accepted. */
export function choice<const Value extends string>(values: readonly Value[], notes: Annotations = {}): TUnsafe<Value> {
  return Type.Unsafe<Value>(Type.String({ ...notes, enum: values }));
}

export function baseUrlSetting(address: string): TString {
  return Type.String({
    title: "API address",
    description: "Change it only for a proxy or another region.",
    default: address,
    pattern: "^[Hh][Tt][Tt][Pp][Ss]?://[^\\s/?#@]+(/[^\\s?#]*)?$",
    expected: "an http:// or https:// address with no query or password",
    advanced: true,
  });
}

export function timeoutSetting(ms: number): TInteger {
  return Type.Integer({
    title: "Request timeout (ms)",
    description: "How long to wait for one answer.",
    default: ms,
    minimum: 1,
    maximum: 3_600_000,
    advanced: true,
  });
}

export function commandSetting(name: string): TString {
  return Type.String({
    title: "Command",
    description: `The name or full path of the ${name} program.`,
    default: name,
    advanced: true,
  });
}

export function allowedPathsSetting(): TArray<TString> {
  return Type.Array(Type.String({ pattern: "^(/|~|[A-Za-z]:)", expected: "a full path" }), {
    title: "Other folders it may read",
    description: "Files are read only in the agent's workspace and in these folders.",
    default: [],
  });
}

/** An argument that is accepted but not shown to the model, so that it costs no tokens. */
export function unlisted<Schema extends TSchema>(schema: Schema): TOptionalWithFlag<Schema, true> {
  return Type.Optional<Schema>({ ...schema, unlisted: true });
}

/** An optional switch whose `false` is not the same as leaving it out. */
export function twoWaySwitch(description?: string): TOptional<TBoolean> {
  return Type.Optional(Type.Boolean({ ...(description && { description }), falseCounts: true }));
}

/** An optional argument that `null` clears. The handler receives `"null"`. */
export function clearable<Schema extends TSchema>(schema: Schema): Schema {
  return { ...schema, nullClears: true };
}

/** A field of a service's answer that may be missing or null. Not for a tool's parameters. */
export function maybe<Schema extends TSchema>(schema: Schema): TOptional<TUnion<[Schema, TNull]>> {
  return Type.Optional(Type.Union([schema, Type.Null()]));
}

export function hasShape<Schema extends TSchema>(schema: Schema, value: unknown): value is Static<Schema> {
  return Check(schema, value);
}
