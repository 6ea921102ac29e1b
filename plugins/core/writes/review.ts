// Plans every step of a call, and decides whether a person must be asked. A single write is a group of one.
import pLimit from "p-limit";
import { SECOND } from "../basics/units.ts";
import type { Journal } from "../journal/journal.ts";
import { overlaps } from "../journal/repeats.ts";
import { invalidInput } from "../replies/errors.ts";
import type { Reply } from "../replies/reply.ts";
import type { Prompt } from "../service/tool.ts";
import { withDeadline } from "../time/waiting.ts";
import { approvingRule, isExcepted } from "./auto-approve.ts";
import { needsPerson, propose } from "./consent.ts";
import { promptFor } from "./group-prompt.ts";
import { replyToGaps, replyToGroup } from "./group-reply.ts";
import { type PlannedWrite, planWrite } from "./plan.ts";
import { AwaitsStep, References } from "./references.ts";
import { isUndo, proposalsIn, type Reviewed, warningOf } from "./verdict.ts";
import type { GroupStep, WriteCall } from "./write.ts";

/** Planning ends with a reply of our own before the host gives up on the hook. */
export const PLAN_DEADLINE_MS = 80 * SECOND;
const PLANS_AT_ONCE = 4;

export interface Reviewer {
  journal: Journal;
  autoApprove: string[];
  explain: (error: unknown) => Reply;
}

/** Undefined for a step that cannot be planned until an earlier one is. */
type Planned = PlannedWrite | Reply | undefined;

async function planAll(
  call: WriteCall,
  steps: (GroupStep | undefined)[],
  { explain }: Reviewer,
): Promise<{ plans: Planned[]; references: References }> {
  const { signal, timeLeft } = call.context;
  const pending: Promise<Planned>[] = [];
  const references = new References(pending);
  const planStep = async (step: GroupStep | undefined, index: number): Promise<Planned> => {
    const write = await call.admit(step);
    if (write.tool.takesMinutes && index < steps.length - 1) {
      throw invalidInput(`${write.tool.name} takes minutes, so it can only be the last step.`);
    }
    const group = step ? references.viewFor(index, write.context.service.id) : write.context.group;
    const planned = await planWrite({ ...write, context: { ...write.context, signal, timeLeft, group } });
    if (step && !step.undoes && "plan" in planned) references.assertUnderstood(index, step.args);
    return planned;
  };
  // They start in order, so a step that waits for an earlier one never holds that one's place.
  const limit = pLimit(PLANS_AT_ONCE);
  for (const [index, step] of steps.entries()) {
    pending.push(
      limit(planStep, step, index).catch((error: unknown) =>
        error instanceof AwaitsStep ? undefined : explain(error),
      ),
    );
  }
  return { plans: await Promise.all(pending), references };
}

/** Alone, the second of two such writes would be stopped as a repeat. */
function repeatWithin({ intent }: PlannedWrite, earlier: (PlannedWrite | Reply)[]): string | undefined {
  const index = earlier.findIndex(
    (other) =>
      "intent" in other &&
      other.intent.kind === intent.kind &&
      overlaps(other.intent.digests?.requests ?? [], intent.digests?.requests ?? []),
  );
  return index === -1 ? undefined : `It repeats step ${index + 1}.`;
}

/** A person who is asked sees every step, and so approves them all. */
function applyConsent(call: WriteCall, reviewed: Reviewed, { journal, autoApprove }: Reviewer): void {
  const proposals = proposalsIn(reviewed);
  const alwaysAsks = isUndo(reviewed) || (call.expand && isExcepted(autoApprove, call.name));
  if (!alwaysAsks && !proposals.some(needsPerson)) return;
  const [repeated] = proposals.flatMap(({ warnedOf }) => warnedOf);
  const wouldRunUnasked = !alwaysAsks && proposals.every(({ intent }) => approvingRule(autoApprove, intent.tool));
  for (const proposal of proposals) {
    // Noted now and forgotten when a person answers, since nothing tells of a prompt that nobody could see.
    if (repeated !== undefined && wouldRunUnasked) journal.noteDropped(proposal.intent, repeated);
    [proposal.rule, proposal.approvedEarlierBy] = [undefined, undefined];
  }
}

export async function review(
  asked: WriteCall,
  reviewer: Reviewer,
): Promise<{ reviewed: Reviewed; prompt: Prompt } | { reply: Reply }> {
  const call = { ...asked, context: withDeadline(asked.context, PLAN_DEADLINE_MS) };
  const group = await call.expand?.(call.context);
  const steps = group?.steps ?? [undefined];
  const { plans, references } = await planAll(call, steps, reviewer);

  const [only] = plans;
  if (!group && only && "status" in only) return { reply: only };
  const isReady = (planned: Planned): planned is PlannedWrite | Reply =>
    planned !== undefined && ("plan" in planned || planned.status === "completed");
  if (!plans.every(isReady)) {
    return {
      reply: replyToGaps(
        steps.map((step, index) => ({
          tool: step?.tool ?? call.name,
          reply: isReady(plans[index]) ? null : plans[index],
        })),
      ),
    };
  }

  const reviewed: Reviewed = { ...group, steps: [], token: group && references.token };
  for (const [index, planned] of plans.entries()) {
    const step = steps[index];
    if ("status" in planned) {
      reviewed.steps.push({ step, idle: planned, refers: references.isUsedBy(index) });
      continue;
    }
    const intent = { ...planned.intent, undoes: step?.undoes?.id };
    const caution = repeatWithin(planned, plans.slice(0, index));
    const proposal = await propose({ ...planned, intent }, reviewer.journal, reviewer.autoApprove, caution);
    reviewed.steps.push({ step, proposal, identity: references.isUsedBy(index) ? planned.identity : undefined });
  }
  if (plans.every((planned) => "status" in planned))
    return {
      reply: replyToGroup(
        reviewed,
        plans.map((reply) => ({ reply })),
      ),
    };
  applyConsent(call, reviewed, reviewer);
  return { reviewed, prompt: promptFor(plans, reviewed, isUndo(reviewed), warningOf(reviewed)) };
}
