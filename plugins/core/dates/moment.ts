import { TZDate } from "@date-fns/tz";
import type { ParsedComponents } from "chrono-node";
import type { Context } from "../service/context.ts";
import { EarlyReply, invalidInput } from "../replies/errors.ts";
import { needsInput } from "../replies/reply.ts";
import { quote, tidy } from "../text/text.ts";
import { formatDay } from "./format.ts";

const LONGEST_DATE = 100;
const ISO =
  /^(\d{4})[-/.年](\d{1,2})[-/.月](\d{1,2})日?(?:[T ](\d{1,2}):(\d{2})(?::(\d{2})(\.\d+)?)? ?(Z|[+-]\d{2}:?\d{2})?)?$/i;
const DAY_AND_MONTH = /(?<![\d/.:-])(\d{1,2})[/.-](\d{1,2})(?:[/.-](?:\d{4}|\d{2}))?(?![\d:]| ?[ap]m)/i;
const NAMED_SPAN = /^(?:last|this|next) (week|month|year)$/i;
const LOOKS_BACK = /\b(last|past|ago|yesterday)\b|上个?(周|星期|礼拜)/i;
const PART_OF_DAY = /\b(morning|afternoon|evening|(to)?night)\b|[早晚夜晨午]/i;
/** An hour up to 7 with neither a leading zero nor am or pm. */
const BARE_SMALL_HOUR =
  /(?:\bat [1-7]|(?<![\d:.])[1-7][:.]\d\d)(?![\d:.]| ?[ap]\.?m)|(?<![\d十])[1-7一二两三四五六七]点/i;

const DOUBTS = {
  invalid_date: "is not a date that Errands can read",
  ambiguous_date: "could have the day or the month first",
  ambiguous_time: "leaves the time of day open",
  wrong_weekday: "names a weekday that is not that date's",
};

type Doubt = keyof typeof DOUBTS;

/** A date as typed: an instant, or a whole day or longer span in the person's zone. */
export interface Moment {
  /** Its first instant, in Unix ms. */
  start: number;
  /** The first instant after it, so an `until` of a bare date includes that day. */
  end: number;
  /** `YYYY-MM-DD` in the person's zone. */
  day: string;
  precision: "time" | "day" | "span";
}

export interface DateField {
  /** The argument that holds it, for the question when it cannot be read. */
  argument: string;
  /** Which "Friday" or "3 May" is meant when the text does not say. */
  prefer: "past" | "future";
}

type Calendar = Pick<Context, "timeZone" | "clock">;

type Span = "week" | "month" | "year";

interface Parts {
  date: [year: number, month: number, day: number];
  time?: [hour: number, minute: number, second: number, ms: number];
  offsetMinutes?: number;
  /** It stands for the week, month or year that holds the date. */
  span?: Span;
}

function readIso(text: string): Parts | undefined {
  const [, wholeYear, wholeMonth] = /^((?:19|20)\d{2})(?:[-/年](\d{1,2})月?|年)?$/.exec(text) ?? [];
  if (wholeYear) return { date: [Number(wholeYear), Number(wholeMonth ?? 1), 1], span: wholeMonth ? "month" : "year" };
  const match = ISO.exec(text) ?? /^(\d{4})(\d{2})(\d{2})$/.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second = "0", fraction = "0", zone] = match;
  const parts: Parts = { date: [Number(year), Number(month), Number(day)] };
  if (hour) parts.time = [Number(hour), Number(minute), Number(second), Math.floor(Number(fraction) * 1000)];
  if (zone) {
    const minutes = zone.length === 1 ? 0 : Number(zone.slice(1, 3)) * 60 + Number(zone.slice(-2));
    parts.offsetMinutes = zone.startsWith("-") ? -minutes : minutes;
  }
  return parts;
}

/** The parser would fill in a time for "evening", and take "at 5" for the small hours. */
function isTimeUnclear(words: string, start: ParsedComponents): boolean {
  if (!start.isCertain("hour")) return PART_OF_DAY.test(words);
  return BARE_SMALL_HOUR.test(words) && !PART_OF_DAY.test(words) && (start.get("hour") ?? 0) < 12;
}

async function readWords(text: string, field: DateField, calendar: Calendar): Promise<Parts | Doubt> {
  const { prefer } = field;
  const { casual } = /\p{sc=Han}/u.test(text) ? await import("chrono-node/zh/hans") : await import("chrono-node/en");
  const now = calendar.clock.now();
  const reference = { instant: new Date(now), timezone: -new TZDate(now, calendar.timeZone).getTimezoneOffset() };
  const words = text.replace(/^(on|at|by) /i, "");
  const forwardDate = prefer === "future" && !LOOKS_BACK.test(words);
  const [found] = casual.parse(words, reference, { forwardDate });
  // A partial match would silently drop words such as "not" or "the week after".
  if (!found || found.end || found.text.length < words.length) return "invalid_date";

  const { start } = found;
  if (isTimeUnclear(words, start)) return "ambiguous_time";
  const part = (name: Parameters<typeof start.get>[0]): number => start.get(name) ?? 0;
  const date = new Date(Date.UTC(part("year"), part("month") - 1, part("day")));
  const liesAhead = date.toISOString().slice(0, 10) > formatDay(now, calendar.timeZone);
  if (prefer === "past" && liesAhead && !/\b(next|this)\b/i.test(words)) {
    if (start.isCertain("weekday") && !start.isCertain("day")) date.setUTCDate(date.getUTCDate() - 7);
    else if (start.isCertain("month") && !start.isCertain("year")) date.setUTCFullYear(date.getUTCFullYear() - 1);
  }
  if (start.isCertain("weekday") && start.get("weekday") !== date.getUTCDay()) return "wrong_weekday";
  const hasTime = start.isCertain("hour");
  const namedSpan = NAMED_SPAN.exec(words)?.[1]?.toLowerCase() as Span | undefined;
  return {
    date: [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()],
    time: hasTime ? [part("hour"), part("minute"), part("second"), 0] : undefined,
    offsetMinutes: hasTime && start.isCertain("timezoneOffset") ? part("timezoneOffset") : undefined,
    span: namedSpan ?? (start.isCertain("month") && !start.isCertain("day") ? "month" : undefined),
  };
}

function toMoment({ date, time, offsetMinutes, span }: Parts, timeZone: string): Moment | undefined {
  const [year, month, day] = date;
  const utcDay = new Date(Date.UTC(year, month - 1, day));
  if (utcDay.getUTCFullYear() !== year || utcDay.getUTCMonth() !== month - 1) return undefined;
  const midnight = (monthIndex: number, dayOfMonth: number): number =>
    new TZDate(year, monthIndex, dayOfMonth, timeZone).getTime();
  const moment = (precision: Moment["precision"], start: number, end: number): Moment => {
    return { start, end, day: formatDay(start, timeZone), precision };
  };
  const monday = day - ((utcDay.getUTCDay() + 6) % 7);
  if (span === "week") return moment("span", midnight(month - 1, monday), midnight(month - 1, monday + 7));
  if (span === "month") return moment("span", midnight(month - 1, 1), midnight(month, 1));
  if (span === "year") return moment("span", midnight(0, 1), midnight(12, 1));
  if (!time) return moment("day", midnight(month - 1, day), midnight(month - 1, day + 1));
  if (time[0] > 23 || time[1] > 59 || time[2] > 59 || Math.abs(offsetMinutes ?? 0) > 14 * 60) return undefined;
  const instant =
    offsetMinutes === undefined
      ? new TZDate(year, month - 1, day, ...time, timeZone).getTime()
      : Date.UTC(year, month - 1, day, ...time) - offsetMinutes * 60_000;
  return moment("time", instant, instant + 1);
}

function isAmbiguous(text: string): boolean {
  const [, first, second] = (DAY_AND_MONTH.exec(text) ?? []).map(Number);
  return first !== undefined && second !== undefined && first !== second && first <= 12 && second <= 12;
}

async function readParts(text: string, field: DateField, calendar: Calendar): Promise<Parts | Doubt> {
  if (text.length > LONGEST_DATE) return "invalid_date";
  return readIso(text) ?? (isAmbiguous(text) ? "ambiguous_date" : readWords(text, field, calendar));
}

/** Reads `2027-03-01`, `1 March 9:30`, `last Friday`, `in 2 hours` or `明天`, and asks about anything unclear. */
export async function parseMoment(typed: string, field: DateField, calendar: Calendar): Promise<Moment> {
  const parts = await readParts(tidy(typed), field, calendar);
  const moment = typeof parts === "string" ? undefined : toMoment(parts, calendar.timeZone);
  if (moment) return moment;
  const reason = typeof parts === "string" ? parts : "invalid_date";
  const prompt = `${field.argument} ${quote(typed, 60)} ${DOUBTS[reason]}. Give it as YYYY-MM-DD, or YYYY-MM-DD HH:mm.`;
  throw new EarlyReply(needsInput({ prompt, missing: [field.argument], reason }));
}

/** `since` and `until` as a span in Unix ms: the first is inside it, the second is not. */
export async function parsePeriod(
  typed: { since?: string; until?: string },
  calendar: Calendar,
): Promise<{ since?: number; until?: number }> {
  const read = async (argument: "since" | "until"): Promise<Moment | undefined> =>
    typed[argument] === undefined ? undefined : parseMoment(typed[argument], { argument, prefer: "past" }, calendar);
  const period = { since: (await read("since"))?.start, until: (await read("until"))?.end };
  if ((period.since ?? -Infinity) >= (period.until ?? Infinity)) throw invalidInput("since is after until. Swap them.");
  return period;
}

/** When something is to happen that was given a day but no time: at nine in the morning. */
export function instantOf({ start, precision }: Moment, timeZone: string): number {
  return precision === "time" ? start : new TZDate(start, timeZone).setHours(9);
}
