import {
  askWhich,
  chooseByName,
  findByName,
  fold,
  joinParts,
  matchByName,
  type Naming,
  nearestByName,
  oneLine,
  type Option,
  tidy,
  unless,
} from "../../core/index.ts";
import { getProject } from "../client/reads.ts";
import { isSlug, parseLink } from "../model/links.ts";
import { type Account, INBOX, type Organization, type Project } from "../model/project.ts";
import type { QuireContext } from "../settings.ts";
import { account, current, projects } from "../store/lookups.ts";

/** A question shows 20 options. */
const MAX_OFFERED = 19;
const NO_PROJECTS = "The person has no project that is not archived. They can make one in Quire.";

/** A slug that is also another project's name would only be asked about again, so its link is offered instead. */
export function projectOption(project: Project, all: readonly Project[]): Option {
  const { slug, name, organization } = project;
  if (project === INBOX) return { value: name, label: "the person's own list" };
  const isShared = all.some((other) => other.oid !== project.oid && fold(other.name) === fold(slug));
  const label = joinParts([oneLine(name), organization && oneLine(organization.name)]);
  return { value: isShared ? `quire.io/w/${slug}` : slug, label };
}

const PROJECT: Naming<Project> = {
  argument: "project",
  noun: "project",
  advice: NO_PROJECTS,
  names: ({ name, slug, oid }) => [name, slug, oid],
  option: projectOption,
};

/** Undefined when there is none. An archived project is in no list, but can still be opened. */
async function openProject(context: QuireContext, slug: string): Promise<Project | undefined> {
  return isSlug(slug) ? getProject(context, slug).catch(unless("not_found")) : undefined;
}

export async function projectWithSlug(context: QuireContext, slug: string): Promise<Project> {
  if (slug === INBOX.slug) return INBOX;
  const naming = { ...PROJECT, names: (project: Project) => [project.slug] };
  const all = await current(projects(context), (known) => findByName(slug, known, naming) !== undefined);
  return findByName(slug, all, naming) ?? (await openProject(context, slug)) ?? chooseByName(slug, all, naming);
}

/** By its whole name, its slug or a link into it. `asking` is for a name that came in another argument. */
export async function findProject(
  context: QuireContext,
  typed: string,
  asking?: Partial<Pick<Naming<Project>, "argument" | "option">>,
): Promise<Project> {
  const slug = tidy(typed) === INBOX.slug ? INBOX.slug : parseLink(typed)?.project;
  if (slug) return projectWithSlug(context, slug);
  const all = await current(projects(context), (known) => findByName(typed, known, PROJECT) !== undefined);
  if (matchByName(typed, all, PROJECT.names).fit !== "whole") {
    const unlisted = fold(typed) === "inbox" ? INBOX : await openProject(context, tidy(typed));
    if (unlisted) return unlisted;
  }
  const { fit, items } = matchByName(typed, all, PROJECT.names);
  if (asking || fit === "whole") return chooseByName(typed, all, { ...PROJECT, ...asking });
  // Whatever people call their own list, it is on offer.
  const nearest = [items, nearestByName(typed, all, PROJECT.names), all].find(({ length }) => length > 0) ?? [];
  const options = [...nearest.slice(0, MAX_OFFERED), INBOX].map((project) => projectOption(project, all));
  throw askWhich({
    argument: "project",
    noun: "project",
    typed,
    reason: items.length > 1 ? "ambiguous" : "not_found",
    options,
  });
}

export async function requireProject(context: QuireContext, typed: string | undefined): Promise<Project> {
  if (typed !== undefined) return findProject(context, typed);
  const all = await projects(context).get();
  const options = [...all, INBOX].map((project) => projectOption(project, all));
  throw askWhich({ argument: "project", noun: "project", reason: "missing", options, advice: NO_PROJECTS });
}

export async function findOrganization(context: QuireContext, typed: string): Promise<Organization> {
  const wanted = parseLink(typed)?.organization ?? typed;
  const naming: Naming<Organization> = {
    argument: "org",
    noun: "organization",
    advice: "The person is in none. Leave org out.",
    names: ({ name, slug, oid }) => [name, slug, oid],
    option: ({ name, slug }) => ({ value: slug, label: oneLine(name) }),
  };
  const suffices = (known: Account): boolean => findByName(wanted, known.organizations, naming) !== undefined;
  return chooseByName(wanted, (await current(account(context), suffices)).organizations, naming);
}
