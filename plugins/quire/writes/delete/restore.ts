import {
  type Attempt,
  completed,
  ErrandError,
  listSome,
  type Plan,
  type Reply,
  type WriteContext,
} from "../../../core/index.ts";
import { getTasks } from "../../client/many-tasks.ts";
import { restoreTask } from "../../client/writes.ts";
import { listPrompt, taskPromptLine } from "../../format/prompts.ts";
import type { DeletedTask, RestoreAction } from "../../model/actions.ts";
import { named, type Task } from "../../model/task.ts";
import { projectWithSlug } from "../../resolve/projects.ts";
import { locateTasks, requireTasks, type TasksArguments } from "../../resolve/tasks.ts";
import type { QuireContext, Settings } from "../../settings.ts";
import { deletedTask } from "../../store/deleted-tasks.ts";
import { ensureAllowance } from "../allowance.ts";
import { INVERSES } from "../inverses.ts";
import { nameAll, type Part, replyToStop, sendParts } from "../parts.ts";
import { readAgain } from "../present.ts";
import { describeTrees, type RemoveArguments } from "./plan.ts";

export async function planBringBack(
  { restored: all }: RestoreAction,
  context: QuireContext,
): Promise<Plan<RestoreAction> | Reply> {
  const present = await readAgain(context, all);
  const restored = all.filter(({ oid }) => !present.has(oid));
  const [first, ...others] = restored;
  if (!first) return completed(`Nothing to restore: Quire has ${nameAll(all)}.`);
  const costs = await Array.fromAsync(
    Map.groupBy(restored, ({ slug }) => slug),
    async ([slug, { length }]) => {
      return { project: await projectWithSlug(context, slug), tasks: length, calls: length };
    },
  );
  await ensureAllowance(context, costs);
  const title = `Restore ${describeTrees(restored)}`;
  return {
    prompt: others.length === 0 ? { title, lines: [taskPromptLine("Task", first)] } : listPrompt(title, [], restored),
    target: first.oid,
    parts: restored.map(({ oid }) => ({ target: oid, request: "restored", sets: "existence" })),
    action: { restored },
  };
}

export async function planRestore(
  { tasks, project }: TasksArguments,
  context: QuireContext,
): Promise<Plan<RestoreAction> | Reply> {
  const groups = await locateTasks(context, requireTasks(tasks), project);
  const refs = groups.flatMap(({ project: { slug }, numbers }) => numbers.map((number) => `${slug}/#${number}`));
  const restored = refs.flatMap((ref) => deletedTask(context, ref) ?? []);
  const unknown = refs.filter((ref) => !restored.some((task) => task.ref === ref));
  if (unknown.length === 0) return planBringBack({ restored }, context);
  const fix = "A subtask comes back with its parent. The person can restore any other task in Quire.";
  throw new ErrandError(
    "not_found",
    `Errands has not deleted ${listSome(unknown, 20)} lately, so it cannot restore it. ${fix}`,
  );
}

function report(restored: DeletedTask[], back: Map<string, Task>): Reply {
  const tasks = restored.flatMap(({ oid, digests, commentedAt }) => {
    const task = back.get(oid);
    return task ? { ...named(task), parentOid: task.ancestors[0]?.oid, digests, commentedAt } : [];
  });
  const args: RemoveArguments = { tasks };
  return {
    ...completed(`Restored ${nameAll(tasks)}.`, { tasks: tasks.map(({ ref }) => ref) }),
    inverse: { tool: INVERSES.removeNewTasks, args },
  };
}

/** The CLI restores one task at a time. */
export async function performRestore({ restored }: RestoreAction, context: WriteContext<Settings>): Promise<Reply> {
  const back = new Map<string, Task>();
  const stop = await sendParts(
    restored.map((task): Part => ({
      tasks: [task],
      send: async () => back.set(task.oid, await restoreTask(context, task)),
      async isProven() {
        const [found] = await getTasks(context, { slug: task.slug, keys: [task.oid] });
        if (found) back.set(found.oid, found);
        return found !== undefined;
      },
    })),
  );
  return stop ? replyToStop(stop, back.size > 0 ? report(restored, back) : undefined) : report(restored, back);
}

export async function settleRestore(
  { action: { restored } }: Attempt<RestoreAction>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const back = await readAgain(context, restored);
  return back.size === restored.length ? report(restored, back) : undefined;
}
