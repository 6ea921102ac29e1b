// Finds the recent writes that a new one may repeat.
import type { Store } from "../state/store.ts";
import type { Intent, JournalEntry } from "./entry.ts";
import { type Digests, DOUBT_WINDOW_MS, mayRepeat, REPEAT_WINDOW_MS, reverses, targetDigest } from "./repeats.ts";

export const UNDONE_BY =
  "(SELECT max(id) FROM journal AS undo WHERE undo.undoes = journal.id AND undo.status = 'completed')";

export type Candidate = Pick<Intent, "kind" | "target" | "fingerprint" | "digests" | "summary">;

interface Row extends Pick<
  JournalEntry,
  "id" | "target" | "fingerprint" | "summary" | "status" | "settledBy" | "undoneBy"
> {
  digests: string | null;
  reported: number;
  at: number;
  guardedSince: number | null;
}

export function digestsOf({
  target,
  fingerprint,
  digests,
}: Pick<Intent, "target" | "fingerprint" | "digests">): Digests {
  return digests ?? { targets: [targetDigest(target)], requests: [fingerprint] };
}

/** Their ids. The caller has been told how the writes in `known` ended. */
export function findRepeated(store: Store, next: Candidate, known: number[], now: number): number[] {
  const rows = store.all<Row>(
    `SELECT id, target, fingerprint, digests, summary, status, reported, settled_by AS settledBy, ${UNDONE_BY} AS undoneBy,
       coalesce(finished_at, started_at) AS at, guarded_since AS guardedSince
     FROM journal WHERE kind = ?1 AND max(coalesce(finished_at, started_at), coalesce(guarded_since, 0)) > ?2
       AND (NOT reported OR guarded_since OR finished_at > ?3)`,
    next.kind,
    now - DOUBT_WINDOW_MS,
    now - REPEAT_WINDOW_MS,
  );
  const recent = rows.map((row) => ({
    ...row,
    digests: digestsOf({ ...row, digests: row.digests ? (JSON.parse(row.digests) as Digests) : undefined }),
    wasReported: row.reported === 1 || known.includes(row.id),
    wasSettledLater: row.settledBy !== null,
    wasReversed: row.undoneBy !== null,
  }));
  const isRepeated = (earlier: (typeof recent)[number]): boolean =>
    mayRepeat(earlier, { ...next, digests: digestsOf(next) }, now);
  const isOverwritten = ({ id, digests }: (typeof recent)[number]): boolean =>
    recent.some((later) => later.id > id && later.status === "completed" && reverses(later.digests, digests));
  return recent
    .filter(
      (earlier) => isRepeated(earlier) && (!isOverwritten(earlier) || isRepeated({ ...earlier, wasReversed: true })),
    )
    .map(({ id }) => id);
}
