// Questions and requests across chats: those that wait for the person, and the person's own that wait for others.
import pLimit from "p-limit";
import { ErrandError, joinParts, listSome } from "../../core/index.ts";
import { MAX_CHAT_PAGE, searchChats, withParts } from "../client/chats.ts";
import { chatLabel, chatName, isoTime } from "../format/chats.ts";
import { threadLine } from "../format/threads.ts";
import { type Chat, type Message, newestFirst, type Thread } from "../model.ts";
import { withoutParts } from "../resolve/matching.ts";
import { findMessage } from "../resolve/messages.ts";
import type { BeeperContext } from "../settings.ts";
import { conversationOf, STALE_AFTER_MS } from "../threads/conversation.ts";
import { History, type SharedPages } from "./history.ts";

export const MAX_CHATS_READ = 30;
export const MAX_MESSAGES_READ = 40;
const MAX_ORIGINALS_FETCHED = 5;
const MAX_CHATS_NAMED = 3;
const CONCURRENT_CHATS = 6;

export interface OpenRequest {
  chat: Chat;
  thread: Thread;
  message: Message;
}

/** The person has said that these can wait. */
export function isQuiet({ isMuted = false, isLowPriority, isArchived = false }: Chat): boolean {
  return isMuted || isLowPriority || isArchived;
}

export function directFirst(a: Chat, b: Chat): number {
  return Number(a.isGroup) - Number(b.isGroup) || newestFirst(a, b);
}

/** Of others' messages, those that are for the person. In a group they must mention them, or reply to them. */
export async function addressedToPerson(
  context: BeeperContext,
  chat: Chat,
  messages: Message[],
  known: Message[],
): Promise<Message[]> {
  if (!chat.isGroup) return messages;
  const originals = new Map(known.map((message) => [message.id, message]));
  const missing = new Set(
    messages.flatMap(({ replyTo, mentionsMe }) => (replyTo && !mentionsMe && !originals.has(replyTo) ? replyTo : [])),
  );
  for (const id of [...missing].slice(0, MAX_ORIGINALS_FETCHED)) {
    const found = await findMessage(context, chat, id);
    if (found) originals.set(id, found.message);
  }
  return messages.filter(({ mentionsMe, replyTo = "" }) => mentionsMe || originals.get(replyTo)?.fromMe);
}

/** Reads a few chats at a time. One that fails, or that the deadline cuts off, is named in `failure`. */
export async function readEach<Found>(
  chats: Chat[],
  read: (chat: Chat) => Promise<Found[]>,
): Promise<{ found: Found[]; failure: string | undefined }> {
  const missed: string[] = [];
  const lists = await pLimit(CONCURRENT_CHATS).map(chats, (chat) =>
    read(chat).catch((error: unknown) => {
      if (!(error instanceof ErrandError)) throw error;
      missed.push(chatName(chat));
      return [];
    }),
  );
  const failure = missed.length > 0 ? `Beeper did not answer for ${listSome(missed, MAX_CHATS_NAMED)}.` : undefined;
  return { found: lists.flat(), failure };
}

async function requestsIn(context: BeeperContext, listed: Chat, pages?: SharedPages): Promise<OpenRequest[]> {
  const chat = await withParts(context, listed);
  const messages = await new History(context, chat, { refresh: true, pages }).newestAndKept(MAX_MESSAGES_READ);
  const { threads } = conversationOf(context, chat, messages);
  const waiting = [...threads.values()].toReversed().flatMap((thread) => {
    return thread.status === "awaiting_response" && thread.origin ? { chat, thread, message: thread.origin } : [];
  });
  const theirs = waiting.map(({ message }) => message).filter(({ fromMe }) => !fromMe);
  const addressed = new Set(await addressedToPerson(context, chat, theirs, messages));
  return waiting.filter(({ message }) => message.fromMe || addressed.has(message));
}

export interface OpenRequests {
  forPerson: OpenRequest[];
  forOthers: OpenRequest[];
  /** What was not checked. */
  note: string | undefined;
  isPartial: boolean;
}

/** In the latest chats that have not gone stale. Nobody expects an answer in a read-only one, or from oneself. */
export async function openRequests(context: BeeperContext, pages?: SharedPages): Promise<OpenRequests> {
  const lastActivityAfter = isoTime(context.clock.now() - STALE_AFTER_MS);
  const { items } = await searchChats(context, { inbox: "primary", lastActivityAfter, limit: MAX_CHAT_PAGE });
  const isWithOthers = ({ self, others, partIDs }: Chat): boolean => !self || others.length + partIDs.length > 0;
  const active = withoutParts(items).filter((chat) => !isQuiet(chat) && !chat.isReadOnly && isWithOthers(chat));
  const chosen = active.toSorted(newestFirst).slice(0, MAX_CHATS_READ).toSorted(directFirst);
  const { found, failure } = await readEach(chosen, (chat) => requestsIn(context, chat, pages));
  const cut = active.length > chosen.length && `Only the ${MAX_CHATS_READ} latest chats were checked.`;
  return {
    forPerson: found.filter(({ message }) => !message.fromMe),
    forOthers: found.filter(({ message }) => message.fromMe),
    note: joinParts([cut, failure], " ") || undefined,
    isPartial: failure !== undefined,
  };
}

export function requestLine({ chat, thread }: OpenRequest, timeZone: string): string {
  return `${threadLine(thread, timeZone)} in ${chatLabel(chat)}`;
}
