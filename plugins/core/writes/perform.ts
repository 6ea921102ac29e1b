import { SECOND } from "../io/clock.ts";
import { retryUnsent } from "../io/retry.ts";
import { pollUntil } from "../io/waiting.ts";
import { EarlyReply, ErrandError, isRefusal, messageOf, replyForError, throwIfAborted } from "../replies/errors.ts";
import { blocked, type Details, hasSucceeded, type Reply, unknownOutcome } from "../replies/reply.ts";
import type { Context, RetryPolicy } from "../service/context.ts";
import type { Attempt, WriteTool } from "../service/tool.ts";
import { ifStateWorks } from "../state/store.ts";
import { isSibling, type Proposal } from "./consent.ts";
import type { Admission, Intent, Outcome } from "./journal.ts";
import { warnOf } from "./repeats.ts";
import { findingIn, look } from "./settle.ts";

const SIBLING_WAIT = { everyMs: 25, forMs: 20 * SECOND };

export interface Requester {
  label: string | undefined;
  /** Throws once the host has withdrawn the turn's authority. */
  assertCurrent: (() => void) | undefined;
  cellWrites: number[] | undefined;
}

function withdrawal({ assertCurrent }: Requester): ErrandError | undefined {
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

/** Journals the intent, unless a write that the prompt did not warn of has come in between. */
async function admit(proposal: Proposal, requester: Requester, context: Context): Promise<number> {
  const { rule, approvedEarlierBy, warnedOf } = proposal;
  const approvedBy = approvedEarlierBy ?? (rule ? `autoApprove:${rule}` : "person");
  const intent: Intent = { ...proposal.intent, approvedBy, requestedBy: requester.label };
  const isDone = ({ obstacles }: Admission): boolean =>
    obstacles.length === 0 || obstacles.some((entry) => !isSibling(entry, proposal));

  throwIfAborted(context.signal);
  const begin = (): Admission => context.journal.begin(intent, warnedOf, requester.cellWrites);
  const { id, obstacles } = await pollUntil(context, begin, { isDone, ...SIBLING_WAIT });
  if (id !== undefined) return id;
  context.journal.challenge(obstacles.map((entry) => entry.id));
  const warning = warnOf(obstacles, context.clock.now());
  throw new EarlyReply(blocked("possible_repeat", `Nothing was done. ${warning} Ask the person first.`));
}

interface Ending {
  reply: Reply;
  outcome: Outcome;
}

function endingOf(reply: Reply, requests: Requests): Ending {
  if (hasSucceeded(reply)) return { reply, outcome: "completed" };
  if (reply.status === "unknown") return { reply, outcome: "unknown" };
  return { reply, outcome: requests.mayHaveActed && !reply.changedNothing ? "partial" : "failed" };
}

function endingOfRefusal(error: unknown): Ending {
  const refusal = replyForError(error);
  const text = refusal.status === "failed" ? `${refusal.text} Nothing was changed.` : refusal.text;
  return { reply: { ...refusal, text }, outcome: "failed" };
}

async function endingOfDoubt(error: unknown, tool: WriteTool, attempt: Attempt, context: Context): Promise<Ending> {
  const seen = await look(tool, attempt, context);
  if (seen) return { reply: seen, outcome: findingIn(seen) };
  const doubt = `The outcome is unknown: it may have gone through, so do not repeat it. ${messageOf(error)}`;
  return { reply: unknownOutcome(`${doubt} ${tool.howToCheck}`), outcome: "unknown" };
}

/** Journals an approved write, performs it once, and records what is known of its outcome. */
export async function perform(
  tool: WriteTool,
  proposal: Proposal,
  args: Details,
  requester: Requester,
  context: Context,
): Promise<Reply> {
  const { journal, clock, signal } = context;
  const { action } = proposal.intent;
  const startedAt = clock.now();
  const journalId = await admit(proposal, requester, context);

  const requests = new Requests(context, requester);
  let ending: Ending;
  try {
    const write = requests.send.bind(requests);
    ending = endingOf(await tool.perform(action, { ...context, journalId, write }), requests);
  } catch (error) {
    ending = requests.mayHaveActed
      ? await endingOfDoubt(error, tool, { journalId, action, startedAt }, context)
      : endingOfRefusal(error);
  }

  let { reply } = ending;
  // The write is over either way. An entry that cannot be closed reads as unknown, which errs on the safe side.
  ifStateWorks(() => journal.finish(journalId, ending.outcome, reply.text));
  if (reply.status === "unknown") return { ...reply, details: { ...reply.details, journal_id: journalId } };

  if (tool.afterwards && hasSucceeded(reply)) reply = await tool.afterwards(reply, args, context).catch(() => reply);
  const willBeRead = !signal.aborted && withdrawal(requester) === undefined;
  if (willBeRead && requester.cellWrites) requester.cellWrites.push(journalId);
  else if (willBeRead) ifStateWorks(() => journal.markReported(journalId));
  return reply;
}
