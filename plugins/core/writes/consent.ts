import { SECOND } from "../basics/units.ts";
import { noteDates } from "../dates/notes.ts";
import { refuseKeys } from "../io/secrets.ts";
import type { Intent, JournalEntry } from "../journal/entry.ts";
import type { Journal } from "../journal/journal.ts";
import { partDigest, requestDigest, targetDigest, warnOf } from "../journal/repeats.ts";
import { blocked, type Reply } from "../replies/reply.ts";
import type { Context } from "../service/context.ts";
import type { Plan, Prompt, PromptLine, WriteTool } from "../service/tool.ts";
import { joinParts } from "../text/text.ts";
import { approvingRule } from "./auto-approve.ts";
import { showPrompt } from "./prompt.ts";
import { settleByLooking } from "./settle.ts";
import type { Write } from "./write.ts";

const SAME_STEP_MS = 2 * SECOND;

/** A planned write, and what it takes for it to go ahead. It is stored while the prompt is open. */
export interface Proposal {
  intent: Omit<Intent, "approvedBy" | "requestedBy">;
  /** The `autoApprove` pattern that stands in for a person. */
  rule: string | undefined;
  /** Who approved the earlier write that this one only carries on. */
  approvedEarlierBy?: string;
  /** Why neither of those can stand in. */
  warning: string | undefined;
  /** The similar writes that the prompt warned of, and that therefore no longer stand in the way. */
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
export function wasAskedTogether(entry: JournalEntry, proposal: Pick<Proposal, "intent" | "plannedAt">): boolean {
  const isDifferent = entry.fingerprint !== proposal.intent.fingerprint;
  return entry.status === "started" && isDifferent && entry.startedAt > proposal.plannedAt - SAME_STEP_MS;
}

function intentOf({ tool, args, context }: Write, plan: Plan): Proposal["intent"] {
  const { prompt, target, action, request = action, parts = [{ target, request }], forgetWords } = plan;
  const lines = prompt.lines.filter((line) => !forgetWords || typeof line === "string");
  const { title, description } = showPrompt({ ...prompt, lines });
  // The arguments count as a request too, since "in 2 hours" resolves to another time at each try.
  const asTyped = partDigest({ target, request: args });
  const asResolved = [...new Set(parts.map(partDigest))].filter((digest) => digest !== asTyped);
  return {
    service: context.service.id,
    tool: tool.name,
    kind: tool.kind ?? tool.name,
    target,
    action,
    digests: {
      targets: [...new Set([target, ...parts.map((part) => part.target)].map(targetDigest))],
      requests: [asTyped, ...asResolved],
    },
    // Two spellings of one request share it, so the typed form counts only where it is also the resolved one.
    fingerprint: requestDigest(asResolved.length > 0 ? asResolved : [asTyped]),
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
async function similarWrites(intent: Proposal["intent"], write: Write, journal: Journal): Promise<JournalEntry[]> {
  const similar = journal.similarTo(intent, write.requester.unreported);
  const doubtful = similar.filter(({ status }) => status === "unknown");
  if (doubtful.length === 0) return similar;
  await Promise.all(doubtful.map((entry) => settleByLooking(entry, write.context)));
  return journal.similarTo(intent, write.requester.unreported);
}

/** Plans a write, with no side effect at the service, and decides whether it takes a person. */
export async function propose(
  write: Write,
  journal: Journal,
  autoApprove: string[],
): Promise<{ proposal: Proposal; prompt: Prompt } | { reply: Reply }> {
  const { tool, args, context } = write;
  const plannedAt = context.clock.now();
  refuseKeys(context, JSON.stringify(args), "The request");
  const planned = await tool.plan(args, context);
  if ("status" in planned) {
    if (planned.status === "completed") await settleLastAttempt(tool, context);
    return { reply: withDateNote(planned, context) };
  }
  const plan = { ...planned, prompt: withDateLine(planned.prompt, context) };
  refuseKeys(context, JSON.stringify([plan.action, plan.prompt]), "What would be sent");

  const intent = intentOf(write, plan);
  const similar = (await similarWrites(intent, write, journal)).filter(
    (entry) => !wasAskedTogether(entry, { intent, plannedAt }),
  );
  const warnedOf = similar.map(({ id }) => id);
  // Recorded now and lifted on approval, so that a denial, a timeout and a crash all leave the guard up.
  journal.guard(warnedOf);

  const reasons = [warnOf(similar, context.clock.now(), plan.prompt.language), plan.needsPerson];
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
