/*
 * Sending later is two writes. The first is approved, and only stores the message. When its time comes, `background.ts`
 * makes the second, which `continues` the first and so needs no new approval.
 */
import {
  completed,
  DAY,
  describeTime,
  ErrandError,
  failed,
  fingerprint,
  fold,
  formatDuration,
  gap,
  HOUR,
  ifStateWorks,
  invalidInput,
  joinParts,
  MINUTE,
  type Plan,
  type Reply,
  type Step,
} from "../../core/index.ts";
import { listAccounts } from "../client/accounts.ts";
import { resolveComingTime } from "../resolve/times.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { addScheduled, claimScheduled, dropWaiting, getScheduled, listAlike, listWaiting } from "../store/scheduled.ts";
import { dispatch, type OutgoingMessage } from "./dispatch.ts";

export const MAX_LATE_MS = 15 * MINUTE;
/** Well within the 90 days for which the journal keeps its approval. */
const MAX_AHEAD_MS = 60 * DAY;
const RENEW_EVERY_MS = HOUR;

export interface PlannedSend extends OutgoingMessage {
  likeness?: string;
  sendAt?: number;
}

export async function resolveSendTime(context: BeeperContext, typed: string): Promise<number> {
  const sendAt = await resolveComingTime(context, typed, { argument: "send_at", verb: "send it" });
  if (sendAt - context.clock.now() <= MAX_AHEAD_MS) return sendAt;
  const problem = `${describeTime(sendAt, context.timeZone)} is over ${formatDuration(MAX_AHEAD_MS)} away.`;
  throw gap("send_at", "invalid_date", `${problem} Ask for an earlier time, or set a reminder on the chat instead.`);
}

/** Stands for what is sent and where, without holding its words. */
export function likenessOf(place: string, { text, file }: OutgoingMessage): string {
  return fingerprint([place, fold(text), file?.digest]);
}

/** A warning if the same message waits to go there or has just gone, unless this one is meant for another time. */
export function scheduledCopy(context: BeeperContext, { likeness = "", sendAt }: PlannedSend): string | undefined {
  const copy = listAlike(context, likeness).find(
    (each) => Math.abs(each.sendAt - (sendAt ?? each.sendAt)) <= MAX_LATE_MS,
  );
  const state = copy?.attemptID === null ? "already waits to go out" : "was already due to go out";
  return copy && `The same message ${state} at ${describeTime(copy.sendAt, context.timeZone)}.`;
}

function cancelStep(id: number): Step {
  return { tool: "beeper_cancel_send", args: { id } };
}

/** It may wait for longer than an undo is kept, so it is looked at from time to time, and its undo is renewed. */
export function keepWaiting(context: BeeperContext, id: number, sendAt: number): void {
  context.following.wakeAt(String(id), Math.min(sendAt, context.clock.now() + RENEW_EVERY_MS));
  context.journal.keepInverse(id, cancelStep(id));
}

function scheduledReply(
  { timeZone, undoWindowMs }: BeeperContext,
  id: number,
  sendAt: number,
  { chatID, name }: PlannedSend,
): Reply {
  const when = `${describeTime(sendAt, timeZone)} (${timeZone})`;
  const ways = joinParts([undoWindowMs > 0 && "An undo", "/errands stop"], " or ");
  const text = `Not sent yet: the message to ${name} goes out at ${when}. ${ways} cancels it.`;
  return { ...completed(text, { chatID, delivery: "scheduled" }), inverse: cancelStep(id) };
}

export function schedule(context: BeeperWriteContext, sendAt: number, message: PlannedSend): Reply {
  const { journalId: id } = context;
  context.store.durably(() => {
    addScheduled(context, { id, sendAt, message }, message.likeness ?? "");
    keepWaiting(context, id, sendAt);
  });
  return scheduledReply(context, id, sendAt, message);
}

/** For a gateway that stopped while it stored the message. Either all of it was stored, or none. */
export function settleScheduling(context: BeeperContext, id: number, sendAt: number, message: PlannedSend): Reply {
  if (getScheduled(context, id)) return scheduledReply(context, id, sendAt, message);
  return failed("not_scheduled", "The message is not waiting to be sent.");
}

export async function planDue(context: BeeperContext, id: number): Promise<Plan<PlannedSend>> {
  const waiting = listWaiting<PlannedSend>(context).find((each) => each.id === id);
  const lateMs = context.clock.now() - (waiting?.sendAt ?? Infinity);
  if (!waiting || lateMs < 0 || lateMs > MAX_LATE_MS)
    throw invalidInput(`No message #${id} is due. Leave scheduled_id out.`);
  // While Beeper is closed nothing is claimed, so it can be tried again until it is too late.
  await listAccounts(context);
  const { message } = waiting;
  return {
    prompt: { title: "Send a scheduled message", lines: [`To: ${message.name}`, `Approved as: #${id}`] },
    // A place of its own, since other messages to the chat are no reason to hold back one that was approved.
    target: `${message.chatID ?? "new chat"} scheduled ${id}`,
    request: id,
    continues: id,
    action: { ...message, sendAt: undefined, scheduledID: id },
  };
}

export async function performDue(context: BeeperWriteContext, id: number, message: PlannedSend): Promise<Reply> {
  if (!claimScheduled(context, id, context.journalId)) throw new ErrandError("cancelled", "It was cancelled.");
  const reply = await dispatch(message, context);
  // From now on, to undo the write that was approved is to take the message back.
  const { inverse } = reply;
  if (inverse) ifStateWorks(() => context.journal.keepInverse(id, inverse));
  return reply;
}

/** False if it no longer waits. */
export function cancel(context: BeeperContext, id: number): boolean {
  const wasWaiting = dropWaiting(context, id);
  context.store.eraseDeleted();
  return wasWaiting;
}

export function planCancellation({ id }: { id: number }, context: BeeperContext): Plan<{ id: number }> | Reply {
  const waiting = listWaiting<PlannedSend>(context).find((each) => each.id === id);
  if (!waiting) {
    const attemptID = getScheduled(context, id)?.attemptID;
    return completed(
      attemptID ? `Its time has come: it is now write #${attemptID}.` : "It is no longer waiting to be sent.",
    );
  }
  const { message, sendAt } = waiting;
  const { name, text, file } = message;
  const lines = [`To: ${name}`, `Was to go out: ${describeTime(sendAt, context.timeZone)}`];
  return {
    prompt: {
      title: "Cancel a scheduled message",
      lines: [
        ...lines,
        ...(file ? [{ label: "File", text: file.name }] : []),
        ...(text ? [{ label: "Text", text }] : []),
      ],
    },
    target: `scheduled ${id}`,
    forgetWords: true,
    action: { id },
  };
}

export async function performCancellation({ id }: { id: number }, context: BeeperWriteContext): Promise<Reply> {
  return cancel(context, id)
    ? completed("The scheduled message is cancelled, and will not be sent.")
    : failed(
        "too_late",
        "The message no longer waits, so it was not cancelled. errands_activity shows whether it went out.",
      );
}
