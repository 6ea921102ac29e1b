import { ErrandError, formatDuration, joinParts, plural, SECOND, unless } from "../../core/index.ts";
import { getAllowance } from "../client/reads.ts";
import type { Organization, Project } from "../model/project.ts";
import type { QuireContext } from "../settings.ts";
import { LOOKUP_LIFETIME_MS } from "../store/lookups.ts";

/** What a batch takes in one project. Quire counts a call for each task of a bulk command. */
export interface BatchCost {
  project: Project;
  tasks: number;
  calls: number;
}

async function ensureFits(context: QuireContext, organization: Organization, costs: BatchCost[]): Promise<void> {
  const { cache, clock } = context;
  const sum = (key: "tasks" | "calls"): number => costs.reduce((total, cost) => total + cost[key], 0);
  const [tasks, calls] = [sum("tasks"), sum("calls")];
  if (tasks < 2 || cache.get(`paid:${organization.oid}`)) return;
  // A guest may not see it. Quire then refuses the batch itself, whole.
  const allowance = await getAllowance(context, organization).catch(unless("forbidden", "not_found"));
  if (!allowance) return;
  if (!allowance.isFree) return cache.set(`paid:${organization.oid}`, true, LOOKUP_LIFETIME_MS);

  const { minute, hour } = allowance;
  const [period, window] =
    hour.remaining <= minute.remaining || hour.remaining < calls ? ["hour", hour] : ["minute", minute];
  if (calls <= window.remaining) return;
  const left = Math.max(Math.min(minute.remaining, hour.remaining), 0);
  const fitting = Math.floor((left * tasks) / calls);
  const wait = formatDuration(Math.max(window.renewsAt - clock.now(), SECOND));
  const cause = `${plural(tasks, "task")} take ${calls} calls, and the free plan has ${window.remaining} of ${window.limit} left this ${period}.`;
  const fix = fitting > 0 ? `Send ${fitting} now and the rest in ${wait}.` : `Wait ${wait}.`;
  const most = calls > minute.limit && `At most ${Math.floor((minute.limit * tasks) / calls)} fit in a minute.`;
  throw new ErrandError("plan_limit", joinParts([cause, "Nothing was changed.", fix, most], " "));
}

/**
 * Refuses a batch that the free plan's remaining calls do not cover, before anyone is asked to approve it. The Inbox has
 * calls of its own, which the CLI cannot count.
 */
export async function ensureAllowance(context: QuireContext, costs: BatchCost[]): Promise<void> {
  for (const group of Map.groupBy(costs, ({ project }) => project.organization?.oid).values()) {
    const organization = group[0]?.project.organization;
    if (organization) await ensureFits(context, organization, group);
  }
}
