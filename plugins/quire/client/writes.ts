import { Type } from "@sinclair/typebox";
import { expectShape, maybe, unreadableAnswer, type WriteContext } from "../../core/index.ts";
import type { Beside, Move, Placement, TaskUpdate } from "../model/actions.ts";
import type { NewTask } from "../model/change.ts";
import { type Handle, INBOX } from "../model/project.ts";
import type { Comment, NamedTask, Task } from "../model/task.ts";
import type { Settings } from "../settings.ts";
import { listOf, SOURCE, toComment, toFoundTasks, toTask } from "./answers.ts";
import { bulkCommand, type Command, CONFIRMED, type Flag, write } from "./cli.ts";
import { newTaskJson, updateJson } from "./requests.ts";

/** How bulk moves and deletions answer: `null` in the place of a task that was not found. */
const Compact = Type.Array(Type.Union([Type.Null(), Type.Object({ oid: Type.String(), id: maybe(Type.Integer()) })]));
const Deleted = Type.Object({ deleted: Type.Literal(true) });

function namesOf(tasks: { ref: string; name?: string }[]): string[] {
  return tasks.map(({ ref, name }) => (name ? `${ref} “${name}”` : ref));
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
  const itemNames = tasks.map(({ changes }) => `“${String(changes.find(({ field }) => field === "name")?.sent)}”`);
  const answer = expectLength(await write(context, { ...command, itemNames }), tasks.length);
  return listOf(context, answer, (entry) => toTask(entry, parent.slug));
}

/** All or none, except that a task which is not found is passed over, and is missing from the answer. */
export async function updateTasks(
  context: WriteContext<Settings>,
  project: Handle,
  updates: TaskUpdate[],
): Promise<Task[]> {
  const items = updates.map(({ oid, changes }) => updateJson(oid, changes));
  const answer = await write(context, {
    ...bulkCommand("task bulk-update", project.oid, items),
    itemNames: namesOf(updates),
  });
  return toFoundTasks(context, expectLength(answer, items.length), project.slug);
}

/** Runs one of `flagCommands`. */
export async function updateTask(context: WriteContext<Settings>, slug: string, command: Command): Promise<Task> {
  return toTask(await write(context, command), slug);
}

/** `--to` is always given: without it the CLI moves a task to the top level, with no error. */
function moveCommand({ from, to, parent }: Move, beside: Beside | undefined): [verb: string, flags: Flag[]] {
  const anchor = beside?.oid ?? (parent.kind === "task" ? parent.oid : undefined);
  const position: Flag = ["position", beside?.position];
  if (from.slug === to.slug) return ["move", [["to", anchor ?? "root"], position]];
  return ["transfer", [["to", to.oid], ["task", anchor], position]];
}

/** All or none. Resolves to the references, by OID, of the tasks that arrived. */
export async function moveTasks(
  context: WriteContext<Settings>,
  move: Move,
  beside: Beside | undefined,
): Promise<Map<string, string>> {
  const { from, to, parent, tasks } = move;
  const [verb, flags] = moveCommand(move, beside);
  const [first, ...others] = tasks;
  if (first && others.length === 0) {
    const { oid, ref, slug, ancestors } = toTask(
      await write(context, { name: `task ${verb}`, flags, operand: first.oid }),
      to.slug,
    );
    const hasArrived = slug === to.slug && (ancestors[0]?.oid ?? to.oid) === parent.oid;
    return new Map(hasArrived ? [[oid, ref]] : []);
  }
  const command = bulkCommand(
    `task bulk-${verb}`,
    from.oid,
    tasks.map(({ oid }) => oid),
    flags,
  );
  const answer = expectLength(await write(context, { ...command, itemNames: namesOf(tasks) }), tasks.length);
  const arrived = expectShape(Compact, answer, SOURCE).filter((entry) => entry !== null);
  return new Map(arrived.map(({ oid, id }) => [oid, `${to.slug}/#${id ?? "?"}`]));
}

/** The Inbox is no project to the CLI, so each of its tasks takes a command of its own. */
export function inCommands<Item>({ slug }: Pick<Handle, "slug">, tasks: Item[]): Item[][] {
  if (slug === INBOX.slug) return tasks.map((task) => [task]);
  return tasks.length > 0 ? [tasks] : [];
}

/** With their subtasks. A task that is already gone is no error. */
export async function deleteTasks(context: WriteContext<Settings>, project: Handle, tasks: NamedTask[]): Promise<void> {
  const [first, ...others] = tasks;
  if (first && others.length === 0) return deleteOne(context, "task delete", first.oid);
  const command = bulkCommand(
    "task bulk-delete",
    project.oid,
    tasks.map(({ oid }) => oid),
    [CONFIRMED],
  );
  expectShape(
    Compact,
    expectLength(await write(context, { ...command, itemNames: namesOf(tasks) }), tasks.length),
    SOURCE,
  );
}

export async function deleteOne(
  context: WriteContext<Settings>,
  name: `${"task" | "comment" | "reminder"} delete`,
  oid: string,
): Promise<void> {
  expectShape(Deleted, await write(context, { name, flags: [CONFIRMED], operand: oid }), SOURCE);
}

export async function restoreTask(context: WriteContext<Settings>, { oid, slug }: Handle): Promise<Task> {
  return toTask(await write(context, { name: "task undo-remove", operand: oid }), slug);
}

/** The text goes through standard input: as an argument, one that starts with `@` would post a local file. */
export async function addComment(context: WriteContext<Settings>, { oid }: Handle, text: string): Promise<Comment> {
  return toComment(await write(context, { name: "comment add", flags: [["text", "-"]], operand: oid, input: text }));
}

export async function editComment(context: WriteContext<Settings>, oid: string, text: string): Promise<Comment> {
  return toComment(await write(context, { name: "comment update", flags: [["text", "-"]], operand: oid, input: text }));
}

export async function restoreComment(context: WriteContext<Settings>, oid: string): Promise<Comment> {
  return toComment(await write(context, { name: "undo comment", operand: oid }));
}
