import { type TArray, type TBoolean, type TOptional, type TString, Type } from "@sinclair/typebox";
import { cursorParameter, formatParameter, limitParameter, type ResultFields, unlisted } from "../../core/index.ts";
import { DEFAULT_LIMIT } from "../reads/paging.ts";

/** Long enough for a link. */
const MAX_WORDS_LENGTH = 500;
const MAX_LIMIT = 500;

export const entry = Type.String({ maxLength: MAX_WORDS_LENGTH });

export function phrase(description: string): TString {
  return Type.String({ maxLength: MAX_WORDS_LENGTH, description });
}

export function words(description?: string): TOptional<TString> {
  return Type.Optional(Type.String({ maxLength: MAX_WORDS_LENGTH, ...(description && { description }) }));
}

export function several(description?: string): TOptional<TArray<TString>> {
  return Type.Optional(Type.Array(entry, { maxItems: 20, ...(description && { description }) }));
}

export function flag(description?: string): TOptional<TBoolean> {
  return Type.Optional(Type.Boolean(description ? { description } : {}));
}

export const project = words("Name, slug or link");

export const task = {
  task: Type.String({ maxLength: MAX_WORDS_LENGTH, description: "slug/#408 or link" }),
  project: words("For a bare #408"),
};

/** For the rarer tools, whose definitions do not spend tokens on the bare number. */
export const fullTask = { ...task, project: unlisted(task.project) };

export const taskAliases = { task_id: "task", id: "task" };

export const paging = { cursor: cursorParameter, format: formatParameter };

export const limitedPaging = { limit: limitParameter(DEFAULT_LIMIT, MAX_LIMIT), ...paging };

export function listOf(itemFields: string[]): ResultFields {
  return { count: "number", cursor: "string", items: itemFields };
}

/** What all writes declare alike. A CLI that is waiting out a rate limit outlives a killed gateway, and sends after all. */
export function checkedBy(look: string): { howToCheck: string; untrusted: true; irreversible: false } {
  const howToCheck = `Wait two minutes, since the Quire CLI may still be waiting to send it. Then ${look}.`;
  return { howToCheck, untrusted: true, irreversible: false };
}
