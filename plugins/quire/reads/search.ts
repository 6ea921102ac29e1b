import {
  gap,
  invalidInput,
  joinParts,
  oneLine,
  type PageArguments,
  plural,
  quote,
  type Reply,
  tidy,
  together,
} from "../../core/index.ts";
import type { Flag } from "../client/cli.ts";
import { searchTasks } from "../client/reads.ts";
import { taskItem, taskLine } from "../format/tasks.ts";
import { isOid } from "../model/links.ts";
import type { Person, Project } from "../model/project.ts";
import type { Task } from "../model/task.ts";
import { findTag, isMe, pickPerson, readPriority } from "../resolve/names.ts";
import { findOrganization, findProject } from "../resolve/projects.ts";
import type { QuireContext } from "../settings.ts";
import { account, membersOfAll } from "../store/lookups.ts";
import { rememberTasks } from "../store/recent-tasks.ts";
import {
  byDueDate,
  completionFilters,
  latestCompletedFirst,
  type PeriodArguments,
  withPeriodsNamed,
  dueFilters,
  type Filter,
  type StatusFilter,
  statusFilter,
  withStatusNames,
} from "./filters.ts";
import { type Findings, gather, MAX_SEARCHED_PROJECTS } from "./gather.ts";
import { myTasks } from "./mine.ts";
import { DEFAULT_LIMIT, showPage, type WholeList } from "./paging.ts";
import {
  everyScope,
  INBOX_SCOPE,
  organizationScope,
  projectScope,
  projectsIn,
  type Scope,
  scopeFlags,
} from "./scopes.ts";

/** With none of the characters that are operators in Quire's filters. */
const EMAIL = /^[\w.+-]+@[\w.-]+$/;

interface ScopeArguments {
  project?: string;
  org?: string;
  folder?: string;
  inbox?: boolean;
  all_orgs?: boolean;
}

interface ListArguments extends ScopeArguments, PeriodArguments, PageArguments {}

interface MineArguments extends ListArguments {
  skip_inbox?: boolean;
}

interface SearchArguments extends ListArguments {
  query?: string;
  mine?: boolean;
  assignee?: string;
  tag?: string;
  priority?: string;
}

interface SearchArea {
  name: string;
  scopes: Scope[];
  project?: Project;
}

/** Undefined means everywhere. The CLI would take one of several scopes without a word. */
async function readArea(context: QuireContext, args: ScopeArguments): Promise<SearchArea | undefined> {
  const given = (["project", "org", "folder", "inbox", "all_orgs"] as const).filter((name) => args[name]);
  if (given.length > 1) throw invalidInput(`Give only one of ${given.join(", ")}.`);
  const within = (scope: Scope, project?: Project): SearchArea => ({ name: scope.name, scopes: [scope], project });
  if (args.inbox) return within(INBOX_SCOPE);
  if (args.org) return within(organizationScope(await findOrganization(context, args.org)));
  if (args.project) {
    const project = await findProject(context, args.project);
    return within(projectScope(project), project);
  }
  if (!args.folder) return undefined;
  const oid = tidy(args.folder);
  if (!isOid(oid)) throw invalidInput("The Quire CLI knows a folder only by its 24-character OID. Use project or org.");
  return within({ kind: "folder", oid, name: "the folder", owner: oid });
}

async function show(
  context: QuireContext,
  findings: Findings,
  filters: [StatusFilter, ...Filter[]],
  labels: string[],
  args: ListArguments,
): Promise<Reply> {
  const tasks = filters[0].needsNames ? await withStatusNames(context, findings.tasks) : findings.tasks;
  const found = tasks.filter((task) => filters.every((filter) => filter.test(task)));
  const isByCompletion = (args.completed_since ?? args.completed_until) !== undefined;
  const rows = isByCompletion ? latestCompletedFirst(found) : byDueDate(found, context);
  const untimed = isByCompletion ? rows.filter(({ completedAt }) => !completedAt).length : 0;
  const caveat = untimed > 0 ? [`Quire gave no time of completion for the last ${untimed}, which may be older.`] : [];
  const conditions = [...labels, ...filters.map(({ label }) => label)].join(", ");
  const list: WholeList<Task> = {
    heading: `${plural(rows.length, "task")} found (${conditions}).`,
    rows,
    line: (task) => taskLine(task, context),
    item: (task) => taskItem(task, context),
    notes: [...findings.notes, ...findings.gaps, ...caveat],
    isPartial: findings.gaps.length > 0,
    onPage: (shown) => rememberTasks(context, shown),
  };
  return showPage(context, list, { limit: DEFAULT_LIMIT, ...args });
}

async function readMyArea(context: QuireContext, args: MineArguments): Promise<SearchArea> {
  return (
    (await readArea(context, args)) ?? {
      name: args.skip_inbox ? "all projects" : "all projects and the Inbox",
      scopes: [...(await everyScope(context)), ...(args.skip_inbox ? [] : [INBOX_SCOPE])],
    }
  );
}

/** What Quire means by "mine" leaves out much that a person has finished. */
function leftOutNote({ project, org, status, completed_since, completed_until }: MineArguments): string {
  const call = `quire_search_tasks ${JSON.stringify({ project, org, status, completed_since, completed_until })}`;
  return `Left out: other people's tasks, and unassigned ones unless the person created them and they have a date. ${call} has those too.`;
}

export async function showMyTasks(given: MineArguments, context: QuireContext): Promise<Reply> {
  const args = withPeriodsNamed(given);
  const area = readMyArea(context, args);
  const [{ name, scopes }, status, due, finished] = await together([
    area,
    area.then(({ project }) => statusFilter(context, args.status ?? "active", project)),
    dueFilters(args, context),
    completionFilters(args, context),
  ]);
  const findings = await gather(context, scopes, myTasks(context, status.flag));
  const isOfFinished = status.flag === "completed" || finished.length > 0;
  const notes = isOfFinished && scopes.some(({ oid }) => oid !== INBOX_SCOPE.oid) ? [leftOutNote(args)] : [];
  const noted = { ...findings, notes: [...findings.notes, ...notes] };
  return show(context, noted, [status, ...due, ...finished], [`mine, in ${name}`], args);
}

/** Quire lists people only by project, so a name is looked for in each project of the area. */
async function findAssignee(
  context: QuireContext,
  typed: string,
  area: SearchArea,
): Promise<Pick<Person, "oid" | "name">> {
  if (isMe(typed)) return (await account(context).get()).user;
  const name = tidy(typed);
  if (!area.project && EMAIL.test(name)) return { oid: name, name };
  const within = area.project ? [area.project] : await projectsIn(context, area.scopes);
  if (within.length > MAX_SEARCHED_PROJECTS) {
    const prompt = `There are too many projects to look for ${quote(name, 60)} in. Ask for their email, or a project.`;
    throw gap("assignee", "too_many_projects", prompt);
  }
  return pickPerson(name, membersOfAll(context, within), { argument: "assignee", accept: "part" });
}

async function readTag(context: QuireContext, typed: string, { project }: SearchArea): Promise<string> {
  return project ? findTag(context, project, typed, "tag") : typed.trim();
}

/** Quire reads the filter as an expression, in which `,`, `|` and `!` are operators. */
function tagExpression(tag: string): string {
  return /[\s,|!"'\\]/.test(tag) ? `"${tag.replaceAll(/["\\]/g, "\\$&")}"` : tag;
}

export async function showSearch(asked: SearchArguments, context: QuireContext): Promise<Reply> {
  const args = withPeriodsNamed(asked);
  const { query = "", mine } = args;
  const finding = readArea(context, args).then(async (given): Promise<SearchArea> => {
    return given ?? { name: "all projects", scopes: await everyScope(context) };
  });
  const inArea = <Value>(
    typed: string | undefined,
    read: (context: QuireContext, typed: string, area: SearchArea) => Promise<Value>,
  ): Promise<Value> | undefined =>
    typed === undefined ? undefined : finding.then((found) => read(context, typed, found));
  const [area, status, tag, assignee, priority, due, finished] = await together([
    finding,
    finding.then(({ project }) => statusFilter(context, args.status ?? (args.overdue ? "active" : "all"), project)),
    inArea(args.tag, readTag),
    inArea(args.assignee, findAssignee),
    args.priority && readPriority(args.priority),
    dueFilters(args, context),
    completionFilters(args, context),
  ]);

  const filters: Flag[] = [
    ["mine", mine || undefined],
    ["assignee", assignee?.oid],
    ["tag", tag && tagExpression(tag)],
    ["status", status.flag],
    ["priority", priority],
  ];
  const findings = await gather(context, area.scopes, (scope, limit) => {
    return searchTasks(context, query, [...scopeFlags(scope, limit), ...filters], scope.slug);
  });
  const labels = [
    query && quote(query, 80),
    `in ${area.name}`,
    mine && "mine",
    assignee && `assigned to ${oneLine(assignee.name)}`,
    tag && `tagged ${quote(tag, 60)}`,
    priority && `${priority} priority`,
  ];
  return show(context, findings, [status, ...due, ...finished], [joinParts(labels, ", ")], args);
}
