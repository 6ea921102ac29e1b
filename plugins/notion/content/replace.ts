import { type Details, invalidInput, quote, valueAt } from "../../core/index.ts";
import { isLinkable } from "./links.ts";
import { joinRuns, readRuns, type Run, spansIn, textRun } from "./received.ts";
import { fitsOneBlock, listIn, plainText, type Span } from "./rich-text.ts";

const MAX_PHRASE_LENGTH = 2000;
const MAX_MATCHES = 200;

/** Characters that an editor swaps for one another as they are typed. */
const LOOKALIKES = ["'‘’", '"“”', " \u00A0\u202F\u2009"];

/** A letter or digit, but not of a script that sets no spaces between words or before their endings. */
const WORD_PART =
  "(?:(?![\\p{scx=Han}\\p{scx=Hira}\\p{scx=Kana}\\p{sc=Hang}\\p{sc=Thai}\\p{sc=Laoo}\\p{sc=Khmr}\\p{sc=Mymr}])[\\p{L}\\p{M}\\p{N}])";

export interface Replacement {
  count: number;
  /** Only those that change, as they are sent. */
  fields: Details;
  before: string;
  after: string;
}

/** Puts `words` in the place of a stretch of the text. */
interface Splice {
  start: number;
  end: number;
  words: string;
  /** The position of the character whose look the words take. */
  model: number;
}

/** A whole phrase neither starts nor ends inside a word or a number: 50 is not in 150 or 50.5. */
function patternFor(phrase: string, isWhole: boolean): RegExp {
  const literal = (text: string): string => text.replaceAll(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  const parts = Array.from(phrase.normalize("NFC"), (character) => {
    const alike = LOOKALIKES.find((group) => group.includes(character));
    const decomposed = character.normalize("NFD");
    if (alike) return `[${alike}]`;
    return decomposed === character ? literal(character) : `(?:${character}|${literal(decomposed)})`;
  });
  const [first = "", last = ""] = [Array.from(phrase).at(0), Array.from(phrase).at(-1)];
  const edge = (character: string, word: string, number: string): string => {
    if (!isWhole || !new RegExp(WORD_PART, "u").test(character)) return "";
    return /\d/.test(character) ? word + number : word;
  };
  const start = edge(first, `(?<!${WORD_PART})`, "(?<!\\d[.,:'’])");
  const end = edge(last, `(?!${WORD_PART})`, "(?![.,:'’]\\d)");
  // A letter that goes on into an accent is another letter.
  return new RegExp(`${start}${parts.join("")}${end}(?![\\u0300-\\u036F])`, "gu");
}

function wordsIn(text: string): string[] {
  return text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{M}\p{N}]+|[^]/gu) ?? [];
}

/** How many entries two lists share at their start. */
function sharedCount(a: string[], b: string[]): number {
  const differing = a.findIndex((word, index) => word !== b[index]);
  return differing === -1 ? a.length : differing;
}

/** The words that both begin or end with are left alone, and so keep their own look. */
function spliceFor({ 0: found, index }: RegExpExecArray, wanted: string[]): Splice {
  const old = wordsIn(found);
  const leading = sharedCount(old, wanted);
  const trailing = sharedCount(old.slice(leading).reverse(), wanted.slice(leading).reverse());
  const middleOf = (words: string[]): string => words.slice(leading, words.length - trailing).join("");
  const start = index + old.slice(0, leading).join("").length;
  const end = start + middleOf(old).length;
  return { start, end, words: middleOf(wanted), model: start === end && leading > 0 ? start - 1 : start };
}

/** Gives the parts of the runs that lie between two positions in their text. */
function createCutter(runs: Run[]): (start: number, end: number) => Run[] {
  let position = 0;
  const placed = runs.map((run) => ({ ...run, from: position, to: (position += run.words.length) }));
  return (start, end) =>
    placed
      .filter(({ from, to }) => start < end && from < end && to > start)
      .map(({ words, span, from }) => ({ words: words.slice(Math.max(start - from, 0), end - from), span }));
}

function applySplices(runs: Run[], splices: Splice[]): Run[] {
  const between = createCutter(runs);
  const wholeWords = new Map(runs.map(({ span, words }) => [span, words]));
  const kept = (start: number, end: number): Run[] =>
    between(start, end).map(({ words, span }) => {
      if ("text" in span) return textRun(words, span);
      const whole = wholeWords.get(span) ?? "";
      if (words === whole) return { words, span };
      throw invalidInput(`${quote(whole, 60)} is a mention or an equation, which can only be replaced whole.`);
    });
  const changed = splices.flatMap(({ start, words, model }, index) => [
    ...kept(splices[index - 1]?.end ?? 0, start),
    ...between(model, model + 1).map(({ span }) => textRun(words, span)),
  ]);
  return withLinksFollowing(runs, joinRuns([...changed, ...kept(splices.at(-1)?.end ?? 0, Infinity)]));
}

function linkOf({ span }: Run): string | undefined {
  return "text" in span ? span.text.link?.url : undefined;
}

/** Where the words of a link were its address, the link follows them, or ends if they are no address any more. */
function withLinksFollowing(before: Run[], after: Run[]): Run[] {
  const bare = (address = ""): string => address.replaceAll(/^(https?:\/\/|mailto:|tel:)|[\s()-]|\/$/g, "");
  const spelledOut = before.filter((run) => linkOf(run) && bare(linkOf(run)) === bare(run.words));
  const isAsBefore = (run: Run): boolean =>
    before.some((old) => linkOf(old) === linkOf(run) && old.words === run.words);
  return after.map((run) => {
    const { words, span } = run;
    const old = spelledOut.find((each) => linkOf(each) === linkOf(run));
    if (!old || isAsBefore(run)) return run;
    const scheme = /^\w+:(\/\/)?/.exec(linkOf(old) ?? "")?.[0] ?? "";
    const url = isLinkable(words) ? words : scheme + (scheme === "tel:" ? bare(words) : words);
    const isAddress = isLinkable(url) && !/\s/.test(url) && /[.\d]/.test(words);
    return textRun(words, {
      annotations: span.annotations,
      text: { content: words, ...(isAddress && { link: { url } }) },
    });
  });
}

function replaceInText(richText: unknown, pattern: RegExp, replace: string): { count: number; runs: Run[] } {
  const runs = readRuns(richText);
  const matches = [...textOfRuns(runs).matchAll(pattern)];
  if (matches.length > MAX_MATCHES) {
    throw invalidInput(
      `find matches over ${MAX_MATCHES} times in one block. Give a longer phrase, or use block.update.`,
    );
  }
  const wanted = matches.length > 0 ? wordsIn(replace) : [];
  return {
    count: matches.length,
    runs: applySplices(
      runs,
      matches.map((match) => spliceFor(match, wanted)),
    ),
  };
}

function textOfRuns(runs: Run[]): string {
  return runs.map(({ words }) => words).join("");
}

function toSpans(runs: Run[]): Span[] {
  const spans = spansIn(runs);
  if (fitsOneBlock(spans)) return spans;
  throw invalidInput("The change would leave more text than one block holds. Add it with block.append.");
}

/** Replaces each match of a phrase in a received block, across runs. Undefined if there is none. */
export function replaceInBlock(
  fields: unknown,
  find: string,
  replace: string,
  isWhole: boolean = true,
): Replacement | undefined {
  if (find === "") throw invalidInput("find is empty. Give the words to replace.");
  if (Math.max(find.length, replace.length) > MAX_PHRASE_LENGTH) {
    throw invalidInput(`find and replace take at most ${MAX_PHRASE_LENGTH} characters. For more, use block.update.`);
  }
  const pattern = patternFor(find, isWhole);
  const changed: Details = {};
  const [before, after]: [string[], string[]] = [[], []];
  let count = 0;
  for (const name of ["rich_text", "caption", "cells"]) {
    const texts = name === "cells" ? listIn(valueAt(fields, name)) : [valueAt(fields, name)];
    const results = texts.map((text) => replaceInText(text, pattern, replace));
    if (results.every((result) => result.count === 0)) continue;
    const spans = results.map(({ runs }) => toSpans(runs));
    changed[name] = name === "cells" ? spans : spans[0];
    count += results.reduce((sum, result) => sum + result.count, 0);
    before.push(...texts.map(plainText));
    after.push(...results.map(({ runs }) => textOfRuns(runs)));
  }
  return count > 0 ? { count, fields: changed, before: before.join(" | "), after: after.join(" | ") } : undefined;
}
