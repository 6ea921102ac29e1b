// The marks inside a block. marked's time grows with the square of their number, so a long text is read through a
// window that moves by half its width: whatever is shorter than that is seen whole.
import { Lexer, type Links, type MarkedToken, Tokenizer, type Tokens } from "marked";
import { head, invalidInput } from "../../../core/index.ts";
import { MAX_EQUATION_LENGTH, MAX_SPAN_LENGTH } from "../rich-text.ts";

const MAX_WINDOW_LENGTH = 12_000;
const MAX_WINDOW_MARKS = 200;
/** A megabyte of documentation has a fraction of this. */
const MAX_MARKS = 150_000;

/** A bare equation opens and closes at the edges of words, so that `$5 and $10` or `$HOME/$USER` is none. */
const EQUATION = /^\$`(.+?)`\$|^\$\$([^$]+)\$\$|^\$([^\s$`](?:[^$`\n]*[^\s$`\\])?)\$(?![\p{L}\p{N}{(])/u;
/** Nor are several words, or a sum of money, with no operator among them. */
const PROSE = /^(?=\d|.*\s)[^\\^_={+<>*]*$/;

export type InlineToken = MarkedToken | { type: "equation"; raw: string; text: string };

class InlineTokenizer extends Tokenizer {
  /** An address that is longer cannot be a link. */
  override url(text: string): Tokens.Link | undefined {
    const link = super.url(text.slice(0, MAX_SPAN_LENGTH + 100));
    return link && link.raw.length <= MAX_SPAN_LENGTH ? link : undefined;
  }

  /** A single `~` is too common as "about" and "to" to strike anything. */
  override del(text: string, masked: string, previous?: string): Tokens.Del | undefined {
    return text.startsWith("~~") ? super.del(text, masked, previous) : undefined;
  }
}

function takeEquation(text: string, earlier: { raw: string }[]): Tokens.Generic | undefined {
  if (!text.startsWith("$")) return undefined;
  const [raw, fenced, display, bare] = EQUATION.exec(text.slice(0, MAX_EQUATION_LENGTH + 2)) ?? [];
  const followsWord = /[\p{sc=Latin}\d$]/u.test(earlier.at(-1)?.raw.at(-1) ?? "");
  if (!raw || (bare && (followsWord || PROSE.test(bare)))) return undefined;
  const expression = (fenced ?? display ?? bare ?? "").trim();
  return expression ? { type: "equation", raw, text: expression } : undefined;
}

/** Where the window on a text ends, where its middle is, and how many marks lie before that. */
function windowOn(text: string): { middle: number; end: number; marks: number } {
  const marks = text
    .slice(0, MAX_WINDOW_LENGTH)
    .matchAll(/\\.|[*_~[`<$()]/g)
    .filter(([mark]) => mark.length === 1)
    .take(MAX_WINDOW_MARKS + 1)
    .toArray();
  const end = marks[MAX_WINDOW_MARKS]?.index ?? MAX_WINDOW_LENGTH;
  if (end >= text.length) return { middle: end, end, marks: marks.length };
  const middle = Math.min(marks[MAX_WINDOW_MARKS / 2]?.index ?? end, MAX_WINDOW_LENGTH / 2);
  return { middle, end, marks: marks.filter(({ index }) => index < middle).length };
}

/** The start of plain text, cut between words where it has any. */
function firstWords(text: string, length: number): string {
  const start = head(text, length);
  const cut = Math.max(start.lastIndexOf(" ") + 1, start.lastIndexOf("\n") + 1, start.lastIndexOf("&"));
  return text.length <= length ? text : start.slice(0, cut) || start || text;
}

export type InlineLexer = (text: string) => Iterable<InlineToken[]>;

/** Makes the function that gives a text's tokens, a few at a time. */
export function createInlineLexer(links: Links): InlineLexer {
  const lexer = new Lexer({
    gfm: true,
    tokenizer: new InlineTokenizer(),
    extensions: { renderers: {}, childTokens: {}, inline: [takeEquation], startInline: [(text) => text.indexOf("$")] },
  });
  lexer.tokens.links = links;
  let markCount = 0;
  return function* (text) {
    for (let rest = text; rest !== "";) {
      const { middle, end, marks } = windowOn(rest);
      markCount += marks;
      if (markCount > MAX_MARKS) {
        throw invalidInput(
          `The Markdown has over ${MAX_MARKS} marks such as * and [. Split it, or put data in a code fence.`,
        );
      }
      Object.assign(lexer.state, { inLink: false, inRawBlock: false });
      const tokens: InlineToken[] = [];
      let taken = 0;
      for (const token of lexer.inlineTokens(rest.slice(0, end)) as InlineToken[]) {
        const raw = token.type === "text" ? firstWords(token.raw, middle - taken) : token.raw;
        tokens.push({ ...token, raw });
        taken += raw.length;
        if (taken >= middle || raw !== token.raw) break;
      }
      yield tokens;
      rest = rest.slice(taken);
    }
  };
}
