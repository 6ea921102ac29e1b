import { ErrandError, invalidInput, unless } from "../../core/index.ts";
import { getProject, getTask, listInbox } from "../client/reads.ts";
import type { Placement } from "../model/actions.ts";
import { INBOX, levelIn, type Project, topOf, under } from "../model/project.ts";
import type { Ancestor, Task } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";
import { projectWithSlug, requireProject } from "./projects.ts";
import { findTask } from "./tasks.ts";

export interface PlaceArguments {
  project?: string;
  parent?: string;
  sibling?: string;
  position?: "before" | "after";
}

/** Where new tasks were asked to go. */
export interface Place {
  project: Project;
  placement: Placement;
  /** What the tasks will be under, the nearest first. */
  ancestors: Ancestor[];
  anchor?: { relation: "Under" | "Before" | "After"; task: Task };
}

/** The CLI may not find the Inbox as a project, but can put a task beside one that is there. */
async function topOfInbox(context: QuireContext): Promise<Placement> {
  const parent = topOf(INBOX);
  const listed = (await listInbox(context)).at(-1);
  if (listed) {
    // A search need not say where a task is.
    const { oid, ancestors } = await getTask(context, listed.oid, INBOX.slug);
    return { parent, beside: { oid: ancestors.at(-1)?.oid ?? oid, position: "after" } };
  }
  if (await getProject(context, INBOX.oid).catch(unless("not_found"))) return { parent };
  const fix = "Name a project, or have the person add the first one in Quire.";
  throw new ErrandError("not_found", `The Quire CLI can add to the Inbox only beside a task, and it is empty. ${fix}`);
}

/** Beside a parent or a sibling the CLI ignores the project, so the two are held against each other here. */
export async function findPlace(context: QuireContext, args: PlaceArguments): Promise<Place> {
  const { parent, sibling, position = "after" } = args;
  if (parent !== undefined && sibling !== undefined) throw invalidInput("Give parent or sibling, not both.");
  if (args.position && sibling === undefined) throw invalidInput("position needs the sibling that it refers to.");

  const typed = parent ?? sibling;
  if (typed === undefined) {
    const project = await requireProject(context, args.project);
    return {
      project,
      ancestors: [],
      placement: project.oid === INBOX.oid ? await topOfInbox(context) : { parent: topOf(project) },
    };
  }
  const argument = parent ? "parent" : "sibling";
  const task = await findTask(context, { task: typed, project: args.project }, { argument });
  return placeAt(await projectWithSlug(context, task.slug), task, parent ? "under" : position);
}

export function placeAt(project: Project, task: Task, position: "under" | "before" | "after"): Place {
  const { oid, number, pending, ancestors } = task;
  if (position === "under") {
    const above = [{ oid, number: pending ? undefined : number, step: pending?.step }, ...ancestors];
    return { project, ancestors: above, placement: { parent: under(task) }, anchor: { relation: "Under", task } };
  }
  return {
    project,
    ancestors,
    placement: { parent: levelIn(project, ancestors[0]?.oid), beside: { oid, position } },
    anchor: { relation: position === "after" ? "After" : "Before", task },
  };
}
