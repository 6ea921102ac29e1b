import {
  blocked,
  completed,
  createBreather,
  EarlyReply,
  fingerprint,
  invalidInput,
  needsInput,
  oneLine,
  type Plan,
  plural,
  type PromptLine,
  quote,
  type Reply,
  type WritePart,
} from "../../core/index.ts";
import type { Batch, OperationSummary, Run } from "../model/runs.ts";
import { loadOperations } from "../planning/operations-file.ts";
import { checkBatch } from "../planning/planner.ts";
import { describeBatch, summaryOf } from "../planning/prompt.ts";
import { progressOf } from "../running/report.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";
import { closeRun, createRun, findRun, overlappingRuns } from "../store/runs.ts";
import { StepList } from "../store/staging.ts";
import { targetsInDoubt } from "../store/steps.ts";
import { workOn } from "./work.ts";

export interface BatchArguments {
  operations?: unknown[];
  file?: string;
  dry_run?: boolean;
}

/**
 * Refuses a batch that shares a write with an unfinished run, since between them they would make it twice. Returns
 * the runs that it can simply replace, because they never changed anything.
 */
function assertNoOverlap(runs: Run[]): Run[] {
  const live = runs.find(({ state, steps }) => state === "running" || steps.some(({ status }) => status !== "pending"));
  if (!live) return runs;
  const advice =
    live.state === "running"
      ? "Follow it with notion_batch_status."
      : "Continue it with notion_resume_batch. To change it, discard it there, then submit only what is left.";
  const text = `Nothing was done: an unfinished run holds some of these operations. ${progressOf(live)} ${advice}`;
  throw new EarlyReply(blocked("unfinished_run", text, { run_id: live.id }));
}

/** The journal guards a batch's places for a day. A run may be in doubt for longer, or get there in a resume. */
function warnOfDoubt(context: NotionContext, parts: WritePart[]): string | undefined {
  const places = new Set(parts.map(({ target }) => target));
  const doubt = targetsInDoubt(context).find(
    ({ runId, target }) => places.has(target) && findRun(context, runId).state === "stopped",
  );
  return doubt && `Run ${doubt.runId} has a write to the same place that may have gone through.`;
}

function asText(lines: PromptLine[]): string {
  return lines
    .map((line) => (typeof line === "string" ? line : `${oneLine(line.label, 200)}: ${quote(line.text, 200)}`))
    .join("\n");
}

async function planSteps(
  raw: unknown[],
  isDryRun: boolean,
  steps: StepList,
  context: NotionContext,
): Promise<Plan<Batch> | Reply> {
  const checked = await checkBatch(context, raw, steps);
  const { operations } = checked;
  const breathe = createBreather(context);
  const summaries: OperationSummary[] = [];
  for (const operation of operations) {
    summaries.push(summaryOf(operation));
    await breathe();
  }
  const { lines, inFull } = describeBatch(checked, summaries);
  await breathe();
  assertNoOverlap(overlappingRuns(context, steps.identities));

  const total = operations.length;
  if (isDryRun) {
    const heading = `Dry run: ${plural(total, "operation")} found valid, and nothing was changed. It would do this:`;
    return completed(`${heading}\n${asText(lines)}`, { dry_run: true, total });
  }
  if (steps.count === 0) {
    const results = summaries.map(({ action, data }, index) => ({ index, action, success: true, data }));
    const text = `Nothing was changed: no row matches, or each is so already.\n${asText(lines)}`;
    return completed(text, { total, succeeded: total, failed: 0, results });
  }
  const parts = operations.flatMap((operation) => operation.parts);
  return {
    prompt: {
      title: `Change Notion: ${plural(total, "operation")}`,
      lines,
      inFull,
      critical: summaries.some(({ danger }) => danger),
    },
    target: fingerprint([...new Set(parts.map(({ target }) => target))].toSorted()),
    parts,
    needsPerson: warnOfDoubt(context, parts),
    action: await steps.finish(summaries),
  };
}

export async function planBatch(args: BatchArguments, context: NotionContext): Promise<Plan<Batch> | Reply> {
  // `vibe-notion` was called with a file and an empty array.
  if (args.file && args.operations?.length) throw invalidInput("Give operations or file, not both.");
  const raw = args.file ? await loadOperations(context, args.file) : (args.operations ?? []);
  if (raw.length === 0) {
    const prompt = "There are no operations. Pass them as operations, or in a JSON file as file.";
    return needsInput({ prompt, missing: ["operations"] });
  }
  const isDryRun = args.dry_run === true;
  const steps = new StepList(context, isDryRun);
  try {
    return await planSteps(raw, isDryRun, steps, context);
  } catch (error) {
    // What cannot be deleted now is swept later.
    await steps.abandon().catch(() => undefined);
    throw error;
  }
}

export async function performBatch(batch: Batch, context: NotionWriteContext): Promise<Reply> {
  const breathe = createBreather(context);
  const id = context.store.transaction(() => {
    for (const run of assertNoOverlap(overlappingRuns(context, batch))) closeRun(context, run.id, "discarded");
    return createRun(context, batch);
  });
  await breathe();
  return workOn(findRun(context, id), context);
}
