// How Markdown stands for what it has no mark for. Each form here is both written and read.
import { valueAt } from "../../core/index.ts";
import type { Block } from "../model/changes.ts";
import type { Color, Mention } from "../model/official.ts";
import { listIn, MAX_SPAN_LENGTH, stringAt } from "./rich-text.ts";

export const NOTION_SITE = "https://www.notion.so";

/** Blocks that are written like an image, as `![caption](address "type")`, since only its text may hold links. */
export const LINK_BLOCKS = ["bookmark", "embed"] as const;
export const FILE_BLOCKS = ["audio", "file", "pdf", "video"] as const;

/** GitHub's alerts, as callouts. */
export const ALERTS = new Map<string, { emoji: string; color: Color }>([
  ["NOTE", { emoji: "ℹ️", color: "blue_background" }],
  ["TIP", { emoji: "💡", color: "green_background" }],
  ["IMPORTANT", { emoji: "❗", color: "purple_background" }],
  ["WARNING", { emoji: "⚠️", color: "yellow_background" }],
  ["CAUTION", { emoji: "🛑", color: "red_background" }],
]);

const MENTIONS_BY_ID: [kind: string, mention: (id: string) => Mention][] = [
  ["user", (id) => ({ user: { id } })],
  ["page", (id) => ({ page: { id } })],
  ["database", (id) => ({ database: { id } })],
  ["custom_emoji", (id) => ({ custom_emoji: { id } })],
];
const ID = /^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$/i;
const DATE = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;

export function isWebAddress(url: string): boolean {
  return /^https?:\/\//i.test(url) && url.length <= MAX_SPAN_LENGTH && URL.canParse(url);
}

/** Notion refuses a link to anything else, such as a relative path. */
export function isLinkable(url: string): boolean {
  return isWebAddress(url) || /^(mailto|tel):\S{1,1000}$/i.test(url);
}

export function blockAddress(id: string): string {
  return `${NOTION_SITE}/${id.replaceAll("-", "")}`;
}

/** The one address that all of a paragraph links to. */
export function soleAddress({ type, fields }: Block): string | undefined {
  const [only, ...others] = new Set(listIn(fields.rich_text).map((span) => stringAt(span, "text", "link", "url")));
  return type === "paragraph" && others.length === 0 ? only : undefined;
}

/** A received mention in the form in which it is sent. Undefined for one that only Notion can make. */
export function sendableMention(mention: unknown): Mention | undefined {
  for (const [kind, mentionOf] of MENTIONS_BY_ID) {
    const id = stringAt(mention, kind, "id");
    if (id) return mentionOf(id);
  }
  const [start, end, zone] = ["start", "end", "time_zone"].map((key) => stringAt(mention, "date", key));
  if (start) {
    // Notion takes a zone only with a time that has no offset.
    const needsZone = zone && /T[\d:.]+$/.test(start);
    return { date: { start, ...(end && { end }), ...(needsZone && { time_zone: zone }) } };
  }
  const template_mention = valueAt(mention, "template_mention");
  // It is sent as it came.
  return template_mention ? ({ template_mention } as Mention) : undefined;
}

export function mentionAddress(mention: Mention): string | undefined {
  const [kind] = MENTIONS_BY_ID.find(([name]) => name in mention) ?? [];
  if (kind) return `mention:${kind}/${stringAt(mention, kind, "id")}`;
  const [start, end, zone] = ["start", "end", "time_zone"].map((key) => stringAt(mention, "date", key));
  return start && `mention:date/${start}${end ? `/${end}` : ""}${zone ? `?${zone}` : ""}`;
}

export function mentionAt(address: string): Mention | undefined {
  const [, kind = "", first = "", end, zone] =
    /^mention:(\w+)\/([^/?]+)(?:\/([^/?]+))?(?:\?(.+))?$/.exec(address) ?? [];
  const [, mentionOf] = MENTIONS_BY_ID.find(([name]) => name === kind) ?? [];
  if (mentionOf && ID.test(first)) return mentionOf(first);
  if (kind !== "date" || !DATE.test(first) || !DATE.test(end ?? first)) return undefined;
  return { date: { start: first, ...(end && { end }), ...(zone && { time_zone: zone }) } };
}
