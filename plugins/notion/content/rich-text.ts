import { type Details, head, isRecord, valueAt } from "../../core/index.ts";
import type { Block } from "../model/changes.ts";
import type {
  Annotations,
  BlockFields,
  BlockType,
  FieldsBesideText,
  Mention,
  TextBlockType,
} from "../model/official.ts";

export const MAX_SPAN_LENGTH = 2000;
/** Notion's limit on every list in a request. */
export const MAX_LIST_LENGTH = 100;
/** Notion takes 500 KB. The rest is for what surrounds the content. */
export const MAX_REQUEST_BYTES = 400_000;
export const MAX_EQUATION_LENGTH = 1000;
export const MAX_DEPTH = 50;

export const STYLES = ["bold", "italic", "strikethrough", "underline", "code"] as const;

export interface TextSpan {
  text: { content: string; link?: { url: string } };
  annotations?: Annotations;
}

/** One item of rich text, as it is sent. */
export type Span =
  | TextSpan
  | { mention: Mention; annotations?: Annotations }
  | { equation: { expression: string }; annotations?: Annotations };

export function sizeOf(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}

/** Text as spans that Notion accepts, never cut inside a character. */
export function spansOf(text: string, annotations?: Annotations, url?: string): TextSpan[] {
  const spans: TextSpan[] = [];
  for (let start = 0; start < text.length;) {
    const content = head(text.slice(start, start + MAX_SPAN_LENGTH), MAX_SPAN_LENGTH) || text.slice(start);
    spans.push({ text: { content, ...(url && { link: { url } }) }, ...(annotations && { annotations }) });
    start += content.length;
  }
  return spans;
}

export function stringAt(root: unknown, ...path: string[]): string | undefined {
  const value = valueAt(root, ...path);
  return typeof value === "string" ? value : undefined;
}

export function listIn(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** Only Notion knows the name behind a mention that is yet to be sent. */
function wordsOf(span: unknown): string {
  const words =
    stringAt(span, "plain_text") ??
    stringAt(span, "text", "content") ??
    stringAt(span, "equation", "expression") ??
    stringAt(span, "mention", "date", "start");
  if (words !== undefined) return words;
  const kind = ["user", "page", "database"].find((name) => valueAt(span, "mention", name));
  return kind ? `@${kind} ${stringAt(span, "mention", kind, "id")}` : "";
}

/** The words in rich text, whether it is being sent or was received. */
export function plainText(richText: unknown): string {
  return listIn(richText).map(wordsOf).join("");
}

/** The words in the fields of an official block. */
export function textIn(fields: unknown): string {
  if (!isRecord(fields)) return "";
  if (Array.isArray(fields.cells)) return fields.cells.map(plainText).join(" | ");
  const other = [fields.title, fields.expression, fields.url].find((value) => typeof value === "string");
  return other ?? plainText(fields.rich_text ?? fields.caption ?? fields.title);
}

/** Groups items in order, within Notion's limits on a list and on a request. */
function inPortions<Item>(items: Item[], maxBytes: number): Item[][] {
  const portions: Item[][] = [];
  let room = 0;
  for (const item of items) {
    const [size, last] = [sizeOf(item), portions.at(-1)];
    const fits = last !== undefined && last.length < MAX_LIST_LENGTH && size <= room;
    if (fits) last.push(item);
    else portions.push([item]);
    room = (fits ? room : maxBytes) - size;
  }
  return portions;
}

/** One block, or several of its type in a row when the text is more than one can hold. For what the caller wrote. */
export function splitText(type: string, spans: unknown[], fields: Details, children: Block[]): Block[] {
  const portions = spans.length > 0 ? inPortions(spans, MAX_REQUEST_BYTES / 2) : [[]];
  return portions.map((rich_text, index) => ({
    type,
    fields: { ...fields, rich_text },
    children: index === portions.length - 1 ? children : [],
  }));
}

/** The same for what Errands composes, which the compiler can check. */
export function textBlocks<Type extends TextBlockType>(
  type: Type,
  spans: Span[],
  fields: FieldsBesideText<Type>,
  children: Block[] = [],
): Block[] {
  return splitText(type, spans, fields, children);
}

export function fitsOneBlock(spans: unknown[]): boolean {
  return spans.length <= MAX_LIST_LENGTH && sizeOf(spans) <= MAX_REQUEST_BYTES;
}

export function newBlock<Type extends BlockType>(type: Type, fields: BlockFields<Type>, children: Block[] = []): Block {
  return { type, fields, children };
}

/** Holds the place of a local image or a tag while a text is read, and is never sent. */
export function placeholder(type: "image" | `<${string}>`): Block {
  return { type, fields: {}, children: [] };
}

export function externalFile(type: "image" | "audio" | "file" | "pdf" | "video", url: string, caption: Span[]): Block {
  return newBlock(type, { type: "external", external: { url }, caption });
}
