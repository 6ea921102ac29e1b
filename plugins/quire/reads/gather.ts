// Searching several scopes, within what each plan allows.
import pLimit from "p-limit";
import { askWhich, EarlyReply, ErrandError, listSome, plural, throwIfAborted, unless } from "../../core/index.ts";
import { MAX_PARALLEL_RUNS } from "../client/cli.ts";
import { MAX_FREE_RESULTS } from "../client/reads.ts";
import { INBOX, type Project } from "../model/project.ts";
import type { Task } from "../model/task.ts";
import { projectOption } from "../resolve/projects.ts";
import type { QuireContext } from "../settings.ts";
import { ifPlanAllows, rememberFreePlan } from "../store/lookups.ts";
import { projectScope, projectsIn, type Scope } from "./scopes.ts";

export const MAX_SEARCHED_PROJECTS = 10;
const MAX_PAID_RESULTS = 500;
const NARROWING = "Narrow it with quire_search_tasks (text, tag, priority), or page through quire_list_project_tasks.";
const INBOX_ADVICE = "Its finished tasks count too: the person can look in Quire, or delete or move those there.";

export type Search = (scope: Scope, limit: number) => Promise<Task[]>;

/** With neither `tasks` nor `failure`, the scope could not be searched as a whole. */
export interface ScopeAnswer {
  scope: Scope;
  tasks?: Task[];
  failure?: ErrandError;
  /** How many of its projects were left out, there being too many. */
  skipped?: number;
}

export interface Findings {
  tasks: Task[];
  /** How they were got. */
  notes: string[];
  /** Why Quire may have matches that are not among them. */
  gaps: string[];
}

/** Neither command has a next page: a cursor only shows that the list was cut. */
export function wasCut(tasks: Task[]): boolean {
  return tasks.some(({ cursor }) => cursor !== undefined);
}

/** Undefined when the scope must be searched project by project instead. */
async function searchScope(context: QuireContext, scope: Scope, search: Search): Promise<Task[] | undefined> {
  const whole = ifPlanAllows(context, scope.owner, () => search(scope, MAX_PAID_RESULTS));
  // A guest of one project may not search its organization.
  if (scope.kind !== "project") return whole.catch(unless("forbidden"));
  // Quire may refuse the paid limit without saying that the plan is the reason.
  const paid = await whole.catch(unless("rejected", "forbidden"));
  if (paid) return paid;
  const free = await search(scope, MAX_FREE_RESULTS);
  rememberFreePlan(context, scope.owner);
  return free;
}

export function failedScope(scope: Scope, error: unknown): ScopeAnswer {
  if (!(error instanceof ErrandError)) throw error;
  return { scope, failure: error };
}

function searchEach(context: QuireContext, scopes: Scope[], search: Search): Promise<ScopeAnswer[]> {
  return pLimit(MAX_PARALLEL_RUNS).map(scopes, (scope) =>
    searchScope(context, scope, search).then(
      (tasks) => ({ scope, tasks }),
      (error: unknown) => failedScope(scope, error),
    ),
  );
}

function wasRefused({ tasks, failure }: ScopeAnswer): boolean {
  return !tasks && !failure;
}

function namesOf(answers: ScopeAnswer[]): string {
  const names = answers.map(({ scope }) => scope.name);
  return listSome(names, MAX_SEARCHED_PROJECTS);
}

function fanOutNote(answers: ScopeAnswer[]): string[] {
  const refused = answers.filter(wasRefused);
  if (refused.length === 0) return [];
  const count = answers.filter(({ scope }) => scope.kind === "project" && scope.oid !== INBOX.oid).length;
  const cause = `Quire would not search ${namesOf(refused)} as a whole (a limit of the plan or of access)`;
  const wider = refused.some(({ scope }) => scope.kind === "folder") ? ", in the folder or not" : "";
  return [`${cause}, so ${plural(count, "project was", "projects were")} searched one by one${wider}.`];
}

function gapsIn(answers: ScopeAnswer[]): string[] {
  const failed = Map.groupBy(answers, ({ failure }) => failure?.message);
  const cut = answers.filter(({ tasks = [] }) => wasCut(tasks));
  const cutProjects = cut.filter(({ scope }) => scope.oid !== INBOX.oid);
  const skipped = answers.reduce((sum, answer) => sum + (answer.skipped ?? 0), 0);
  const gaps = [
    ...[...failed].map(([cause, alike]) => cause && `${namesOf(alike)} could not be read. ${cause}`),
    skipped > 0 && `the ${plural(skipped, "project")} with the fewest open tasks went unchecked. Ask for one by name.`,
    cutProjects.length > 0 &&
      `Quire cut its list for ${namesOf(cutProjects)}, so tasks may be missing, whatever their date. ${NARROWING}`,
    cut.length > cutProjects.length && `Quire cut its list for the Inbox, so tasks may be missing. ${INBOX_ADVICE}`,
  ];
  return gaps.flatMap((gap) => (gap ? `Incomplete: ${gap}` : []));
}

/** What answered, and what did not. It fails only if nothing answered. */
export function toFindings(answers: ScopeAnswer[]): Findings {
  const failure = answers.find((answer) => answer.failure)?.failure;
  if (failure && answers.every(({ tasks }) => !tasks)) throw failure;
  return { tasks: answers.flatMap(({ tasks = [] }) => tasks), notes: fanOutNote(answers), gaps: gapsIn(answers) };
}

function askWhichProject(candidates: Project[]): EarlyReply {
  const options = candidates.map((project) => projectOption(project, candidates));
  const details = { reason: "plan_limit" };
  const { reply } = askWhich({ argument: "project", noun: "project", reason: "missing", options, details });
  const why = `The Quire plan searches only one project at a time, and ${candidates.length} are too many to go through.`;
  return new EarlyReply({ ...reply, text: `${why} ${reply.text}` });
}

/** Searches every scope, and goes project by project where the plan allows nothing wider, or asks if they are many. */
export async function gather(context: QuireContext, scopes: Scope[], search: Search): Promise<Findings> {
  const first = await searchEach(context, scopes, search);
  const refused = first.filter(wasRefused).map(({ scope }) => scope);
  const candidates = await projectsIn(context, refused);
  if (candidates.length > MAX_SEARCHED_PROJECTS) throw askWhichProject(candidates);
  const second = await searchEach(context, candidates.map(projectScope), search);
  throwIfAborted(context.signal);
  return toFindings([...first, ...second]);
}

/** Searches one scope with nobody to ask: of too many projects it takes the busiest. */
export async function searchUnattended(context: QuireContext, scope: Scope, search: Search): Promise<ScopeAnswer[]> {
  const whole = await searchEach(context, [scope], search);
  if (!whole.some(wasRefused)) return whole;
  const all = (await projectsIn(context, [scope])).toSorted((a, b) => (b.openTasks ?? 0) - (a.openTasks ?? 0));
  const busiest = all.slice(0, MAX_SEARCHED_PROJECTS).map(projectScope);
  return [{ scope, skipped: all.length - busiest.length }, ...(await searchEach(context, busiest, search))];
}
