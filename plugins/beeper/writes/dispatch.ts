// Hands an approved message to Beeper.
import { ErrandError, failed, isRefusal, messageOf, quote, type Reply } from "../../core/index.ts";
import { getChat, startChat } from "../client/chats.ts";
import { sendMessage } from "../client/messages.ts";
import { toOutgoing } from "../format/markdown.ts";
import type { Chat, Mention } from "../model.ts";
import { expireHistory } from "../reads/history.ts";
import { isSameLine } from "../resolve/numbers.ts";
import type { BeeperWriteContext } from "../settings.ts";
import { reportDelivery, type SentContent, takeBaseline } from "./delivery.ts";
import { attach } from "./file.ts";

export interface NewChat {
  accountID: string;
  user: { id?: string; phoneNumber?: string };
}

export interface OutgoingMessage extends SentContent {
  newChat?: NewChat;
  isLiteral?: boolean;
  mentions?: Mention[];
  replyToMessageID?: string;
}

function isChatWith({ id, phoneNumber = "" }: NewChat["user"], { isGroup, others }: Chat): boolean {
  const isSomeoneElse = others.some(
    (other) => other.id !== id && !!other.phoneNumber && !isSameLine(other.phoneNumber, phoneNumber),
  );
  return !isGroup && (phoneNumber === "" || !isSomeoneElse);
}

async function chatToSendIn(
  { chatID = "", newChat, name }: OutgoingMessage,
  context: BeeperWriteContext,
): Promise<Chat> {
  const chat = newChat ? await startChat(context, newChat.accountID, newChat.user) : await getChat(context, chatID);
  if (!chat) throw new ErrandError("not_found", `Beeper no longer has the chat ${name}.`);
  if (!newChat || isChatWith(newChat.user, chat)) return chat;
  throw new ErrandError("wrong_chat", `Beeper opened ${quote(chat.title)} (${chat.id}), which is with someone else.`);
}

export async function dispatch(message: OutgoingMessage, context: BeeperWriteContext): Promise<Reply> {
  const { text, isLiteral, mentions = [], file, replyToMessageID, newChat, name } = message;
  const body = {
    text: text === "" ? undefined : toOutgoing(text, isLiteral, mentions).body,
    mentions: mentions.length > 0 ? [...new Set(mentions.map(({ userID }) => userID))] : undefined,
    replyToMessageID,
    attachment: file && (await attach(context, file)),
  };
  let hasLeft = false;
  try {
    const chat = await chatToSendIn(message, context);
    const baseline = await takeBaseline(context, chat, message);
    hasLeft = true;
    const pendingID = await sendMessage(context, chat.id, body).finally(() => expireHistory(context, chat.id));
    return await reportDelivery(context, chat, message, { pendingID, baseline });
  } catch (error) {
    if (!newChat || !(error instanceof ErrandError) || (hasLeft && !isRefusal(error))) throw error;
    // Starting a chat again only finds the same one, so this leaves nothing in doubt.
    const problem = `Nothing was sent to ${name}, though an empty chat may have been opened. ${messageOf(error)}`;
    return { ...failed(error.code, problem), recordAs: "failed" };
  }
}
