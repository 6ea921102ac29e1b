import { isSameNumber, phoneDigits } from "./phone.ts";

/** What ties one record of a person to another. A name proves nothing. */
export interface Identity {
  /** Unique among all the records, so an id that is one service's own needs that service's name in front. */
  ids: string[];
  numbers: string[];
  /** The address-book entry that the record is. Two entries of one book are two people, whatever they share. */
  card?: { book: string; id: string };
}

/** Gives every spelling of one number the same key: its international form, where just one fits. */
function numberKeys(numbers: string[]): (number: string) => string | undefined {
  const international = new Set(numbers.flatMap((number) => phoneDigits(number)?.match(/^\+.*/)?.[0] ?? []));
  const byEnding = Map.groupBy(international, (number) => number.slice(-7));
  return (number) => {
    const digits = phoneDigits(number);
    const [full, another] = byEnding.get(digits?.slice(-7) ?? "")?.filter((each) => isSameNumber(each, number)) ?? [];
    return full && !another ? full : digits;
  };
}

function holdsTwoCards(identities: Identity[]): boolean {
  const books = Map.groupBy(
    identities.flatMap(({ card }) => card ?? []),
    ({ book }) => book,
  );
  return books.values().some((cards) => cards.some(({ id }) => id !== cards[0]?.id));
}

/**
 * Groups the records that are one person, linked directly or through others by an id or a number. A number that two
 * address-book entries share, such as a landline, links nobody.
 */
export function groupPeople<Item>(items: readonly Item[], identify: (item: Item) => Identity): Item[][] {
  const records = items.map((item) => ({ item, ...identify(item) }));
  const keyOf = numberKeys(records.flatMap(({ numbers }) => numbers));
  const linked = records.map((record) => {
    const numbers = record.numbers.flatMap((number) => keyOf(number) ?? []).map((key) => `number ${key}`);
    const card = record.card ? [`card ${record.card.book} ${record.card.id}`] : [];
    return { ...record, links: [...card, ...record.ids.map((id) => `id ${id}`), ...numbers] };
  });
  const holders = Map.groupBy(
    linked.flatMap((record) => record.links.map((link) => ({ link, record }))),
    ({ link }) => link,
  );

  const unplaced = new Set(linked);
  return linked.flatMap((first) => {
    if (!unplaced.delete(first)) return [];
    const person = [first];
    const followed = new Set<string>();
    // The list grows while it is walked, so an id leads to a number and that number to further ids.
    for (const { links } of person) {
      for (const link of links.filter((each) => !followed.has(each))) {
        followed.add(link);
        const others = (holders.get(link) ?? []).map(({ record }) => record);
        if (holdsTwoCards([...person, ...others])) continue;
        for (const other of others) if (unplaced.delete(other)) person.push(other);
      }
    }
    return [person.map(({ item }) => item)];
  });
}
