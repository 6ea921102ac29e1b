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
import { columnNamed, findColumn, noSuchColumns } from "../resolve/names.ts";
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
  const [cells, unknown]: [Cell[], string[]] = [[], []];
  for (const [typed, given] of Object.entries(draft.operation.properties ?? {})) {
    await draft.attempt(async () => {
      const column = columnNamed(database, typed);
      if (!column) {
        unknown.push(typed);
        return;
      }
      if (cells.some(({ name }) => name === column.name)) throw invalidInput(`${quote(column.name)} is given twice.`);
      const cell = await readCell(given, column, draft.planning.directory);
      noteNewOptions(draft, column, cell);
      cells.push(cell);
    });
  }
  if (unknown.length > 0) draft.planning.problems.add(draft.index, noSuchColumns(database, unknown));
  assertFits(cells);
  return cells;
}

/** Gives a relation ids for its `$ref:`s, and names for the prompt. The names are filled in where they are. */
export async function linkCell(draft: OperationDraft, cell: Cell, database: Database, index: number): Promise<Cell> {
  if (cell.type !== "relation") return cell;
  const { targets } = draft.planning;
  const { related } = findColumn(database, cell.name);
  const link = async (ids: string[], names: string[] = []): Promise<string[]> => {
    const linked: string[] = [];
    for (const [at, typed] of ids.entries()) {
      const made = targets.referenced(typed, "page", index);
      // Only a row that the batch adds or updates comes with its database.
      if (made?.database && made.database.id !== related) {
        throw invalidInput(`${quote(typed, 60)} is not a row of the database that ${quote(cell.name)} relates to.`);
      }
      const isUnnamed = !made && parseId(names[at] ?? "") !== undefined;
      // A row that is to be removed may be in the trash by now.
      const tolerated = ids === cell.remove ? ["rejected", "not_found", "invalid_input"] : ["rejected"];
      const row = made ?? (isUnnamed ? await targets.named(typed, "block").catch(unless(...tolerated)) : undefined);
      if (row) names[at] = row.block?.text || row.label.replace(/^"(.*)"( \(new\))?$/s, "$1$2");
      linked.push(row?.id ?? typed);
    }
    return [...new Set(linked)];
  };
  return {
    ...cell,
    value: await link(listIn(cell), cell.names),
    remove: cell.remove && (await link(cell.remove, cell.removedNames)),
  };
}

/** As it is stored and sent. */
export function withoutNames({ name, type, value, remove, spans }: Cell): Cell {
  return { name, type, value, remove, spans };
}

/** What is set, and from what if the row is known. */
export function cellLine(cell: Cell, held: Cell | undefined, timeZone: string): { label: string; text: string } {
  const now = describeValue(cell, timeZone);
  if (cell.remove) {
    const removed = cell.removedNames ?? cell.remove;
    const changes = [listIn(cell).length > 0 && `add ${now}`, removed.length > 0 && `remove ${removed.join(", ")}`];
    return { label: cell.name, text: joinParts(changes, "; ") };
  }
  const before = held && describeValue({ ...held, isPercent: cell.isPercent }, timeZone);
  return { label: cell.name, text: before === undefined ? now : `${clip(before, MAX_OLD_VALUE_LENGTH)} → ${now}` };
}

export function changesNothing(row: NotionPage, cell: Cell): boolean {
  const held = cellNamed(row, cell.name);
  if (!held) return false;
  return isSameValue(held.value, appliedTo(held, cell).value);
}

/** The write that sets cells on a row, if they still hold what the prompt says. `row` is uncut, and as earlier steps leave it. */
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
    return draft.isFirstToChange(`${id} ${cell.name}`) && held && !cell.remove
      ? { ...withoutNames(held), names: held.names }
      : [];
  });
  return {
    kind: "updateRow",
    target: id,
    cells: cells.map(withoutNames),
    was,
    watch,
    databaseId: row?.databaseId,
    name: row && clip(row.title, 100),
  };
}

/** A row that was read, with all of the named cells, as the earlier steps leave it. */
export async function foreseenRow({ planning }: OperationDraft, row: NotionPage, names: string[]): Promise<NotionPage> {
  return planning.foresight.page(await planning.read.uncut(row, names));
}
