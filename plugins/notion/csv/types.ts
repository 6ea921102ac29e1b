import type { Cell } from "../model/records.ts";

export interface CsvFile {
  /** For messages. */
  name: string;
  /** The names of the database's properties, by which the header is known. */
  columns: string[];
  /** Settles a file that does not tell. */
  encoding?: string;
  /** The code page that is usual where the person is. */
  usualEncoding?: string;
  /** Of a workbook. Default: the first. */
  sheet?: string;
  /** How a workbook's numbers are to be spelled. */
  decimalMark?: string;
  /** From a header, or a column's letters, to a property. Null leaves the column out, and so does not naming it. */
  mapping?: Record<string, string | null>;
  /** The properties in which a row may be the sum of others. Default: all. */
  numbers?: string[];
  skipRows?: number[];
}

/** `problem` completes a sentence that starts with the cell's text. */
export type Reading = { value: Cell["value"] } | { problem: string };

/** A cell that is not empty. */
export interface Entry {
  row: number;
  text: string;
}

/** One column of a table, while it is read. */
export interface ColumnScan {
  name: string;
  entries: Entry[];
}
