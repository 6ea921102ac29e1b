// gmcli's own search neither folds accents nor understands numbers, so names are matched here.
import { isSameNumber, matchByName, nearestByName, phoneDigits, tidy } from "../../core/index.ts";
import type { Directory } from "../model/directory.ts";
import { type Chat, directChats, type Person } from "../model/people.ts";

/** By name or alias, or by part of a number. One with a country code is whole, so it is no part of another. */
function matchPeople(typed: string, people: Person[]): Person[] {
  const digits = phoneDigits(typed);
  const hasDigits = (number: string): boolean =>
    digits !== undefined && !digits.startsWith("+") && number.replaceAll(/\D/g, "").includes(digits);
  const byDigits = people.filter(({ numbers }) => numbers.some(hasDigits));
  if (byDigits.length > 0) return byDigits;
  return matchByName(typed, people, ({ name, names }) => (names.length > 0 || digits ? names : [name])).items;
}

/** By number, else by id, else by name or alias. */
export function findPeople(typed: string, directory: Directory): Person[] {
  const holders = phoneDigits(typed) ? directory.holdersOf(tidy(typed)) : [];
  if (holders.length > 0) return holders;
  const identified = directory.person(tidy(typed));
  return identified ? [identified] : matchPeople(typed, directory.people);
}

/** The best matches and then the next best, so that a search does not hide Alice Park behind Alice. */
export function peopleLike(typed: string, directory: Directory): Person[] {
  const best = new Set(findPeople(typed, directory));
  const others = directory.people.filter((person) => !best.has(person));
  return [...best, ...matchPeople(typed, others)];
}

export function nearestPeople(typed: string, directory: Directory): Person[] {
  return nearestByName(typed, directory.people, ({ names }) => names);
}

function namesOf(chat: Chat, directory: Directory): (string | undefined)[] {
  return [chat.alias, chat.name, ...(directory.partnerIn(chat)?.names ?? [])];
}

/** By id, else by the chat's name or alias, or by the person whom a direct chat is with. */
export function findChats(typed: string, directory: Directory): Chat[] {
  const identified = directory.chat(tidy(typed));
  if (identified) return [identified];
  const theirs = phoneDigits(typed) ? findPeople(typed, directory).flatMap(directChats) : [];
  const onThatNumber = theirs.filter(({ participants }) =>
    participants.some(({ number }) => isSameNumber(number, typed)),
  );
  if (onThatNumber.length > 0) return [...new Set(onThatNumber)];
  return matchByName(typed, directory.chats, (chat) => namesOf(chat, directory)).items;
}

export function nearestChats(typed: string, directory: Directory): Chat[] {
  return nearestByName(typed, directory.chats, (chat) => namesOf(chat, directory));
}
