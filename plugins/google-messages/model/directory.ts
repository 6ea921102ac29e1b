import { isSameNumber, nameKey } from "../../core/index.ts";
import { isDeleted, type Message } from "./message.ts";
import { type Chat, endingOf, type Participant, type Person } from "./people.ts";

/** Who is who, since messages carry only ids. */
export class Directory {
  /** Most recently active first. */
  readonly chats: Chat[];
  /** Everyone but the owner. */
  readonly people: Person[];
  /** Each record of the owner. */
  readonly owner: Participant[];
  readonly #chatsById: Map<string, Chat>;
  readonly #peopleById = new Map<string, Person>();
  #numbersByEnding: Map<string, { number: string; person: Person }[]> | undefined;

  constructor(chats: Chat[], people: Person[], owner: Participant[]) {
    this.chats = chats.toSorted((a, b) => b.lastAt - a.lastAt);
    this.people = people.map((person) => ({ ...person, chats: [] }));
    this.owner = owner;
    this.#chatsById = new Map(chats.map((chat) => [chat.id, chat]));
    for (const person of this.people) for (const id of person.ids) this.#peopleById.set(id, person);
    for (const chat of this.chats) for (const member of this.membersOf(chat)) member.chats.push(chat);
  }

  chat(id: string): Chat | undefined {
    return this.#chatsById.get(id);
  }

  person(id: string): Person | undefined {
    return this.#peopleById.get(id);
  }

  /** More than one for a number that two address-book entries share. */
  holdersOf(wanted: string): Person[] {
    this.#numbersByEnding ??= Map.groupBy(
      this.people.flatMap((person) => person.numbers.map((number) => ({ number, person }))),
      ({ number }) => endingOf(number),
    );
    const alike = this.#numbersByEnding.get(endingOf(wanted)) ?? [];
    return [...new Set(alike.filter(({ number }) => isSameNumber(number, wanted)).map(({ person }) => person))];
  }

  /** gmcli does not mark a hidden participant, but a direct chat is named after the one who is not. */
  membersOf({ participants, isGroup, name }: Chat): Person[] {
    const members = [...new Set(participants.flatMap(({ id, isMe }) => (isMe ? [] : (this.person(id) ?? []))))];
    if (isGroup || members.length < 2) return members;
    const named = members.filter(({ names, numbers }) => {
      return names.some((own) => nameKey(own) === nameKey(name)) || numbers.some((own) => isSameNumber(own, name));
    });
    return named.length > 0 ? named : members;
  }

  /** The other side of a direct chat, where it is known. */
  partnerIn(chat: Chat): Person | undefined {
    const members = chat.isGroup ? [] : this.membersOf(chat);
    return members.length === 1 ? members[0] : undefined;
  }

  /** Empty for a chat of which gmcli has seen only messages. */
  chatName(id: string): string {
    const chat = this.chat(id);
    if (!chat) return "";
    const members = this.membersOf(chat).map(({ name }) => name);
    return chat.alias || this.partnerIn(chat)?.names[0] || chat.name || members.join(", ");
  }

  /** The author of an incoming message, whose id may be blank. A deleted one with no id could be either side's. */
  senderOf(message: Message): Person | undefined {
    const chat = this.chat(message.chatId);
    return this.person(message.senderId) ?? (chat && !isDeleted(message) ? this.partnerIn(chat) : undefined);
  }
}
