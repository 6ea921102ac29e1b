import type { TextQuery } from "./query.ts";
import { directionOf, type Message } from "./records.ts";
import type { Page } from "./source.ts";

/** A place in time. The id orders messages of the same millisecond. */
export type Position = Pick<Message, "sentAt" | "id">;

export interface Filter {
  text?: TextQuery;
  chatId?: string;
  /** Both sides of the person's own chats, and what they wrote anywhere else. */
  person?: { ids: string[]; chatIds: string[] };
  /** Drafts and failed sends count as outgoing. A notice has no direction, and is nobody's. */
  direction?: "incoming" | "outgoing";
  /** Inclusive, in Unix ms. */
  since?: number;
  /** Exclusive, in Unix ms. */
  until?: number;
  /** Only what comes after this one, in the filter's order. */
  after?: Position;
  order: "newest" | "oldest";
  limit: number;
}

export function compareInTime(a: Position, b: Position): number {
  return a.sentAt - b.sentAt || Number(a.id > b.id) - Number(a.id < b.id);
}

export function inOrder<Item extends Position>(items: Item[], order: Filter["order"]): Item[] {
  return items.toSorted(order === "oldest" ? compareInTime : (a, b) => compareInTime(b, a));
}

/** The first and last millisecond in which a match can lie. */
export function timeRange(filter: Filter): [from: number, to: number] {
  const { since = Number.MIN_SAFE_INTEGER, until = Number.MAX_SAFE_INTEGER, after, order } = filter;
  if (!after) return [since, until - 1];
  return order === "oldest" ? [Math.max(since, after.sentAt), until - 1] : [since, Math.min(until - 1, after.sentAt)];
}

/** The part of `fits` that needs no sender, which gmcli's search leaves out. */
export function mayFit(message: Pick<Message, "id" | "sentAt" | "chatId" | "body">, filter: Filter): boolean {
  const { text, chatId = message.chatId, since = -Infinity, until = Infinity, after, order } = filter;
  if (message.chatId !== chatId || message.sentAt < since || message.sentAt >= until) return false;
  if (after && compareInTime(message, after) * (order === "oldest" ? 1 : -1) <= 0) return false;
  return text?.patterns.every((pattern) => pattern.test(message.body)) ?? true;
}

/** The one definition of a match. Indexes and gmcli only narrow down what is put to it. */
export function fits(message: Message, filter: Filter): boolean {
  const { person, direction } = filter;
  if (!mayFit(message, filter)) return false;
  if (!person && !direction) return true;
  if (directionOf(message) === "notice") return false;
  if (direction && message.fromMe !== (direction === "outgoing")) return false;
  return !person || person.ids.includes(message.senderId) || person.chatIds.includes(message.chatId);
}

/** `matches` must hold one more than the limit if there are more. */
export function toPage(matches: Message[], { order, limit }: Filter): Page {
  const messages = inOrder(matches, order).slice(0, limit);
  return { messages, next: matches.length > limit ? messages.at(-1) : undefined };
}
