import { parseJson } from "../json/values.ts";

export type DecimalMark = "." | ",";

/** `problem` completes a sentence that starts with the value. */
export type Reading<Value> = { value: Value } | { problem: string };

/** Full-width characters as ASCII. Unlike NFKC it leaves `²` and `½` alone, which would otherwise turn into digits. */
export function narrow(text: string): string {
  return text
    .replaceAll(/[\uFF01-\uFF5E]/g, (character) => character.normalize("NFKC"))
    .replaceAll(/\p{Cf}/gu, "")
    .replaceAll(/\s+/g, " ")
    .replaceAll("−", "-")
    .trim();
}

/** The digits of a number that has this decimal mark, with any marks between its thousands removed. */
function plainDigits(text: string, mark: DecimalMark): string | undefined {
  const [, sign = "", whole = "", fraction, exponent = ""] =
    new RegExp(`^([+-]?)([^${mark}e]*)(?:[${mark}](\\d+))?(e[+-]?\\d+)?$`, "i").exec(text) ?? [];
  const isGrouped = /^[1-9]\d{0,2}([ ,.'’])(?:\d{2,3}\1)*\d{3}$/.test(whole);
  if (!isGrouped && !/^\d+$/.test(whole) && (whole !== "" || fraction === undefined)) return undefined;
  return `${sign}${whole.replaceAll(/\D/g, "")}${fraction ? `.${fraction}` : ""}${exponent}`;
}

function significantDigits(digits: string): string {
  return digits
    .replace(/e.*/i, "")
    .replaceAll(/\D/g, "")
    .replaceAll(/^0+|(?<!0)0+$/g, "");
}

/** The decimal marks with which a text is a number: none, one, or both. */
export function decimalMarksOf(typed: string): DecimalMark[] {
  return ([".", ","] as const).filter((mark) => plainDigits(narrow(typed), mark) !== undefined);
}

/**
 * A number that is exactly the one typed: `1 234,5`, `1,234.5`, `１２`. Without `mark`, a lone point is a decimal
 * point, and `1,234` is a problem.
 */
export function readNumber(typed: string | number, mark?: DecimalMark): Reading<number> {
  const tooLong = { problem: "has more digits than a number can hold, and would be rounded" };
  if (typeof typed === "number") return Math.abs(typed) <= Number.MAX_SAFE_INTEGER ? { value: typed } : tooLong;
  const text = narrow(typed);
  const [withPoint, withComma] = [plainDigits(text, "."), plainDigits(text, ",")];
  if (!mark && text.includes(",") && withPoint && withComma) {
    return { problem: `could be ${Number(withPoint)} or ${Number(withComma)}` };
  }
  const digits = mark ? plainDigits(text, mark) : (withPoint ?? withComma);
  if (digits === undefined) return { problem: "is not a plain number" };
  const value = Number(digits);
  return Number.isFinite(value) && significantDigits(String(value)) === significantDigits(digits) ? { value } : tooLong;
}

/** The entries of a list, also of one that was sent as JSON text. Undefined for anything else. */
export function readList(typed: unknown): unknown[] | undefined {
  const value = typeof typed === "string" && /^\s*\[/.test(typed) ? parseJson(typed) : typed;
  return Array.isArray(value) ? value : undefined;
}
