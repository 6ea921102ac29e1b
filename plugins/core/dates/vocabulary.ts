// What the languages call months, weekdays and "in 3 days", from the runtime's own copy of Unicode's locale data.
import { lazy } from "../basics/lazy.ts";

const SPACED_LOCALES = "en ar de es fi fr id it nl pt ru sv uk vi".split(" ");
const LOCALES = [...SPACED_LOCALES, "ja", "yue", "zh-Hans", "zh-Hant"];
const UNITS = ["minute", "hour", "day", "week", "month", "year"] as const;
/** Between them these bring out each plural form of those languages. */
const COUNTS = [1, 2, 3, 5, 11, 21].flatMap((count) => [count, -count]);
const NUMBER = /\d+(?:\.5)?/;
const NAME = /(th(?:án)?g \d+|(?:thứ|chủ) \p{L}+|[\p{L}']+(?:-feira)?)\.?/gu;
const SHORT_NAMES = { sept: "M9", tues: "W1", weds: "W2", thur: "W3", thurs: "W3" };
const ENGLISH_WORD = /^(?:next|last|this|the|of|st|nd|rd|th)$/;
const HAN_WEEKDAY = /(?:[周週]|星期|礼拜|禮拜)([一二三四五六日天])|([月火水木金土日])曜日?/g;

/** Words must stand alone in scripts with spaces. */
export function wholeWords(spaced: string, unspaced = "(?!)"): RegExp {
  return new RegExp(`(?<![\\p{L}'’])(?:${spaced})(?!\\p{L})|${unspaced}`, "u");
}

function unaccented(words: string): string {
  return words.normalize("NFD").replaceAll(/\p{Mn}/gu, "");
}

/** Words that two languages use for different things have no meaning here. */
function certainMeanings(pairs: [words: string, meaning: string][]): Map<string, string> {
  const groups = Map.groupBy(pairs, ([words]) => words);
  return new Map(pairs.filter(([words, meaning]) => groups.get(words)?.every(([, other]) => other === meaning)));
}

function keyOf(words: string): string {
  return words
    .toLowerCase()
    .replace(NUMBER, "#")
    .replaceAll(/[\s'’ʼ\p{Cf}-]/gu, "");
}

function inEnglish(count: number, unit: (typeof UNITS)[number], words: string, isIdiom: boolean): string {
  const amount = `${NUMBER.test(words) ? "#" : Math.abs(count)} ${unit}s`;
  if (count === 0 && unit === "day") return "today";
  if (isIdiom && Math.abs(count) <= 1 && unit !== "day") return `${["last", "this", "next"][count + 1]} ${unit}`;
  // "The year before last" is a whole year, which no sum of years says.
  if (isIdiom && unit !== "day") return words;
  return count < 0 ? `${amount} ago` : `in ${amount}`;
}

const relativePhrases = lazy(() =>
  certainMeanings(
    LOCALES.flatMap((locale) => {
      const [idioms, sums] = (["auto", "always"] as const).map(
        (numeric) => new Intl.RelativeTimeFormat(`${locale}-u-nu-latn`, { numeric }),
      );
      const phrases = UNITS.flatMap((unit) =>
        [0, ...COUNTS].flatMap((count): [string, string][] => {
          const sum = sums?.format(count, unit) ?? "";
          const idiom = Math.abs(count) > 2 ? sum : (idioms?.format(count, unit) ?? "");
          const forms = count === 0 ? [idiom] : [idiom, sum];
          return forms.map((words) => [keyOf(words), inEnglish(count, unit, words, words !== sum)]);
        }),
      );
      phrases.push([keyOf(idioms?.format(0, "second") ?? ""), "in 0 minutes"]);
      // Accents may be left out but not added: "tháng sau" is next month, and "tháng sáu" is June.
      return phrases.flatMap(([key, meaning]) =>
        [key, unaccented(key)].map((each): [string, string] => [each, meaning]),
      );
    }),
  ),
);

/** The English for `vor 3 Tagen`, `i övermorgon` and the like. Any other words stay. */
export function relativeInEnglish(words: string): string {
  const english = relativePhrases().get(keyOf(words));
  return english?.replace("#", NUMBER.exec(words)?.[0] ?? "#") ?? words;
}

function namesIn(locale: string): [name: string, mark: string][] {
  const styles: Intl.DateTimeFormatOptions[] = [
    { month: "long" },
    { dateStyle: "full" },
    { month: "short", day: "numeric", weekday: locale === "en" ? "short" : "long" },
  ];
  const formats = styles.map((style) => new Intl.DateTimeFormat(`${locale}-u-nu-latn`, { ...style, timeZone: "UTC" }));
  // The firsts of the months of a year fall on every weekday.
  return Array.from({ length: 12 }, (_, month) => new Date(Date.UTC(2027, month))).flatMap((date) =>
    formats
      .flatMap((format) => format.formatToParts(date))
      .filter(({ type, value }) => (type === "month" || type === "weekday") && /\p{L}/u.test(value))
      .flatMap(({ type, value }) => {
        const name = value.toLowerCase().replace(/\.$/, "");
        const mark = type === "month" ? `M${date.getUTCMonth() + 1}` : `W${(date.getUTCDay() + 6) % 7}`;
        // As they stand in a sentence: "sexta", "fredagen", "в пятницу".
        const inflected = name
          .replace(/-feira$/, "")
          .replace(/dag$/, locale === "sv" ? "dagen" : "dag")
          .replace(/а$/, "у");
        return [name, unaccented(name).replace("ʼ", "'"), inflected].map((each): [string, string] => [each, mark]);
      }),
  );
}

const englishNames = lazy(() => new Map([...Object.entries(SHORT_NAMES), ...namesIn("en")]));
const allNames = lazy(() => certainMeanings([...englishNames(), ...SPACED_LOCALES.flatMap(namesIn)]));

/** Puts `M1` to `M12` for the names of months, and `W0` to `W6` for weekdays. Nobody can type those in lower case. */
export function markNames(words: string): string {
  // Loading every language holds the gateway for 50 ms, which plain English can do without.
  const isEnglish = (words.match(NAME) ?? []).every((word) => englishNames().has(word) || ENGLISH_WORD.test(word));
  const names = isEnglish ? englishNames() : allNames();
  const inHan = (_: string, chinese?: string, japanese = ""): string =>
    ` W${chinese ? Math.min("一二三四五六日天".indexOf(chinese), 6) : "月火水木金土日".indexOf(japanese)} `;
  return words
    .replaceAll(HAN_WEEKDAY, inHan)
    .replaceAll(NAME, (word, name: string) => (names.has(name) ? ` ${names.get(name)} ` : word));
}
