import {
  type Calendar,
  DAY,
  describeDay,
  describeTime,
  fold,
  formatDay,
  formatTime,
  invalidInput,
  joinParts,
  nameKey,
  oneLine,
  parseBounds,
  parseMoment,
  quote,
  unless,
} from "../../core/index.ts";
import { showDate } from "../format/values.ts";
import { compareDate } from "../model/dates.ts";
import type { Project } from "../model/project.ts";
import { COMPLETED, isCompleted, isOpen, isOverdue, type Task, unnamedStatus } from "../model/task.ts";
import { findStatus } from "../resolve/names.ts";
import { projectWithSlug } from "../resolve/projects.ts";
import type { QuireContext } from "../settings.ts";
import { statuses } from "../store/lookups.ts";

/** A condition on tasks. It is always checked here, whether or not Quire was also told of it. */
export interface Filter {
  /** For the heading, such as "due on or before Mon 2027-03-01". */
  label: string;
  test(task: Task): boolean;
}

export interface StatusFilter extends Filter {
  /** The CLI's `--status`, where it can say the same. */
  flag?: string;
  /** It compares each task's status by name. */
  needsNames?: boolean;
}

export interface DueArguments {
  due_before?: string;
  due_after?: string;
  overdue?: boolean;
}

export interface PeriodArguments extends DueArguments {
  status?: string;
  completed_since?: string;
  completed_until?: string;
  since?: string;
  until?: string;
}

const ACTIVE: StatusFilter = { label: "open", flag: "active", test: isOpen };
const DONE: StatusFilter = { label: "completed", flag: "completed", test: isCompleted };
const ANY: StatusFilter = { label: "any status", test: () => true };
const KEYWORDS = new Map([
  ["active", ACTIVE],
  ["open", ACTIVE],
  ["completed", DONE],
  ["done", DONE],
  ["all", ANY],
]);

/** Each project numbers its own statuses, so across several a name is compared with each task's. */
export async function statusFilter(context: QuireContext, typed: string, project?: Project): Promise<StatusFilter> {
  const wanted = fold(typed);
  const keyword = KEYWORDS.get(wanted);
  if (keyword) return keyword;
  const withValue = (value: number, label: string): StatusFilter => {
    return { label, flag: String(value), test: ({ status }) => status.value === value };
  };
  if (/^-?\d+$/.test(wanted)) {
    if (Number(wanted) >= 0 && Number(wanted) <= COMPLETED) return withValue(Number(wanted), `status ${wanted}`);
    throw invalidInput(`status is active, completed, all, a name, or a number from 0 to ${COMPLETED}.`);
  }
  if (!project) {
    const label = `status named ${quote(typed, 60)}`;
    return { label, needsNames: true, test: ({ status }) => nameKey(status.name) === nameKey(typed) };
  }
  const { value, name } = await findStatus(context, project, typed);
  return withValue(value, oneLine(name));
}

/** Where Quire gave a status only as a number, its name comes from the task's project. */
export function withStatusNames(context: QuireContext, tasks: Task[]): Promise<Task[]> {
  return Array.fromAsync(tasks, async (task) => {
    const { status, slug } = task;
    if (!slug || status.name !== unnamedStatus(status.value).name) return task;
    const all = await statuses(context, await projectWithSlug(context, slug))
      .get()
      .catch(unless("not_found"));
    return { ...task, status: all?.find(({ value }) => value === status.value) ?? status };
  });
}

/** "Due by Friday" is the Friday to come, even on a Saturday. Other words mean the nearest such date. */
async function withinComingWeek(typed: string | undefined, calendar: Calendar): Promise<string | undefined> {
  if (typed === undefined) return undefined;
  // Words that cannot be read are asked about with the other bound's.
  const coming = await parseMoment(typed, { argument: "due_before", prefer: "future" }, calendar).catch(
    () => undefined,
  );
  const daysAway = coming ? (coming.start - calendar.clock.now()) / DAY : Infinity;
  if (!coming || coming.precision === "span" || daysAway < 1 || daysAway > 7) return typed;
  return coming.precision === "day" ? coming.day : formatTime(coming.start, calendar.timeZone);
}

/** Both bounds are inclusive, so that a task due on the day named is never hidden. */
export async function dueFilters(args: DueArguments, calendar: Calendar): Promise<Filter[]> {
  const { timeZone } = calendar;
  const from = { argument: "due_after", typed: args.due_after };
  const to = { argument: "due_before", typed: await withinComingWeek(args.due_before, calendar) };
  const { since, until } = await parseBounds([from, to], calendar, "nearest");

  const bound = (side: "before" | "after", edge: number): Filter => {
    const [instant, sign] = side === "after" ? [edge, 1] : [edge - 1, -1];
    const isWholeDay = formatDay(edge - 1, timeZone) !== formatDay(edge, timeZone);
    return {
      label: `due on or ${side} ${(isWholeDay ? describeDay : describeTime)(instant, timeZone)}`,
      test: ({ due }) => due !== undefined && compareDate(due, instant, calendar) * sign >= 0,
    };
  };
  return [
    ...(args.overdue ? [{ label: "overdue", test: (task: Task) => isOverdue(task, calendar) }] : []),
    ...(since === undefined ? [] : [bound("after", since)]),
    ...(until === undefined ? [] : [bound("before", until)]),
  ];
}

/** `since` and `until` are about the completion of completed tasks, and about the due date of any others. */
export function withPeriodsNamed<Args extends PeriodArguments>(args: Args): Args {
  const { since, until, status, completed_since: from, completed_until: to } = args;
  if (from === undefined && to === undefined && KEYWORDS.get(fold(status ?? "")) !== DONE) {
    return { ...args, due_after: args.due_after ?? since, due_before: args.due_before ?? until };
  }
  if (KEYWORDS.get(fold(status ?? "")) === ACTIVE)
    throw invalidInput("completed_since lists completed tasks. Leave status out.");
  return { ...args, status: status ?? "completed", completed_since: from ?? since, completed_until: to ?? until };
}

/** A task whose time of completion Quire did not give is kept, and shown without one. */
export async function completionFilters(args: PeriodArguments, calendar: Calendar): Promise<Filter[]> {
  const from = { argument: "completed_since", typed: args.completed_since };
  const { since, until } = await parseBounds(
    [from, { argument: "completed_until", typed: args.completed_until }],
    calendar,
  );
  if (since === undefined && until === undefined) return [];
  const edge = (word: string, at: number | undefined): string | false =>
    at !== undefined && `${word} ${describeTime(at, calendar.timeZone)}`;
  const isWithin = (at: number): boolean => at >= (since ?? at) && at < (until ?? Infinity);
  const test = (task: Task): boolean =>
    isCompleted(task) && (!task.completedAt || isWithin(Date.parse(task.completedAt)));
  return [{ label: joinParts(["finished", edge("since", since), edge("before", until)], " "), test }];
}

export function latestCompletedFirst(tasks: Task[]): Task[] {
  return tasks.toSorted((a, b) => (b.completedAt ?? "").localeCompare(a.completedAt ?? ""));
}

/** Soonest first, and those with no date last. */
export function byDueDate(tasks: Task[], calendar: Calendar): Task[] {
  const keyed = tasks.map((task) => ({ task, key: task.due ? showDate(task.due, calendar) : "never" }));
  return keyed.toSorted((a, b) => a.key.localeCompare(b.key)).map(({ task }) => task);
}
