import { DAY } from "../../core/index.ts";
import type { CallRequest, SavedPlan } from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";

export const MAX_PLANS = 30;
/** Counted from the time that it was planned for. */
const RETENTION_MS = 30 * DAY;

/** Soonest first. */
export function savedPlans({ store, clock }: CallMyCallContext): SavedPlan[] {
  const sql = "SELECT id, request, due_at AS dueAt FROM callmycall_plans WHERE due_at >= ? ORDER BY due_at, id";
  const rows = store.all<{ id: number; request: string; dueAt: number }>(sql, clock.now() - RETENTION_MS);
  return rows.map((row) => ({ ...row, request: JSON.parse(row.request) as CallRequest }));
}

/** Adds a plan, or with its `id` puts one back. */
export function storePlan({ store }: CallMyCallContext, plan: Omit<SavedPlan, "id"> & { id?: number }): number {
  const sql = "INSERT INTO callmycall_plans VALUES (?, ?, ?)";
  return store.run(sql, plan.id ?? null, JSON.stringify(plan.request), plan.dueAt).lastId;
}

/** False when it was already placed or cancelled. */
export function removePlan({ store }: CallMyCallContext, { id }: SavedPlan): boolean {
  return store.run("DELETE FROM callmycall_plans WHERE id = ?", id).changes > 0;
}

export function hasLapsed({ clock }: CallMyCallContext, { dueAt }: SavedPlan): boolean {
  return dueAt < clock.now() - RETENTION_MS;
}

export function forgetLapsedPlans({ store, clock }: CallMyCallContext): void {
  store.run("DELETE FROM callmycall_plans WHERE due_at < ?", clock.now() - RETENTION_MS);
}
