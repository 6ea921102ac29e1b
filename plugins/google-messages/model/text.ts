import { fold, withoutAccents } from "../../core/index.ts";

const PLAIN_ASCII = /^[!-~]+(?: [!-~]+)*$/;

/** What one keyboard types for another's characters. */
const EQUIVALENTS: [RegExp, string][] = [
  [/[’‘ʼ]/g, "'"],
  [/[“”„]/g, '"'],
  [/[\u2010-\u2015\u2212]/g, "-"],
  [/ς/g, "σ"],
  [/[\uFE0E\uFE0F]/g, ""],
];

/** What may stand between the digits of a phone number. */
export const DIGIT_SEPARATORS = " ()./-";

/** Something that every match of a term holds, in search form. */
export interface Needle {
  text: string;
  /** Separators may lie between its digits. */
  isNumber: boolean;
}

export interface Term {
  typed: string;
  /** For a body in search form. */
  pattern: RegExp;
  needle: Needle;
}

/** Terms of which a body must hold all or any, or else an FTS5 expression, which only the index can judge. */
export type TextQuery = { needs: "all" | "any"; terms: Term[] } | { needs: "expression"; expression: string };

/** The form in which texts are compared: without case, accents, composition, width or kinds of space. */
export function searchForm(text: string): string {
  if (PLAIN_ASCII.test(text)) return text.toLowerCase();
  const plain = EQUIVALENTS.reduce(
    (rest, [others, usual]) => rest.replaceAll(others, usual),
    withoutAccents(fold(text)),
  );
  return plain.replaceAll(/ {2,}/g, " ");
}

export function holdsText(body: string, query: TextQuery): boolean {
  if (query.needs === "expression") return true;
  const form = searchForm(body);
  const isHeld = ({ pattern }: Term): boolean => pattern.test(form);
  return query.needs === "all" ? query.terms.every(isHeld) : query.terms.some(isHeld);
}

/** Where in a body the first term that it holds begins, or 0. */
export function placeOfMatch(body: string, query: TextQuery | undefined): number {
  if (!query || query.needs === "expression") return 0;
  const form = searchForm(body);
  const place = query.terms.map(({ pattern }) => form.search(pattern)).find((index) => index >= 0) ?? 0;
  if (form.length === body.length) return place;
  // The search form has another length, so the place is found by halving.
  let [low, high] = [0, body.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (searchForm(body.slice(0, middle)).length < place) low = middle + 1;
    else high = middle;
  }
  return low;
}
