import { fingerprint, oneLine } from "../../core/index.ts";
import type { ListPage, User } from "../model.ts";
import type { UserAnswer } from "./answers.ts";

const TIME_DIGITS = 9;

export function toTime(iso: string | null | undefined): number | undefined {
  return Date.parse(iso ?? "") || undefined;
}

export function toName(name: string | null | undefined): string | undefined {
  return oneLine(name ?? "") || undefined;
}

/** A sort key that compares as text. Keys vary in length, so a numeric one gets its length in front. */
export function toOrder(sortKey: string | number): string {
  const key = String(sortKey);
  return /^\d{1,35}$/.test(key) ? `${key.length.toString(36)}${key}` : `~${key}`;
}

/** Time first, then Beeper's order. The chat breaks the last tie. */
export function toRank(time: number, sortKey: string | number, chatID: string): string {
  const when = Math.max(time, 0).toString(36).padStart(TIME_DIGITS, "0");
  return `${when}${toOrder(sortKey)} ${fingerprint(chatID).slice(0, 4)}`;
}

export function toUser({ id, fullName, username, phoneNumber, isSelf, cannotMessage }: UserAnswer): User {
  return {
    id,
    name: toName(fullName),
    username: toName(username),
    phoneNumber: toName(phoneNumber),
    isSelf: !!isSelf,
    cannotMessage: !!cannotMessage,
  };
}

export function toPage<Item>(
  answer: { hasMore: boolean; oldestCursor?: string | null },
  items: Item[],
): ListPage<Item> {
  return { items, hasMore: answer.hasMore, next: answer.oldestCursor || undefined };
}
