import { fold, groupPeople, isSameNumber, nearestByName, phoneDigits, type Service } from "../../core/index.ts";
import { type Absence, askPeers } from "../client.ts";
import type { PersonRecord, Profile } from "../model.ts";
import type { OverviewContext } from "../settings.ts";

/** Each is a look-up in every service. */
const MAX_NUMBERS_FOLLOWED = 4;
/** Of each service. They come best first. */
const MAX_MATCHES = 200;

export interface ProfileSearch {
  profiles: Profile[];
  answered: Service[];
  absent: Absence[];
  /** A service had more matches than were taken. */
  isCut: boolean;
}

function distinct<Item>(items: Item[], isSame: (a: Item, b: Item) => boolean): Item[] {
  return items.filter((item, index) => items.findIndex((other) => other === item || isSame(other, item)) === index);
}

/** An id or an address-book entry means something only within its own service. */
function groupRecords(records: PersonRecord[]): PersonRecord[][] {
  return groupPeople(records, ({ service, ids, numbers, card }) => ({
    ids: ids.map((id) => `${service} ${id}`),
    numbers,
    card: card === undefined ? undefined : { book: service, id: card },
  }));
}

function numbersOf(records: PersonRecord[]): string[] {
  const numbers = new Set(records.flatMap((record) => record.numbers).map((number) => phoneDigits(number) ?? number));
  // The international spelling is the one that can be dialled from anywhere.
  return distinct(
    [...numbers].toSorted((a, b) => Number(b.startsWith("+")) - Number(a.startsWith("+"))),
    isSameNumber,
  );
}

function toProfile(records: PersonRecord[]): Profile {
  const chats = records.flatMap(({ service, chats: own }) => own.map((chat) => ({ ...chat, service })));
  const byId = new Map(chats.map((chat) => [`${chat.service} ${chat.id}`, chat]));
  return {
    records,
    names: distinct(records.map(({ name }) => name).filter(Boolean), (a, b) => fold(a) === fold(b)),
    numbers: numbersOf(records),
    chats: [...byId.values()].toSorted((a, b) => Number(a.isGroup) - Number(b.isGroup)),
    shared: [],
  };
}

export function namesOf({ records }: Profile): string[] {
  return records.flatMap(({ name, otherNames = [] }) => [name, ...otherNames]);
}

async function lookUp(
  names: string[],
  context: OverviewContext,
  absentBefore: Absence[],
): Promise<Omit<ProfileSearch, "profiles"> & { records: PersonRecord[] }> {
  const { answers, absent } = await askPeers(
    context,
    (peer) => peer.service.findPeople && Promise.all(names.map(async (name) => peer.service.findPeople?.(name, peer))),
    absentBefore,
  );
  const records = answers.flatMap(({ service, answer }) =>
    answer.flatMap((found = []) => found.slice(0, MAX_MATCHES).map((person) => ({ ...person, service: service.id }))),
  );
  const isCut = answers.some(({ answer }) => answer.some((found = []) => found.length > MAX_MATCHES));
  return { records, answered: answers.map(({ service }) => service), absent, isCut };
}

/** Everyone whom any service finds by a name or a number. */
export async function findProfiles(typed: string, context: OverviewContext): Promise<ProfileSearch> {
  const { records, ...rest } = await lookUp([typed], context, []);
  return { profiles: groupRecords(records).map(toProfile), ...rest };
}

/** Whom to offer when a name found nobody. A number that is a digit off is a stranger's. */
export async function nearestProfiles(
  typed: string,
  { absent }: ProfileSearch,
  context: OverviewContext,
): Promise<Profile[]> {
  if (phoneDigits(typed)) return [];
  const { answers } = await askPeers(context, (peer) => peer.service.nearestPeople?.(typed, peer), absent);
  const records = answers.flatMap(({ service, answer }) =>
    answer.map((person) => ({ ...person, service: service.id })),
  );
  return nearestByName(typed, groupRecords(records).map(toProfile), namesOf);
}

/**
 * Looks the first profiles up again by their numbers. That finds "Mom" in a service that knows her as Linda, and anyone
 * else who has the same number.
 */
export async function followNumbers(search: ProfileSearch, context: OverviewContext): Promise<ProfileSearch> {
  const numbers = [
    ...new Set(search.profiles.flatMap((profile) => profile.numbers.filter((number) => phoneDigits(number)))),
  ];
  if (numbers.length === 0) return search;
  const { records: found, absent } = await lookUp(numbers.slice(0, MAX_NUMBERS_FOLLOWED), context, search.absent);
  const known = search.profiles.flatMap(({ records }) => records);
  const groups = groupRecords([...known, ...found]);
  const groupOf = new Map(groups.flatMap((group) => group.map((record) => [record, group])));

  const complete = ({ records }: Profile): Profile => {
    const own = new Set(records.flatMap((record) => groupOf.get(record) ?? []));
    const profile = toProfile([...own]);
    const strangers = [...known, ...found].filter((record) => !own.has(record));
    const shared = profile.numbers.flatMap((number) => {
      const holders = strangers.filter((stranger) => stranger.numbers.some((other) => isSameNumber(other, number)));
      return [...new Set(holders.map(({ name }) => name))].map((name) => ({ number, name }));
    });
    return { ...profile, shared };
  };
  const profiles = search.profiles.map((profile, index) =>
    index < MAX_NUMBERS_FOLLOWED ? complete(profile) : profile,
  );
  return { ...search, profiles, absent };
}
