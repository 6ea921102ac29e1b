import {
  DAY,
  type Format,
  invalidInput,
  joinParts,
  listReply,
  listSome,
  type PageArguments,
  type Period,
  phoneDigits,
  quote,
  type Reply,
  tidy,
  together,
} from "../../core/index.ts";
import { withParts } from "../client/chats.ts";
import { type MessageFilter, searchEverything, searchMessages } from "../client/messages.ts";
import { type PageReader, walkAll } from "../client/paging.ts";
import { chatItem, chatLine, periodPhrase } from "../format/chats.ts";
import { MAX_PREVIEW_LENGTH, messageItem, messageLines, messageReply } from "../format/messages.ts";
import { type Chat, isShown, newestFirst, partsOf, type SearchHit } from "../model.ts";
import { resolveAccounts } from "../resolve/accounts.ts";
import { resolveChat, scanChats } from "../resolve/chats.ts";
import { namesKnownFor } from "../resolve/known.ts";
import { resolveSenders } from "../resolve/people.ts";
import { boundsOf, type DateArguments, resolvePeriod } from "../resolve/period.ts";
import type { BeeperContext } from "../settings.ts";
import { updateKept } from "../store/messages.ts";
import { connectionNote } from "./accounts.ts";
import { continueWalk, readBookmark } from "./bookmark.ts";
import { DEFAULT_MESSAGES } from "./messages.ts";

const MAX_GLIMPSE_LENGTH = 200;
const MAX_HOLDERS_NAMED = 3;

/** The pages of one search, which also bring the cache up to date. */
export function searchReader(context: BeeperContext, filter: MessageFilter, period: Period): PageReader<SearchHit> {
  const [dateAfter, dateBefore] = boundsOf(period);
  return async ({ page: cursor }) => {
    const page = await searchMessages(context, { ...filter, dateAfter, dateBefore, cursor });
    updateKept(context, page.items);
    return page;
  };
}

interface SearchArguments
  extends
    DateArguments,
    PageArguments,
    Pick<
      MessageFilter,
      "query" | "chatIDs" | "accountIDs" | "sender" | "mediaTypes" | "excludeLowPriority" | "includeMuted"
    > {
  chatType?: "single" | "group" | "any";
}

async function searchPeriod(context: BeeperContext, args: DateArguments): Promise<Period> {
  const { since, until } = await resolvePeriod(context, args);
  return { since: since ?? (until ?? context.clock.now()) - context.settings.searchDays * DAY, until };
}

/** A query is looked for in the words of messages, so a number does not find the messages of its holder. */
async function holderNote(
  context: BeeperContext,
  { query = "", sender, cursor }: SearchArguments,
): Promise<string | undefined> {
  if (!phoneDigits(query) || sender !== undefined || cursor !== undefined) return undefined;
  const names = listSome(
    (await namesKnownFor(context, query)).map((name) => quote(name, 60)),
    MAX_HOLDERS_NAMED,
  );
  return (
    names &&
    `That is the number of ${names}, and query looks only inside messages. For their messages, pass it as sender.`
  );
}

export async function findMessages(args: SearchArguments, context: BeeperContext): Promise<Reply> {
  const { sender, chatType, mediaTypes, excludeLowPriority, includeMuted, limit = DEFAULT_MESSAGES, format } = args;
  const bookmark = readBookmark(context);
  const named = together((args.chatIDs ?? []).map((typed) => resolveChat(context, typed, { argument: "chatIDs" })));
  const [period, chats, accountIDs, senders] = await together([
    bookmark ?? searchPeriod(context, args),
    named,
    resolveAccounts(context, args.accountIDs),
    sender === undefined ? [undefined] : named.catch(() => []).then((found) => resolveSenders(context, sender, found)),
  ]);
  const filter: MessageFilter = {
    query: tidy(args.query ?? "") || undefined,
    chatIDs: chats.flatMap(partsOf).map(({ id }) => id),
    chatType: chatType === "any" ? undefined : chatType,
    accountIDs,
    mediaTypes,
    excludeLowPriority,
    includeMuted,
  };
  // Beeper takes one sender a search, and a person may be several.
  const readers = senders.map((id) => searchReader(context, { ...filter, sender: id }, period));
  const [walked, note, holders] = await Promise.all([
    walkAll(readers, { limit, wants: isShown }, bookmark?.at),
    connectionNote(context, chats.length > 0 ? chats.flatMap(partsOf).map(({ accountID }) => accountID) : accountIDs),
    holderNote(context, args),
  ]);

  const span = periodPhrase(period, context.timeZone);
  const heading = [
    walked.items.length > 0
      ? `Matches ${span}, newest first.`
      : `No match ${span}. Every word must occur as typed, accents too.`,
    (args.dateAfter ?? args.since) === undefined &&
      `That is the default of ${context.settings.searchDays} days; dateAfter goes further.`,
    excludeLowPriority && "Low-priority chats were left out.",
    holders,
  ];
  return messageReply({
    format,
    heading: joinParts(heading, " "),
    rows: walked.items,
    timeZone: context.timeZone,
    room: MAX_PREVIEW_LENGTH,
    after: continueWalk(context, walked, period, note),
  });
}

export async function findAnything(
  { query: typed, format }: { query: string; format?: Format },
  context: BeeperContext,
): Promise<Reply> {
  const { timeZone } = context;
  const query = tidy(typed);
  if (query === "") throw invalidInput("query is empty. Give a name or a word.");
  const found = await searchEverything(context, query);
  updateKept(context, found.hits);
  const isBlank = found.chats.length + found.groups.length === 0;
  const named = isBlank ? await scanChats(context, query) : found.chats;
  const chats = await Promise.all(named.map((chat) => withParts(context, chat)));
  const hits = found.hits.toSorted(newestFirst);
  const lines = messageLines(hits, { timeZone, room: MAX_GLIMPSE_LENGTH });
  const chatRow = (kind: string, label: string) => (chat: Chat) => {
    return { line: `${label}: ${chatLine(chat, timeZone)}`, item: { kind, ...chatItem(chat) } };
  };
  const rows = [
    ...chats.map(chatRow("chat", "Chat")),
    ...found.groups.map(chatRow("group", "Member of")),
    ...hits.map((hit, index) => ({ line: lines[index] ?? "", item: { kind: "message", ...messageItem(hit) } })),
  ];
  const heading = [
    `${rows.length > 0 ? "Top" : "No"} matches for ${quote(query)}.`,
    "beeper_search_chats and beeper_search_messages find all, in low-priority chats too.",
    await connectionNote(context),
  ];
  return listReply({
    format,
    heading: joinParts(heading, " "),
    rows,
    line: ({ line }) => line,
    item: ({ item }) => item,
  });
}
