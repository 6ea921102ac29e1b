// Chrono knows few of these outside English, and takes the Swedish for "the day after tomorrow" for today.
import { lazy } from "../basics/lazy.ts";

const LOCALES = "ar de es fi fr id it ja nl pt ru sv uk vi zh-Hans zh-Hant".split(" ");
const UNITS = ["minute", "hour", "day", "week", "month", "year"] as const;
/** Between them these bring out each plural form of those languages. */
const COUNTS = [1, 2, 3, 5, 11, 21, 100];
const NUMBER = /\d+/;

function keyOf(words: string): string {
  return words
    .toLowerCase()
    .replace(NUMBER, "#")
    .replaceAll(/[\s'’\p{Cf}]/gu, "");
}

function inEnglish(count: number, unit: (typeof UNITS)[number], hasDigits: boolean): string | undefined {
  const isSpan = !hasDigits && Math.abs(count) <= 1 && ["week", "month", "year"].includes(unit);
  if (isSpan) return `${["last", "this", "next"][count + 1]} ${unit}`;
  if (count === 0) return unit === "day" && !hasDigits ? "today" : undefined;
  const amount = `${hasDigits ? "#" : Math.abs(count)} ${unit}s`;
  return count < 0 ? `${amount} ago` : `in ${amount}`;
}

function buildPhrases(): Map<string, Set<string>> {
  const phrases = new Map<string, Set<string>>();
  for (const locale of LOCALES) {
    const format = new Intl.RelativeTimeFormat(`${locale}-u-nu-latn`, { numeric: "auto" });
    for (const unit of UNITS) {
      for (const count of [0, ...COUNTS, ...COUNTS.map((each) => -each)]) {
        const words = format.format(count, unit);
        const english = inEnglish(count, unit, NUMBER.test(words));
        if (english === undefined) continue;
        phrases.set(keyOf(words), (phrases.get(keyOf(words)) ?? new Set<string>()).add(english));
      }
    }
  }
  return phrases;
}

const allPhrases = lazy(buildPhrases);

/** The English for `vor 3 Tagen`, `i övermorgon` and the like, by the runtime's own tables for those languages. */
export function relativeInEnglish(words: string): string | undefined {
  const [english, another] = allPhrases().get(keyOf(words)) ?? [];
  return another ? undefined : english?.replace("#", NUMBER.exec(words)?.[0] ?? "");
}
