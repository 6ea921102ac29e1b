import {
  type Attempt,
  changedSincePrompt,
  completed,
  failed,
  fingerprint,
  gap,
  invalidInput,
  oneLine,
  type Plan,
  type PromptLine,
  type Reply,
  together,
  type WriteContext,
} from "../../core/index.ts";
import { getTask } from "../client/reads.ts";
import { moveTask, transferTask } from "../client/writes.ts";
import { taskLine, taskPromptLine } from "../format/tasks.ts";
import { type Handle, INBOX, type Project } from "../model/project.ts";
import type { Task } from "../model/task.ts";
import { findProject, projectWithSlug } from "../resolve/projects.ts";
import { findTask, loadTask, type TaskArguments } from "../resolve/tasks.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { members } from "../store/lookups.ts";
import { forgetAllTasks } from "../store/recent-tasks.ts";

interface MoveArguments extends TaskArguments {
  parent?: string;
  top_level?: boolean;
  to_project?: string;
}

export interface MoveAction {
  task: Handle & { ref: string };
  /** Undefined within its own project. */
  project?: Handle;
  /** Undefined for the top level. */
  parentOid?: string;
  /** A digest of what the prompt rested on. */
  before: string;
}

/** Where it is, and for a move to another project what would go along. */
function stateOf({ slug, ancestors, assignees, childCount }: Task, isTransfer: boolean): string {
  const people = assignees.map(({ oid }) => oid);
  return fingerprint([slug, ancestors[0]?.oid, isTransfer && [people.toSorted(), childCount]]);
}

function hasArrived({ slug, ancestors }: Task, { task, project, parentOid }: Omit<MoveAction, "before">): boolean {
  return slug === (project ?? task).slug && ancestors[0]?.oid === parentOid;
}

async function findDestination(context: QuireContext, args: MoveArguments): Promise<[Task, Project?, Task?]> {
  const { parent, top_level: isTopLevel, to_project: toProject } = args;
  if (parent !== undefined && isTopLevel) throw invalidInput("Give parent or top_level, not both.");
  if (parent === undefined && !isTopLevel && toProject === undefined) {
    throw gap("parent", "missing_arguments", "Ask where it should go, and pass parent, top_level or to_project.");
  }
  const task = findTask(context, args);
  const project = toProject === undefined ? undefined : findProject(context, toProject, { argument: "to_project" });
  const findParent = async (typed: string): Promise<Task> => {
    const { slug } = await (project ?? task);
    const found = await loadTask(context, typed, `quire.io/w/${slug}`, { argument: "parent" });
    if (project && found.slug !== slug)
      throw invalidInput(`parent ${found.ref} is not in ${slug}. Correct one of them.`);
    return found;
  };
  return together([task, project, parent === undefined ? undefined : findParent(parent)]);
}

/** The CLI cannot turn any of this off. */
async function transferLines(context: QuireContext, task: Task, project: Project): Promise<PromptLine[]> {
  const mayInvite = task.assignees.length > 0;
  const present = new Set((mayInvite ? await members(context, project).fresh() : []).map(({ oid }) => oid));
  const invited = task.assignees.filter(({ oid }) => !present.has(oid)).map(({ name }) => name);
  return [
    "It gets a new number.",
    ...(invited.length > 0 ? [`Quire will invite to that project: ${invited.join(", ")}.`] : []),
    ...(task.childCount === 0 ? [] : ["Its subtasks go too, and Quire will invite their assignees."]),
    "Its tags, status and fields are added to that project if it lacks them.",
  ];
}

export async function planMove(args: MoveArguments, context: QuireContext): Promise<Plan<MoveAction> | Reply> {
  const [task, named, parent] = await findDestination(context, args);
  if (parent && [parent, ...parent.ancestors].some(({ oid }) => oid === task.oid)) {
    throw invalidInput(`${task.ref} cannot go under itself or one of its own subtasks. Name another parent.`);
  }
  const slug = parent?.slug ?? named?.slug ?? task.slug;
  const project = slug === task.slug ? undefined : (named ?? (await projectWithSlug(context, slug)));
  if (project?.oid === INBOX.oid) throw invalidInput("Quire does not move a task into the Inbox. Name a project.");

  const { oid, ref, ancestors } = task;
  const destination = { project: project && { oid: project.oid, slug }, parentOid: parent?.oid };
  const action = { task: { oid, slug: task.slug, ref }, ...destination, before: stateOf(task, project !== undefined) };
  // Naming only the project that a subtask is in does not ask to take it from its parent.
  if (hasArrived(task, action) || (!project && !parent && !args.top_level)) {
    return completed(`Nothing to move: the task is already there.\n${taskLine(task, context)}`, { task: ref });
  }
  const [above] = ancestors;
  const lines = [
    taskPromptLine("Task", task),
    `From: ${above ? `under #${above.number ?? "?"}` : "the top level"} of ${task.slug === INBOX.slug ? "the Inbox" : task.slug}`,
    ...(project ? [`To the project: ${oneLine(project.name)} (${slug})`] : []),
    parent ? taskPromptLine("To under", parent) : "To: the top level",
    ...(project ? await transferLines(context, task, project) : []),
  ];
  return { prompt: { title: "Move a Quire task", lines }, target: oid, request: destination, action };
}

function report(task: Task, { task: { ref }, project }: MoveAction, context: QuireContext): Reply {
  const parent = task.ancestors[0];
  const place = parent ? `under #${parent.number ?? "?"}` : "to the top level";
  const text = `Moved ${ref} ${place}${project ? ` of ${project.slug}, where it is ${task.ref}` : ""}.`;
  return completed(`${text}\n${taskLine(task, context)}`, { task: task.ref, ...(project && { former_task: ref }) });
}

export async function performMove(action: MoveAction, context: WriteContext<Settings>): Promise<Reply> {
  const { task, project, parentOid, before } = action;
  // The numbers of its subtasks may change too.
  forgetAllTasks(context);
  if (stateOf(await getTask(context, task.oid, task.slug), project !== undefined) !== before) {
    return changedSincePrompt(`${task.ref} has another place, other people or other subtasks in Quire.`);
  }
  const moved = await (project ? transferTask(context, task, project, parentOid) : moveTask(context, task, parentOid));
  if (hasArrived(moved, action)) return report(moved, action, context);
  const cause = "Quire accepted the move, but the task is not where it was sent. quire_get_task shows where it is.";
  const reply = failed("changes_dropped", cause, { task: moved.ref });
  return stateOf(moved, project !== undefined) === before ? { ...reply, recordAs: "failed" } : reply;
}

export async function settleMove({ action }: Attempt<MoveAction>, context: QuireContext): Promise<Reply | undefined> {
  const task = await getTask(context, action.task.oid, action.project ? undefined : action.task.slug);
  return hasArrived(task, action) ? report(task, action, context) : undefined;
}
