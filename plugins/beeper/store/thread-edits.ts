import { DAY } from "../../core/index.ts";
import type { ThreadEdit } from "../model.ts";
import type { BeeperContext } from "../settings.ts";

const RETENTION_MS = 180 * DAY;

export type NewThreadEdit = Pick<ThreadEdit, "threadID" | "status"> & Partial<ThreadEdit>;

/** Oldest first. Undefined when the state file cannot be read. */
export function threadEditsIn({ store }: BeeperContext, chatIDs: string[]): ThreadEdit[] | undefined {
  const sql = `
    SELECT thread_id AS threadID, topic, parent_id AS parentID, status, merged_into AS mergedInto, edited_at AS editedAt
    FROM beeper_thread_edits WHERE chat_id IN (SELECT value FROM json_each(?)) ORDER BY edited_at, rowid`;
  return store.ifFree(() => store.all<ThreadEdit>(sql, JSON.stringify(chatIDs)));
}

export function saveThreadEdit({ store, clock }: BeeperContext, chatID: string, edit: NewThreadEdit): void {
  const { threadID, topic = null, parentID = null, status, mergedInto = null } = edit;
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
}

export function sweepThreadEdits({ store, clock }: BeeperContext): void {
  store.run("DELETE FROM beeper_thread_edits WHERE edited_at < ?", clock.now() - RETENTION_MS);
}
