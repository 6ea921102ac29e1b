import {
  type Attempt,
  completed,
  invalidInput,
  joinParts,
  needsInput,
  oneLine,
  type Plan,
  type Reply,
  type WriteContext,
} from "../../core/index.ts";
import type { Flag } from "../client/cli.ts";
import { type Holder, listChildren, type Parent, writeTask } from "../client/commands.ts";
import { changeList, taskLine, taskPromptLine } from "../format.ts";
import type { Project, Task } from "../model.ts";
import { askForProject, findProject, projectWithSlug } from "../resolve/names.ts";
import { findTask } from "../resolve/references.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { madeByMeSince } from "../store.ts";
import { type Change, holds } from "./changes.ts";
import { changesForNewTask, type NewTaskEdits } from "./edits.ts";

export interface CreationArguments extends NewTaskEdits {
  project?: string;
  parent?: string;
  sibling?: string;
  position?: "before" | "after";
}

export interface Creation {
  project: Holder;
  /** Among whose children the new task will be. */
  parent: Parent;
  placement: Flag[];
  changes: Change[];
}

interface Spot extends Pick<Creation, "parent" | "placement"> {
  project: Project;
  lines: string[];
}

/** Beside a parent or a sibling the CLI ignores the project, so the two are held against each other here. */
async function findSpot(context: QuireContext, args: CreationArguments): Promise<Spot> {
  const { parent, sibling, position = "after" } = args;
  if (parent !== undefined && sibling !== undefined) throw invalidInput("Give parent or sibling, not both.");
  if (args.position && sibling === undefined) throw invalidInput("position needs the sibling that it refers to.");
  const topOf = ({ oid, slug }: Project): Parent => ({ kind: "project", oid, slug });

  const typed = parent ?? sibling;
  if (typed === undefined) {
    if (args.project === undefined) throw await askForProject(context, args.name === undefined ? "name" : undefined);
    const project = await findProject(context, args.project);
    return { project, parent: topOf(project), placement: [], lines: [] };
  }
  const anchor = await findTask(context, { task: typed, project: args.project }, parent ? "parent" : "sibling");
  const project = await projectWithSlug(context, anchor.slug);
  const under = ({ oid }: { oid: string }): Parent => ({ kind: "task", oid, slug: project.slug });
  if (parent) {
    return {
      project,
      parent: under(anchor),
      placement: [["parent", anchor.oid]],
      lines: [taskPromptLine("Under", anchor)],
    };
  }
  return {
    project,
    parent: anchor.parent ? under(anchor.parent) : topOf(project),
    placement: [
      ["sibling", anchor.oid],
      ["position", position],
    ],
    lines: [taskPromptLine(position === "after" ? "After" : "Before", anchor)],
  };
}

export async function planCreation(args: CreationArguments, context: QuireContext): Promise<Plan<Creation> | Reply> {
  const { project, parent, placement, lines } = await findSpot(context, args);
  if (args.name === undefined) {
    return needsInput({ prompt: "Ask what the task is called.", missing: ["name"], reason: "missing_arguments" });
  }
  const changes = await changesForNewTask(context, args, project);
  return {
    prompt: {
      title: "Create a Quire task",
      lines: [`Project: ${oneLine(project.name, 60)} (${project.slug})`, ...lines, ...changes.map(({ line }) => line)],
    },
    target: project.oid,
    action: { project: { oid: project.oid, slug: project.slug }, parent, placement, changes },
  };
}

/** The task exists whatever Quire dropped, so this is never a failure, which would invite a second one. */
function report(task: Task, { changes }: Creation, context: QuireContext): Reply {
  const dropped = changes.filter((change) => !holds(task, change));
  const text = joinParts(
    [`Created ${taskLine(task, context)}`, task.url, changeList("But Quire dropped", dropped)],
    "\n",
  );
  return completed(text, { task: task.ref, ...(dropped.length > 0 && { dropped: dropped.map(({ field }) => field) }) });
}

export async function performCreation(creation: Creation, context: WriteContext<Settings>): Promise<Reply> {
  const flags = [...creation.placement, ...creation.changes.flatMap((change) => change.flags)];
  return report(await writeTask(context, "task create", creation.project, flags), creation, context);
}

/** Looks among its siblings, since a search lags behind writes. */
export async function settleCreation(
  { action, startedAt }: Attempt<Creation>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const siblings = await listChildren(context, action.parent);
  const namesakes = siblings.filter((task) =>
    action.changes.some((change) => change.field === "name" && holds(task, change)),
  );
  const task = await madeByMeSince(context, namesakes, startedAt);
  return task && report(task, action, context);
}
