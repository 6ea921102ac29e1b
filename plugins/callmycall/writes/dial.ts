import {
  blocked,
  EarlyReply,
  formatTime,
  ifStateWorks,
  isRefusal,
  joinParts,
  MINUTE,
  type Plan,
  type Reply,
  running,
  type WriteContext,
} from "../../core/index.ts";
import { type StartedCall, startCall } from "../client.ts";
import { planName } from "../format.ts";
import { costWarning } from "../resolve/numbers.ts";
import { type CallRequest, screenCall, withoutBlanks } from "../resolve/request.ts";
import type { CallContext, Settings } from "../settings.ts";
import {
  confirmReservation,
  forget,
  forgetOldCalls,
  isLive,
  isOpen,
  openCalls,
  recentCalls,
  reserve,
} from "../store/calls.ts";
import { findPlan, removePlan, type SavedPlan, storePlan } from "../store/plans.ts";
import type { CallArguments } from "../tools/parameters.ts";
import { assertVerified } from "./caller-ids.ts";
import { reviewLines } from "./review.ts";

/** A plan that is placed earlier than this before its time may be a misunderstanding. */
const EARLY_MS = 15 * MINUTE;

export interface DialArguments extends CallArguments {
  plan?: string;
}

export interface Dialling {
  request: CallRequest;
  /** The saved plan that this call uses up. */
  plan: SavedPlan | undefined;
  /** Live calls to the same number that the prompt warned of. */
  alongside: number[];
}

/** The journal warns of a lost start for a day. For the next call to that number, the warning never lapses. */
function followsOldDoubt(context: CallContext, number: string): boolean {
  const last = recentCalls(context).find(({ phoneNumber }) => phoneNumber === number);
  return last?.status === "unknown" && !isOpen(last, context);
}

/** `repetition` is the prompt's line about further attempts. */
export async function planCall(
  args: DialArguments,
  context: CallContext,
  repetition?: string,
): Promise<Plan<Dialling>> {
  const { plan: planned, ...given } = withoutBlanks(args);
  const plan = planned === undefined ? undefined : findPlan(context, planned);
  const call = await screenCall({ ...plan?.request, ...given }, context);
  const { request } = call;
  const [{ calls }] = await Promise.all([
    openCalls(context, request.phone_number),
    request.from_number && assertVerified(context, request.from_number),
  ]);
  const alongside = calls.filter((other) => isLive(other, context)).map(({ serial }) => serial);

  const timing = plan && `Calls now. ${planName(plan)} was planned for ${formatTime(plan.dueAt, context.timeZone)}.`;
  const doubts = [
    alongside.length > 0 && "A call to this number has not ended.",
    followsOldDoubt(context, request.phone_number) && "The last call to this number may have gone through.",
    plan && plan.dueAt - context.clock.now() > EARLY_MS && "This plan is not due yet.",
    costWarning([call.destination, call.transfer, call.joiner]),
  ];
  return {
    prompt: {
      title: repetition ? "Call until someone answers" : "Place a phone call",
      lines: reviewLines(call, [repetition, timing]),
    },
    target: request.phone_number,
    request: request.call_brief,
    action: { request, plan, alongside },
    needsPerson: joinParts(doubts, " ") || undefined,
  };
}

/** Rules out, and claims, what may have changed while the prompt was open. */
function claim({ request, plan, alongside }: Dialling, context: CallContext): void {
  const rival = recentCalls(context).find(
    (call) => call.phoneNumber === request.phone_number && isLive(call, context) && !alongside.includes(call.serial),
  );
  if (rival) {
    const text = `Nothing was dialled: call ${rival.id} to that number began meanwhile. See callmycall_get_result.`;
    throw new EarlyReply(blocked("already_calling", text));
  }
  if (plan && !removePlan(context, plan)) {
    throw new EarlyReply(
      blocked("plan_gone", `Nothing was dialled: ${planName(plan)} was placed or cancelled meanwhile.`),
    );
  }
}

/** Places one call. It stays in the list unless the service provably did not place it. */
export async function dial(
  dialling: Dialling,
  context: WriteContext<Settings>,
  isRedial = false,
): Promise<StartedCall> {
  const { request, plan } = dialling;
  const serial = context.store.transaction(() => {
    claim(dialling, context);
    return reserve(context, request, context.journalId, isRedial);
  });
  try {
    const started = await startCall(context, request, `errands-${context.journalId}-${serial}`);
    ifStateWorks(() => confirmReservation(context, serial, started.id));
    return started;
  } catch (error) {
    if (isRefusal(error)) {
      ifStateWorks(() => {
        forget(context, serial);
        if (plan) storePlan(context, plan);
      });
    }
    throw error;
  } finally {
    ifStateWorks(() => forgetOldCalls(context));
  }
}

export async function performCall(dialling: Dialling, context: WriteContext<Settings>): Promise<Reply> {
  const { id, joinerCallId } = await dial(dialling, context);
  const text = [
    `CallMyCall accepted call ${id} to ${dialling.request.phone_number}.`,
    joinerCallId && `The person joins on call ${joinerCallId}.`,
    "callmycall_get_result tells how it goes, and can wait for its end.",
  ];
  return running(joinParts(text, " "), { call_id: id });
}
