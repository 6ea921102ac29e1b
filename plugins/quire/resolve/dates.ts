import { type Calendar, fold, formatClock, instantAt, parseMoment } from "../../core/index.ts";
import { hasTime, minuteOf, type QuireDate } from "../model/dates.ts";

const ALL_DAY = /\ball[ -]day\b/i;

/** What was asked of a start or due date: given the date that a task has, the one that it gets. `null` is none. */
export type DateEdit = (existing: QuireDate | undefined) => QuireDate | null;

export function meansNone(typed: string): boolean {
  return ["", "null", "none"].includes(fold(typed));
}

export async function readDate(typed: string, argument: string, calendar: Calendar): Promise<QuireDate> {
  const { precision, day, start } = await parseMoment(typed, { argument, prefer: "future", oneDay: true }, calendar);
  return precision === "time" ? minuteOf(start) : day;
}

/** A task that moves to another day keeps its time on the person's clock, unless the words say "all day". */
export async function readDateEdit(typed: string, argument: string, calendar: Calendar): Promise<DateEdit> {
  if (meansNone(typed)) return () => null;
  const date = await readDate(typed.replace(ALL_DAY, "").replace(/, *$/, ""), argument, calendar);
  if (hasTime(date) || ALL_DAY.test(typed)) return () => date;
  return (existing) => {
    if (!existing || !hasTime(existing)) return date;
    const time = formatClock(Date.parse(existing), calendar.timeZone);
    return minuteOf(instantAt(Date.parse(`${date}T${time}Z`), calendar.timeZone));
  };
}
