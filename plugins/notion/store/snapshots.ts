import type { NotionContext } from "../settings.ts";

/** What a place held before a run added to it. */
export interface Snapshot {
  ids: string[];
  /** For rows: the time of the newest, before which there is no need to look. */
  since?: string;
}

/** Without `snapshot`, forgets the one there was. */
export function saveSnapshot({ store }: NotionContext, runId: number, scope: string, snapshot?: Snapshot): void {
  if (snapshot) store.run("REPLACE INTO notion_censuses VALUES (?, ?, ?)", runId, scope, JSON.stringify(snapshot));
  else store.run("DELETE FROM notion_censuses WHERE run_id = ? AND scope = ?", runId, scope);
}

export function findSnapshot({ store }: NotionContext, runId: number, scope: string): Snapshot | undefined {
  const sql = "SELECT census FROM notion_censuses WHERE run_id = ? AND scope = ?";
  const row = store.get<{ census: string }>(sql, runId, scope);
  return row && (JSON.parse(row.census) as Snapshot);
}
