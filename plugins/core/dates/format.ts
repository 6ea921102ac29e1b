import { dayAt, wallTime, weekdayOf } from "./calendar.ts";

const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/** `YYYY-MM-DD HH:mm` in the zone. */
export function formatTime(ms: number, timeZone: string): string {
  const wall = new Date(wallTime(ms, timeZone));
  return Number.isNaN(wall.getTime()) ? "????-??-?? ??:??" : wall.toISOString().slice(0, -8).replace("T", " ");
}

/** `YYYY-MM-DD` in the zone. */
export function formatDay(ms: number, timeZone: string): string {
  return formatTime(ms, timeZone).slice(0, -6);
}

/** `HH:mm` in the zone. */
export function formatClock(ms: number, timeZone: string): string {
  return formatTime(ms, timeZone).slice(-5);
}

/** `Mon` to `Sun` in the zone. */
export function formatWeekday(ms: number, timeZone: string): string {
  return WEEKDAYS[weekdayOf(dayAt(ms, timeZone))] ?? "";
}

/** `Mon YYYY-MM-DD`, for a date that a person is to check. */
export function describeDay(ms: number, timeZone: string): string {
  return `${formatWeekday(ms, timeZone)} ${formatDay(ms, timeZone)}`;
}

/** `Mon YYYY-MM-DD HH:mm`, likewise. */
export function describeTime(ms: number, timeZone: string): string {
  return `${formatWeekday(ms, timeZone)} ${formatTime(ms, timeZone)}`;
}
