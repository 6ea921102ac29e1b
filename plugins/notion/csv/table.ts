import { type Context, createBreather, fold, invalidInput, listSome, MEGABYTE, quote } from "../../core/index.ts";
import { decodeFile } from "./decode.ts";
import { unguardFormula } from "./formulas.ts";
import { findHeader, readRows, type Row, tooManyRows } from "./records.ts";
import { endsWithTotal } from "./totals.ts";
import type { CsvFile } from "./types.ts";

export const MAX_CSV_ROWS = 10_000;
export const MAX_CSV_BYTES = 10 * MEGABYTE;

export interface Table {
  /** A column of the database is in the database's spelling, and any other as it was written. */
  header: string[];
  /** Each has as many cells as the header. */
  rows: Row[];
  /** What the person should know of how the file was read. */
  notes: string[];
}

/** A, B … Z, AA, as a spreadsheet names its columns. */
function columnLetters(index: number): string {
  return (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : "") + String.fromCodePoint(65 + (index % 26));
}

function readHeader({ cells }: Row, { name, columns }: CsvFile): string[] {
  const byFolded = Map.groupBy(columns, fold);
  const header = cells.map(unguardFormula).map((cell) => {
    const [only, ...others] = byFolded.get(fold(cell)) ?? [];
    return only !== undefined && others.length === 0 ? only : cell;
  });
  const repeated = header.findIndex((cell, index) => cell !== "" && header.indexOf(cell) < index);
  if (repeated === -1) return header;
  const title = header[repeated] ?? "";
  const places = `${columnLetters(header.indexOf(title))} and ${columnLetters(repeated)}`;
  throw invalidInput(
    `In ${quote(name, 120)}, columns ${places} are both headed ${quote(title, 60)}. Rename or remove one.`,
  );
}

function leftOut(rows: Row[], why: string): string[] {
  const shown = rows.map(({ number, cells }) => `row ${number} ${quote(cells.filter(Boolean).join(" "), 60)}`);
  return rows.length > 0 ? [`Left out, ${why}: ${listSome(shown, 3)}.`] : [];
}

/** CSV or TSV as spreadsheets save it. */
export async function readTable(context: Pick<Context, "signal">, bytes: Buffer, file: CsvFile): Promise<Table> {
  const name = quote(file.name, 120);
  if (bytes.length > MAX_CSV_BYTES)
    throw invalidInput(`The file ${name} is over ${MAX_CSV_BYTES / MEGABYTE} MB. Split it.`);
  const { text, notes } = decodeFile(bytes, file);
  const all = await readRows(text, file, MAX_CSV_ROWS, createBreather(context));
  const { row: headerRow } = findHeader(all, file.columns);
  if (!headerRow) throw invalidInput(`The file ${name} is empty.`);
  const header = readHeader(headerRow, file);
  const headed = [...header.keys()].filter((index) => header[index] !== "");

  const above = all.slice(0, all.indexOf(headerRow));
  const [rows, repeats]: [Row[], Row[]] = [[], []];
  for (const row of all.slice(above.length + 1)) {
    const { number, cells } = row;
    const stray = cells.findIndex((cell, index) => cell !== "" && !header[index]);
    if (stray !== -1) {
      throw invalidInput(
        `In ${name}, row ${number} has ${quote(cells[stray] ?? "", 40)} in column ${columnLetters(stray)}, which has no ` +
          "header. Give the column one or remove it, or put quotation marks around a cell that holds the separator.",
      );
    }
    if (headed.length > 1 && headerRow.cells.every((cell, index) => cell === cells[index])) repeats.push(row);
    else
      rows.push({ number, cells: headed.map((index) => unguardFormula(cells[index] ?? "").replaceAll("\r\n", "\n")) });
  }
  const totals = endsWithTotal(rows) ? rows.splice(-1) : [];
  if (rows.length > MAX_CSV_ROWS) throw tooManyRows(file.name, MAX_CSV_ROWS);
  return {
    header: header.filter(Boolean),
    rows,
    notes: [
      ...notes,
      ...leftOut(above, "being above the header"),
      ...leftOut(repeats, "being the header again"),
      ...leftOut(totals, "being the total"),
    ],
  };
}
