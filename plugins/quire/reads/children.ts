import { type Static, Type } from "@sinclair/typebox";
import {
  decodeCursor,
  encodeCursor,
  listReply,
  moreAt,
  oneLine,
  type PageArguments,
  quote,
  type Reply,
} from "../../core/index.ts";
import { listChildren } from "../client/reads.ts";
import { taskItem, taskLine } from "../format/tasks.ts";
import { type Parent, topOf, under } from "../model/project.ts";
import { isCompleted, isOpen, type Task } from "../model/task.ts";
import { requireProject } from "../resolve/projects.ts";
import { findTask, type TaskArguments } from "../resolve/tasks.ts";
import type { QuireContext } from "../settings.ts";
import { rememberTasks } from "../store/recent-tasks.ts";
import { DEFAULT_LIMIT } from "./paging.ts";

/** The most that Quire counts as one call. Its cursors hold only for the same size. */
const PAGE_SIZE = 100;
const MAX_PAGES = 5;
const TESTS = { active: isOpen, completed: isCompleted, all: () => true };

/** Quire's cursor for the page (empty for the first), and how many of its tasks to pass over. */
const ChildCursor = Type.Tuple([Type.String(), Type.Integer({ minimum: 0 })]);
type ChildCursor = Static<typeof ChildCursor>;

interface ChildrenArguments extends PageArguments {
  status?: keyof typeof TESTS;
}

/** One level of tasks, a page at a time. Quire cannot filter these by status, so that is done here. */
async function showChildren(
  context: QuireContext,
  parent: Parent,
  subject: string,
  { status = "all", limit = DEFAULT_LIMIT, format }: ChildrenArguments,
): Promise<Reply> {
  let next: ChildCursor | undefined = decodeCursor(context, ChildCursor) ?? ["", 0];
  const rows: { task: Task; position: ChildCursor }[] = [];
  for (let pages = 0; next && rows.length < limit && pages < MAX_PAGES; pages += 1) {
    const [page, skipped]: ChildCursor = next;
    const tasks: Task[] = await listChildren(context, parent, { size: PAGE_SIZE, cursor: page || undefined });
    for (const [index, task] of tasks.entries()) {
      if (index >= skipped && TESTS[status](task)) rows.push({ task, position: [page, index] });
    }
    const following = tasks.at(-1)?.cursor;
    next = following ? [following, 0] : undefined;
  }

  const listed = rows.slice(0, limit).map(({ task }) => task);
  rememberTasks(context, listed);
  const heading = status === "all" ? subject : `${subject}, ${status} only`;
  return listReply({
    format,
    heading: rows.length > 0 ? `${heading}:` : `${heading}: none${next ? " so far" : ""}.`,
    rows: listed,
    line: (task) => taskLine(task, context),
    item: (task) => taskItem(task, context),
    after(shown) {
      const position = rows[shown]?.position ?? next;
      return position ? moreAt("There are more", encodeCursor(context, position)) : {};
    },
  });
}

export async function showProjectTasks(
  args: ChildrenArguments & { project?: string },
  context: QuireContext,
): Promise<Reply> {
  const project = await requireProject(context, args.project);
  return showChildren(context, topOf(project), `Top-level tasks of ${oneLine(project.name)}`, args);
}

export async function showSubtasks(args: ChildrenArguments & TaskArguments, context: QuireContext): Promise<Reply> {
  const task = await findTask(context, args);
  return showChildren(context, under(task), `Subtasks of ${task.ref} ${quote(task.name, 100)}`, args);
}
