import { HOUR, MINUTE, SECOND } from "../basics/units.ts";
import { cardinalOf } from "./numerals.ts";
import { relativeInEnglish } from "./vocabulary.ts";

/** A distance from the present. Days and months are the calendar's, whatever the clocks do meanwhile. */
export interface Offset {
  unit: "ms" | "days" | "months";
  count: number;
}

const UNITS: [RegExp, Offset["unit"], size: number][] = [
  [/^sec(?:ond)?s?$/, "ms", SECOND],
  [/^m(?:in(?:ute)?s?)?$/, "ms", MINUTE],
  [/^h(?:(?:ou)?rs?)?$/, "ms", HOUR],
  [/^d(?:ays?)?$/, "days", 1],
  [/^w(?:(?:ee)?ks?)?$/, "days", 7],
  [/^fortnights?$/, "days", 14],
  [/^months?$/, "months", 1],
  [/^y(?:ea)?rs?$/, "months", 12],
];
/** Everyday forms that Unicode's tables lack. */
const RESPELLINGS: [RegExp, string][] = [
  [/^(?:the )?day after tomorrow$|^あさって$|^övermorgon$/, "in 2 days"],
  [/^(?:the )?day before yesterday$|^おととい$|^förrgår$/, "2 days ago"],
  [/^大[后後]天$/, "in 3 days"],
  [/^大前天$/, "3 days ago"],
  [/^本日$/, "today"],
  [/^en (?=\S+ \S+$)/, "dentro de "],
  [/^(?:tmrw?|あした)$/, "tomorrow"],
  [/^right now$/, "now"],
  [/\ban hour and a half\b/, "90 minutes"],
  [/\bhalf an hour\b/, "30 minutes"],
  [/^in (\d+) ?h ?(\d\d)$/, "in $1 hours $2 minutes"],
  [/^(\d+)[个個]半小[时時]/, "$1.5小时"],
  [/^半[个個]?小[时時]/, "30分钟"],
  [/(?<!\d\d ?年)[以之](?=[后後前]$)|[个個](?=小[时時])/g, ""],
  [/(?<=\d)[个個]?(?:星期|礼拜|禮拜)(?=[后前]$)/, "周"],
];
const DIRECTED =
  /^(?:(?:in |dans |om |\+)(?<ahead>.+)|(?<later>.+) (?:later|from (?:now|today))|-(?<back>.+)|(?<ago>.+) ago)$/;
const AMOUNT = /((?!0\d)\d{1,3}(?:\.\d+)?) ?([a-z]+)(?:,? and |,? |$|(?=\d))/gy;

function readEnglish(words: string): Offset | undefined {
  if (words === "today") return { unit: "days", count: 0 };
  const { ahead, later, back, ago } = DIRECTED.exec(words)?.groups ?? {};
  const amounts = ahead ?? later ?? back ?? ago ?? "";
  const parts = [...amounts.matchAll(AMOUNT)].flatMap(([text, count, name = ""]) => {
    const [, unit, size = 0] = UNITS.find(([pattern]) => pattern.test(name)) ?? [];
    const isWhole = unit === "ms" || Number.isInteger(Number(count));
    return unit && isWhole ? { text, unit, count: Math.round(Number(count) * size) } : [];
  });
  const unit = parts[0]?.unit;
  if (!unit || parts.some((part) => part.unit !== unit) || parts.map(({ text }) => text).join("") !== amounts)
    return undefined;
  return { unit, count: parts.reduce((sum, { count }) => sum + count, 0) * ((ahead ?? later) ? 1 : -1) };
}

/** `tomorrow`, `in 2 hours 30 minutes`, `vor drei Tagen`, `2小时后`: all of the words, or nothing. */
export function readOffsetWords(typed: string): Offset | undefined {
  const words = RESPELLINGS.reduce((text, [pattern, spelling]) => text.replace(pattern, spelling), typed);
  // Only before the unit, since the French for "ago" is "il y a".
  const counted = words.replace(/\p{L}+(?= \p{L}+(?: ago| later| from \w+| fa| geleden| sedan)?$)/u, (word) =>
    String(cardinalOf(word) ?? word),
  );
  return readEnglish(counted) ?? readEnglish(relativeInEnglish(words)) ?? readEnglish(relativeInEnglish(counted));
}
