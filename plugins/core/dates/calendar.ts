// Arithmetic on dates that never consults the zone of the process.
import { tzOffset } from "@date-fns/tz";
import { DAY, MINUTE } from "../basics/units.ts";

/** A date with no zone, as days since 1970-01-01. */
export type Day = number;

/** Which "Friday" or "3 May" is meant when the words do not say. Today counts for all three. */
export type Preference = "past" | "future" | "nearest";

/** One day or more in a row. */
export interface Days {
  first: Day;
  count: number;
}

/** A month past 12, or a day past the month's end, runs on into the next. */
export function toDay(year: number, month: number, day: number): Day {
  return Date.UTC(year, month - 1, day) / DAY;
}

export function partsOf(day: Day): { year: number; month: number; day: number } {
  const date = new Date(day * DAY);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** Undefined for a date that the calendar does not have. */
export function realDay(year: number, month: number, day: number): Day | undefined {
  const found = toDay(year, month, day);
  const parts = partsOf(found);
  return parts.year === year && parts.month === month && parts.day === day ? found : undefined;
}

/** 0 for Monday, on which weeks start. */
export function weekdayOf(day: Day): number {
  return (((day + 3) % 7) + 7) % 7;
}

export function monthOf(year: number, month: number): Days {
  return { first: toDay(year, month, 1), count: toDay(year, month + 1, 1) - toDay(year, month, 1) };
}

export function yearOf(year: number): Days {
  return { first: toDay(year, 1, 1), count: toDay(year + 1, 1, 1) - toDay(year, 1, 1) };
}

/** The same day of the month, or the last if that month is shorter. */
export function addMonths(from: Day, months: number): Day {
  const { year, month, day } = partsOf(from);
  const { first, count } = monthOf(year, month + months);
  return first + Math.min(day, count) - 1;
}

/** The one that is meant, of candidates in rising order. */
export function preferred(candidates: Days[], today: Day, prefer: Preference): Days | undefined {
  const past = candidates.findLast(({ first }) => first <= today);
  const future = candidates.find(({ first, count }) => first + count > today);
  if (prefer !== "nearest" || !past || !future) return prefer === "past" ? past : (future ?? past);
  return today - (past.first + past.count - 1) < future.first - today ? past : future;
}

export function offsetAt(instant: number, timeZone: string): number {
  return Math.round(tzOffset(timeZone, new Date(instant)) * MINUTE);
}

/** What a clock in the zone shows at an instant, as milliseconds since midnight on 1970-01-01. */
export function wallTime(instant: number, timeZone: string): number {
  return instant + offsetAt(instant, timeZone);
}

export function dayAt(instant: number, timeZone: string): Day {
  return Math.floor(wallTime(instant, timeZone) / DAY);
}

/** When a clock in the zone shows this: never if a clock change skips it, and twice if one repeats it. */
export function instantsAt(wall: number, timeZone: string): number[] {
  const offsets = new Set([offsetAt(wall - DAY, timeZone), offsetAt(wall + DAY, timeZone)]);
  return [...offsets].map((offset) => wall - offset).filter((instant) => wallTime(instant, timeZone) === wall);
}

/** Like `instantsAt`, but always one: the first, or where the clock would have been without the change. */
export function instantAt(wall: number, timeZone: string): number {
  return instantsAt(wall, timeZone)[0] ?? wall - offsetAt(wall - DAY, timeZone);
}
