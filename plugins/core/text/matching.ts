import { EarlyReply } from "../errors.ts";
import { type Details, needsInput } from "../reply.ts";
import { fold, quote, tidy } from "./text.ts";

const OPTIONS_SHOWN = 20;

export interface Matches<Item> {
  items: Item[];
  /** The whole name matched, not only a part of it. */
  exact: boolean;
}

function withoutAccents(text: string): string {
  return text.normalize("NFD").replaceAll(/[\u0300-\u036F]/g, "");
}

/** The items whose names fit best: the whole name, else the start of each typed word, else any part. */
export function matchByName<Item>(
  typed: string,
  items: readonly Item[],
  namesOf: (item: Item) => (string | null | undefined)[],
): Matches<Item> {
  const wanted = fold(typed);
  const plain = withoutAccents(wanted);
  if (!plain) return { items: [], exact: false };
  const startsEveryWord = (name: string): boolean =>
    plain.split(" ").every((word) => ` ${withoutAccents(name)}`.includes(` ${word}`));
  const tiers = [
    { exact: true, fits: (name: string) => name === wanted },
    { exact: true, fits: (name: string) => withoutAccents(name) === plain },
    { exact: false, fits: startsEveryWord },
    { exact: false, fits: (name: string) => withoutAccents(name).includes(plain) },
  ];
  const named = items.map((item) => ({ item, names: namesOf(item).flatMap((name) => (name ? fold(name) : [])) }));
  for (const { exact, fits } of tiers) {
    const found = named.filter(({ names }) => names.some(fits));
    if (found.length > 0) return { items: found.map(({ item }) => item), exact };
  }
  return { items: [], exact: false };
}

export interface Option {
  /** What to pass as the argument to choose this one. */
  value: string;
  /** A finished line that tells it from the others. */
  label: string;
}

export interface Choice {
  argument: string;
  /** Such as "chat". */
  noun: string;
  /** What was given, if anything. */
  typed?: string;
  reason: "ambiguous" | "not_found" | "missing";
  options: Option[];
  details?: Details;
}

/** Asks the person to choose, in the same words for every service: `throw askWhich(…)`. */
export function askWhich({ argument, noun, typed = "", reason, options, details }: Choice): EarlyReply {
  const opening = {
    ambiguous: `More than one ${noun} fits ${quote(typed, 80)}.`,
    not_found: `No ${noun} is called ${quote(typed, 80)}.`,
    missing: `No ${noun} was named.`,
  }[reason];
  const shown = options.slice(0, OPTIONS_SHOWN);
  const question = `${opening} Ask which is meant, then pass it as ${argument}`;
  const reply = needsInput({
    prompt: `${question}.`,
    missing: [argument],
    reason,
    options: shown,
    ...(typed && { attempted: { [argument]: typed } }),
    ...details,
  });
  if (shown.length === 0) return new EarlyReply(reply);
  const lines = shown.map(({ value, label }) => `- ${value}: ${label}`);
  if (options.length > shown.length) lines.push(`… and ${options.length - shown.length} more.`);
  return new EarlyReply({ ...reply, text: [`${question}:`, ...lines].join("\n") });
}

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
