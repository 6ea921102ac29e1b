import {
  blocked,
  completed,
  EarlyReply,
  ifStateWorks,
  invalidInput,
  joinParts,
  needsInput,
  type Plan,
  plural,
  quote,
  type Reply,
} from "../../core/index.ts";
import { connect } from "../client/connect.ts";
import type { Write } from "../model/changes.ts";
import { readId } from "../model/ids.ts";
import {
  isInDoubt,
  isOpen,
  isPaused,
  nextStep,
  type OperationSummary,
  type Run,
  type StepRecord,
} from "../model/runs.ts";
import { cautionsOf, describeOperation, lastingLines, summariseToFit } from "../planning/prompt.ts";
import { nameIn } from "../planning/undo/review.ts";
import { recordUnsettled, settleEarlierCalls } from "../running/journal.ts";
import { progressOf, reportReply } from "../running/report.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";
import { claimRun, closeRun, findRunState, loadRun } from "../store/runs.ts";
import { deleteStaged } from "../store/staging.ts";
import { changeOf, isPointedAt, recordStep } from "../store/steps.ts";
import { subjectOf, whyIrreversible, withInverse, workOn } from "./work.ts";

export const DECISIONS = ["happened", "not_happened", "skip", "discard"] as const;

type Decision = (typeof DECISIONS)[number];

export interface ResumeArguments {
  run_id: number;
  decision?: Decision;
  created_ids?: string[];
}

export interface Resumption {
  runId: number;
  /** How many calls had worked on the run. After another, what the person approved is out of date. */
  earlierCalls: number;
  decision: Decision | undefined;
  createdIds: string[];
  /** It goes ahead on the run's first approval. */
  isContinuation?: boolean;
}

function assertResumable(run: Run): void {
  if (run.state === "finished") throw new EarlyReply(reportReply(run));
  if (run.state === "stopped") return;
  throw new EarlyReply(blocked(`run_${run.state}`, `Nothing was done. ${progressOf(run)}`, { run_id: run.id }));
}

function describe(context: NotionContext, run: Run, step: StepRecord): string {
  const summary = run.operations[step.operation];
  if (summary?.rows === undefined) return summary ? describeOperation(summary) : "";
  const change = changeOf(context, run, step);
  const row =
    change.kind === "addRow"
      ? `the new row ${quote(change.title, 60)}`
      : `the change to the row ${nameIn(change as Write)}`;
  return `${row} in ${summary.place}`;
}

/** How many ids the rest of the run needs from a step. */
function idsNeeded(context: NotionContext, run: Run, step: StepRecord): number {
  if (!isPointedAt(context, run, step)) return 0;
  const change = changeOf(context, run, step);
  return change.kind === "append" ? change.blocks.length : 1;
}

/** What a skip leaves out: the rest of the operation, or of one on many rows only that row. */
function skippedWith(run: Run, step: StepRecord): StepRecord[] {
  if (run.operations[step.operation]?.rows !== undefined) return [step];
  return run.steps.filter((each) => isOpen(each) && each.operation === step.operation);
}

/** The prompt's line for what the person decided about the step at which the run stands. */
function checkDecision(context: NotionContext, run: Run, { decision, createdIds }: Resumption): string | undefined {
  const step = nextStep(run);
  if (decision === "discard") return "What is done stays in Notion. The rest is dropped.";
  if (!step || (!decision && step.status !== "unclear")) return undefined;
  const what = describe(context, run, step);
  if (!decision) {
    const prompt = `Notion does not show whether this went through: ${what}. Ask the person to look, then pass decision "happened" or "not_happened".`;
    throw new EarlyReply(needsInput({ prompt, missing: ["decision"], reason: "in_doubt", run_id: run.id }));
  }
  if (decision === "skip") return `Skip this: ${what}`;
  if (!isInDoubt(step)) throw invalidInput(`Nothing in run ${run.id} is in doubt. Leave decision out to continue it.`);
  if (decision === "not_happened") return `Send again, as it is not in Notion: ${what}`;
  const needed = idsNeeded(context, run, step);
  if (createdIds.length >= needed) return `Take as done, as it is in Notion: ${what}`;
  const prompt = `Later operations refer to what this made: ${what}. Pass its ${plural(needed, "link")} as created_ids.`;
  throw new EarlyReply(needsInput({ prompt, missing: ["created_ids"], run_id: run.id }));
}

/** A link to a database holds the id of its container, and later steps need that of its data source. */
async function readCreatedIds(context: NotionContext, run: Run, typed: string[]): Promise<string[]> {
  const [step, [first]] = [nextStep(run), typed];
  if (first === undefined || !step || changeOf(context, run, step).kind !== "createDatabase") {
    return typed.map((link) => readId(link, "created_ids", "block"));
  }
  return [(await connect(context).read.database(readId(first, "created_ids", "database"))).id];
}

/** The operations that still have something to send once the decision is applied. */
function workLeft(run: Run, decision: Decision | undefined): OperationSummary[] {
  const step = nextStep(run);
  const skipped = new Set(step && decision === "skip" ? skippedWith(run, step) : []);
  const open = run.steps.filter((each) => isOpen(each) && !skipped.has(each)).slice(decision === "happened" ? 1 : 0);
  const byOperation = Map.groupBy(open, ({ operation }) => operation);
  return run.operations.flatMap((summary, index): OperationSummary[] => {
    const steps = byOperation.get(index);
    if (!steps) return [];
    if (steps[0]?.isSecondPass) return [{ ...summary, wording: ["Set", "relation", "in"], danger: undefined }];
    return [summary.rows === undefined ? summary : { ...summary, rows: steps.length, subject: undefined }];
  });
}

function warnOfStop({ halt }: Run): string | undefined {
  return halt === "stopped" ? "It was stopped with /errands stop." : undefined;
}

export async function planResumption(args: ResumeArguments, context: NotionContext): Promise<Plan<Resumption>> {
  const { run_id: runId, decision, created_ids = [] } = args;
  const run = loadRun(context, runId);
  assertResumable(run);
  if (run.backend !== context.settings.backend && decision !== "discard") {
    const fix = `Set ${context.settingsPath}.backend to that again, or discard the run.`;
    throw invalidInput(`Run ${runId} was planned for the ${run.backend} back end. ${fix}`);
  }
  const createdIds = await readCreatedIds(context, run, created_ids);
  const isContinuation = isPaused(run) && !decision;
  const action = { runId, earlierCalls: run.journalIds.length, decision, createdIds, isContinuation };
  const ruling = checkDecision(context, run, action);

  const left = workLeft(run, decision);
  const isDiscard = decision === "discard";
  const reason = decision ? "Only a person can make this decision." : warnOfStop(run);
  const warning = joinParts([reason, !isContinuation && !isDiscard && cautionsOf(left)], " ");
  const irreversible = whyIrreversible(run.backend, run.operations);
  const opening = [
    ...(ruling ? [ruling] : []),
    progressOf(run),
    ...(irreversible || isDiscard ? [] : lastingLines(left)),
  ];
  const summary = summariseToFit(left, opening, warning);
  return {
    prompt: {
      title: `${isDiscard ? "Discard" : "Resume"} a Notion batch: ${plural(left.length, "operation")} left`,
      lines: [...opening, ...summary],
      inFull: summary.length < left.length ? () => [...opening, ...left.map(describeOperation)] : undefined,
      critical: !isDiscard && left.some(({ danger }) => danger),
    },
    // Each call is a target of its own: a later one settles what an earlier one left in doubt before it goes on.
    target: `run ${runId}, call ${action.earlierCalls + 1}`,
    action,
    continues: isContinuation ? run.journalIds.at(-1) : undefined,
    needsPerson: warning || undefined,
    irreversible,
  };
}

function applyDecision(context: NotionWriteContext, run: Run, { decision, createdIds }: Resumption): void {
  const step = nextStep(run);
  if (!step || !decision) return;
  if (decision === "happened") recordStep(context, run, step, "done", createdIds);
  if (decision === "not_happened") recordStep(context, run, step, "pending");
  if (decision === "skip") for (const each of skippedWith(run, step)) recordStep(context, run, each, "skipped");
}

function discard(run: Run, context: NotionWriteContext): Reply {
  context.following.finish(subjectOf(run.id));
  const { stagedId } = run;
  // What cannot be deleted now is swept later.
  if (stagedId !== null) ifStateWorks(() => deleteStaged(context, stagedId));
  const warning = "What it did stays in Notion, so leave that out of any new batch: notion_batch_status lists it.";
  return withInverse(completed(`${progressOf({ ...run, state: "discarded" })} ${warning}`, { run_id: run.id }), run);
}

export async function performResumption(action: Resumption, context: NotionWriteContext): Promise<Reply> {
  const { runId, earlierCalls, decision, isContinuation } = action;
  const run = loadRun(context, runId);
  assertResumable(run);
  context.store.transaction(() => {
    // Only a call that has claimed a run changes its steps, so with no further claim those just read still hold.
    const now = findRunState(context, runId);
    if (now.state !== "stopped" || now.journalIds.length !== earlierCalls || (isContinuation && !isPaused(now))) {
      const text = `Nothing was done, as run ${runId} went on or was stopped meanwhile. notion_batch_status shows it.`;
      throw new EarlyReply(blocked("run_changed", text));
    }
    const wasInDoubt = run.steps.some(isInDoubt);
    if (decision === "discard") closeRun(context, runId, "discarded");
    else {
      claimRun(context, run);
      applyDecision(context, run, action);
    }
    if (wasInDoubt && (decision === "discard" || decision === "skip")) recordUnsettled(context, run);
    else if (decision) settleEarlierCalls(context, run, "person");
  });
  return decision === "discard" ? discard(run, context) : workOn(run, context);
}
