import { formatTime } from "../dates/format.ts";
import { messageOf } from "../replies/errors.ts";
import type { Details } from "../replies/reply.ts";
import type { Installation } from "../runtime/installation.ts";
import type { Command } from "../service/service.ts";
import { joinParts, oneLine, tidy } from "../text/text.ts";
import type { JournalEntry } from "./journal.ts";

const DEFAULT_LIMIT = 50;

const ENDINGS: Record<JournalEntry["status"], string> = {
  started: "under way",
  completed: "done",
  partial: "partly done",
  failed: "not done",
  unknown: "OUTCOME UNKNOWN",
};

/** What was approved, on one line. */
export function describeIntent({ summary }: JournalEntry, length = 240): string {
  const [title, ...lines] = summary.split("\n");
  return oneLine(joinParts([title, lines.join("; ")], ": "), length);
}

/** When, what, on whose word, and how it ended. */
export function describeEntry(entry: JournalEntry, timeZone: string): string {
  const { id, status, approvedBy, requestedBy, settledBy, outcome } = entry;
  const facts = joinParts([
    `#${id} ${formatTime(entry.startedAt, timeZone)}`,
    ENDINGS[status] + (settledBy ? ` (settled by ${settledBy === "person" ? "a person" : "looking"})` : ""),
    entry.tool,
    approvedBy === "person" ? "approved by a person" : `allowed by the rule ${approvedBy}`,
    requestedBy && `asked by ${oneLine(requestedBy)}`,
  ]);
  return joinParts([facts, describeIntent(entry), outcome && `→ ${oneLine(outcome, 200)}`], "\n  ");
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
    status: entry.status,
    outcome: entry.outcome,
    settled_by: entry.settledBy,
  };
}

export function activityCommand(installation: () => Installation): Command {
  return {
    name: "activity",
    description: "Print the journal of writes, newest first",
    options: [
      { flags: "--limit <count>", description: `How many to print (default ${DEFAULT_LIMIT})` },
      { flags: "--json", description: "Print JSON" },
    ],
    async run({ limit: typed, json }, terminal) {
      const limit = typeof typed === "string" ? Number(tidy(typed)) : DEFAULT_LIMIT;
      if (!Number.isSafeInteger(limit) || limit < 1) {
        terminal.print("--limit takes a whole number, 1 or more.");
        return 1;
      }
      try {
        const { journal, general } = installation();
        const found = journal.list({ limit: limit + 1 });
        const entries = found.slice(0, limit);
        const lines = entries.map((entry) => describeEntry(entry, general.timeZone));
        const text = joinParts([...lines, found.length > limit && "There are older ones: raise --limit."], "\n");
        terminal.print(json ? JSON.stringify(entries.map(entryItem), null, 2) : text || "No write is on record.");
        return 0;
      } catch (error) {
        terminal.print(messageOf(error));
        return 1;
      }
    },
  };
}
