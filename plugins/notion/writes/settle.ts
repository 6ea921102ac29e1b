// A call that was killed or got no answer leaves a run that knows how far it came, but for one write at most.
import { type Attempt, failed, joinParts, type Reply } from "../../core/index.ts";
import { connect } from "../client/connect.ts";
import { withRealIds, type Write } from "../model/changes.ts";
import { isInDoubt, isOpen, type Run } from "../model/runs.ts";
import { LANDING_MS, look } from "../running/doubt.ts";
import { Freshness } from "../running/freshness.ts";
import { adviceFor, progressOf, reportReply } from "../running/report.ts";
import type { NotionContext } from "../settings.ts";
import { closeRun, findRunState, loadRun, runIdOfCall } from "../store/runs.ts";
import { changeOf, recordStep } from "../store/steps.ts";
import { hasChangedNothing, withInverse } from "./work.ts";

/** Looks for the writes in doubt of a run that nobody is working on, and records what Notion proves. */
export async function settleSteps(context: NotionContext, run: Run): Promise<void> {
  const backend = connect(context);
  for (const step of run.steps.filter(({ status }) => status === "sent")) {
    const change = withRealIds(changeOf(context, run, step), (position) => run.steps[position]?.made);
    const finding = await look(context, backend, run, await new Freshness(context, backend).merged(change as Write));
    if (finding === "unclear" || (finding === "absent" && context.clock.now() - step.sentAt < LANDING_MS)) continue;
    context.store.transaction(() => {
      const now = findRunState(context, run.id);
      if (now.state !== "stopped" || now.journalIds.length !== run.journalIds.length) return;
      if (finding === "absent") recordStep(context, run, step, "pending");
      else recordStep(context, run, step, "done", finding.made);
    });
  }
}

export async function settleRun({ journalId }: Attempt, context: NotionContext): Promise<Reply | undefined> {
  const id = runIdOfCall(context, journalId);
  const run = id === undefined ? undefined : loadRun(context, id);
  if (!run || run.state === "running" || run.backend !== context.settings.backend) return undefined;
  if (run.state === "stopped") await settleSteps(context, run);
  if (run.steps.some(isInDoubt)) return undefined;
  if (run.state === "stopped" && !run.steps.some(isOpen)) {
    closeRun(context, run.id, "finished");
    run.state = "finished";
  }
  if (run.state === "finished") return withInverse(reportReply(run), run);
  const partial = !hasChangedNothing(context, run, 0);
  const text = joinParts([progressOf(run), adviceFor(run)], " ");
  return withInverse(failed("interrupted", text, { run_id: run.id, partial }), run);
}
