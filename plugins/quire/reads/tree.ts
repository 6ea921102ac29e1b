import { fold, invalidInput, listSome, type PageArguments, plural, type Reply, unless } from "../../core/index.ts";
import { listChildren, listTree } from "../client/reads.ts";
import { taskItem, taskLine } from "../format/tasks.ts";
import { under } from "../model/project.ts";
import type { Task } from "../model/task.ts";
import { findTask, type TaskArguments } from "../resolve/tasks.ts";
import type { QuireContext } from "../settings.ts";
import { ifPlanAllows } from "../store/lookups.ts";
import { showPage } from "./paging.ts";

/** Of the free plan's 50 calls a minute and 200 an hour. */
const MAX_REQUESTS = 15;
const MAX_NAMED_TASKS = 10;
const DEFAULT_DEPTH = "3";

interface Tree {
  children: Task[];
  notes: string[];
  isPartial: boolean;
}

interface TreeRow {
  task: Task;
  level: number;
}

function readDepth(typed = DEFAULT_DEPTH): number {
  if (fold(typed) === "full") return Infinity;
  if (/^[1-9]\d{0,2}$/.test(fold(typed))) return Number(fold(typed));
  throw invalidInput('depth is a number of levels from 1 to 999, or "full".');
}

function flatten(tasks: Task[], level = 1): TreeRow[] {
  return tasks.flatMap((task) => [{ task, level }, ...flatten(task.children, level + 1)]);
}

async function fetchWhole(context: QuireContext, root: Task, depth: number): Promise<Tree | undefined> {
  const children = await ifPlanAllows(context, root.slug, () => listTree(context, root, depth)).catch(
    unless("forbidden"),
  );
  if (!children) return undefined;
  const isPartial = flatten(children).some(({ task }) => task.isCropped);
  const cropped = "Quire cut the tree at the plan's size limit. Ask for the tree of a subtask.";
  return { children, notes: isPartial ? [cropped] : [], isPartial };
}

/** Breadth first, so that what the budget leaves out is the deepest part. */
async function walk(context: QuireContext, root: Task, depth: number): Promise<Tree> {
  const waiting: TreeRow[] = [{ task: root, level: 0 }];
  let requests = 0;
  for (const { task, level } of waiting) {
    if (requests === MAX_REQUESTS) break;
    requests += 1;
    task.children = await listChildren(context, under(task));
    const parents = level + 1 < depth ? task.children.filter(({ childCount }) => childCount !== 0) : [];
    waiting.push(...parents.map((child) => ({ task: child, level: level + 1 })));
  }
  const unopened = waiting.slice(requests).map(({ task }) => task.ref);
  const spent = `${plural(requests, "request")} of at most ${MAX_REQUESTS}`;
  const notes = depth > 1 ? [`The Quire plan has no whole trees, so this was read task by task: ${spent}.`] : [];
  if (unopened.length > 0) {
    const refs = listSome(unopened, MAX_NAMED_TASKS);
    notes.push(`The subtasks of ${plural(unopened.length, "task")} were not read (${refs}). Ask for their trees.`);
  }
  return { children: root.children, notes, isPartial: unopened.length > 0 };
}

export async function showTree(
  args: TaskArguments & PageArguments & { depth?: string },
  context: QuireContext,
): Promise<Reply> {
  const depth = readDepth(args.depth);
  const root = await findTask(context, args);
  const whole = depth > 1 ? await fetchWhole(context, root, depth) : undefined;
  const { children, notes, isPartial } = whole ?? (await walk(context, root, depth));
  const rows = flatten(children);
  const mayGoDeeper = rows.some(({ task, level }) => level === depth && task.childCount !== 0);
  return showPage(
    context,
    {
      heading: `${taskLine(root, context)}${rows.length === 0 ? "\nIt has no subtasks." : ""}`,
      rows,
      line: ({ task, level }) => `${"  ".repeat(level)}${taskLine(task, context)}`,
      item: ({ task, level }) => ({ ...taskItem(task, context), level }),
      notes: mayGoDeeper ? [...notes, `Levels below ${depth} are not shown: raise depth for any.`] : notes,
      isPartial,
    },
    args,
  );
}
