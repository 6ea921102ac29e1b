import type { FoundMessage, FoundPerson } from "../../core/index.ts";
import { senderName } from "../format.ts";
import type { Directory } from "../model/directory.ts";
import { directionOf, labelsOf, type Message } from "../model/message.ts";
import type { Person } from "../model/people.ts";

/** The archive does not record which of the two carried a text. */
export const NETWORK = "SMS/RCS";

export function toFoundMessage(message: Message, directory: Directory): FoundMessage {
  const direction = directionOf(message);
  const numbers = direction === "incoming" ? directory.senderOf(message)?.numbers : undefined;
  const member = directory.chat(message.chatId)?.participants.find(({ id }) => id === message.senderId);
  return {
    id: message.id,
    chatId: message.chatId,
    chatName: directory.chatName(message.chatId),
    network: NETWORK,
    sentAt: message.sentAt,
    fromMe: direction === "outgoing" || direction === "unsent",
    senderName: senderName(message, directory),
    senderNumber: numbers && (member?.number || numbers[0]),
    text: message.body,
    labels: direction === "notice" ? ["system notice"] : labelsOf(message),
  };
}

export function toFoundPerson({ name, names, numbers, ids, card, chats }: Person, directory: Directory): FoundPerson {
  return {
    name,
    otherNames: names.slice(1),
    numbers,
    ids,
    card,
    chats: chats.map(({ id, isGroup }) => ({ id, name: directory.chatName(id), network: NETWORK, isGroup })),
  };
}
