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
} from "../../core/index.ts";
import { canvass, gapDetails, gapLines, totalFailure } from "../client.ts";
import type { OverviewContext } from "../settings.ts";

const MOST_CHATS = 8;

interface Contact extends FoundPerson {
  service: string;
}

/** Gives every spelling of one number the same key: its international form, where just one fits. */
function numberKeys(contacts: Contact[]): (number: string) => string | undefined {
  const numbers = new Set(
    contacts.flatMap((contact) => contact.numbers.flatMap((number) => phoneDigits(number) ?? [])),
  );
  const international = Map.groupBy(
    [...numbers].filter((number) => number.startsWith("+")),
    (number) => number.slice(-7),
  );
  return (number) => {
    const digits = phoneDigits(number);
    const [full, another] =
      international.get(digits?.slice(-7) ?? "")?.filter((each) => isSameNumber(each, number)) ?? [];
    return full && !another ? full : digits;
  };
}

/** Groups the contacts that are linked, directly or through others, by a number or an id. A name proves nothing. */
function mergeContacts(contacts: Contact[]): Contact[][] {
  const keyOf = numberKeys(contacts);
  // An id means something only within its own service.
  const handlesOf = ({ service, ids, numbers }: Contact): string[] => [
    ...ids.map((id) => `${service} ${id}`),
    ...numbers.flatMap((number) => keyOf(number) ?? []),
  ];
  const links = contacts.flatMap((contact) => handlesOf(contact).map((handle) => ({ handle, contact })));
  const holders = Map.groupBy(links, ({ handle }) => handle);

  const unplaced = new Set(contacts);
  return contacts.flatMap((first) => {
    if (!unplaced.delete(first)) return [];
    const person = [first];
    for (const known of person) {
      const linked = handlesOf(known).flatMap((handle) => holders.get(handle) ?? []);
      for (const { contact } of linked) if (unplaced.delete(contact)) person.push(contact);
    }
    return [person];
  });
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
