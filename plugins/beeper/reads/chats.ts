import {
  type Format,
  joinParts,
  listReply,
  type PageArguments,
  quote,
  type Reply,
  tidy,
  together,
  wantsItems,
} from "../../core/index.ts";
import { type ChatFilter, searchChats, withParts } from "../client/chats.ts";
import { type PageReader, walkAll } from "../client/paging.ts";
import { chatItem, chatLabel, chatLine, userItem, userLabel } from "../format/chats.ts";
import { type Chat, partsOf } from "../model.ts";
import { resolveAccounts } from "../resolve/accounts.ts";
import { resolveChat, scanChats, withAllMembers } from "../resolve/chats.ts";
import { boundsOf, type DateArguments, resolvePeriod } from "../resolve/period.ts";
import type { BeeperContext } from "../settings.ts";
import { connectionNote } from "./accounts.ts";
import { continueWalk, readBookmark } from "./bookmark.ts";

export const DEFAULT_CHATS = 20;
export const DEFAULT_MEMBERS = 50;
/** Fixed, so that a cursor finds the same page whatever the limit. */
const PAGE_SIZE = 50;

type ListArguments = Pick<
  ChatFilter,
  "query" | "scope" | "unreadOnly" | "inbox" | "type" | "accountIDs" | "includeMuted"
> &
  DateArguments &
  PageArguments;

export async function listChats(args: ListArguments, context: BeeperContext): Promise<Reply> {
  const { scope, unreadOnly, inbox, type, includeMuted, limit = DEFAULT_CHATS, format } = args;
  const bookmark = readBookmark(context);
  const [period, accountIDs] = await together([
    bookmark ?? resolvePeriod(context, args),
    resolveAccounts(context, args.accountIDs),
  ]);
  const [lastActivityAfter, lastActivityBefore] = boundsOf(period);
  const filter = { unreadOnly, inbox, type, includeMuted, accountIDs, lastActivityAfter, lastActivityBefore };
  const query = tidy(args.query ?? "") || undefined;

  const readPage: PageReader<Chat> = async ({ page }) => {
    const found = await searchChats(context, { ...filter, query, scope, cursor: page, limit: PAGE_SIZE });
    const isMissed = query !== undefined && page === undefined && found.items.length === 0;
    const listed = isMissed
      ? { items: await scanChats(context, query, filter), hasMore: false, next: undefined }
      : found;
    return { ...listed, items: await Promise.all(listed.items.map((chat) => withParts(context, chat))) };
  };
  const wants = (chat: Chat): boolean => !unreadOnly || chat.unreadCount > 0;
  const [walked, note] = await Promise.all([
    walkAll([readPage], { limit, wants }, bookmark?.at),
    unreadOnly ? connectionNote(context, accountIDs) : undefined,
  ]);
  return listReply({
    format,
    heading: walked.items.length > 0 ? "Chats, latest first:" : "No chat fits.",
    rows: walked.items,
    line: (chat) => chatLine(chat, context.timeZone),
    item: chatItem,
    after: continueWalk(context, walked, period, note),
  });
}

interface ShowArguments {
  chatID: string;
  maxParticipantCount?: number;
  format?: Format;
}

export async function showChat(args: ShowArguments, context: BeeperContext): Promise<Reply> {
  const { chatID, maxParticipantCount = DEFAULT_MEMBERS, format } = args;
  const chat = await withAllMembers(context, await resolveChat(context, chatID));
  const others = partsOf(chat).flatMap((part) => part.others);
  const heading = [
    chatLine(chat, context.timeZone),
    chat.parts ? `Made of: ${chat.parts.map(chatLabel).join(", ")}` : `Account: ${chat.accountID}`,
    chat.description && `Description: ${quote(chat.description, 500)}`,
    chat.draft && `Unsent draft: ${quote(chat.draft, 500)}`,
    "With:",
  ];
  return listReply({
    format,
    heading: joinParts(heading, "\n"),
    rows: maxParticipantCount === -1 ? others : others.slice(0, maxParticipantCount),
    line: userLabel,
    item: userItem,
    after(shown) {
      const left = Math.max(others.length, chat.memberCount - 1) - shown;
      const note = left > 0 ? `… and ${left} more. Raise maxParticipantCount; format json holds more.` : undefined;
      return { note, details: wantsItems(format) ? chatItem(chat) : { chatID: chat.id } };
    },
  });
}
