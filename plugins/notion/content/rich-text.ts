import { type Details, head, isRecord, valueAt } from "../../core/index.ts";
import type { Block } from "../model.ts";

export const LONGEST_SPAN = 2000;
/** Notion's limit on every list in a request. */
export const MOST_ITEMS = 100;
/** Notion takes 500 KB. The rest is for what surrounds the content. */
export const LARGEST_REQUEST = 400_000;

export type Style = "bold" | "italic" | "strikethrough" | "underline" | "code";

export interface Span {
  text: { content: string; link?: { url: string } };
  annotations?: Partial<Record<Style, boolean>> & { color?: string };
}

export function sizeOf(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}

/** Text as spans that Notion accepts, never cut inside a character. */
export function spansOf(text: string, annotations?: Span["annotations"], url?: string): Span[] {
  const spans: Span[] = [];
  for (let start = 0; start < text.length;) {
    const content = head(text.slice(start, start + LONGEST_SPAN), LONGEST_SPAN) || text.slice(start);
    spans.push({ text: { content, ...(url && { link: { url } }) }, ...(annotations && { annotations }) });
    start += content.length;
  }
  return spans;
}

/** The words in rich text, whether it is being sent or was received. */
export function plainText(richText: unknown): string {
  const spans: unknown[] = Array.isArray(richText) ? richText : [];
  const words = spans.map((span) => valueAt(span, "plain_text") ?? valueAt(span, "text", "content"));
  return words.filter((word) => typeof word === "string").join("");
}

/** The words in the fields of an official block. */
export function textIn(fields: unknown): string {
  if (!isRecord(fields)) return "";
  if (Array.isArray(fields.cells)) return fields.cells.map(plainText).join(" | ");
  const other = [fields.title, fields.expression, fields.url].find((value) => typeof value === "string");
  return other ?? plainText(fields.rich_text ?? fields.caption);
}

/** Groups items in order, within Notion's limits on a list and on a request. */
function inPortions<Item>(items: Item[], largest: number): Item[][] {
  const portions: Item[][] = [];
  let room = 0;
  for (const item of items) {
    const [size, last] = [sizeOf(item), portions.at(-1)];
    const fits = last !== undefined && last.length < MOST_ITEMS && size <= room;
    if (fits) last.push(item);
    else portions.push([item]);
    room = (fits ? room : largest) - size;
  }
  return portions;
}

/** One block, or several of its type in a row when the text is more than one can hold. */
export function textBlocks(type: string, spans: unknown[], fields: Details = {}, children: Block[] = []): Block[] {
  const portions = spans.length > 0 ? inPortions(spans, LARGEST_REQUEST / 2) : [[]];
  return portions.map((rich_text, index) => ({
    type,
    fields: { ...fields, rich_text },
    children: index === portions.length - 1 ? children : [],
  }));
}

const LANGUAGES = `abap arduino bash basic c c# c++ clojure coffeescript css dart diff docker elixir elm erlang f# flow
  fortran gherkin glsl go graphql groovy haskell html java javascript json julia kotlin latex less lisp livescript lua
  makefile markdown markup matlab mermaid nix objective-c ocaml pascal perl php powershell prolog protobuf python r
  reason ruby rust sass scala scheme scss shell sql swift toml typescript verilog vhdl xml yaml`.split(/\s+/);

const SHORT_NAMES = new Map(
  Object.entries({
    cpp: "c++",
    cs: "c#",
    csharp: "c#",
    dockerfile: "docker",
    js: "javascript",
    jsx: "javascript",
    md: "markdown",
    py: "python",
    rb: "ruby",
    rs: "rust",
    sh: "shell",
    ts: "typescript",
    tsx: "typescript",
    yml: "yaml",
  }),
);

/** Notion refuses a code block in a language that it does not list. */
export function codeLanguage(typed = ""): string {
  const [name = ""] = typed.toLowerCase().split(/\s/);
  return SHORT_NAMES.get(name) ?? (LANGUAGES.includes(name) ? name : "plain text");
}

export function isWebAddress(url: string): boolean {
  return /^https?:\/\//i.test(url) && url.length <= LONGEST_SPAN && URL.canParse(url);
}

export function externalImage(url: string, caption: Span[]): Block {
  return { type: "image", fields: { type: "external", external: { url }, caption }, children: [] };
}
