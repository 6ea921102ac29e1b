// Carries out the approved steps of a call, in order, until one fails or is left in doubt.
import type { Journal } from "../journal/journal.ts";
import { blocked, changedSincePrompt, type Reply } from "../replies/reply.ts";
import type { GeneralSetup } from "../settings/settings.ts";
import { ifStateWorks } from "../state/store.ts";
import { joinParts } from "../text/text.ts";
import { approvingRule } from "./auto-approve.ts";
import { refuseUnapproved } from "./consent.ts";
import { endingOf, type Outcome, replyToGroup } from "./group-reply.ts";
import { perform, withdrawal } from "./perform.ts";
import { planWrite, withDateNote } from "./plan.ts";
import { withRealIds } from "./references.ts";
import type { CallUnderWay } from "./stops.ts";
import { isUndo, proposalsIn, type Reviewed, type ReviewedStep } from "./verdict.ts";
import type { Write, WriteCall } from "./write.ts";

export interface RunParts {
  journal: Journal;
  /** Read at each use, since the person may save a change at any time. */
  readonly general: GeneralSetup;
}

export class Run {
  readonly #call: WriteCall;
  readonly #reviewed: Reviewed;
  readonly #parts: RunParts;
  readonly #underWay: CallUnderWay;
  readonly #outcomes: Outcome[] = [];
  /** The services at which a step has been sent. */
  readonly #touched = new Set<string>();
  #groupId: number | undefined;

  constructor(call: WriteCall, reviewed: Reviewed, parts: RunParts, underWay: CallUnderWay) {
    this.#call = call;
    this.#reviewed = reviewed;
    this.#parts = parts;
    this.#underWay = underWay;
  }

  async toEnd(explain: (error: unknown) => Reply): Promise<Reply> {
    const reviewed = this.#reviewed;
    if (proposalsIn(reviewed).length > 1) this.#groupId = this.#parts.journal.newGroupId();
    let isCutShort = false;
    for (const [index, step] of reviewed.steps.entries()) {
      this.#underWay.stepsLeft = reviewed.steps.length - index - 1;
      const outcome = await this.#take(step).catch((error: unknown) => ({ reply: explain(error) }));
      this.#outcomes.push(outcome);
      isCutShort = !["done", "unchanged"].includes(endingOf(outcome, isUndo(reviewed)));
      if (isCutShort) break;
    }
    ifStateWorks(() => this.#handOver(isCutShort));
    const [first] = this.#outcomes;
    return first && !this.#call.expand ? first.reply : replyToGroup(reviewed, this.#outcomes, this.#groupId);
  }

  async #take(reviewed: ReviewedStep): Promise<Outcome> {
    // Again, since a rule may have been tightened while the prompt was open, or while an earlier step ran.
    const write = await this.#call.admit(reviewed.step);
    if (this.#underWay.isStopped)
      return { reply: blocked("stopped", "Nothing was done: the owner sent /errands stop.") };
    if ("idle" in reviewed)
      return { reply: reviewed.refers ? reviewed.idle : await this.#confirmIdle(write, reviewed.idle) };

    const { journal, general } = this.#parts;
    const { identity, step } = reviewed;
    const isRuleGone = reviewed.proposal.rule && !approvingRule(general.autoApprove, write.tool.name);
    if (isRuleGone) return { reply: refuseUnapproved(undefined) };

    const replies = this.#outcomes.map(({ reply }) => reply);
    const proposal = identity
      ? withRealIds(reviewed.proposal, identity, this.#reviewed.token ?? "", replies)
      : reviewed.proposal;
    const intent = { ...proposal.intent, groupId: this.#groupId };
    // The person saw the steps together, so none of them is a repeat of another that they were not warned of.
    const warnedOf = [...proposal.warnedOf, ...this.#journalIds(this.#outcomes)];
    for (const [words, date] of proposal.datesRead ?? []) write.context.datesRead.set(words, date);
    this.#touched.add(intent.service);
    const outcome = await perform(write, { ...proposal, intent, warnedOf }, journal, () => this.#underWay.isStopped);
    if (!step) return outcome;
    const reply = withDateNote(outcome.reply, write.context);
    return { ...outcome, reply: { ...reply, text: joinParts([reply.text, write.note], "\n") } };
  }

  /** What was already so at the prompt may not be any more, as when a message takes its chat out of the archive. */
  async #confirmIdle(write: Write, idle: Reply): Promise<Reply> {
    if (!this.#touched.has(write.context.service.id) || isUndo(this.#reviewed)) return idle;
    const planned = await planWrite(write);
    return "status" in planned
      ? planned
      : changedSincePrompt("An earlier step has made it necessary, and it was not approved.");
  }

  /** Until the model has the reply it may retry in other words, so a write that is not reported guards its place. */
  #handOver(isCutShort: boolean): void {
    const { journal } = this.#parts;
    const { context, requester } = this.#call;
    // A model that sends the whole group again must not repeat the steps that are done.
    if (isCutShort) journal.guardRequests(this.#journalIds(this.#outcomes.slice(0, -1)));
    if (context.signal.aborted || withdrawal(requester)) return;
    for (const id of this.#journalIds(this.#outcomes.filter(({ state }) => state !== "unknown"))) {
      if (requester.unreported) requester.unreported.push(id);
      else journal.markReported(id);
    }
  }

  #journalIds(outcomes: Outcome[]): number[] {
    return outcomes.flatMap(({ journalId }) => journalId ?? []);
  }
}
