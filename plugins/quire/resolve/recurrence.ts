import { type Calendar, DAY, fold, formatDay, gap, invalidInput, quote, together } from "../../core/index.ts";
import { describeDate } from "../format/values.ts";
import { dayOf, type QuireDate } from "../model/dates.ts";
import { FREQUENCIES, type Recurrence, WEEKDAYS } from "../model/task.ts";
import { meansNone, readDate } from "./dates.ts";

const GROUPS = new Map([
  ["weekday", [0, 1, 2, 3, 4]],
  ["weekend", [5, 6]],
]);

/** Enough to reach a 29 February. */
const MAX_DAYS_AHEAD = 4 * 366;

const ORDINALS = ["first|1st", "second|2nd", "third|3rd", "fourth|4th", "fifth|5th", "last"];
const IN_MONTH = new RegExp(
  `^(?:(?:on|the|every) )*(${ORDINALS.join("|")}) (\\S+)(?: (?:of|in) (?:each|every|the|a) month)?$`,
);
/** "Every second Wednesday" is once a fortnight to many. */
const EVERY_NTH = /^every (?!first|1st|last)\S+ \S+$/;

export interface RecurrenceArguments {
  recurrence_freq?: string;
  recurrence_interval?: number;
  recurrence_byweekday?: string[];
  recurrence_until?: string;
}

/** The task that a rule is for. */
export interface RuleSubject {
  existing?: Recurrence;
  /** When it is due after the write. */
  date?: QuireDate;
  isDateNew: boolean;
}

/** What was asked of a recurrence: the rule that a task gets. */
export type RecurrenceEdit = (subject: RuleSubject) => Recurrence;

type RuleDays = Pick<Recurrence, "weekdays" | "week" | "dayOfMonth" | "month">;

/** A number is never taken: the CLI's help counts from Sunday, and Quire from Monday. */
function readWeekday(word: string): number[] {
  const stem = word.length > 2 ? word.replace(/s?\.?$/, "") : word;
  const day = stem.length < 2 ? -1 : WEEKDAYS.findIndex((name) => name.toLowerCase().startsWith(stem));
  const days = day === -1 ? GROUPS.get(stem) : [day];
  if (days) return days;
  const prompt = `${quote(word, 40)} is not the name of a weekday. Give names, such as Monday.`;
  throw gap("recurrence_byweekday", "unclear_recurrence", prompt);
}

export async function readWeekdays(typed: string[]): Promise<number[]> {
  const words = typed.flatMap((entry) => fold(entry).split(/[ ,;/&]+/));
  const days = words.filter((word) => word !== "" && word !== "and").flatMap(readWeekday);
  return [...new Set(days)].toSorted((a, b) => a - b);
}

/** Weekdays, or one such as "second Wednesday". */
async function readDays(typed: string[], freq?: string): Promise<Pick<Recurrence, "weekdays" | "week">> {
  const [whole = "", ordinal, day] = typed.map((entry) => IN_MONTH.exec(fold(entry))).find(Boolean) ?? [];
  if (!ordinal || !day) return { weekdays: await readWeekdays(typed) };
  if (freq !== "monthly" && freq !== "yearly" && EVERY_NTH.test(whole)) {
    const forms = "Give recurrence_freq monthly, or else weekly with recurrence_interval and the weekday alone.";
    throw gap(
      "recurrence_byweekday",
      "unclear_recurrence",
      `${quote(whole, 40)} could count weeks, or within a month. ${forms}`,
    );
  }
  const weekdays = readWeekday(day);
  if (typed.length > 1 || weekdays.length > 1) {
    throw invalidInput(
      'Quire repeats a task on one day of the month, such as "second Wednesday". Make a task for each.',
    );
  }
  return { weekdays, week: ordinal === "last" ? ordinal : ORDINALS.findIndex((words) => words.includes(ordinal)) + 1 };
}

export function asksForRule(args: RecurrenceArguments): boolean {
  const {
    recurrence_freq: freq,
    recurrence_interval: interval,
    recurrence_until: end,
    recurrence_byweekday: days,
  } = args;
  return Boolean(freq ?? interval ?? end ?? days?.length);
}

/** `null` is no end. */
async function readEnd(typed: string, calendar: Calendar): Promise<string | null> {
  return meansNone(typed) ? null : dayOf(await readDate(typed, "recurrence_until", calendar), calendar);
}

function today({ clock, timeZone }: Calendar): string {
  return formatDay(clock.now(), timeZone);
}

function weekdayOf(day: Date): number {
  return (day.getUTCDay() + 6) % 7;
}

function fallsOn({ weekdays, week, dayOfMonth, month }: RuleDays, day: Date): boolean {
  const isLast = new Date(day.getTime() + 7 * DAY).getUTCMonth() !== day.getUTCMonth();
  return (
    (weekdays.length === 0 || weekdays.includes(weekdayOf(day))) &&
    (week === undefined || (week === "last" ? isLast : week === Math.ceil(day.getUTCDate() / 7))) &&
    (dayOfMonth === undefined || dayOfMonth === day.getUTCDate()) &&
    (month === undefined || month === day.getUTCMonth() + 1)
  );
}

/** The due date for a repeating task that has none, without which Quire has nothing to count from. */
export function firstOccurrence(rule: Recurrence, start: QuireDate | undefined, calendar: Calendar): QuireDate {
  const from = Math.max(Date.parse(today(calendar)), start ? Date.parse(dayOf(start, calendar)) : 0);
  for (let ahead = 0; ahead <= MAX_DAYS_AHEAD; ahead += 1) {
    const day = new Date(from + ahead * DAY);
    if (!fallsOn(rule, day)) continue;
    const date = day.toISOString().slice(0, 10);
    ensureEndsAfter(rule.until, date, calendar);
    return date;
  }
  throw gap("due", "unclear_recurrence", "A repeating task needs a due date. Ask when it is first due.");
}

function ensureEndsAfter(end: QuireDate | null | undefined, date: QuireDate | undefined, calendar: Calendar): void {
  if (!end || !date || dayOf(end, calendar) >= dayOf(date, calendar)) return;
  const problem = `The recurrence would end on ${describeDate(end, calendar)}, before the task's date, ${describeDate(date, calendar)}.`;
  throw gap("recurrence_until", "ends_before_start", `${problem} Ask which is meant.`);
}

/** Quire does not look at the due date: a yearly rule with no month repeats in January. */
function daysFrom(date: QuireDate | undefined, freq: string, calendar: Calendar): RuleDays {
  if (freq === "daily") return { weekdays: [] };
  const day = new Date(date ? dayOf(date, calendar) : today(calendar));
  if (freq === "weekly") return { weekdays: [weekdayOf(day)] };
  if (!date) throw gap("due", "unclear_recurrence", `A ${freq} task repeats on the day that it is due. Ask when.`);
  return { weekdays: [], dayOfMonth: day.getUTCDate(), month: freq === "yearly" ? day.getUTCMonth() + 1 : undefined };
}

/** Undefined if the arguments ask for none. Whatever they leave out of a task's rule stays as it is. */
export async function readRecurrence(
  args: RecurrenceArguments,
  calendar: Calendar,
): Promise<RecurrenceEdit | undefined> {
  const { recurrence_freq: askedFreq, recurrence_interval: askedInterval, recurrence_until: typedEnd } = args;
  const [{ weekdays, week }, end] = await together([
    readDays(args.recurrence_byweekday ?? [], askedFreq),
    typedEnd === undefined ? undefined : readEnd(typedEnd, calendar),
  ]);
  if (!askedFreq && !askedInterval && end === undefined && weekdays.length === 0) return undefined;

  return ({ existing, date, isDateNew }) => {
    // One weekday amends "the last Thursday of the month". Otherwise weekdays mean a weekly rule.
    const swapsWeekday = weekdays.length === 1 && existing?.week !== undefined;
    const byMonth = existing?.freq === "yearly" ? "yearly" : "monthly";
    const implied = week ? byMonth : weekdays.length > 0 && !swapsWeekday && "weekly";
    const freq = askedFreq ?? (implied || existing?.freq);
    if (freq === undefined || !FREQUENCIES.some((known) => known === freq)) {
      throw gap("recurrence_freq", "unclear_recurrence", "Ask how often it repeats: daily, weekly, monthly or yearly.");
    }
    const kept = existing?.freq === freq ? existing : undefined;
    if (
      week ? freq === "daily" || freq === "weekly" : weekdays.length > 0 && freq !== "weekly" && !(kept && swapsWeekday)
    ) {
      throw invalidInput(
        'recurrence_byweekday needs a weekly recurrence, or a monthly or yearly one and a day such as "second Wednesday".',
      );
    }
    // "Weekly" alone means every week, but beside an end or a day it only names the rule that is to change.
    const restartsPace = askedFreq !== undefined && end === undefined && weekdays.length === 0;
    const keepsDays = kept && !(restartsPace && isDateNew);
    const needsNoDate = week !== undefined && freq === "monthly";
    const days = (keepsDays && kept) || (needsNoDate ? { weekdays } : daysFrom(date, freq, calendar));
    ensureEndsAfter(end, date, calendar);
    return {
      ...days,
      ...(weekdays.length > 0 && { weekdays }),
      ...(week && { week, dayOfMonth: undefined }),
      freq,
      interval: askedInterval ?? (kept && !restartsPace ? kept.interval : 1),
      until: end === undefined ? existing?.until : (end ?? undefined),
      copiesSubtasks: existing?.copiesSubtasks,
      countsFromCompletion: kept?.countsFromCompletion,
    };
  };
}
