import {
  type Calendar,
  DAY,
  fold,
  formatClock,
  gap,
  instantAt,
  invalidInput,
  MINUTE,
  parseMoment,
  quote,
  together,
} from "../../core/index.ts";
import { describeDate } from "../format/values.ts";
import { dayOf, hasTime, isInOrder, minuteOf, type QuireDate } from "../model/dates.ts";
import type { Task } from "../model/task.ts";
import { describeShift, parseShift, type Shift, shifted } from "./shifts.ts";

const ALL_DAY = /\ball[ -]day\b/i;
/** Words that may count from a task's own date, where a date is read as counting from today. */
const MAY_SHIFT =
  /\b(later|earlier|sooner|später|früher|senare|tidigare|plus tard|plus tôt|más tarde)\b|[推延顺][迟后延期]|提前/i;
const HALF_YEAR_MS = 183 * DAY;

export const DATE_FIELDS = ["start", "due"] as const;
type DateField = (typeof DATE_FIELDS)[number];

export interface DateArguments {
  start?: string;
  due?: string;
  shift?: string;
}

/** `null` is none. `asked` says what was asked, where each task gets another date by it. */
export interface NewDate {
  date: QuireDate | null;
  asked?: string;
}

export type NewDates = Partial<Record<DateField, NewDate>>;

/** What was asked of one date. It is given the date that the task has, and the day for a time that stands alone. */
interface DateEdit {
  isTimeAlone?: boolean;
  apply(existing: QuireDate | undefined, day?: QuireDate | null): NewDate | undefined | Promise<NewDate>;
}

export function meansNone(typed: string): boolean {
  return ["", "null", "none"].includes(fold(typed));
}

export async function readDate(
  typed: string,
  argument: string,
  calendar: Calendar,
  prefer: "future" | "past" = "future",
): Promise<QuireDate> {
  const { precision, day, start } = await parseMoment(typed, { argument, prefer, oneDay: true }, calendar);
  return precision === "time" ? minuteOf(start) : day;
}

/** The person's calendar as it is so long after the start of that day. */
function calendarOn(day: string, { timeZone }: Calendar, sinceMidnight = 0): Calendar {
  return { timeZone, clock: { now: () => instantAt(Date.parse(day) + sinceMidnight, timeZone) } };
}

/** In any language, only a time with no day means today when said at the day's start, and tomorrow at its end. */
async function isTimeAlone(typed: string, argument: string, calendar: Calendar): Promise<boolean> {
  const readAt = (ms: number): Promise<number> =>
    readDate(typed, argument, calendarOn("2001-01-10", calendar, ms)).then(Date.parse, () => NaN);
  return (await readAt(0)) + DAY === (await readAt(DAY - MINUTE / 2));
}

function shiftEdit(shift: Shift, label: string, calendar: Calendar): DateEdit {
  const asked = `${label}: ${describeShift(shift)}`;
  return { apply: (existing) => (existing ? { date: shifted(existing, shift, calendar), asked } : undefined) };
}

async function readEdit(typed: string, field: DateField, calendar: Calendar, tasks: Task[]): Promise<DateEdit> {
  if (meansNone(typed)) return { apply: () => ({ date: null }) };
  const label = field === "due" ? "Due" : "Start";
  const shift = parseShift(typed);
  if (tasks.some((task) => task[field]) && (shift || MAY_SHIFT.test(typed))) {
    if (shift?.isDirected) return shiftEdit(shift, label, calendar);
    const fix = 'Pass shift, such as "2 weeks" or "-3 days", to move each from its own date, or else the date itself.';
    throw gap(
      field,
      "unclear_date",
      `${field} ${quote(typed, 60)} could count from today or from the task's date. ${fix}`,
    );
  }
  const words = typed.replace(ALL_DAY, "").replace(/, *$/, "");
  if (words.trim() === "")
    return {
      apply: (existing) => (existing ? { date: dayOf(existing, calendar), asked: `${label}: all day` } : undefined),
    };
  const date = await readDate(words, field, calendar);
  if (hasTime(date) && ALL_DAY.test(typed))
    throw gap(field, "unclear_date", `${field} ${quote(typed, 60)} has a time and is all day. Give one of the two.`);
  if (hasTime(date) && (await isTimeAlone(words, field, calendar))) {
    const asked = `${label}: at ${formatClock(Date.parse(date), calendar.timeZone)}, each on its own day`;
    const apply = async (_existing: unknown, day?: QuireDate | null): Promise<NewDate> => {
      if (!day) return { date, asked };
      calendar.datesRead?.delete(words.trim());
      return { date: await readDate(words, field, calendarOn(dayOf(day, calendar), calendar)), asked };
    };
    return { isTimeAlone: true, apply };
  }
  if (hasTime(date) || ALL_DAY.test(typed)) return { apply: () => ({ date }) };
  // A task that moves to another day keeps its time on the person's clock.
  const asked = `${label}: ${describeDate(date, calendar)}`;
  return {
    apply(existing) {
      if (!existing || !hasTime(existing)) return { date };
      const time = formatClock(Date.parse(existing), calendar.timeZone);
      return { date: minuteOf(instantAt(Date.parse(`${date}T${time}Z`), calendar.timeZone)), asked };
    },
  };
}

async function readEdits(
  args: DateArguments,
  calendar: Calendar,
  tasks: Task[],
): Promise<Partial<Record<DateField, DateEdit>>> {
  if (args.shift === undefined) {
    const read = (field: DateField): Promise<DateEdit> | undefined =>
      args[field] === undefined ? undefined : readEdit(args[field], field, calendar, tasks);
    const [start, due] = await together([read("start"), read("due")]);
    return { start, due };
  }
  if (!meansNone(args.start ?? "") || !meansNone(args.due ?? ""))
    throw invalidInput("Give shift, or start and due, not both.");
  const shift = parseShift(args.shift);
  const forms = 'Write it like "2 weeks", "1 month" or, for earlier, "-3 days".';
  if (!shift) throw gap("shift", "unclear_date", `shift ${quote(args.shift, 60)} is not a distance in time. ${forms}`);
  const edit = shiftEdit(shift, "Dates", calendar);
  return { start: edit, due: edit };
}

/** "18 December to 23 December", said on the 21st, began three days ago. */
async function lastYears(
  typed: string,
  start: QuireDate,
  due: QuireDate,
  calendar: Calendar,
): Promise<QuireDate | undefined> {
  const past = await readDate(typed, "start", calendar, "past").catch(() => start);
  const isYearEarlier = Date.parse(start) - Date.parse(past) > HALF_YEAR_MS;
  return isYearEarlier && isInOrder(past, due, calendar) && Date.parse(due) - Date.parse(past) < HALF_YEAR_MS
    ? past
    : undefined;
}

/** Reads start and due together, for these tasks or for a new one. `cleared` are those that another argument removes. */
export async function readDates(
  args: DateArguments,
  calendar: Calendar,
  tasks: Task[] = [],
  cleared: DateField[] = [],
): Promise<(task?: Task) => Promise<NewDates>> {
  const edits = await readEdits(args, calendar, tasks);
  const order = edits.start?.isTimeAlone && !edits.due?.isTimeAlone ? DATE_FIELDS.toReversed() : DATE_FIELDS;
  return async (task) => {
    const dates: NewDates = {};
    for (const field of order) {
      const other = field === "due" ? "start" : "due";
      const namedDay = edits[other]?.isTimeAlone ? undefined : dates[other]?.date;
      dates[field] = await edits[field]?.apply(
        task?.[field],
        namedDay ?? task?.[field] ?? dates[other]?.date ?? task?.[other],
      );
    }
    const [start, due] = DATE_FIELDS.map((field) =>
      cleared.includes(field) ? null : (dates[field] ?? { date: task?.[field] }).date,
    );
    if (!start || !due || !(dates.start ?? dates.due) || isInOrder(start, due, calendar)) return dates;
    const earlier = args.start && (await lastYears(args.start, start, due, calendar));
    if (earlier) return { ...dates, start: { date: earlier } };
    const problem = `${task?.ref ?? "The task"} would start on ${describeDate(start, calendar)}, after it is due on ${describeDate(due, calendar)}.`;
    throw gap(
      dates.start && !dates.due ? "due" : "start",
      "start_after_due",
      `${problem} Give both dates${task ? ", or shift to move both" : ""}.`,
    );
  };
}
