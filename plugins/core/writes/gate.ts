import { SECOND } from "../basics/units.ts";
import type { Journal } from "../journal/journal.ts";
import { fingerprint } from "../json/values.ts";
import type { Reply } from "../replies/reply.ts";
import type { Prompt } from "../service/tool.ts";
import type { GeneralSetup } from "../settings/settings.ts";
import { ifStateWorks, type Store } from "../state/store.ts";
import type { Clock } from "../time/clock.ts";
import { withDeadline } from "../time/waiting.ts";
import { approvingRule } from "./auto-approve.ts";
import { needsPerson, type Proposal, propose, refuseUnapproved } from "./consent.ts";
import { type Answer, Grants } from "./grants.ts";
import { perform } from "./perform.ts";
import { Queue, READY_MS } from "./queue.ts";
import type { Write } from "./write.ts";

/** Planning ends with a reply of our own before the host gives up on the hook. */
export const PLAN_DEADLINE_MS = 80 * SECOND;

export interface ApprovalRequest {
  prompt: Prompt;
  warning: string | undefined;
  resolve: (answer: Answer) => void;
}

/** A call to a write tool that has passed the rules on who may ask. */
export interface WriteCall extends Write {
  id: string;
  /** The agent turn that it belongs to. */
  turn: string | undefined;
  /** Nobody is there: it may only carry on what was approved. */
  isBackground: boolean;
  /** The name that was called, which `tool` may stand in for. */
  name: string;
}

/** What the gate needs of an installation. */
export interface GateParts {
  coreStore: Store;
  clock: Clock;
  journal: Journal;
  /** Read at each use, since the person may save a change at any time. */
  readonly general: GeneralSetup;
}

/** An approval is for one call with these very arguments. */
function keyOf({ id, name, args }: WriteCall): string {
  return fingerprint([id, name, args]);
}

function targetsOf({ intent }: Proposal): string[] {
  return intent.digests?.targets ?? [];
}

/** The way of every write. It comes by twice: to `review` in the approval hook, and then to `pass` in the tool. */
export class Gate {
  readonly #parts: GateParts;
  readonly #grants: Grants;
  readonly #queue: Queue;
  readonly #explain: (error: unknown) => Reply;

  constructor(parts: GateParts, explain: (error: unknown) => Reply) {
    this.#parts = parts;
    this.#grants = new Grants(parts.coreStore, parts.clock);
    this.#queue = new Queue(parts.coreStore, parts.clock);
    this.#explain = explain;
  }

  /**
   * Plans the write and leaves the verdict for `pass`. Resolves to the prompt, if one is due. If nothing can be stored,
   * nobody is prompted, and `pass` then says why.
   */
  async review(write: WriteCall): Promise<ApprovalRequest | undefined> {
    const { turn } = write;
    const key = keyOf(write);
    // Before the first await, so that the queue has the order in which the model asked.
    if (turn) ifStateWorks(() => this.#queue.join(turn, key, PLAN_DEADLINE_MS));
    const planned = await this.#propose(write);
    return ifStateWorks(() => {
      if ("reply" in planned) {
        this.#queue.leave(key);
        this.#grants.issue(key, planned, true);
        return undefined;
      }
      const { proposal, prompt } = planned;
      const isAsked = needsPerson(proposal);
      const grant = this.#grants.issue(key, { proposal }, !isAsked);
      this.#keepPlace(key, proposal, isAsked ? this.#parts.general.approvalTimeoutMs : 0);
      const resolve = (answer: Answer): void => {
        this.#grants.resolve(grant, answer);
        if (answer === "approved") this.#keepPlace(key, proposal, 0);
        else this.#queue.leave(key);
      };
      if (!isAsked) return undefined;
      return { prompt, warning: proposal.warning, resolve: (answer) => ifStateWorks(() => resolve(answer)) };
    });
  }

  /**
   * Performs the write if a person approved this very call, or a rule that still stands covers it.
   * `checkAgain` throws if the settings have come to refuse the call while it waited.
   */
  async pass(write: WriteCall, checkAgain: () => Promise<unknown>): Promise<Reply> {
    const { tool, context } = write;
    const key = keyOf(write);
    try {
      // Without a grant the hook did not run, so nobody was asked, and only a rule can let the write through.
      const granted = this.#grants.take(key);
      const verdict = granted ?? (await this.#propose(write));
      if ("reply" in verdict) return verdict.reply;

      const { proposal } = verdict;
      if (needsPerson(proposal) && !granted) {
        this.#grants.assertStorable({ proposal });
        return refuseUnapproved(proposal);
      }
      if (write.isBackground && proposal.approvedEarlierBy === undefined) return refuseUnapproved(proposal);

      await this.#queue.waitForEarlier(key, targetsOf(proposal), context.signal);
      await checkAgain();
      const isRuleGone = proposal.rule && !approvingRule(this.#parts.general.autoApprove, tool.name);
      if (isRuleGone) return refuseUnapproved(proposal);

      for (const [words, date] of proposal.datesRead ?? []) context.datesRead.set(words, date);
      return await perform(write, proposal, this.#parts.journal);
    } finally {
      ifStateWorks(() => this.#queue.leave(key));
    }
  }

  #keepPlace(key: string, proposal: Proposal, promptMs: number): void {
    this.#queue.keepPlace(key, targetsOf(proposal), promptMs + READY_MS);
  }

  #propose(write: WriteCall): ReturnType<typeof propose> {
    const { journal, general } = this.#parts;
    const context = withDeadline(write.context, PLAN_DEADLINE_MS);
    return propose({ ...write, context }, journal, general.autoApprove).catch((error: unknown) => {
      return { reply: this.#explain(error) };
    });
  }
}
