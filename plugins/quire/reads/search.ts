import {
  EarlyReply,
  fold,
  invalidInput,
  joinParts,
  needsInput,
  oneLine,
  type PageArguments,
  plural,
  quote,
  type Reply,
  tidy,
} from "../../core/index.ts";
import type { Flag } from "../client/cli.ts";
import { searchTasks } from "../client/commands.ts";
import { taskItem, taskLine } from "../format.ts";
import { type Person, PRIORITIES, type Project } from "../model.ts";
import { isOid } from "../resolve/links.ts";
import { findOrganization, findProject, findTag, isMe, personNaming, pick } from "../resolve/names.ts";
import type { QuireContext } from "../settings.ts";
import { account, membersOfAll } from "../store.ts";
import {
  byDueDate,
  type DueArguments,
  dueFilters,
  type Filter,
  type StatusFilter,
  statusFilter,
  withStatusNames,
} from "./filters.ts";
import { myTasks } from "./mine.ts";
import { showPage, USUAL_LIMIT } from "./paging.ts";
import {
  everyScope,
  type Findings,
  gather,
  INBOX_SCOPE,
  MOST_PROJECTS,
  organizationScope,
  projectScope,
  projectsIn,
  type Scope,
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

interface ListArguments extends ScopeArguments, DueArguments, PageArguments {
  status?: string;
}

export interface MineArguments extends ListArguments {
  skip_inbox?: boolean;
}

export interface SearchArguments extends ListArguments {
  query?: string;
  mine?: boolean;
  assignee?: string;
  tag?: string;
  priority?: string;
}

interface Range {
  name: string;
  scopes: Scope[];
  project?: Project;
}

/** Undefined means everywhere. The CLI would take one of several scopes without a word. */
async function readRange(context: QuireContext, args: ScopeArguments): Promise<Range | undefined> {
  const given = (["project", "org", "folder", "inbox", "all_orgs"] as const).filter((name) => args[name]);
  if (given.length > 1) throw invalidInput(`Give only one of ${given.join(", ")}.`);
  const within = (scope: Scope, project?: Project): Range => ({ name: scope.name, scopes: [scope], project });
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
  args: PageArguments,
): Promise<Reply> {
  const tasks = filters[0].needsNames ? await withStatusNames(context, findings.tasks) : findings.tasks;
  const rows = byDueDate(
    tasks.filter((task) => filters.every((filter) => filter.test(task))),
    context,
  );
  const conditions = [...labels, ...filters.map(({ label }) => label)].join(", ");
  const heading = `${plural(rows.length, "task")} found (${conditions}).`;
  const list = { ...findings, heading, rows, item: taskItem };
  return showPage(context, { ...list, line: (task) => taskLine(task, context) }, { limit: USUAL_LIMIT, ...args });
}

export async function showMyTasks(args: MineArguments, context: QuireContext): Promise<Reply> {
  const due = await dueFilters(args, context);
  const { name, scopes, project }: Range = (await readRange(context, args)) ?? {
    name: args.skip_inbox ? "all projects" : "all projects and the Inbox",
    scopes: [...(await everyScope(context)), ...(args.skip_inbox ? [] : [INBOX_SCOPE])],
  };
  const status = await statusFilter(context, args.status ?? "active", project);
  const findings = await gather(context, scopes, myTasks(context, status.flag));
  return show(context, findings, [status, ...due], [`mine, in ${name}`], args);
}

function readPriority(typed: string): string {
  const priority = PRIORITIES.find((name, index) => [name, String(index - 1)].includes(fold(typed)));
  if (priority) return priority;
  throw invalidInput(`priority is one of ${PRIORITIES.join(", ")}.`);
}

/** Quire lists people only by project, so a name is looked for in each project of the range. */
async function findAssignee(context: QuireContext, typed: string, range: Range): Promise<Pick<Person, "oid" | "name">> {
  if (isMe(typed)) return (await account(context).get()).user;
  const name = tidy(typed).replace(/^@/, "");
  if (!range.project && EMAIL.test(name)) return { oid: name, name };
  const within = range.project ? [range.project] : await projectsIn(context, range.scopes);
  if (within.length > MOST_PROJECTS) {
    const prompt = `There are too many projects to look for ${quote(name, 60)} in. Ask for their email, or a project.`;
    throw new EarlyReply(needsInput({ prompt, missing: ["assignee"], reason: "too_many_projects" }));
  }
  return pick(name, membersOfAll(context, within), { ...personNaming("assignee"), allowPart: true });
}

/** Quire reads the filter as an expression, in which `,`, `|` and `!` are operators. */
function tagExpression(tag: string): string {
  return /[\s,|!"'\\]/.test(tag) ? `"${tag.replaceAll(/["\\]/g, "\\$&")}"` : tag;
}

export async function showSearch(args: SearchArguments, context: QuireContext): Promise<Reply> {
  const { query = "", mine } = args;
  const priority = args.priority && readPriority(args.priority);
  const due = await dueFilters(args, context);
  const range = (await readRange(context, args)) ?? { name: "all projects", scopes: await everyScope(context) };
  const status = await statusFilter(context, args.status ?? (args.overdue ? "active" : "all"), range.project);
  const tag = args.tag && (range.project ? await findTag(context, range.project, args.tag, "tag") : args.tag.trim());
  const assignee = args.assignee === undefined ? undefined : await findAssignee(context, args.assignee, range);

  const filters: Flag[] = [
    ["mine", mine || undefined],
    ["assignee", assignee?.oid],
    ["tag", tag && tagExpression(tag)],
    ["status", status.flag],
    ["priority", priority],
  ];
  const findings = await gather(context, range.scopes, (flags, { slug }) => {
    return searchTasks(context, query, [...flags, ...filters], slug);
  });
  const labels = [
    query && quote(query, 80),
    `in ${range.name}`,
    mine && "mine",
    assignee && `assigned to ${oneLine(assignee.name)}`,
    tag && `tagged ${quote(tag, 60)}`,
    priority && `${priority} priority`,
  ];
  return show(context, findings, [status, ...due], [joinParts(labels, ", ")], args);
}
