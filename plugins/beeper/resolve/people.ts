import { askWhich, fold, type FoundPerson, groupPeople, joinParts, nearestByName, tidy } from "../../core/index.ts";
import { recentChats } from "../client/chats.ts";
import { type Chat, partsOf, type User } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { candidateChats, uniqueChats, withAllMembers } from "./chats.ts";
import { matchPeople } from "./matching.ts";

interface Membership {
  user: User;
  chat: Chat;
}

function unique(values: (string | undefined)[]): string[] {
  return [...new Set(values)].filter((value) => value !== undefined);
}

function membershipsIn(chats: Chat[]): Membership[] {
  return chats
    .filter(({ partIDs }) => partIDs.length === 0)
    .flatMap((chat) => chat.others.map((user) => ({ user, chat })));
}

function titlesOf({ chat }: Membership): string[] {
  return chat.isGroup ? [] : [chat.title];
}

function toPerson(memberships: Membership[]): FoundPerson {
  const users = memberships.map(({ user }) => user);
  const [ids, numbers] = [unique(users.map(({ id }) => id)), unique(users.map(({ phoneNumber }) => phoneNumber))];
  const chats = [...new Set(memberships.map(({ chat }) => chat))]
    .toSorted((a, b) => Number(a.isGroup) - Number(b.isGroup))
    .map(({ id, title, network, isGroup }) => ({ id, name: title, network, isGroup }));
  const names = unique([
    ...users.map((user) => user.name),
    ...memberships.flatMap(titlesOf),
    ...users.map((user) => user.username),
  ]);
  const [name = numbers[0] ?? ids[0] ?? "", ...otherNames] = names;
  return { name, otherNames, numbers, ids, chats };
}

/** Two users are one person on a shared id or number, or where the person merged their chats. Never on a name. */
function peopleIn(typed: string, everyone: Membership[]): FoundPerson[] {
  const matches = new Set(matchPeople(typed, everyone, ({ user }) => [user], titlesOf).items);
  if (matches.size === 0) return [];
  const people = groupPeople(everyone, ({ user, chat }) => ({
    ids: unique([user.id, chat.isGroup ? undefined : chat.mergedInto]),
    numbers: unique([user.phoneNumber]),
  }));
  return people.filter((memberships) => memberships.some((each) => matches.has(each))).map(toPerson);
}

function nearestIn(typed: string, everyone: Membership[]): FoundPerson[] {
  const users = [...Map.groupBy(everyone, ({ user }) => user.id).values()];
  const namesOf = (memberships: Membership[]): string[] =>
    unique(memberships.flatMap((each) => [each.user.name, ...titlesOf(each)]));
  return nearestByName(typed, users, namesOf).map(toPerson);
}

/** Beeper's search forgives no slip, so these come from the latest chats. */
export async function nearestPeople(typed: string, context: BeeperContext): Promise<FoundPerson[]> {
  return nearestIn(typed, membershipsIn(await recentChats(context)));
}

/** The people in the person's chats who go by a name, a number or a user id. */
export async function findPeople(typed: string, context: BeeperContext): Promise<FoundPerson[]> {
  return peopleIn(typed, membershipsIn(await candidateChats(context, typed)));
}

/**
 * The values of Beeper's `sender` filter that stand for what was typed: a person has an id on each network. If chats
 * were named, their members come first.
 */
export async function resolveSenders(context: BeeperContext, typed: string, named: Chat[]): Promise<string[]> {
  if (["me", "others"].includes(fold(typed))) return [fold(typed)];
  if (/^@\S+:\S+$/.test(tidy(typed))) return [tidy(typed)];
  const chats = await Promise.all(uniqueChats(named.flatMap(partsOf)).map((chat) => withAllMembers(context, chat)));
  const members = peopleIn(typed, membershipsIn(chats));
  const everyone = members.length > 0 ? [] : membershipsIn(await candidateChats(context, typed));
  const people = members.length > 0 ? members : peopleIn(typed, everyone);
  const [only, another] = people;
  if (only && !another) return only.ids.toSorted();

  const offered = only ? people : nearestIn(typed, everyone);
  throw askWhich({
    argument: "sender",
    noun: "person",
    typed,
    reason: only ? "ambiguous" : "not_found",
    options: offered.map(({ name, numbers, ids, chats: theirs }) => ({
      value: numbers[0] ?? ids[0] ?? name,
      label: joinParts([name, ...unique(theirs.map(({ network }) => network))]),
    })),
    advice: "Name their chat in chatIDs, or pass a user id from beeper_get_chat.",
  });
}
