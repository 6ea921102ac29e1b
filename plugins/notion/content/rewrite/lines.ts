// A page as its Markdown shows it. Markdown has no columns, toggle headings or indents, so what those hold follows them.
import { type Details, fingerprint } from "../../../core/index.ts";
import type { Block } from "../../model/changes.ts";
import { lineMarkdown } from "../inline-markdown.ts";
import { blockAddress, soleAddress } from "../links.ts";
import { readRuns } from "../received.ts";
import { listIn, type Span, spansOf, stringAt, textIn } from "../rich-text.ts";
import { isRewritable, LAYOUTS, toMarkdown } from "../to-markdown.ts";

/** Their Markdown takes a first paragraph for their own text, if they have none. */
const BORROWING = /^(bulleted_list_item|numbered_list_item|to_do|quote|callout)$/;

export interface PageBlock {
  id: string;
  type: string;
  fields?: Details;
  children: PageBlock[];
}

/** What two sides of a difference are matched by. */
export interface Comparable {
  /** Only lines of one kind can be turned into one another. */
  kind: string;
  /** Its own Markdown. */
  key: string;
  /** Its own and all inside. */
  deepKey: string;
  words: string;
  /** The address of what it is, or of the first thing in it, that can neither be written again nor moved. */
  anchor: string | undefined;
}

export interface OldLine extends Comparable {
  block: PageBlock;
  /** The block with its words, and the field that they are in. */
  source: { block: PageBlock; isCaption?: boolean };
  fields: Details;
  /** The blocks that it lies in, as far as Markdown does not show that, the outermost first. */
  hosts: PageBlock[];
  children: OldLine[];
}

export interface NewLine extends Comparable {
  block: Block;
  children: NewLine[];
}

/** Whether Markdown shows what a block holds as lying inside it. */
export function isNesting(type: string): boolean {
  return BORROWING.test(type) || type === "toggle" || type === "table";
}

/** Markdown keeps neither the style of a space nor the spaces at the ends of a text. */
function withPlainSpaces(richText: unknown): Span[] {
  const spans = readRuns(richText).flatMap(({ words, span }): Span[] => {
    if (!("text" in span)) return [span];
    const parts = span.annotations ? words.split(/(\s+)/) : words.split(/(^\s+|(?<=\S)\s+$)/);
    return parts.flatMap((part) => spansOf(part, part.trim() ? span.annotations : undefined, span.text.link?.url));
  });
  const hasWords = (span: Span): boolean => !("text" in span) || span.text.content.trim() !== "";
  return spans.slice(spans.findIndex(hasWords), spans.findLastIndex(hasWords) + 1);
}

/** The same for a block as for what its Markdown is read as. Only Notion knows the name behind a mention. */
export function markdownOf(type: string, fields: Details): string {
  const texts = {
    rich_text: type === "code" ? fields.rich_text : withPlainSpaces(fields.rich_text),
    caption: withPlainSpaces(fields.caption),
    cells: listIn(fields.cells).map(withPlainSpaces),
  };
  const markdown = toMarkdown([{ id: "", type, fields: { ...fields, ...texts, list_start_index: undefined } }]);
  return markdown.replaceAll(/\[(?:\\.|[^\]\\])*\](?=\(mention:)/g, "[]");
}

function comparable(type: string, fields: Details, children: Comparable[], address?: string): Comparable {
  const own = type === "code" ? { ...fields, caption: [] } : fields;
  // A list that does not start at 1 is written with its numbers as text.
  const key = address ?? (isRewritable(type, fields) ? markdownOf(type, own).replace(/^\d+\\?\. /, "1. ") : "upload");
  const detail = fields.table_width ?? stringAt(fields, "external", "url") ?? fields.url;
  return {
    kind: address ?? JSON.stringify([type, detail, key === "upload"]),
    key: `${address ? "" : type.replace("numbered_list_item", "paragraph")} ${key}`,
    deepKey: fingerprint([key, children.map(({ deepKey }) => deepKey)]),
    words: textIn(own),
    anchor: address ?? children.find(({ anchor }) => anchor)?.anchor,
  };
}

function isBlank({ type, fields }: PageBlock): boolean {
  return /^(paragraph|heading_\d)$/.test(type) && lineMarkdown(fields?.rich_text) === "";
}

function nestedLine(block: PageBlock, hosts: PageBlock[]): OldLine {
  const { type, fields = {} } = block;
  const inner = oldLinesOf(block.children);
  const [first] = inner;
  const borrows =
    BORROWING.test(type) && lineMarkdown(fields.rich_text) === "" && first?.block.type === "paragraph" && !first.anchor;
  const [source, children] = borrows ? [first.source, inner.slice(1)] : [{ block }, inner];
  const shown = borrows ? { ...fields, rich_text: first.fields.rich_text } : fields;
  return { ...comparable(type, shown, children), block, source, fields: shown, hosts, children };
}

export function oldLinesOf(blocks: PageBlock[], hosts: PageBlock[] = []): OldLine[] {
  return blocks.flatMap((block): OldLine[] => {
    const { id, type, fields = {} } = block;
    const line = { block, source: { block }, fields, hosts, children: [] };
    if (!isRewritable(type, fields)) return [{ ...line, ...comparable(type, fields, [], blockAddress(id)) }];
    if (isNesting(type)) return [nestedLine(block, hosts)];
    const own: OldLine[] =
      LAYOUTS.includes(type) || isBlank(block) ? [] : [{ ...line, ...comparable(type, fields, []) }];
    if (type === "code" && lineMarkdown(fields.caption) !== "") {
      const caption = { rich_text: fields.caption };
      own.push({
        ...line,
        ...comparable("paragraph", caption, []),
        fields: caption,
        source: { block, isCaption: true },
      });
    }
    return [...own, ...oldLinesOf(block.children, [...hosts, block])];
  });
}

export function anchorsIn(lines: OldLine[]): string[] {
  return lines.flatMap((line) => (line.anchor === line.kind ? line.kind : anchorsIn(line.children)));
}

/** A paragraph that only links to one of the page's `anchors` stands for that block. Each does so once. */
export function newLinesOf(blocks: Block[], anchors: Set<string>): NewLine[] {
  return blocks.map((block) => {
    const address = soleAddress(block);
    const isAnchor = address !== undefined && anchors.delete(address);
    const children = newLinesOf(block.children, anchors);
    return { ...comparable(block.type, block.fields, children, isAnchor ? address : undefined), block, children };
  });
}
