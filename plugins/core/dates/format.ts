import { MINUTE } from "../basics/units.ts";
import { dayAt, offsetAt, wallTime, weekdayOf } from "./calendar.ts";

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

/** A time in UTC as the same instant with the zone's offset, such as `2027-03-01T09:30:00+01:00`. Any other text stays. */
export function withOffset(text: string, timeZone: string): string {
  const ms = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(text) ? Date.parse(text) : NaN;
  if (Number.isNaN(ms)) return text;
  const minutes = Math.round(offsetAt(ms, timeZone) / MINUTE);
  const offset = new Date(Math.abs(minutes) * MINUTE).toISOString().slice(11, 16);
  const wall = new Date(ms + minutes * MINUTE).toISOString().replace(/(\.000)?Z$/, "");
  return minutes === 0 ? text : `${wall}${minutes < 0 ? "-" : "+"}${offset}`;
}
