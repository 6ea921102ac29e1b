import {
  blocked,
  completed,
  describeTime,
  fingerprint,
  joinParts,
  type Reply,
  required,
  together,
} from "../../core/index.ts";
import { planName } from "../format.ts";
import type { CallArguments } from "../model.ts";
import { localTime } from "../resolve/local-time.ts";
import { readDueTime } from "../resolve/plans.ts";
import { screenCall, withoutBlanks } from "../resolve/request.ts";
import type { CallMyCallContext } from "../settings.ts";
import { MAX_PLANS, savedPlans, storePlan } from "../store/plans.ts";
import { nightWarning } from "./review.ts";
import { dropStep } from "./undo-plan.ts";

export async function savePlan(
  { when, ...args }: CallArguments & { when?: string },
  context: CallMyCallContext,
): Promise<Reply> {
  const { store, timeZone } = context;
  const [{ request, destination, transfer, joiner }, { dueAt, note }] = await together([
    screenCall(withoutBlanks(args), context),
    required("when", when, "the day and time to call").then((typed) => readDueTime(typed, context)),
  ]);
  const id = store.transaction(() => {
    const plans = savedPlans(context);
    const twin = plans.find((plan) => plan.dueAt === dueAt && fingerprint(plan.request) === fingerprint(request));
    return twin?.id ?? (plans.length < MAX_PLANS ? storePlan(context, { request, dueAt }) : undefined);
  });
  if (id === undefined) {
    const text = `Nothing was saved: ${MAX_PLANS} plans are waiting. Drop one with callmycall_cancel_plan.`;
    return blocked("too_many_plans", text);
  }
  const plan = planName({ id });
  const there = localTime(destination, dueAt);
  const night = nightWarning([destination, transfer, joiner], dueAt);
  const text = [
    `Saved ${plan}: call ${destination.label} on ${describeTime(dueAt, timeZone)} (${timeZone}).`,
    there && `That is ${there} there.`,
    night && `Warn the person about that time: ${night}`,
    note,
    `Nothing is scheduled: the person must ask for it then. Place it with callmycall_start_call, plan ${plan}.`,
  ];
  const details = { plan, due_at: new Date(dueAt).toISOString() };
  return { ...completed(joinParts(text, " "), details), inverse: dropStep({ id }) };
}
