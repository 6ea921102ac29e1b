import type { BeeperDesktop as Sdk } from "@beeper/desktop-api";
import { ErrandError, unless, urlPath } from "../../core/index.ts";
import type { Chat, ListPage } from "../model.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { ChatAnswer, ChatPageAnswer, SuccessAnswer } from "./answers.ts";
import { read, write, writeAndRead } from "./http.ts";
import { walk } from "./paging.ts";
import { toChat } from "./to-chat.ts";
import { toPage } from "./values.ts";

/** The most that Beeper allows, like the next. */
export const MAX_CHAT_PAGE = 200;
export const MAX_MEMBERS = 500;
export const MAX_CHATS_SCANNED = 1000;

export type ChatFilter = Sdk.ChatSearchParams;

export async function getChat(context: BeeperContext, chatID: string): Promise<Chat | undefined> {
  const query = { maxParticipantCount: MAX_MEMBERS } satisfies Sdk.ChatRetrieveParams;
  return read(context, ChatAnswer, { path: urlPath`v1/chats/${chatID}`, query }).then(toChat, unless("not_found"));
}

export async function searchChats(context: BeeperContext, filter: ChatFilter): Promise<ListPage<Chat>> {
  const answer = await read(context, ChatPageAnswer, { path: "v1/chats/search", query: { ...filter } });
  return toPage(answer, await Promise.all(answer.items.map(toChat)));
}

/** Beeper's `unreadOnly` lets chats through that have nothing unread. A merged one's count may be in its parts. */
function fitsFilter({ unreadOnly }: ChatFilter, { unreadCount, partIDs }: Chat): boolean {
  return !unreadOnly || unreadCount > 0 || partIDs.length > 0;
}

/** Latest first. */
export async function recentChats(context: BeeperContext, filter: ChatFilter = {}): Promise<Chat[]> {
  const { items } = await walk(({ page }) => searchChats(context, { ...filter, cursor: page, limit: MAX_CHAT_PAGE }), {
    limit: MAX_CHATS_SCANNED,
    wants: (chat) => fitsFilter(filter, chat),
  });
  return items;
}

/** A merged chat with its parts looked up, and named after their networks. Any other chat as it is. */
export async function withParts(context: BeeperContext, chat: Chat): Promise<Chat> {
  if (chat.partIDs.length === 0 || chat.parts) return chat;
  const found = await Promise.all(chat.partIDs.map((id) => getChat(context, id)));
  const parts = found.flatMap((part) => (part ? { ...part, disappears: part.disappears || chat.disappears } : []));
  if (parts.length === 0) return chat;
  return {
    ...chat,
    parts,
    network: [...new Set(parts.map(({ network }) => network))].join(" + "),
    disappears: parts.some(({ disappears }) => disappears),
    unreadCount: Math.max(
      chat.unreadCount,
      parts.reduce((sum, { unreadCount }) => sum + unreadCount, 0),
    ),
  };
}

/** Resolves to the direct chat with that user, which may have been there before. It invites nobody. */
export function startChat(
  context: BeeperWriteContext,
  accountID: string,
  user: Sdk.ChatStartParams.User,
): Promise<Chat> {
  const json = { accountID, user, allowInvite: false } satisfies Sdk.ChatStartParams;
  return writeAndRead(context, ChatAnswer, { path: "v1/chats/start", json }, toChat);
}

export function createGroup(context: BeeperWriteContext, group: Omit<Sdk.ChatCreateParams, "type">): Promise<Chat> {
  const json = { ...group, type: "group" } satisfies Sdk.ChatCreateParams;
  return writeAndRead(context, ChatAnswer, { path: "v1/chats", json }, toChat);
}

export function updateChat(context: BeeperWriteContext, chatID: string, json: Sdk.ChatUpdateParams): Promise<void> {
  return write(context, { method: "PATCH", path: urlPath`v1/chats/${chatID}`, json });
}

export function markRead(context: BeeperWriteContext, chatID: string, json: Sdk.ChatMarkReadParams): Promise<void> {
  return write(context, { path: urlPath`v1/chats/${chatID}/read`, json });
}

export function markUnread(context: BeeperWriteContext, chatID: string, json: Sdk.ChatMarkUnreadParams): Promise<void> {
  return write(context, { path: urlPath`v1/chats/${chatID}/unread`, json });
}

export function setArchived(context: BeeperWriteContext, chatID: string, json: Sdk.ChatArchiveParams): Promise<void> {
  return write(context, { path: urlPath`v1/chats/${chatID}/archive`, json });
}

export function setReminder(
  context: BeeperWriteContext,
  chatID: string,
  json: Sdk.Chats.ReminderCreateParams,
): Promise<void> {
  return write(context, { path: urlPath`v1/chats/${chatID}/reminders`, json });
}

export function clearReminder(context: BeeperWriteContext, chatID: string): Promise<void> {
  return write(context, { method: "DELETE", path: urlPath`v1/chats/${chatID}/reminders` });
}

export function focusApp(context: BeeperWriteContext, json: Sdk.FocusParams): Promise<void> {
  return writeAndRead(context, SuccessAnswer, { path: "v1/focus", json }, ({ success }) => {
    if (success) return;
    throw new ErrandError("rejected", "Beeper Desktop could not bring that up. Check that its window can be opened.");
  });
}
