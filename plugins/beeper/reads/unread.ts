import { recentChats, withParts } from "../client/chats.ts";
import { type Chat, type Message, newestFirst, partsOf } from "../model.ts";
import { uniqueChats } from "../resolve/chats.ts";
import type { BeeperContext } from "../settings.ts";

/**
 * A chat's parts, each muted or pinned if the whole is. If Beeper counts unread messages only on the merged chat, they
 * are taken to be in the latest part.
 */
export function countedParts(chat: Chat): Chat[] {
  const parts = partsOf(chat).toSorted(newestFirst);
  const isCounted = parts.some(({ unreadCount }) => unreadCount > 0);
  return parts.map((part, index) => ({
    ...part,
    unreadCount: isCounted || index > 0 ? part.unreadCount : chat.unreadCount,
    isMuted: chat.isMuted || part.isMuted,
    isPinned: chat.isPinned || part.isPinned,
  }));
}

/** The chats that hold unread messages, latest first. A merged one is there by its parts. */
export async function unreadChats(context: BeeperContext): Promise<Chat[]> {
  const listed = await recentChats(context, { unreadOnly: true });
  const opened = await Promise.all(listed.map((chat) => withParts(context, chat)));
  return uniqueChats(opened.flatMap(countedParts).filter(({ unreadCount }) => unreadCount > 0)).toSorted(newestFirst);
}

/**
 * Tells which of a chat's rows are unread, when it is given each in turn from the newest down. Beeper gives only a
 * count, which may include reactions, and sometimes the last message that was read.
 */
export class UnreadCounter {
  readonly #readUpTo: string | undefined;
  readonly #reactedTo = new Set<string | undefined>();
  #left: number;

  constructor({ unreadCount, readUpTo }: Chat) {
    this.#left = unreadCount;
    this.#readUpTo = readUpTo;
  }

  get isDone(): boolean {
    return this.#left <= 0;
  }

  isUnread(row: Message): boolean {
    if (this.#readUpTo !== undefined && row.order !== undefined && row.order <= this.#readUpTo) this.#left = 0;
    if (this.isDone || row.isDeleted) return false;
    const isMessage = !row.fromMe && !row.event;
    if (isMessage || (this.#readUpTo === undefined && this.#holdsReaction(row))) this.#left -= 1;
    return isMessage;
  }

  /** Someone's reaction is a row of its own on some networks, and on others only part of the person's message. */
  #holdsReaction({ id, event, fromMe, replyTo, reactions = [] }: Message): boolean {
    if (event !== "reaction") return !this.#reactedTo.has(id) && reactions.some((reaction) => !reaction.fromMe);
    this.#reactedTo.add(replyTo);
    return !fromMe;
  }
}
