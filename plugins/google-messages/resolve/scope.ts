import { askWhich, EarlyReply, fold, oneLine, type Option, phoneDigits } from "../../core/index.ts";
import type { Archive } from "../client/archive.ts";
import type { Filter } from "../client/filter.ts";
import type { Chat } from "../client/records.ts";
import { describeChat, describePerson } from "../format.ts";
import { explainNothing } from "../reads/health.ts";
import { directChats, type Directory, type Person } from "./directory.ts";

export interface Scope {
  person?: Person;
  chat?: Chat;
}

/** As a name, it would find James and Megan. */
export function meansOwner(typed: string | undefined): boolean {
  return fold(typed ?? "") === "me";
}

export function scopeFilter({ person, chat }: Scope): Pick<Filter, "person" | "chatId"> {
  return { chatId: chat?.id, person: person && { ids: person.ids, chatIds: directChats(person).map(({ id }) => id) } };
}

function askAmong(argument: "person" | "chat", typed: string, options: Option[]): EarlyReply {
  return askWhich({ argument, noun: argument, typed, reason: options.length > 0 ? "ambiguous" : "not_found", options });
}

export function askWhichPerson(typed: string, people: Person[]): EarlyReply {
  const options = people.map((person) => {
    return {
      value: phoneDigits(person.numbers[0] ?? "") ?? oneLine(person.ids[0] ?? ""),
      label: describePerson(person),
    };
  });
  return askAmong("person", typed, options);
}

/** A name may be unknown only because the archive is behind. */
async function withCoverage({ reply }: EarlyReply, archive: Archive): Promise<EarlyReply> {
  return new EarlyReply({ ...reply, text: `${reply.text}\n${await explainNothing(archive)}` });
}

export async function resolvePerson(archive: Archive, directory: Directory, typed: string): Promise<Person> {
  const people = directory.findPeople(typed);
  if (people.length > 1) throw askWhichPerson(typed, people);
  if (!people[0]) throw await withCoverage(askWhichPerson(typed, []), archive);
  return people[0];
}

export async function onlyChat(archive: Archive, directory: Directory, typed: string, chats: Chat[]): Promise<Chat> {
  if (chats[0] && chats.length === 1) return chats[0];
  const options = chats.map((chat) => {
    return { value: oneLine(chat.id), label: describeChat(chat, directory, archive.context.timeZone) };
  });
  const question = askAmong("chat", typed, options);
  throw chats.length > 0 ? question : await withCoverage(question, archive);
}

/** The one person and the one chat that were named, each by a name, alias, number or id. */
export async function resolveScope(
  archive: Archive,
  directory: Directory,
  { person, chat }: { person?: string; chat?: string },
): Promise<Scope> {
  return {
    person: person === undefined || meansOwner(person) ? undefined : await resolvePerson(archive, directory, person),
    chat: chat === undefined ? undefined : await onlyChat(archive, directory, chat, directory.findChats(chat)),
  };
}
