import { type Calendar, fold, gap, invalidInput, quote, together } from "../../core/index.ts";
import { dayOf, type QuireDate } from "../model/dates.ts";
import { FREQUENCIES, type Recurrence, WEEKDAYS } from "../model/task.ts";
import { meansNone, readDate } from "./dates.ts";

const GROUPS = new Map([
  ["weekday", [0, 1, 2, 3, 4]],
  ["weekend", [5, 6]],
]);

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

/** `null` is no end. */
async function readEnd(typed: string, calendar: Calendar): Promise<string | null> {
  return meansNone(typed) ? null : dayOf(await readDate(typed, "recurrence_until", calendar), calendar);
}

/** Quire does not look at the due date: a yearly rule with no month repeats in January. */
function daysFrom(date: QuireDate | undefined, freq: string, calendar: Calendar): RuleDays {
  if (freq === "daily" || (freq === "weekly" && !date)) return { weekdays: [] };
  if (!date) throw gap("due", "unclear_recurrence", `A ${freq} task repeats on the day that it is due. Ask when.`);
  const day = new Date(dayOf(date, calendar));
  if (freq === "weekly") return { weekdays: [(day.getUTCDay() + 6) % 7] };
  return { weekdays: [], dayOfMonth: day.getUTCDate(), month: freq === "yearly" ? day.getUTCMonth() + 1 : undefined };
}

/** Undefined if the arguments ask for none. Whatever they leave out of a task's rule stays as it is. */
export async function readRecurrence(
  args: RecurrenceArguments,
  calendar: Calendar,
): Promise<RecurrenceEdit | undefined> {
  const { recurrence_freq: askedFreq, recurrence_interval: askedInterval, recurrence_until: typedEnd } = args;
  const [weekdays, end] = await together([
    readWeekdays(args.recurrence_byweekday ?? []),
    typedEnd === undefined ? undefined : readEnd(typedEnd, calendar),
  ]);
  if (!askedFreq && !askedInterval && end === undefined && weekdays.length === 0) return undefined;

  return ({ existing, date, isDateNew }) => {
    // One weekday amends "the last Thursday of the month". Otherwise weekdays mean a weekly rule.
    const swapsWeekday = weekdays.length === 1 && existing?.week !== undefined;
    const freq = askedFreq ?? (weekdays.length > 0 && !swapsWeekday ? "weekly" : existing?.freq);
    if (freq === undefined || !FREQUENCIES.some((known) => known === freq)) {
      throw gap("recurrence_freq", "unclear_recurrence", "Ask how often it repeats: daily, weekly, monthly or yearly.");
    }
    const kept = existing?.freq === freq ? existing : undefined;
    if (weekdays.length > 0 && freq !== "weekly" && !(kept && swapsWeekday)) {
      throw invalidInput("recurrence_byweekday needs a weekly recurrence.");
    }
    // "Weekly" alone means every week, but beside an end it only names the rule that is to end.
    const restartsPace = askedFreq !== undefined && end === undefined;
    const keepsDays = kept && (weekdays.length > 0 || !(restartsPace && isDateNew));
    return {
      ...(keepsDays ? kept : daysFrom(date, freq, calendar)),
      ...(weekdays.length > 0 && { weekdays }),
      freq,
      interval: askedInterval ?? (kept && !restartsPace ? kept.interval : 1),
      until: end === undefined ? existing?.until : (end ?? undefined),
      copiesSubtasks: existing?.copiesSubtasks,
      countsFromCompletion: kept?.countsFromCompletion,
    };
  };
}
