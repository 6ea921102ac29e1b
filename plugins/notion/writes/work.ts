// What starting a batch and resuming one have in common.
import { ifStateWorks, type Reply } from "../../core/index.ts";
import { isInDoubt, isPaused, type Run } from "../model/runs.ts";
import { reportReply } from "../running/report.ts";
import { workThrough } from "../running/runner.ts";
import type { NotionWriteContext } from "../settings.ts";
import { changeOf } from "../store/steps.ts";

const IN_BACKGROUND =
  "It goes on by itself, and this chat gets a message when it ends. Tell the person, and do not resume it.";

/** What `reportBack` follows a run by. */
export function subjectOf(runId: number): string {
  return `run ${runId}`;
}

export function runIdIn(subject: string): number {
  return Number(subject.replace("run ", ""));
}

/** Whether a call that stopped has provably left Notion as it was. These steps take several requests, so it may not. */
function hasChangedNothing(context: NotionWriteContext, run: Run, doneBefore: number): boolean {
  const step = run.steps.find(({ status }) => status === "pending");
  const kind = step && ifStateWorks(() => changeOf(context, run, step).kind);
  return countDone(run) === doneBefore && kind !== undefined && kind !== "clear" && kind !== "renameDatabase";
}

function countDone({ steps }: Run): number {
  return steps.filter((step) => step.status === "done").length;
}

/** Works on a run that this call has claimed, for as long as the call may take. */
export async function workOn(run: Run, context: NotionWriteContext): Promise<Reply> {
  const { following, signal } = context;
  const subject = subjectOf(run.id);
  const doneBefore = countDone(run);
  const isFollowed = following.start(subject);
  const stop = await following.during(subject, () => workThrough(context, run));
  if (isFollowed && isPaused(run)) return reportReply(run, stop, IN_BACKGROUND);
  if (!signal.aborted) following.finish(subject);
  const reply = reportReply(run, stop);
  const isUntouched =
    reply.status === "failed" && !run.steps.some(isInDoubt) && hasChangedNothing(context, run, doneBefore);
  return isUntouched ? { ...reply, recordAs: "failed" } : reply;
}
