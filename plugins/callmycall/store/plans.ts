import {
  askWhich,
  blocked,
  completed,
  DAY,
  fingerprint,
  fold,
  formatTime,
  instantOf,
  joinParts,
  MINUTE,
  parseMoment,
  type Reply,
  required,
  together,
} from "../../core/index.ts";
import { describePlan, planName } from "../format.ts";
import { type CallRequest, screenCall, withoutBlanks } from "../resolve/request.ts";
import type { CallContext } from "../settings.ts";
import type { CallArguments } from "../tools/parameters.ts";

const MOST_PLANS = 30;
const FURTHEST_AHEAD_MS = 365 * DAY;
/** Counted from the time that it was planned for. */
const RETENTION_MS = 30 * DAY;

export interface SavedPlan {
  id: number;
  request: CallRequest;
  dueAt: number;
}

/** Soonest first. */
export function savedPlans({ store, clock }: CallContext): SavedPlan[] {
  store.run("DELETE FROM callmycall_plans WHERE due_at < ?", clock.now() - RETENTION_MS);
  const sql = "SELECT id, request, due_at AS dueAt FROM callmycall_plans ORDER BY due_at, id";
  const rows = store.all<{ id: number; request: string; dueAt: number }>(sql);
  return rows.map((row) => ({ ...row, request: JSON.parse(row.request) as CallRequest }));
}

export function findPlan(context: CallContext, typed: string): SavedPlan {
  const plans = savedPlans(context);
  const [, number] = /^(?:plan|p)?[ #-]*(\d+)$/.exec(fold(typed)) ?? [];
  const plan = plans.find(({ id }) => id === Number(number));
  if (plan) return plan;
  const options = plans.map((each) => ({ value: planName(each), label: describePlan(each, context) }));
  throw askWhich({ argument: "plan", noun: "waiting plan", typed, reason: "not_found", options });
}

/** False when it was already placed or cancelled. */
export function removePlan({ store }: CallContext, { id }: SavedPlan): boolean {
  return store.run("DELETE FROM callmycall_plans WHERE id = ?", id).changes > 0;
}

/** Adds a plan, or with its `id` puts one back. */
export function storePlan({ store }: CallContext, plan: Omit<SavedPlan, "id"> & { id?: number }): number {
  const sql = "INSERT INTO callmycall_plans VALUES (?, ?, ?)";
  return store.run(sql, plan.id ?? null, JSON.stringify(plan.request), plan.dueAt).lastId;
}

/** A whole minute between now and a year ahead, and a note if that is not what was typed. */
async function readDueTime(typed: string, context: CallContext): Promise<{ dueAt: number; note?: string }> {
  const moment = await parseMoment(typed, { argument: "when", prefer: "future" }, context);
  const wanted = instantOf(moment, context.timeZone);
  const now = context.clock.now();
  const toMinute = (ms: number): number => Math.floor(ms / MINUTE) * MINUTE;
  if (wanted < toMinute(now)) return { dueAt: toMinute(now), note: "That time has passed, so it is due now." };
  if (wanted > now + FURTHEST_AHEAD_MS) {
    return { dueAt: toMinute(now + FURTHEST_AHEAD_MS), note: "A plan can be at most a year ahead, so it was moved." };
  }
  return { dueAt: toMinute(wanted), note: moment.precision === "time" ? undefined : "No time of day was given." };
}

export async function savePlan(
  { when, ...args }: CallArguments & { when?: string },
  context: CallContext,
): Promise<Reply> {
  const [{ request, destination }, { dueAt, note }] = await together([
    screenCall(withoutBlanks(args), context),
    required("when", when, "the day and time to call").then((typed) => readDueTime(typed, context)),
  ]);
  const id = context.store.transaction(() => {
    const plans = savedPlans(context);
    const twin = plans.find((plan) => plan.dueAt === dueAt && fingerprint(plan.request) === fingerprint(request));
    return twin?.id ?? (plans.length < MOST_PLANS ? storePlan(context, { request, dueAt }) : undefined);
  });
  if (id === undefined) {
    const text = `Nothing was saved: ${MOST_PLANS} plans are waiting. Drop one with callmycall_cancel_plan.`;
    return blocked("too_many_plans", text);
  }
  const plan = planName({ id });
  const saved = `Saved ${plan}: call ${destination.label} at ${formatTime(dueAt, context.timeZone)} (${context.timeZone}).`;
  const next = `Nothing is scheduled: the person must ask for it then. Place it with callmycall_start_call, plan ${plan}.`;
  return completed(joinParts([saved, note, next], " "), { plan, due_at: new Date(dueAt).toISOString() });
}
