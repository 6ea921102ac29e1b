import { basename } from "node:path";
import {
  fold,
  invalidInput,
  isRecord,
  listSome,
  plural,
  type PromptLine,
  quote,
  readLocalFile,
  type WritePart,
} from "../../core/index.ts";
import { readColumn } from "../csv/columns.ts";
import { MAX_CSV_BYTES, readTable, type Table } from "../csv/table.ts";
import { shownValue } from "../format.ts";
import { stepPointedAt } from "../model/changes.ts";
import { referenceIn } from "../model/ids.ts";
import {
  type Cell,
  cellNamed,
  type Column,
  type Database,
  isEmptyValue,
  isSameValue,
  listIn,
  type NotionPage,
} from "../model/records.ts";
import { findColumn } from "../resolve/names.ts";
import { isSettable, readCell } from "../resolve/values.ts";
import { assertFits, cellLine, changesNothing, noteNewOptions, rowUpdate, withoutNames } from "./cells.ts";
import type { Description, OperationDraft } from "./draft.ts";
import { countDuplicates, sampleOf } from "./import-preview.ts";
import { BrokenReference } from "./problems.ts";
import { watchFor } from "./targets.ts";

const KEY_TYPES = "title rich_text number url email phone_number select unique_id".split(" ");

/** A column of the file, read as its property's type. */
interface FileColumn {
  column: Column;
  index: number;
  readings: Awaited<ReturnType<typeof readColumn>>;
}

/** A row of the file that changes something: a new one, or those of its cells that differ from the `match`. */
interface RowChange {
  title: string;
  cells: Cell[];
  match?: NotionPage;
}

async function readFile(draft: OperationDraft, database: Database): Promise<Table> {
  const { context, files } = draft.planning;
  const { path, bytes } = await readLocalFile(context, draft.text("file"), MAX_CSV_BYTES);
  const columns = database.columns.map(({ name }) => name);
  const table = await readTable(context, bytes, { name: basename(path), columns, encoding: draft.operation.encoding });
  files.add(path);
  draft.show("From the file", basename(path));
  draft.lines.push(...table.notes);
  return table;
}

/** Every column that is a property. One that takes no value, as in an export, is only there to be the key. */
async function readColumns(draft: OperationDraft, table: Table, database: Database): Promise<FileColumn[]> {
  const columns: FileColumn[] = [];
  for (const [index, heading] of table.header.entries()) {
    await draft.planning.problems.attempt(
      draft.index,
      async () => {
        const column = findColumn(database, heading);
        if (columns.some((other) => other.column === column)) throw invalidInput(`It is ${quote(column.name)} again.`);
        const type = isSettable(column) ? column.type : "rich_text";
        columns.push({
          column,
          index,
          readings: readColumn(table, index, type, draft.operation),
        });
      },
      { column: heading },
    );
  }
  const computed = columns.flatMap(({ column }) => (isSettable(column) ? [] : quote(column.name, 60)));
  if (computed.length > 0) draft.lines.push(`Left out, as they take no value: ${computed.join(", ")}`);
  return columns;
}

function keyOf(value: Cell["value"] | undefined): string {
  return typeof value === "object" || value === undefined ? "" : fold(String(value));
}

/** Finds the row of the database that each row of the file stands for. */
class Matcher {
  readonly key: FileColumn;
  readonly #rows: Map<string, NotionPage[]>;
  readonly #seen = new Map<string, number>();

  constructor(key: FileColumn, rows: NotionPage[]) {
    this.key = key;
    this.#rows = Map.groupBy(rows, (row) => keyOf(cellNamed(row, key.column.name)?.value));
  }

  find(at: number, number: number): NotionPage | undefined {
    const reading = this.key.readings[at];
    // A key that cannot be read is reported with the other cells.
    if (!reading || "problem" in reading) return undefined;
    const value = keyOf(reading.value);
    // Notion numbers a new row itself.
    if (value === "" && this.key.column.type === "unique_id") return undefined;
    if (value === "") throw invalidInput("The key is empty.");
    const earlier = this.#seen.get(value);
    if (earlier !== undefined) throw invalidInput(`The key ${quote(value, 60)} is in row ${earlier} too.`);
    this.#seen.set(value, number);
    const [match, ...others] = this.#rows.get(value) ?? [];
    if (others.length > 0) throw invalidInput(`${others.length + 1} rows in Notion have the key ${quote(value, 60)}.`);
    if (!match && this.key.column.type === "unique_id") throw invalidInput(`No row has the id ${quote(value, 60)}.`);
    return match;
  }
}

function findKey(typed: string, columns: FileColumn[], database: Database): FileColumn {
  const { name, type } = findColumn(database, typed);
  if (!KEY_TYPES.includes(type))
    throw invalidInput(`key cannot be a ${type}. It can be one of ${KEY_TYPES.join(", ")}.`);
  const key = columns.find(({ column }) => column.name === name);
  if (!key) throw invalidInput(`The file has no readable column ${quote(name)} to use as key.`);
  return key;
}

/** Whether the file has what an export of the cell would. A guest's name or an odd option needs no look-up then. */
function isAsExported(value: Cell["value"], held: Cell | undefined): boolean {
  if (!held || isRecord(value)) return false;
  const plain = (each: Cell["value"]): Cell["value"] => {
    if (Array.isArray(each)) return each.join(", ");
    return typeof each === "string" ? each.replaceAll(/\r\n?/g, "\n").trim() : each;
  };
  return isSameValue(plain(value), plain(shownValue(held)));
}

async function readRow(
  draft: OperationDraft,
  table: Table,
  at: number,
  columns: FileColumn[],
  match?: NotionPage,
): Promise<Cell[]> {
  const { problems, directory } = draft.planning;
  const { number: row = 0, cells: typed = [] } = table.rows[at] ?? {};
  const cells: Cell[] = [];
  for (const { column, index, readings } of columns) {
    const reading = readings[at] ?? { value: null };
    const held = match && cellNamed(match, column.name);
    if ("value" in reading && (match ? isAsExported(reading.value, held) : reading.value === null)) continue;
    const check = async (): Promise<void> => {
      if ("problem" in reading) throw invalidInput(`${quote(typed[index] ?? "", 60)} ${reading.problem}.`);
      const cell = await readCell(reading.value, column, directory);
      if (column.type === "relation" && listIn(cell).some(referenceIn))
        throw invalidInput("A file cannot hold a $ref.");
      if (match && changesNothing(draft, match, cell)) return;
      noteNewOptions(draft, column, cell);
      cells.push(cell);
    };
    await problems.attempt(draft.index, check, { column: column.name, row });
  }
  await problems.attempt(draft.index, () => assertFits(cells), { row });
  return cells;
}

function* describeRows(changes: RowChange[], timeZone: string): Generator<PromptLine> {
  for (const { title, cells, match } of changes) {
    yield { label: match ? "Change the row" : "Add the row", text: title };
    for (const cell of cells) {
      if (match || cell.type !== "title") yield cellLine(cell, match && cellNamed(match, cell.name), timeZone);
    }
  }
}

function titleIn(cells: Cell[]): string {
  const title = cells.find(({ type }) => type === "title")?.value;
  return typeof title === "string" ? title : "";
}

function partOf({ title, cells, match }: RowChange, { id }: Database): WritePart {
  const values = cells.filter(({ type }) => match || type !== "title").map(({ name, value }) => [name, value] as const);
  const properties = values.length > 0 ? Object.fromEntries(values) : undefined;
  if (match) return { target: match.id, request: { action: "database.update-row", properties } };
  return { target: id, request: { action: "database.add-row", title, properties } };
}

export async function importRows(draft: OperationDraft): Promise<Description> {
  draft.assertApi();
  const { read, problems, context, pause } = draft.planning;
  const [place, database] = await draft.database();
  const table = await readFile(draft, database);
  const all = await readColumns(draft, table, database);
  const columns = all.filter(({ column }) => isSettable(column));
  if (columns.length === 0)
    throw all.length > 0 ? invalidInput("No column of the file takes a value.") : new BrokenReference();

  const key = draft.operation.key === undefined ? undefined : findKey(draft.operation.key, all, database);
  const existing = key && stepPointedAt(database.id) === undefined ? await read.allRows(database.id) : [];
  const [matcher, watch] = [key && new Matcher(key, existing), watchFor(database.id, existing)];
  // A key that matched is left as Notion spells it.
  const compared = columns.filter((column) => column !== key);
  const names = compared.map(({ column }) => column.name);

  const changes: RowChange[] = [];
  for (const [at, { number: row }] of table.rows.entries()) {
    const found =
      matcher && (await problems.attempt(draft.index, () => matcher.find(at, row), { column: key?.column.name, row }));
    const match = found && (await read.uncut(found, names));
    const cells = await readRow(draft, table, at, match ? compared : columns, match);
    const title = match?.title ?? titleIn(cells);
    if (!match) draft.add({ kind: "addRow", target: database.id, title, cells: cells.map(withoutNames) });
    else if (cells.length > 0) draft.add(rowUpdate(draft, match.id, cells, match, watch));
    if (!match || cells.length > 0) changes.push({ title, cells, match });
    await pause();
  }

  const updates = changes.filter(({ match }) => match);
  const counts = {
    added: changes.length - updates.length,
    updated: updates.length,
    unchanged: table.rows.length - changes.length,
  };
  const titles = changes.map(({ title }) => title);
  const duplicates = key ? undefined : await countDuplicates(draft, place, titles);
  const adding =
    duplicates === 0 ? "Each as a new row: none of the titles is there yet" : "Each as a new row, as no key is given";
  const matching = `${counts.added} new, ${counts.updated} changed, ${counts.unchanged} left alone`;
  draft.lines.unshift(key ? `Matched by ${quote(key.column.name)}: ${matching}` : adding);
  draft.lines.push(
    `Columns: ${listSome(
      columns.map(({ column }) => quote(column.name, 40)),
      12,
    )}`,
  );
  const untitled = changes.filter(({ match, title }) => !match && title.trim() === "").length;
  if (untitled > 0) draft.lines.unshift(`WITHOUT A TITLE: ${plural(untitled, "new row")}`);
  const emptied = updates.flatMap(({ cells }) => cells.filter(({ value }) => isEmptyValue(value))).length;
  const parts: WritePart[] = [];
  for (const change of changes) {
    parts.push(partOf(change, database));
    await pause();
  }
  return {
    target: place,
    place,
    rows: { titles, lines: () => describeRows(changes, context.timeZone), sample: sampleOf(changes, context.timeZone) },
    danger: emptied > 0 ? `emptying ${plural(emptied, "value")}` : undefined,
    parts,
    data: { id: database.id, ...counts, duplicate_titles: duplicates },
  };
}
