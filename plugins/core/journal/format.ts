import { formatTime } from "../dates/format.ts";
import type { Details } from "../replies/reply.ts";
import { joinParts, oneLine } from "../text/text.ts";
import { type JournalEntry, UNASKED } from "./entry.ts";
import { hasTakenEffect, type WriteState } from "./life-cycle.ts";

const ENDINGS: Record<WriteState, string> = {
  started: "under way",
  running: "under way",
  completed: "done",
  partial: "partly done",
  failed: "not done",
  unknown: "OUTCOME UNKNOWN",
};

const APPROVALS: Record<string, string> = { person: "approved by a person", [UNASKED]: "needed no approval" };

/** What was approved, on one line. */
export function describeIntent({ summary }: Pick<JournalEntry, "summary">, length = 240): string {
  const [title, ...lines] = summary.split("\n");
  return oneLine(joinParts([title, lines.join("; ")], ": "), length);
}

function describeUndo({ status, undoneBy, canUndo }: JournalEntry): string | false {
  if (undoneBy !== null) return `undone by #${undoneBy}`;
  return canUndo ? "can be undone" : hasTakenEffect(status) && "cannot be undone";
}

/** When, what, on whose word, and how it ended. */
export function describeEntry(entry: JournalEntry, timeZone: string): string {
  const { id, status, approvedBy, requestedBy, settledBy, outcome } = entry;
  const facts = joinParts([
    `#${id} ${formatTime(entry.startedAt, timeZone)}`,
    ENDINGS[status] + (settledBy ? ` (settled by ${settledBy === "person" ? "a person" : "looking"})` : ""),
    entry.tool,
    APPROVALS[approvedBy] ?? `allowed by the rule ${approvedBy}`,
    requestedBy && `asked by ${oneLine(requestedBy)}`,
    entry.groupId !== null && `in group #${entry.groupId}`,
    entry.undoes !== null && `undoes #${entry.undoes}`,
    describeUndo(entry),
  ]);
  return joinParts(
    [facts, describeIntent(entry), outcome && entry.undoneBy === null && `→ ${oneLine(outcome, 200)}`],
    "\n  ",
  );
}

export function entryItem(entry: JournalEntry): Details {
  return {
    id: entry.id,
    started_at: new Date(entry.startedAt).toISOString(),
    finished_at: entry.finishedAt && new Date(entry.finishedAt).toISOString(),
    service: entry.service,
    tool: entry.tool,
    summary: entry.summary,
    approved_by: entry.approvedBy,
    requested_by: entry.requestedBy,
    // The write itself is complete, whatever it set going.
    status: entry.status === "running" ? "completed" : entry.status,
    under_way: entry.status === "running" || undefined,
    outcome: entry.outcome,
    settled_by: entry.settledBy,
    group_id: entry.groupId ?? undefined,
    undoes: entry.undoes ?? undefined,
    undone_by: entry.undoneBy ?? undefined,
    can_undo: entry.canUndo,
  };
}
