import { askWhich, EarlyReply, fold, oneLine, type Option, phoneDigits } from "../../core/index.ts";
import { explainNothing } from "../client/coverage.ts";
import type { Archive } from "../client/source.ts";
import { chatLine, personLine } from "../format.ts";
import type { Directory } from "../model/directory.ts";
import type { MessageFilter } from "../model/filter.ts";
import { type Chat, directChats, type Person } from "../model/people.ts";
import { findChats, findPeople, nearestChats, nearestPeople } from "./names.ts";

/** More than a question shows. */
const MAX_DESCRIBED = 50;
const ADVICE = {
  person: "Ask for their number or another spelling, or list everyone with gmessages_search_contacts.",
  chat: "Ask who is in it and pass that as person, or list the chats with gmessages_list_chats.",
};

export interface MessageScope {
  person?: Person;
  chat?: Chat;
}

/** As a name, it would find James and Megan. */
export function meansOwner(typed: string | undefined): boolean {
  return fold(typed ?? "") === "me";
}

export function personFilter(people: Person[]): MessageFilter["person"] {
  return { ids: people.flatMap(({ ids }) => ids), chatIds: people.flatMap(directChats).map(({ id }) => id) };
}

export function scopeFilter({ person, chat }: MessageScope): Pick<MessageFilter, "person" | "chatId"> {
  return { chatId: chat?.id, person: person && personFilter([person]) };
}

interface Candidates<Item> {
  argument: keyof typeof ADVICE;
  typed: string;
  matches: Item[];
  nearest(): Item[];
  value(item: Item): string;
  label(item: Item): string;
}

/** The one match, or else a question. A name may be unknown only because the archive is behind. */
async function chooseOne<Item>(archive: Archive, candidates: Candidates<Item>): Promise<Item> {
  const { argument, typed, matches } = candidates;
  if (matches[0] && matches.length === 1) return matches[0];
  const options = (matches.length > 0 ? matches : candidates.nearest()).map((item, index): Option => {
    return index < MAX_DESCRIBED
      ? { value: candidates.value(item), label: candidates.label(item) }
      : { value: "", label: "" };
  });
  const reason = matches.length > 0 ? "ambiguous" : "not_found";
  const { reply } = askWhich({ argument, noun: argument, typed, reason, options, advice: ADVICE[argument] });
  throw new EarlyReply(
    matches.length > 0 ? reply : { ...reply, text: `${reply.text}\n${await explainNothing(archive)}` },
  );
}

export function resolvePerson(archive: Archive, directory: Directory, typed: string): Promise<Person> {
  const isTheirsAlone = (number: string): boolean => directory.holdersOf(number).length === 1;
  return chooseOne(archive, {
    argument: "person",
    typed,
    matches: findPeople(typed, directory),
    nearest: () => nearestPeople(typed, directory),
    value: ({ numbers, ids }) => phoneDigits(numbers.find(isTheirsAlone) ?? "") ?? oneLine(ids[0] ?? ""),
    label: (person) => personLine(person, directory),
  });
}

export function resolveChat(
  archive: Archive,
  directory: Directory,
  typed: string,
  matches = findChats(typed, directory),
): Promise<Chat> {
  return chooseOne(archive, {
    argument: "chat",
    typed,
    matches,
    nearest: () => nearestChats(typed, directory),
    value: ({ id }) => oneLine(id),
    label: (chat) => chatLine(chat, directory, archive.context.timeZone),
  });
}
