// The inverses of saving and of dropping a plan. Each is the other's.
import { completed, describeTime, type Plan, type PromptLine, type Reply, type Step } from "../../core/index.ts";
import { numberLabel, planName } from "../format.ts";
import type { SavedPlan } from "../model.ts";
import { lookUpOwner } from "../resolve/names.ts";
import type { CallMyCallContext } from "../settings.ts";
import { hasLapsed, MAX_PLANS, removePlan, savedPlans, storePlan } from "../store/plans.ts";

export const DROP_PLAN = "callmycall_drop_plan";
export const RESTORE_PLAN = "callmycall_restore_plan";

/** It holds no more than the id, so the plan's words are erased with the plan. */
export function dropStep({ id }: Pick<SavedPlan, "id">): Step {
  return { tool: DROP_PLAN, args: { id } };
}

export function restoreStep(plan: SavedPlan): Step {
  return { tool: RESTORE_PLAN, args: plan };
}

function waitingPlan(context: CallMyCallContext, { id }: Pick<SavedPlan, "id">): SavedPlan | undefined {
  return savedPlans(context).find((plan) => plan.id === id);
}

async function planChange(title: string, plan: SavedPlan, context: CallMyCallContext): Promise<Plan<SavedPlan>> {
  const { phone_number, call_brief } = plan.request;
  const lines: PromptLine[] = [
    `Plan ${planName(plan)}: call ${numberLabel(phone_number, await lookUpOwner(context, phone_number))}`,
    `For: ${describeTime(plan.dueAt, context.timeZone)}`,
    { label: "Brief", text: call_brief },
  ];
  return { prompt: { title, lines }, target: planName(plan), action: plan };
}

function alreadyGone(plan: Pick<SavedPlan, "id">): Reply {
  return completed(`${planName(plan)} is no longer waiting: it was placed or dropped since. A call that rang stays.`);
}

function dropped(plan: SavedPlan): Reply {
  return { ...completed(`Dropped ${planName(plan)}.`), inverse: restoreStep(plan) };
}

function restored(plan: SavedPlan): Reply {
  return { ...completed(`${planName(plan)} is waiting again.`), inverse: dropStep(plan) };
}

export function planDrop(args: Pick<SavedPlan, "id">, context: CallMyCallContext): Promise<Plan<SavedPlan>> | Reply {
  const plan = waitingPlan(context, args);
  return plan ? planChange("Drop a planned call", plan, context) : alreadyGone(args);
}

export async function performDrop(plan: SavedPlan, context: CallMyCallContext): Promise<Reply> {
  return removePlan(context, plan) ? dropped(plan) : { ...alreadyGone(plan), details: { partial: true } };
}

function whyNotRestored(plan: SavedPlan, context: CallMyCallContext): string | undefined {
  if (waitingPlan(context, plan)) return `${planName(plan)} is already waiting.`;
  if (hasLapsed(context, plan)) return `${planName(plan)} stays dropped: its time is too long past.`;
  const isFull = savedPlans(context).length >= MAX_PLANS;
  return isFull ? `${planName(plan)} stays dropped: ${MAX_PLANS} plans are waiting.` : undefined;
}

export function planRestore(plan: SavedPlan, context: CallMyCallContext): Promise<Plan<SavedPlan>> | Reply {
  const obstacle = whyNotRestored(plan, context);
  return obstacle ? completed(obstacle) : planChange("Put back a planned call", plan, context);
}

export async function performRestore(plan: SavedPlan, context: CallMyCallContext): Promise<Reply> {
  return context.store.transaction(() => {
    const obstacle = whyNotRestored(plan, context);
    if (obstacle) return completed(obstacle, { partial: true });
    storePlan(context, plan);
    return restored(plan);
  });
}

export async function confirmDropped(plan: SavedPlan, context: CallMyCallContext): Promise<Reply | undefined> {
  // It may have been placed meanwhile, so no redo is offered.
  return waitingPlan(context, plan) ? undefined : completed(dropped(plan).text);
}

export async function confirmRestored(plan: SavedPlan, context: CallMyCallContext): Promise<Reply | undefined> {
  return waitingPlan(context, plan) && restored(plan);
}
