import { type Details, valueAt } from "../../core/index.ts";
import type { Annotations, Color } from "../model/official.ts";
import { isLinkable, NOTION_SITE, sendableMention } from "./links.ts";
import { listIn, plainText, type Span, spansOf, stringAt, STYLES } from "./rich-text.ts";

/** An item of rich text that was received. */
export interface Run {
  /** What it reads as. */
  words: string;
  /** The item as it is sent back. A text may be longer than Notion takes. */
  span: Span;
}

function annotationsOf(item: unknown): Annotations | undefined {
  const color = (stringAt(item, "annotations", "color") ?? "default") as Color;
  const annotations: Annotations = color === "default" ? {} : { color };
  for (const style of STYLES) if (valueAt(item, "annotations", style) === true) annotations[style] = true;
  return Object.keys(annotations).length > 0 ? annotations : undefined;
}

/** Notion gives a link to one of its own pages as a path, yet takes only whole addresses. */
function addressOf(item: unknown): string | undefined {
  const url =
    stringAt(item, "text", "link", "url") ??
    stringAt(item, "href") ??
    stringAt(item, "mention", "link_mention", "href") ??
    stringAt(item, "mention", "link_preview", "url");
  return url?.startsWith("/") && isLinkable(NOTION_SITE + url) ? NOTION_SITE + url : url;
}

function spanOf(item: unknown, words: string): Span {
  const expression = stringAt(item, "equation", "expression");
  if (expression !== undefined) return { equation: { expression } };
  const mention = sendableMention(valueAt(item, "mention"));
  if (mention) return { mention };
  const url = addressOf(item);
  return { text: { content: words, ...(url && { link: { url } }) } };
}

export function textRun(words: string, { annotations, ...span }: Span): Run {
  const link = "text" in span && span.text.link;
  return { words, span: { text: { content: words, ...(link && { link }) }, ...(annotations && { annotations }) } };
}

function looksAlike(...spans: [Span, Span]): boolean {
  const [a, b] = spans.map((span) => "text" in span && JSON.stringify([span.annotations, span.text.link]));
  return a !== false && a === b;
}

/** Joins neighbouring texts that look alike, and drops empty ones. */
export function joinRuns(runs: Run[]): Run[] {
  const joined: Run[] = [];
  for (const run of runs.filter(({ words, span }) => words !== "" || !("text" in span))) {
    const last = joined.at(-1);
    if (last && looksAlike(last.span, run.span)) joined[joined.length - 1] = textRun(last.words + run.words, last.span);
    else joined.push(run);
  }
  return joined;
}

export function spansIn(runs: Run[]): Span[] {
  return runs.flatMap(({ words, span }): Span[] =>
    "text" in span ? spansOf(words, span.annotations, span.text.link?.url) : [span],
  );
}

/** A received icon as it is sent. Undefined for an uploaded one, whose address soon expires. */
export function sendableIcon(icon: unknown): Details | null | undefined {
  if (!icon) return null;
  const id = stringAt(icon, "custom_emoji", "id");
  if (id) return { custom_emoji: { id } };
  const kind = ["emoji", "external", "icon"].find((name) => valueAt(icon, name));
  return kind === undefined ? undefined : { [kind]: valueAt(icon, kind) };
}

export function readRuns(richText: unknown): Run[] {
  const runs = listIn(richText).map((item) => {
    const [words, annotations] = [plainText([item]), annotationsOf(item)];
    return { words, span: { ...spanOf(item, words), ...(annotations && { annotations }) } };
  });
  return joinRuns(runs);
}
