import { countTokens } from "gpt-tokenizer";
import type { CallResult } from "../test/support/harness.ts";

/** What the model pays for a reply through Tool Search, which shows it content and details as indented JSON. */
export function replyTokens({ text, details }: Pick<CallResult, "text" | "details">): number {
  return countTokens(JSON.stringify({ content: [{ type: "text", text }], details }, null, 2));
}

/** The service's own answer, as compact JSON. */
export function rawTokens(answer: unknown): number {
  return countTokens(JSON.stringify(answer));
}
