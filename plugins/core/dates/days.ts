// A closed grammar: each form is matched from end to end, so no word is ever dropped.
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
import { stepOf, takeNamedSpan, type Unit } from "./named-spans.ts";
import { readOffsetWords } from "./relative.ts";
import { markNames, relativeInEnglish } from "./vocabulary.ts";

/** Far enough to reach a 29 February. */
const YEARS_AROUND = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
/** A year in two digits that is further off than this may be of another century. */
const MAX_SHORT_YEARS = 15;
const FILLER = /^(?:(?:on|at|by|the|am|le|el|den|på|il(?! y)|op|of) |[\s,的の])+|(?: (?:of|de|at|-)|[\s,的のに])+$/g;
const NUMERIC = /^(\d{1,2})([/.-])(\d{1,2})(?:\2(\d\d|\d{4}))?\.?$/;
const DAY = String.raw`(?<day>\d{1,2})(?:st|nd|rd|th|er|e|\.?[º°]|\.)?`;
const YEAR = String.raw`(?:(?:,? (?:of |del? |năm )?|, ?| ?[/-] ?)(?<year>\d{4})(?: [гр]\.?| года| року)?)?`;
const DATES = [
  String.raw`(?:em |ngày )?${DAY}(?: of| de| ?[/-])? M(?<month>\d+)${YEAR}`,
  String.raw`M(?<month>\d+)(?: the|,| [/-])? ?(?<!\d)${DAY}${YEAR}`,
  String.raw`(?:in |im |en |em )?M(?<month>\d+)${YEAR}`,
  String.raw`(?<year>\d{4})[,-]? M(?<month>\d+)(?: -?${DAY})?`,
  String.raw`(?<year>\d{4})[/.-](?<month>\d\d?)[/.-](?<day>\d\d?)`,
  String.raw`(?<year>(?:19|20)\d\d)(?:[/-](?<month>0?[1-9]|1[0-2])| ?年)?`,
  String.raw`(?:(?<year>\d\d|\d{4}) ?年 ?)?(?<month>\d\d?) ?月份?(?: ?(?<day>\d\d?) ?[日号號]?)?`,
  String.raw`(?<day>\d\d?)(?:st|nd|rd|th|[日号號])`,
].map((form) => new RegExp(`^${form}$`));

export interface Present {
  today: Day;
  prefer: Preference;
}

/** `open`: what the words name without saying which one, as "Friday", "the 5th" and "3 May" do. */
export interface DayReading extends Days {
  open?: "weekday" | "dayOfMonth" | "dayOrMonthOfYear";
}

type DateParts = Partial<Record<"year" | "month" | "day", number>>;

const oneDay = (day: Day | undefined): Days[] => (day === undefined ? [] : [{ first: day, count: 1 }]);

export function withoutFiller(words: string): string {
  return words.replaceAll(/\s+/g, " ").replaceAll(FILLER, "");
}

function pick(candidates: Days[], { today, prefer }: Present): Days {
  const days = preferred(candidates, today, prefer);
  if (!days) throw new DateDoubt("impossible");
  return days;
}

/** `25/12` or `25.12.2027`, where only one order of the parts gives a date. */
function numericParts([, first, , second, third]: RegExpExecArray): DateParts {
  const [a, b, year] = [Number(first), Number(second), third === undefined ? undefined : Number(third)];
  if (a <= 12 && b <= 12 && a !== b) throw new DateDoubt("dayOrMonth");
  if (year && year !== a && realDay(2000 + a, b, year) !== undefined) throw new DateDoubt("shortYear");
  return a > 12 ? { year, month: b, day: a } : { year, month: a, day: b };
}

function partsIn(words: string): DateParts {
  const numeric = NUMERIC.exec(words);
  if (numeric) return numericParts(numeric);
  const groups = DATES.map((form) => form.exec(words)?.groups).find(Boolean);
  if (!groups) throw new DateDoubt("unreadable");
  return Object.fromEntries(
    Object.entries(groups).flatMap(([part, digits]) => (digits ? [[part, Number(digits)]] : [])),
  );
}

function readDate(words: string, present: Present): DayReading {
  const now = partsOf(present.today);
  const { year: written, month, day } = partsIn(words);
  const year = written !== undefined && written < 100 ? 2000 + written : written;
  if (year !== written && Math.abs(Number(year) - now.year) > MAX_SHORT_YEARS) throw new DateDoubt("unreadable");
  if (month === undefined) {
    if (day === undefined) return yearOf(year ?? now.year);
    const months = [-2, -1, 0, 1, 2].map((step) => monthOf(now.year, now.month + step));
    const candidates = months.flatMap(({ first, count }) => (day >= 1 && day <= count ? oneDay(first + day - 1) : []));
    return { ...pick(candidates, present), open: "dayOfMonth" };
  }
  const inYear = (each: number): Days[] =>
    day === undefined && month >= 1 && month <= 12 ? [monthOf(each, month)] : oneDay(realDay(each, month, day ?? 1));
  if (year !== undefined) return pick(inYear(year), { ...present, prefer: "nearest" });
  const candidates = YEARS_AROUND.flatMap((step) => inYear(now.year + step));
  return { ...pick(candidates, present), open: "dayOrMonthOfYear" };
}

/** A weekday with the one word that says which, or with none. */
function readWeekday(weekday: number, which: string, present: Present): DayReading | undefined {
  const { today, prefer } = present;
  const thisWeek = today - weekdayOf(today) + weekday;
  const coming = thisWeek > today ? thisWeek : thisWeek + 7;
  const candidates = [-7, 0, 7].flatMap((step) => oneDay(thisWeek + step));
  if (which === "") return { ...pick(candidates, present), open: "weekday" };
  if (/^(?:(?:this )?(?:up)?coming|kommende[nr]?|kommande|(?:aan)?komende?)$/.test(which)) return oneDay(coming)[0];
  const step = stepOf(which);
  if (step === undefined) return undefined;
  // "Last Monday" on a Wednesday is two days ago to some, and nine to others.
  const isOpen = step === -1 ? thisWeek < today : step === 0 && prefer === "past" && thisWeek > today;
  if (isOpen) throw new DateDoubt("unreadable");
  return oneDay(step === 0 && prefer === "future" && thisWeek < today ? coming : thisWeek + 7 * step)[0];
}

/** A date, a weekday, or a date with its weekday before or after it. */
function readNamed(typed: string, present: Present): DayReading {
  const words = withoutFiller(markNames(typed.replaceAll(/[()]/g, " "))).replaceAll(" ,", ",");
  // Alone, these short names of months are as likely to be other words.
  if (/^(?:mar|ago|set|out)$/.test(typed)) throw new DateDoubt("unreadable");
  const [hasWeekday, before = "", weekday, after = ""] =
    /^(?:(?:n[ao]|во?|у|hari|يوم) )?(.*?)W(\d)(.*)$/.exec(words) ?? [];
  if (!hasWeekday) return readDate(words, present);
  const rest = withoutFiller(before + after);
  // "The 2nd Monday of March" counts Mondays.
  if ((before && after) || /\d(?:st|nd|rd|th) $/.test(before)) throw new DateDoubt("unreadable");
  if (/^\d\d?$/.test(rest)) throw new DateDoubt("timeOrDate");
  const named = readWeekday(Number(weekday), rest, present);
  if (named) return named;
  const { first, count, open } = readDate(rest, present);
  if (count > 1) throw new DateDoubt("unreadable");
  if (weekdayOf(first) !== Number(weekday)) throw new DateDoubt(open === "dayOfMonth" ? "unreadable" : "weekday");
  return { first, count };
}

/** "Friday next week", "the 5th of next month", "明年3月10日". */
function readWithin({ first, count }: Days, unit: Unit, rest: string): Days {
  if (rest === "") return { first, count };
  if (/^(?:end|底)$/.test(rest) && count > 7) return { first: first + count - 1, count: 1 };
  const { open, ...days } = readNamed(rest, { today: first, prefer: "future" });
  const fitting = { weekend: "weekday", week: "weekday", month: "dayOfMonth", year: "dayOrMonthOfYear" }[unit];
  if (open !== fitting || days.first < first || days.first >= first + count) throw new DateDoubt("unreadable");
  return days;
}

/** Reads words in lower case that hold no clock time. */
export function readDays(words: string, present: Present): DayReading {
  const { today, prefer } = present;
  // 25日前 is "by the 25th" in Chinese and "25 days ago" in Japanese. Only the first can be due this month.
  const byDay = Number(/^(\d\d?) ?[日号號][以之]?前$/.exec(words)?.[1]);
  if (byDay <= 31) {
    if (prefer !== "future" || byDay < partsOf(today).day) throw new DateDoubt("unreadable");
    return readWithin(monthOf(partsOf(today).year, partsOf(today).month), "month", `${byDay}日`);
  }
  const weekends = [-2, 5].map((step) => ({ first: today - weekdayOf(today) + step, count: 2 }));
  if (/^(?:weekend|[周週]末)$/.test(words)) return pick(weekends, present);
  const { unit, count = 0 } = readOffsetWords(words) ?? {};
  if (unit === "days") return { first: today + count, count: 1 };
  if (unit === "months") return { first: addMonths(today, count), count: 1 };
  const english = relativeInEnglish(words).replace(/^(?:end of (?:the )?month|月[底末])$/, "end of this month");
  const named = takeNamedSpan(english, today);
  return named ? readWithin(named.span, named.unit, withoutFiller(named.rest)) : readNamed(words, present);
}
