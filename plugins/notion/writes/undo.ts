// An undo is a run like any other, so it is paced, resumed and itself undone in the same way.
import {
  blocked,
  changedSincePrompt,
  completed,
  EarlyReply,
  invalidInput,
  joinParts,
  type Plan,
  plural,
  type Reply,
} from "../../core/index.ts";
import type { Batch, Run } from "../model/runs.ts";
import { describeBatch, summaryOf } from "../planning/prompt.ts";
import { planUndoSteps } from "../planning/undo/plan.ts";
import { staysLine } from "../running/report.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";
import { closeRun, createRun, findRunState, loadRun, unfinishedUndosOf } from "../store/runs.ts";
import { StepList } from "../store/staging.ts";
import { settleSteps } from "./settle.ts";
import { subjectOf, workOn } from "./work.ts";

const STAYS_IN_PROMPT = 3;
const STAYS_IN_REPLY = 30;

export interface Undoing {
  runId: number;
  /** How many calls had worked on that run. After another, what the person approved is out of date. */
  earlierCalls: number;
  batch: Batch;
  /** The first of the things that the prompt said would stay, in words. */
  stays: string | undefined;
}

function assertIdle(context: NotionContext, runId: number): void {
  const busy = [runId, ...unfinishedUndosOf(context, runId)].find(
    (id) => findRunState(context, id).state === "running",
  );
  if (busy === undefined) return;
  throw new EarlyReply(blocked("run_running", `Nothing was undone: run ${busy} is under way. /errands stop ends it.`));
}

async function planSteps(run: Run, steps: StepList, context: NotionContext): Promise<Plan<Undoing> | Reply> {
  const { operations, stays, remarks } = await planUndoSteps(context, run, steps);
  const left = staysLine(stays, STAYS_IN_REPLY);
  if (operations.length === 0) {
    return completed(
      joinParts([`Nothing of run ${run.id} is left to take back.`, left], " "),
      left ? { partial: true } : {},
    );
  }
  const summaries = operations.map(summaryOf);
  const dropped = run.state === "stopped" && "The rest of the batch is dropped.";
  const opening = [staysLine(stays, STAYS_IN_PROMPT), joinParts([dropped, ...remarks], " ")].filter(
    (line) => !!line,
  ) as string[];
  const { lines, inFull } = describeBatch({ operations, files: [] }, summaries, opening);
  const rest = stays.slice(STAYS_IN_PROMPT).map((stay) => `Also left: ${stay}`);
  return {
    prompt: {
      title: `Take back ${plural(operations.length, "change")} in Notion`,
      lines,
      inFull: rest.length > 0 ? () => [...(inFull?.() ?? lines), ...rest] : inFull,
    },
    target: `undo of run ${run.id}`,
    request: run.id,
    action: { runId: run.id, earlierCalls: run.journalIds.length, batch: steps.finish(summaries), stays: left },
  };
}

export async function planUndo({ run_id }: { run_id: number }, context: NotionContext): Promise<Plan<Undoing> | Reply> {
  if (context.settings.backend !== "api")
    throw invalidInput(`An undo needs the api back end (${context.settingsPath}.backend).`);
  assertIdle(context, run_id);
  const run = loadRun(context, run_id);
  if (run.state === "stopped") await settleSteps(context, run);
  const steps = new StepList(context, false);
  try {
    return await planSteps(run, steps, context);
  } catch (error) {
    steps.abandon();
    throw error;
  }
}

export async function performUndo(
  { runId, earlierCalls, batch, stays }: Undoing,
  context: NotionWriteContext,
): Promise<Reply> {
  const id = context.store.transaction(() => {
    assertIdle(context, runId);
    const { state, journalIds } = findRunState(context, runId);
    if (journalIds.length !== earlierCalls) throw new EarlyReply(changedSincePrompt(`Run ${runId} has gone on.`));
    // Neither the rest of the run nor the rest of an earlier undo may be resumed after this.
    for (const open of [...(state === "stopped" ? [runId] : []), ...unfinishedUndosOf(context, runId)]) {
      closeRun(context, open, "discarded");
      context.following.finish(subjectOf(open));
    }
    return createRun(context, batch, runId);
  });
  const reply = await workOn(loadRun(context, id), context);
  return stays ? { ...reply, text: `${reply.text}\n${stays}`, details: { ...reply.details, partial: true } } : reply;
}
