import { clip, DAY, type MarkElsewhere } from "../../core/index.ts";
import type { ChatRef, Mark, MarkStatus, Message } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { mayKeep } from "./messages.ts";

const RETENTION_MS = 180 * DAY;
const MAX_EXCERPT_LENGTH = 300;

const SELECT_MARKS = `
  SELECT chat_id AS chatID, message_id AS messageID, chat_title AS chatTitle, edited_at AS editedAt, excerpt, status,
    note, rank, handled_at AS handledAt
  FROM beeper_handled`;

/** By message id. Undefined when the state file cannot be read. */
export function marksIn({ store }: BeeperContext, chatID: string): Map<string, Mark> | undefined {
  const marks = store.ifFree(() => store.all<Mark>(`${SELECT_MARKS} WHERE chat_id = ?`, chatID));
  return marks && new Map(marks.map((mark) => [mark.messageID, mark]));
}

/** What a chat of another service is stored and shown as. */
export function idElsewhere(service: string, chatId: string): string {
  return `${service} ${chatId}`;
}

export function marksElsewhere({ store }: BeeperContext, service: string): MarkElsewhere[] {
  const sql = `
    SELECT ?1 AS service, substr(chat_id, length(?2) + 1) AS chatId, message_id AS messageId, handled_at AS markedAt
    FROM beeper_handled WHERE chat_id GLOB ?2 || '*'`;
  return store.ifFree(() => store.all<MarkElsewhere>(sql, service, idElsewhere(service, ""))) ?? [];
}

/** Newest first. */
export function marksWith({ store }: BeeperContext, status: MarkStatus, limit = -1): Mark[] {
  const sql = `${SELECT_MARKS} WHERE status = ? ORDER BY handled_at DESC LIMIT ?`;
  return store.ifFree(() => store.all<Mark>(sql, status, limit)) ?? [];
}

/** A message that was edited since it was marked is new again. */
export function isHandled({ id, editedAt = 0 }: Message, marks: Map<string, Mark> | undefined): boolean {
  const mark = marks?.get(id);
  return mark !== undefined && editedAt <= (mark.editedAt ?? 0);
}

/** What is to be marked in one chat. */
export interface Marking {
  chat: Pick<ChatRef, "id" | "title" | "disappears">;
  messages: Pick<Message, "id" | "rank" | "editedAt" | "text">[];
  /** They were marked before and have since left the chat. They can still be closed. */
  goneIDs: string[];
}

export function saveMarks(
  context: BeeperContext,
  { chat, messages, goneIDs }: Marking,
  { status, note }: { status?: MarkStatus; note?: string },
): void {
  const { store, clock } = context;
  store.transaction(() => {
    for (const { id, rank, editedAt = null, text } of messages) {
      const excerpt = mayKeep(context, chat) && text !== "" ? clip(text, MAX_EXCERPT_LENGTH) : null;
      store.run(
        `INSERT INTO beeper_handled (chat_id, message_id, chat_title, rank, edited_at, excerpt, handled_at)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT DO UPDATE SET edited_at = ?5, excerpt = ?6`,
        chat.id,
        id,
        chat.title,
        rank,
        editedAt,
        excerpt,
        clock.now(),
      );
    }
    store.run(
      `UPDATE beeper_handled SET status = ?, note = coalesce(?, note), handled_at = ?
       WHERE chat_id = ? AND message_id IN (SELECT value FROM json_each(?))`,
      status ?? null,
      note ?? null,
      clock.now(),
      chat.id,
      JSON.stringify([...messages.map(({ id }) => id), ...goneIDs]),
    );
  });
}

/** Sets a mark to what it once was, or with no `earlier` removes it. An excerpt that is there stays. */
export function restoreMark(
  { store }: BeeperContext,
  chatID: string,
  messageID: string,
  earlier: Omit<Mark, "excerpt"> | undefined,
): void {
  if (!earlier) {
    store.run("DELETE FROM beeper_handled WHERE chat_id = ? AND message_id = ?", chatID, messageID);
    return;
  }
  const { chatTitle, rank, editedAt, status, note, handledAt } = earlier;
  store.run(
    `INSERT INTO beeper_handled (chat_id, message_id, chat_title, rank, edited_at, status, note, handled_at)
     VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)
     ON CONFLICT DO UPDATE SET edited_at = ?5, status = ?6, note = ?7, handled_at = ?8`,
    chatID,
    messageID,
    chatTitle,
    rank,
    editedAt,
    status,
    note,
    handledAt,
  );
}

/** An open mark stays until it is closed, but its excerpt goes with the others'. */
export function sweepMarks({ store, clock }: BeeperContext): void {
  const cutoff = clock.now() - RETENTION_MS;
  store.run("UPDATE beeper_handled SET excerpt = NULL WHERE excerpt IS NOT NULL AND handled_at < ?", cutoff);
  store.run("DELETE FROM beeper_handled WHERE status IS NOT 'open' AND handled_at < ?", cutoff);
}
