import { SECOND } from "../basics/units.ts";
import { retryUnsent } from "../io/retry.ts";
import type { Intent } from "../journal/entry.ts";
import type { Journal } from "../journal/journal.ts";
import { endingSeen, stateAfter, type WriteState } from "../journal/life-cycle.ts";
import { warnOf } from "../journal/repeats.ts";
import { EarlyReply, ErrandError, isRefusal, messageOf, replyForError, throwIfAborted } from "../replies/errors.ts";
import { blocked, hasSucceeded, type Reply, unknownOutcome } from "../replies/reply.ts";
import type { Context, RetryPolicy } from "../service/context.ts";
import type { Attempt } from "../service/tool.ts";
import { ifStateWorks } from "../state/store.ts";
import { pollUntil } from "../time/waiting.ts";
import { wasAskedTogether, type Proposal } from "./consent.ts";
import type { Outcome } from "./group-reply.ts";
import { look } from "./settle.ts";
import type { Requester, Write } from "./write.ts";

const SAME_STEP_WAIT = { everyMs: 25, forMs: 20 * SECOND };

export function withdrawal({ assertCurrent }: Requester): ErrandError | undefined {
  try {
    assertCurrent?.();
    return undefined;
  } catch (error) {
    return new ErrandError("cancelled", `The host withdrew this call (${messageOf(error)}).`);
  }
}

/** Sends the requests of one write, and knows whether any of them may have changed something. */
class Requests {
  readonly #context: Context;
  readonly #requester: Requester;
  #sent = 0;
  #refused = 0;

  constructor(context: Context, requester: Requester) {
    this.#context = context;
    this.#requester = requester;
  }

  get mayHaveActed(): boolean {
    return this.#sent > this.#refused;
  }

  send<Result>(attempt: () => Promise<Result>, policy?: RetryPolicy): Promise<Result> {
    return retryUnsent(this.#context, () => this.#sendOnce(attempt), policy);
  }

  async #sendOnce<Result>(attempt: () => Promise<Result>): Promise<Result> {
    const withdrawn = withdrawal(this.#requester);
    if (withdrawn) throw withdrawn;
    this.#sent += 1;
    try {
      return await attempt();
    } catch (error) {
      if (isRefusal(error)) this.#refused += 1;
      throw error;
    }
  }
}

/** Journals the intent and resolves to its id, unless a write that the prompt did not warn of has come in between. */
async function begin({ requester, context }: Write, proposal: Proposal, journal: Journal): Promise<number> {
  const { rule, approvedEarlierBy, warnedOf } = proposal;
  const approvedBy = approvedEarlierBy ?? (rule ? `autoApprove:${rule}` : "person");
  const intent: Intent = { ...proposal.intent, approvedBy, requestedBy: requester.label };

  throwIfAborted(context.signal);
  const { id, similar } = await pollUntil(context, () => journal.begin(intent, warnedOf, requester.unreported), {
    ...SAME_STEP_WAIT,
    isDone: (tried) => tried.id !== undefined || !tried.similar.every((entry) => wasAskedTogether(entry, proposal)),
  });
  if (id !== undefined) return id;
  journal.guard(similar.map((entry) => entry.id));
  if (similar[0]) journal.noteDropped(intent, similar[0].id);
  const warning = warnOf(similar, context.clock.now());
  throw new EarlyReply(blocked("possible_repeat", `Nothing was done. ${warning} Ask the person first.`));
}

/** Runs the tool. An error is a plain failure only if every request that left was refused. */
export async function attemptOnce(
  { tool, requester, context }: Write,
  attempt: Attempt,
  isStopped: () => boolean,
): Promise<{ reply: Reply; state: WriteState }> {
  const requests = new Requests(context, requester);
  try {
    const write = requests.send.bind(requests);
    const reply = await tool.perform(attempt.action, { ...context, journalId: attempt.journalId, write, isStopped });
    return { reply, state: stateAfter(reply, requests.mayHaveActed) };
  } catch (error) {
    if (!requests.mayHaveActed) {
      const refusal = replyForError(error);
      const text = refusal.status === "failed" ? `${refusal.text} Nothing was changed.` : refusal.text;
      return { reply: { ...refusal, text }, state: "failed" };
    }
    const seen = await look(tool, attempt, context);
    if (seen) return { reply: seen, state: endingSeen(seen) };
    const doubt = `The outcome is unknown: it may have gone through, so do not repeat it. ${messageOf(error)}`;
    return { reply: unknownOutcome(`${doubt} ${tool.howToCheck}`), state: "unknown" };
  }
}

/** Journals an approved write, performs it once, and records what is known of its outcome. */
export async function perform(
  write: Write,
  proposal: Proposal,
  journal: Journal,
  isStopped: () => boolean,
): Promise<Required<Outcome>> {
  const { tool, args, context } = write;
  const startedAt = context.clock.now();
  const journalId = await begin(write, proposal, journal);
  const { reply, state } = await attemptOnce(
    write,
    { journalId, action: proposal.intent.action, startedAt },
    isStopped,
  );

  // The write is over either way. An entry that cannot be closed reads as unknown, which errs on the safe side.
  ifStateWorks(() => {
    journal.finish(journalId, state, reply.text);
    if (reply.inverse && !proposal.intent.irreversible) journal.keepInverse(journalId, reply.inverse);
  });
  if (reply.status === "unknown")
    return { reply: { ...reply, details: { ...reply.details, journal_id: journalId } }, journalId, state };
  const later = hasSucceeded(reply) ? await tool.afterwards?.(reply, args, context).catch(() => reply) : undefined;
  return { reply: later ?? reply, journalId, state };
}
