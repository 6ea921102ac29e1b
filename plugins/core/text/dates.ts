import { TZDate } from "@date-fns/tz";
import type { Context } from "../context.ts";
import { EarlyReply, invalidInput } from "../errors.ts";
import { needsInput } from "../reply.ts";
import { quote, tidy } from "./text.ts";

const LONGEST_DATE = 100;
const ISO =
  /^(\d{4})[-/.年](\d{1,2})[-/.月](\d{1,2})日?(?:[T ](\d{1,2}):(\d{2})(?::(\d{2})(\.\d+)?)? ?(Z|[+-]\d{2}:?\d{2})?)?$/i;
const DAY_AND_MONTH = /(?<![\d/.:-])(\d{1,2})[/.-](\d{1,2})(?:[/.-](?:\d{4}|\d{2}))?(?![\d:]| ?[ap]m)/i;

/** A date as typed: an instant, or a whole day or month in the person's zone. */
export interface Moment {
  /** Its first instant, in Unix ms. */
  start: number;
  /** The first instant after it, so an `until` of a bare date includes that day. */
  end: number;
  /** `YYYY-MM-DD` in the person's zone. */
  day: string;
  precision: "time" | "day" | "month";
}

export interface DateField {
  /** The argument that holds it, for the question when it cannot be read. */
  argument: string;
  /** Which "Friday" or "3 May" is meant when the text does not say. */
  prefer: "past" | "future";
}

type Calendar = Pick<Context, "timeZone" | "clock">;

interface Parts {
  date: [year: number, month: number, day: number];
  time?: [hour: number, minute: number, second: number, ms: number];
  offsetMinutes?: number;
  wholeMonth?: boolean;
}

const pad = (value: number, width = 2): string => String(value).padStart(width, "0");

/** `YYYY-MM-DD` in the zone. */
export function formatDay(ms: number, timeZone: string): string {
  const date = new TZDate(ms, timeZone);
  return `${pad(date.getFullYear(), 4)}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;
}

/** `HH:mm` in the zone. */
export function formatClock(ms: number, timeZone: string): string {
  const date = new TZDate(ms, timeZone);
  return `${pad(date.getHours())}:${pad(date.getMinutes())}`;
}

/** `YYYY-MM-DD HH:mm` in the zone. */
export function formatTime(ms: number, timeZone: string): string {
  return `${formatDay(ms, timeZone)} ${formatClock(ms, timeZone)}`;
}

function readIso(text: string): Parts | undefined {
  const [, monthYear, wholeMonth] = /^(\d{4})[-/年](\d{1,2})月?$/.exec(text) ?? [];
  if (wholeMonth) return { date: [Number(monthYear), Number(wholeMonth), 1], wholeMonth: true };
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

async function readWords(text: string, { prefer }: DateField, calendar: Calendar): Promise<Parts | undefined> {
  const { casual } = /\p{sc=Han}/u.test(text) ? await import("chrono-node/zh/hans") : await import("chrono-node/en");
  const now = calendar.clock.now();
  const reference = { instant: new Date(now), timezone: -new TZDate(now, calendar.timeZone).getTimezoneOffset() };
  const words = text.replace(/^(on|at|by) /i, "");
  const [found] = casual.parse(words, reference, { forwardDate: prefer === "future" });
  // A partial match would silently drop words such as "not" or "the week after".
  if (!found || found.end || found.text.length < words.length) return undefined;

  const { start } = found;
  const part = (name: Parameters<typeof start.get>[0]): number => start.get(name) ?? 0;
  const date = new Date(Date.UTC(part("year"), part("month") - 1, part("day")));
  const liesAhead = date.toISOString().slice(0, 10) > formatDay(now, calendar.timeZone);
  if (prefer === "past" && liesAhead && !/\b(next|this)\b/i.test(words)) {
    if (start.isCertain("weekday") && !start.isCertain("day")) date.setUTCDate(date.getUTCDate() - 7);
    else if (start.isCertain("month") && !start.isCertain("year")) date.setUTCFullYear(date.getUTCFullYear() - 1);
  }
  const hasTime = start.isCertain("hour");
  return {
    date: [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()],
    time: hasTime ? [part("hour"), part("minute"), part("second"), 0] : undefined,
    offsetMinutes: hasTime && start.isCertain("timezoneOffset") ? part("timezoneOffset") : undefined,
    wholeMonth: start.isCertain("month") && !start.isCertain("day"),
  };
}

function toMoment({ date, time, offsetMinutes, wholeMonth }: Parts, timeZone: string): Moment | undefined {
  const [year, month, day] = date;
  const utcDay = new Date(Date.UTC(year, month - 1, day));
  if (utcDay.getUTCFullYear() !== year || utcDay.getUTCMonth() !== month - 1) return undefined;
  const midnight = (monthIndex: number, dayOfMonth: number): number =>
    new TZDate(year, monthIndex, dayOfMonth, timeZone).getTime();
  const moment = (precision: Moment["precision"], start: number, end: number): Moment => {
    return { start, end, day: formatDay(start, timeZone), precision };
  };
  if (wholeMonth) return moment("month", midnight(month - 1, 1), midnight(month, 1));
  if (!time) return moment("day", midnight(month - 1, day), midnight(month - 1, day + 1));
  if (time[0] > 23 || time[1] > 59 || time[2] > 59) return undefined;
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

/** Reads `2027-03-01`, `1 March 9:30`, `last Friday`, `in 2 hours` or `明天`, and asks about anything unclear. */
export async function parseMoment(typed: string, field: DateField, calendar: Calendar): Promise<Moment> {
  const ask = (reason: string, problem: string): EarlyReply =>
    new EarlyReply(
      needsInput({
        prompt: `${field.argument} ${quote(typed, 60)} ${problem}. Give it as YYYY-MM-DD, or YYYY-MM-DD HH:mm.`,
        missing: [field.argument],
        reason,
      }),
    );
  const text = tidy(typed);
  const iso = readIso(text);
  if (!iso && isAmbiguous(text)) throw ask("ambiguous_date", "could have the day or the month first");
  const parts = iso ?? (text.length <= LONGEST_DATE ? await readWords(text, field, calendar) : undefined);
  const moment = parts && toMoment(parts, calendar.timeZone);
  if (!moment) throw ask("invalid_date", "is not a date that Errands can read");
  return moment;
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
