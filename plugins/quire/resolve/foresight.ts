// Every step of a group is planned before any runs, so a plan works from tasks as the earlier steps will leave them.
import { fold } from "../../core/index.ts";
import { toRecurrence, toTask } from "../client/answers.ts";
import type { ForeseenAction, Move } from "../model/actions.ts";
import { type Change, customName, descriptionAfter, type NewTask } from "../model/change.ts";
import type { Handle } from "../model/project.ts";
import type { Comment, Task } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";

export const NOUN = "task";

export interface Foresight {
  actions: ForeseenAction[];
  /** Deleted tasks that will be back. */
  restored: Task[];
  /** Undefined for a task that will have been deleted. */
  foresee: (task: Task) => Promise<Task | undefined>;
  foreseeComments: (comments: Comment[]) => Comment[];
  newTags: (project: Handle) => string[];
}

function withChange(task: Task, change: Change): Task {
  const { field, sent, value, isRemoval, to = "" } = change;
  const text = String(sent);
  const amended = <Item>(items: Item[], item: Item, keyOf: (item: Item) => string): Item[] => {
    return [...items.filter((other) => keyOf(other) !== keyOf(item)), ...(isRemoval ? [] : [item])];
  };
  switch (field) {
    case "name":
      return { ...task, name: text, source: text };
    case "description":
      return { ...task, description: descriptionAfter(task.description, change) };
    case "status":
      return { ...task, status: { value: Number(sent), name: to } };
    case "priority":
      return { ...task, priority: text };
    case "start":
    case "due":
      return { ...task, [field]: sent ?? undefined };
    case "recurrence":
      return { ...task, recurrence: sent ? toRecurrence(sent) : undefined };
    case "section":
      return { ...task, kind: field };
    case "tag":
      return { ...task, tags: amended(task.tags, text, fold) };
    case "assignee":
      return { ...task, assignees: amended(task.assignees, { oid: text, id: text, name: to }, ({ oid }) => oid) };
    case "successor": {
      const successors = amended(task.successors, value, (ref) => ref.replace(`${task.slug}/`, ""));
      return { ...task, successors, successorOids: amended(task.successorOids, text, String) };
    }
    default:
      return { ...task, customFields: { ...task.customFields, [customName(field) ?? field]: sent } };
  }
}

export function withChanges(task: Task, changes: Change[]): Task {
  return changes.reduce(withChange, task);
}

/** A task as Quire will make it, but for its ids and its place. */
export function asMade({ changes, subtasks }: NewTask): Task {
  return withChanges(toTask({ oid: "", id: 0, name: "", childCount: subtasks.length }), changes);
}

function withChildren(task: Task, more: number): Task {
  return more === 0 ? task : { ...task, childCount: (task.childCount ?? 0) + more };
}

function afterMove(task: Task, { tasks, to, parent, ancestors }: Move): Task {
  const leaving = tasks.filter(({ before }) => before[1] === task.oid).length;
  const counted = withChildren(task, (parent.oid === task.oid ? tasks.length : 0) - leaving);
  const level = [task, ...task.ancestors].findIndex(({ oid }) => tasks.some((moved) => moved.oid === oid));
  return level === -1
    ? counted
    : { ...counted, slug: to.slug, ancestors: [...task.ancestors.slice(0, level), ...ancestors] };
}

function afterAction(task: Task | undefined, action: ForeseenAction): Task | undefined {
  if (!task) return undefined;
  if ("batches" in action) {
    const updates = action.batches.flatMap(({ tasks }) => tasks);
    if (updates.some(({ copy }) => copy?.oid === task.oid)) return undefined;
    return withChanges(task, updates.find(({ oid }) => oid === task.oid)?.changes ?? []);
  }
  if ("moves" in action) return action.moves.reduce(afterMove, task);
  if ("deletions" in action) {
    const deleted = action.deletions.flatMap(({ tasks }) => tasks);
    if ([task, ...task.ancestors].some(({ oid }) => deleted.some((gone) => gone.oid === oid))) return undefined;
    return withChildren(task, -deleted.filter(({ parentOid }) => parentOid === task.oid).length);
  }
  if ("restored" in action)
    return withChildren(task, action.restored.filter(({ parentOid }) => parentOid === task.oid).length);
  if ("log" in action && action.task.oid === task.oid) {
    const others = task.timeLogs.filter(({ start, end }) => start !== action.log.start || end !== action.log.end);
    return { ...task, timeLogs: action.isRemoval ? others : [...others, action.log] };
  }
  return "parent" in action && action.parent.oid === task.oid ? withChildren(task, action.tasks.length) : task;
}

function afterEdit(comments: Comment[], action: ForeseenAction): Comment[] {
  if (!("comment" in action)) return comments;
  const { comment: oid, to } = action;
  if (to === null) return comments.filter((comment) => comment.oid !== oid);
  return comments.map((comment) => (comment.oid === oid ? { ...comment, text: to } : comment));
}

export async function foresight({ group }: QuireContext): Promise<Foresight> {
  const actions = (await group.earlier()).map(({ action }) => action as ForeseenAction);
  return {
    actions,
    restored: actions.flatMap((action) =>
      "restored" in action ? action.restored.flatMap(({ snapshot }) => snapshot ?? []) : [],
    ),
    async foresee(task) {
      const later = actions.reduce(afterAction, task);
      // Core fills in the ids of new tasks only for a step that has asked for them.
      for (const { step } of later?.ancestors ?? []) if (step) await group.made(step, NOUN);
      return later;
    },
    foreseeComments: (comments) => actions.reduce(afterEdit, comments),
    newTags: ({ oid }) =>
      actions.flatMap((action) => ("tag" in action && action.project.oid === oid ? action.tag : [])),
  };
}

/** The tasks that an earlier step creates, if `typed` is such as `$step1`. */
export async function madeTasks({ group }: QuireContext, typed: string): Promise<Task[] | undefined> {
  const ref = `(new in step ${typed.replaceAll(/\D/g, "")})`;
  const tasks = await group.made<Task[]>(typed, NOUN);
  return tasks?.map((task) => ({ ...task, ref, pending: task.pending && { ...task.pending, step: typed } }));
}
