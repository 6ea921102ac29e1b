import {
  blocked,
  completed,
  EarlyReply,
  invalidInput,
  joinParts,
  needsInput,
  type Plan,
  plural,
  type Reply,
} from "../../core/index.ts";
import { connect } from "../client/connect.ts";
import { type Gist, summarise } from "../planning/prompt.ts";
import { readId } from "../resolve/ids.ts";
import { nextStep, progressOf, reportReply } from "../running/report.ts";
import { workThrough } from "../running/runner.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";
import {
  changeOf,
  claimRun,
  closeRun,
  findRun,
  isInDoubt,
  isOpen,
  recordStep,
  type Run,
  type StepRecord,
} from "../store.ts";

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
  sittings: number;
  decision: Decision | undefined;
  createdIds: string[];
}

function assertResumable(run: Run): void {
  if (run.state === "finished") throw new EarlyReply(reportReply(run));
  if (run.state === "stopped") return;
  throw new EarlyReply(blocked(`run_${run.state}`, `Nothing was done. ${progressOf(run)}`, { run_id: run.id }));
}

function describe({ operations }: Run, { operation }: StepRecord): string {
  const gist = operations[operation];
  return joinParts([`index ${operation}, ${gist?.action} in ${gist?.place}`, gist?.subject], ": ");
}

/** How many ids the rest of the run needs from a step. */
function idsNeeded(context: NotionContext, run: Run, step: StepRecord): number {
  const pointers = `"$step:${step.position}:`;
  const isUsed = run.steps
    .filter(isOpen)
    .some((each) => JSON.stringify(changeOf(context, run, each)).includes(pointers));
  const change = changeOf(context, run, step);
  return Number(isUsed) * (change.kind === "append" ? change.blocks.length : 1);
}

/** The prompt's line for what the person decided about the step at which the run stands. */
function checkDecision(context: NotionContext, run: Run, { decision, createdIds }: Resumption): string | undefined {
  const step = nextStep(run);
  if (decision === "discard") return "What is done stays in Notion. The rest is dropped.";
  if (!step || (!decision && step.status !== "unclear")) return undefined;
  const what = describe(run, step);
  if (!decision) {
    const prompt = `Notion does not show whether this went through: ${what}. Ask the person to look, then pass decision "happened" or "not_happened".`;
    throw new EarlyReply(needsInput({ prompt, missing: ["decision"], reason: "in_doubt", run_id: run.id }));
  }
  if (decision === "skip") return `Skip ${what}`;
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
function workLeft(run: Run, decision: Decision | undefined): Gist[] {
  const open = run.steps.filter(isOpen).slice(decision === "happened" ? 1 : 0);
  const byOperation = Map.groupBy(open, ({ operation }) => operation);
  if (decision === "skip") byOperation.delete(open[0]?.operation ?? -1);
  return run.operations.flatMap((gist, index) => {
    const [first] = byOperation.get(index) ?? [];
    if (!first) return [];
    return first.isSecondPass ? { ...gist, action: "Set relations", danger: undefined } : gist;
  });
}

export async function planResumption(args: ResumeArguments, context: NotionContext): Promise<Plan<Resumption>> {
  const { run_id: runId, decision, created_ids = [] } = args;
  const run = findRun(context, runId);
  assertResumable(run);
  if (run.backend !== context.settings.backend && decision !== "discard") {
    const fix = `Set ${context.settingsPath}.backend to that again, or discard the run.`;
    throw invalidInput(`Run ${runId} was planned for the ${run.backend} back end. ${fix}`);
  }
  const createdIds = await readCreatedIds(context, run, created_ids);
  const action = { runId, sittings: run.journalIds.length, decision, createdIds };
  const verdict = checkDecision(context, run, action);

  const left = workLeft(run, decision);
  const isDiscard = decision === "discard";
  return {
    prompt: {
      title: `${isDiscard ? "Discard" : "Resume"} a Notion batch: ${plural(left.length, "operation")} left`,
      lines: [...(verdict ? [verdict] : []), progressOf(run), ...summarise(left)],
      critical: !isDiscard && left.some(({ danger }) => danger),
    },
    // Each sitting is a target of its own: a later one settles what an earlier one left in doubt before it goes on.
    target: `run ${runId}, sitting ${action.sittings + 1}`,
    action,
    needsPerson: decision && "Only a person can make this decision.",
  };
}

function applyDecision(context: NotionWriteContext, run: Run, { decision, createdIds }: Resumption): void {
  const step = nextStep(run);
  if (!step || !decision) return;
  if (decision === "happened") recordStep(context, run, step, "done", createdIds);
  if (decision === "not_happened") recordStep(context, run, step, "pending");
  if (decision === "skip") {
    const own = run.steps.filter((each) => isOpen(each) && each.operation === step.operation);
    for (const each of own) recordStep(context, run, each, "skipped");
  }
  const outcome = `The person decided how run ${run.id} goes on: ${decision.replace("_", " ")}.`;
  for (const id of run.journalIds) context.journal.settle(id, "partial", outcome, "person");
}

export async function performResumption(action: Resumption, context: NotionWriteContext): Promise<Reply> {
  const run = context.store.transaction(() => {
    const found = findRun(context, action.runId);
    assertResumable(found);
    if (found.journalIds.length !== action.sittings) {
      throw new EarlyReply(blocked("run_changed", `Nothing was done, as it went on meanwhile. ${progressOf(found)}`));
    }
    if (action.decision === "discard") closeRun(context, found.id, "discarded");
    else {
      claimRun(context, found, context.journalId);
      applyDecision(context, found, action);
    }
    return found;
  });
  if (action.decision !== "discard") return reportReply(run, await workThrough(context, run));
  const warning = "What it did stays in Notion, so leave that out of any new batch: notion_batch_status lists it.";
  return completed(`${progressOf({ ...run, state: "discarded" })} ${warning}`, { run_id: run.id });
}
