import {
  askWhich,
  type EarlyReply,
  ErrandError,
  gap,
  nameKey,
  nearestByName,
  type Option,
  phoneDigits,
  quote,
  tidy,
  unless,
} from "../../core/index.ts";
import { type ChatFilter, getChat, MAX_CHAT_PAGE, recentChats, searchChats, withParts } from "../client/chats.ts";
import { chatSummary } from "../format/chats.ts";
import { type Chat, partsOf } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { eraseForbidden } from "../store/messages.ts";
import { type Match, matchChats, matchPeople } from "./matching.ts";
import { bareId, findMessage } from "./messages.ts";

/** How many chats of each kind (merged ones, large groups, namesakes) are looked into for one name. */
const MAX_OPENED = 10;
/** A short local id, a Matrix id with no server, or that of another network. A chat could be called the same. */
const POSSIBLE_ID = /^\d+$|^!\S+$|^\S+[#:]\S+$/;

/** The id in what was typed, also when it is a pasted link to the chat. */
export function chatIdIn(typed: string): string | undefined {
  const text = tidy(typed);
  if (/^![^\s:]+:\S+$/.test(text)) return text;
  if (!/^(https:\/\/matrix\.to|beeper:\/)\//i.test(text)) return undefined;
  return /![^\s/:]+:[^\s/?]+/.exec(text.replaceAll("%21", "!").replaceAll(/%3A/gi, ":"))?.[0];
}

/** Of two copies of a chat, the later one counts. */
export function uniqueChats(chats: Chat[]): Chat[] {
  return [...new Map(chats.map((chat) => [chat.id, chat])).values()];
}

/** A chat from a list comes with its first few members only. */
export async function withAllMembers(context: BeeperContext, chat: Chat): Promise<Chat> {
  return (chat.isAbridged && !chat.parts && (await getChat(context, chat.id))) || chat;
}

/** For when Beeper's own search finds nothing. */
export async function scanChats(context: BeeperContext, typed: string, filter?: ChatFilter): Promise<Chat[]> {
  return matchChats(typed, await recentChats(context, filter)).items;
}

/** The groups that Beeper found by a member whom it did not list, with all their members. */
function openGroups(context: BeeperContext, typed: string, found: Chat[]): Promise<Chat[]> {
  const hidesMatch = ({ isAbridged, others }: Chat): boolean =>
    isAbridged && matchPeople(typed, others, (user) => [user]).closeness !== "exact";
  return Promise.all(
    found
      .filter(hidesMatch)
      .slice(0, MAX_OPENED)
      .map((chat) => withAllMembers(context, chat)),
  );
}

/** The parts of the merged chats that may be meant, since Beeper need not list them. */
async function openMerged(context: BeeperContext, typed: string, chats: Chat[]): Promise<Chat[]> {
  const [firstWord = ""] = nameKey(typed).split(" ");
  const mayBeMeant = ({ partIDs, title }: Chat): boolean => partIDs.length > 0 && nameKey(title).includes(firstWord);
  const opened = await Promise.all(
    chats
      .filter(mayBeMeant)
      .slice(0, MAX_OPENED)
      .map((chat) => withParts(context, chat)),
  );
  return opened.flatMap((chat) => [chat, ...(chat.parts ?? [])]);
}

/**
 * Every chat that a name, a number or a user id could refer to, and possibly others. Beeper's search knows no numbers
 * or ids and has missed full names, so short of a whole name the latest chats are looked through too.
 */
export async function candidateChats(context: BeeperContext, typed: string): Promise<Chat[]> {
  const query = tidy(typed);
  if (query === "") return [];
  const search = async (scope: ChatFilter["scope"]): Promise<Chat[]> =>
    (await searchChats(context, { query, scope, limit: MAX_CHAT_PAGE })).items;
  const [byTitle, byMember] = await Promise.all([search("titles"), search("participants")]);
  const found = uniqueChats([...byTitle, ...byMember]);
  const isEnough = matchChats(query, found).closeness === "exact" && phoneDigits(query) === undefined;
  const listed = isEnough ? found : uniqueChats([...found, ...(await recentChats(context))]);
  const opened = await Promise.all([openGroups(context, query, byMember), openMerged(context, query, listed)]);
  return uniqueChats([...listed, ...opened.flat()]);
}

export interface ChatMatch extends Match<Chat> {
  /** All that were looked through. */
  candidates: Chat[];
}

/** The chats that an id, a link, a name or a number may stand for. */
export async function findChats(context: BeeperContext, typed: string): Promise<ChatMatch> {
  const exactly = (...items: Chat[]): ChatMatch => ({ items, closeness: "exact", candidates: items });
  const id = chatIdIn(typed);
  if (id !== undefined) {
    const chat = await getChat(context, id);
    if (chat) return exactly(chat);
    throw new ErrandError("not_found", `Beeper has no chat ${quote(id, 100)}. Find it with beeper_search_chats.`);
  }

  const text = tidy(typed);
  const identified = POSSIBLE_ID.test(text) ? await getChat(context, text).catch(unless("rejected")) : undefined;
  if (identified?.id === text) return exactly(identified);
  const candidates = await candidateChats(context, typed);
  const listed = candidates.find((chat) => chat.id === text);
  if (listed) return exactly(listed);
  const named = matchChats(typed, candidates);
  if (identified) return exactly(...uniqueChats([identified, ...(named.closeness === "exact" ? named.items : [])]));
  return { ...named, candidates };
}

/** The chats that matched, or else those whose names are nearest. */
export function chatOptions({ timeZone }: BeeperContext, typed: string, { items, candidates }: ChatMatch): Option[] {
  const offered = items.length > 0 ? items : nearestByName(typed, candidates, ({ title }) => [title]);
  return offered.map((chat) => ({ value: chat.id, label: chatSummary(chat, timeZone) }));
}

/** A chat that was chosen, made ready for use. */
export async function openChat(context: BeeperContext, chosen: Chat): Promise<Chat> {
  const chat = await withParts(context, chosen);
  if (chat.partIDs.length > 0 && !chat.parts) {
    throw new ErrandError("not_found", `Beeper has none of the chats that ${quote(chat.title)} was merged from.`);
  }
  eraseForbidden(context, partsOf(chat));
  return chat;
}

/** Of the chats that a name leaves open, the only one that holds a message. */
export async function chatHolding(
  context: BeeperContext,
  { items, closeness }: Match<Chat>,
  messageID: string | undefined,
): Promise<Chat | undefined> {
  const isSettled = closeness === "exact" && items.length === 1;
  if (messageID === undefined || isSettled || closeness === "loose" || items.length > MAX_OPENED) return undefined;
  const look = async (listed: Chat): Promise<Chat[]> => {
    const chat = await withParts(context, listed);
    const held = await findMessage(context, chat, bareId(messageID)).catch(unless("rejected"));
    return held && held.message.chatID === held.chat.id ? [chat] : [];
  };
  const [only, another] = (await Promise.all(items.map(look))).flat();
  return only && !another ? openChat(context, only) : undefined;
}

export function missingChat(): EarlyReply {
  return gap("chatID", "missing_arguments", "chatID is missing: the name, number or id of the chat.");
}

export interface ChatLookup {
  /** A part of a name, or a member of a group, is asked about instead of taken. */
  isForWrite?: boolean;
  argument?: string;
  /** A message that is in the chat, which tells it from others of that name. */
  messageID?: string;
}

/** The one chat that an id, a link, a name or a number stands for, as Beeper has it now. */
export async function resolveChat(
  context: BeeperContext,
  typed: string | undefined,
  lookup: ChatLookup = {},
): Promise<Chat> {
  const { isForWrite = false, argument = "chatID", messageID } = lookup;
  if (typed === undefined) throw missingChat();
  const made = await context.group.made<Chat>(typed, "chat");
  if (made) return made;
  const match = await findChats(context, typed);
  const [only, another] = match.items;
  if (only && !another && !(isForWrite && match.closeness === "loose")) return openChat(context, only);
  const holder = await chatHolding(context, match, messageID);
  if (holder) return holder;
  throw askWhich({
    argument,
    noun: "chat",
    typed,
    reason: another ? "ambiguous" : "not_found",
    options: chatOptions(context, typed, match),
    advice: "Try a part of the name or a phone number, or list chats with beeper_search_chats.",
  });
}
