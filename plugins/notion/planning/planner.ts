import {
  createBreather,
  EarlyReply,
  ErrandError,
  hasCode,
  invalidInput,
  type PromptLine,
  quote,
  type WritePart,
} from "../../core/index.ts";
import { connect } from "../client/connect.ts";
import { stepPointedAt } from "../model/changes.ts";
import type { OperationSummary, Places } from "../model/runs.ts";
import { Directory } from "../resolve/directory.ts";
import type { NotionContext } from "../settings.ts";
import type { StepList } from "../store/staging.ts";
import * as blocks from "./block-actions.ts";
import { type Description, OperationDraft, partsSetting, type Planning } from "./draft.ts";
import { duplicatePage } from "./duplicate.ts";
import { Footprint } from "./footprint.ts";
import { Foresight } from "./foresight.ts";
import { importRows } from "./import/plan.ts";
import { type Action, type Operation, readOperation } from "./operations.ts";
import * as pages from "./page-actions.ts";
import { Problems } from "./problems.ts";
import * as rows from "./row-actions.ts";
import * as schemas from "./schema-actions.ts";
import { Targets } from "./targets.ts";
import { createView } from "./view-actions.ts";

/** Enough for the most operations that a batch may have, each with a body and a second pass. */
const MAX_STEPS = 30_000;
const NAMES_A_PLACE = /_id$|^(ref|parent|page|discussion)$/;

const PLANNERS: Record<Action, (draft: OperationDraft) => Promise<Description>> = {
  "page.create": pages.createPage,
  "page.update": pages.updatePage,
  "page.edit": pages.editPage,
  "page.archive": pages.archivePage,
  "page.restore": pages.restorePage,
  "page.duplicate": duplicatePage,
  "block.append": blocks.appendBlocks,
  "block.update": blocks.updateBlock,
  "block.delete": blocks.deleteBlock,
  "block.move": blocks.moveBlock,
  "block.upload": blocks.uploadFile,
  "comment.create": pages.createComment,
  "database.create": schemas.createDatabase,
  "database.update": schemas.updateDatabase,
  "database.delete-property": schemas.deleteProperty,
  "database.add-row": rows.addRow,
  "database.update-row": rows.updateRow,
  "database.update-rows": rows.updateRows,
  "database.import": importRows,
  "view.create": createView,
};

export type PlannedOperation = Omit<Description, "target"> &
  Pick<OperationSummary, "caution" | "addsOptions"> & {
    action: Action | "undo";
    lines: PromptLine[];
    parts: WritePart[];
  };

export interface CheckedBatch {
  operations: PlannedOperation[];
  /** The local files whose content goes to Notion. */
  files: string[];
}

/** As it was asked for, since "in 2 hours" comes to another time at each try. What lies in something new has none. */
function partsOf(operation: Operation, { place, parts, sets }: Description): WritePart[] {
  const asked = (): unknown =>
    Object.fromEntries(Object.entries(operation).filter(([name]) => !NAMES_A_PLACE.test(name)));
  return (parts ?? partsSetting(place.id, asked(), sets)).filter(({ target }) => stepPointedAt(target) === undefined);
}

async function readOperations(
  context: NotionContext,
  raw: unknown[],
  problems: Problems,
): Promise<{ given: (Operation | undefined)[]; declared: Map<string, number> }> {
  const breathe = createBreather(context);
  const [given, declared] = [[] as (Operation | undefined)[], new Map<string, number>()];
  for (const [index, entry] of raw.entries()) {
    const { operation, faults } = readOperation(entry);
    for (const fault of faults) problems.add(index, fault);
    given.push(operation);
    const name = operation?.ref?.trim();
    if (name !== undefined && declared.has(name)) {
      problems.add(index, `The ref ${quote(name, 40)} is taken by index ${declared.get(name)}.`);
    } else if (name !== undefined) declared.set(name, index);
    await breathe();
  }
  return { given, declared };
}

async function planOperation(
  planning: Planning,
  operation: Operation,
  index: number,
): Promise<PlannedOperation | undefined> {
  const { problems, targets, schemasDue } = planning;
  const { action, ref } = operation;
  const draft = new OperationDraft(planning, operation, index);
  const description = await problems.attempt(index, () => PLANNERS[action](draft));
  if (!description) return undefined;
  if (ref !== undefined) {
    targets.define(ref.trim(), description.target);
    for (const due of schemasDue.splice(0)) {
      if (due.waitsFor.some((typed) => targets.liesAhead(typed, index + 1))) schemasDue.push(due);
      else await due.finish(index + 1);
    }
  }
  const { lines, caution, addsOptions } = draft;
  return { ...description, action, lines, caution, addsOptions, parts: partsOf(operation, description) };
}

function explainDeadline(error: unknown, index: number): never {
  if (index === 0 || !hasCode(error, "deadline")) throw error;
  throw new ErrandError(
    "deadline",
    `Nothing was done: checking ran out of time at index ${index}. Split the batch there.`,
  );
}

/** Checks a whole batch against Notion and adds its steps, with reads only. Any problem ends the call. */
export async function checkBatch(
  context: NotionContext,
  raw: unknown[],
  steps: StepList,
): Promise<CheckedBatch & { places?: Places }> {
  const problems = new Problems();
  const { given, declared } = await readOperations(context, raw, problems);
  const { name: backend, read } = connect(context);
  const breathe = createBreather(context);
  const foresight = new Foresight();
  const planning: Planning = {
    context,
    backend,
    read,
    directory: new Directory(context, read),
    targets: new Targets(context, read, declared, foresight),
    problems,
    steps,
    async pause() {
      if (steps.count > MAX_STEPS) throw invalidInput(`The batch would take over ${MAX_STEPS} writes. Split it.`);
      steps.spill();
      await breathe();
    },
    schemasDue: [],
    relationsDue: [],
    lastChange: new Map(),
    writtenTo: new Set(),
    reshaped: new Map(),
    foresight,
    footprint: new Footprint(),
    files: new Set(),
  };

  const operations: PlannedOperation[] = [];
  for (const [index, operation] of given.entries()) {
    try {
      const planned = operation && (await planOperation(planning, operation, index));
      if (planned) operations.push(planned);
      await planning.pause();
    } catch (error) {
      explainDeadline(error, index);
    }
  }
  for (const finish of planning.relationsDue) {
    await finish(given.length);
    await planning.pause();
  }

  await planning.footprint.assertApart(context);
  const refusal = problems.reply();
  if (refusal) throw new EarlyReply(refusal);
  return { operations, files: [...planning.files], places: planning.footprint.places };
}
