import { type Details, unreadableAnswer, type WriteContext } from "../../core/index.ts";
import type { NewTask } from "../model/change.ts";
import type { Handle, Parent } from "../model/project.ts";
import type { Comment, Task } from "../model/task.ts";
import type { Settings } from "../settings.ts";
import { listOf, SOURCE, toComment, toFoundTasks, toTask } from "./answers.ts";
import { bulkCommand, type Command, type Flag, write } from "./cli.ts";
import { newTaskJson } from "./requests.ts";

/** Where new tasks go: at the end of `parent`, or beside one of its tasks. */
export interface Placement {
  parent: Parent;
  beside?: { oid: string; position: "before" | "after" };
}

function expectLength(answer: unknown, length: number): unknown {
  if (Array.isArray(answer) && answer.length === length) return answer;
  throw unreadableAnswer(SOURCE, "not one entry for each task");
}

/** All or none. The answer holds the top tasks only. */
export async function createTasks(
  context: WriteContext<Settings>,
  { parent, beside }: Placement,
  tasks: NewTask[],
): Promise<Task[]> {
  const name = beside || parent.kind === "task" ? "task bulk-subtasks" : "task bulk-create";
  const command = bulkCommand(name, (beside ?? parent).oid, tasks.map(newTaskJson), [["position", beside?.position]]);
  const answer = expectLength(await write(context, command), tasks.length);
  return listOf(context, answer, (entry) => toTask(entry, parent.slug));
}

/** All or none, except that a task which is not found is passed over, and is missing from the answer. */
export async function updateTasks(context: WriteContext<Settings>, project: Handle, items: Details[]): Promise<Task[]> {
  const answer = await write(context, bulkCommand("task bulk-update", project.oid, items));
  return toFoundTasks(context, expectLength(answer, items.length), project.slug);
}

/** Runs one of `flagCommands`. */
export async function updateTask(context: WriteContext<Settings>, slug: string, command: Command): Promise<Task> {
  return toTask(await write(context, command), slug);
}

/** `--to` is always given: without it the CLI moves the task to the top level, with no error. */
export async function moveTask(context: WriteContext<Settings>, task: Handle, parentOid = "root"): Promise<Task> {
  return toTask(await write(context, { name: "task move", flags: [["to", parentOid]], operand: task.oid }), task.slug);
}

export async function transferTask(
  context: WriteContext<Settings>,
  task: Handle,
  project: Handle,
  parentOid: string | undefined,
): Promise<Task> {
  const flags: Flag[] = [
    ["to", project.oid],
    ["task", parentOid],
  ];
  return toTask(await write(context, { name: "task transfer", flags, operand: task.oid }), project.slug);
}

/** The text goes through standard input: as an argument, one that starts with `@` would post a local file. */
export async function addComment(context: WriteContext<Settings>, { oid }: Handle, text: string): Promise<Comment> {
  return toComment(await write(context, { name: "comment add", flags: [["text", "-"]], operand: oid, input: text }));
}
