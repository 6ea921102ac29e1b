import {
  addMonths,
  type Day,
  type Days,
  monthOf,
  partsOf,
  type Preference,
  preferred,
  realDay,
  weekdayOf,
  yearOf,
} from "./calendar.ts";
import { DateDoubt } from "./doubts.ts";
import { type DayWords, readInAnyLanguage } from "./languages.ts";
import { takeNamedSpan, type Unit } from "./named-spans.ts";

/** Far enough to reach a 29 February. */
const YEARS_AROUND = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
const FILLER = /^(?:(?:on|at|by|the|am|le|el|den|på|em|il|op|of) |[\s,的の])+|(?: (?:of|de|at)|[\s,的のに])+$/g;
const NUMERIC = /(?<![\d/.-])(\d{1,4})([/.-])(\d{1,2})(?:\2(\d{1,4}))?\.?(?![\d/.-])/;
const DAY_OF_MONTH = /^(\d{1,2})(?:st|nd|rd|th|[号號日])$/;
/** Spellings that chrono does not know. */
const RESPELLINGS: [RegExp, string][] = [
  [/^day after tomorrow$|^明後日$|^あさって$|^övermorgon$/, "in 2 days"],
  [/^day before yesterday$|^おととい$|^förrgår$/, "2 days ago"],
  [/^(?:this |coming )+(?=\w+day$)/, ""],
  [/\b(tue|wed|thu)(?:s|rs?)\b/, "$1"],
  [/^(?:a|one) week (?:from )?today$/, "in 1 week"],
  [/\ba fortnight\b/, "2 weeks"],
  [/\ban hour and a half\b/, "90 minutes"],
  [/^in (\d+) ?h ?(\d\d)$/, "in $1 hours $2 minutes"],
  [/^一[个個]半小[时時]/, "90分钟"],
  [/^(\d\d?)\. (?=april|august|september|november)/, "$1 "],
  [/ʼ/, "'"],
  [/^(\d\d? tháng \d\d?),/, "$1 năm"],
  [/(?<=[\d一二两兩三四五六七八九十])[周週](?=[后後前]$)/, "个星期"],
  [/dagen$/, "dag"],
  [/^om (?=\p{L}+ (?:minut|timm|dag|veck|månad))/u, "efter "],
];

export interface Present {
  today: Day;
  prefer: Preference;
}

/** The days that words name, beside what else they say. */
export type DayReading = { words?: DayWords; days?: Days };

const oneDay = (day: Day | undefined): Days[] => (day === undefined ? [] : [{ first: day, count: 1 }]);

export function withoutFiller(words: string): string {
  return words.replaceAll(/\s+/g, " ").replaceAll(FILLER, "");
}

function pick(candidates: Days[], { today, prefer }: Present): Days {
  const days = preferred(candidates, today, prefer);
  if (!days) throw new DateDoubt("unreadable");
  return days;
}

function daysOf(words: DayWords, present: Present): Days | undefined {
  const { today } = present;
  const yearsOf = (year: number | undefined): number[] =>
    year === undefined ? YEARS_AROUND.map((step) => partsOf(today).year + step) : [year];
  switch (words.kind) {
    case "duration":
    case "time":
      return undefined;
    case "months":
      return { first: addMonths(today, words.months), count: 1 };
    case "weekday": {
      const thisWeek = today - weekdayOf(today) + words.weekday;
      return pick(
        [-7, 0, 7].flatMap((step) => oneDay(thisWeek + step)),
        present,
      );
    }
    case "month":
      if (words.year !== undefined) return monthOf(words.year, words.month);
      return pick(
        yearsOf(undefined).map((year) => monthOf(year, words.month)),
        present,
      );
    case "date": {
      const candidates = yearsOf(words.year).flatMap((year) => oneDay(realDay(year, words.month, words.day)));
      const days = pick(candidates, words.year === undefined ? present : { today, prefer: "nearest" });
      if ((words.weekday ?? weekdayOf(days.first)) !== weekdayOf(days.first)) throw new DateDoubt("weekday");
      return days;
    }
  }
}

/** `25/12`, `25.12.2027` or `2027-12-25`, where only one order of the parts gives a date. */
function numericDate([, first = "", , second = "", third]: RegExpExecArray): DayWords {
  const [a, b, c] = [Number(first), Number(second), Number(third)];
  if (first.length === 4 && third) return { kind: "date", year: a, month: b, day: c };
  if (a <= 12 && b <= 12 && a !== b) throw new DateDoubt("dayOrMonth");
  if (third && third.length !== 4 && a !== c && realDay(2000 + a, b, c) !== undefined) throw new DateDoubt("shortYear");
  const year = third === undefined ? undefined : c + (third.length === 4 ? 0 : 2000);
  return a > 12 ? { kind: "date", year, month: b, day: a } : { kind: "date", year, month: a, day: b };
}

async function readWords(words: string, today: Day): Promise<DayWords> {
  const numeric = /\d ?(?:h|min|day|week|小|個|个)/.test(words) ? null : NUMERIC.exec(words);
  if (!numeric) {
    const respelled = RESPELLINGS.reduce((text, [pattern, spelling]) => text.replace(pattern, spelling), words);
    return readInAnyLanguage(respelled, today);
  }
  const date = numericDate(numeric);
  const rest = withoutFiller(words.replace(numeric[0], " ").replaceAll(/[()]/g, ""));
  const beside = rest === "" ? undefined : await readInAnyLanguage(rest, today);
  if (beside && beside.kind !== "weekday") throw new DateDoubt("unreadable");
  return date.kind === "date" ? { ...date, weekday: beside?.weekday } : date;
}

/** "Friday next week", "the 5th of next month", "明年3月10日". */
async function readWithin(span: Days, unit: Unit, rest: string): Promise<Days> {
  const end = span.first + span.count;
  if (rest === "") return span;
  if (/^(?:end|底)$/.test(rest) && unit !== "week") return { first: end - 1, count: 1 };
  const { days, words } = await readDays(rest, { today: span.first, prefer: "future" });
  const isOfItsOwn = words?.kind === "date" && words.year !== undefined;
  const isOneOfMany = words?.kind === "weekday" && span.count > 7;
  if (!days || isOfItsOwn || isOneOfMany || days.first + days.count > end) throw new DateDoubt("unreadable");
  return days;
}

/** Whole spans and plain offsets, which need no language loaded. */
function readSimple(words: string, present: Present): Days | undefined {
  const { today } = present;
  const { year, month } = partsOf(today);
  const [, wholeYear, wholeMonth] = /^((?:19|20)\d{2})(?:[-/年](0?[1-9]|1[0-2])月?|年)?$/.exec(words) ?? [];
  if (wholeYear) return wholeMonth ? monthOf(Number(wholeYear), Number(wholeMonth)) : yearOf(Number(wholeYear));
  if (/^(?:end of (?:the )?month|月底|月末)$/.test(words))
    return { first: monthOf(year, month + 1).first - 1, count: 1 };
  if (/^(?:weekend|[周週]末)$/.test(words)) {
    return pick(
      [-2, 5].map((step) => ({ first: today - weekdayOf(today) + step, count: 2 })),
      present,
    );
  }
  const dayOfMonth = Number(DAY_OF_MONTH.exec(words)?.[1]);
  if (!dayOfMonth) return undefined;
  const months = [-2, -1, 0, 1, 2]
    .map((step) => monthOf(year, month + step))
    .filter(({ count }) => count >= dayOfMonth);
  return pick(
    months.flatMap(({ first }) => oneDay(first + dayOfMonth - 1)),
    present,
  );
}

/** Reads words in lower case that hold no clock time. */
export async function readDays(text: string, present: Present): Promise<DayReading> {
  const simple = readSimple(text, present);
  if (simple) return { days: simple };
  const named = takeNamedSpan(text, present.today);
  if (named) return { days: await readWithin(named.span, named.unit, withoutFiller(named.rest)) };
  const words = await readWords(text, present.today);
  return { words, days: daysOf(words, present) };
}
