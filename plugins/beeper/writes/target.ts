import { askWhich, formatTime, gap, joinParts, oneLine, quote, together } from "../../core/index.ts";
import { chatName } from "../format/chats.ts";
import { wordsOf } from "../format/messages.ts";
import { type Chat, isShown, type Message } from "../model.ts";
import { History } from "../reads/history.ts";
import { resolveChat } from "../resolve/chats.ts";
import { resolveMessage } from "../resolve/messages.ts";
import type { BeeperContext } from "../settings.ts";
import { foreseeMessage, type ForeseenMessage } from "./foresight.ts";

const MAX_MESSAGES_READ = 40;
const MAX_OFFERED = 5;
const MAX_WORDS_LENGTH = 80;

export interface MessageArguments {
  chatID?: string;
  messageID?: string;
}

/** Whose messages a write can be about. */
type Authors = "own" | "anyone";

async function latestMessages(context: BeeperContext, chat: Chat, authors: Authors): Promise<Message[]> {
  const { items } = await new History(context, chat, { refresh: true }).walk({ limit: MAX_MESSAGES_READ });
  return items
    .filter((message) => isShown(message) && !message.isDeleted && (message.fromMe || authors === "anyone"))
    .slice(0, MAX_OFFERED);
}

/** Offers the latest messages, if the chat is known and has any that would do. */
async function askWhichMessage(context: BeeperContext, chat: Chat | undefined, authors: Authors): Promise<never> {
  const offered = chat ? await latestMessages(context, chat, authors) : [];
  if (!chat || offered.length === 0) {
    throw gap("messageID", "missing_arguments", "messageID is missing: its id, as beeper_list_messages shows it.");
  }
  throw askWhich({
    argument: "messageID",
    noun: `message ${authors === "own" ? "of the person's " : ""}in ${chatName(chat)}`,
    reason: "missing",
    options: offered.map((message) => ({
      value: message.id,
      label: joinParts([
        formatTime(message.sentAt, context.timeZone),
        message.fromMe ? "me" : quote(message.senderName ?? message.senderID, 40),
        quote(wordsOf(message), MAX_WORDS_LENGTH),
      ]),
    })),
    details: { reason: "missing_arguments" },
  });
}

/** The message that a write is about, as the steps before it will leave it. */
export async function targetMessage(
  context: BeeperContext,
  { chatID, messageID: typed = "" }: MessageArguments,
  authors: Authors,
): Promise<ForeseenMessage> {
  const messageID = oneLine(typed) === "" ? undefined : typed;
  const lookup = resolveChat(context, chatID, { isForWrite: true, messageID });
  const [chat, id] = await together([
    lookup,
    messageID ?? lookup.catch(() => undefined).then((found) => askWhichMessage(context, found, authors)),
  ]);
  return foreseeMessage(context, await resolveMessage(context, chat, id));
}
