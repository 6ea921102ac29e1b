import { type ErrandError, invalidInput, quote } from "../../core/index.ts";

export const MODES = ["phrase", "all", "any", "fts"] as const;
export const LONGEST_QUERY = 300;
const MOST_TERMS = 20;
/** The index cannot be interrupted between two results, and every trigram adds to that wait. */
const MOST_TRIGRAMS = 6;

/** A quoted string, the distance in `NEAR(a b, 5)`, or a bare word. */
const FTS_TOKEN = /"((?:[^"]|"")*)"|,\s*\d+\s*\)|([\w\P{ASCII}]+)/gu;
const TERM = /["“]([^"“”]+)["”]|(\S+)/g;
const FULL_WIDTH = /[\uFF01-\uFF5E\u3000]/g;
const UNSEEN = /(?![\u200C\u200D])[\p{Cf}\uFE0F]/gu;

export interface TextQuery {
  /** A matching body passes all of these. None for raw FTS, which only the index can judge. */
  patterns: RegExp[];
  /** FTS5 expressions that between them find every match, and maybe more. None when the index cannot help. */
  lookups: string[];
}

export function isRaw(query: TextQuery | undefined): boolean {
  return query?.patterns.length === 0;
}

/** The term as typed, and as another keyboard would have produced it. */
function spellingsOf(term: string): string[] {
  const plain = term
    .normalize("NFC")
    .replaceAll(UNSEEN, "")
    .replaceAll(FULL_WIDTH, (wide) => wide.normalize("NFKC"));
  return [...new Set([term, plain.replaceAll("’", "'"), plain.replaceAll("'", "’")])].filter(Boolean);
}

function patternFor(spellings: string[]): RegExp {
  return new RegExp(spellings.map((spelling) => RegExp.escape(spelling)).join("|"), "iu");
}

/** The runs of three code points that every spelling has. The index knows nothing shorter. */
function trigramsOf(spellings: string[]): string[] {
  const points = Array.from(spellings[0] ?? "");
  const trigrams = points.slice(2).map((_, index) => points.slice(index, index + 3).join(""));
  return trigrams.filter((trigram) => spellings.every((spelling) => spelling.includes(trigram)));
}

/** Asks for a few trigrams spread over the text, which are nearly as telling as all of them. */
function lookupFor(trigrams: string[]): string {
  const stride = Math.max((trigrams.length - 1) / (MOST_TRIGRAMS - 1), 1);
  const chosen = new Set(Array.from({ length: MOST_TRIGRAMS }, (_, index) => Math.round(index * stride)));
  return trigrams
    .flatMap((trigram, index) => (chosen.has(index) ? `"${trigram.replaceAll('"', '""')}"` : []))
    .join(" ");
}

function rawQuery(expression: string): TextQuery {
  for (const [, quoted, word] of expression.matchAll(FTS_TOKEN)) {
    const term = quoted?.replaceAll('""', '"') ?? word;
    if (term === undefined || word === "OR" || Array.from(term).length >= 3) continue;
    throw invalidInput(
      `FTS cannot match ${quote(term)}: it ignores terms under 3 characters. Use mode phrase, all or any instead.`,
    );
  }
  return { patterns: [], lookups: [expression] };
}

export function badExpression(reason: string): ErrandError {
  return invalidInput(
    `That is not a valid FTS expression (${quote(reason, 200)}). Leave mode out to find it as typed.`,
  );
}

/** Text is found anywhere in a body, in any letter case. */
export function parseQuery(typed: string, mode: (typeof MODES)[number] = "phrase"): TextQuery {
  if (typed.length > LONGEST_QUERY) throw invalidInput(`The limit for query is ${LONGEST_QUERY} characters.`);
  const text = typed.toWellFormed().replaceAll("\0", "").trim();
  if (text.replaceAll(UNSEEN, "").trim() === "") throw invalidInput("query has no visible text. Give words to find.");
  if (mode === "fts") return rawQuery(text);

  const words =
    mode === "phrase"
      ? [text.replace(/^["“]([^"“”]+)["”]$/, "$1")]
      : Array.from(text.matchAll(TERM), ([word, quoted]) => quoted ?? word);
  if (words.length > MOST_TERMS) throw invalidInput(`The limit for mode ${mode} is ${MOST_TERMS} words. Use fewer.`);
  const terms = words.map(spellingsOf);
  const groups = mode === "any" ? terms.map(trigramsOf) : [terms.flatMap(trigramsOf)];
  return {
    patterns: mode === "any" ? [patternFor(terms.flat())] : terms.map(patternFor),
    lookups: groups.every((trigrams) => trigrams.length > 0) ? groups.map(lookupFor) : [],
  };
}
