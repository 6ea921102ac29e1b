import { groupPeople, isSameNumber } from "../../core/index.ts";
import type { Archive } from "../client/source.ts";
import { Directory } from "../model/directory.ts";
import { endingOf, type Participant, type Person } from "../model/people.ts";

/** Who a list of participants comes to, for as long as the source keeps that list. */
const peopleByList = new WeakMap<Participant[], Person[]>();

function distinct(values: (string | undefined)[]): string[] {
  return [...new Set(values)].filter((value): value is string => Boolean(value));
}

function toPerson(records: Participant[]): Person {
  const savedNames = distinct(records.map(({ name }) => name));
  const names = distinct([...records.map(({ alias }) => alias), ...savedNames]);
  const numbers = distinct(records.map(({ number }) => number));
  const ids = distinct(records.map(({ id }) => id));
  const card = records.find((record) => record.card)?.card;
  return { name: names[0] ?? numbers[0] ?? "", names, savedNames, numbers, ids, card, chats: [] };
}

/** Those who share an address-book entry or a number's ending with another. Only they need the slower comparison. */
function mayBeJoined(entries: Participant[][]): Participant[][] {
  const firstHolders = new Map<string, Participant[]>();
  const linked = new Set<Participant[]>();
  for (const entry of entries) {
    for (const { card, number } of entry) {
      for (const key of [card && `card ${card}`, endingOf(number)]) {
        if (!key) continue;
        const holder = firstHolders.get(key);
        if (!holder) firstHolders.set(key, entry);
        else if (holder !== entry) linked.add(holder).add(entry);
      }
    }
  }
  return entries.filter((entry) => linked.has(entry));
}

/** Groups the entries that share an address-book entry or a number. A shared name proves nothing by itself. */
function join(entries: Participant[][]): Participant[][][] {
  const keyOf = ({ name, number }: Participant): string => `${endingOf(number)} ${name}`;
  // On a shared landline, the name tells whose entry a chat's member is.
  const contacts = entries.flat().filter(({ card, number }) => card && endingOf(number));
  const cards = new Map(contacts.map((contact) => [keyOf(contact), contact]));
  const cardOf = (record: Participant): string | undefined => {
    const namesake = cards.get(keyOf(record));
    return record.card ?? (namesake && isSameNumber(namesake.number, record.number) ? namesake.card : undefined);
  };
  return groupPeople(entries, (records) => {
    const [card] = distinct(records.map(cardOf));
    const numbers = distinct(records.map(({ number }) => number));
    return { ids: [], numbers, card: card === undefined ? undefined : { book: "phone", id: card } };
  });
}

function peopleAmong(participants: Participant[]): Person[] {
  const others = participants.filter(({ isMe }) => !isMe);
  // One participant is listed in each of their chats, and perhaps among the contacts.
  const entries = [...Map.groupBy(others, (participant) => participant.id || participant).values()];
  const candidates = mayBeJoined(entries);
  const groupOf = new Map(join(candidates).flatMap((group) => group.map((entry) => [entry, group])));
  const groups = new Set(entries.map((entry) => groupOf.get(entry) ?? [entry]));
  return Array.from(groups, (group) => toPerson(group.flat()));
}

export async function loadDirectory({ source }: Archive): Promise<Directory> {
  const { participants, chats } = await source.roster();
  const people = peopleByList.get(participants) ?? peopleAmong(participants);
  peopleByList.set(participants, people);
  return new Directory(
    chats,
    people,
    participants.filter(({ isMe }) => isMe),
  );
}
