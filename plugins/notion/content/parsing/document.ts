import type { Env, Token } from "markdown-it";
import { invalidInput, isEmoji } from "../../../core/index.ts";
import type { Block } from "../../model/changes.ts";
import type { FieldsBesideText, TextBlockType } from "../../model/official.ts";
import { codeLanguage } from "../languages.ts";
import { ALERTS } from "../links.ts";
import {
  newBlock,
  listIn,
  MAX_EQUATION_LENGTH,
  MAX_LIST_LENGTH,
  type Span,
  spansOf,
  textBlocks,
} from "../rich-text.ts";
import { createMarkdownParser } from "./dialect.ts";
import { takeFrontMatter } from "./front-matter.ts";
import { headingType, splitHtml } from "./html.ts";
import { asOneText, InlineConverter, type InlineSettings, type LocalImage } from "./inline.ts";
import { MAX_BLOCKS, MAX_TABLE_CELLS, type Part, readStructure, tooManyBlocks, tooManyCells } from "./structure.ts";
import { nestToggles } from "./toggles.ts";

const TICK_BOX = /^\[([ xX])\](?:\s+|$)/;
const ALERT = /^\[!(\w+)\](?: +(\S{1,20}))? *(?:\n|$)/;

function codeBlocks(text: string, language?: string): Block[] {
  return textBlocks("code", spansOf(text), { language: codeLanguage(language) });
}

function equationBlocks(expression: string): Block[] {
  const fits = expression !== "" && expression.length <= MAX_EQUATION_LENGTH;
  return fits ? [newBlock("equation", { expression })] : codeBlocks(expression, "latex");
}

function cellsOf(row: string): string[] {
  const cells = row.trim().split(/(?<!\\)\|/, MAX_LIST_LENGTH + 3);
  if (cells[0] === "") cells.shift();
  if (cells.at(-1) === "") cells.pop();
  if (cells.length > MAX_LIST_LENGTH) throw invalidInput(`A table has more than ${MAX_LIST_LENGTH} columns. Split it.`);
  return cells.map((cell) => cell.trim().replaceAll("\\|", "|"));
}

/** A block whose first paragraph is its own text, after `lead`, and whose other blocks are its children. */
function container<Type extends TextBlockType>(
  type: Type,
  inner: Block[],
  fields: FieldsBesideText<Type>,
  lead: Span[] = [],
): Block[] {
  const hasText = inner[0]?.type === "paragraph" && inner[0].children.length === 0;
  const own = hasText ? (listIn(inner[0]?.fields.rich_text) as Span[]) : [];
  return textBlocks(type, [...lead, ...own], fields, hasText ? inner.slice(1) : inner);
}

/** The mark with which the first paragraph opens, and the parts without it. */
function takeOpening([first, ...others]: Part[], mark: RegExp): { match: RegExpExecArray | null; rest: Part[] } {
  const text = first?.type === "paragraph" ? first.text : "";
  return { match: mark.exec(text), rest: [{ type: "paragraph", text: text.replace(mark, "") }, ...others] };
}

class DocumentConverter {
  readonly #settings: InlineSettings;
  readonly #tokensIn: (text: string) => Token[];
  #cellCount = 0;
  #partCount = 0;

  constructor(settings: InlineSettings, tokensIn: (text: string) => Token[]) {
    this.#settings = settings;
    this.#tokensIn = tokensIn;
  }

  blocks(parts: Part[]): Block[] {
    const blocks: Block[] = [];
    let number: number | undefined;
    let first: number | undefined;
    for (const part of parts) {
      const typed = part.type === "item" ? part.number : undefined;
      number = typed === undefined || number === undefined ? (first = typed) : number + 1;
      // The API cannot make a list start anywhere but at 1, so any other keeps its numbers as text.
      for (const block of this.#convert(part, first === 1 ? undefined : number)) blocks.push(block);
      this.#partCount += part.type === "table" ? part.rows.length : 1;
      if (Math.max(blocks.length, this.#partCount) > MAX_BLOCKS) throw tooManyBlocks();
    }
    return nestToggles(blocks);
  }

  #convert(part: Part, numberAsText?: number): Block[] {
    switch (part.type) {
      case "paragraph":
        return this.#inline(part.text, "paragraph");
      case "heading":
        return this.#inline(part.text, headingType(part.level));
      case "code":
        return part.language === "math" ? equationBlocks(part.text.trim()) : codeBlocks(part.text, part.language);
      case "equation":
        return equationBlocks(part.text);
      case "divider":
        return [newBlock("divider", {})];
      case "html":
        return this.#html(part.text);
      case "table":
        return [this.#table(part.rows)];
      case "quote":
        return this.#quote(part.parts);
      case "item":
        return this.#item(part.parts, part.number !== undefined, numberAsText);
    }
  }

  #item(parts: Part[], isNumbered: boolean, numberAsText?: number): Block[] {
    const { match, rest } = takeOpening(parts, TICK_BOX);
    if (match) return container("to_do", this.blocks(rest), { checked: match[1] !== " " });
    const inner = this.blocks(parts);
    if (numberAsText !== undefined) return container("paragraph", inner, {}, spansOf(`${numberAsText}. `));
    return container(isNumbered ? "numbered_list_item" : "bulleted_list_item", inner, {});
  }

  #quote(parts: Part[]): Block[] {
    const { match, rest } = takeOpening(parts, ALERT);
    const [, name = "", emoji] = match ?? [];
    const alert = ALERTS.get(name.toUpperCase());
    if (!alert || (emoji && !isEmoji(emoji))) return container("quote", this.blocks(parts), {});
    return container("callout", this.blocks(rest), { icon: { emoji: emoji ?? alert.emoji }, color: alert.color });
  }

  #inline(text: string, type?: TextBlockType): Block[] {
    const converter = new InlineConverter(this.#settings, type);
    converter.addTokens(this.#tokensIn(text.trimEnd()));
    return converter.finish();
  }

  #html(html: string): Block[] {
    const converter = new InlineConverter(this.#settings, "paragraph");
    for (const { raw, isTag } of splitHtml(html)) {
      if (isTag) converter.addTag(raw);
      else converter.addHtmlText(raw);
    }
    return converter.finish();
  }

  /** GitHub drops the cells of a row that is wider than the header. Here the table widens. */
  #table(lines: string[]): Block {
    const rows = lines.map(cellsOf);
    const width = rows.reduce((widest, row) => Math.max(widest, row.length), 1);
    this.#cellCount += width * rows.length;
    if (this.#cellCount > MAX_TABLE_CELLS) throw tooManyCells();
    const children = rows.map((row) => {
      const cells = Array.from({ length: width }, (_, index) => asOneText(this.#inline(row[index] ?? "")));
      return newBlock("table_row", { cells });
    });
    return newBlock("table", { table_width: width, has_column_header: true }, children);
  }
}

export function convertDocument(
  text: string,
  lineEnd: InlineSettings["lineEnd"],
): { blocks: Block[]; images: LocalImage[] } {
  const { blocks, rest } = takeFrontMatter(text);
  const parser = createMarkdownParser();
  const env: Env = {};
  const parts = readStructure(parser, rest, env);
  const images: LocalImage[] = [];
  const converter = new DocumentConverter(
    { lineEnd, images },
    (inline) => parser.parseInline(inline, env)[0]?.children ?? [],
  );
  return { blocks: blocks.concat(converter.blocks(parts)), images };
}
