// The statuses, tags and people of a project.
import {
  chooseByName,
  findByName,
  fold,
  gap,
  matchByName,
  type Naming,
  oneLine,
  quote,
  tidy,
} from "../../core/index.ts";
import { INBOX, type Person, type Project, type Status } from "../model/project.ts";
import { COMPLETED, PRIORITIES, unnamedStatus } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";
import { account, current, type Lookup, members, statuses, tags } from "../store/lookups.ts";
import { foresight } from "./foresight.ts";

export async function pick<Item>(
  typed: string,
  source: Omit<Lookup<Item[]>, "get">,
  naming: Naming<Item>,
): Promise<Item> {
  const all = await current(source, (known) => findByName(typed, known, naming) !== undefined);
  return chooseByName(typed, all, naming);
}

/** It rejects instead of throwing, so it can join `together`. */
export async function readPriority(typed: string): Promise<string> {
  const priority = PRIORITIES.find((name, index) => [name, String(index - 1)].includes(fold(typed)));
  if (priority) return priority;
  throw gap("priority", "not_found", `priority ${quote(typed, 40)} is not one of ${PRIORITIES.join(", ")}.`);
}

/** "Completed" and "done" mean 100 in any project that has no status of that name. */
export async function findStatus(context: QuireContext, project: Project, typed: string): Promise<Status> {
  const naming: Naming<Status> = {
    argument: "status",
    noun: "status",
    names: ({ name, value }) => [name, String(value)],
    option: ({ name, value }) => ({ value: String(value), label: oneLine(name) }),
  };
  const source = statuses(context, project);
  if (!/^(completed?|done)$/.test(fold(typed))) return pick(typed, source, naming);
  const all = project.oid === INBOX.oid ? [] : await source.get();
  return findByName(typed, all, naming) ?? all.find(({ value }) => value === COMPLETED) ?? unnamedStatus(COMPLETED);
}

/** `present` are tried first, which spares a call when a tag is to be removed. */
export async function findTag(
  context: QuireContext,
  project: Project,
  typed: string,
  argument: string,
  present: string[] = [],
): Promise<string> {
  const naming: Naming<string> = {
    argument,
    noun: "tag",
    advice: "The project has no tags. The person can make one in Quire.",
    names: (name) => [name],
    option: (name) => ({ value: oneLine(name, 200), label: "tag" }),
  };
  const { newTags } = await foresight(context);
  return (
    findByName(typed, [...new Set([...present, ...newTags(project)])], naming) ??
    pick(typed, tags(context, project), naming)
  );
}

export function isMe(typed: string): boolean {
  return ["me", "myself"].includes(fold(typed));
}

/** Names come before ids, unless `@` marks an id: of two people called Theo, one may well have the id `theo`. */
function personNaming(
  typed: string,
  people: Person[],
  asking: Pick<Naming<Person>, "argument" | "accept">,
): Naming<Person> {
  const isName = !typed.includes("@") && matchByName(typed, people, ({ name }) => [name]).fit !== "part";
  return {
    ...asking,
    noun: "project member",
    advice: "Give a project to look in, or their email.",
    names: ({ name, id, email, oid }) => (isName ? [name] : [name, id, `@${id}`, `@${name}`, email, oid]),
    option: ({ name, id, email }) => ({ value: oneLine(email ?? `@${id}`), label: oneLine(name) }),
  };
}

export async function pickPerson(
  typed: string,
  source: Omit<Lookup<Person[]>, "get">,
  asking: Pick<Naming<Person>, "argument" | "accept">,
): Promise<Person> {
  const fits = (people: Person[]): boolean =>
    findByName(typed, people, personNaming(typed, people, asking)) !== undefined;
  const all = await current(source, fits);
  return chooseByName(typed, all, personNaming(typed, all, asking));
}

/**
 * A first name is enough, since a prompt shows the whole one. `assigned` are tried first: someone who has left the
 * project can still be on a task.
 */
export async function findMember(
  context: QuireContext,
  project: Project,
  typed: string,
  argument: string,
  assigned: Person[] = [],
): Promise<Person> {
  if (isMe(typed)) return (await account(context).get()).user;
  const [name, asking] = [tidy(typed), { argument, accept: "words" } as const];
  return (
    findByName(name, assigned, personNaming(name, assigned, asking)) ??
    pickPerson(name, members(context, project), asking)
  );
}
