// markdown-it, set up to read what GitHub reads: bare addresses, equations and footnotes.
import createParser, { type MarkdownIt, type StateBlock, type StateInline } from "markdown-it";
import { MAX_DEPTH, MAX_EQUATION_LENGTH } from "../rich-text.ts";

const FOOTNOTE = /^\[\^[^\]\s]{1,100}\]:/;
const BLOCK_EQUATION = /^\$\$((?:[^$\n]|\$(?!\$)|\n(?![ \t>]*\n)){1,5000})\$\$[ \t]*(?=\n|$)/;
/** A bare equation opens and closes at the edges of words, so that `$5 and $10` or `$HOME/$USER` is none. */
const INLINE_EQUATION = /^\$`(.+?)`\$|^\$\$([^$]+)\$\$|^\$([^\s$`](?:[^$`\n]*[^\s$`\\])?)\$(?![\p{L}\p{N}{(])/u;
/** Nor are several words, or a sum of money, with no operator among them. */
const PROSE = /^(?=\d|.*\s)[^\\^_={+<>*]*$/;

/** The text from the start of a line, behind its indent and the marks of what it lies in. */
export function textFrom({ src, bMarks, tShift }: StateBlock, line: number, end?: number): string {
  return src.slice((bMarks[line] ?? 0) + (tShift[line] ?? 0), end);
}

function blockEquation(state: StateBlock, line: number, endLine: number, isTrial: boolean): boolean {
  const [raw = "", inside = ""] = BLOCK_EQUATION.exec(textFrom(state, line)) ?? [];
  const next = line + raw.split("\n").length;
  if (!inside.trim() || next > endLine) return false;
  if (isTrial) return true;
  state.push("equation", "", 0).content = state.getLines(line, next, state.blkIndent, false).trim().slice(2, -2).trim();
  state.line = next;
  return true;
}

/** Notion has no footnotes. Each stays a paragraph, where the parser would take it for a link's address and hide it. */
function footnote(state: StateBlock, line: number, _endLine: number, isTrial: boolean): boolean {
  const text = textFrom(state, line, state.eMarks[line]);
  if (!FOOTNOTE.test(text)) return false;
  if (isTrial) return true;
  state.push("inline", "", 0).content = text;
  state.line = line + 1;
  return true;
}

function inlineEquation(state: StateInline, isTrial: boolean): boolean {
  const { src, pos, posMax } = state;
  if (src[pos] !== "$") return false;
  const rest = src.slice(pos, Math.min(posMax, pos + MAX_EQUATION_LENGTH + 2));
  const [raw = "", fenced, display, bare] = INLINE_EQUATION.exec(rest) ?? [];
  const expression = (fenced ?? display ?? bare ?? "").trim();
  const followsWord = /[\p{sc=Latin}\d$]/u.test(src[pos - 1] ?? "");
  if (!expression || (bare && (followsWord || PROSE.test(bare)))) return false;
  if (!isTrial) state.push("equation", "", 0).content = expression;
  state.pos += raw.length;
  return true;
}

export function createMarkdownParser(): MarkdownIt {
  // The parser drops what lies deeper than `maxNesting`, so our own limit must come first. A list is two of its levels.
  const parser = createParser({ html: true, linkify: true, maxNesting: 2 * MAX_DEPTH + 10 });
  // Addresses stay as they were typed. What Notion can link to is decided later.
  parser.validateLink = (): boolean => true;
  parser.normalizeLink = parser.normalizeLinkText = (address): string => address;
  // Otherwise `readme.md` and `//path` would be links.
  parser.linkify.set({ fuzzyLink: false, fuzzyEmail: true }).add("//", null);
  parser.linkify.add("www.", {
    validate: (text, at) => Math.max(parser.linkify.testSchemaAt(`//${text.slice(at)}`, "http:", 0) - 2, 0),
    normalize: (match) => void (match.url = `http://${match.url}`),
  });
  const endsParagraph = { alt: ["paragraph", "reference", "blockquote"] };
  parser.block.ruler.before("fence", "equation", blockEquation, endsParagraph);
  parser.block.ruler.before("reference", "footnote", footnote, endsParagraph);
  parser.inline.ruler.before("backticks", "equation", inlineEquation);
  return parser;
}
