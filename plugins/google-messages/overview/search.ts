import { type FoundMessages, type FoundPerson, joinParts, type MessageQuery } from "../../core/index.ts";
import { stateNote } from "../client/coverage.ts";
import { staleWarning } from "../client/health.ts";
import type { Archive } from "../client/source.ts";
import type { Directory } from "../model/directory.ts";
import type { Person } from "../model/people.ts";
import { loadDirectory } from "../resolve/directory.ts";
import { nearestPeople, peopleLike } from "../resolve/names.ts";
import { parseQuery } from "../resolve/query.ts";
import { personFilter } from "../resolve/scope.ts";
import { toFoundMessage, toFoundPerson } from "./found.ts";

/** A number that two people share stands for neither. */
function peopleMeant({ ids, numbers }: Extract<MessageQuery["who"], object>, directory: Directory): Person[] {
  const holders = numbers.map((number) => directory.holdersOf(number)).filter(({ length }) => length === 1);
  return [...new Set([...ids.flatMap((id) => directory.person(id) ?? []), ...holders.flat()])];
}

export async function searchArchive(
  { text, who, since, until, limit }: MessageQuery,
  archive: Archive,
): Promise<FoundMessages> {
  const directory = await loadDirectory(archive);
  const people = typeof who === "object" ? peopleMeant(who, directory) : undefined;
  if (people?.length === 0) return { messages: [], hasMore: false, note: await staleWarning(archive) };

  const { messages, next, caveat } = await archive.source.find({
    text: text === undefined ? undefined : parseQuery(text, { mode: "all" }),
    person: people && personFilter(people),
    direction: who === "me" ? "outgoing" : undefined,
    since,
    until,
    order: "newest",
    limit,
  });
  return {
    messages: messages.map((message) => toFoundMessage(message, directory)),
    hasMore: next !== undefined,
    searchedBackTo: next?.sentAt,
    note: joinParts([caveat, await stateNote(archive, messages.length)], " ") || undefined,
  };
}

export async function findPeople(typed: string, archive: Archive): Promise<FoundPerson[]> {
  const directory = await loadDirectory(archive);
  return peopleLike(typed, directory).map((person) => toFoundPerson(person, directory));
}

export async function findNearest(typed: string, archive: Archive): Promise<FoundPerson[]> {
  const directory = await loadDirectory(archive);
  return nearestPeople(typed, directory).map((person) => toFoundPerson(person, directory));
}
