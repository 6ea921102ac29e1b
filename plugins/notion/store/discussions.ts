// Which page or block each discussion is on. Only ids are kept.
import { DAY } from "../../core/index.ts";
import type { NotionContext } from "../settings.ts";

const RETENTION_MS = 30 * DAY;

export function rememberDiscussions({ store, clock }: NotionContext, blockId: string, ids: string[]): void {
  if (ids.length === 0) return;
  const sql = "REPLACE INTO notion_discussions SELECT value, ?, ? FROM json_each(?)";
  store.ifFree(() => store.run(sql, blockId, clock.now(), JSON.stringify(ids)));
}

export function findDiscussedBlock({ store }: NotionContext, id: string): string | undefined {
  return store.get<{ block_id: string }>("SELECT block_id FROM notion_discussions WHERE id = ?", id)?.block_id;
}

export function sweepDiscussions({ store, clock }: NotionContext): void {
  store.run("DELETE FROM notion_discussions WHERE seen_at < ?", clock.now() - RETENTION_MS);
}
