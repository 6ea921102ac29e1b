import { askWhich, fold, type FoundPerson, isSameNumber, joinParts, tidy } from "../../core/index.ts";
import type { Chat, User } from "../client/records.ts";
import type { BeeperContext } from "../settings.ts";
import { candidateChats, matchPeople } from "./chats.ts";

interface Membership {
  user: User;
  chat: Chat;
}

function unique(values: (string | undefined)[]): string[] {
  return [...new Set(values)].filter((value) => value !== undefined);
}

/** Two accounts are one person on a shared id or number, never on a name. */
function isSamePerson(a: User, b: User): boolean {
  return a.id === b.id || isSameNumber(a.phoneNumber ?? "", b.phoneNumber ?? "");
}

function toPerson(memberships: Membership[]): FoundPerson {
  const users = memberships.map(({ user }) => user);
  const [ids, numbers] = [unique(users.map(({ id }) => id)), unique(users.map(({ phoneNumber }) => phoneNumber))];
  const chats = [...new Set(memberships.map(({ chat }) => chat))]
    .toSorted((a, b) => Number(a.isGroup) - Number(b.isGroup))
    .map(({ id, title, network, isGroup }) => ({ id, name: title, network, isGroup }));
  const [name = ""] = unique([...users.map((user) => user.name), ...numbers, ...ids]);
  return { name, numbers, ids, chats };
}

/** The people in the person's chats who go by a name, a number or a user id. */
export async function findPeople(typed: string, context: BeeperContext): Promise<FoundPerson[]> {
  const chats = await candidateChats(context, typed);
  const everyone = chats.flatMap((chat) => chat.others.map((user) => ({ user, chat })));
  const { items: matches } = matchPeople(
    typed,
    everyone,
    ({ user }) => [user],
    ({ chat }) => (chat.isGroup ? [] : [chat.title]),
  );

  const unclaimed = new Set(everyone);
  return matches.flatMap((match) => {
    if (!unclaimed.delete(match)) return [];
    const memberships = [match];
    // The list grows while it is walked, so an id leads to a number and that number to further ids.
    for (const { user } of memberships) {
      for (const other of unclaimed) {
        if (isSamePerson(user, other.user) && unclaimed.delete(other)) memberships.push(other);
      }
    }
    return toPerson(memberships);
  });
}

/** The one person meant, if anyone is. */
export async function onlyPerson(
  context: BeeperContext,
  typed: string,
  argument: string,
): Promise<FoundPerson | undefined> {
  const people = await findPeople(typed, context);
  if (people.length <= 1) return people[0];
  const options = people.map(({ name, numbers, ids, chats }) => {
    return { value: numbers[0] ?? ids[0] ?? name, label: joinParts([name, ...unique(chats.map((c) => c.network))]) };
  });
  throw askWhich({ argument, noun: "person", typed, reason: "ambiguous", options });
}

/** The values of Beeper's `sender` filter that stand for what was typed: a person has an id on each network. */
export async function resolveSenders(context: BeeperContext, typed: string): Promise<string[]> {
  if (["me", "others"].includes(fold(typed))) return [fold(typed)];
  if (/^@\S+:\S+$/.test(tidy(typed))) return [tidy(typed)];
  const person = await onlyPerson(context, typed, "sender");
  if (person) return person.ids;
  throw askWhich({ argument: "sender", noun: "person", typed, reason: "not_found", options: [] });
}
