import pLimit from "p-limit";
import { askWhich, EarlyReply, ErrandError, oneLine, plural, throwIfAborted, unless } from "../../core/index.ts";
import type { Flag } from "../client/cli.ts";
import { INBOX, type Organization, type Project, type Task } from "../model.ts";
import { projectOption } from "../resolve/names.ts";
import type { QuireContext } from "../settings.ts";
import { ifPlanAllows, projects } from "../store.ts";

export const MOST_PROJECTS = 10;
/** The most that one search returns on the free plan, and the most that is asked for on the others. */
const FREE_LIMIT = 30;
const PAID_LIMIT = 500;
const AT_ONCE = 3;
const NARROWING = "Narrow it with quire_search_tasks (text, tag, priority), or page through quire_list_project_tasks.";

/** Somewhere that one request can search. */
export interface Scope {
  kind: "project" | "org" | "folder";
  oid: string;
  name: string;
  /** A project's. */
  slug?: string;
  /** Whose plan decides what is allowed here. */
  owner: string;
}

/** Searches one scope. `flags` name it and set the limit. */
export type Search = (flags: Flag[], scope: Scope) => Promise<Task[]>;

export interface Findings {
  tasks: Task[];
  notes: string[];
  /** Quire has matches that are not among these, or may have. */
  isPartial: boolean;
}

export function projectScope({ oid, name, slug, organization }: Project): Scope {
  return { kind: "project", oid, name: oneLine(name, 60), slug, owner: organization?.oid ?? oid };
}

export const INBOX_SCOPE = projectScope(INBOX);

export function organizationScope({ oid, name }: Organization): Scope {
  return { kind: "org", oid, name: oneLine(name, 60), owner: oid };
}

/** Each organization by itself: the CLI's `--all-orgs` gives nothing at all if one of them is on the free plan. */
export async function everyScope(context: QuireContext): Promise<Scope[]> {
  const scopes = (await projects(context).get()).map((project) => {
    return project.organization ? organizationScope(project.organization) : projectScope(project);
  });
  return [...new Map(scopes.map((scope) => [scope.oid, scope])).values()];
}

/** The CLI cannot say what a folder holds, so one stands for every project. */
export async function projectsIn(context: QuireContext, scopes: Scope[]): Promise<Project[]> {
  if (scopes.length === 0) return [];
  const covers = ({ kind, oid }: Scope, project: Project): boolean =>
    kind === "folder" || oid === project.oid || oid === project.organization?.oid;
  return (await projects(context).get()).filter((project) => scopes.some((scope) => covers(scope, project)));
}

/** Neither command has a next page: a cursor only shows that the list was cut. */
export function wasCut(tasks: Task[]): boolean {
  return tasks.some(({ cursor }) => cursor !== undefined);
}

/** Undefined when the scope must be searched project by project instead. */
async function searchScope(context: QuireContext, scope: Scope, search: Search): Promise<Task[] | undefined> {
  const upTo = (limit: number): Promise<Task[]> =>
    search(
      [
        [scope.kind, scope.oid],
        ["limit", limit],
      ],
      scope,
    );
  const whole = ifPlanAllows(context, scope.owner, () => upTo(PAID_LIMIT));
  // A guest of one project may not search its organization.
  if (scope.kind !== "project") return whole.catch(unless("forbidden"));
  return (await whole.catch(unless("rejected"))) ?? upTo(FREE_LIMIT);
}

interface Outcome {
  scope: Scope;
  tasks?: Task[];
  failure?: ErrandError;
}

function searchEach(context: QuireContext, scopes: Scope[], search: Search): Promise<Outcome[]> {
  return pLimit(AT_ONCE).map(scopes, async (scope) => {
    try {
      return { scope, tasks: await searchScope(context, scope, search) };
    } catch (error) {
      if (!(error instanceof ErrandError)) throw error;
      return { scope, failure: error };
    }
  });
}

function namesOf(outcomes: Outcome[]): string {
  return oneLine(outcomes.map(({ scope }) => scope.name).join(", "), 400);
}

function fanOutNote(refused: Outcome[], count: number): string {
  const cause = `Quire would not search ${namesOf(refused)} as a whole (a limit of the plan or of access)`;
  const wider = refused.some(({ scope }) => scope.kind === "folder") ? ", in the folder or not" : "";
  return `${cause}, so ${plural(count, "project was", "projects were")} searched one by one${wider}.`;
}

function askWhichProject(candidates: Project[]): EarlyReply {
  const options = candidates.map((project) => projectOption(project, candidates));
  const { reply } = askWhich({
    argument: "project",
    noun: "project",
    reason: "missing",
    options,
    details: { reason: "plan_limit" },
  });
  const why = `The Quire plan searches only one project at a time, and ${candidates.length} are too many to go through.`;
  return new EarlyReply({ ...reply, text: `${why} ${reply.text}` });
}

/**
 * Searches every scope, and goes project by project where the plan allows nothing wider. With too many projects for
 * that, it asks which, or takes the busiest where there is nobody to ask.
 */
export async function gather(
  context: QuireContext,
  scopes: Scope[],
  search: Search,
  whenTooMany: "ask" | "busiest" = "ask",
): Promise<Findings> {
  const first = await searchEach(context, scopes, search);
  const refused = first.filter(({ tasks, failure }) => !tasks && !failure);
  const candidates = await projectsIn(
    context,
    refused.map(({ scope }) => scope),
  );
  if (candidates.length > MOST_PROJECTS && whenTooMany === "ask") throw askWhichProject(candidates);
  const chosen = candidates.toSorted((a, b) => (b.openTasks ?? 0) - (a.openTasks ?? 0)).slice(0, MOST_PROJECTS);
  const outcomes = [...first, ...(await searchEach(context, chosen.map(projectScope), search))];

  throwIfAborted(context.signal);
  const failed = outcomes.filter(({ failure }) => failure);
  const failure = failed[0]?.failure;
  if (failure && outcomes.every(({ tasks }) => !tasks)) throw failure;

  const cut = outcomes.filter(({ tasks = [] }) => wasCut(tasks));
  const skipped = candidates.length - chosen.length;
  const gaps = [
    skipped > 0 && `the ${plural(skipped, "project")} with the fewest open tasks went unchecked. Ask for one by name.`,
    cut.length > 0 &&
      `Quire cut its list for ${namesOf(cut)}, so tasks may be missing, whatever their date. ${NARROWING}`,
    failure && `${namesOf(failed)} could not be read. ${failure.message}`,
  ].flatMap((gap) => (gap ? `Incomplete: ${gap}` : []));
  return {
    tasks: outcomes.flatMap(({ tasks = [] }) => tasks),
    notes: refused.length > 0 ? [fanOutNote(refused, chosen.length), ...gaps] : gaps,
    isPartial: gaps.length > 0,
  };
}
