import { type BriefingSection, joinParts, plural } from "../core/index.ts";
import { type Chat, newestFirst } from "./client/records.ts";
import { searchChats } from "./client/requests.ts";
import { chatLabel, chatLine, isoTime } from "./format.ts";
import { History } from "./reads/history.ts";
import { CHAT_PAGE } from "./resolve/chats.ts";
import type { BeeperContext } from "./settings.ts";
import { readConversation, STALE_AFTER_MS, threadLine } from "./threads/threads.ts";

const CHATS_READ = 10;
const MESSAGES_READ = 20;

/** The person has said that these can wait. */
function isQuiet({ isMuted, isLowPriority, isArchived = false }: Chat): boolean {
  return isMuted || isLowPriority || isArchived;
}

function directFirst(a: Chat, b: Chat): number {
  return Number(a.isGroup) - Number(b.isGroup) || newestFirst(a, b);
}

async function unreadChats(context: BeeperContext): Promise<BriefingSection> {
  const { items, hasMore } = await searchChats(context, { unreadOnly: true, limit: CHAT_PAGE });
  const pressing = items.filter((chat) => !isQuiet(chat)).toSorted(directFirst);
  const quiet = items.length - pressing.length;
  const notes = [
    quiet > 0 && `Also unread: ${plural(quiet, "muted, archived or low-priority chat")}.`,
    hasMore && `Only the latest ${items.length} unread chats were counted.`,
  ];
  return {
    heading: "Unread chats",
    lines: pressing.map((chat) => chatLine(chat, context.timeZone)),
    more: "beeper_catch_up",
    note: joinParts(notes, " ") || undefined,
  };
}

async function questionsIn(context: BeeperContext, chat: Chat): Promise<string[]> {
  const { threads } = await readConversation(context, new History(context, chat, { refresh: true }), MESSAGES_READ);
  return [...threads.values()]
    .filter(({ status, origin }) => status === "awaiting_response" && !origin?.fromMe)
    .map((thread) => `${threadLine(thread, context.timeZone)} in ${chatLabel(chat)}`)
    .toReversed();
}

async function unansweredQuestions(context: BeeperContext): Promise<BriefingSection> {
  const lastActivityAfter = isoTime(context.clock.now() - STALE_AFTER_MS);
  const { items } = await searchChats(context, { inbox: "primary", lastActivityAfter, limit: CHAT_PAGE });
  const active = items.filter((chat) => !isQuiet(chat)).toSorted(newestFirst);
  const read = active.slice(0, CHATS_READ).toSorted(directFirst);
  return {
    heading: "Questions that look unanswered",
    lines: (await Promise.all(read.map((chat) => questionsIn(context, chat)))).flat(),
    more: "beeper_threads",
    note: active.length > read.length ? `Only the ${CHATS_READ} latest chats were checked.` : undefined,
  };
}

export function briefing(context: BeeperContext): Promise<BriefingSection[]> {
  return Promise.all([unreadChats(context), unansweredQuestions(context)]);
}
