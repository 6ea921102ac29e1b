import type { FoundMessage } from "../../core/index.ts";
import type { ChatRef, Message } from "../model.ts";

export function toFound(message: Message, whole: ChatRef | undefined): FoundMessage {
  const { id, chatID, sentAt, fromMe, senderID, senderName, text, labels } = message;
  const chat = whole?.parts?.find((part) => part.id === chatID) ?? whole;
  return {
    id,
    chatId: chatID,
    chatName: chat?.title ?? chatID,
    network: chat?.network ?? "Beeper",
    sentAt,
    fromMe,
    senderName: senderName ?? senderID,
    senderNumber: chat?.others.find((user) => user.id === senderID)?.phoneNumber,
    text,
    labels,
  };
}
