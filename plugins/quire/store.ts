import { MINUTE, unless } from "../core/index.ts";
import { getAccount, getProject, listMembers, listProjects, listStatuses, listTags } from "./client/commands.ts";
import type { Account, Origin, Person, Project, ProjectDetails, Status } from "./model.ts";
import type { QuireContext } from "./settings.ts";

const LIFETIME_MS = 30 * MINUTE;

export interface Source<Value> {
  known(): Value | undefined;
  fresh(): Promise<Value>;
}

/** Something that changes slowly, and is kept so as to spare the plan's hourly calls. */
export interface Lookup<Value> extends Source<Value> {
  get(): Promise<Value>;
}

function lookup<Value>({ cache }: QuireContext, key: string, load: () => Promise<Value>): Lookup<Value> {
  return {
    known: () => cache.get<Value>(key),
    get: () => cache.remember(key, LIFETIME_MS, load),
    fresh() {
      cache.delete(key);
      return this.get();
    },
  };
}

export function account(context: QuireContext): Lookup<Account> {
  return lookup(context, "account", () => getAccount(context));
}

/** A project need not name its organization, and without it a search of that organization would pass it over. */
async function projectsWithOwners(context: QuireContext): Promise<Project[]> {
  const all = await listProjects(context);
  if (all.every(({ organization }) => organization)) return all;
  for (const organization of (await account(context).get()).organizations) {
    const owned = new Set((await listProjects(context, organization.oid)).map(({ oid }) => oid));
    for (const project of all) if (owned.has(project.oid)) project.organization ??= organization;
  }
  return all;
}

export function projects(context: QuireContext): Lookup<Project[]> {
  return lookup(context, "projects", () => projectsWithOwners(context));
}

export function statuses(context: QuireContext, project: Project): Lookup<Status[]> {
  return lookup(context, `statuses:${project.oid}`, () => listStatuses(context, project));
}

export function tags(context: QuireContext, project: Project): Lookup<string[]> {
  return lookup(context, `tags:${project.oid}`, () => listTags(context, project));
}

export function members(context: QuireContext, project: Project): Lookup<Person[]> {
  return lookup(context, `members:${project.oid}`, () => listMembers(context, project));
}

/** Everyone who is on any of the projects, once. */
export function membersOfAll(context: QuireContext, all: Project[]): Source<Person[]> {
  const sources = all.map((project) => members(context, project));
  const merge = (lists: Person[][]): Person[] => [...new Map(lists.flat().map((each) => [each.oid, each])).values()];
  return {
    known() {
      const lists = sources.map((source) => source.known());
      return lists.every((list) => list !== undefined) ? merge(lists) : undefined;
    },
    fresh: async () => merge(await Array.fromAsync(sources, (source) => source.fresh())),
  };
}

export function fields(context: QuireContext, project: Project): Lookup<ProjectDetails["fields"]> {
  return lookup(context, `fields:${project.oid}`, async () => (await getProject(context, project.oid)).fields);
}

/** Nothing when the plan lacks the feature. That is remembered for `owner`, so the next call is not wasted. */
export async function ifPlanAllows<Result>(
  { cache }: QuireContext,
  owner: string,
  attempt: () => Promise<Result>,
): Promise<Result | undefined> {
  if (cache.get(`free:${owner}`)) return undefined;
  const result = await attempt().catch(unless("plan_limit"));
  if (result === undefined) cache.set(`free:${owner}`, true, LIFETIME_MS);
  return result;
}

/** Which of these a write that began at `since` can have made. */
export async function madeByMeSince<Item extends Origin>(
  context: QuireContext,
  items: Item[],
  since: number,
): Promise<Item | undefined> {
  const recent = items.filter(({ createdAt = 0 }) => createdAt >= since);
  if (recent.length === 0) return undefined;
  const { user } = await account(context).get();
  return recent.find(({ creatorOid }) => creatorOid === user.oid);
}
