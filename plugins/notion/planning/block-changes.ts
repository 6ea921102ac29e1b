// A change to one block, in words.
import { clip, type Details, type PromptLine } from "../../core/index.ts";
import { stringAt, textIn } from "../content/rich-text.ts";
import { hasFields, sendableFields } from "../content/sketch.ts";

const TEXT_FIELDS = ["rich_text", "caption", "cells", "expression"];
/** Characters that are shown on either side of a change in a long text. */
const CONTEXT_LENGTH = 60;

/** Two texts without what they share far from their difference. */
function aroundChange(before: string, after: string): [string, string] {
  const shortest = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shortest && before[start] === after[start]) start += 1;
  while (end < shortest - start && before.at(-1 - end) === after.at(-1 - end)) end += 1;
  const excerpt = (text: string): string => {
    const [from, to] = [Math.max(start - CONTEXT_LENGTH, 0), text.length - end + CONTEXT_LENGTH];
    return `${from > 0 ? "…" : ""}${text.slice(from, to)}${to < text.length ? "…" : ""}`.toWellFormed();
  };
  return [excerpt(before), excerpt(after)];
}

export function addressesIn(content: unknown): string[] {
  return [...new Set(JSON.stringify(content ?? "").match(/(?<=")(https?|mailto):[^"]+/g))];
}

function describeSetting(name: string, value: unknown): PromptLine {
  if (name === "checked") return value ? "Tick it" : "Untick it";
  return {
    label: `Set its ${name}`,
    text: stringAt(value, "emoji") ?? (typeof value === "string" ? value : JSON.stringify(value)),
  };
}

/** `held` is what the block has now, if that is known. */
export function describeBlockChange(held: Details | undefined, fields: Details): PromptLine[] {
  const differs = (name: string): boolean => !held || !hasFields(held, { [name]: fields[name] });
  const { texts = [], settings = [] } = Object.groupBy(Object.keys(fields).filter(differs), (name) =>
    TEXT_FIELDS.includes(name) ? "texts" : "settings",
  );
  const lines = texts.flatMap((name): PromptLine[] => {
    const [before, after] = [textIn({ [name]: held?.[name] }), textIn({ [name]: fields[name] })];
    if (!held) return [{ label: "Will read", text: after }];
    if (before === after)
      return [{ label: "Only the styles or links change in", text: clip(after, 2 * CONTEXT_LENGTH) }];
    const [was, next] = aroundChange(before, after);
    return [
      { label: "Was", text: was },
      { label: "Will read", text: next },
    ];
  });
  const known = addressesIn(held && sendableFields(held));
  const links = addressesIn(texts.map((name) => fields[name])).filter((address) => !known.includes(address));
  if (links.length > 0) lines.push({ label: "Links to", text: links.join(" ") });
  return [...lines, ...settings.map((name) => describeSetting(name, fields[name]))];
}
