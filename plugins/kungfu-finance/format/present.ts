import { joinParts, type Reply, type Setup, valueAt } from "../../core/index.ts";
import type { Settings } from "../settings.ts";
import { type Wording, wordingFor } from "./wording.ts";

export const TOOL_FOR_ACTION = { list: "kungfu_list_buckets", get: "kungfu_get_bucket", add: "kungfu_add_instruments" };

function wordFailure(reply: Reply, words: Wording): Reply {
  const code = String(valueAt(reply.details, "error", "code"));
  const original = String(valueAt(reply.details, "error", "message"));
  const message = words.failure(code, original);
  if (message === original) return reply;
  // All that core adds to an error's message is that a write changed nothing.
  const text = joinParts([message, reply.text !== original && words.nothingChanged], "");
  return { ...reply, text, details: { ...reply.details, error: { code, message } } };
}

/** Programs read only `details`, so the words go there too. */
function wordRefusal(reply: Reply, words: Wording): Reply {
  const message = words.failure(reply.status === "unknown" ? "unknown" : String(reply.details.reason), reply.text);
  return { ...reply, text: message, details: { ...reply.details, message } };
}

function inLanguage(reply: Reply, words: Wording): Reply {
  if (reply.status === "failed") return wordFailure(reply, words);
  return reply.status === "blocked" || reply.status === "unknown" ? wordRefusal(reply, words) : reply;
}

/** Puts a reply in the person's language, and names its action, as the contract wants of every one. */
export function present(reply: Reply, tool: string, setup: Setup<Settings>): Reply {
  const action = Object.entries(TOOL_FOR_ACTION).find(([, name]) => name === tool)?.[0];
  const worded = inLanguage(reply, wordingFor(setup));
  return { ...worded, details: { action, ...worded.details } };
}
