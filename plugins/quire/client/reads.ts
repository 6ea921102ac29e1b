import { type Static, Type } from "@sinclair/typebox";
import { expectShape, unless } from "../../core/index.ts";
import {
  type Account,
  type Allowance,
  type Handle,
  INBOX,
  type Organization,
  type Parent,
  type Person,
  type Project,
  type ProjectDetails,
  type Status,
} from "../model/project.ts";
import type { Comment, Task } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";
import {
  listOf,
  SOURCE,
  toAccount,
  toAllowance,
  toComment,
  toPerson,
  toProject,
  toProjectDetails,
  toStatus,
  toTag,
  toTask,
} from "./answers.ts";
import { type Command, type Flag, read } from "./cli.ts";

/** The most that one search returns on the free plan. */
export const MAX_FREE_RESULTS = 30;

const Resource = Type.Object({
  kind: Type.String(),
  resource: Type.Object({ name: Type.String(), description: Type.Optional(Type.Unknown()) }),
});

async function readList<Item>(
  context: QuireContext,
  command: Command,
  convert: (entry: unknown) => Item,
): Promise<Item[]> {
  return listOf(context, await read(context, command), convert);
}

function readTasks(context: QuireContext, command: Command, home: string | undefined): Promise<Task[]> {
  return readList(context, command, (entry) => toTask(entry, home));
}

export async function getAccount(context: QuireContext): Promise<Account> {
  return toAccount(await read(context, { name: "whoami" }));
}

/** Costs none of the plan's calls. */
export async function getAllowance(context: QuireContext, { oid }: Organization): Promise<Allowance> {
  return toAllowance(await read(context, { name: "org limit", operand: oid }));
}

export function listProjects(context: QuireContext, organizationOid?: string): Promise<Project[]> {
  return readList(context, { name: "project list", flags: [["org", organizationOid]] }, toProject);
}

export async function getProject(context: QuireContext, oidOrSlug: string): Promise<ProjectDetails> {
  return toProjectDetails(await read(context, { name: "project get", operand: oidOrSlug }));
}

export function listStatuses(context: QuireContext, { oid }: Project): Promise<Status[]> {
  return readList(context, { name: "status list", operand: oid }, toStatus);
}

export function listTags(context: QuireContext, { oid }: Project): Promise<string[]> {
  return readList(context, { name: "tag list", operand: oid }, toTag);
}

export function listMembers(context: QuireContext, { oid }: Project): Promise<Person[]> {
  return readList(context, { name: "project members", operand: oid }, toPerson);
}

export async function resolveLink(context: QuireContext, href: string): Promise<Static<typeof Resource>> {
  return expectShape(Resource, await read(context, { name: "resolve", operand: href }), SOURCE);
}

export async function getTask(context: QuireContext, oid: string, home?: string): Promise<Task> {
  return toTask(await read(context, { name: "task get", operand: oid }), home);
}

/** Undefined when there is none. By its link it takes one call, where `task get` would take two. */
export async function getNumberedTask(context: QuireContext, slug: string, number: number): Promise<Task | undefined> {
  const found = await resolveLink(context, `https://quire.io/w/${slug}/${number}`).catch(unless("not_found"));
  return found && toTask(found.resource, slug);
}

/** A project's top-level tasks or a task's subtasks: all of them, unless a page is asked for. */
export function listChildren(
  context: QuireContext,
  parent: Parent,
  page?: { size: number; cursor?: string },
): Promise<Task[]> {
  const name = parent.kind === "project" ? "task list" : "task subtasks";
  const flags: Flag[] = [
    ["limit", page?.size],
    ["cursor", page?.cursor],
  ];
  return readTasks(context, { name, flags, operand: parent.oid }, parent.slug);
}

/** The Inbox has no list of its top level, so a search stands in for one, in no order. */
export function listLevel(context: QuireContext, parent: Parent): Promise<Task[]> {
  return parent.oid === INBOX.oid ? listInbox(context) : listChildren(context, parent);
}

export function listTree(context: QuireContext, { oid, slug }: Handle, depth: number): Promise<Task[]> {
  const flags: Flag[] = [["depth", depth === Infinity ? "full" : depth]];
  return readTasks(context, { name: "task tree", flags, operand: oid }, slug);
}

export function listMine(context: QuireContext, flags: Flag[], home?: string): Promise<Task[]> {
  return readTasks(context, { name: "mine", flags }, home);
}

/** Finished tasks too, and with no way to a next page. */
export function listInbox(context: QuireContext, limit = MAX_FREE_RESULTS): Promise<Task[]> {
  const flags: Flag[] = [
    ["inbox", true],
    ["limit", limit],
  ];
  return listMine(context, flags, INBOX.slug);
}

export function searchTasks(context: QuireContext, query: string, flags: Flag[], home?: string): Promise<Task[]> {
  return readTasks(context, { name: "task search", flags, operand: query }, home);
}

export function listComments(context: QuireContext, { oid }: Handle): Promise<Comment[]> {
  return readList(context, { name: "comment list", operand: oid }, toComment);
}
