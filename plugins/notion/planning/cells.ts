// What the actions on rows share: reading values, comparing them with a row's, and putting them into words.
import { clip, invalidInput, joinParts, quote, unless } from "../../core/index.ts";
import { MAX_LIST_LENGTH, MAX_REQUEST_BYTES, sizeOf } from "../content/rich-text.ts";
import { describeValue } from "../format.ts";
import type { EditWatch, WriteOf } from "../model/changes.ts";
import { parseId } from "../model/ids.ts";
import {
  appliedTo,
  type Cell,
  cellNamed,
  type Column,
  type Database,
  isSameValue,
  listIn,
  type NotionPage,
} from "../model/records.ts";
import { findColumn } from "../resolve/names.ts";
import { readCell } from "../resolve/values.ts";
import type { OperationDraft } from "./draft.ts";

const MAX_OLD_VALUE_LENGTH = 200;
/** Past this, a column's new options are no longer matched against each other. */
const MAX_NOTED_OPTIONS = 500;

/** An option that a row brings is there for the operations after it, and the prompt names it once. */
export function noteNewOptions(draft: OperationDraft, column: Column, { value }: Cell): void {
  const { options, name, type } = column;
  if (!options || type === "status" || options.length >= MAX_NOTED_OPTIONS) return;
  const added = [value].flat().filter((option) => typeof option === "string" && !options.includes(option)) as string[];
  if (added.length === 0) return;
  column.options = [...options, ...added];
  draft.addsOptions = true;
  draft.show(`New option of ${quote(name)}`, added.join(", "));
}

export function assertFits(cells: Cell[]): void {
  if (sizeOf(cells) > MAX_REQUEST_BYTES) throw invalidInput("The row holds more text than Notion takes at once.");
}

/** The operation's `properties`. Relations may still hold `$ref:` names. */
export async function readCells(draft: OperationDraft, database: Database): Promise<Cell[]> {
  const cells: Cell[] = [];
  for (const [typed, given] of Object.entries(draft.operation.properties ?? {})) {
    await draft.attempt(async () => {
      const column = findColumn(database, typed);
      if (cells.some(({ name }) => name === column.name)) throw invalidInput(`${quote(column.name)} is given twice.`);
      const cell = await readCell(given, column, draft.planning.directory);
      noteNewOptions(draft, column, cell);
      cells.push(cell);
    });
  }
  assertFits(cells);
  return cells;
}

/** Gives a relation ids for its `$ref:`s, and names for the prompt. The names are filled in where they are. */
export async function linkCell(draft: OperationDraft, cell: Cell, database: Database, index: number): Promise<Cell> {
  if (cell.type !== "relation") return cell;
  const { targets } = draft.planning;
  const { related } = findColumn(database, cell.name);
  const { names = [] } = cell;
  const value: string[] = [];
  for (const [at, typed] of listIn(cell).entries()) {
    const made = targets.referenced(typed, "page", index);
    // Only a row that the batch adds or updates comes with its database.
    if (made?.database && made.database.id !== related) {
      throw invalidInput(`${quote(typed, 60)} is not a row of the database that ${quote(cell.name)} relates to.`);
    }
    const isUnnamed = !made && parseId(names[at] ?? "") !== undefined;
    const row = made ?? (isUnnamed ? await targets.named(typed, "block").catch(unless("rejected")) : undefined);
    if (row) names[at] = row.block?.text || row.label;
    value.push(row?.id ?? typed);
  }
  const remove = cell.remove?.map((typed) => targets.referenced(typed, "page", index)?.id ?? typed);
  return { ...cell, value: [...new Set(value)], remove };
}

/** As it is stored and sent. */
export function withoutNames({ name, type, value, remove, spans }: Cell): Cell {
  return { name, type, value, remove, spans };
}

/** What is set, and from what if the row is known. */
export function cellLine(cell: Cell, held: Cell | undefined, timeZone: string): { label: string; text: string } {
  const now = describeValue(cell, timeZone);
  if (cell.remove) {
    const removed = cell.remove.map((id) => held?.names?.[listIn(held).indexOf(id)] ?? id);
    const changes = [listIn(cell).length > 0 && `add ${now}`, removed.length > 0 && `remove ${removed.join(", ")}`];
    return { label: cell.name, text: joinParts(changes, "; ") };
  }
  const isUnnamed = held?.type === "relation" && listIn(held).length > 0;
  const before = held && (isUnnamed ? `${listIn(held).length} related` : describeValue(held, timeZone));
  return { label: cell.name, text: before === undefined ? now : `${clip(before, MAX_OLD_VALUE_LENGTH)} → ${now}` };
}

/** Whether a cell would leave the row as it is, given what earlier operations do to it. */
export function changesNothing(draft: OperationDraft, row: NotionPage, cell: Cell): boolean {
  const held = cellNamed(row, cell.name);
  if (!held || draft.planning.lastChange.has(`${row.id} ${cell.name}`)) return false;
  return isSameValue(held.value, appliedTo(held, cell).value);
}

/** The write that sets cells on a row, if they still hold what the prompt says. `row` is as it was read, uncut. */
export function rowUpdate(
  draft: OperationDraft,
  id: string,
  cells: Cell[],
  row?: NotionPage,
  watch?: EditWatch,
): WriteOf<"updateRow"> {
  const was = cells.flatMap((cell) => {
    const held = row && cellNamed(row, cell.name);
    if (listIn(appliedTo(held, cell)).length > MAX_LIST_LENGTH) {
      throw invalidInput(
        `${quote(cell.name)} would hold over ${MAX_LIST_LENGTH} entries, more than Notion's API can set.`,
      );
    }
    return draft.isFirstToChange(`${id} ${cell.name}`) && held && !cell.remove ? withoutNames(held) : [];
  });
  return { kind: "updateRow", target: id, cells: cells.map(withoutNames), was, watch, databaseId: row?.databaseId };
}
