// What takes each step back. These hold earlier values, so they are kept only for as long as an undo is offered.
import { thisProcess } from "../../core/index.ts";
import type { Reversal } from "../model/changes.ts";
import type { NotionContext } from "../settings.ts";

export function saveReversals({ store }: NotionContext, runId: number, position: number, reversals: Reversal[]): void {
  store.run("REPLACE INTO notion_reversals VALUES (?, ?, ?)", runId, position, JSON.stringify(reversals));
}

/** Undefined where none were kept. */
export function findReversals({ store }: NotionContext, runId: number, position: number): Reversal[] | undefined {
  const sql = "SELECT reversals FROM notion_reversals WHERE run_id = ? AND position = ?";
  const row = store.get<{ reversals: string }>(sql, runId, position);
  return row && (JSON.parse(row.reversals) as Reversal[]);
}

export function sweepReversals({ store, clock, undoWindowMs }: NotionContext): void {
  const kept = "SELECT id FROM notion_runs WHERE updated_at > ? OR (? > 0 AND process = ?)";
  store.run(
    `DELETE FROM notion_reversals WHERE run_id NOT IN (${kept})`,
    clock.now() - undoWindowMs,
    undoWindowMs,
    thisProcess,
  );
}
