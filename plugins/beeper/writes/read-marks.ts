import { listMessages } from "../client/messages.ts";
import { walk } from "../client/paging.ts";
import { type Chat, isShown, type Message, partsOf } from "../model.ts";
import { countedParts } from "../reads/unread.ts";
import type { BeeperContext } from "../settings.ts";
import type { ReadMark } from "./actions.ts";

/** Of more unread messages than this, an undo marks only the newest unread again. */
const MAX_MESSAGES_READ = 100;

async function newestMessages(context: BeeperContext, chat: Chat): Promise<Message[]> {
  const limit = Math.min(chat.unreadCount + 1, MAX_MESSAGES_READ);
  return (await walk(({ page }) => listMessages(context, chat, page), { limit, wants: isShown })).items;
}

/** The parts of a chat that marking it read or unread acts on. */
export function partsToMark(chat: Chat, read: boolean): Chat[] {
  const parts = countedParts(chat);
  return read ? parts.filter(({ unreadCount }) => unreadCount > 0) : parts.slice(0, 1);
}

export async function readMarkOf(context: BeeperContext, part: Chat): Promise<ReadMark> {
  const messages = part.isPlanned ? [] : await newestMessages(context, part);
  const unread = messages.slice(0, part.unreadCount).filter(({ fromMe }) => !fromMe);
  return { chatID: part.id, messageID: messages[0]?.id, firstUnreadID: unread.at(-1)?.id };
}

/** Whether all that is still unread came after the marks. */
export async function isReadUpTo(context: BeeperContext, chat: Chat, marks: ReadMark[]): Promise<boolean> {
  const isRead = async ({ chatID, messageID }: ReadMark): Promise<boolean> => {
    const part = partsOf(chat).find(({ id }) => id === chatID);
    if (!part?.unreadCount) return part !== undefined;
    const unread = (await newestMessages(context, part)).slice(0, part.unreadCount);
    return unread.length === part.unreadCount && unread.every(({ id }) => id !== messageID);
  };
  return (await Promise.all(marks.map(isRead))).every(Boolean);
}
