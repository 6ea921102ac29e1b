import { ErrandError, formatDuration, joinParts, plural, SECOND, unless } from "../../core/index.ts";
import { getAllowance } from "../client/reads.ts";
import type { Calls } from "../model/actions.ts";
import type { CallWindow, Organization, Project } from "../model/project.ts";
import type { Task } from "../model/task.ts";
import { foresight } from "../resolve/foresight.ts";
import type { TaskNumbers } from "../resolve/tasks.ts";
import type { QuireContext } from "../settings.ts";
import { LOOKUP_LIFETIME_MS } from "../store/lookups.ts";

/** Reading more than this takes calls worth saving, so the allowance is looked at first. */
const MAX_UNCHECKED_READS = 20;

/** What a batch takes in one project. Quire counts a call for each task of a bulk command. */
export interface BatchCost {
  project: Project;
  tasks: number;
  calls: number;
}

async function ensureFits(
  context: QuireContext,
  organization: Organization,
  costs: BatchCost[],
  spent: number,
): Promise<void> {
  const { cache, clock } = context;
  const sum = (key: "tasks" | "calls"): number => costs.reduce((total, cost) => total + cost[key], 0);
  const [tasks, calls] = [sum("tasks"), sum("calls")];
  if ((tasks < 2 && spent === 0) || cache.get(`paid:${organization.oid}`)) return;
  // A guest may not see it. Quire then refuses the batch itself, whole.
  const allowance = await getAllowance(context, organization).catch(unless("forbidden", "not_found"));
  if (!allowance) return;
  if (!allowance.isFree) return cache.set(`paid:${organization.oid}`, true, LOOKUP_LIFETIME_MS);

  const afterEarlierSteps = (window: CallWindow): CallWindow => ({
    ...window,
    remaining: Math.max(window.remaining - spent, 0),
  });
  const [minute, hour] = [afterEarlierSteps(allowance.minute), afterEarlierSteps(allowance.hour)];
  const [period, window] =
    hour.remaining <= minute.remaining || hour.remaining < calls ? ["hour", hour] : ["minute", minute];
  if (calls <= window.remaining) return;
  const left = Math.max(Math.min(minute.remaining, hour.remaining), 0);
  const fitting = Math.floor((left * tasks) / calls);
  const wait = formatDuration(Math.max(window.renewsAt - clock.now(), SECOND));
  const cause = `${plural(tasks, "task")} take ${calls} calls, and the free plan has ${window.remaining} of ${window.limit} left this ${period}${spent > 0 ? ", after the earlier steps" : ""}.`;
  const fix = fitting > 0 ? `Send ${fitting} now and the rest in ${wait}.` : `Wait ${wait}.`;
  const most = calls > minute.limit && `At most ${Math.floor((minute.limit * tasks) / calls)} fit in a minute.`;
  throw new ErrandError("plan_limit", joinParts([cause, "Nothing was changed.", fix, most], " "));
}

/**
 * Refuses a batch that the free plan's remaining calls do not cover, before anyone is asked to approve it. The Inbox has
 * calls of its own, which the CLI cannot count.
 */
export async function ensureAllowance(context: QuireContext, costs: BatchCost[]): Promise<Calls> {
  const earlier = (await foresight(context)).actions.flatMap((action) =>
    "calls" in action && action.calls ? [action.calls] : [],
  );
  const calls: Calls = {};
  for (const group of Map.groupBy(costs, ({ project }) => project.organization?.oid).values()) {
    const organization = group[0]?.project.organization;
    if (!organization) continue;
    await ensureFits(
      context,
      organization,
      group,
      earlier.reduce((sum, each) => sum + (each[organization.oid] ?? 0), 0),
    );
    calls[organization.oid] = group.reduce((sum, cost) => sum + cost.calls, 0);
  }
  return calls;
}

/** For many tasks that are yet to be read, and will then take at least a call each. */
export async function ensureReadable(context: QuireContext, groups: TaskNumbers[], known: Task[]): Promise<void> {
  const knownRefs = new Set(known.map(({ ref }) => ref));
  const unread = groups.flatMap(({ project, numbers }) =>
    numbers.filter((number) => !knownRefs.has(`${project.slug}/#${number}`)),
  );
  if (unread.length <= MAX_UNCHECKED_READS) return;
  await ensureAllowance(
    context,
    groups.map(({ project, numbers: { length } }) => ({ project, tasks: length, calls: length + 2 })),
  );
}
