// Notion answers in another form than it was sent. These reduce both forms to one, so that they can be compared.
import { type Details, fingerprint } from "../../core/index.ts";
import type { Block } from "../model/changes.ts";
import { readRuns, sendableIcon, spansIn } from "./received.ts";
import { listIn } from "./rich-text.ts";

const TEXT_FIELDS = ["rich_text", "caption"];
/** What a field that was never set holds. */
const DEFAULTS: Details = { color: "default", checked: false, is_toggleable: false };

/** Notion tidies an address, and respells one of its own. */
function outlineLink(url: string | undefined): string | undefined {
  const parsed = URL.parse(url ?? "");
  if (!parsed) return url;
  return /(^|\.)notion\.(so|com)$/.test(parsed.hostname) ? parsed.pathname.slice(-32) : parsed.href;
}

function outlineText(richText: unknown): unknown[] {
  return readRuns(richText).map(({ words, span }) => {
    if ("text" in span) return [words, span.annotations, outlineLink(span.text.link?.url)];
    // Notion spells a mention's id or date its own way.
    return "equation" in span ? [span.equation.expression] : Object.keys(span.mention);
  });
}

function outlineField(name: string, value: unknown): unknown {
  if (TEXT_FIELDS.includes(name)) return outlineText(value);
  if (name === "cells") return listIn(value).map(outlineText);
  return (name === "icon" ? sendableIcon(value) : value) ?? DEFAULTS[name] ?? null;
}

/** Whether a block's fields hold all that `wanted` sets. */
export function hasFields(fields: Details, wanted: Details): boolean {
  const outline = (each: Details): string =>
    fingerprint(Object.keys(wanted).map((name) => outlineField(name, each[name])));
  return outline(fields) === outline(wanted);
}

/** Changes when a block's words, styles or tick do. */
export function sketchOf({ type, fields = {} }: { type: string; fields?: Details }): string {
  const names = [...TEXT_FIELDS, "cells", "checked", "expression"];
  return fingerprint([type, ...names.map((name) => outlineField(name, fields[name]))]).slice(0, 12);
}

export function sketchesOf(blocks: Block[]): string[] {
  return blocks.flatMap((block) => [sketchOf(block), ...sketchesOf(block.children)]);
}

function sendableField(name: string, value: unknown): unknown {
  if (TEXT_FIELDS.includes(name)) return spansIn(readRuns(value));
  if (name === "cells") return listIn(value).map((cell) => spansIn(readRuns(cell)));
  return name === "icon" ? (sendableIcon(value) ?? undefined) : (value ?? DEFAULTS[name]);
}

/** These of a received block's fields, as they are sent. One that cannot be is left out. */
export function sendableFields(fields: Details, names: string[] = Object.keys(fields)): Details {
  const entries = names.map((name) => [name, sendableField(name, fields[name])] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
