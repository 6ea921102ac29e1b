import {
  type Details,
  fold,
  type Format,
  type FoundPerson,
  isSameNumber,
  joinParts,
  listReply,
  oneLine,
  phoneDigits,
  plural,
  quote,
  type Reply,
} from "../core/index.ts";
import { canvass, gapDetails, gapLines, totalFailure } from "./canvass.ts";
import type { OverviewContext } from "./settings.ts";

const MOST_CHATS = 8;

interface Contact extends FoundPerson {
  service: string;
}

/** An id means something only within its own service. A name proves nothing. */
function sharesHandle(a: Contact, b: Contact, isTelling: (number: string) => boolean): boolean {
  const sharesId = a.service === b.service && a.ids.some((id) => b.ids.includes(id));
  const theirs = b.numbers.filter(isTelling);
  return sharesId || a.numbers.filter(isTelling).some((mine) => theirs.some((other) => isSameNumber(mine, other)));
}

/** Groups the contacts that are linked, directly or through others, by a number or an id. */
function mergeContacts(contacts: Contact[]): Contact[][] {
  const numbers = new Set(contacts.flatMap((contact) => contact.numbers).map((number) => phoneDigits(number) ?? ""));
  const international = [...numbers].filter((number) => number.startsWith("+"));
  // A national number that fits numbers in two countries could be either person's.
  const isTelling = (number: string): boolean => international.filter((full) => isSameNumber(number, full)).length <= 1;
  let people: Contact[][] = [];
  for (const contact of contacts) {
    const linked = people.filter((person) => person.some((known) => sharesHandle(known, contact, isTelling)));
    const [first, ...rest] = linked;
    if (first) first.push(...rest.flat(), contact);
    people = first ? people.filter((person) => !rest.includes(person)) : [...people, [contact]];
  }
  return people;
}

function distinct<Item>(items: Item[], isSame: (a: Item, b: Item) => boolean): Item[] {
  return items.filter((later, index) => !items.slice(0, index).some((earlier) => isSame(earlier, later)));
}

interface Profile {
  names: string[];
  numbers: string[];
  chats: (FoundPerson["chats"][number] & { service: string })[];
}

function profileOf(person: Contact[]): Profile {
  const names = person.map(({ name }) => name).filter(Boolean);
  const numbers = person.flatMap((contact) => contact.numbers).map((number) => phoneDigits(number) ?? number);
  const chats = person.flatMap(({ service, chats: own }) => own.map((chat) => ({ ...chat, service })));
  return {
    names: distinct(names, (a, b) => fold(a) === fold(b)),
    // The international spelling is the one that can be dialled from anywhere.
    numbers: distinct(
      numbers.toSorted((a, b) => Number(b.startsWith("+")) - Number(a.startsWith("+"))),
      isSameNumber,
    ),
    chats: distinct(chats, (a, b) => a.service === b.service && a.id === b.id).toSorted(
      (a, b) => Number(a.isGroup) - Number(b.isGroup),
    ),
  };
}

function line({ names, numbers, chats }: Profile): string {
  const who = names.map((name) => quote(name, 60)).join(" or ") || "No name";
  const chatLines = chats.slice(0, MOST_CHATS).map(({ service, id, network, name, isGroup }) => {
    return `${oneLine(network, 30)}${isGroup ? ` group ${quote(name, 60)}` : ""}: ${service} chat ${oneLine(id, 120)}`;
  });
  const rest = chats.length > MOST_CHATS && `… and ${chats.length - MOST_CHATS} more chats (format json has all)`;
  return joinParts([`${who}: ${oneLine(numbers.join(", "), 200) || "no number known"}`, ...chatLines, rest], "\n  ");
}

function item({ names, numbers, chats }: Profile): Details {
  const described = chats.map(({ service, id, name, network, isGroup }) => {
    return { service, chat_id: id, name, network, is_group: isGroup };
  });
  return { name: names[0], names, numbers, chats: described };
}

export async function findPerson(
  { person, format }: { person: string; format?: Format },
  context: OverviewContext,
): Promise<Reply> {
  const result = await canvass(context, (peer) => peer.service.findPeople?.(person, peer));
  const failure = totalFailure(result);
  if (failure) return failure;

  const contacts = result.answers.flatMap(({ service, answer }) =>
    answer.map((found) => ({ ...found, service: service.id })),
  );
  const rows = mergeContacts(contacts).map(profileOf);
  const sources = result.answers.map(({ service }) => service.title).join(" and ");
  const caution =
    rows.length > 1 ? " They share no number or id, so ask which is meant before calling or writing." : "";
  return listReply({
    format,
    heading: `${plural(rows.length, "match", "matches")} for ${quote(person, 60)} in ${sources}.${caution}`,
    rows,
    line,
    item,
    after: (count) => ({
      note: joinParts(
        [count < rows.length && `${rows.length - count} more: give more of the name.`, ...gapLines(result)],
        "\n",
      ),
      details: gapDetails(result),
    }),
  });
}
