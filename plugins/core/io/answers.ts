import type { Static, TSchema } from "@sinclair/typebox";
import { Errors } from "@sinclair/typebox/errors";
import { hasShape } from "../json/schema.ts";
import { ErrandError } from "../replies/errors.ts";

/** An answer that cannot be understood. The service may have acted all the same. */
export function unreadableAnswer(source: string, problem: string, body?: string): ErrandError {
  const fix = "Check its address or command in the settings, and that it is up to date.";
  return new ErrandError("bad_reply", `${source} gave an answer that Errands cannot read (${problem}). ${fix}`, {
    inDoubt: true,
    body,
  });
}

/** Checks what `source` answered. List only the fields that are read; others are allowed. */
export function expectShape<Schema extends TSchema>(schema: Schema, value: unknown, source: string): Static<Schema> {
  if (hasShape(schema, value)) return value;
  const { path = "", message = "" } = Errors(schema, value).First() ?? {};
  throw unreadableAnswer(source, `${path.slice(0, 80) || "body"}: ${message.toLowerCase()}`);
}
