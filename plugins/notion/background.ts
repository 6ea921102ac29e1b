// Runs that outlive a turn: stopping them, and carrying them on in the background.
import { type Invoke, joinParts, oneLine } from "../core/index.ts";
import { isPaused } from "./model/runs.ts";
import { summarise } from "./planning/prompt.ts";
import { STOPPED } from "./running/limits.ts";
import { progressOf } from "./running/report.ts";
import type { NotionContext } from "./settings.ts";
import { findRunState, loadRun, markHalt, unfinishedRunIds } from "./store/runs.ts";
import { runIdIn, subjectOf } from "./writes/work.ts";

/** The mark is in the state file, where any copy of the plugin sees it before its next write. */
export async function stop(context: NotionContext): Promise<string[]> {
  const runs = unfinishedRunIds(context).map((id) => findRunState(context, id));
  const active = runs.filter((run) => run.state === "running" || isPaused(run));
  for (const { id } of active) {
    markHalt(context, id, "stopped", STOPPED);
    context.following.finish(subjectOf(id));
  }
  const lines: string[] = [];
  for (const { id, state } of active) {
    const when = state === "running" ? "It stops after the write that is under way" : "It will not go on";
    lines.push(`Notion: ${progressOf(loadRun(context, id))} ${when}, and needs a new approval to resume.`);
  }
  return lines;
}

function reportOn(context: NotionContext, id: number, refusal?: string): string {
  const run = loadRun(context, id);
  const reason = refusal ?? run.error ?? "The gateway stopped.";
  const next = run.state === "stopped" && `${oneLine(reason, 300)} Ask me to resume it.`;
  const what = oneLine(summarise(run.operations).join("; "), 200);
  return joinParts([`Notion: ${progressOf(run)}`, next, `The batch: ${what}`], "\n");
}

export async function follow(subject: string, context: NotionContext, carryOn: Invoke): Promise<string | undefined> {
  const id = runIdIn(subject);
  const before = findRunState(context, id);
  if (before.state === "running") return undefined;
  if (!isPaused(before)) return reportOn(context, id);

  const { content } = await carryOn("notion_resume_batch", { run_id: id });
  const run = findRunState(context, id);
  if (run.state === "running") return undefined;
  if (context.signal.aborted && run.state === "stopped") {
    // The gateway is shutting down, which takes nothing from the approval.
    markHalt(context, id, "out_of_time", "The gateway restarted.");
    return undefined;
  }
  if (!isPaused(run)) return reportOn(context, id);
  const wasRefused = run.journalIds.length === before.journalIds.length;
  return wasRefused ? reportOn(context, id, content[0].text.split("\n")[0]) : undefined;
}
