import { type TArray, type TBoolean, type TOptional, type TString, Type } from "@sinclair/typebox";
import { cursorParameter, formatParameter, limitParameter } from "../../core/index.ts";
import { USUAL_LIMIT } from "../reads/paging.ts";

/** Long enough for a link. */
const LONGEST_NAME = 500;

export function words(description?: string): TOptional<TString> {
  return Type.Optional(Type.String({ maxLength: LONGEST_NAME, ...(description && { description }) }));
}

export function several(description?: string): TOptional<TArray<TString>> {
  const entry = Type.String({ maxLength: LONGEST_NAME });
  return Type.Optional(Type.Array(entry, { maxItems: 20, ...(description && { description }) }));
}

export const flag: TOptional<TBoolean> = Type.Optional(Type.Boolean());

export const project = words("Name, slug or link");

export const task = {
  task: Type.String({ maxLength: LONGEST_NAME, description: "slug/#408, a link, or #408 with project" }),
  project: words(),
};

export const rest = { cursor: cursorParameter, format: formatParameter };

export const page = { limit: limitParameter(USUAL_LIMIT, 500), ...rest };
