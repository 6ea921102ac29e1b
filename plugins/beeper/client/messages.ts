import type { BeeperDesktop as Sdk } from "@beeper/desktop-api";
import { createBreather, fingerprint, refusedBy, unless, urlPath } from "../../core/index.ts";
import { type Chat, type ChatRef, isShown, type ListPage, type Message, type SearchHit } from "../model.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { listSelves } from "./accounts.ts";
import { MessageAnswer, MessagePageAnswer, SearchAnswer, SendAnswer, SuccessAnswer } from "./answers.ts";
import { getChat } from "./chats.ts";
import { read, SOURCE, write, writeAndRead } from "./http.ts";
import { toChat } from "./to-chat.ts";
import { givenName, toMessage } from "./to-message.ts";
import { toPage } from "./values.ts";

/** The most that Beeper allows. */
const MAX_SEARCH_PAGE = 20;

export type MessageFilter = Sdk.MessageSearchParams;

export interface MessageAddress {
  chatID: string;
  messageID: string;
}

function pathOf({ chatID, messageID }: MessageAddress): string {
  return urlPath`v1/chats/${chatID}/messages/${messageID}`;
}

/** Messages of one chat. The person's users and the rest of the members are looked up only if one of them needs it. */
async function toMessages(context: BeeperContext, answers: MessageAnswer[], chat?: ChatRef): Promise<Message[]> {
  const needsSelves = answers.some(({ isSender, reactions, mentions }) => {
    return isSender == null || reactions?.length || mentions?.length || (chat?.isGroup && !chat.self);
  });
  const needsMembers = chat?.isAbridged && answers.some((answer) => !answer.isSender && !givenName(answer));
  const selves = [...(chat?.self ? [chat.self] : []), ...(needsSelves ? await listSelves(context) : [])];
  const whole = (needsMembers && (await getChat(context, chat.id))) || chat;
  const messages: Message[] = [];
  const breathe = createBreather(context);
  for (const answer of answers) {
    await breathe();
    messages.push(await toMessage(answer, whole, selves));
  }
  return messages;
}

async function toHits(context: BeeperContext, { items, chats }: MessagePageAnswer): Promise<SearchHit[]> {
  const known = await Promise.all(Object.values(chats ?? {}).map(toChat));
  const hits: SearchHit[] = [];
  for (const [chatID, answers] of Map.groupBy(items, (answer) => answer.chatID)) {
    const chat = known.find(({ id }) => id === chatID);
    for (const message of await toMessages(context, answers, chat)) hits.push({ ...message, chat });
  }
  return hits;
}

/** With the rows that are no messages, which Beeper's paging and its unread counts include. */
export async function listMessages(context: BeeperContext, chat: ChatRef, cursor?: string): Promise<ListPage<Message>> {
  const query = { cursor } satisfies Sdk.MessageListParams;
  const answer = await read(context, MessagePageAnswer, { path: urlPath`v1/chats/${chat.id}/messages`, query });
  return toPage(answer, await toMessages(context, answer.items, chat));
}

/** Takes a pending id too, and then answers with the final one. */
export async function getMessage(
  context: BeeperContext,
  chat: ChatRef,
  messageID: string,
): Promise<Message | undefined> {
  const path = pathOf({ chatID: chat.id, messageID });
  const answer = await read(context, MessageAnswer, { path }).catch(unless("not_found"));
  return answer && (await toMessages(context, [answer], chat))[0];
}

/** A message's text as Beeper holds it, with its formatting. */
export async function getMessageBody(context: BeeperContext, address: MessageAddress): Promise<string> {
  return (await read(context, MessageAnswer, { path: pathOf(address) })).text ?? "";
}

export async function searchMessages(context: BeeperContext, filter: MessageFilter): Promise<ListPage<SearchHit>> {
  // Beeper leaves low-priority chats out unless it is told otherwise.
  const { excludeLowPriority = false } = filter;
  const query = { ...filter, excludeLowPriority, limit: MAX_SEARCH_PAGE } satisfies MessageFilter;
  const answer = await read(context, MessagePageAnswer, { path: "v1/messages/search", query });
  return toPage(answer, await toHits(context, answer));
}

export async function searchEverything(
  context: BeeperContext,
  words: string,
): Promise<{ chats: Chat[]; groups: Chat[]; hits: SearchHit[] }> {
  const query = { query: words } satisfies Sdk.SearchParams;
  const { results } = await read(context, SearchAnswer, { path: "v1/search", query });
  return {
    chats: await Promise.all(results.chats.map(toChat)),
    groups: await Promise.all(results.in_groups.map(toChat)),
    hits: (await toHits(context, results.messages)).filter(isShown),
  };
}

/** Resolves to the provisional id. The SDK lacks `mentions`, which Beeper's own command line sends. */
export function sendMessage(
  context: BeeperWriteContext,
  chatID: string,
  json: Sdk.MessageSendParams & { mentions?: string[] },
): Promise<string> {
  const path = urlPath`v1/chats/${chatID}/messages`;
  return writeAndRead(context, SendAnswer, { path, json }, ({ pendingMessageID }) => pendingMessageID);
}

export function editMessage(context: BeeperWriteContext, address: MessageAddress, text: string): Promise<void> {
  const json = { text } satisfies Omit<Sdk.MessageUpdateParams, "chatID">;
  return write(context, { method: "PUT", path: pathOf(address), json });
}

export function deleteMessage(
  context: BeeperWriteContext,
  address: MessageAddress,
  forEveryone: boolean,
): Promise<void> {
  const query = { forEveryone } satisfies Omit<Sdk.MessageDeleteParams, "chatID">;
  return write(context, { method: "DELETE", path: pathOf(address), query });
}

function expectSuccess(answer: { success: boolean }): void {
  if (!answer.success) throw refusedBy(SOURCE, answer);
}

export function addReaction(context: BeeperWriteContext, address: MessageAddress, reactionKey: string): Promise<void> {
  // Beeper drops a second request with the same id.
  const transactionID = `errands-${fingerprint([context.journalId, pathOf(address), reactionKey]).slice(0, 20)}`;
  const json = { reactionKey, transactionID } satisfies Omit<Sdk.Chats.Messages.ReactionAddParams, "chatID">;
  return writeAndRead(context, SuccessAnswer, { path: `${pathOf(address)}/reactions`, json }, expectSuccess);
}

export function removeReaction(
  context: BeeperWriteContext,
  address: MessageAddress,
  reactionKey: string,
): Promise<void> {
  const path = pathOf(address) + urlPath`/reactions/${reactionKey}`;
  return writeAndRead(context, SuccessAnswer, { method: "DELETE", path }, expectSuccess);
}
