import { describeTime, type Details, formatTime, joinParts, oneLine, type Period, quote } from "../../core/index.ts";
import type { Account, AccountState, Chat, ChatRef, User } from "../model.ts";

export const CHAT_FIELDS = [
  "chatID",
  "title",
  "network",
  "accountID",
  "type",
  "unreadCount",
  "lastActivity",
  "isArchived",
  "isMuted",
  "isPinned",
  "isLowPriority",
  "phoneNumber",
  "memberCount",
  "mergedChats",
  "isReadOnly",
  "hasDisappearingMessages",
  "remindAt",
] as const;

export const USER_FIELDS = ["id", "fullName", "username", "phoneNumber"] as const;

const TROUBLES: Record<AccountState, string | undefined> = {
  connected: undefined,
  syncing: "is still syncing",
  down: "needs to be reconnected in Beeper Desktop",
  off: "is turned off in Beeper Desktop",
};

export function isoTime(ms: number | undefined): string | undefined {
  return ms === undefined ? undefined : new Date(ms).toISOString();
}

export function periodPhrase({ since, until }: Period, timeZone: string): string {
  const start = since !== undefined && `since ${describeTime(since, timeZone)}`;
  return joinParts([start, until !== undefined && `before ${describeTime(until, timeZone)}`], " and ");
}

/** Such as "WhatsApp is still syncing". Undefined for an account that works. */
export function accountTrouble({ network, state }: Account): string | undefined {
  return TROUBLES[state] && `${network} ${TROUBLES[state]}`;
}

export function userLabel({ id, name, username, phoneNumber }: User): string {
  return joinParts([name && quote(name), `(${oneLine(id, 120)})`, username, phoneNumber], " ");
}

export function userItem({ id, name: fullName, username, phoneNumber }: User): Details {
  return { id, fullName, username, phoneNumber };
}

export function chatName({ title, network }: Pick<ChatRef, "title" | "network">): string {
  return `${quote(title)} on ${network}`;
}

export function chatLabel(chat: ChatRef): string {
  return `${chatName(chat)} (${chat.id})`;
}

/** What tells a chat from others of its name, and what state it is in. */
export function chatSummary(chat: Chat, timeZone: string): string {
  return joinParts([
    chatName(chat),
    chat.partIDs.length > 0 && `merges ${chat.partIDs.length} chats`,
    chat.isGroup ? `group of ${chat.memberCount}` : chat.others[0]?.phoneNumber,
    chat.unreadCount > 0 && `${chat.unreadCount} unread`,
    chat.lastActivity !== undefined && formatTime(chat.lastActivity, timeZone),
    chat.isPinned && "pinned",
    chat.isArchived && "archived",
    chat.isLowPriority && "low priority",
    chat.isMuted && "muted",
    chat.isReadOnly && "read-only",
    chat.disappears && "disappearing messages",
    chat.remindAt !== undefined && `reminder ${describeTime(chat.remindAt, timeZone)}`,
  ]);
}

export function chatLine(chat: Chat, timeZone: string): string {
  return `${chat.id} ${chatSummary(chat, timeZone)}`;
}

export function chatItem(chat: Chat): Details {
  const { id: chatID, title, network, accountID, unreadCount, isLowPriority } = chat;
  const { isArchived = false, isMuted = false, isPinned = false } = chat;
  const [type, lastActivity] = [chat.isGroup ? "group" : "single", isoTime(chat.lastActivity)];
  const flags = { isArchived, isMuted, isPinned, isLowPriority };
  const whereTheyApply = {
    ...(chat.isGroup ? { memberCount: chat.memberCount } : { phoneNumber: chat.others[0]?.phoneNumber }),
    mergedChats: chat.partIDs.length || undefined,
    isReadOnly: chat.isReadOnly || undefined,
    hasDisappearingMessages: chat.disappears || undefined,
    remindAt: isoTime(chat.remindAt),
  };
  return { chatID, title, network, accountID, type, unreadCount, lastActivity, ...flags, ...whereTheyApply };
}

/** What tells a user from a namesake, and means something to a person. */
export function handleOf({ phoneNumber, username }: Pick<User, "phoneNumber" | "username">): string | undefined {
  return oneLine(phoneNumber ?? username ?? "", 60) || undefined;
}

/** A user in an approval prompt. */
export function personLabel(user: Pick<User, "name" | "phoneNumber" | "username">): string {
  const handle = handleOf(user);
  return user.name ? joinParts([quote(user.name), handle && `(${handle})`], " ") : (handle ?? "someone with no name");
}

/** A write's target in an approval prompt. */
export function promptLine(label: string, chat: Chat): string {
  const [other] = chat.others;
  const who = chat.isGroup ? `group of ${chat.memberCount}` : other && handleOf(other);
  return `${label}: ${chatName(chat)}${who && who !== chat.title ? ` (${who})` : ""}`;
}
