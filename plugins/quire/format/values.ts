import {
  type Calendar,
  describeDay,
  describeTime,
  formatTime,
  isRecord,
  joinParts,
  oneLine,
} from "../../core/index.ts";
import { fromQuire, hasTime, type QuireDate } from "../model/dates.ts";
import type { CustomField, Person } from "../model/project.ts";
import { type Recurrence, WEEKDAYS } from "../model/task.ts";

const UNITS = new Map([
  ["daily", "days"],
  ["weekly", "weeks"],
  ["monthly", "months"],
  ["yearly", "years"],
]);
const WEEKS = ["first", "second", "third", "fourth", "fifth"];
const MONTHS = "January February March April May June July August September October November December".split(" ");

export function labelled(label: string, value: string | undefined): string | undefined {
  return value ? `${label}: ${value}` : undefined;
}

/** In the person's zone. */
export function showDate(date: QuireDate, { timeZone }: Calendar): string {
  return hasTime(date) ? formatTime(Date.parse(date), timeZone) : date;
}

/** With its weekday, for a date that a person is to check. */
export function describeDate(date: QuireDate, { timeZone }: Calendar): string {
  return hasTime(date) ? describeTime(Date.parse(date), timeZone) : describeDay(Date.parse(date), "UTC");
}

/** Such as `26 h 30 min`. Never in days, whose length depends on who counts. */
export function describeSeconds(total: number): string {
  const [hours, minutes, seconds] = [Math.floor(total / 3600), Math.floor(total / 60) % 60, total % 60];
  return joinParts([hours > 0 && `${hours} h`, minutes > 0 && `${minutes} min`, seconds > 0 && `${seconds} s`], " ");
}

function describeDays({ weekdays, week, dayOfMonth, month }: Recurrence): string {
  const names = weekdays.map((day) => WEEKDAYS[day]).join(", ");
  const monthName = month === undefined ? undefined : MONTHS[month - 1];
  if (dayOfMonth !== undefined) return monthName ? `on ${dayOfMonth} ${monthName}` : `on day ${dayOfMonth}`;
  const days = week === undefined ? names : `the ${week === "last" ? week : WEEKS[week - 1]} ${names || "week"}`;
  return joinParts([days && `on ${days}`, monthName && `in ${monthName}`], " ");
}

/** Such as "every 2 weeks on Monday, Friday until 2027-06-01". Equal rules read the same. */
export function describeRecurrence(rule: Recurrence): string {
  const { freq, interval, until, copiesSubtasks, countsFromCompletion } = rule;
  const pace = interval === 1 ? oneLine(freq) : `every ${interval} ${UNITS.get(freq) ?? oneLine(freq)}`;
  const parts = [
    pace,
    describeDays(rule),
    countsFromCompletion && "after completion",
    until && `until ${until.slice(0, 10)}`,
    copiesSubtasks === false && "without its subtasks",
  ];
  return joinParts(parts, " ");
}

/** A custom field's value in words. `field` tells a duration from a number, and `people` give an OID its name. */
export function describeValue(value: unknown, calendar: Calendar, field?: CustomField, people: Person[] = []): string {
  const type = field?.type;
  const describe = (entry: unknown): string => {
    if (typeof entry === "number" && type === "duration") return describeSeconds(entry);
    if (typeof entry === "number" && field?.isPercent) return `${Number((entry * 100).toPrecision(15))}%`;
    if (isRecord(entry) && typeof entry.name === "string") return entry.name;
    if (typeof entry !== "string") return JSON.stringify(entry);
    const date = type === undefined || type === "date" ? fromQuire(entry) : undefined;
    return date ? describeDate(date, calendar) : (people.find(({ oid }) => oid === entry)?.name ?? entry);
  };
  return [value ?? []].flat().map(describe).join(", ");
}
