import type { Period } from "../../core/index.ts";
import { directionOf, type Message } from "./message.ts";
import { holdsText, type TextQuery } from "./text.ts";

/** A place in time. The id orders messages of the same millisecond. */
export type TimelinePlace = Pick<Message, "sentAt" | "id">;

/** What gmcli's search tells of a message. */
export type SearchHit = Pick<Message, "id" | "chatId" | "sentAt" | "body">;

export interface MessageFilter extends Period {
  text?: TextQuery;
  chatId?: string;
  /** Both sides of the person's own chats, and what they wrote anywhere else. */
  person?: { ids: string[]; chatIds: string[] };
  /** Drafts and failed sends count as outgoing. A notice has no direction, and is nobody's. */
  direction?: "incoming" | "outgoing";
  /** Only what comes after this one, in the filter's order. */
  after?: TimelinePlace;
  order: "newest" | "oldest";
  limit: number;
}

export interface MessagePage {
  /** In the filter's order. */
  messages: Message[];
  /** Where the next page starts, unless this one is the last. */
  next?: TimelinePlace;
  /** What the source could not look through. */
  caveat?: string;
}

export function compareInTime(a: TimelinePlace, b: TimelinePlace): number {
  return a.sentAt - b.sentAt || Number(a.id > b.id) - Number(a.id < b.id);
}

export function inOrder<Item extends TimelinePlace>(items: Item[], order: MessageFilter["order"]): Item[] {
  return items.toSorted(order === "oldest" ? compareInTime : (a, b) => compareInTime(b, a));
}

/** The first and last millisecond in which a match can lie. */
export function timeRange(filter: Period & Partial<MessageFilter>): [from: number, to: number] {
  const { since = Number.MIN_SAFE_INTEGER, until = Number.MAX_SAFE_INTEGER, after, order } = filter;
  if (!after) return [since, until - 1];
  return order === "oldest" ? [Math.max(since, after.sentAt), until - 1] : [since, Math.min(until - 1, after.sentAt)];
}

/** The part of `fits` that needs no sender. */
export function mayFit(hit: SearchHit, filter: MessageFilter): boolean {
  const { text, chatId = hit.chatId, since = -Infinity, until = Infinity, after, order } = filter;
  if (hit.chatId !== chatId || hit.sentAt < since || hit.sentAt >= until) return false;
  if (after && compareInTime(hit, after) * (order === "oldest" ? 1 : -1) <= 0) return false;
  return !text || holdsText(hit.body, text);
}

function hasAuthor(message: Message, { person, direction }: MessageFilter): boolean {
  if (!person && !direction) return true;
  if (directionOf(message) === "notice") return false;
  if (direction && message.fromMe !== (direction === "outgoing")) return false;
  return !person || person.ids.includes(message.senderId) || person.chatIds.includes(message.chatId);
}

/** The one definition of a match. Indexes and gmcli only narrow down what is put to it. */
export function fits(message: Message, filter: MessageFilter): boolean {
  return hasAuthor(message, filter) && mayFit(message, filter);
}

/** `matches` must hold one more than the limit if there are more. */
export function toPage(matches: Message[], { order, limit }: MessageFilter): MessagePage {
  const messages = inOrder(matches, order).slice(0, limit);
  return { messages, next: matches.length > limit ? messages.at(-1) : undefined };
}
