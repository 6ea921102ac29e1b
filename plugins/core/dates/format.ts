import { TZDate } from "@date-fns/tz";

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
