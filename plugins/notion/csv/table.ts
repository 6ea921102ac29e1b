import {
  type Breathe,
  type Context,
  createBreather,
  fold,
  invalidInput,
  joinParts,
  lazy,
  listSome,
  MEGABYTE,
  plural,
  quote,
} from "../../core/index.ts";
import { decodeFile } from "./decode.ts";
import { unguardFormula } from "./formulas.ts";
import { columnIndex, columnLetters, findHeader, MAX_TOP_ROWS, readRows, type Row, tooManyRows } from "./records.ts";
import { findTotals, type Total } from "./totals.ts";
import type { CsvFile } from "./types.ts";

export const MAX_CSV_ROWS = 10_000;
export const MAX_CSV_BYTES = 10 * MEGABYTE;

export const BY_LETTER = 'A file with no header takes letters, as in columns: {"A": "Date"}.';

export interface Table {
  /** A column of the database is in the database's spelling, and any other as it was written. */
  header: string[];
  /** Each has as many cells as the header. */
  rows: Row[];
  /** What the person should know of how the file was read. */
  notes: string[];
  /** The same for a summary, where what was left out is only counted. */
  brief: string[];
  /** What may have been misread, so that a person must look. */
  cautions: string[];
  /** Its numbers are numbers, and not how they were shown. */
  isWorkbook: boolean;
}

const loadWorkbook = lazy(() => import("./workbook.ts"));

/** A file without a header is mapped by the letters of its columns alone. */
function isHeadless({ mapping = {}, columns }: CsvFile, { cells }: Row): boolean {
  const [keys, headers] = [Object.keys(mapping), new Set(cells.map(fold))];
  const isHeader = (name: string): boolean => headers.has(fold(name));
  const isByLetter = Object.values(mapping).some(Boolean) && keys.every((key) => columnIndex(key) !== undefined);
  return isByLetter && !keys.every(isHeader) && !columns.some(isHeader);
}

/** The property for each column. An empty name leaves it out. */
function mapped(header: string[], { name, columns, mapping }: CsvFile): string[] {
  if (!mapping) return header;
  const named = header.map((cell) => (columns.includes(cell) ? cell : ""));
  for (const [key, property] of Object.entries(mapping)) {
    const headed = [...header.keys()].filter((index) => fold(header[index] ?? "") === fold(key));
    const lettered = columnIndex(key) ?? Infinity;
    if (headed.length === 0 && lettered >= header.length) {
      const headers = listSome(
        header.filter(Boolean).map((cell) => quote(cell, 40)),
        30,
      );
      throw invalidInput(
        `columns names ${quote(key, 60)}, which ${quote(name, 120)} does not have. Its headers are ${headers || "missing"}.`,
      );
    }
    for (const index of headed.length > 0 ? headed : [lettered]) named[index] = property ?? "";
  }
  return named;
}

function readHeader(cells: string[], file: CsvFile): string[] {
  const { name, columns } = file;
  const byFolded = Map.groupBy(columns, fold);
  const spelled = cells.map(unguardFormula).map((cell) => {
    const [only, ...others] = byFolded.get(fold(cell)) ?? [];
    return only !== undefined && others.length === 0 ? only : cell;
  });
  const header = mapped(spelled, file);
  const repeated = header.findIndex((cell, index) => cell !== "" && header.indexOf(cell) < index);
  if (repeated === -1) return header;
  const title = header[repeated] ?? "";
  const places = `${columnLetters(header.indexOf(title))} and ${columnLetters(repeated)}`;
  throw invalidInput(
    `In ${quote(name, 120)}, columns ${places} are both headed ${quote(title, 60)}. Leave one out by its letter, as in columns: {"${columnLetters(repeated)}": null}. ${BY_LETTER}`,
  );
}

function leftOut(rows: Row[], why: string): string[] {
  const shown = rows.map(describeRow);
  return rows.length > 0 ? [`Left out, ${why}: ${listSome(shown, 3)}.`] : [];
}

function describeRow({ number, cells }: Row): string {
  return `row ${number} ${quote(cells.filter(Boolean).join(" "), 60)}`;
}

/** In TSV, a cell that only starts with a quotation mark runs on to the next one, through tabs and rows. */
function warnOfQuotes(rows: Row[]): string[] {
  const merged = rows.find(({ cells }) => cells.some((cell) => cell.includes("\t") && /[\r\n]/.test(cell)));
  return merged
    ? [`A quotation mark may have joined several rows into row ${merged.number}. If so, double it in the file.`]
    : [];
}

/** A labelled or nameless total is left out. Any other row that adds up may be a record, so it stays and is flagged. */
function separateTotals(
  rows: Row[],
  header: string[],
  { numbers = header }: CsvFile,
): Pick<Table, "rows" | "notes" | "cautions"> {
  const totals = findTotals(
    rows,
    [...header.keys()].filter((index) => numbers.includes(header[index] ?? "")),
  );
  const withSign = (wanted: Total["sign"]): Row[] => totals.flatMap(({ row, sign }) => (sign === wanted ? row : []));
  const [labelled, unnamed, sums] = [withSign("labelled"), withSign("unnamed"), withSign("sum")];
  const gone = new Set([...labelled, ...unnamed]);
  const numbersOf = JSON.stringify(sums.slice(0, 20).map(({ number }) => number));
  return {
    rows: rows.filter((row) => !gone.has(row)),
    notes: leftOut(labelled, "being the total"),
    cautions: [
      ...leftOut(unnamed, "as the sum of the rows above (keep_totals imports it)"),
      ...(sums.length > 0
        ? [
            `Perhaps a TOTAL, as it is the sum of the rows above: ${listSome(sums.map(describeRow), 3)}. skip_rows: ${numbersOf} leaves it out.`,
          ]
        : []),
    ],
  };
}

async function readAnyRows(
  bytes: Buffer,
  file: CsvFile,
  breathe: Breathe,
): Promise<{ rows: Row[]; notes: string[]; isWorkbook: boolean }> {
  const isZip = bytes.toString("latin1", 0, 4) === "PK\u0003\u0004";
  const book = isZip && (await (await loadWorkbook()).readWorkbook(bytes, file, MAX_CSV_ROWS + MAX_TOP_ROWS, breathe));
  if (book) return { ...book, isWorkbook: true };
  const { text, notes } = decodeFile(bytes, file);
  return { rows: await readRows(text, file, MAX_CSV_ROWS, breathe), notes, isWorkbook: false };
}

/** CSV, TSV or .xlsx as spreadsheets save it. */
export async function readTable(context: Pick<Context, "signal">, bytes: Buffer, file: CsvFile): Promise<Table> {
  const name = quote(file.name, 120);
  if (bytes.length > MAX_CSV_BYTES)
    throw invalidInput(`The file ${name} is over ${MAX_CSV_BYTES / MEGABYTE} MB. Split it.`);
  const known = [...file.columns, ...Object.keys(file.mapping ?? {})];
  const breathe = createBreather(context);
  const read = await readAnyRows(bytes, { ...file, columns: known }, breathe);
  const skipRows = new Set(file.skipRows);
  const { skipped = [], all = [] } = Object.groupBy(read.rows, ({ number }) =>
    skipRows.has(number) ? "skipped" : "all",
  );
  const found = findHeader(all, known);
  if (!found.row) throw invalidInput(`The file ${name} is empty.`);
  const headerRow = isHeadless(file, found.row) ? undefined : found.row;
  const width = all.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  const typed = Array.from({ length: width }, (_, index) => headerRow?.cells[index] ?? "");
  const header = readHeader(typed, file);
  const headed = [...header.keys()].filter((index) => header[index] !== "");
  const isKnown = (index: number): boolean =>
    !headerRow || Boolean(typed[index] || header[index]) || columnLetters(index) in (file.mapping ?? {});
  const start = headerRow ? all.indexOf(headerRow) + 1 : 0;
  const [records, repeats]: [Row[], Row[]] = [[], []];
  for (const row of all.slice(start)) {
    const { number, cells } = row;
    const stray = cells.findIndex((cell, index) => cell !== "" && !isKnown(index));
    if (stray !== -1) {
      throw invalidInput(
        `In ${name}, row ${number} has ${quote(cells[stray] ?? "", 40)} in column ${columnLetters(stray)}, which has no ` +
          "header. Put quotation marks around a cell that holds the separator, or name the column by its letter in " +
          "columns, or leave the row out with skip_rows.",
      );
    }
    const values = headed.map((index) => unguardFormula(cells[index] ?? "").replaceAll("\r\n", "\n"));
    if (headerRow && headerRow.cells.length > 1 && headerRow.cells.every((cell, index) => cell === cells[index]))
      repeats.push(row);
    else if (values.some(Boolean)) records.push({ number, cells: values });
    else skipped.push(row);
  }
  await breathe();
  const { rows, notes, cautions } = separateTotals(records, header.filter(Boolean), file);
  if (rows.length > MAX_CSV_ROWS) throw tooManyRows(file.name, MAX_CSV_ROWS);
  const unused = typed.flatMap((cell, index) =>
    header[index] || (headerRow && !cell) ? [] : quote(cell || columnLetters(index), 40),
  );
  const unusedRows = read.rows.length - rows.length - (headerRow ? 1 : 0);
  const without = joinParts(
    [unused.length > 0 && plural(unused.length, "column"), unusedRows > 0 && plural(unusedRows, "row")],
    " and ",
  );
  return {
    header: header.filter(Boolean),
    rows,
    notes: [
      ...read.notes,
      ...(unused.length > 0 ? [`Columns left out: ${listSome(unused, 6)}.`] : []),
      ...leftOut(all.slice(0, Math.max(start - 1, 0)), "being above the header"),
      ...leftOut(repeats, "being the header again"),
      ...leftOut(skipped, "as asked"),
      ...notes,
    ],
    brief: [joinParts([`From ${quote(file.name, 40)}`, without], ", leaving out "), ...notes, ...read.notes],
    cautions: [...warnOfQuotes(rows), ...cautions],
    isWorkbook: read.isWorkbook,
  };
}
