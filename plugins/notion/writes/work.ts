// What starting a batch, resuming one and undoing one have in common.
import { ifStateWorks, type Reply } from "../../core/index.ts";
import type { BackendName } from "../model/records.ts";
import { isInDoubt, isPaused, type OperationSummary, type Run } from "../model/runs.ts";
import { reportReply } from "../running/report.ts";
import { workThrough } from "../running/runner.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";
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

/** Every call of a run is undone by undoing all of the run. */
export function withInverse(reply: Reply, { id, backend }: Run): Reply {
  return backend === "api" ? { ...reply, inverse: { tool: "notion_undo_run", args: { run_id: id } } } : reply;
}

/** Why nothing that these operations do can be undone, if that is so. */
export function whyIrreversible(backend: BackendName, operations: OperationSummary[]): string | undefined {
  if (backend === "cli")
    return "vibe-notion cannot restore anything, and shows too little to tell what others have changed.";
  const isAllLasting = operations.every(({ action }) => action === "database.delete-property");
  return isAllLasting ? "Notion's API cannot bring back a deleted property or its values." : undefined;
}

/** Whether a call that stopped has provably left Notion as it was. These steps take several requests, so it may not. */
export function hasChangedNothing(context: NotionContext, run: Run, doneBefore: number): boolean {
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
  if (isFollowed && isPaused(run)) return withInverse(reportReply(run, stop, IN_BACKGROUND), run);
  if (!signal.aborted) following.finish(subject);
  const reply = reportReply(run, stop);
  const isUntouched =
    reply.status === "failed" && !run.steps.some(isInDoubt) && hasChangedNothing(context, run, doneBefore);
  return isUntouched ? { ...reply, recordAs: "failed" } : withInverse(reply, run);
}
