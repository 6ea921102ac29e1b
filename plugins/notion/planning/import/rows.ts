// One row of an import's file, as the cells that it changes.
import { fold, invalidInput, isRecord, listSome, quote } from "../../../core/index.ts";
import { isMangled, isShortened } from "../../csv/mangling.ts";
import type { Table } from "../../csv/table.ts";
import { shownValue } from "../../format.ts";
import { referenceIn } from "../../model/ids.ts";
import { type Cell, cellNamed, type Column, type Database, isSameValue, type NotionPage } from "../../model/records.ts";
import { assertFraction, readCell, readDate } from "../../resolve/values.ts";
import { assertFits, changesNothing, noteNewOptions } from "../cells.ts";
import { OperationDraft } from "../draft.ts";
import type { FileColumn } from "./file.ts";

const MAX_NAMED = 3;

/** A relation to rows of the same file, which is set once they all exist. */
export interface Link {
  cell: Cell;
  /** Positions in the file's rows. */
  rows: number[];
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

export class RowReader {
  readonly #draft: OperationDraft;
  readonly #table: Table;
  readonly #database: Database;
  /** The positions of the file's new rows, by title. */
  readonly #newRows: Map<string, number[]>;
  readonly #mangled: string[] = [];
  readonly #shortened: string[] = [];

  constructor(draft: OperationDraft, table: Table, database: Database, newTitles: (string | undefined)[]) {
    this.#draft = draft;
    this.#table = table;
    this.#database = database;
    this.#newRows = Map.groupBy(
      [...newTitles.keys()].filter((at) => newTitles[at]),
      (at) => fold(newTitles[at] ?? ""),
    );
  }

  get cautions(): string[] {
    return [
      [this.#mangled, "Left as in Notion, since a spreadsheet seems to have mangled it"] as const,
      [this.#shortened, "A spreadsheet may have cut the digits of"] as const,
    ].flatMap(([cells, words]) => (cells.length > 0 ? `${words}: ${listSome(cells, MAX_NAMED)}.` : []));
  }

  async read(at: number, columns: FileColumn[], match?: NotionPage): Promise<{ cells: Cell[]; links: Link[] }> {
    const draft = this.#draft;
    const { problems } = draft.planning;
    const { number: row = 0, cells: texts = [] } = this.#table.rows[at] ?? {};
    const [cells, links]: [Cell[], Link[]] = [[], []];
    for (const { column, index, readings } of columns) {
      const [reading = { value: null }, typed = ""] = [readings[at], texts[index]];
      const held = match && cellNamed(match, column.name);
      if ("value" in reading && (match ? isAsExported(reading.value, held) : reading.value === null)) continue;
      if (this.#isMangled(typed, row, column, held)) continue;
      const check = async (): Promise<void> => {
        if ("problem" in reading) {
          const way = /\d/.test(typed) ? "" : ` If it means no value, pass empty: [${quote(typed, 20)}].`;
          throw invalidInput(`${quote(typed, 60)} ${reading.problem}.${way}`);
        }
        const { cell, rows } = await this.#readCell(reading.value, typed, column);
        if (rows.length > 0) links.push({ cell, rows });
        if (rows.length > 0 || (match && changesNothing(match, cell))) return;
        noteNewOptions(draft, column, cell);
        cells.push(cell);
      };
      await problems.attempt(draft.index, check, { column: column.name, row });
    }
    await problems.attempt(draft.index, () => assertFits(cells), { row });
    return { cells, links };
  }

  #isMangled(typed: string, row: number, { type }: Column, held: Cell | undefined): boolean {
    const original =
      typeof held?.value === "string" || (typeof held?.value === "number" && isShortened(typed))
        ? String(held.value)
        : "";
    const isOne = type !== "select" && isMangled(typed, original);
    if (isOne) this.#mangled.push(`${quote(original, 30)} (${quote(typed, 30)} in row ${row})`);
    else if (isShortened(typed) && !this.#table.isWorkbook) this.#shortened.push(`${quote(typed, 30)} in row ${row}`);
    return isOne;
  }

  async #readCell(value: Cell["value"], typed: string, column: Column): Promise<Link> {
    const { directory, context } = this.#draft.planning;
    if (column.type === "date" && value !== null) {
      // The prompt shows how the file's dates were read. Core's note is for the dates that the caller typed.
      const date = await readDate(value, column, { ...context, datesRead: new Map() });
      return { cell: { name: column.name, type: column.type, value: date }, rows: [] };
    }
    if (typeof value === "number") {
      if (!typed.includes("%")) assertFraction(value, column);
      return {
        cell: { name: column.name, type: column.type, value, isPercent: column.format === "percent" },
        rows: [],
      };
    }
    if (column.type !== "relation" || !Array.isArray(value))
      return { cell: await readCell(value, column, directory), rows: [] };
    if (value.some(referenceIn)) throw invalidInput("A file cannot hold a $ref.");
    const [outside, rows]: [string[], number[]] = [[], []];
    for (const entry of value) {
      const known = await directory.exportedRow(entry, column);
      const [only, ...others] = column.related === this.#database.id ? (this.#newRows.get(fold(known)) ?? []) : [];
      if (others.length > 0)
        throw invalidInput(`${others.length + 1} rows of the file are called ${quote(known, 60)}.`);
      if (only === undefined) outside.push(known);
      else rows.push(only);
    }
    return { cell: await readCell(outside, column, directory), rows };
  }
}
