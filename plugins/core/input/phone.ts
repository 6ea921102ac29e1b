import { tidy } from "../text/text.ts";

/** The digits of something that is written like a phone number, with `+` if it is international. */
export function phoneDigits(typed: string): string | undefined {
  const text = tidy(typed).replace(/^tel:/i, "").replace("(0)", "");
  if (!/^\(?\+?[\d\s()./\p{Pd}]+$/u.test(text)) return undefined;
  const digits = text.replaceAll(/[^\d+]/g, "").replace(/^00/, "+");
  return digits.replace("+", "").length >= 3 ? digits : undefined;
}

/** Whether two spellings can be one number. A national one matches an international one with the same ending. */
export function isSameNumber(first: string, second: string): boolean {
  const [a, b] = [phoneDigits(first), phoneDigits(second)];
  if (!a || !b) return false;
  if (a === b) return true;
  if (a.startsWith("+") && b.startsWith("+")) return false;
  const [full = "", national = ""] = [a, b].toSorted(
    (x, y) => Number(y.startsWith("+")) - Number(x.startsWith("+")) || y.length - x.length,
  );
  const [whole, rest] = [full.replace("+", ""), national.replace(/^0/, "")];
  if (rest.length < 7 || !whole.endsWith(rest)) return false;
  // Only a country code may be left out. North America's is 1, and its numbers have no leading 0.
  const code = whole.slice(0, -rest.length);
  if (code.startsWith("1")) return code === "1" && rest === national;
  return code.length <= 3 && (full.startsWith("+") || rest !== national);
}
