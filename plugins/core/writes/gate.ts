import { fingerprint } from "../json/values.ts";
import type { Reply } from "../replies/reply.ts";
import type { Prompt } from "../service/tool.ts";
import { ifStateWorks, type Store } from "../state/store.ts";
import type { Clock } from "../time/clock.ts";
import { needsPerson, refuseUnapproved } from "./consent.ts";
import { type Answer, Grants } from "./grants.ts";
import { attemptOnce } from "./perform.ts";
import { planWrite } from "./plan.ts";
import { Queue, READY_MS } from "./queue.ts";
import { PLAN_DEADLINE_MS, review } from "./review.ts";
import { Run, type RunParts } from "./run.ts";
import { stopCalls, whileUnderWay } from "./stops.ts";
import { proposalsIn, type Reviewed, type Verdict, warningOf } from "./verdict.ts";
import type { WriteCall } from "./write.ts";

export interface ApprovalRequest {
  prompt: Prompt;
  warning: string | undefined;
  resolve: (answer: Answer) => void;
}

/** What the gate needs of an installation. */
export interface GateParts extends RunParts {
  bundle: { id: string };
  coreStore: Store;
  clock: Clock;
}

/** An approval is for one call with these very arguments. */
function keyOf({ id, name, args }: WriteCall): string {
  return fingerprint([id, name, args]);
}

function targetsOf(reviewed: Reviewed): string[] {
  return proposalsIn(reviewed).flatMap(({ intent }) => intent.digests?.targets ?? []);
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
   * Plans the call and leaves the verdict for `pass`. Resolves to the prompt, if one is due. If nothing can be stored,
   * nobody is prompted, and `pass` then says why.
   */
  async review(call: WriteCall): Promise<ApprovalRequest | undefined> {
    const { turn } = call;
    const key = keyOf(call);
    // Before the first await, so that the queue has the order in which the model asked.
    if (turn) ifStateWorks(() => this.#queue.join(turn, key, PLAN_DEADLINE_MS));
    const planned = await this.#review(call);
    return ifStateWorks(() => {
      if ("reply" in planned) {
        this.#queue.leave(key);
        this.#grants.issue(key, planned, true);
        return undefined;
      }
      const { reviewed, prompt } = planned;
      const isAsked = proposalsIn(reviewed).some(needsPerson);
      const grant = this.#grants.issue(key, reviewed, !isAsked);
      this.#keepPlace(key, reviewed, isAsked ? this.#parts.general.approvalTimeoutMs : 0);
      const resolve = (answer: Answer): void => {
        if (answer !== "unanswered")
          for (const { intent } of proposalsIn(reviewed)) this.#parts.journal.forgetDropped(intent);
        this.#grants.resolve(grant, answer);
        if (answer === "approved") this.#keepPlace(key, reviewed, 0);
        else this.#queue.leave(key);
      };
      if (!isAsked) return undefined;
      return { prompt, warning: warningOf(reviewed), resolve: (answer) => ifStateWorks(() => resolve(answer)) };
    });
  }

  /** Performs the writes if a person approved this very call, or rules that still stand cover each of them. */
  async pass(call: WriteCall): Promise<Reply> {
    const key = keyOf(call);
    try {
      const verdict = this.#grants.take(key) ?? (await this.#withoutGrant(call));
      if ("reply" in verdict) return verdict.reply;
      const isCarriedOn = proposalsIn(verdict).every(({ approvedEarlierBy }) => approvedEarlierBy !== undefined);
      if (call.isBackground && !isCarriedOn) return refuseUnapproved(warningOf(verdict));
      return await whileUnderWay(this.#owner, async (underWay) => {
        underWay.stepsLeft = verdict.steps.length;
        await this.#queue.waitForEarlier(key, targetsOf(verdict), call.context.signal);
        return new Run(call, verdict, this.#parts, underWay).toEnd(this.#explain);
      });
    } finally {
      ifStateWorks(() => this.#queue.leave(key));
    }
  }

  /**
   * For the hang-up of `/errands stop` when the state file cannot be written. It is the one write that goes out with no
   * grant and no record: the command is its consent, and ending a call twice does no harm.
   */
  async passUnrecorded(call: WriteCall): Promise<Reply> {
    const planned = await planWrite(await call.admit(undefined));
    if ("status" in planned) return planned;
    const attempt = { journalId: 0, action: planned.plan.action, startedAt: planned.plannedAt };
    return (await attemptOnce(planned.write, attempt, () => false)).reply;
  }

  /** Returns how many approved steps will now not be sent. */
  stop(): number {
    return stopCalls(this.#owner);
  }

  get #owner(): string {
    return `${this.#parts.bundle.id} ${this.#parts.coreStore.path}`;
  }

  /** The hook did not run, so nobody was asked, and only rules can let the call through. */
  async #withoutGrant(call: WriteCall): Promise<Verdict> {
    const planned = await this.#review(call);
    if ("reply" in planned) return planned;
    const { reviewed } = planned;
    if (!proposalsIn(reviewed).some(needsPerson)) return reviewed;
    this.#grants.assertStorable(reviewed);
    return { reply: refuseUnapproved(warningOf(reviewed)) };
  }

  #keepPlace(key: string, reviewed: Reviewed, promptMs: number): void {
    this.#queue.keepPlace(key, targetsOf(reviewed), promptMs + READY_MS);
  }

  #review(call: WriteCall): ReturnType<typeof review> {
    const { journal, general } = this.#parts;
    const reviewer = { journal, autoApprove: general.autoApprove, explain: this.#explain };
    return review(call, reviewer).catch((error: unknown) => ({ reply: this.#explain(error) }));
  }
}
