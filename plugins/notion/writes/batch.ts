import {
  blocked,
  completed,
  EarlyReply,
  fingerprint,
  invalidInput,
  needsInput,
  type Plan,
  plural,
  type Reply,
} from "../../core/index.ts";
import { stepPointedAt } from "../model.ts";
import { loadOperations } from "../planning/operations.ts";
import { drawUp } from "../planning/planner.ts";
import { gistOf, summarise } from "../planning/prompt.ts";
import { progressOf, reportReply } from "../running/report.ts";
import { workThrough } from "../running/runner.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";
import { type Batch, closeRun, createRun, findRun, overlappingRuns, type Run } from "../store.ts";

export interface BatchArguments {
  operations?: unknown[];
  file?: string;
  dry_run?: boolean;
}

/**
 * Refuses a batch that shares a write with an unfinished run, since between them they would make it twice. Returns
 * the runs that it can simply replace, because they never changed anything.
 */
function assertNoOverlap(context: NotionContext, batch: Batch): Run[] {
  const runs = overlappingRuns(context, batch);
  const live = runs.find(({ state, steps }) => state === "running" || steps.some(({ status }) => status !== "pending"));
  if (!live) return runs;
  const advice =
    live.state === "running"
      ? "Follow it with notion_batch_status."
      : "Continue it with notion_resume_batch. To change it, discard it there, then submit only what is left.";
  const text = `Nothing was done: an unfinished run holds some of these operations. ${progressOf(live)} ${advice}`;
  throw new EarlyReply(blocked("unfinished_run", text, { run_id: live.id }));
}

export async function planBatch(args: BatchArguments, context: NotionContext): Promise<Plan<Batch> | Reply> {
  // `vibe-notion` was called with a file and an empty array.
  if (args.file && args.operations?.length) throw invalidInput("Give operations or file, not both.");
  const raw = args.file ? await loadOperations(context, args.file) : (args.operations ?? []);
  if (raw.length === 0) {
    const prompt = "There are no operations. Pass them as operations, or in a JSON file as file.";
    return needsInput({ prompt, missing: ["operations"] });
  }

  const { operations, steps, uploads } = await drawUp(context, raw);
  const batch: Batch = {
    backend: context.settings.backend,
    operations: operations.map((operation) => ({ ...gistOf(operation), data: operation.data })),
    steps,
  };
  assertNoOverlap(context, batch);
  const lines = summarise(batch.operations, uploads);
  const count = plural(operations.length, "operation");
  if (args.dry_run) {
    const heading = `Dry run: ${count} found valid, and nothing was changed. It would do this:`;
    return completed([heading, ...lines].join("\n"), { dry_run: true, total: operations.length });
  }
  const places = operations.map(({ place }) => place.id).filter((id) => stepPointedAt(id) === undefined);
  return {
    prompt: { title: `Change Notion: ${count}`, lines, critical: operations.some(({ danger }) => danger) },
    target: fingerprint([...new Set(places)].toSorted()),
    action: batch,
  };
}

export async function performBatch(batch: Batch, context: NotionWriteContext): Promise<Reply> {
  const run = context.store.transaction(() => {
    for (const { id } of assertNoOverlap(context, batch)) closeRun(context, id, "discarded");
    return findRun(context, createRun(context, batch, context.journalId));
  });
  return reportReply(run, await workThrough(context, run));
}
