import { randomUUID } from "node:crypto";
import { UNASKED } from "../journal/entry.ts";
import type { Journal } from "../journal/journal.ts";
import type { Step } from "../replies/reply.ts";

export interface LocalChange {
  service: string;
  tool: string;
  summary: string;
  requestedBy: string | undefined;
  inverse: Step;
}

/** Journals a change to Errands' own notes, so that "take that back" finds it and not an older write. */
export function recordLocalChange(journal: Journal, { inverse, ...change }: LocalChange): void {
  // It is nothing's repeat, since nothing left the machine.
  const alone = randomUUID();
  const intent = { ...change, kind: alone, target: alone, fingerprint: alone, action: null, approvedBy: UNASKED };
  const { id = 0 } = journal.begin(intent);
  journal.finish(id, "completed", "");
  journal.keepInverse(id, inverse);
  journal.markReported(id);
}
