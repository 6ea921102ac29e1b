import type { Cell } from "../model/records.ts";

export interface CsvFile {
  /** For messages. */
  name: string;
  /** The names of the database's properties, by which the header is known. */
  columns: string[];
  /** Settles a file that does not tell. */
  encoding?: string;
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
