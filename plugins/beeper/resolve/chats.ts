import {
  askWhich,
  ErrandError,
  fold,
  isSameNumber,
  matchByName,
  phoneDigits,
  quote,
  tidy,
  unless,
} from "../../core/index.ts";
import { walk } from "../client/paging.ts";
import type { Chat, User } from "../client/records.ts";
import { type ChatFilter, getChat, searchChats } from "../client/requests.ts";
import { chatSummary } from "../format.ts";
import type { BeeperContext } from "../settings.ts";

/** The most that Beeper allows. */
export const CHAT_PAGE = 200;
const CHATS_SCANNED = 1000;
/** A short local id, a Matrix id with no server, or that of another network. A chat could be called the same. */
const POSSIBLE_ID = /^\d+$|^!\S+$|^\S+[#:]\S+$/;

/** The id in what was typed, also when it is a pasted link to the chat. */
export function chatIdIn(typed: string): string | undefined {
  const text = tidy(typed);
  if (/^![^\s:]+:\S+$/.test(text)) return text;
  if (!/^(https:\/\/matrix\.to|beeper:\/)\//i.test(text)) return undefined;
  return /![^\s/:]+:[^\s/?]+/.exec(text.replaceAll("%21", "!").replaceAll(/%3A/gi, ":"))?.[0];
}

function uniqueChats(chats: Chat[]): Chat[] {
  return [...new Map(chats.map((chat) => [chat.id, chat])).values()];
}

/** The items that a number, a user id or a name stands for. `exact` is false for a part of a name. */
export function matchPeople<Item>(
  typed: string,
  items: Item[],
  usersOf: (item: Item) => User[],
  titlesOf: (item: Item) => string[] = () => [],
): { items: Item[]; exact: boolean } {
  const isMeant = (user: User): boolean => fold(user.id) === fold(typed) || isSameNumber(user.phoneNumber ?? "", typed);
  const identified = items.filter(
    (item) => usersOf(item).some(isMeant) || titlesOf(item).some((title) => isSameNumber(title, typed)),
  );
  if (identified.length > 0) return { items: identified, exact: true };
  const named = matchByName(typed, items, (item) => [
    ...titlesOf(item),
    ...usersOf(item).flatMap(({ name, username }) => [name, username]),
  ]);
  return { items: named.items, exact: named.fit === "whole" };
}

/** A chat's own name comes first: "Bob" is the chat with Bob, and only failing that a group that he is in. */
function matchChats(typed: string, chats: Chat[]): { items: Chat[]; exact: boolean } {
  const named = matchPeople(
    typed,
    chats,
    ({ isGroup, others }) => (isGroup ? [] : others),
    ({ title, network }) => [title, `${title} ${network}`],
  );
  return named.items.length > 0 ? named : { ...matchPeople(typed, chats, ({ others }) => others), exact: false };
}

export async function recentChats(context: BeeperContext, filter: ChatFilter = {}): Promise<Chat[]> {
  const { items } = await walk(({ page }) => searchChats(context, { ...filter, cursor: page, limit: CHAT_PAGE }), {
    limit: CHATS_SCANNED,
  });
  return items;
}

/** For when Beeper's own search finds nothing. */
export async function scanChats(context: BeeperContext, typed: string, filter?: ChatFilter): Promise<Chat[]> {
  return matchChats(typed, await recentChats(context, filter)).items;
}

/**
 * Every chat that a name, a number or a user id could refer to, and possibly others. Beeper's search knows no numbers
 * or ids and has missed full names, so short of a whole name the latest chats are looked through too.
 */
export async function candidateChats(context: BeeperContext, typed: string): Promise<Chat[]> {
  const query = tidy(typed);
  if (query === "") return [];
  const scopes = ["titles", "participants"] as const;
  const pages = await Promise.all(scopes.map((scope) => searchChats(context, { query, scope, limit: CHAT_PAGE })));
  const found = uniqueChats(pages.flatMap(({ items }) => items));
  const isEnough = matchChats(query, found).exact && phoneDigits(query) === undefined;
  return isEnough ? found : uniqueChats([...found, ...(await recentChats(context))]);
}

export interface Lookup {
  /** For a write: a part of a name, or a member of a group, is asked about instead of taken. */
  mustBeExact?: boolean;
  argument?: string;
}

/** The one chat that an id, a link, a name or a number stands for, as Beeper has it now. */
export async function resolveChat(context: BeeperContext, typed: string, lookup: Lookup = {}): Promise<Chat> {
  const { mustBeExact = false, argument = "chatID" } = lookup;
  const id = chatIdIn(typed);
  if (id !== undefined) {
    const chat = await getChat(context, id);
    if (chat) return chat;
    throw new ErrandError("not_found", `Beeper has no chat ${quote(id, 100)}. Find it with beeper_search_chats.`);
  }

  const text = tidy(typed);
  const identified = POSSIBLE_ID.test(text) ? await getChat(context, text).catch(unless("rejected")) : undefined;
  if (identified?.id === text) return identified;
  const candidates = await candidateChats(context, typed);
  const listed = candidates.find((chat) => chat.id === text);
  if (listed) return listed;
  const named = matchChats(typed, candidates);
  const chats = identified ? uniqueChats([identified, ...(named.exact ? named.items : [])]) : named.items;
  const [only] = chats;
  if (only && chats.length === 1 && (identified || named.exact || !mustBeExact)) return only;

  const options = chats.map((chat) => ({ value: chat.id, label: chatSummary(chat, context.timeZone) }));
  throw askWhich({ argument, noun: "chat", typed, reason: chats.length > 1 ? "ambiguous" : "not_found", options });
}
