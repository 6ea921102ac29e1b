// What the person can set on a chat, as values that can be compared, shown and kept for an undo.
import { describeTime, joinParts, quote } from "../../core/index.ts";
import type { Chat } from "../model.ts";

export interface Reminder {
  at: number;
  /** It is dropped if someone writes first. */
  lapses: boolean;
}

/** A field is left out where it is not known, or not meant. */
export interface ChatState {
  read?: boolean;
  muted?: boolean;
  pinned?: boolean;
  archived?: boolean;
  title?: string;
  reminder?: Reminder | null;
}

export type Field = keyof ChatState;

const FIELDS: Field[] = ["read", "muted", "pinned", "archived", "title", "reminder"];

export function stateOf(chat: Chat): ChatState {
  const { unreadCount, isMuted: muted, isPinned: pinned, isArchived: archived, title, hasReminder } = chat;
  const reminder = hasReminder ? { at: chat.remindAt ?? 0, lapses: chat.reminderLapses } : null;
  return { read: unreadCount === 0, muted, pinned, archived, title, ...(hasReminder !== undefined && { reminder }) };
}

export function fieldsOf(state: ChatState): Field[] {
  return FIELDS.filter((field) => state[field] !== undefined);
}

export function pick(state: ChatState, fields: Field[]): ChatState {
  return Object.fromEntries(fields.map((field) => [field, state[field]]));
}

export function isSame(field: Field, first: ChatState, second: ChatState): boolean {
  if (field !== "reminder" || !first.reminder || !second.reminder) return first[field] === second[field];
  return first.reminder.at === second.reminder.at && first.reminder.lapses === second.reminder.lapses;
}

/** The fields that someone has given a value which is neither of the two that a change knows. */
export function changedFields(now: ChatState, { from, to }: { from: ChatState; to: ChatState }): Field[] {
  return fieldsOf(to).filter(
    (field) => now[field] !== undefined && !isSame(field, now, from) && !isSame(field, now, to),
  );
}

/** What the fields of `wanted` hold before it is set. Where Beeper does not say, a flag is taken to be the opposite. */
export function valuesBefore(wanted: ChatState, held: ChatState): ChatState {
  const unstated = { muted: !wanted.muted, pinned: !wanted.pinned, archived: !wanted.archived, reminder: null };
  return pick({ ...unstated, ...pick(held, fieldsOf(held)) }, fieldsOf(wanted));
}

/** Completes "The chat is …". */
export function describeState({ read, muted, pinned, archived, title, reminder }: ChatState, timeZone: string): string {
  const word = (flag: boolean | undefined, state: string, opposite = `un${state}`): string | false =>
    flag !== undefined && (flag ? state : opposite);
  return joinParts(
    [
      word(read, "read"),
      word(muted, "muted"),
      word(pinned, "pinned"),
      word(archived, "archived", "out of the archive"),
      title !== undefined && `named ${quote(title)}`,
      reminder === null && "without a reminder",
      reminder && `due for a reminder${reminder.at ? ` at ${describeTime(reminder.at, timeZone)}` : ""}`,
    ],
    ", ",
  );
}
