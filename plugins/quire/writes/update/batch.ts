// From changes to the tasks of one project, to the commands that make them and the calls that those take.
import { invalidInput, type WritePart } from "../../../core/index.ts";
import { callsToGet } from "../../client/many-tasks.ts";
import { ensureFitsRequest, flagCommands, updateJson } from "../../client/requests.ts";
import type { Batch, TaskUpdate, UpdateAction } from "../../model/actions.ts";
import { type Change, isListField } from "../../model/change.ts";
import { INBOX } from "../../model/project.ts";
import { COMPLETED, named, type Task } from "../../model/task.ts";
import { withChanges } from "../../resolve/foresight.ts";
import { projectWithSlug } from "../../resolve/projects.ts";
import type { QuireContext } from "../../settings.ts";
import { ensureAllowance } from "../allowance.ts";
import { contentDigest, holds, stateOf } from "../changes/compare.ts";
import { withAppended } from "../changes/kinds.ts";
import { tasksOf } from "./states.ts";

/** The CLI's flags say these as well as JSON does. */
const PLAIN_FIELDS = ["name", "status", "priority", "start", "due"];

export interface PlannedTask {
  task: Task;
  changes: Change[];
  inPlace: Change[];
  /** Fields that were not asked for, but that the changes were worked out from. */
  restsOn?: Change[];
  completesOccurrence: boolean;
  /** To be deleted. */
  copy?: Task;
}

export function hasWork({ changes, copy }: PlannedTask): boolean {
  return changes.length > 0 || copy !== undefined;
}

export function guarded(task: Task, change: Change): Change {
  return { ...change, before: stateOf(task, change) };
}

export function planTask(task: Task, asked: Change[]): PlannedTask {
  const { changes = [], inPlace = [] } = Object.groupBy(
    asked.map((change) => guarded(task, change)),
    (change) => (holds(task, change) ? "inPlace" : "changes"),
  );
  const repeats = withChanges(task, changes).recurrence !== undefined;
  if (repeats && changes.some(({ field, sent }) => field === "due" && sent === null)) {
    throw invalidInput(`${task.ref} is a repeating task, which Quire keeps a due date on. Pass clear_recurrence too.`);
  }
  const completes = changes.some(({ field, sent }) => field === "status" && sent === COMPLETED);
  return { task, changes, inPlace, completesOccurrence: completes && repeats };
}

function toUpdate({ task, changes, inPlace, restsOn = [], completesOccurrence, copy }: PlannedTask): TaskUpdate {
  const { oid, ref, name } = named(task);
  const { recurrence, due } = withChanges(task, changes);
  return {
    oid,
    ref,
    name,
    parentOid: task.ancestors[0]?.oid,
    changes,
    inPlace: [...inPlace, ...restsOn].map((change) => ({ ...change, was: undefined })),
    occurrence: completesOccurrence ? task.due : undefined,
    isUndated: (recurrence && !task.recurrence && !due) || undefined,
    copy: copy && { ...named(copy), digest: contentDigest(copy) },
  };
}

/** One plain change needs no project. The Inbox is none to the CLI, so its tasks cannot have a bulk command. */
function takesFlags(slug: string, planned: PlannedTask[]): boolean {
  const runs = planned.map(({ task, changes }) => flagCommands(task.oid, changes));
  if (slug !== INBOX.slug) {
    const isPlain = planned[0]?.changes.every(({ field }) => isListField(field) || PLAIN_FIELDS.includes(field));
    return runs.length === 1 && isPlain === true && (runs[0]?.length ?? 0) <= 1;
  }
  if (runs.every((commands) => commands !== undefined)) return true;
  const fix = "Move the task to a project with quire_move_task first, or change it in Quire.";
  throw invalidInput(`In the Inbox, the Quire CLI can set only a daily or weekly recurrence, and remove none. ${fix}`);
}

async function toBatch(context: QuireContext, slug: string, planned: PlannedTask[]): Promise<Batch> {
  ensureFitsRequest(
    planned.map(({ task, changes, inPlace }) => updateJson(task.oid, withAppended(task, [...changes, ...inPlace]))),
  );
  const project = takesFlags(slug, planned) ? undefined : await projectWithSlug(context, slug);
  return { slug, projectOid: project?.oid, tasks: planned.map(toUpdate) };
}

export async function toAction(context: QuireContext, planned: PlannedTask[]): Promise<UpdateAction> {
  const bySlug = Map.groupBy(planned, ({ task }) => task.slug);
  const batches = await Array.fromAsync(bySlug, ([slug, own]) => toBatch(context, slug, own));
  if (planned.length === 1) return { batches };
  const costs = await Array.fromAsync(batches, async (batch) => {
    const tasks = batch.tasks.filter(({ changes }) => changes.length > 0).length;
    return { project: await projectWithSlug(context, batch.slug), tasks, calls: tasks + callsToGet(tasksOf(batch)) };
  });
  return { batches, calls: await ensureAllowance(context, costs) };
}

/** Setting a field twice does no harm, unless each time moves it on, as a shift does. */
export function partsOf(planned: PlannedTask[], isShift = false): WritePart[] {
  return planned.flatMap(({ task: { oid: target }, changes }) =>
    changes.map(({ field, value, sent, isRemoval, isAppend, asked }) => {
      if (isAppend) return { target, request: [field, sent, isRemoval] };
      if (isShift && asked) return { target, request: [field, asked] };
      return { target, request: [field, value, isRemoval], sets: isListField(field) ? `${field} ${value}` : field };
    }),
  );
}
