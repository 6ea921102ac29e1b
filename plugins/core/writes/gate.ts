import { SECOND } from "../io/clock.ts";
import { giveWay } from "../io/turns.ts";
import { withDeadline } from "../io/waiting.ts";
import { fingerprint } from "../json/values.ts";
import type { Details, Reply } from "../replies/reply.ts";
import { approvingRule, senderLabel } from "../runtime/access.ts";
import type { Call } from "../runtime/call.ts";
import type { Installation } from "../runtime/installation.ts";
import type { Context } from "../service/context.ts";
import type { WriteTool } from "../service/tool.ts";
import { ifStateWorks } from "../state/store.ts";
import { needsPerson, type Proposal, propose, refuseUnapproved } from "./consent.ts";
import { type Answer, Grants } from "./grants.ts";
import { perform } from "./perform.ts";
import type { Prompt } from "./prompt.ts";
import { Queue, READY_MS } from "./queue.ts";

/** Planning ends with a reply of our own before the host gives up on the hook. */
export const PLAN_DEADLINE_MS = 80 * SECOND;

export interface ApprovalRequest {
  prompt: Prompt;
  warning: string | undefined;
  resolve: (answer: Answer) => void;
}

/** A call to a write tool that has passed the rules on who may ask, with its arguments read. */
export interface WriteCall {
  call: Call;
  tool: WriteTool;
  args: Details;
  context: Context;
}

function keyOf({ call, args }: WriteCall): string {
  return fingerprint([call.id, call.tool, args]);
}

/** The way of every write. It comes by twice: in the approval hook, and then in the tool. */
export class Gate {
  readonly #installation: Installation;
  readonly #grants: Grants;
  readonly #queue: Queue;
  readonly #explain: (error: unknown) => Reply;

  constructor(installation: Installation, explain: (error: unknown) => Reply) {
    this.#installation = installation;
    this.#grants = new Grants(installation.coreStore, installation.clock);
    this.#queue = new Queue(installation.coreStore, installation.clock);
    this.#explain = explain;
  }

  /** Plans the write and leaves the verdict for `pass`. Resolves to the prompt, if one is due. */
  async review(write: WriteCall): Promise<ApprovalRequest | undefined> {
    const key = keyOf(write);
    const { turn } = write.call;
    if (turn) ifStateWorks(() => this.#queue.join(turn, key, PLAN_DEADLINE_MS));
    // Arguments and plans may be megabytes, so each step that reads or stores them has a turn of its own.
    await giveWay();
    const planned = await this.#propose(write);
    await giveWay();
    return ifStateWorks(() => {
      if ("reply" in planned) {
        this.#queue.leave(key);
        this.#grants.issue(key, planned, true);
        return undefined;
      }
      const { proposal, prompt } = planned;
      const isAsked = needsPerson(proposal);
      const grant = this.#grants.issue(key, { proposal }, !isAsked);
      this.#keepPlace(key, proposal, isAsked ? this.#installation.general.approvalTimeoutMs : 0);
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
   * `admitAgain` throws if the settings have come to refuse the call while it waited its turn.
   */
  async pass(write: WriteCall, admitAgain: () => Promise<unknown>): Promise<Reply> {
    const { call, tool, args, context } = write;
    const key = keyOf(write);
    try {
      await giveWay();
      const granted = this.#grants.take(key);
      const verdict = granted ?? (await this.#propose(write));
      if ("reply" in verdict) return verdict.reply;

      const { proposal } = verdict;
      if (needsPerson(proposal) && !granted) {
        this.#grants.assertStorable({ proposal });
        return refuseUnapproved(proposal);
      }
      if (call.isBackground && proposal.approvedEarlierBy === undefined) return refuseUnapproved(proposal);

      await this.#queue.waitForTurn(key, targetsOf(proposal), context.signal);
      await giveWay();
      await admitAgain();
      const isRuleGone = proposal.rule && !approvingRule(this.#installation.general.autoApprove, tool.name);
      if (isRuleGone) return refuseUnapproved(proposal);

      for (const [words, date] of proposal.datesRead ?? []) context.datesRead.set(words, date);
      const requester = {
        label: senderLabel(call.sender),
        assertCurrent: call.assertCurrent,
        cellWrites: call.cellWrites,
      };
      return await perform(tool, proposal, args, requester, context);
    } finally {
      ifStateWorks(() => this.#queue.leave(key));
    }
  }

  #keepPlace(key: string, proposal: Proposal, promptMs: number): void {
    this.#queue.keepPlace(key, targetsOf(proposal), promptMs + READY_MS);
  }

  #propose({ call, tool, args, context }: WriteCall): ReturnType<typeof propose> {
    const { autoApprove } = this.#installation.general;
    return propose(tool, args, withDeadline(context, PLAN_DEADLINE_MS), autoApprove, call.cellWrites).catch(
      (error: unknown) => ({
        reply: this.#explain(error),
      }),
    );
  }
}

function targetsOf({ intent }: Proposal): string[] {
  return intent.footprint?.targets ?? [];
}
