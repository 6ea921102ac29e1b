import { invalidInput, phoneDigits, quote } from "../../core/index.ts";
import { DIGIT_SEPARATORS, searchForm, type Term, type TextQuery } from "../model/text.ts";

export const MODES = ["phrase", "all", "any", "fts"] as const;
const MAX_TERMS = 20;
/** Fewer digits are a code, a time or a price, whose punctuation matters. */
const MIN_PHONE_DIGITS = 7;

/** A quoted string, the distance in `NEAR(a b, 5)`, or a bare word. */
const FTS_TOKEN = /"((?:[^"]|"")*)"|,\s*\d+\s*\)|([\w\P{ASCII}]+)/gu;
const TERM = /["“]([^"“”]+)["”]|(\S+)/g;
/** A character that goes on a word. In scripts that are written without spaces, any place may be a word's edge. */
const WORD_PART = String.raw`[[\p{L}\p{N}\p{M}]--[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}]]`;
const STARTS_WORD = new RegExp(`^${WORD_PART}`, "v");
const ENDS_WORD = new RegExp(`${WORD_PART}$`, "v");
const SEPARATORS = `[${RegExp.escape(DIGIT_SEPARATORS)}]{0,3}`;

export interface QueryOptions {
  mode?: (typeof MODES)[number];
  whole_words?: boolean;
}

function isPhoneNumber(typed: string): boolean {
  return (phoneDigits(typed)?.replace("+", "").length ?? 0) >= MIN_PHONE_DIGITS;
}

/** Patterns for a number's digits however they are spaced, and for the number with or without its country code. */
function numberPatterns(number: string): string[] {
  const spaced = (digits: string): string => Array.from(digits).join(SEPARATORS);
  const digits = number.replace("+", "");
  if (/^1\d{10}$/.test(digits)) return [spaced(digits), `(?<![\\d+])${spaced(digits.slice(1))}`];
  if (!number.startsWith("+")) {
    const abroad = digits.startsWith("0") ? [String.raw`\+\d{1,3}${SEPARATORS}${spaced(digits.slice(1))}`] : [];
    return [spaced(digits), ...abroad];
  }
  // A country code has one to three digits, and a national number may put a 0 in its place.
  const national = [1, 2, 3].map((length) => digits.slice(length)).filter(({ length }) => length >= MIN_PHONE_DIGITS);
  return [spaced(digits), ...national.map((rest) => `(?<![\\d+])(?:0${SEPARATORS})?${spaced(rest)}`)];
}

function toTerm(typed: string, isWhole: boolean): Term {
  const form = searchForm(typed).trim();
  const number = isPhoneNumber(typed) ? phoneDigits(typed) : undefined;
  const spellings = [RegExp.escape(form), ...(number ? numberPatterns(number) : [])].join("|");
  const before = isWhole && (number || STARTS_WORD.test(form)) ? `(?<!${WORD_PART})` : "";
  const after = isWhole && (number || ENDS_WORD.test(form)) ? `(?!${WORD_PART})` : "";
  // Every spelling of a number ends alike, and the first of those digits may be a 0 that another leaves out.
  const text = number ? number.slice(1 - MIN_PHONE_DIGITS) : form;
  return {
    typed,
    pattern: new RegExp(`${before}(?:${spellings})${after}`, "v"),
    needle: { text, isNumber: number !== undefined },
  };
}

function rawQuery(expression: string): TextQuery {
  for (const [, quoted, word] of expression.matchAll(FTS_TOKEN)) {
    const term = quoted?.replaceAll('""', '"') ?? word;
    if (term === undefined || word === "OR" || Array.from(term).length >= 3) continue;
    throw invalidInput(
      `FTS cannot match ${quote(term)}: it ignores terms under 3 characters. Use mode phrase, all or any instead.`,
    );
  }
  return { needs: "expression", expression };
}

function splitTerms(text: string, mode: QueryOptions["mode"]): string[] {
  if (mode === "phrase") return [text.replace(/^["“]([^"“”]+)["”]$/, "$1")];
  const words = Array.from(text.matchAll(TERM), ([word, quoted]) => quoted ?? word);
  return isPhoneNumber(text) && /^[+(]/.test(text) ? [text] : words;
}

/** "070 123 45 67" may be one number and "4471 9930 1200" three codes, so a text that holds either matches. */
function orWholeNumber(terms: Term[], number: Term): Term[] {
  const lastDigits = terms.map(({ typed }) => searchForm(typed).replaceAll(/\D/g, "")).findLast(Boolean) ?? "";
  const needle = { text: lastDigits.slice(1 - MIN_PHONE_DIGITS), isNumber: true };
  return terms.map(({ typed, pattern }) => ({
    typed,
    pattern: new RegExp(`${number.pattern.source}|${pattern.source}`, "v"),
    needle,
  }));
}

export function parseQuery(typed: string, { mode = "phrase", whole_words = false }: QueryOptions = {}): TextQuery {
  const text = typed.toWellFormed().replaceAll("\0", "").trim();
  const words = splitTerms(text, mode).filter((word) => searchForm(word).trim() !== "");
  if (words.length === 0) throw invalidInput("query has no visible text. Give words to find.");
  if (mode === "fts") {
    if (whole_words) throw invalidInput("whole_words does not work with mode fts. Drop one of them.");
    return rawQuery(text);
  }
  if (words.length > MAX_TERMS) throw invalidInput(`The limit for query is ${MAX_TERMS} words. Use fewer.`);
  const terms = words.map((word) => toTerm(word, whole_words));
  if (mode === "any") return { needs: "any", terms };
  // Two plain groups are found within one number as they are, and gmcli's index can look for them.
  const mayBeOneNumber = terms.length > 1 && isPhoneNumber(text) && !/^\d+ \d+$/.test(text);
  return { needs: "all", terms: mayBeOneNumber ? orWholeNumber(terms, toTerm(text, whole_words)) : terms };
}
