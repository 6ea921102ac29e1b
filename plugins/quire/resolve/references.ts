import {
  EarlyReply,
  ErrandError,
  fold,
  invalidInput,
  needsInput,
  oneLine,
  type Option,
  quote,
  tidy,
  unless,
} from "../../core/index.ts";
import { getTask } from "../client/commands.ts";
import type { Project, Task } from "../model.ts";
import type { QuireContext } from "../settings.ts";
import { isOid, isSlug, parseLink } from "./links.ts";
import { findProject, requireProject } from "./names.ts";

export interface TaskArguments {
  task: string;
  project?: string;
}

type Reference = { oid: string } | { project: string | undefined; number: number };

/** Reads a link, `slug/#408`, `Project name #408`, a bare `#408` or an OID. */
export function parseReference(typed: string): Reference | undefined {
  const link = parseLink(typed);
  if (link) return link.task === undefined ? undefined : { project: link.project, number: link.task };
  const text = tidy(typed);
  if (isOid(text)) return { oid: text };
  const [, project, number] = /^(?:#|(.*?[^ /]) ?(?:\/ ?#?|#))?(\d{1,9})$/.exec(text) ?? [];
  return number === undefined || project?.includes("://") ? undefined : { project, number: Number(number) };
}

async function taskIn(context: QuireContext, slug: string, number: number): Promise<Task | undefined> {
  return getTask(context, `${slug}/${number}`, slug).catch(unless("not_found"));
}

function noSuchTask(ref: string): ErrandError {
  const fix = "It may have been deleted or moved. Look it up with quire_search_tasks.";
  return new ErrandError("not_found", `Quire has no task ${ref}. ${fix}`);
}

/** The task that `typed` stands for. A bare number is looked for in `fallback`, a project as typed. */
export async function loadTask(
  context: QuireContext,
  typed: string,
  fallback: string | undefined,
  argument: string,
): Promise<Task> {
  const reference = parseReference(typed);
  if (!reference) {
    const forms = "Pass its Quire link, slug/#408, or #408 with project; quire_search_tasks finds a task by name.";
    const prompt = `${argument} ${quote(typed, 80)} does not identify a task. ${forms}`;
    throw new EarlyReply(needsInput({ prompt, missing: [argument], reason: "invalid_reference" }));
  }
  if ("oid" in reference) return getTask(context, reference.oid);

  // What precedes the number is nearly always a slug, which needs no list of projects.
  const { project, number } = reference;
  const tried = project !== undefined && isSlug(project) ? project : undefined;
  const direct = tried && (await taskIn(context, tried, number));
  if (direct) return direct;

  const option = ({ slug, name }: Project): Option => ({ value: `${slug}/#${number}`, label: oneLine(name) });
  const { slug } = await (project
    ? findProject(context, project, { argument, option })
    : requireProject(context, fallback));
  const task = slug === tried ? undefined : await taskIn(context, slug, number);
  if (!task) throw noSuchTask(`${slug}/#${number}`);
  return task;
}

/** The same, and refuses a task that is not in the `project` given with it. */
export async function findTask(context: QuireContext, args: TaskArguments, argument = "task"): Promise<Task> {
  const task = await loadTask(context, args.task, args.project, argument);
  if (args.project === undefined || fold(args.project) === fold(task.slug)) return task;
  const { slug } = await findProject(context, args.project);
  if (slug === task.slug) return task;
  throw invalidInput(`${argument} ${task.ref} is not in the project ${slug}. Correct one, or leave project out.`);
}
