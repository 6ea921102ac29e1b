import { noteDates } from "../dates/notes.ts";
import { SECOND } from "../io/clock.ts";
import { refuseKeys } from "../io/secrets.ts";
import { createBreather, giveWay } from "../io/turns.ts";
import { blocked, type Details, type Reply } from "../replies/reply.ts";
import { approvingRule } from "../runtime/access.ts";
import type { Context } from "../service/context.ts";
import type { Plan, WriteTool } from "../service/tool.ts";
import { joinParts } from "../text/text.ts";
import type { Intent, JournalEntry } from "./journal.ts";
import { type Prompt, type PromptLine, showPrompt } from "./prompt.ts";
import { type Footprint, partDigest, requestDigest, targetDigest, warnOf } from "./repeats.ts";
import { settleByLooking } from "./settle.ts";

const MAX_ARGUMENTS_LENGTH = 100_000;
const SIBLING_WINDOW_MS = 2 * SECOND;

/** A planned write, and what it takes for it to go ahead. It is stored while the prompt is open. */
export interface Proposal {
  intent: Omit<Intent, "approvedBy" | "requestedBy">;
  /** The `autoApprove` pattern that stands in for a person. */
  rule: string | undefined;
  /** Who approved the earlier write that this one only carries on. */
  approvedEarlierBy?: string;
  /** Why neither of those can stand in. */
  warning: string | undefined;
  /** Precedents that the prompt warned of, and that therefore no longer stand in the way. */
  warnedOf: number[];
  plannedAt: number;
  /** What date words were taken for, to be said again in the reply. */
  datesRead?: [words: string, date: string][];
}

/** How planning ended: with a write to make, or with the answer. */
export type Verdict = { proposal: Proposal } | { reply: Reply };

export function needsPerson({ rule, approvedEarlierBy }: Proposal): boolean {
  return rule === undefined && approvedEarlierBy === undefined;
}

/** Another write from the same step of the model. It cannot be a retry, so it is waited for, not warned of. */
export function isSibling(entry: JournalEntry, proposal: Pick<Proposal, "intent" | "plannedAt">): boolean {
  const isDifferent = entry.fingerprint !== proposal.intent.fingerprint;
  return entry.status === "started" && isDifferent && entry.startedAt > proposal.plannedAt - SIBLING_WINDOW_MS;
}

/** The arguments count as a request too, since "in 2 hours" resolves to another time at each try. */
async function footprintOf(plan: Plan, args: Details, context: Context): Promise<Footprint> {
  const { target, action, request = action, parts = [{ target, request }] } = plan;
  const breathe = createBreather(context);
  const [targets, requests] = [new Set<string>(), new Set<string>()];
  // Folding each string of very long arguments would stall the gateway. As one text they are compared as they are.
  const typed = JSON.stringify(args);
  const asked = typed.length > MAX_ARGUMENTS_LENGTH ? typed : args;
  for (const part of [{ target, request: asked }, ...parts]) {
    targets.add(targetDigest(part.target));
    requests.add(partDigest(part));
    await breathe();
  }
  return { targets: [...targets], requests: [...requests] };
}

async function intentOf(tool: WriteTool, plan: Plan, args: Details, context: Context): Promise<Proposal["intent"]> {
  const { prompt, target, action, forgetWords } = plan;
  const lines = prompt.lines.filter((line) => !forgetWords || typeof line === "string");
  const { title, description } = showPrompt({ ...prompt, lines });
  const footprint = await footprintOf(plan, args, context);
  return {
    service: context.service.id,
    tool: tool.name,
    kind: tool.kind ?? tool.name,
    target,
    action,
    footprint,
    fingerprint: requestDigest(footprint.requests.slice(footprint.requests.length > 1 ? 1 : 0)),
    summary: `${title}\n${description}`,
  };
}

function* followedBy(lines: Iterable<PromptLine>, last: string): Generator<PromptLine> {
  yield* lines;
  yield last;
}

/** A date that was given in words is shown with its weekday, whether or not the service's own lines do. */
function withDateLine(prompt: Prompt, { datesRead }: Context): Prompt {
  const note = noteDates(datesRead, JSON.stringify(prompt.lines));
  if (!note) return prompt;
  const { lines, inFull } = prompt;
  return { ...prompt, lines: [...lines, note], inFull: inFull && (() => followedBy(inFull(), note)) };
}

function withDateNote(reply: Reply, { datesRead }: Context): Reply {
  return { ...reply, text: joinParts([reply.text, noteDates(datesRead, reply.text)], "\n") };
}

/** "It is already so" may be the doing of the last such write, whose reply was lost. */
async function settleLastAttempt(tool: WriteTool, context: Context): Promise<void> {
  const doubt = context.journal.inDoubt().find((entry) => entry.tool === tool.name);
  if (doubt) await settleByLooking(doubt, context);
}

/** The writes that this one might repeat, once those in doubt have been looked into. */
async function precedentsOf(intent: Proposal["intent"], context: Context, known: number[]): Promise<JournalEntry[]> {
  const precedents = context.journal.precedents(intent, known);
  const doubtful = precedents.filter(({ status }) => status === "unknown");
  if (doubtful.length === 0) return precedents;
  await Promise.all(doubtful.map((entry) => settleByLooking(entry, context)));
  return context.journal.precedents(intent, known);
}

/** Plans a write, with no side effect at the service, and decides whether it takes a person. */
export async function propose(
  tool: WriteTool,
  args: Details,
  context: Context,
  autoApprove: string[],
  known: number[] = [],
): Promise<{ proposal: Proposal; prompt: Prompt } | { reply: Reply }> {
  const { journal, clock } = context;
  const plannedAt = clock.now();
  refuseKeys(context, JSON.stringify(args), "The request");
  const planned = await tool.plan(args, context);
  if ("status" in planned) {
    if (planned.status === "completed") await settleLastAttempt(tool, context);
    return { reply: withDateNote(planned, context) };
  }
  await giveWay();
  const plan = { ...planned, prompt: withDateLine(planned.prompt, context) };
  refuseKeys(context, JSON.stringify([plan.action, plan.prompt]), "What would be sent");

  const intent = await intentOf(tool, plan, args, context);
  const precedents = (await precedentsOf(intent, context, known)).filter(
    (entry) => !isSibling(entry, { intent, plannedAt }),
  );
  const warnedOf = precedents.map(({ id }) => id);
  // Recorded now and lifted on approval, so that a denial, a timeout and a crash all leave the guard up.
  journal.challenge(warnedOf);

  const reasons = [warnOf(precedents, clock.now(), plan.prompt.language), plan.needsPerson];
  const warning = reasons.filter(Boolean).join(" ") || undefined;
  const proposal: Proposal = {
    intent,
    rule: undefined,
    warning,
    warnedOf,
    plannedAt,
    datesRead: [...context.datesRead],
  };
  if (warning === undefined) {
    if (plan.continues !== undefined) proposal.approvedEarlierBy = journal.get(plan.continues)?.approvedBy;
    if (proposal.approvedEarlierBy === undefined) proposal.rule = approvingRule(autoApprove, tool.name);
  }
  return { proposal, prompt: plan.prompt };
}

/** The answer to a write that reached the tool with neither a grant nor a rule. */
export function refuseUnapproved({ warning }: Proposal): Reply {
  const why = warning ?? "An approval counts once, and only for the arguments that were shown.";
  return blocked("approval_required", `Nothing was done: a person must approve this at the host's prompt. ${why}`);
}
