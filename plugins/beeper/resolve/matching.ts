import { fold, matchByName, nameKey, tidy } from "../../core/index.ts";
import type { Chat, User } from "../model.ts";
import { isSameLine } from "./numbers.ts";

/** `firstName` is enough for a write, whose prompt shows the whole name. `loose` is enough only for a read. */
export type Closeness = "exact" | "firstName" | "loose";

export interface Match<Item> {
  items: Item[];
  closeness: Closeness;
}

/** Other words for a network, by its name. */
const NETWORK_ALIASES = new Map([["google messages", ["sms", "rcs"]]]);

interface OnNetwork {
  accountID: string;
  network: string;
}

function namesOfNetwork({ accountID, network }: OnNetwork): string[] {
  return [fold(network), fold(accountID), ...(NETWORK_ALIASES.get(fold(network)) ?? [])];
}

export function isNetworkOf(typed: string, account: OnNetwork): boolean {
  return namesOfNetwork(account).includes(fold(typed));
}

/** What comes before the account's network in "Alice Signal", "Alice on Signal" or "Alice (Signal)". */
export function withoutNetwork(typed: string, account: OnNetwork): string | undefined {
  const text = tidy(typed).replace(/\(([^()]+)\)$/, " $1");
  const name = namesOfNetwork(account).find((each) => text.toLowerCase().endsWith(` ${each}`));
  return (
    name &&
    text
      .slice(0, -name.length)
      .replace(/ (?:on|via|over) +$/i, "")
      .trim()
  );
}

/** The items that a number, a user id or a name stands for. */
export function matchPeople<Item>(
  typed: string,
  items: Item[],
  usersOf: (item: Item) => User[],
  titlesOf: (item: Item) => string[] = () => [],
): Match<Item> {
  const id = fold(typed);
  const isNumber = (text = ""): boolean => /\d/.test(id) && isSameLine(text, typed);
  const isMeant = (user: User): boolean => user.id.toLowerCase() === id || isNumber(user.phoneNumber);
  const identified = items.filter((item) => usersOf(item).some(isMeant) || titlesOf(item).some(isNumber));
  if (identified.length > 0) return { items: identified, closeness: "exact" };

  const namesOf = (item: Item): (string | undefined)[] => [
    ...titlesOf(item),
    ...usersOf(item).flatMap(({ name, username }) => [name, username]),
  ];
  const { items: named, fit } = matchByName(typed, items, namesOf);
  if (fit === "whole") return { items: named, closeness: "exact" };
  const isFirstName = named.some((item) =>
    namesOf(item).some((name = "") => nameKey(name).startsWith(`${nameKey(typed)} `)),
  );
  return { items: named, closeness: isFirstName ? "firstName" : "loose" };
}

/** The direct chats of other people whose first name is the whole name of these. */
function namesakesOf(typed: string, named: Chat[], chats: Chat[]): Chat[] {
  const key = nameKey(typed);
  if (!/^\p{L}+$/u.test(key) || named.some(({ isGroup }) => isGroup)) return [];
  const known = named.flatMap(({ others }) => others);
  const isKnown = ({ id, phoneNumber = "" }: User): boolean =>
    known.some((user) => user.id === id || isSameLine(user.phoneNumber ?? "", phoneNumber));
  return chats.filter((chat) => {
    const names = [chat.title, ...chat.others.map(({ name = "" }) => name)];
    const fits = !chat.isGroup && !named.includes(chat) && names.some((name) => nameKey(name).startsWith(`${key} `));
    return fits && !chat.others.some(isKnown);
  });
}

function matchOwnNames(typed: string, chats: Chat[]): Match<Chat> {
  const { items, closeness } = matchPeople(
    typed,
    chats,
    ({ isGroup, others }) => (isGroup ? [] : others),
    ({ title }) => [title],
  );
  if (closeness === "exact") return { items: [...items, ...namesakesOf(typed, items, chats)], closeness };
  // "Mom" is not the group "Mom and Dad".
  return { items, closeness: closeness === "firstName" && items.every(({ isGroup }) => isGroup) ? "loose" : closeness };
}

function matchWithNetwork(typed: string, chats: Chat[]): Match<Chat> {
  const accounts = [...Map.groupBy(chats, ({ accountID }) => accountID).values()];
  const named = accounts
    .map((held) => ({ held, name: held[0] && withoutNetwork(typed, held[0]) }))
    .filter(({ name }) => name);
  return matchOwnNames(
    named[0]?.name ?? "",
    named.flatMap(({ held }) => held),
  );
}

/** Without the chats that a merged one among them stands for. */
export function withoutParts(chats: Chat[]): Chat[] {
  const partIDs = new Set(chats.flatMap((chat) => chat.partIDs));
  return chats.filter(({ id }) => !partIDs.has(id));
}

/** A chat's own name comes first: "Bob" is the chat with Bob, and only failing that a group that he is in. */
export function matchChats(typed: string, chats: Chat[]): Match<Chat> {
  const plain = matchOwnNames(typed, chats);
  const placed = plain.closeness === "exact" ? plain : matchWithNetwork(typed, chats);
  const { items, closeness } = placed.items.length > 0 ? placed : plain;
  if (items.length > 0) return { items: withoutParts(items), closeness };
  return { items: matchPeople(typed, chats, ({ others }) => others).items, closeness: "loose" };
}
