import {
  blocked,
  describeTime,
  EarlyReply,
  ErrandError,
  ifStateWorks,
  isRefusal,
  joinParts,
  MINUTE,
  type Plan,
  type Reply,
  running,
  together,
  valueAt,
  type WriteContext,
} from "../../core/index.ts";
import { type StartedCall, startCall } from "../client/requests.ts";
import { planName, WILL_REPORT } from "../format.ts";
import { type CallArguments, type CallRequest, hasDropped, isLive, isOpen, type SavedPlan } from "../model.ts";
import { openCalls } from "../reads/status.ts";
import { assertVerified } from "../resolve/caller-ids.ts";
import { withOwner } from "../resolve/names.ts";
import { findPlan } from "../resolve/plans.ts";
import { screenCall, withoutBlanks } from "../resolve/request.ts";
import type { CallMyCallContext, Settings } from "../settings.ts";
import {
  confirmReservation,
  forgetCall,
  forgetOldCalls,
  isRedialStopped,
  recentCalls,
  reserve,
} from "../store/calls.ts";
import { removePlan, storePlan } from "../store/plans.ts";
import { reviewCall, ringingWarning } from "./review.ts";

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

/** The further attempts of a redial. */
interface Repetition {
  line: string;
  /** The latest that each may come, counted from the first. */
  delaysMs: number[];
}

/** The journal warns of a lost start for a day. For the next call to that number, the warning never lapses. */
function warnOfLastCall(context: CallMyCallContext, number: string): string | false {
  const last = recentCalls(context).find(({ phoneNumber }) => phoneNumber === number);
  if (last && hasDropped(last)) return "The last call to this number was answered, and then dropped.";
  const isOldDoubt = last?.status === "unknown" && !isOpen(last, context.clock.now());
  return isOldDoubt && "The last call to this number may have gone through.";
}

/** A step does not wait for the call before it to end. */
async function assertNotCalledEarlier(context: CallMyCallContext, number: string): Promise<void> {
  const earlier = await context.group.earlier();
  if (!earlier.some(({ action }) => valueAt(action, "request", "phone_number") === number)) return;
  const text = `An earlier step calls ${number} too, and would still be on the line. Put both matters in one call_brief.`;
  throw new EarlyReply(blocked("already_calling", text));
}

export async function planCall(
  args: DialArguments,
  context: CallMyCallContext,
  repetition?: Repetition,
): Promise<Plan<Dialling>> {
  const { plan: planned, ...given } = withoutBlanks(args);
  const plan = planned === undefined ? undefined : findPlan(context, planned);
  const asked = { ...plan?.request, ...given };
  const [call] = await together([screenCall(asked, context), assertVerified(asked.from_number, context)]);
  const { request } = call;
  await assertNotCalledEarlier(context, request.phone_number);
  const [{ calls }, destination, transfer, joiner] = await Promise.all([
    openCalls(context, request.phone_number),
    withOwner(context, call.destination),
    call.transfer && withOwner(context, call.transfer),
    call.joiner && withOwner(context, call.joiner),
  ]);
  const now = context.clock.now();
  const alongside = calls.filter((other) => isLive(other, now)).map(({ serial }) => serial);

  const timing = plan && `Calls now. ${planName(plan)} was planned for ${describeTime(plan.dueAt, context.timeZone)}.`;
  const laterAt = repetition?.delaysMs.map((delay) => now + delay);
  const doubts = [
    alongside.length > 0 && "A call to this number has not ended.",
    warnOfLastCall(context, request.phone_number),
    plan && plan.dueAt - now > EARLY_MS && "This plan is not due yet.",
    ringingWarning([destination, transfer, joiner], now, laterAt),
  ];
  return {
    prompt: {
      title: repetition ? "Call until someone answers" : "Place a phone call",
      ...reviewCall({ request, destination, transfer, joiner }, [repetition?.line, timing], context),
    },
    target: request.phone_number,
    request: request.call_brief,
    action: { request, plan, alongside },
    needsPerson: joinParts(doubts, " ") || undefined,
  };
}

/** Rules out, and claims, what may have changed while the prompt was open. */
function claim({ request, plan, alongside }: Dialling, context: CallMyCallContext): void {
  const now = context.clock.now();
  const rival = recentCalls(context).find(
    (call) => call.phoneNumber === request.phone_number && isLive(call, now) && !alongside.includes(call.serial),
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
): Promise<StartedCall & { isFollowed: boolean }> {
  const { request, plan } = dialling;
  const serial = context.store.transaction(() => {
    if (isRedial && (context.isStopped() || isRedialStopped(context, context.journalId, request.phone_number))) {
      throw new ErrandError("redial_stopped", "The redial was called off, or that number was called separately.");
    }
    claim(dialling, context);
    return reserve(context, request, context.journalId, isRedial);
  });
  try {
    const started = await startCall(context, request, `errands-${context.journalId}-${serial}`);
    ifStateWorks(() => confirmReservation(context, serial, started.id));
    return { ...started, isFollowed: context.following.start(started.id) };
  } catch (error) {
    if (isRefusal(error)) {
      ifStateWorks(() => {
        forgetCall(context, serial);
        if (plan) storePlan(context, plan);
      });
    }
    throw error;
  } finally {
    context.store.ifFree(() => forgetOldCalls(context));
  }
}

export async function performCall(dialling: Dialling, context: WriteContext<Settings>): Promise<Reply> {
  const { id, joinerCallId, isFollowed } = await dial(dialling, context);
  const text = [
    `CallMyCall accepted call ${id} to ${dialling.request.phone_number}.`,
    "It had not ended when last seen.",
    joinerCallId && `The person joins on call ${joinerCallId}.`,
    "callmycall_get_result tells how it goes, and can wait for its end.",
    isFollowed && WILL_REPORT,
  ];
  return { ...running(joinParts(text, " "), { call_id: id }), recordAs: "running" };
}
