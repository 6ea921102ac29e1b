// Quire reminds of a task with a date only by a distance from that date, and of any other only at a given time.
import {
  type Calendar,
  DAY,
  describeTime,
  type EarlyReply,
  formatClock,
  formatDay,
  gap,
  instantAt,
  instantOf,
  MINUTE,
  parseMoment,
  quote,
} from "../../core/index.ts";
import { hasTime, type QuireDate } from "../model/dates.ts";
import type { Task } from "../model/task.ts";
import { describeShift, exactLength, parseShift, type Shift, shifted } from "./shifts.ts";

/** For a task that is due on a day, when the words give no time. */
const MORNING = "09:00";

/** The CLI's `--when` or `--lead`, and the same in words. */
export interface Timing {
  when?: string;
  lead?: string;
  words: string;
}

function unclear(problem: string): EarlyReply {
  return gap("when", "unclear_date", problem);
}

function instantBefore(date: QuireDate, lead: Shift, calendar: Calendar): number {
  if (hasTime(date)) return Date.parse(shifted(date, lead, calendar));
  if (exactLength(lead) !== undefined)
    throw unclear('The task has no time of day to count from. Give days, such as "1 day before", or a date and time.');
  return instantAt(Date.parse(`${shifted(date, lead, calendar)}T${MORNING}Z`), calendar.timeZone);
}

function leadOf(instant: number, date: QuireDate, { timeZone }: Calendar): string {
  const count = hasTime(date)
    ? (Date.parse(date) - instant) / MINUTE
    : (Date.parse(date) - Date.parse(formatDay(instant, timeZone))) / DAY;
  if (count < 0)
    throw unclear("Quire cannot remind of a task after its date. Ask for an earlier time, or move the task.");
  return hasTime(date) ? `${Math.round(count)}m` : `${count}d@${formatClock(instant, timeZone)}`;
}

export async function readTiming(typed: string, { start, due }: Task, calendar: Calendar): Promise<Timing> {
  const date = due ?? start;
  const shift = parseShift(typed);
  if (shift && date && shift.sign > 0)
    throw unclear(`when ${quote(typed, 60)} could count from now or from the task's date. Write "… before" or "in …".`);
  const lead = shift && shift.sign < 0 ? shift : undefined;
  if (lead && !date)
    throw unclear("The task has no date to count from. Ask when to remind, or give it a due date first.");
  // Which of the two Quire counts from is not documented, so no time is promised.
  const hasTwoDates = start !== undefined && due !== undefined && start !== due;
  if (hasTwoDates && !lead)
    throw unclear('The task has a start and a due date, so Quire takes only a distance, such as "1 day before".');

  const moment = lead
    ? undefined
    : await parseMoment(typed, { argument: "when", prefer: "future", oneDay: true }, calendar);
  const instant = moment ? instantOf(moment, calendar.timeZone) : instantBefore(date ?? "", lead as Shift, calendar);
  const time = describeTime(instant, calendar.timeZone);
  if (instant < calendar.clock.now()) throw unclear(`That is ${time}, which has passed. Ask for another time.`);
  if (!date) return { when: new Date(instant).toISOString(), words: time };
  const distance = lead && describeShift(lead).replace("earlier", "before its start or due date");
  return {
    lead: leadOf(instant, date, calendar),
    words: hasTwoDates && distance ? distance : `${time}, moving with the task's date`,
  };
}
