import { type Calendar, formatDay } from "../../core/index.ts";

/** A day, `2027-03-01`, or a minute in UTC, `2027-03-01T09:30Z`: the two forms that Quire takes. */
export type QuireDate = string;

export function hasTime(date: QuireDate): boolean {
  return date.includes("T");
}

export function minuteOf(ms: number): QuireDate {
  return `${new Date(ms).toISOString().slice(0, 16)}Z`;
}

/** Quire may spell a day as midnight to the second. A real midnight has no seconds, or one millisecond. */
export function fromQuire(text: string | null | undefined): QuireDate | undefined {
  const [, day, time] = /^(\d{4}-\d{2}-\d{2})(?:T([\d:.]+)(Z|[+-][\d:]+)?)?$/.exec(text ?? "") ?? [];
  if (!text || !time || /^00:00:00(\.0+)?$/.test(time)) return day;
  const ms = Date.parse(text.endsWith(time) ? `${text}Z` : text);
  return Number.isNaN(ms) ? day : minuteOf(ms);
}

/** In the person's zone. A day is the same day everywhere. */
export function dayOf(date: QuireDate, { timeZone }: Calendar): string {
  return hasTime(date) ? formatDay(Date.parse(date), timeZone) : date;
}

/** Negative when `date` lies before the instant. A day lies neither before nor after any instant within it. */
export function compareDate(date: QuireDate, instant: number, { timeZone }: Calendar): number {
  return hasTime(date) ? Date.parse(date) - instant : date.localeCompare(formatDay(instant, timeZone));
}

/** A task that lacks one of the two is in order. */
export function isInOrder(start: QuireDate | undefined, due: QuireDate | undefined, calendar: Calendar): boolean {
  if (!start || !due) return true;
  return hasTime(start) && hasTime(due) ? start <= due : dayOf(start, calendar) <= dayOf(due, calendar);
}
