// The blocks of a Markdown text, as a tree.
import type { Env, MarkdownIt, Token } from "markdown-it";
import { invalidInput } from "../../../core/index.ts";
import { MAX_DEPTH } from "../rich-text.ts";
import { textFrom } from "./dialect.ts";

export const MAX_BLOCKS = 20_000;
export const MAX_TABLE_CELLS = 200_000;

export type Part =
  | { type: "paragraph" | "html" | "equation"; text: string }
  | { type: "heading"; text: string; level: number }
  | { type: "code"; text: string; language?: string }
  | { type: "table"; rows: string[] }
  | { type: "divider" }
  | { type: "quote"; parts: Part[] }
  | { type: "item"; parts: Part[]; number?: number };

export function tooDeep(): Error {
  return invalidInput(`The Markdown is nested more than ${MAX_DEPTH} deep. Flatten it, or put it in a code fence.`);
}

export function tooManyBlocks(): Error {
  return invalidInput(`The Markdown makes more than ${MAX_BLOCKS} blocks. Split it.`);
}

export function tooManyCells(): Error {
  return invalidInput(`The tables have over ${MAX_TABLE_CELLS} cells. Split them.`);
}

/** Refuses a text that is past a limit as soon as the parser gets there, and keeps the whole line of a table's row. */
function tokenize(parser: MarkdownIt, text: string, env: Env): Token[] {
  let [depth, cells] = [0, 0];
  let row: Token | undefined;
  class State extends parser.block.State {
    override push(type: string, tag: string, nesting: Token["nesting"]): Token {
      if ((tag === "li" || tag === "blockquote") && (depth += nesting) > MAX_DEPTH) throw tooDeep();
      if (type === "td_open" && (cells += 1) > MAX_TABLE_CELLS) throw tooManyCells();
      const [line] = row?.map ?? [];
      if (row && line !== undefined && type === "tr_close") row.content = textFrom(this, line, this.eMarks[line]);
      const token = super.push(type, tag, nesting);
      if (type === "tr_open") row = token;
      return token;
    }
  }
  const state = new State(text, parser, env, []);
  parser.block.tokenize(state, 0, state.lineMax);
  return state.tokens;
}

/** The parts up to the token that closes what they lie in. */
function partsIn(tokens: ArrayIterator<Token>, closing?: string): Part[] {
  const parts: Part[] = [];
  for (const token of tokens) {
    if (token.type === closing) break;
    const part = partAt(token, tokens);
    if (part) parts.push(part);
  }
  return parts;
}

function partAt({ type, tag, content, info }: Token, following: ArrayIterator<Token>): Part | undefined {
  switch (type) {
    case "inline":
      return { type: "paragraph", text: content };
    case "heading_open":
      return { type: "heading", text: following.next().value?.content ?? "", level: Number(tag.slice(1)) };
    case "fence":
    case "code_block":
      return { type: "code", text: content.replace(/\n$/, ""), language: info.trim() };
    case "html_block":
      return { type: "html", text: content };
    case "equation":
      return { type: "equation", text: content };
    case "hr":
      return { type: "divider" };
    case "blockquote_open":
      return { type: "quote", parts: partsIn(following, "blockquote_close") };
    case "list_item_open":
      return { type: "item", parts: partsIn(following, "list_item_close"), ...(info && { number: Number(info) }) };
    case "table_open": {
      const rows: string[] = [];
      for (const token of following) {
        if (token.type === "table_close") break;
        if (token.type === "tr_open") rows.push(token.content);
      }
      return { type: "table", rows };
    }
    default:
      return undefined;
  }
}

/** `env` gathers the addresses of reference links. */
export function readStructure(parser: MarkdownIt, text: string, env: Env): Part[] {
  return partsIn(tokenize(parser, text, env).values());
}
