import { EarlyReply, quote, throwIfAborted } from "../../core/index.ts";
import { connect } from "../client/connect.ts";
import type { NotionContext } from "../settings.ts";
import { addRow, createDatabase, deleteProperty, updateDatabase, updateRow } from "./database-actions.ts";
import { Draft, type Outline, type Step, type Workbench } from "./draft.ts";
import { type Action, type Operation, readOperation } from "./operations.ts";
import * as pages from "./page-actions.ts";
import { Problems } from "./problems.ts";
import { Targets } from "./targets.ts";

const PLANNERS: Record<Action, (draft: Draft) => Promise<Outline>> = {
  "page.create": pages.createPage,
  "page.update": pages.updatePage,
  "page.archive": pages.archivePage,
  "block.append": pages.appendBlocks,
  "block.update": pages.updateBlock,
  "block.delete": pages.deleteBlock,
  "block.move": pages.moveBlock,
  "block.upload": pages.uploadFile,
  "comment.create": pages.createComment,
  "database.create": createDatabase,
  "database.update": updateDatabase,
  "database.delete-property": deleteProperty,
  "database.add-row": addRow,
  "database.update-row": updateRow,
};

export type PlannedOperation = Outline & { action: Action };

export interface Blueprint {
  operations: PlannedOperation[];
  steps: Step[];
  /** The local files that it sends to Notion. */
  uploads: string[];
}

function declaredNames(operations: (Operation | undefined)[], problems: Problems): Map<string, number> {
  const declared = new Map<string, number>();
  operations.forEach((operation, index) => {
    const name = operation?.ref?.trim();
    if (name === undefined) return;
    if (declared.has(name)) problems.add(index, `The ref ${quote(name, 40)} is taken by index ${declared.get(name)}.`);
    else declared.set(name, index);
  });
  return declared;
}

/** Checks a whole batch against Notion and turns it into steps, with reads only. Any problem ends the call. */
export async function drawUp(context: NotionContext, raw: unknown[]): Promise<Blueprint> {
  const problems = new Problems();
  const given = raw.map((entry, index) => {
    const { operation, faults } = readOperation(entry);
    for (const fault of faults) problems.add(index, fault);
    return operation;
  });
  const { name: backend, read } = connect(context);
  const targets = new Targets(read, declaredNames(given, problems));
  const bench: Workbench = {
    context,
    backend,
    targets,
    problems,
    steps: [],
    schemasDue: [],
    relationsDue: [],
    lastChange: new Map(),
    uploads: new Set(),
  };

  const operations: PlannedOperation[] = [];
  for (const [index, operation] of given.entries()) {
    throwIfAborted(context.signal);
    if (!operation) continue;
    const { action, ref } = operation;
    const outline = await problems.attempt(index, () => PLANNERS[action](new Draft(bench, operation, index)));
    if (!outline) continue;
    operations.push({ action, ...outline });
    if (ref === undefined) continue;
    targets.define(ref.trim(), outline.thing);
    for (const due of bench.schemasDue.splice(0)) {
      if (due.waitsFor.some((typed) => targets.liesAhead(typed, index + 1))) bench.schemasDue.push(due);
      else await due.finish(index + 1);
    }
  }
  for (const finish of bench.relationsDue) await finish(given.length);

  const refusal = problems.reply();
  if (refusal) throw new EarlyReply(refusal);
  return { operations, steps: bench.steps, uploads: [...bench.uploads] };
}
