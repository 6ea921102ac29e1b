import { completed, type Reply } from "../../core/index.ts";
import { planLine } from "../format.ts";
import { findPlan } from "../resolve/plans.ts";
import type { CallMyCallContext } from "../settings.ts";
import { removePlan } from "../store/plans.ts";
import { restoreStep } from "./undo-plan.ts";

export function cancelPlan(args: { plan: string }, context: CallMyCallContext): Reply {
  return context.store.transaction(() => {
    const plan = findPlan(context, args.plan);
    removePlan(context, plan);
    return { ...completed(`Dropped ${planLine(plan, context)}`), inverse: restoreStep(plan) };
  });
}
