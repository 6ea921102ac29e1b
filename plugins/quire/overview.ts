import { type BriefingSection, DAY, formatDay, joinParts, withDeadline } from "../core/index.ts";
import { taskLine } from "./format/tasks.ts";
import { dayOf } from "./model/dates.ts";
import { isOpen, isOverdue, type Task } from "./model/task.ts";
import { byDueDate } from "./reads/filters.ts";
import { failedScope, type ScopeAnswer, searchUnattended, toFindings } from "./reads/gather.ts";
import { myTasks } from "./reads/mine.ts";
import { everyScope, INBOX_SCOPE, type Scope } from "./reads/scopes.ts";
import type { QuireContext } from "./settings.ts";
import { rememberTasks } from "./store/recent-tasks.ts";

const DAYS_AHEAD = 3;
/** The rest of the time is for stopping the runs that are still going. */
const SEARCH_SHARE = 0.9;
const ALL_PROJECTS: Scope = { kind: "org", oid: "", name: "The projects", owner: "" };

/** Each organization and the Inbox has its own calls, so one that is out of them holds up no other. */
async function searchEverywhere(context: QuireContext): Promise<ScopeAnswer[]> {
  const search = (scope: Scope): Promise<ScopeAnswer[]> => searchUnattended(context, scope, myTasks(context, "active"));
  const inProjects = everyScope(context).then(
    async (scopes) => (await Promise.all(scopes.map(search))).flat(),
    (error: unknown) => [failedScope(ALL_PROJECTS, error)],
  );
  return (await Promise.all([inProjects, search(INBOX_SCOPE)])).flat();
}

export async function briefing(context: QuireContext): Promise<BriefingSection[]> {
  const timeLeft = context.timeLeft();
  const hurried = Number.isFinite(timeLeft) ? withDeadline(context, timeLeft * SEARCH_SHARE) : context;
  const { tasks, gaps } = toFindings(await searchEverywhere(hurried));

  const lastDay = formatDay(context.clock.now() + DAYS_AHEAD * DAY, context.timeZone);
  const pressing = tasks.filter(
    (task) => isOpen(task) && !task.snooze && task.due && dayOf(task.due, context) <= lastDay,
  );
  rememberTasks(context, pressing);
  const { overdue = [], soon = [] } = Object.groupBy(byDueDate(pressing, context), (task) => {
    return isOverdue(task, context) ? "overdue" : "soon";
  });
  const section = (heading: string, rows: Task[]): BriefingSection => {
    return { heading, lines: rows.map((task) => taskLine(task, context)), more: "quire_list_my_tasks" };
  };
  const caveat = gaps.length > 0 && { note: joinParts(gaps, " "), isPartial: true };
  return [
    { ...section("Overdue tasks", overdue), isPressing: true },
    { ...section(`Tasks due today or within ${DAYS_AHEAD} days`, soon), ...caveat },
  ];
}
