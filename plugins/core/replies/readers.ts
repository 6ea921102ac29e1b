// A result has two parts, `content` and `details`, and the host passes on one or both, by how the tool was called.
import { fitJson } from "../json/fit.ts";
import { isRecord } from "../json/values.ts";
import { joinParts } from "../text/text.ts";
import type { Details } from "./reply.ts";

export const MAX_CONTENT_LENGTH = 10_000;
const MAX_DETAILS_LENGTH = 60_000;
/** A shorter string may stand in a text by chance. */
const MIN_SAID_LENGTH = 4;

/**
 * - `program` invoked the tool directly, and gets both parts.
 * - `model` called it by name, and gets only `content`.
 * - `search` called it through Tool Search, and reads both parts.
 * - `code` called it from Code Mode, and gets only `details`.
 */
export type Reader = "program" | "model" | "search" | "code";

/** A reply that is ready to leave. */
export interface Answer {
  message: string;
  /** Says that other people's words are in it. */
  notice: string | undefined;
  fields: Details;
  /** Present for a service whose content is one JSON object. */
  payload: Details | undefined;
}

function contentOf({ message, notice, payload }: Answer, fields: Details = {}, budget = MAX_CONTENT_LENGTH): string {
  if (payload) return JSON.stringify(fitJson({ ...fields, message, ...payload, notice }, budget));
  const listed = Object.keys(fields).length > 0 && JSON.stringify(fitJson(fields, budget));
  return joinParts([message, listed, notice && `[${notice}]`], "\n");
}

function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return Array.isArray(value) || isRecord(value) ? Object.values(value).flatMap(stringsIn) : [];
}

/** The sentences that released fields hold, which the message has too. */
export function sentencesIn({ prompt, message, error }: Details): string[] {
  return [prompt, message, isRecord(error) && error.message].filter((text) => typeof text === "string");
}

function withoutRepeatedSentences({ message, fields }: Answer): Details {
  const unsaid = (record: Details): Details => {
    const isSaid = ([name, text]: [string, unknown]): boolean =>
      ["prompt", "message"].includes(name) && typeof text === "string" && message.includes(text);
    return Object.fromEntries(Object.entries(record).filter((entry) => !isSaid(entry)));
  };
  return unsaid({ ...fields, ...(isRecord(fields.error) && { error: unsaid(fields.error) }) });
}

/** What a reader of `content` alone would miss. */
function unsaidFields(answer: Answer): Details {
  const { status, ok: _ok, count: _count, ...fields } = withoutRepeatedSentences(answer);
  const isSaid = (value: unknown): boolean => {
    const strings = stringsIn(value);
    return (
      strings.length > 0 && strings.every((text) => text.length >= MIN_SAID_LENGTH && answer.message.includes(text))
    );
  };
  const unsaid = Object.entries(fields).filter(
    ([name, value]) => value != null && (name === "items" || !isSaid(value)),
  );
  return { ...(status !== "completed" && { status }), ...Object.fromEntries(unsaid) };
}

/** `text` is what the fields do not say already, since programs may rely on those. */
function detailsForCode({ message, notice, fields, payload }: Answer): Details {
  const text = sentencesIn(fields).reduce((rest, sentence) => rest.replace(sentence, ""), message);
  return { status: fields.status, text: text.trim() || undefined, notice, ...fields, ...payload };
}

/** The two parts, such that the reader receives all of the answer, and receives it once. */
export function layOut(reader: Reader, answer: Answer): { text: string; details: Details } {
  const { fields, payload } = answer;
  const { items: _items, ...withoutItems } = fields;
  const parts = (text: string, details: Details): { text: string; details: Details } => {
    return { text, details: fitJson(details, MAX_DETAILS_LENGTH) };
  };
  switch (reader) {
    case "program":
      return parts(contentOf(answer, payload && withoutItems), fields);
    case "model": {
      const unsaid = payload ? withoutRepeatedSentences(answer) : unsaidFields(answer);
      return parts(contentOf(answer, unsaid, 2 * MAX_CONTENT_LENGTH), fields);
    }
    case "search":
      return parts(contentOf(answer), withoutRepeatedSentences(answer));
    case "code":
      return parts(contentOf(answer), detailsForCode(answer));
  }
}
