import {
  completed,
  ErrandError,
  failed,
  hasCode,
  joinParts,
  type Plan,
  type PromptLine,
  type Reply,
  type WriteContext,
} from "../../core/index.ts";
import { endCall } from "../client/requests.ts";
import { describeStatus, HOW_TO_CHECK_START, numberLabel } from "../format.ts";
import { type CallState, hasEnded, type RecentCall } from "../model.ts";
import { awaitPlacement, checkCall, openCalls, refresh } from "../reads/status.ts";
import { askWhichCall, findCall } from "../resolve/calls.ts";
import { lookUpOwner, rememberedOwner } from "../resolve/names.ts";
import type { CallMyCallContext, Settings } from "../settings.ts";
import { latestAttempt, stopRedial } from "../store/calls.ts";

const TITLE = "End a phone call";
const GUESS_WARNING = "No list of calls was shown in this conversation: check that this is the one.";

/** One call by its id, or a redial by its journal entry, since its attempt may change while the prompt is open. */
export type HangUp = { id: string } | { redial: number };

function alreadyEnded(id: string, call: CallState): Reply {
  return completed(`Call ${id} is over (${describeStatus(call)}).`, { call_id: id, was_over: true });
}

function withoutId({ phoneNumber }: RecentCall): Reply {
  const text = `CallMyCall has given no id for the call to ${phoneNumber}, so Errands cannot end it.`;
  return failed("no_call_id", `${text} ${HOW_TO_CHECK_START}`);
}

function planKnown(call: RecentCall, context: CallMyCallContext): Plan<HangUp> | Reply {
  const { id, journalId } = call;
  const to = numberLabel(call.phoneNumber, rememberedOwner(context, call.phoneNumber));
  const lines: PromptLine[] = [`Call to ${to} (${call.status})`, { label: "Brief", text: call.task }];
  if (latestAttempt(context, journalId)?.isRedialling) {
    lines.unshift("Stops the redial, and hangs up if one of its attempts is live.");
    return { prompt: { title: TITLE, lines }, target: `redial:${journalId}`, action: { redial: journalId } };
  }
  if (id === null) return withoutId(call);
  return hasEnded(call) ? alreadyEnded(id, call) : { prompt: { title: TITLE, lines }, target: id, action: { id } };
}

async function planOnlyLive(context: CallMyCallContext): Promise<Plan<HangUp> | Reply> {
  const { calls } = await openCalls(context);
  const endable = calls.filter(({ id, isRedialling }) => id !== null || isRedialling);
  if (endable.length > 1) throw askWhichCall(context, "live call", endable);
  const call = endable[0] ?? calls[0];
  return call ? planKnown(call, context) : completed("No call that Errands placed is live, so none was ended.");
}

/** A guess that lands on a call that is over must not pass for success while the one that was meant may be live. */
async function planGuess(guess: RecentCall, typed: string, context: CallMyCallContext): Promise<Plan<HangUp> | Reply> {
  const { calls } = await openCalls(context);
  const open = calls.find(({ serial }) => serial === guess.serial);
  if (!open && calls.length > 0) throw askWhichCall(context, "live call", calls, typed);
  const plan = open ? planKnown(open, context) : await planListed(guess, context);
  return "prompt" in plan ? { ...plan, needsPerson: GUESS_WARNING } : plan;
}

/** A status that cannot be read must not keep the person from hanging up. */
async function planListed(call: RecentCall, context: CallMyCallContext): Promise<Plan<HangUp> | Reply> {
  return planKnown((await refresh(context, [call])).calls[0] ?? call, context);
}

export async function planHangUp(args: { call?: string }, context: CallMyCallContext): Promise<Plan<HangUp> | Reply> {
  if (args.call === undefined) return planOnlyLive(context);
  const found = findCall(context, args.call);
  if (!found) throw askWhichCall(context, "live call", (await openCalls(context)).calls, args.call);
  const { id, known, isGuess } = found;
  if (known && isGuess) return planGuess(known, args.call, context);
  if (id === null) return planKnown(known, context);
  if (known) return planListed(known, context);

  const report = await checkCall(context, id);
  if (hasEnded(report)) return alreadyEnded(id, report);
  const to = report.to ? numberLabel(report.to, await lookUpOwner(context, report.to)) : `an unknown number, ${id}`;
  const lines = [`Call to ${to} (${report.status})`, "It is not among the calls that Errands placed lately."];
  return { prompt: { title: TITLE, lines }, target: id, action: { id } };
}

export async function confirmEnded(action: HangUp, context: CallMyCallContext): Promise<Reply | undefined> {
  const id = "id" in action ? action.id : latestAttempt(context, action.redial)?.id;
  if (!id) return undefined;
  const report = await checkCall(context, id);
  return hasEnded(report) ? alreadyEnded(id, report) : undefined;
}

async function hangUp(id: string, context: WriteContext<Settings>): Promise<Reply> {
  try {
    await endCall(context, id);
    context.following.finish(id);
    return completed(`Call ${id} was ended.`, { call_id: id });
  } catch (error) {
    // How the service answers for a call that has just ended by itself is undocumented.
    const ended =
      hasCode(error, "rejected", "not_found") && (await confirmEnded({ id }, context).catch(() => undefined));
    if (ended) return ended;
    throw error;
  }
}

/** The redial is stopped first, so that it stays stopped whatever becomes of the request. */
async function endRedial(journalId: number, context: WriteContext<Settings>): Promise<Reply> {
  // With no journal entry this is `/errands stop` on a full disk, which has stopped the redial through memory.
  if (context.journalId !== 0) stopRedial(context, journalId);
  const stopped = (reply: Reply): Reply => ({ ...reply, text: joinParts(["The redial is stopped.", reply.text], " ") });
  const latest = latestAttempt(context, journalId);
  const last = latest && (await awaitPlacement(context, latest));
  if (!last || hasEnded(last)) return stopped(completed("None of its attempts is live."));
  if (last.id === null) return stopped(withoutId(last));
  try {
    return stopped(await hangUp(last.id, context));
  } catch (error) {
    if (!(error instanceof ErrandError) || error.facts.inDoubt) throw error;
    return stopped(failed(error.code, `Call ${last.id} was not ended. ${error.message}`));
  }
}

export function performHangUp(action: HangUp, context: WriteContext<Settings>): Promise<Reply> {
  return "id" in action ? hangUp(action.id, context) : endRedial(action.redial, context);
}
