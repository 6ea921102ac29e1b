// Actions as released versions stored them. A journal or an open prompt may still hold one.
import type { Flag } from "../client/cli.ts";
import type { CreateAction, MoveAction, UpdateAction } from "../model/actions.ts";
import { type Change, customName } from "../model/change.ts";
import { type Handle, levelIn, type Parent } from "../model/project.ts";
import { projectWithSlug } from "../resolve/projects.ts";
import type { QuireContext } from "../settings.ts";
import { comparableValue, NONE, textDigest } from "./changes/compare.ts";

type ReleasedChange = Omit<Change, "sent"> & { flags: Flag[] };

export interface ReleasedUpdate {
  task: Handle;
  steps: { changes: ReleasedChange[] }[];
  occurrence?: string;
}

export interface ReleasedCreate {
  parent: Parent;
  placement: Flag[];
  changes: ReleasedChange[];
}

export interface ReleasedMove {
  task: Handle & { ref: string };
  project?: Handle;
  parentOid?: string;
  before: string;
}

function ruleOf(flags: Flag[]): unknown {
  const entries = flags.map(([flag, value]) => {
    const key = flag.replace("recurrence-", "");
    return [key, key === "byweekday" ? String(value).split(",").map(Number) : value];
  });
  return Object.fromEntries(entries);
}

function upgradeChange({ flags, ...change }: ReleasedChange): Change {
  const { field, value } = change;
  const [given, custom] = [String(flags[0]?.[1]), customName(field)];
  if (field === "name" || field === "description") return { ...change, sent: given, value: textDigest(given) };
  if (field === "status") return { ...change, sent: Number(value) };
  if (field === "recurrence") return { ...change, sent: ruleOf(flags) };
  if (custom !== undefined) return { ...change, sent: given.slice(custom.length + 1), value: comparableValue(value) };
  return { ...change, sent: (field === "start" || field === "due") && given === NONE ? null : given };
}

export function upgradeUpdate(action: UpdateAction | ReleasedUpdate): UpdateAction {
  if ("batches" in action) return action;
  const { task, steps, occurrence } = action;
  const changes = steps.flatMap((step) => step.changes.map(upgradeChange));
  const update = { oid: task.oid, ref: `a task of ${task.slug}`, changes, inPlace: [], occurrence };
  return { batches: [{ slug: task.slug, tasks: [update] }] };
}

export function upgradeCreate({ parent, placement, changes }: ReleasedCreate): CreateAction {
  const { sibling, position } = Object.fromEntries(placement);
  const side = position === "before" ? position : "after";
  const beside = typeof sibling === "string" ? ({ oid: sibling, position: side } as const) : undefined;
  return { parent, beside, tasks: [{ changes: changes.map(upgradeChange), subtasks: [] }] };
}

export async function upgradeMove(context: QuireContext, action: MoveAction | ReleasedMove): Promise<MoveAction> {
  if ("moves" in action) return action;
  const { task, project, parentOid, before } = action;
  const from = await projectWithSlug(context, task.slug);
  const to = project ?? from;
  return {
    moves: [{ from, to, parent: levelIn(to, parentOid), ancestors: [], tasks: [{ ...task, name: "", before }] }],
  };
}
