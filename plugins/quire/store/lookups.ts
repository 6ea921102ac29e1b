import { MINUTE, unless } from "../../core/index.ts";
import { getVersion } from "../client/cli.ts";
import { getAccount, getProject, listMembers, listProjects, listStatuses, listTags } from "../client/reads.ts";
import type { Account, CustomField, Person, Project, Status } from "../model/project.ts";
import type { QuireContext } from "../settings.ts";

export const LOOKUP_LIFETIME_MS = 30 * MINUTE;

/** Something that changes slowly, and is kept so as to spare the plan's hourly calls. */
export interface Lookup<Value> {
  known(): Value | undefined;
  /** As Quire has it now. One call of a tool asks only once, however many names it resolves. */
  fresh(): Promise<Value>;
  get(): Promise<Value>;
}

const lookupsByCall = new WeakMap<QuireContext, Map<string, Lookup<unknown>>>();

function createLookup<Value>({ cache }: QuireContext, key: string, load: () => Promise<Value>): Lookup<Value> {
  let value = cache.get<Value>(key);
  let loading: Promise<Value> | undefined;
  const renew = async (): Promise<Value> => {
    value = await load();
    cache.set(key, value, LOOKUP_LIFETIME_MS);
    return value;
  };
  const fresh = (): Promise<Value> => (loading ??= renew());
  return { known: () => value, fresh, get: async () => value ?? fresh() };
}

function lookup<Value>(context: QuireContext, key: string, load: () => Promise<Value>): Lookup<Value> {
  const lookups = lookupsByCall.get(context) ?? new Map<string, Lookup<unknown>>();
  lookupsByCall.set(context, lookups);
  if (!lookups.has(key)) lookups.set(key, createLookup(context, key, load));
  return lookups.get(key) as Lookup<Value>;
}

/** What is known if it `suffices`, else what Quire has now: the name that was typed may be new. */
export async function current<Value>(
  source: Omit<Lookup<Value>, "get">,
  suffices: (value: Value) => boolean,
): Promise<Value> {
  const known = source.known();
  return known !== undefined && suffices(known) ? known : source.fresh();
}

export function cliVersion(context: QuireContext): Lookup<string> {
  return lookup(context, "version", () => getVersion(context));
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
export function membersOfAll(context: QuireContext, all: Project[]): Omit<Lookup<Person[]>, "get"> {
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

export function customFields(context: QuireContext, { oid, slug }: Project): Lookup<CustomField[]> {
  return lookup(context, `custom-fields:${slug}`, async () => (await getProject(context, oid)).fields);
}

/** For showing values, which is not worth a call. */
export function knownCustomFields({ cache }: QuireContext, slug: string): CustomField[] | undefined {
  return cache.get(`custom-fields:${slug}`);
}

/** The plan of `owner` lacks the paid features, so the next call need not be wasted on one. */
export function rememberFreePlan({ cache }: QuireContext, owner: string): void {
  cache.set(`free:${owner}`, true, LOOKUP_LIFETIME_MS);
}

/** Nothing when the plan of `owner` lacks the feature. */
export async function ifPlanAllows<Result>(
  context: QuireContext,
  owner: string,
  attempt: () => Promise<Result>,
): Promise<Result | undefined> {
  if (context.cache.get(`free:${owner}`)) return undefined;
  const result = await attempt().catch(unless("plan_limit"));
  if (result === undefined) rememberFreePlan(context, owner);
  return result;
}
