import { isSameNumber, matchByName, phoneDigits, tidy } from "../../core/index.ts";
import type { Archive } from "../client/archive.ts";
import type { Chat, Message, Participant } from "../client/records.ts";

export interface Person {
  /** The alias, else the name, else a number. */
  name: string;
  /** Every name and alias. */
  names: string[];
  numbers: string[];
  ids: string[];
  /** Most recently active first. */
  chats: Chat[];
}

const distinct = (values: (string | undefined)[]): string[] => [...new Set(values.flatMap((value) => value || []))];

interface Circle {
  keys: Set<string>;
  participants: Participant[];
}

/** Collects the participants who share an id, an address-book entry or a number. A shared name proves nothing. */
class Circles {
  readonly all = new Set<Circle>();
  readonly #byKey = new Map<string, Circle>();
  /** The numbers seen so far, by their last digits. */
  readonly #spellings = new Map<string, string[]>();

  add(participant: Participant): void {
    const { id, contactId, number } = participant;
    const keys = distinct([id && `id ${id}`, contactId && `contact ${contactId}`, this.#numberKey(number)]);
    const linked = new Set(keys.flatMap((key) => this.#byKey.get(key) ?? []));
    const [circle = { keys: new Set<string>(), participants: [] }, ...others] = linked;
    for (const other of others) this.all.delete(other);
    this.all.add(circle);
    circle.participants.push(...others.flatMap(({ participants }) => participants), participant);
    for (const key of [...keys, ...others.flatMap((other) => [...other.keys])]) {
      circle.keys.add(key);
      this.#byKey.set(key, circle);
    }
  }

  #numberKey(number: string): string | undefined {
    const digits = phoneDigits(number);
    if (!digits) return undefined;
    const ending = digits.slice(-7);
    const seen = this.#spellings.get(ending) ?? [];
    const known = seen.find((other) => other === digits || isSameNumber(other, digits));
    if (!known) this.#spellings.set(ending, [...seen, digits]);
    return `number ${known ?? digits}`;
  }
}

function toPerson({ participants }: Circle): Person {
  const names = distinct([...participants.map(({ alias }) => alias), ...participants.map(({ name }) => name)]);
  const numbers = distinct(participants.map(({ number }) => number));
  return {
    name: names[0] ?? numbers[0] ?? "",
    names,
    numbers,
    ids: distinct(participants.map(({ id }) => id)),
    chats: [],
  };
}

/** By name or alias, or by part of a number. One with a country code is whole, so it is no part of another. */
function matchPeople(typed: string, people: Person[]): Person[] {
  const digits = phoneDigits(typed);
  const hasDigits = (number: string): boolean =>
    digits !== undefined && !digits.startsWith("+") && number.replaceAll(/\D/g, "").includes(digits);
  const byDigits = people.filter(({ numbers }) => numbers.some(hasDigits));
  if (byDigits.length > 0) return byDigits;
  return matchByName(typed, people, ({ name, names }) => (names.length > 0 || digits ? names : [name])).items;
}

export function directChats({ chats }: Person): Chat[] {
  return chats.filter(({ isGroup }) => !isGroup);
}

/** Who is who: messages carry only ids, and gmcli's own search neither folds accents nor understands numbers. */
export class Directory {
  /** Most recently active first. */
  readonly chats: Chat[];
  /** Everyone but the owner. */
  readonly people: Person[];
  readonly #chatsById: Map<string, Chat>;
  readonly #peopleById: Map<string, Person>;

  static async load({ source, pace }: Archive): Promise<Directory> {
    const [contacts, chats] = [await source.contacts(), await source.chats()];
    const circles = new Circles();
    const others = [...contacts, ...chats.flatMap((chat) => chat.participants)].filter(({ isMe }) => !isMe);
    await pace.map(others, (participant) => circles.add(participant));
    return new Directory(chats, await pace.map(circles.all, toPerson));
  }

  constructor(chats: Chat[], people: Person[]) {
    this.chats = chats.toSorted((a, b) => b.lastAt - a.lastAt);
    this.people = people;
    this.#chatsById = new Map(chats.map((chat) => [chat.id, chat]));
    this.#peopleById = new Map(people.flatMap((person) => person.ids.map((id) => [id, person] as const)));
    for (const chat of this.chats) for (const member of this.membersOf(chat)) member.chats.push(chat);
  }

  chat(id: string): Chat | undefined {
    return this.#chatsById.get(id);
  }

  membersOf({ participants }: Chat): Person[] {
    return [...new Set(participants.flatMap(({ id, isMe }) => (isMe ? [] : (this.#peopleById.get(id) ?? []))))];
  }

  /** Empty for a chat of which gmcli has seen only messages. */
  chatName(id: string): string {
    const chat = this.chat(id);
    if (!chat) return "";
    const members = this.membersOf(chat).map(({ name }) => name);
    return chat.alias || (chat.isGroup ? chat.name || members.join(", ") : members[0] || chat.name);
  }

  /** The author of an incoming message, whose id may be blank. */
  senderOf({ senderId, chatId }: Message): Person | undefined {
    const chat = this.chat(chatId);
    return this.#peopleById.get(senderId) ?? (chat && !chat.isGroup ? this.membersOf(chat)[0] : undefined);
  }

  /** By number, else by id, else by name or alias. */
  findPeople(typed: string): Person[] {
    const ending = phoneDigits(typed)?.slice(-3);
    const hasNumber = (number: string): boolean =>
      ending !== undefined && number.replaceAll(/\D/g, "").endsWith(ending) && isSameNumber(number, typed);
    const byNumber = this.people.filter(({ numbers }) => numbers.some(hasNumber));
    if (byNumber.length > 0) return byNumber;
    const identified = this.#peopleById.get(tidy(typed));
    if (identified) return [identified];
    return matchPeople(typed, this.people);
  }

  /** The best matches and then the next best, so that a search does not hide Alice Park behind Alice. */
  peopleLike(typed: string): Person[] {
    const best = new Set(this.findPeople(typed));
    const others = this.people.filter((person) => !best.has(person));
    return [...best, ...matchPeople(typed, others)];
  }

  /** By id, else by the chat's name or alias, or by the person whom a direct chat is with. */
  findChats(typed: string): Chat[] {
    const identified = this.chat(tidy(typed));
    if (identified) return [identified];
    if (phoneDigits(typed)) {
      const theirs = this.findPeople(typed).flatMap(directChats);
      const onThatNumber = theirs.filter((chat) => chat.participants.some(({ number }) => isSameNumber(number, typed)));
      if (onThatNumber.length > 0) return onThatNumber;
    }
    const namesOf = (chat: Chat): (string | undefined)[] => {
      return [chat.alias, chat.name, ...(chat.isGroup ? [] : this.membersOf(chat).flatMap(({ names }) => names))];
    };
    return matchByName(typed, this.chats, namesOf).items;
  }
}
