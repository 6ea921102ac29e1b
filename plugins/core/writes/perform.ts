import { SECOND } from "../clock.ts";
import type { Context, WriteContext } from "../context.ts";
import { EarlyReply, ErrandError, isRefusal, messageOf, replyForError, throwIfAborted } from "../errors.ts";
import { retryUnsent } from "../io/retry.ts";
import { blocked, hasSucceeded, type Reply, unknownOutcome } from "../reply.ts";
import { ifStateWorks } from "../state/cache.ts";
import type { WriteTool } from "../tools/tool.ts";
import { isSibling, type Proposal, warnOf } from "./consent.ts";
import type { JournalEntry, Outcome } from "./journal.ts";
import { findingIn, look } from "./settle.ts";

const SIBLING_WAIT_MS = 20 * SECOND;
const SIBLING_POLL_MS = 25;

export interface Requester {
  label: string | undefined;
  /** Throws once the host has withdrawn the turn's authority. */
  assertCurrent: (() => void) | undefined;
}

/** Journals the intent, unless a write that the prompt did not warn of has come in between. */
async function admit(proposal: Proposal, requester: Requester, context: Context): Promise<number> {
  const approvedBy = proposal.rule ? `autoApprove:${proposal.rule}` : "person";
  const intent = { ...proposal.intent, approvedBy, requestedBy: requester.label };
  for (let waited = 0; ; waited += SIBLING_POLL_MS) {
    throwIfAborted(context.signal);
    let obstacles: JournalEntry[] = [];
    const id = context.journal.begin(intent, (precedents) => {
      obstacles = precedents.filter((entry) => !proposal.warnedOf.includes(entry.id));
      return obstacles.length === 0;
    });
    if (id !== undefined) return id;
    if (waited >= SIBLING_WAIT_MS || !obstacles.every((entry) => isSibling(entry, proposal))) {
      const warning = warnOf(obstacles, context.clock.now());
      throw new EarlyReply(blocked("possible_repeat", `Nothing was done. ${warning} Ask the person first.`));
    }
    await context.clock.sleep(SIBLING_POLL_MS, context.signal);
  }
}

function assertAuthority({ assertCurrent }: Requester): void {
  try {
    assertCurrent?.();
  } catch (error) {
    throw new ErrandError("cancelled", `The host withdrew this call (${messageOf(error)}).`);
  }
}

function outcomeOf(reply: Reply, hadEffect: boolean): Outcome {
  if (hasSucceeded(reply)) return "completed";
  if (reply.status === "unknown") return "unknown";
  return hadEffect ? "partial" : "failed";
}

/** Journals an approved write, performs it once, and records what is known of its outcome. */
export async function perform(
  tool: WriteTool,
  proposal: Proposal,
  requester: Requester,
  context: Context,
): Promise<Reply> {
  const { action } = proposal.intent;
  const startedAt = context.clock.now();
  const journalId = await admit(proposal, requester, context);

  // Counts requests that were not provably refused. While it is 0, any failure means that nothing happened.
  let effects = 0;
  const write: WriteContext["write"] = (attempt, policy) => {
    const counted = async (): ReturnType<typeof attempt> => {
      assertAuthority(requester);
      effects += 1;
      try {
        return await attempt();
      } catch (error) {
        if (isRefusal(error)) effects -= 1;
        throw error;
      }
    };
    return retryUnsent(context, counted, policy);
  };

  const recover = async (error: unknown): Promise<Reply> => {
    if (effects === 0) {
      const refusal = replyForError(error);
      return refusal.status === "failed" ? { ...refusal, text: `${refusal.text} Nothing was changed.` } : refusal;
    }
    const seen = await look(tool, { journalId, action, startedAt }, context);
    if (seen && findingIn(seen) === "failed") effects = 0;
    const doubt = `The outcome is unknown: it may have gone through, so do not repeat it. ${messageOf(error)}`;
    return seen ?? unknownOutcome(`${doubt} ${tool.howToCheck}`);
  };

  const reply = await tool.perform(action, { ...context, journalId, write }).catch(recover);
  // The write is over either way. An entry that cannot be closed stays unsettled, which errs on the safe side.
  ifStateWorks(() => context.journal.finish(journalId, outcomeOf(reply, effects > 0), reply.text));

  return reply.status === "unknown" ? { ...reply, details: { ...reply.details, journal_id: journalId } } : reply;
}
