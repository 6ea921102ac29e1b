// Turns what a run has done into the steps that take it back, last first.
import { createBreather, HOUR, unless } from "../../../core/index.ts";
import type { Reader } from "../../client/backend.ts";
import { connect } from "../../client/connect.ts";
import {
  type EditWatch,
  follow,
  type Holdings,
  type OrderCheck,
  type Write,
  type WriteOf,
} from "../../model/changes.ts";
import type { NotionPage } from "../../model/records.ts";
import { isInDoubt, type Run, type Wording } from "../../model/runs.ts";
import type { NotionContext } from "../../settings.ts";
import { findReversals } from "../../store/reversals.ts";
import { StepList } from "../../store/staging.ts";
import { Foresight } from "../foresight.ts";
import type { PlannedOperation } from "../planner.ts";
import { describeOperation } from "../prompt.ts";
import { hasTime, watchFor } from "../targets.ts";
import { changedValue } from "./holdings.ts";
import { nameIn, type Review, Reviewer } from "./review.ts";

/** More rows of one database than this are read from a listing, 100 to a request. */
const MAX_ROWS_OPENED = 20;

const WORDINGS: Partial<Record<Write["kind"], Wording>> = {
  updateRow: ["Change back", "row"],
  updateBlock: ["Change back", "block"],
  setIcon: ["Change back", "page"],
  move: ["Move back", "page"],
  deleteComment: ["Delete", "comment"],
  deleteView: ["Delete", "view"],
  createView: ["Create again", "view"],
  comment: ["Post again", "comment"],
  reply: ["Post again", "comment"],
};

export interface UndoPlan {
  operations: PlannedOperation[];
  /** What is left as it is, and why. */
  stays: string[];
  /** What the writes cannot put right. */
  remarks: string[];
}

function wordingOf(write: Write): Wording {
  if ("thing" in write) return [write.kind === "withdraw" ? "Trash" : "Restore", write.thing];
  if (write.kind === "updateRow" && !write.databaseId) return ["Change back", "page"];
  return WORDINGS[write.kind] ?? ["Change back", "database"];
}

function remarkOn(write: Write): string | undefined {
  if (write.kind === "deleteComment") return "A comment may have been read, and its notifications stay.";
  if (write.kind === "restore" && write.spot) return "Notion may restore a block to another place on its page.";
  if (write.kind !== "withdraw") return undefined;
  if (write.watch) return "Comments on the rows are not checked, and go to the trash with them.";
  const hasInner = write.holds.sketches.length > (write.thing === "block" ? 1 : 0);
  return hasInner ? "Comments on the lines inside are not checked, and go to the trash with them." : undefined;
}

/** The writes that take back each step that was done, in the order of the steps. */
function readReversals(context: NotionContext, run: Run, stays: Set<string>): Write[][] {
  /** By the id of everything new: what the outermost new thing around it holds. */
  const owners = new Map<string, Holdings>();
  const all: Write[][] = [];
  for (const step of run.steps) {
    const summary = run.operations[step.operation];
    const stay = (why: string): unknown => stays.add(`${summary && describeOperation(summary)}: ${why}`);
    if (isInDoubt(step)) stay("it is not known whether all of it happened");
    const reversals = findReversals(context, run.id, step.position);
    if (step.status === "done" && !reversals) stay("earlier values were not kept");
    const writes: Write[] = [];
    for (const reversal of reversals ?? []) {
      // A step of several requests may have stopped half-way. What it did not reach is found to be so already.
      if (step.status !== "done" && !["restore", "renameDatabase"].includes(reversal.kind)) continue;
      if (reversal.kind === "remains") {
        stays.add(reversal.text);
        continue;
      }
      const [target] = follow(reversal.target, () => step.made);
      const owner = owners.get(reversal.target);
      if (target === undefined) stay("its id is not known");
      else if (reversal.kind !== "filling") writes.push({ ...reversal, target });
      else if (owner) {
        owner.sketches.push(...reversal.sketches);
        if (reversal.cells) Object.assign(owner, { cells: reversal.cells, icon: reversal.icon });
        for (const id of step.made ?? []) owners.set(id, owner);
      }
      if (target && reversal.kind === "withdraw") owners.set(target, reversal.holds);
    }
    all.push(writes);
  }
  return all;
}

function databaseOf(write: Write): string | undefined {
  return write.kind === "updateRow" || (write.kind === "withdraw" && write.thing === "row")
    ? write.databaseId
    : undefined;
}

/** A row that is only to be trashed needs its values no more, once they are found to be as they were given. */
function withoutCheckedCells(row: NotionPage, [only, another]: Write[] = []): NotionPage {
  const isChecked = only?.kind === "withdraw" && !another && !row.cells.some(({ isCut }) => isCut);
  return isChecked && changedValue(row, only.holds) === undefined ? { ...row, cells: [] } : row;
}

/** The rows that many of the writes are about. The time only saves requests: a row that it misses is read by itself. */
async function listRows(
  read: Reader,
  run: Run,
  writes: Write[],
): Promise<Map<string, { row: NotionPage; watch?: EditWatch }>> {
  const editedSince = new Date(Math.max((run.steps[0]?.sentAt ?? 0) - HOUR, 0)).toISOString();
  const listed = new Map<string, { row: NotionPage; watch?: EditWatch }>();
  const byTarget = Map.groupBy(writes, ({ target }) => target);
  const reduce = (row: NotionPage): NotionPage => withoutCheckedCells(row, byTarget.get(row.id));
  for (const [id, here] of Map.groupBy(writes, databaseOf)) {
    if (id === undefined || here.length <= MAX_ROWS_OPENED) continue;
    const rows = (await read.allRows(id, { editedSince }, reduce).catch(unless("too_large", "not_found"))) ?? [];
    const watch = watchFor(id, rows);
    for (const row of rows) listed.set(row.id, { row, watch });
  }
  return listed;
}

function orderChecks(restored: WriteOf<"restore">[]): OrderCheck[] {
  return [...Map.groupBy(restored, ({ spot }) => spot?.parent)].flatMap(([target, here]) => {
    const blocks = here.map(({ target: id, name, spot }) => ({ id, name, after: spot?.after, before: spot?.before }));
    return target === undefined ? [] : { kind: "checkOrder", target, blocks };
  });
}

export async function planUndoSteps(context: NotionContext, run: Run, steps: StepList): Promise<UndoPlan> {
  const [{ read }, foresight, breathe] = [connect(context), new Foresight(), createBreather(context)];
  const reviewer = new Reviewer(read, context.timeZone, foresight);
  const [stays, remarks] = [new Set<string>(), new Set<string>()];
  const writes = readReversals(context, run, stays).toReversed().flat();
  const listed = await listRows(read, run, writes);
  const [operations, restored]: [PlannedOperation[], WriteOf<"restore">[]] = [[], []];
  for (const stored of writes) {
    const { row, watch } = listed.get(stored.target) ?? {};
    if (stored.kind === "withdraw") listed.delete(stored.target);
    const needsNoRead = row !== undefined && (row.editedByMaker === "at_once" || stored.kind === "updateRow");
    const isChecked = needsNoRead || hasTime(context);
    if (!isChecked)
      remarks.add("Time ran short, so some are checked only in their turn. What has changed by then stays.");
    const review: Review = isChecked ? await reviewer.review(stored, row) : { write: stored, name: nameIn(stored) };
    if (review.stays) stays.add(review.stays);
    if (!review.write) continue;
    // A listing shows only what was edited after this check, and not what this very undo has just written.
    const write = watch && isChecked && !foresight.touches(stored.target) ? { ...review.write, watch } : review.write;
    foresight.note(write);
    steps.add({ operation: operations.length, change: write });
    const place = { id: write.target, label: review.name };
    operations.push({
      action: "undo",
      wording: wordingOf(write),
      place,
      lines: review.lines ?? [],
      parts: [],
      data: {},
    });
    const remark = remarkOn(write);
    if (remark) remarks.add(remark);
    if (write.kind === "restore") restored.push(write);
    steps.spill();
    await breathe();
  }
  for (const change of orderChecks(restored)) steps.add({ operation: operations.length - 1, change });
  const lasting = run.steps.flatMap(
    ({ status, operation }) => (status === "done" && run.operations[operation]?.lasting) || [],
  );
  for (const what of lasting) stays.add(`What came of ${what}`);
  if (run.operations.some(({ addsOptions }) => addsOptions)) remarks.add("New select options stay.");
  return { operations, stays: [...stays], remarks: [...remarks] };
}
