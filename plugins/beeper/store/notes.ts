// Marks and thread edits together, in some chats or in all. They are the person's own, and no read brings them back.
import type { BeeperContext } from "../settings.ts";

const IN_CHATS = "(?1 IS NULL OR chat_id IN (SELECT value FROM json_each(?1)))";

export interface NoteCounts {
  marks: number;
  open: number;
  threadEdits: number;
  /** When the latest was made or changed. */
  changedAt: number;
}

export function countNotes({ store }: BeeperContext, chatIDs: string[] | undefined): NoteCounts {
  const counts = store.get<NoteCounts>(
    `SELECT marks, open, threadEdits, max(markedAt, editedAt) AS changedAt FROM
       (SELECT count(*) AS marks, count(*) FILTER (WHERE status = 'open') AS open,
          coalesce(max(handled_at), 0) AS markedAt FROM beeper_handled WHERE ${IN_CHATS}),
       (SELECT count(*) AS threadEdits, coalesce(max(edited_at), 0) AS editedAt
          FROM beeper_thread_edits WHERE ${IN_CHATS})`,
    chatIDs ? JSON.stringify(chatIDs) : null,
  );
  return counts ?? { marks: 0, open: 0, threadEdits: 0, changedAt: 0 };
}

/** Returns how many there were. */
export function eraseNotes({ store }: BeeperContext, chatIDs: string[] | undefined): number {
  const erase = (table: string): number =>
    store.run(`DELETE FROM ${table} WHERE ${IN_CHATS}`, chatIDs ? JSON.stringify(chatIDs) : null).changes;
  return store.transaction(() => erase("beeper_handled") + erase("beeper_thread_edits"));
}
