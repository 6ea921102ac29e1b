// Runs that outlive a turn: stopping them, and carrying them on in the background.
import { type Invoke, joinParts, oneLine } from "../../core/index.ts";
import { isPaused, type Run } from "../model/runs.ts";
import { summarise } from "../planning/prompt.ts";
import { STOPPED } from "../running/limits.ts";
import { progressOf } from "../running/report.ts";
import type { NotionContext } from "../settings.ts";
import { findRun, markHalt, unfinishedRunIds } from "../store/runs.ts";
import { runIdIn, subjectOf } from "./work.ts";

/** The mark is in the state file, where any copy of the plugin sees it before its next write. */
export async function stopRuns(context: NotionContext): Promise<string[]> {
  return unfinishedRunIds(context).flatMap((id) => {
    const run = findRun(context, id);
    if (run.state !== "running" && !isPaused(run)) return [];
    markHalt(context, id, "stopped", STOPPED);
    context.following.finish(subjectOf(id));
    const when = run.state === "running" ? "It stops after the write that is under way" : "It will not go on";
    return `Notion: ${progressOf(run)} ${when}, and needs a new approval to resume.`;
  });
}

function reportOn(run: Run, reason = run.error ?? "The gateway stopped."): string {
  const next = run.state === "stopped" && `${oneLine(reason, 300)} Ask me to resume it.`;
  const what = oneLine(summarise(run.operations).join("; "), 200);
  return joinParts([`Notion: ${progressOf(run)}`, next, `The batch: ${what}`], "\n");
}

export async function followRun(subject: string, context: NotionContext, carryOn: Invoke): Promise<string | undefined> {
  const id = runIdIn(subject);
  const before = findRun(context, id);
  if (before.state === "running") return undefined;
  if (!isPaused(before)) return reportOn(before);

  const { content } = await carryOn("notion_resume_batch", { run_id: id });
  const run = findRun(context, id);
  if (run.state === "running") return undefined;
  if (context.signal.aborted && run.state === "stopped") {
    // The gateway is shutting down, which takes nothing from the approval.
    markHalt(context, id, "out_of_time", "The gateway restarted.");
    return undefined;
  }
  if (!isPaused(run)) return reportOn(run);
  const wasRefused = run.journalIds.length === before.journalIds.length;
  return wasRefused ? reportOn(run, content[0].text.split("\n")[0]) : undefined;
}
