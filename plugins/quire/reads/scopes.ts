import { oneLine } from "../../core/index.ts";
import type { Flag } from "../client/cli.ts";
import { INBOX, type Organization, type Project } from "../model/project.ts";
import type { QuireContext } from "../settings.ts";
import { projects } from "../store/lookups.ts";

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

export function scopeFlags({ kind, oid }: Scope, limit: number): Flag[] {
  return [
    [kind, oid],
    ["limit", limit],
  ];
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
