import {
  fold,
  formatDay,
  formatTime,
  invalidInput,
  type Moment,
  oneLine,
  parseMoment,
  quote,
  unless,
} from "../../core/index.ts";
import { COMPLETED, isOpen, isOverdue, type Project, type Task, unnamedStatus } from "../model.ts";
import { type Calendar, compareDate, showDate } from "../resolve/dates.ts";
import { findStatus, projectWithSlug } from "../resolve/names.ts";
import type { QuireContext } from "../settings.ts";
import { statuses } from "../store.ts";

/** A condition on tasks. It is always checked here, whether or not Quire was also told of it. */
export interface Filter {
  /** For the heading, such as "due on or before 2027-03-01". */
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

const ACTIVE: StatusFilter = { label: "open", flag: "active", test: isOpen };
const DONE: StatusFilter = { label: "completed", flag: "completed", test: (task) => !isOpen(task) };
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
    return { label, needsNames: true, test: ({ status }) => fold(status.name) === wanted };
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

/** Both bounds are inclusive, so that a task due on the day named is never hidden. */
export async function dueFilters(args: DueArguments, calendar: Calendar): Promise<Filter[]> {
  const read = async (argument: "due_before" | "due_after"): Promise<Moment | undefined> => {
    const typed = args[argument];
    return typed === undefined ? undefined : parseMoment(typed, { argument, prefer: "future" }, calendar);
  };
  const [after, before] = [await read("due_after"), await read("due_before")];
  const show = ({ precision }: Moment, instant: number): string =>
    (precision === "time" ? formatTime : formatDay)(instant, calendar.timeZone);
  if (after && before && after.start >= before.end) {
    const [from, to] = [show(after, after.start), show(before, before.end - 1)];
    throw invalidInput(`due_after (${from}) is later than due_before (${to}). Give both as YYYY-MM-DD.`);
  }

  const bound = (moment: Moment, side: "before" | "after"): Filter => {
    const [instant, sign] = side === "after" ? [moment.start, 1] : [moment.end - 1, -1];
    return {
      label: `due on or ${side} ${show(moment, instant)}`,
      test: ({ due }) => due !== undefined && compareDate(due, instant, calendar) * sign >= 0,
    };
  };
  return [
    ...(args.overdue ? [{ label: "overdue", test: (task: Task) => isOverdue(task, calendar) }] : []),
    ...(after ? [bound(after, "after")] : []),
    ...(before ? [bound(before, "before")] : []),
  ];
}

/** Soonest first, and those with no date last. */
export function byDueDate(tasks: Task[], calendar: Calendar): Task[] {
  const keyed = tasks.map((task) => ({ task, key: task.due ? showDate(task.due, calendar) : "never" }));
  return keyed.toSorted((a, b) => a.key.localeCompare(b.key)).map(({ task }) => task);
}
