// The blocks of a Markdown text. marked reads a whole text in one go, and its time for a quote, a list or a paragraph
// can grow with the square of their length. So those are followed here line by line, and its tokenizers do the rest.
import { Lexer, type Links, Tokenizer } from "marked";
import { invalidInput } from "../../../core/index.ts";
import { MAX_DEPTH } from "../rich-text.ts";

export const MAX_BLOCKS = 20_000;

export type Part =
  | { type: "paragraph" | "html" | "equation"; text: string }
  | { type: "heading"; text: string; level: number }
  | { type: "code"; text: string; language?: string }
  | { type: "table"; rows: string[] }
  | { type: "divider" }
  | { type: "quote"; parts: Part[] }
  | { type: "item"; parts: Part[]; number?: number; checked?: boolean };

interface Taken {
  /** How much of the text it takes. */
  length: number;
  part?: Part;
}

export type Breathe = () => Promise<void> | undefined;

const RULES = Lexer.rules.block.gfm;
const BULLET = /^( {0,3}(?:[*+-]|(\d{1,9})[.)]))( +|$)/;
const TICK_BOX = /^\[([ xX])\](?:[ \t]+|$|(?=\n))/;
const QUOTE_MARK = /^ {0,3}> ?/;
const CONTAINER_MARKS = /^(?: *(?:>|[*+-](?= |$)|\d{1,9}[.)](?= |$))){1,50}/;
const UNDERLINE = /^ {0,3}(?:(=+)|-+)[ \t]*$/;
const FOOTNOTE = /^ {0,3}\[\^[^\]\s]{1,100}\]:/;
const EQUATION = /^ {0,3}\$\$((?:[^$\n]|\$(?!\$)|\n(?!\n)){1,5000})\$\$[ \t]*(?=\n|$)/;
/** Enough of a text to tell which block starts it. */
const START_LENGTH = 2000;

export function tooDeep(): Error {
  return invalidInput(`The Markdown is nested more than ${MAX_DEPTH} deep. Flatten it, or put it in a code fence.`);
}

export function tooManyBlocks(): Error {
  return invalidInput(`The Markdown makes more than ${MAX_BLOCKS} blocks. Split it.`);
}

function lineAt(text: string, start: number): string {
  const end = text.indexOf("\n", start);
  return text.slice(start, end === -1 ? undefined : end);
}

/** The line with spaces for the tabs before and after its first mark. */
function withoutTabs(line: string): string {
  if (!line.includes("\t")) return line;
  return line.replace(/^[ \t]*(?:(?:[>*+-]|\d{1,9}[.)])[ \t]*)?/, (start) =>
    start.split("\t").reduce((done, next) => done + " ".repeat(4 - (done.length % 4)) + next),
  );
}

/** Whether a line would go on with a paragraph above it. */
function continuesProse(line: string): boolean {
  const start = line.slice(0, START_LENGTH);
  return !FOOTNOTE.test(start) && start.trim() !== "" && RULES.paragraph.exec(`.\n${start}\n`)?.[0] !== ".";
}

export class StructureReader {
  /** The targets of reference links, by their labels. */
  readonly links: Links = Object.create(null) as Links;
  readonly #lexer = new Lexer({ gfm: true, tokenizer: new Tokenizer() });
  readonly #breathe: Breathe;
  #count = 0;

  constructor(breathe: Breathe) {
    this.#breathe = breathe;
  }

  async read(text: string, depth = 0): Promise<Part[]> {
    if (depth > MAX_DEPTH) throw tooDeep();
    const parts: Part[] = [];
    for (let rest = text; rest !== "";) {
      await this.#breathe();
      const { length, part } =
        this.#takeLeaf(rest) ??
        (await this.#takeQuote(rest, depth)) ??
        (await this.#takeItem(rest, depth)) ??
        this.#takeTable(rest) ??
        (await this.#takeParagraph(rest));
      rest = rest.slice(length);
      if (!part) continue;
      parts.push(part);
      this.#count += part.type === "table" ? part.rows.length : 1;
      if (this.#count > MAX_BLOCKS) throw tooManyBlocks();
    }
    return parts;
  }

  #takeLeaf(text: string): Taken | undefined {
    const { tokenizer } = this.#lexer;
    const [equation, expression = ""] = EQUATION.exec(text) ?? [];
    if (equation && expression.trim())
      return { length: equation.length, part: { type: "equation", text: expression.trim() } };
    const token =
      tokenizer.space(text) ??
      tokenizer.code(text) ??
      tokenizer.fences(text) ??
      tokenizer.heading(text) ??
      tokenizer.hr(text) ??
      tokenizer.html(text) ??
      (FOOTNOTE.test(text) ? undefined : tokenizer.def(text));
    if (!token) return undefined;
    const { length } = token.raw;
    switch (token.type) {
      case "code":
        return { length, part: { type: "code", text: token.text, language: token.lang } };
      case "heading":
        return { length, part: { type: "heading", text: token.text, level: token.depth } };
      case "hr":
        return { length, part: { type: "divider" } };
      case "html":
        return { length, part: { type: "html", text: token.text } };
      case "def":
        this.links[token.tag] ??= { href: token.href, title: token.title };
        return { length };
      case "space":
        return { length };
    }
  }

  /** What a quote or an item holds: the lines that `unwrap` takes, and those that only go on with its prose. */
  async #takeInside(
    text: string,
    first: string,
    unwrap: (line: string) => string | undefined,
  ): Promise<{ length: number; inside: string }> {
    const lines = [first];
    let length = lineAt(text, 0).length + 1;
    while (length < text.length) {
      const line = lineAt(text, length);
      const inner = unwrap(line);
      if (inner === undefined) {
        const above = lines.at(-1)?.replace(CONTAINER_MARKS, "") ?? "";
        if (BULLET.test(line) || !continuesProse(line) || !continuesProse(above)) break;
      }
      lines.push(inner ?? line.replace(/^ *=/, "\\="));
      length += line.length + 1;
      await this.#breathe();
    }
    return { length, inside: lines.join("\n") };
  }

  async #takeQuote(text: string, depth: number): Promise<Taken | undefined> {
    const unwrap = (line: string): string | undefined =>
      QUOTE_MARK.test(line) ? withoutTabs(line).replace(QUOTE_MARK, "") : undefined;
    const first = unwrap(lineAt(text, 0));
    if (first === undefined) return undefined;
    const { length, inside } = await this.#takeInside(text, first, unwrap);
    return { length, part: { type: "quote", parts: await this.read(inside, depth + 1) } };
  }

  async #takeItem(text: string, depth: number): Promise<Taken | undefined> {
    const first = withoutTabs(lineAt(text, 0));
    const [mark, bullet = "", number, gap = ""] = BULLET.exec(first) ?? [];
    if (!mark) return undefined;
    // Five spaces after the bullet begin indented code.
    const indent = bullet.length + (gap.length > 4 || mark === first ? 1 : gap.length);
    const isIndented = new RegExp(`^(?: {${indent}}|\\s*$)`);
    const { length, inside } = await this.#takeInside(text, first.slice(indent), (line) => {
      // A tab further in is content, as in a Makefile.
      const spaced = isIndented.test(line) ? line : withoutTabs(line);
      return isIndented.test(spaced) ? spaced.slice(indent) : undefined;
    });
    const [box = "", tick] = TICK_BOX.exec(inside) ?? [];
    const parts = await this.read(inside.slice(box.length), depth + 1);
    return {
      length,
      part: { type: "item", parts, ...(number && { number: Number(number) }), ...(tick && { checked: tick !== " " }) },
    };
  }

  #startsTable(text: string): boolean {
    const header = lineAt(text, 0);
    const rule = lineAt(text, header.length + 1);
    return /^[ \t|:-]{2,5000}$/.test(rule) && this.#lexer.tokenizer.table(`${header}\n${rule}`) !== undefined;
  }

  #takeTable(text: string): Taken | undefined {
    const raw = this.#startsTable(text) ? RULES.table.exec(text)?.[0].trimEnd() : undefined;
    return raw ? { length: raw.length, part: { type: "table", rows: raw.split("\n").toSpliced(1, 1) } } : undefined;
  }

  async #takeParagraph(text: string): Promise<Taken> {
    const lines: string[] = [];
    for (let length = 0; ;) {
      const line = lineAt(text, length);
      const [underline, isFirstLevel] = UNDERLINE.exec(line) ?? [];
      if (length > 0 && underline) {
        return {
          length: length + line.length,
          part: { type: "heading", text: lines.join("\n"), level: isFirstLevel ? 1 : 2 },
        };
      }
      const rest = text.slice(length);
      if (length > 0 && (!continuesProse(line) || EQUATION.test(rest) || this.#startsTable(rest))) {
        return { length, part: { type: "paragraph", text: lines.join("\n") } };
      }
      lines.push(line.replace(/^[ \t]+/, ""));
      length += line.length + 1;
      await this.#breathe();
    }
  }
}
