import { clip, DAY, ifStateWorks } from "../../core/index.ts";
import type { ChatRef, Message } from "../client/records.ts";
import { piecesOf, resemblance } from "../reads/similarity.ts";
import type { BeeperContext } from "../settings.ts";
import { mayKeep } from "./cache.ts";

const RETENTION_MS = 180 * DAY;
const LONGEST_EXCERPT = 300;
const MOST_COMPARED = 500;

export const MARK_STATUSES = ["open", "fixed", "duplicate"] as const;
export type MarkStatus = (typeof MARK_STATUSES)[number];

/** That a message was handled. One without a status needed nothing. */
export interface Mark {
  chatID: string;
  messageID: string;
  chatTitle: string;
  /** The edit that was handled. */
  editedAt: number | null;
  /** The message's opening, for as long as its words may be stored. */
  excerpt: string | null;
  status: MarkStatus | null;
  note: string | null;
}

/** What the person decided about a thread. With a topic, it is a thread of their own making. */
export interface ThreadEdit {
  threadID: string;
  topic: string | null;
  parentID: string | null;
  status: "open" | "resolved" | "merged";
  mergedInto: string | null;
  editedAt: number;
}

const SELECT_MARKS = `
  SELECT chat_id AS chatID, message_id AS messageID, chat_title AS chatTitle, edited_at AS editedAt, excerpt, status,
    note
  FROM beeper_handled`;

/** By message id. Undefined when the state file cannot be read. */
export function marksIn({ store }: BeeperContext, chatID: string): Map<string, Mark> | undefined {
  const marks = ifStateWorks(() => store.all<Mark>(`${SELECT_MARKS} WHERE chat_id = ?`, chatID));
  return marks && new Map(marks.map((mark) => [mark.messageID, mark]));
}

/** Newest first. */
export function marksWith({ store }: BeeperContext, status: MarkStatus, chatID?: string): Mark[] {
  const sql = `${SELECT_MARKS} WHERE status = ? AND chat_id = coalesce(?, chat_id) ORDER BY handled_at DESC`;
  return ifStateWorks(() => store.all<Mark>(sql, status, chatID ?? null)) ?? [];
}

export interface Verdict {
  status?: MarkStatus;
  note?: string;
}

/** `goneIDs` were marked before and have since left the chat. They can still be closed. */
export function saveMarks(
  context: BeeperContext,
  chat: ChatRef,
  { messages, goneIDs }: { messages: Message[]; goneIDs: string[] },
  { status, note }: Verdict,
): void {
  const { store, clock } = context;
  store.transaction(() => {
    store.run("DELETE FROM beeper_handled WHERE status IS NOT 'open' AND handled_at < ?", clock.now() - RETENTION_MS);
    for (const { id, rank, editedAt = null, text } of messages) {
      const excerpt = mayKeep(context, chat) && text !== "" ? clip(text, LONGEST_EXCERPT) : null;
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

/** Finds the fixed matter, in any chat, that a message is most like. */
export function fixedMatcher(context: BeeperContext): (message: Message) => Mark | undefined {
  const fixed = marksWith(context, "fixed")
    .slice(0, MOST_COMPARED)
    .flatMap((mark) => [mark.excerpt, mark.note].flatMap((text) => (text ? { mark, pieces: piecesOf(text) } : [])));
  return ({ id, chatID, text }) => {
    const own = piecesOf(text);
    const scored = fixed
      .filter(({ mark }) => mark.messageID !== id || mark.chatID !== chatID)
      .map(({ mark, pieces }) => ({ mark, score: resemblance(own, pieces) }));
    return scored.filter(({ score }) => score > 0).toSorted((a, b) => b.score - a.score)[0]?.mark;
  };
}

/** Oldest first. Undefined when the state file cannot be read. */
export function threadEdits({ store }: BeeperContext, chatID: string): ThreadEdit[] | undefined {
  const sql = `
    SELECT thread_id AS threadID, topic, parent_id AS parentID, status, merged_into AS mergedInto, edited_at AS editedAt
    FROM beeper_thread_edits WHERE chat_id = ? ORDER BY edited_at, rowid`;
  return ifStateWorks(() => store.all<ThreadEdit>(sql, chatID));
}

export function saveThreadEdit(
  { store, clock }: BeeperContext,
  chatID: string,
  edit: Pick<ThreadEdit, "threadID" | "status"> & Partial<ThreadEdit>,
): void {
  const { threadID, topic = null, parentID = null, status, mergedInto = null } = edit;
  store.transaction(() => {
    store.run("DELETE FROM beeper_thread_edits WHERE edited_at < ?", clock.now() - RETENTION_MS);
    store.run(
      `INSERT INTO beeper_thread_edits VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)
       ON CONFLICT DO UPDATE SET status = ?5, merged_into = ?6, edited_at = ?7`,
      chatID,
      threadID,
      topic,
      parentID,
      status,
      mergedInto,
      clock.now(),
    );
  });
}

/** Erases the marks and thread edits of one chat, or of all. Returns how many that was. */
export function eraseNotes({ store }: BeeperContext, chatID?: string): number {
  const erase = (table: string): number =>
    store.run(`DELETE FROM ${table} WHERE chat_id = coalesce(?, chat_id)`, chatID ?? null).changes;
  return store.transaction(() => erase("beeper_handled") + erase("beeper_thread_edits"));
}
