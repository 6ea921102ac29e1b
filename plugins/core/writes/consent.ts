import { SECOND } from "../basics/units.ts";
import type { JournalEntry } from "../journal/entry.ts";
import type { Journal } from "../journal/journal.ts";
import { warnOf } from "../journal/repeats.ts";
import { blocked, type Reply } from "../replies/reply.ts";
import { joinParts } from "../text/text.ts";
import { approvingRule } from "./auto-approve.ts";
import type { PlannedWrite } from "./plan.ts";
import { settleByLooking } from "./settle.ts";
import type { Write } from "./write.ts";

const SAME_STEP_MS = 2 * SECOND;

/** A planned write, and what it takes for it to go ahead. It is stored while the prompt is open. */
export interface Proposal {
  intent: PlannedWrite["intent"];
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

export function needsPerson({ rule, approvedEarlierBy }: Proposal): boolean {
  return rule === undefined && approvedEarlierBy === undefined;
}

/** Another write from the same step of the model. It cannot be a retry, so it is waited for, not warned of. */
export function wasAskedTogether(entry: JournalEntry, proposal: Pick<Proposal, "intent" | "plannedAt">): boolean {
  const isDifferent = entry.fingerprint !== proposal.intent.fingerprint;
  return entry.status === "started" && isDifferent && entry.startedAt > proposal.plannedAt - SAME_STEP_MS;
}

/** The writes that this one might repeat, once those in doubt have been looked into. */
async function similarWrites(intent: Proposal["intent"], write: Write, journal: Journal): Promise<JournalEntry[]> {
  const similar = journal.similarTo(intent, write.requester.unreported);
  const doubtful = similar.filter(({ status }) => status === "unknown");
  if (doubtful.length === 0) return similar;
  await Promise.all(doubtful.map((entry) => settleByLooking(entry, write.context)));
  return journal.similarTo(intent, write.requester.unreported);
}

/** Decides whether a planned write takes a person. `caution` is the group's own reason for one. */
export async function propose(
  { write, plan, intent, plannedAt }: PlannedWrite,
  journal: Journal,
  autoApprove: string[],
  caution?: string,
): Promise<Proposal> {
  const { tool, context } = write;
  const similar = (await similarWrites(intent, write, journal)).filter(
    (entry) => !wasAskedTogether(entry, { intent, plannedAt }),
  );
  const warnedOf = similar.map(({ id }) => id);
  // Recorded now and lifted on approval, so that a denial, a timeout and a crash all leave the guard up.
  journal.guard(warnedOf);

  const reasons = [warnOf(similar, context.clock.now(), plan.prompt.language), plan.needsPerson, caution];
  const warning = joinParts(reasons, " ") || undefined;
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
  return proposal;
}

/** The answer to a write that reached the tool with neither a grant nor a rule. */
export function refuseUnapproved(warning: string | undefined): Reply {
  const why = warning ?? "An approval counts once, and only for the arguments that were shown.";
  return blocked("approval_required", `Nothing was done: a person must approve this at the host's prompt. ${why}`);
}
