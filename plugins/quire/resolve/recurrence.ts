import { EarlyReply, fold, invalidInput, joinParts, needsInput, oneLine, quote } from "../../core/index.ts";
import type { Flag } from "../client/cli.ts";
import type { Recurrence } from "../model.ts";
import { type Calendar, dayOf, readDate } from "./dates.ts";

export const FREQUENCIES = ["daily", "weekly", "monthly", "yearly"] as const;

const UNITS = new Map([
  ["daily", "days"],
  ["weekly", "weeks"],
  ["monthly", "months"],
  ["yearly", "years"],
]);
const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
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

function ask(argument: string, prompt: string): EarlyReply {
  return new EarlyReply(needsInput({ prompt, missing: [argument], reason: "unclear_recurrence" }));
}

/** A number is never taken: the CLI's help counts from Sunday, and Quire from Monday. */
function readWeekday(word: string): number[] {
  const stem = word.length > 2 ? word.replace(/s?\.?$/, "") : word;
  const day = stem.length < 2 ? -1 : WEEKDAYS.findIndex((name) => name.toLowerCase().startsWith(stem));
  const days = day === -1 ? GROUPS.get(stem) : [day];
  if (days) return days;
  throw ask("recurrence_byweekday", `${quote(word, 40)} is not the name of a weekday. Give names, such as Monday.`);
}

function inOrder(days: number[]): number[] {
  return [...new Set(days)].toSorted((a, b) => a - b);
}

export function readWeekdays(typed: string[]): number[] {
  const words = typed.flatMap((entry) => fold(entry).split(/[ ,;/&]+/));
  return inOrder(words.filter((word) => word !== "" && word !== "and").flatMap(readWeekday));
}

/** The rule that the arguments ask for, if any. Without a frequency they amend the `existing` one. */
export async function readRecurrence(
  args: RecurrenceArguments,
  existing: Recurrence | undefined,
  calendar: Calendar,
): Promise<Recurrence | undefined> {
  const { recurrence_freq, recurrence_interval: interval, recurrence_until: until } = args;
  const weekdays = readWeekdays(args.recurrence_byweekday ?? []);
  if (!recurrence_freq && !interval && !until && weekdays.length === 0) return undefined;

  const freq = recurrence_freq ?? (weekdays.length > 0 ? "weekly" : existing?.freq);
  if (!freq) throw ask("recurrence_freq", "Ask how often the task repeats: daily, weekly, monthly or yearly.");
  if (freq !== "weekly" && weekdays.length > 0) throw invalidInput("recurrence_byweekday needs a weekly recurrence.");
  const kept = !recurrence_freq && existing?.freq === freq ? existing : undefined;
  return {
    freq,
    interval: interval ?? kept?.interval ?? 1,
    weekdays: weekdays.length === 0 && kept?.freq === "weekly" ? kept.weekdays : weekdays,
    until: until ? dayOf(await readDate(until, "recurrence_until", calendar), calendar) : kept?.until,
  };
}

export function recurrenceFlags({ freq, interval, weekdays, until }: Recurrence): Flag[] {
  const flags: Flag[] = [
    ["recurrence-freq", freq],
    ["recurrence-interval", interval],
  ];
  if (weekdays.length > 0) flags.push(["recurrence-byweekday", weekdays.join(",")]);
  if (until) flags.push(["recurrence-until", until]);
  return flags;
}

/** Such as "every 2 weeks on Monday, Friday until 2027-06-01". Equal rules read the same. */
export function describeRecurrence({ freq, interval, weekdays, until }: Recurrence): string {
  const pace = interval === 1 ? oneLine(freq) : `every ${interval} ${UNITS.get(freq) ?? oneLine(freq)}`;
  const days = inOrder(weekdays).map((day) => WEEKDAYS[day]);
  return joinParts([pace, days.length > 0 && `on ${days.join(", ")}`, until && `until ${until.slice(0, 10)}`], " ");
}
