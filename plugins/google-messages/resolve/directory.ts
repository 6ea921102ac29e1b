import { groupPeople } from "../../core/index.ts";
import type { Archive } from "../client/source.ts";
import { Directory } from "../model/directory.ts";
import { everyoneIn, type Participant, type Person } from "../model/people.ts";

function distinct(values: (string | undefined)[]): string[] {
  return [...new Set(values)].filter((value): value is string => Boolean(value));
}

/** The records of each participant, who is listed in every chat and perhaps among the contacts. */
function recordsById(participants: Participant[]): Participant[][] {
  return [...Map.groupBy(participants, (participant) => participant.id || participant).values()];
}

function toPerson(records: Participant[]): Person {
  const savedNames = distinct(records.map(({ name }) => name));
  const names = distinct([...records.map(({ alias }) => alias), ...savedNames]);
  const numbers = distinct(records.map(({ number }) => number));
  const ids = distinct(records.map(({ id }) => id));
  const card = records.find((record) => record.card)?.card;
  return { name: names[0] ?? numbers[0] ?? "", names, savedNames, numbers, ids, card, chats: [] };
}

/** Joins the participants who share an address-book entry or a number. A shared name proves nothing by itself. */
function findPeopleAmong(participants: Participant[]): Person[] {
  const keyOf = ({ name, number }: Participant): string => `${number} ${name}`;
  // On a shared landline, the name tells whose entry a chat's member is.
  const cards = new Map(participants.filter(({ card }) => card).map((contact) => [keyOf(contact), contact.card]));
  const groups = groupPeople(recordsById(participants), (records) => {
    const [card] = distinct(records.map((record) => record.card ?? cards.get(keyOf(record))));
    const numbers = distinct(records.map(({ number }) => number));
    return { ids: [], numbers, card: card === undefined ? undefined : { book: "phone", id: card } };
  });
  return groups.map((group) => toPerson(group.flat()));
}

export async function loadDirectory({ source, pace }: Archive): Promise<Directory> {
  const roster = await source.roster();
  const { owner = [], others = [] } = Object.groupBy(everyoneIn(roster), ({ isMe }) => (isMe ? "owner" : "others"));
  const people = findPeopleAmong(others);
  await pace.breathe();
  return new Directory(roster.chats, people, owner);
}
