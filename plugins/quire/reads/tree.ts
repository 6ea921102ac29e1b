import { fold, invalidInput, type PageArguments, plural, type Reply } from "../../core/index.ts";
import { listChildren, listTree } from "../client/commands.ts";
import { taskItem, taskLine } from "../format.ts";
import type { Task } from "../model.ts";
import { findTask, type TaskArguments } from "../resolve/references.ts";
import type { QuireContext } from "../settings.ts";
import { ifPlanAllows } from "../store.ts";
import { showPage } from "./paging.ts";

/** Of the free plan's 50 calls a minute and 200 an hour. */
const REQUEST_BUDGET = 15;
const REFS_SHOWN = 10;

interface Tree {
  children: Task[];
  notes: string[];
  isPartial: boolean;
}

interface Row {
  task: Task;
  level: number;
}

function readDepth(typed = "3"): number {
  if (fold(typed) === "full") return Infinity;
  if (/^[1-9]\d{0,2}$/.test(fold(typed))) return Number(fold(typed));
  throw invalidInput('depth is a number of levels from 1 to 999, or "full".');
}

function flatten(tasks: Task[], level = 1): Row[] {
  return tasks.flatMap((task) => [{ task, level }, ...flatten(task.children, level + 1)]);
}

async function fetchWhole(context: QuireContext, root: Task, depth: number): Promise<Tree | undefined> {
  const children = await ifPlanAllows(context, root.slug, () => listTree(context, root, depth));
  if (!children) return undefined;
  const isPartial = flatten(children).some(({ task }) => task.isCropped);
  const cropped = "Quire cut the tree at the plan's size limit. Ask for the tree of a subtask.";
  return { children, notes: isPartial ? [cropped] : [], isPartial };
}

/** Breadth first, so that what the budget leaves out is the deepest part. */
async function walk(context: QuireContext, root: Task, depth: number): Promise<Tree> {
  const waiting: Row[] = [{ task: root, level: 0 }];
  let requests = 0;
  for (const { task, level } of waiting) {
    if (requests === REQUEST_BUDGET) break;
    requests += 1;
    task.children = await listChildren(context, { kind: "task", oid: task.oid, slug: task.slug });
    const parents = level + 1 < depth ? task.children.filter(({ childCount }) => childCount !== 0) : [];
    waiting.push(...parents.map((child) => ({ task: child, level: level + 1 })));
  }
  const unopened = waiting.slice(requests).map(({ task }) => task.ref);
  const spent = `${plural(requests, "request")} of at most ${REQUEST_BUDGET}`;
  const notes = depth > 1 ? [`The Quire plan has no whole trees, so this was read task by task: ${spent}.`] : [];
  if (unopened.length > 0) {
    const refs = `${unopened.slice(0, REFS_SHOWN).join(", ")}${unopened.length > REFS_SHOWN ? ", …" : ""}`;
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
      item: ({ task, level }) => ({ ...taskItem(task), level }),
      notes: mayGoDeeper ? [...notes, `Levels below ${depth} are not shown: raise depth for any.`] : notes,
      isPartial,
    },
    args,
  );
}
