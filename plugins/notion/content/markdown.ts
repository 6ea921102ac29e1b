import type { MarkedToken, Token, Tokens } from "marked";
import { invalidInput, quote } from "../../core/index.ts";
import type { Block } from "../model.ts";
import { blockTypeOf, type LocalFile } from "../resolve/files.ts";
import {
  codeLanguage,
  externalImage,
  isWebAddress,
  MOST_ITEMS,
  plainText,
  type Span,
  spansOf,
  textBlocks,
} from "./rich-text.ts";

const LONGEST_MARKDOWN = 2 ** 20;

const STYLES = { strong: "bold", em: "italic", del: "strikethrough" } as const;

interface Look {
  annotations?: Span["annotations"];
  url?: string;
}

/** Turns marked's tokens into blocks. What Notion has no form for, such as HTML, stays as literal text. */
class Converter {
  readonly #decode: (text: string) => string;
  /** Blocks that stand for local images, by the path that was written. */
  readonly images: { block: Block; path: string }[] = [];

  constructor(decode: (text: string) => string) {
    this.#decode = decode;
  }

  blocks(tokens: Token[]): Block[] {
    return (tokens as MarkedToken[]).flatMap((token) => this.#block(token));
  }

  #block(token: MarkedToken): Block[] {
    switch (token.type) {
      case "space":
      case "def":
      case "checkbox":
        return [];
      case "heading":
        return textBlocks(`heading_${Math.min(token.depth, 3)}`, this.#spans(token.tokens));
      case "paragraph":
      case "text":
        return this.#paragraph(token.tokens ?? [token]);
      case "code":
        return textBlocks("code", spansOf(token.text), { language: codeLanguage(token.lang) });
      case "hr":
        return [{ type: "divider", fields: {}, children: [] }];
      case "blockquote":
        return this.#container("quote", token.tokens);
      case "list":
        return token.items.flatMap(({ task, checked = false, tokens }) => {
          if (task) return this.#container("to_do", tokens, { checked });
          return this.#container(token.ordered ? "numbered_list_item" : "bulleted_list_item", tokens);
        });
      case "table":
        return [this.#table(token)];
      default:
        return textBlocks("paragraph", spansOf(token.raw.trim()));
    }
  }

  /** Its first paragraph becomes its own text, and the rest its children. */
  #container(type: string, tokens: Token[], fields = {}): Block[] {
    const inner = this.blocks(tokens);
    const own = inner[0]?.type === "paragraph" ? (inner.shift()?.fields.rich_text as Span[]) : [];
    return textBlocks(type, own, fields, inner);
  }

  /** An image is a block in Notion, so it splits its paragraph. */
  #paragraph(tokens: Token[]): Block[] {
    const blocks: Block[] = [];
    let run: Token[] = [];
    const endRun = (): void => {
      const spans = this.#spans(run);
      if (plainText(spans).trim()) blocks.push(...textBlocks("paragraph", spans));
      run = [];
    };
    for (const token of tokens as MarkedToken[]) {
      if (token.type === "image") {
        endRun();
        blocks.push(this.#image(token));
      } else run.push(token);
    }
    endRun();
    return blocks;
  }

  #image({ href, text }: Tokens.Image): Block {
    if (isWebAddress(href)) return externalImage(href, spansOf(text));
    if (/^[a-z][a-z\d+.-]+:/i.test(href)) {
      throw invalidInput(`The image ${quote(href, 60)} is neither a web address nor a path.`);
    }
    const block = { type: "image", fields: {}, children: [] };
    this.images.push({ block, path: href.replaceAll("%20", " ") });
    return block;
  }

  #table({ header, rows }: Tokens.Table): Block {
    if (header.length > MOST_ITEMS) throw invalidInput(`A table has more than ${MOST_ITEMS} columns. Split it.`);
    const cell = ({ tokens }: Tokens.TableCell): Span[] => {
      const spans = this.#spans(tokens);
      return spans.length > MOST_ITEMS ? spansOf(plainText(spans)) : spans;
    };
    return {
      type: "table",
      fields: { table_width: header.length, has_column_header: true },
      children: [header, ...rows].map((row) => ({ type: "table_row", fields: { cells: row.map(cell) }, children: [] })),
    };
  }

  #spans(tokens: Token[], look: Look = {}): Span[] {
    const plain = (text: string): Span[] => spansOf(text, look.annotations, look.url);
    return (tokens as MarkedToken[]).flatMap((token) => {
      switch (token.type) {
        case "strong":
        case "em":
        case "del":
          return this.#spans(token.tokens, {
            ...look,
            annotations: { ...look.annotations, [STYLES[token.type]]: true },
          });
        case "codespan":
          return spansOf(token.text, { ...look.annotations, code: true }, look.url);
        case "link":
        case "image": {
          const label = token.text ? token.tokens : [{ type: "escape", raw: token.href, text: token.href }];
          // Notion refuses a relative link, so its address is kept as text.
          const isLinkable = isWebAddress(token.href) || /^(mailto|tel):\S{1,200}$/i.test(token.href);
          if (isLinkable) return this.#spans(label, { ...look, url: token.href });
          return [...this.#spans(label, look), ...plain(token.text && ` (${token.href})`)];
        }
        case "text":
          return token.tokens ? this.#spans(token.tokens, look) : plain(this.#decode(token.text));
        case "escape":
          return plain(token.text);
        case "checkbox":
          return [];
        default:
          return plain(token.type === "br" || /^<br\s*\/?>$/i.test(token.raw) ? "\n" : token.raw);
      }
    });
  }
}

/** GitHub-flavoured Markdown as blocks. `findImage` is given the path of each local image outside code. */
export async function parseMarkdown(text: string, findImage: (path: string) => Promise<LocalFile>): Promise<Block[]> {
  if (text.length > LONGEST_MARKDOWN) throw invalidInput("The Markdown is over the limit of 1 MB. Split it.");
  const [{ Lexer }, { DomUtils, parseDocument }] = await Promise.all([import("marked"), import("htmlparser2")]);
  const converter = new Converter((words) =>
    words.replaceAll(/&#?\w+;/g, (entity) => DomUtils.textContent(parseDocument(entity))),
  );
  let blocks: Block[];
  try {
    blocks = converter.blocks(Lexer.lex(text, { gfm: true }));
  } catch (error) {
    throw error instanceof RangeError ? invalidInput("The Markdown is nested too deeply. Flatten it.") : error;
  }
  for (const { block, path } of converter.images) {
    block.file = await findImage(path);
    if (blockTypeOf(block.file) !== "image") {
      throw invalidInput(`${quote(path, 120)} is not an image. Attach it with block.upload.`);
    }
  }
  return blocks;
}
