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
import { takeFrontMatter } from "./front-matter.ts";
import { headingType, splitHtml } from "./html.ts";
import { createInlineLexer, type InlineLexer } from "./inline-tokens.ts";
import { asOneText, InlineConverter, type InlineSettings, type LocalImage } from "./inline.ts";
import { type Breathe, MAX_BLOCKS, type Part, StructureReader, tooManyBlocks } from "./structure.ts";
import { nestToggles } from "./toggles.ts";

const MAX_TABLE_CELLS = 200_000;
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

class DocumentConverter {
  readonly #settings: InlineSettings;
  readonly #lexInline: InlineLexer;
  readonly #breathe: Breathe;
  #cellCount = 0;

  constructor(settings: InlineSettings, lexInline: InlineLexer, breathe: Breathe) {
    this.#settings = settings;
    this.#lexInline = lexInline;
    this.#breathe = breathe;
  }

  async blocks(parts: Part[]): Promise<Block[]> {
    const blocks: Block[] = [];
    let number: number | undefined;
    let first: number | undefined;
    for (const part of parts) {
      await this.#breathe();
      const typed = part.type === "item" ? part.number : undefined;
      number = typed === undefined || number === undefined ? (first = typed) : number + 1;
      // The API cannot make a list start anywhere but at 1, so any other keeps its numbers as text.
      for (const block of await this.#convert(part, first === 1 ? undefined : number)) blocks.push(block);
      if (blocks.length > MAX_BLOCKS) throw tooManyBlocks();
    }
    return nestToggles(blocks);
  }

  async #convert(part: Part, numberAsText?: number): Promise<Block[]> {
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
        return [await this.#table(part.rows)];
      case "quote":
        return this.#quote(part.parts);
      case "item": {
        const { checked, number } = part;
        const inner = await this.blocks(part.parts);
        if (checked !== undefined) return container("to_do", inner, { checked });
        if (numberAsText !== undefined) return container("paragraph", inner, {}, spansOf(`${numberAsText}. `));
        return container(number === undefined ? "bulleted_list_item" : "numbered_list_item", inner, {});
      }
    }
  }

  async #quote(parts: Part[]): Promise<Block[]> {
    const [first, ...others] = parts;
    const opening = first?.type === "paragraph" ? first.text : "";
    const [mark = "", name = "", emoji] = ALERT.exec(opening) ?? [];
    const alert = ALERTS.get(name.toUpperCase());
    if (!alert || (emoji && !isEmoji(emoji))) return container("quote", await this.blocks(parts), {});
    const inner = await this.blocks([{ type: "paragraph", text: opening.slice(mark.length) }, ...others]);
    return container("callout", inner, { icon: { emoji: emoji ?? alert.emoji }, color: alert.color });
  }

  async #inline(text: string, type?: TextBlockType): Promise<Block[]> {
    const converter = new InlineConverter(this.#settings, type);
    for (const tokens of this.#lexInline(text.trimEnd())) {
      converter.addTokens(tokens);
      await this.#breathe();
    }
    return converter.finish();
  }

  async #html(html: string): Promise<Block[]> {
    const converter = new InlineConverter(this.#settings, "paragraph");
    for (const { raw, isTag } of splitHtml(html)) {
      if (isTag) converter.addTag(raw);
      else converter.addHtmlText(raw);
      await this.#breathe();
    }
    return converter.finish();
  }

  /** GitHub drops the cells of a row that is wider than the header. Here the table widens. */
  async #table(lines: string[]): Promise<Block> {
    const rows: string[][] = [];
    for (const line of lines) {
      rows.push(cellsOf(line));
      await this.#breathe();
    }
    const width = rows.reduce((widest, row) => Math.max(widest, row.length), 1);
    this.#cellCount += width * rows.length;
    if (this.#cellCount > MAX_TABLE_CELLS)
      throw invalidInput(`The tables have over ${MAX_TABLE_CELLS} cells. Split them.`);
    const children: Block[] = [];
    for (const row of rows) {
      const cells: Span[][] = [];
      for (let index = 0; index < width; index += 1) cells.push(asOneText(await this.#inline(row[index] ?? "")));
      children.push(newBlock("table_row", { cells }));
      await this.#breathe();
    }
    return newBlock("table", { table_width: width, has_column_header: true }, children);
  }
}

export async function convertDocument(
  text: string,
  lineEnd: InlineSettings["lineEnd"],
  breathe: Breathe,
): Promise<{ blocks: Block[]; images: LocalImage[] }> {
  const { blocks, rest } = takeFrontMatter(text);
  const structure = new StructureReader(breathe);
  const parts = await structure.read(rest);
  const images: LocalImage[] = [];
  const converter = new DocumentConverter({ lineEnd, images }, createInlineLexer(structure.links), breathe);
  return { blocks: blocks.concat(await converter.blocks(parts)), images };
}
