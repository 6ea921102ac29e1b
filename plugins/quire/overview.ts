import { type BriefingSection, DAY, formatDay } from "../core/index.ts";
import { taskLine } from "./format.ts";
import { isOpen, isOverdue, type Task } from "./model.ts";
import { byDueDate } from "./reads/filters.ts";
import { myTasks } from "./reads/mine.ts";
import { everyScope, gather, INBOX_SCOPE } from "./reads/scopes.ts";
import { dayOf } from "./resolve/dates.ts";
import type { QuireContext } from "./settings.ts";

const DAYS_AHEAD = 3;

export async function briefing(context: QuireContext): Promise<BriefingSection[]> {
  const scopes = [...(await everyScope(context)), INBOX_SCOPE];
  const { tasks, notes, isPartial } = await gather(context, scopes, myTasks(context, "active"), "busiest");
  const lastDay = formatDay(context.clock.now() + DAYS_AHEAD * DAY, context.timeZone);
  const pressing = tasks.filter((task) => isOpen(task) && task.due && dayOf(task.due, context) <= lastDay);
  const { overdue = [], soon = [] } = Object.groupBy(byDueDate(pressing, context), (task) => {
    return isOverdue(task, context) ? "overdue" : "soon";
  });
  const section = (heading: string, rows: Task[]): BriefingSection => {
    return { heading, lines: rows.map((task) => taskLine(task, context)), more: "quire_list_my_tasks" };
  };
  return [
    section("Overdue tasks", overdue),
    { ...section(`Tasks due today or within ${DAYS_AHEAD} days`, soon), note: isPartial ? notes.join(" ") : undefined },
  ];
}
