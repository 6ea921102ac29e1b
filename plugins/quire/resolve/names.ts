import {
  askWhich,
  EarlyReply,
  fold,
  joinParts,
  matchByName,
  oneLine,
  type Option,
  tidy,
  unless,
} from "../../core/index.ts";
import { getProject } from "../client/commands.ts";
import { type Account, INBOX, type Organization, type Person, type Project, type Status } from "../model.ts";
import type { QuireContext } from "../settings.ts";
import { account, members, projects, type Source, statuses, tags } from "../store.ts";
import { isSlug, parseLink } from "./links.ts";

/** What is known if it `suffices`, else what Quire has now: the name that was typed may be new. */
async function current<Value>(source: Source<Value>, suffices: (value: Value) => boolean): Promise<Value> {
  const known = source.known();
  return known !== undefined && suffices(known) ? known : source.fresh();
}

export interface Naming<Item> {
  argument: string;
  noun: string;
  names(item: Item): (string | undefined)[];
  option(item: Item, all: readonly Item[]): Option;
  /** Part of a name will do if it fits one item. Never for a write. */
  allowPart?: boolean;
}

function only<Item>(typed: string, all: readonly Item[], naming: Naming<Item>): Item | undefined {
  const { items, fit } = matchByName(typed, all, (item) => naming.names(item));
  return items.length === 1 && (fit === "whole" || naming.allowPart) ? items[0] : undefined;
}

/** The one item that a name stands for, or a question with the nearest ones. */
function choose<Item>(typed: string, all: readonly Item[], naming: Naming<Item>): Item {
  const chosen = only(typed, all, naming);
  if (chosen !== undefined) return chosen;
  const { items } = matchByName(typed, all, (item) => naming.names(item));
  const options = (items.length > 0 ? items : all).map((item) => naming.option(item, all));
  const { argument, noun } = naming;
  throw askWhich({ argument, noun, typed, reason: items.length > 1 ? "ambiguous" : "not_found", options });
}

export async function pick<Item>(typed: string, source: Source<Item[]>, naming: Naming<Item>): Promise<Item> {
  return choose(typed, await current(source, (all) => only(typed, all, naming) !== undefined), naming);
}

/** A slug that is also another project's name would only be asked about again, so its link is offered instead. */
export function projectOption(project: Project, all: readonly Project[]): Option {
  const { slug, name, organization } = project;
  const isShared = all.some((other) => other.oid !== project.oid && fold(other.name) === fold(slug));
  const label = joinParts([oneLine(name), organization && oneLine(organization.name)]);
  return { value: isShared ? `quire.io/w/${slug}` : slug, label };
}

/** Undefined when there is none. An archived project is in no list, but can still be opened. */
async function openProject(context: QuireContext, slug: string): Promise<Project | undefined> {
  return isSlug(slug) ? getProject(context, slug).catch(unless("not_found")) : undefined;
}

const PROJECT: Naming<Project> = {
  argument: "project",
  noun: "project",
  names: ({ name, slug, oid }) => [name, slug, oid],
  option: projectOption,
};

export async function projectWithSlug(context: QuireContext, slug: string): Promise<Project> {
  if (slug === INBOX.slug) return INBOX;
  const naming = { ...PROJECT, names: (project: Project) => [project.slug] };
  const all = await current(projects(context), (known) => only(slug, known, naming) !== undefined);
  return only(slug, all, naming) ?? (await openProject(context, slug)) ?? choose(slug, all, naming);
}

/** By its whole name, its slug or a link into it. `asking` is for a name that came in another argument. */
export async function findProject(
  context: QuireContext,
  typed: string,
  asking?: Pick<Naming<Project>, "argument" | "option">,
): Promise<Project> {
  const slug = tidy(typed) === INBOX.slug ? INBOX.slug : parseLink(typed)?.project;
  if (slug) return projectWithSlug(context, slug);
  const all = await current(projects(context), (known) => only(typed, known, PROJECT) !== undefined);
  if (matchByName(typed, all, (project) => PROJECT.names(project)).fit !== "whole") {
    const unlisted = fold(typed) === "inbox" ? INBOX : await openProject(context, tidy(typed));
    if (unlisted) return unlisted;
  }
  return choose(typed, all, { ...PROJECT, ...asking });
}

/** `alsoMissing` is the call's other gap, so that both are asked for at once. */
export async function askForProject(context: QuireContext, alsoMissing?: string): Promise<EarlyReply> {
  const all = await projects(context).get();
  const options = all.map((project) => projectOption(project, all));
  const question = askWhich({ argument: "project", noun: "project", reason: "missing", options });
  if (!alsoMissing) return question;
  const { text, details } = question.reply;
  const missing = ["project", alsoMissing];
  return new EarlyReply({
    ...question.reply,
    text: `${text}\nAsk for ${alsoMissing} too.`,
    details: { ...details, missing },
  });
}

export async function requireProject(context: QuireContext, typed: string | undefined): Promise<Project> {
  if (typed === undefined) throw await askForProject(context);
  return findProject(context, typed);
}

export async function findOrganization(context: QuireContext, typed: string): Promise<Organization> {
  const wanted = parseLink(typed)?.organization ?? typed;
  const naming: Naming<Organization> = {
    argument: "org",
    noun: "organization",
    names: ({ name, slug, oid }) => [name, slug, oid],
    option: ({ name, slug }) => ({ value: slug, label: oneLine(name) }),
  };
  const suffices = (known: Account): boolean => only(wanted, known.organizations, naming) !== undefined;
  return choose(wanted, (await current(account(context), suffices)).organizations, naming);
}

export function findStatus(context: QuireContext, project: Project, typed: string): Promise<Status> {
  return pick(typed, statuses(context, project), {
    argument: "status",
    noun: "status",
    names: ({ name, value }) => [name, String(value)],
    option: ({ name, value }) => ({ value: String(value), label: oneLine(name) }),
  });
}

/** `present` are tried first, which spares a call when a tag is to be removed. */
export async function findTag(
  context: QuireContext,
  project: Project,
  typed: string,
  argument: string,
  present: string[] = [],
): Promise<string> {
  const option = (name: string): Option => ({ value: oneLine(name, 200), label: "tag" });
  const naming: Naming<string> = { argument, noun: "tag", names: (name) => [name], option };
  return only(typed, present, naming) ?? pick(typed, tags(context, project), naming);
}

export function personNaming(argument: string): Naming<Person> {
  return {
    argument,
    noun: "project member",
    names: ({ name, id, email, oid }) => [name, id, email, oid],
    option: ({ name, id, email }) => ({ value: oneLine(email ?? id), label: oneLine(name) }),
  };
}

export function isMe(typed: string): boolean {
  return ["me", "myself"].includes(fold(typed));
}

/** `assigned` are tried first, since someone who has left the project can still be on a task. */
export async function findMember(
  context: QuireContext,
  project: Project,
  typed: string,
  argument: string,
  assigned: Person[] = [],
): Promise<Person> {
  if (isMe(typed)) return (await account(context).get()).user;
  const [name, naming] = [tidy(typed).replace(/^@/, ""), personNaming(argument)];
  return only(name, assigned, naming) ?? pick(name, members(context, project), naming);
}
