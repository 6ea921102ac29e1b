import { DAY, HOUR, MINUTE, SECOND } from "../basics/units.ts";
import { gap } from "../input/gaps.ts";
import { narrow } from "../input/values.ts";
import { quote } from "../text/text.ts";
import type { Clock } from "../time/clock.ts";
import { dayAt, type Days, instantAt, type Preference, realDay, wallTime } from "./calendar.ts";
import { takeClockTime } from "./clock-time.ts";
import { hourOfDay, takeDayPart } from "./day-parts.ts";
import { readDays, withoutFiller } from "./days.ts";
import { DateDoubt } from "./doubts.ts";
import { describeDay, describeTime, formatClock, formatDay } from "./format.ts";
import { PASSED } from "./notes.ts";
import { hanInDigits } from "./numerals.ts";
import { readOffsetWords } from "./relative.ts";
import { onlyInstant, readOffset } from "./zones.ts";

const MAX_DATE_LENGTH = 100;
const SMALL_HOURS_MS = 5 * HOUR;
const YEARS = [Date.UTC(1000, 0), Date.UTC(9999, 0)] as const;
const ISO =
  /^(\d{4})(?:[-/.年](\d{1,2})[-/.月](\d{1,2})日?|(\d\d)(\d\d))(?:[t ](\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(z|[+-]\d\d:?\d\d)?)?$/;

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
  /** `future` for something due, `past` for a history, `nearest` for a filter. */
  prefer: Preference;
  /** For a due date or the time of a call: a week or a month gets a question, and a date that has passed a remark. */
  oneDay?: boolean;
}

/** All that the meaning of words depends on. A handler passes its context. */
export interface Calendar {
  timeZone: string;
  clock: Pick<Clock, "now">;
  /** What words were taken for in this call, by the words. Core shows these in the prompt and the reply. */
  datesRead?: Map<string, string>;
}

function atInstant(start: number, timeZone: string): Moment {
  return { start, end: start + 1, day: formatDay(start, timeZone), precision: "time" };
}

function overDays({ first, count }: Days, timeZone: string): Moment {
  const [start, end] = [instantAt(first * DAY, timeZone), instantAt((first + count) * DAY, timeZone)];
  return { start, end, day: formatDay(start, timeZone), precision: count === 1 ? "day" : "span" };
}

function readIso(text: string, timeZone: string): Moment | undefined {
  const [isIso, year, month, day, packedMonth, packedDay, hour, minute, second = "0", zone] = ISO.exec(text) ?? [];
  if (!isIso) return undefined;
  const first = realDay(Number(year), Number(month ?? packedMonth), Number(day ?? packedDay));
  if (first === undefined) throw new DateDoubt("impossible");
  if (hour === undefined) return overDays({ first, count: 1 }, timeZone);
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) >= 60) throw new DateDoubt("unreadable");
  const wall = first * DAY + Number(hour) * HOUR + Number(minute) * MINUTE + Math.round(Number(second) * SECOND);
  const start = onlyInstant(wall, { offset: zone === undefined ? undefined : readOffset(zone) }, timeZone);
  // "9:00-10:00" is a meeting more often than a time in Hawaii. In Hawaii, both start at the same instant.
  const [, rangeEnd = ""] = / \d+:\d\d ?-(\d\d:\d\d)$/.exec(text) ?? [];
  if (rangeEnd > formatClock(wall, "UTC") && wallTime(start, timeZone) !== wall) throw new DateDoubt("offsetOrRange");
  return atInstant(start, timeZone);
}

function readWords(text: string, prefer: Preference, { clock, timeZone }: Calendar): Moment {
  const now = clock.now();
  const today = dayAt(now, timeZone);
  const offset = readOffsetWords(withoutFiller(text));
  if (offset?.unit === "ms") return atInstant(now + offset.count, timeZone);
  const { part, rest: withoutPart } = takeDayPart(text);
  const { time, rest } = takeClockTime(withoutPart.trim());
  const days = withoutFiller(rest) === "" ? undefined : readDays(withoutFiller(rest), { today, prefer });

  if (!time && part) throw new DateDoubt("timeOfDay");
  if (!time && days) return overDays(days, timeZone);
  if (!time) throw new DateDoubt("unreadable");
  if (days && days.count > 1) throw new DateDoubt("severalDays");
  if (time.couldBeDate && days?.open === "weekday") throw new DateDoubt("timeOrDate");
  if (time.couldBeDuration && prefer === "past") throw new DateDoubt("timeOrDuration");
  if (time.isMidnight && !part && days && days.first !== today) throw new DateDoubt("midnight");

  const sinceMidnight = hourOfDay(time, part) * HOUR + time.ms;
  const isSmallHours = wallTime(now, timeZone) - today * DAY < SMALL_HOURS_MS;
  if (part === "night" && sinceMidnight > DAY && isSmallHours && (days?.first ?? today) === today)
    throw new DateDoubt("tonight");
  const on = (day: number): number => onlyInstant(day * DAY + sinceMidnight, time.zone, timeZone);
  if (days && days.open !== "weekday") return atInstant(on(days.first), timeZone);
  // A time with no date is the next or the last time that the clock shows it, which in another zone is on another day.
  const isElsewhere = time.zone.place !== undefined || time.zone.offset !== undefined;
  const day = days?.first ?? today + (isElsewhere ? Math.round((now - on(today)) / DAY) : 0);
  const step = days ? 7 : 1;
  if (prefer === "future" && on(day) < now) return atInstant(on(day + step), timeZone);
  return atInstant(on(prefer === "past" && on(day) > now ? day - step : day), timeZone);
}

/** With its weekday, by which a person notices a wrong date. */
export function describeMoment({ start, end, precision }: Moment, timeZone: string): string {
  if (precision === "time") return describeTime(start, timeZone);
  const first = describeDay(start, timeZone);
  return precision === "day" ? first : `${first} to ${describeDay(end - 1, timeZone)}`;
}

/**
 * Reads `2027-03-01`, `1 March 9:30`, `last Friday`, `in 2 hours`, `明天` or `nästa vecka`, and hands back
 * anything else. The answer depends on the words, the person's zone and the present, and on nothing else.
 */
export async function parseMoment(typed: string, field: DateField, calendar: Calendar): Promise<Moment> {
  const { timeZone, clock, datesRead } = calendar;
  try {
    if (typed.length > MAX_DATE_LENGTH) throw new DateDoubt("unreadable");
    const text = narrow(typed).normalize("NFC").toLowerCase();
    const exact = readIso(text, timeZone);
    const moment = exact ?? readWords(hanInDigits(text), field.prefer, calendar);
    if (!exact && !(moment.start > YEARS[0] && moment.end < YEARS[1])) throw new DateDoubt("unreadable");
    if (field.oneDay && moment.precision === "span") throw new DateDoubt("severalDays");
    const hasPassed =
      field.oneDay && field.prefer === "future" && Math.max(moment.end, moment.start + MINUTE) <= clock.now();
    if (hasPassed || !exact) datesRead?.set(typed.trim(), describeMoment(moment, timeZone) + (hasPassed ? PASSED : ""));
    return moment;
  } catch (error) {
    if (!(error instanceof DateDoubt)) throw error;
    const present = `${describeDay(clock.now(), timeZone)}, ${formatClock(clock.now(), timeZone)} in ${timeZone}`;
    const step = error.isForModel ? `Today is ${present}. Work it out yourself` : "Ask which is meant";
    const fix = `${step}, and give it as YYYY-MM-DD or YYYY-MM-DD HH:mm.`;
    throw gap(field.argument, error.reason, `${field.argument} ${quote(typed, 60)} ${error.message}. ${fix}`);
  }
}

/** When something is to happen that was given a day but no time: at nine in the morning. */
export function instantOf({ start, precision }: Moment, timeZone: string): number {
  return precision === "time" ? start : instantAt(dayAt(start, timeZone) * DAY + 9 * HOUR, timeZone);
}
