// A distance by which dates move, such as "2 weeks" or "3 days earlier".
import { type Calendar, DAY, HOUR, instantAt, invalidInput, MINUTE, plural, wallTime } from "../../core/index.ts";
import { hasTime, minuteOf, type QuireDate } from "../model/dates.ts";
import { inFigures } from "./durations.ts";

const UNITS = {
  minute: "m|mins?|minutes?",
  hour: "h|hrs?|hours?",
  day: "d|days?",
  "working day": "(?:business|working|work) ?days?|weekdays?",
  week: "w|wks?|weeks?",
  month: "mo|months?",
  year: "y|yrs?|years?",
};
type Unit = keyof typeof UNITS;

const UNIT_GROUPS = Object.values(UNITS).map((spellings) => `(${spellings})`);
const AMOUNT = new RegExp(`(\\d{1,3}) ?(?:${UNIT_GROUPS.join("|")})(?![a-z])(?:,? and |,? )?`, "gy");
/** "Back" and "forward" are missing on purpose: people mean either way by them. */
const FRAME = /^(?:by )?([+-])? ?(.+?)(?: (later|after|earlier|sooner|before))?$/;

export interface Shift {
  amounts: [count: number, unit: Unit][];
  sign: 1 | -1;
  /** The words gave a sign or a direction. */
  isDirected: boolean;
}

/** Undefined unless all the words are accounted for. */
export function parseShift(typed: string): Shift | undefined {
  const [, sign, body = "", direction] = FRAME.exec(inFigures(typed)) ?? [];
  const matches = [...body.matchAll(AMOUNT)];
  if (body === "" || matches.map(([whole]) => whole).join("") !== body || (sign && direction)) return undefined;
  const amounts = matches.map(([, count, ...units]): [number, Unit] => [
    Number(count),
    Object.keys(UNITS)[units.findIndex(Boolean)] as Unit,
  ]);
  const isEarlier = sign === "-" || ["earlier", "sooner", "before"].includes(direction ?? "");
  return { amounts, sign: isEarlier ? -1 : 1, isDirected: Boolean(sign ?? direction) };
}

export function describeShift({ amounts, sign }: Shift): string {
  return `${amounts.map(([count, unit]) => plural(count, unit)).join(" ")} ${sign > 0 ? "later" : "earlier"}`;
}

/** Undefined if it counts days or longer, whose length varies. */
export function exactLength({ amounts }: Shift): number | undefined {
  if (!amounts.every(([, unit]) => unit === "minute" || unit === "hour")) return undefined;
  return amounts.reduce((sum, [count, unit]) => sum + count * (unit === "hour" ? HOUR : MINUTE), 0);
}

/** To the same day of the month, or the last if that month is shorter. */
function addMonths(wall: number, months: number): number {
  const date = new Date(wall);
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + months, date.getUTCDate()];
  return date.setUTCFullYear(year, month, Math.min(day, new Date(Date.UTC(year, month + 1, 0)).getUTCDate()));
}

function addWorkingDays(wall: number, days: number): number {
  let reached = wall;
  for (let left = Math.abs(days); left > 0;) {
    reached += Math.sign(days) * DAY;
    if (new Date(reached).getUTCDay() % 6 !== 0) left -= 1;
  }
  return reached;
}

const STEPS: Record<Unit, (wall: number, count: number) => number> = {
  minute: (wall, count) => wall + count * MINUTE,
  hour: (wall, count) => wall + count * HOUR,
  day: (wall, count) => wall + count * DAY,
  "working day": addWorkingDays,
  week: (wall, count) => wall + count * 7 * DAY,
  month: addMonths,
  year: (wall, count) => addMonths(wall, count * 12),
};

/** It counts on the person's clock, so a time of day stays across a clock change. */
export function shifted(date: QuireDate, shift: Shift, { timeZone }: Calendar): QuireDate {
  const move = (wall: number): number =>
    shift.amounts.reduce((at, [count, unit]) => STEPS[unit](at, count * shift.sign), wall);
  if (hasTime(date)) return minuteOf(instantAt(move(wallTime(Date.parse(date), timeZone)), timeZone));
  const moved = move(Date.parse(date));
  if (moved % DAY === 0) return minuteOf(moved).slice(0, 10);
  throw invalidInput(`${date} has no time of day, so it cannot move ${describeShift(shift)}. Give it a time instead.`);
}
