// A run may take several calls, each with its own journal entry. These keep the earlier entries true.
import { isOpen, type Run } from "../model/runs.ts";
import type { NotionWriteContext } from "../settings.ts";
import { progressOf } from "./report.ts";

/** Once no step is in doubt, it is known what each call that ended in doubt had done. */
export function settleEarlierCalls(
  { journal, journalId }: NotionWriteContext,
  run: Run,
  by: "looking" | "person",
): void {
  const done = run.steps.filter(({ status }) => status === "done");
  const outcome = run.steps.some(isOpen) ? "partial" : "completed";
  for (const id of run.journalIds.filter((earlier) => earlier !== journalId)) {
    // A step that names no call may be any call's.
    const hadEffect = done.some(({ sentBy }) => sentBy === id || sentBy === null);
    journal.settle(
      id,
      hadEffect ? outcome : "failed",
      `Run ${run.id} was taken up again, with nothing left in doubt.`,
      by,
    );
  }
}

/** The first entry knows what was asked for. It ends with the run, so that the same batch just after is a repeat. */
export function recordFinish({ journal, journalId, signal }: NotionWriteContext, run: Run): void {
  const earlier = run.journalIds.filter((id) => id !== journalId);
  const [first] = earlier;
  if (first === undefined) return;
  const isWhole = run.steps.every(({ status }) => status === "done");
  const isUntouched = journal.get(first)?.status === "failed" && run.steps.every(({ status }) => status !== "done");
  const shortfall = isUntouched ? "failed" : "partial";
  journal.recordEnding(first, {
    state: isWhole ? "completed" : shortfall,
    outcome: `After a resume: ${progressOf(run)}`,
  });
  if (!signal.aborted) for (const id of earlier) journal.markReported(id);
}

/** Nobody will look for the write any more, so its entry is closed. The batch's places stay guarded for a day. */
export function recordUnsettled({ journal }: NotionWriteContext, run: Run): void {
  const outcome = `Run ${run.id} has a write that may or may not have gone through, and the person left it at that.`;
  const [first = 0, ...later] = run.journalIds;
  for (const id of later) journal.settle(id, "partial", outcome, "person");
  journal.recordEnding(first, { state: "partial", outcome, staysGuarded: true });
}
