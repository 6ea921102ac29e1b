import { pipeline } from "node:stream/promises";
import type { Options } from "csv-parse";
import { type Breathe, fold, head, invalidInput, lazy, quote, systemCode, valueAt } from "../../core/index.ts";
import type { CsvFile } from "./types.ts";

/** The first of those that fit equally well counts. A comma is last, because text and numbers hold commas too. */
const SEPARATORS = [";", "\t", "|", ","];
const SLICE_LENGTH = 1024;
/** How far down a header is looked for. */
export const MAX_TOP_ROWS = 30;
const MAX_TOP_LENGTH = 65_536;
/** Empty ones too. */
const MAX_RECORDS = 100_000;
const MAX_COLUMNS = 1000;
const MAX_ROW_BYTES = 500_000;

/** A row that is not empty, without the empty cells at its end. */
export interface Row {
  /** As a spreadsheet shows it: empty rows count, and a cell of several lines is in one. */
  number: number;
  cells: string[];
}

const loadParser = lazy(() => import("csv-parse"));

async function parseRows(
  text: string,
  options: Options,
  breathe: Breathe,
  take: (row: Row, fullWidth: number) => void,
): Promise<void> {
  const { parse } = await loadParser();
  const parser = parse({
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: MAX_ROW_BYTES,
    trim: true,
    ...options,
  });
  async function* slices(): AsyncIterable<string> {
    for (let start = 0; start < text.length;) {
      const slice = head(text.slice(start, start + SLICE_LENGTH), SLICE_LENGTH) || text.slice(start);
      start += slice.length;
      yield slice;
      await breathe();
    }
  }
  await pipeline(slices, parser, async (records: AsyncIterable<string[]>) => {
    let number = 0;
    for await (const record of records) {
      number += 1;
      if (number > MAX_RECORDS)
        throw invalidInput(`The file has over ${MAX_RECORDS} rows, most of them empty. Delete those.`);
      const width = record.findLastIndex((cell) => cell !== "") + 1;
      if (width > 0) take({ number, cells: record.slice(0, width) }, record.length);
    }
  });
}

/** The header among the first rows: the first that names the most columns, or else the first of the fullest. */
export function findHeader(rows: Row[], columns: string[]): { row: Row | undefined; known: number } {
  const names = new Set(columns.map(fold));
  const ranked = rows.slice(0, MAX_TOP_ROWS).map((row) => {
    const cells = row.cells.slice(0, MAX_COLUMNS).map((cell) => fold(head(cell, 200)));
    return { row, known: new Set(cells.filter((cell) => names.has(cell))).size, filled: cells.filter(Boolean).length };
  });
  return (
    ranked.toSorted((a, b) => b.known - a.known || (a.known > 0 ? 0 : b.filled - a.filled))[0] ?? {
      row: undefined,
      known: 0,
    }
  );
}

/** The one that makes the best header, and leaves the fewest rows wider than that. */
async function chooseSeparator(text: string, columns: string[], breathe: Breathe): Promise<string> {
  const top = head(text, MAX_TOP_LENGTH)
    .split(/\r\n?|\n/, MAX_TOP_ROWS * 3)
    .join("\n");
  const trials = [];
  for (const delimiter of SEPARATORS) {
    const fullWidths = new Map<Row, number>();
    const options = { delimiter, skip_records_with_error: true };
    await parseRows(top, options, breathe, (row, fullWidth) => fullWidths.set(row, fullWidth));
    const rows = [...fullWidths.keys()];
    const { row, known } = findHeader(rows, columns);
    const width = row?.cells.length ?? 0;
    // With no header to go by, decimal commas can outnumber the separators, but not evenly.
    const even = row && width > 1 ? rows.filter((each) => fullWidths.get(each) === fullWidths.get(row)).length : 0;
    trials.push({
      delimiter,
      known,
      even: known > 0 ? 0 : even,
      width,
      wider: rows.filter(({ cells }) => cells.length > width).length,
    });
  }
  const [best] = trials.toSorted(
    (a, b) => b.known - a.known || b.even - a.even || b.width - a.width || a.wider - b.wider,
  );
  return best?.delimiter ?? ",";
}

/** A sheet that was formatted to its last row is saved with a million empty ones. */
function withoutEmptyEnd(text: string): string {
  let end = text.length;
  while (end > SLICE_LENGTH && !/[^,;\t\r\n]/.test(text.slice(end - SLICE_LENGTH, end))) end -= SLICE_LENGTH;
  while (end > 0 && ",;\t\r\n".includes(text.charAt(end - 1))) end -= 1;
  const lineEnd = text.slice(end).search(/[\r\n]/);
  return lineEnd === -1 ? text : text.slice(0, end + lineEnd);
}

/** A table that was copied from a chat may still be in its code fence. */
function withoutFence(text: string): string {
  const [opening] = /^```\w*\r?\n/.exec(text) ?? [];
  const end = text.lastIndexOf("\n```");
  return opening && end > 0 && text.slice(end + 4).trim() === "" ? text.slice(opening.length, end + 1) : text;
}

/** The rows of a text, with the separator that its `sep=` line names or that its header shows. */
export async function readRows(
  whole: string,
  { name, columns }: CsvFile,
  maxRows: number,
  breathe: Breathe,
): Promise<Row[]> {
  const [declaration = "", declared] = /^"?sep=([^\r\n"])"?[,;\t]*(?:\r\n?|\n)/i.exec(whole) ?? [];
  const text = withoutEmptyEnd(withoutFence(whole.slice(declaration.length)));
  const delimiter = declared ?? (await chooseSeparator(text, columns, breathe));
  const problem = (words: string): Error => invalidInput(`The file ${quote(name, 120)} ${words}`);

  const read = async (options: Options): Promise<Row[]> => {
    const rows: Row[] = [];
    await parseRows(text, { delimiter, ...options }, breathe, (row) => {
      if (row.cells.length > MAX_COLUMNS) throw problem(`has over ${MAX_COLUMNS} cells in row ${row.number}.`);
      if (rows.push(row) > maxRows + MAX_TOP_ROWS) throw tooManyRows(name, maxRows);
    });
    return rows;
  };
  try {
    return await read({});
  } catch (error) {
    const row = Number(valueAt(error, "records")) + 1;
    if (systemCode(error) === "CSV_MAX_RECORD_SIZE") {
      throw problem(`has over ${MAX_ROW_BYTES} bytes in row ${row}. Shorten it, or close its quotation mark.`);
    }
    if (!systemCode(error)?.includes("QUOTE")) throw error;
    // Some programs write TSV with no quoting at all.
    if (delimiter === "\t") return read({ quote: false });
    throw problem(
      `has a quotation mark in row ${row} that is not closed at the end of its cell. Mend it, or double it.`,
    );
  }
}

export function tooManyRows(name: string, maxRows: number): Error {
  return invalidInput(`The file ${quote(name, 120)} has more than ${maxRows} rows. Split it.`);
}

/** A, B … Z, AA, as a spreadsheet names its columns. */
export function columnLetters(index: number): string {
  return (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : "") + String.fromCodePoint(65 + (index % 26));
}

export function columnIndex(letters: string): number | undefined {
  return /^[A-Z]{1,3}$/.test(letters)
    ? Array.from(letters).reduce((so, letter) => so * 26 + letter.charCodeAt(0) - 64, 0) - 1
    : undefined;
}
