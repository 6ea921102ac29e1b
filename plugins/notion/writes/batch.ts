import {
  blocked,
  completed,
  EarlyReply,
  fingerprint,
  invalidInput,
  joinParts,
  needsInput,
  oneLine,
  type Plan,
  plural,
  type PromptLine,
  quote,
  type Reply,
  type WritePart,
} from "../../core/index.ts";
import type { Batch, RunState } from "../model/runs.ts";
import { loadOperations } from "../planning/operations-file.ts";
import { checkBatch } from "../planning/planner.ts";
import { cautionsOf, describeBatch, lastingLines, summaryOf } from "../planning/prompt.ts";
import { progressOf } from "../running/report.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";
import { closeRun, createRun, findRunState, loadRun, overlappingRuns } from "../store/runs.ts";
import { StepList } from "../store/staging.ts";
import { hasBegun, targetsInDoubt } from "../store/steps.ts";
import { whyIrreversible, workOn } from "./work.ts";

export interface BatchArguments {
  operations?: unknown[];
  file?: string;
  dry_run?: boolean;
}

/** A run that never changed anything simply gives way to a batch that shares a write with it. */
function isInTheWay(context: NotionContext, { id, state }: RunState): boolean {
  return state === "running" || hasBegun(context, id);
}

/** Between them, the run and the batch would make a write twice. */
function refuseOverlap(context: NotionContext, { id }: RunState): Reply {
  const run = loadRun(context, id);
  const advice =
    run.state === "running"
      ? "Follow it with notion_batch_status."
      : "Continue it with notion_resume_batch. To change it, discard it there, then submit only what is left.";
  const text = `Nothing was done: an unfinished run holds some of these operations. ${progressOf(run)} ${advice}`;
  return blocked("unfinished_run", text, { run_id: id });
}

/** The journal guards a batch's places for a day. A run may be in doubt for longer, or get there in a resume. */
function warnOfDoubt(context: NotionContext, parts: WritePart[]): string | undefined {
  const places = new Set(parts.map(({ target }) => target));
  const doubt = targetsInDoubt(context).find(
    ({ runId, target }) => places.has(target) && findRunState(context, runId).state === "stopped",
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
  const summaries = operations.map(summaryOf);
  const irreversible = whyIrreversible(context.settings.backend, summaries);
  const { lines, inFull } = describeBatch(checked, summaries, irreversible ? [] : lastingLines(summaries));
  const rival = overlappingRuns(context, steps.identities).find((run) => isInTheWay(context, run));
  if (rival) throw new EarlyReply(refuseOverlap(context, rival));

  const total = operations.length;
  if (isDryRun) {
    const heading = `Dry run: ${plural(total, "operation")} found valid, and nothing was changed. It would do this:`;
    return completed(joinParts([heading, asText(lines), cautionsOf(summaries)], "\n"), { dry_run: true, total });
  }
  if (steps.count === 0) {
    const results = summaries.map(({ action, data }, index) => ({ index, action, success: true, data }));
    const text = `Nothing was changed: nothing matches, or all is so already.\n${joinParts([asText(lines), cautionsOf(summaries)], "\n")}`;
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
    needsPerson: joinParts([warnOfDoubt(context, parts), cautionsOf(summaries)], " ") || undefined,
    irreversible,
    action: { ...steps.finish(summaries), places: checked.places },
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
    steps.abandon();
    throw error;
  }
}

export async function performBatch(batch: Batch, context: NotionWriteContext): Promise<Reply> {
  const started = context.store.transaction(() => {
    const runs = overlappingRuns(context, batch);
    const rival = runs.find((run) => isInTheWay(context, run));
    if (rival) return { rival };
    for (const { id } of runs) closeRun(context, id, "discarded");
    return { id: createRun(context, batch) };
  });
  if (started.rival) return refuseOverlap(context, started.rival);
  return workOn(loadRun(context, started.id), context);
}
