// What a date in `where` comes to.
import { formatDay, invalidInput, type Moment, parseMoment } from "../../core/index.ts";
import { describeDate, localTime } from "../format.ts";
import { shiftDay } from "../model/matching.ts";
import type { Condition, DaySpan } from "../model/records.ts";
import type { NotionContext } from "../settings.ts";

const LENGTHS: Record<string, number | undefined> = { month: 1, year: 12 };

export interface DateTests {
  tests: Pick<Condition, "operator" | "value" | "days">[];
  shown: string;
}

function spanFor(operator: string, first: string, last: string): DaySpan {
  if (operator === "before") return { last: shiftDay(first, -1) };
  if (operator === "after") return { first: shiftDay(last, 1) };
  return {
    first: operator === "on_or_before" ? undefined : first,
    last: operator === "on_or_after" ? undefined : last,
  };
}

function lastDayOf({ end }: Moment, timeZone: string): string {
  return formatDay(end - 1, timeZone);
}

/** For what only Notion can test: a time of day, or a list of dates. */
function boundsFor(operator: string, first: string, last: string): DateTests["tests"] {
  if (operator !== "equals" || first === last)
    return [{ operator, value: ["after", "on_or_before"].includes(operator) ? last : first }];
  return [
    { operator: "on_or_after", value: first },
    { operator: "on_or_before", value: last },
  ];
}

/** A day, week or month is the whole of it. Several mean any of them. */
export function readDateTests(operator: string, moments: Moment[], isList: boolean, timeZone: string): DateTests {
  const ends = moments.map((moment): [string, string] =>
    moment.precision === "time"
      ? [localTime(moment.start, timeZone), localTime(moment.end - 1, timeZone)]
      : [moment.day, lastDayOf(moment, timeZone)],
  );
  const shown = ends
    .map((pair) => [...new Set(pair)].map((date) => describeDate(date, timeZone)).join(" to "))
    .join(" or ");
  if (!isList && moments.every(({ precision }) => precision !== "time")) {
    return { tests: [{ operator, days: ends.map((pair) => spanFor(operator, ...pair)) }], shown };
  }
  const [only, ...others] = ends;
  if (!only || others.length > 0)
    throw invalidInput("A list of dates takes whole days, on a property that holds one date.");
  return { tests: boundsFor(operator, ...only), shown };
}

/** The person's days for an operator such as `past_week`, which counts from today and includes it. */
export async function daysOfPeriod(operator: string, context: NotionContext): Promise<DaySpan[]> {
  const [direction, unit = ""] = operator.split("_");
  if (direction === "this") {
    const week = await parseMoment("this week", { argument: "where", prefer: "nearest" }, context);
    return [{ first: week.day, last: lastDayOf(week, context.timeZone) }];
  }
  const [today, sign, months] = [
    formatDay(context.clock.now(), context.timeZone),
    direction === "past" ? -1 : 1,
    LENGTHS[unit],
  ];
  const date = new Date(today);
  if (months) date.setUTCMonth(date.getUTCMonth() + sign * months);
  // The month before 31 March ends on 28 February.
  if (date.getUTCDate() !== Number(today.slice(8))) date.setUTCDate(0);
  const [first, last] = [today, months ? date.toISOString().slice(0, 10) : shiftDay(today, sign * 7)].toSorted();
  return [{ first, last }];
}
