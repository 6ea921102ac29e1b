import { ErrandError, invalidInput, unless } from "../../core/index.ts";
import { getProject, getTask, listInbox } from "../client/reads.ts";
import type { Placement } from "../client/writes.ts";
import { INBOX, type Project, topOf, under } from "../model/project.ts";
import type { Task } from "../model/task.ts";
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
    return { project, placement: project.oid === INBOX.oid ? await topOfInbox(context) : { parent: topOf(project) } };
  }
  const argument = parent ? "parent" : "sibling";
  const task = await findTask(context, { task: typed, project: args.project }, { argument });
  const project = await projectWithSlug(context, task.slug);
  if (parent) return { project, placement: { parent: under(task) }, anchor: { relation: "Under", task } };
  const [above] = task.ancestors;
  return {
    project,
    placement: {
      parent: above ? under({ ...project, oid: above.oid }) : topOf(project),
      beside: { oid: task.oid, position },
    },
    anchor: { relation: position === "after" ? "After" : "Before", task },
  };
}
