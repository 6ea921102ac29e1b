import { type Static, Type } from "@sinclair/typebox";
import { expectShape, hasCode, type WriteContext } from "../../core/index.ts";
import type { Account, Comment, Person, Project, ProjectDetails, Status, Task } from "../model.ts";
import type { QuireContext, Settings } from "../settings.ts";
import {
  listOf,
  SOURCE,
  toAccount,
  toComment,
  toPerson,
  toProject,
  toProjectDetails,
  toStatus,
  toTag,
  toTask,
} from "./answers.ts";
import { type Command, type Flag, read, write } from "./cli.ts";

const Resource = Type.Object({
  kind: Type.String(),
  resource: Type.Object({ name: Type.String(), description: Type.Optional(Type.Unknown()) }),
});

/** A project or a task. Commands are given its OID, which saves Quire a look-up and the plan a call. */
export interface Holder {
  oid: string;
  slug: string;
}

export interface Parent extends Holder {
  kind: "project" | "task";
}

async function readTasks(context: QuireContext, command: Command, home: string | undefined): Promise<Task[]> {
  return listOf(await read(context, command), (entry) => toTask(entry, home));
}

export async function getAccount(context: QuireContext): Promise<Account> {
  return toAccount(await read(context, { name: "whoami" }));
}

export async function listProjects(context: QuireContext, organizationOid?: string): Promise<Project[]> {
  return listOf(await read(context, { name: "project list", flags: [["org", organizationOid]] }), toProject);
}

export async function getProject(context: QuireContext, oidOrSlug: string): Promise<ProjectDetails> {
  return toProjectDetails(await read(context, { name: "project get", operand: oidOrSlug }));
}

export async function listStatuses(context: QuireContext, { oid }: Project): Promise<Status[]> {
  return listOf(await read(context, { name: "status list", operand: oid }), toStatus);
}

export async function listTags(context: QuireContext, { oid }: Project): Promise<string[]> {
  return listOf(await read(context, { name: "tag list", operand: oid }), toTag);
}

export async function listMembers(context: QuireContext, { oid }: Project): Promise<Person[]> {
  return listOf(await read(context, { name: "project members", operand: oid }), toPerson);
}

export async function getTask(context: QuireContext, oidOrPath: string, home?: string): Promise<Task> {
  return toTask(await read(context, { name: "task get", operand: oidOrPath }), home);
}

/** A project's top-level tasks or a task's subtasks: all of them, unless a page is asked for. */
export function listChildren(
  context: QuireContext,
  parent: Parent,
  page?: { size: number; cursor: string | undefined },
): Promise<Task[]> {
  const name = parent.kind === "project" ? "task list" : "task subtasks";
  const flags: Flag[] = [
    ["limit", page?.size],
    ["cursor", page?.cursor],
  ];
  return readTasks(context, { name, flags, operand: parent.oid }, parent.slug);
}

export function listTree(context: QuireContext, { oid, slug }: Holder, depth: number): Promise<Task[]> {
  const flags: Flag[] = [["depth", depth === Infinity ? "full" : depth]];
  return readTasks(context, { name: "task tree", flags, operand: oid }, slug);
}

export function listMine(context: QuireContext, flags: Flag[], home?: string): Promise<Task[]> {
  return readTasks(context, { name: "mine", flags }, home);
}

export function searchTasks(context: QuireContext, query: string, flags: Flag[], home?: string): Promise<Task[]> {
  return readTasks(context, { name: "task search", flags, operand: query }, home);
}

export async function listComments(context: QuireContext, { oid }: Holder): Promise<Comment[]> {
  return listOf(await read(context, { name: "comment list", operand: oid }), toComment);
}

export async function resolveLink(context: QuireContext, href: string): Promise<Static<typeof Resource>> {
  return expectShape(Resource, await read(context, { name: "resolve", operand: href }), SOURCE);
}

/** Runs one of the commands that create or change a task. `target` is its operand. */
export async function writeTask(
  context: WriteContext<Settings>,
  name: string,
  target: Holder,
  flags: Flag[],
): Promise<Task> {
  try {
    return toTask(await write(context, { name, flags, operand: target.oid }), target.slug);
  } catch (error) {
    // The CLI sends a lone weekday as a number, where Quire documents a list. Naming it twice makes it one.
    const lone = flags.find(([flag, value]) => flag === "recurrence-byweekday" && String(value).length === 1);
    if (!lone || !hasCode(error, "rejected")) throw error;
    return writeTask(context, name, target, flags.with(flags.indexOf(lone), [lone[0], `${lone[1]},${lone[1]}`]));
  }
}

/** The text goes through standard input: as an argument, one that starts with `@` would post a local file. */
export async function addComment(context: WriteContext<Settings>, { oid }: Holder, text: string): Promise<Comment> {
  return toComment(await write(context, { name: "comment add", flags: [["text", "-"]], operand: oid, input: text }));
}
