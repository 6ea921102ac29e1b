import { type Details, fold, invalidInput, quote } from "../../../core/index.ts";
import { stringAt } from "../../content/rich-text.ts";
import { type Cell, cellNamed, type Database, type NotionPage } from "../../model/records.ts";
import { findColumn } from "../../resolve/names.ts";
import type { FileColumn } from "./file.ts";

const KEY_TYPES = "title rich_text number url email phone_number select unique_id".split(" ");

function keyOf(value: Cell["value"] | undefined): string {
  return typeof value === "object" || value === undefined ? "" : String(value).normalize("NFC").trim();
}

/** What keys share that differ only in case, spacing or the zeros that a spreadsheet drops. */
function looseKeyOf(key: string): string {
  return fold(key).replace(/^[+0]+(?=\d+$)/, "");
}

/** Finds the row of the database that each row of the file stands for, by exactly the same key. */
export class Matcher {
  readonly key: FileColumn;
  /** Keys that nearly match one in Notion, in words. Their rows are new. */
  readonly nearMatches: string[] = [];
  readonly #rows: Map<string, NotionPage[]>;
  readonly #loose: Map<string, string[]>;
  readonly #seen = new Map<string, number>();

  constructor(key: FileColumn, rows: NotionPage[]) {
    this.key = key;
    this.#rows = Map.groupBy(rows, (row) => keyOf(cellNamed(row, key.column.name)?.value));
    this.#loose = Map.groupBy(this.#rows.keys(), looseKeyOf);
  }

  find(at: number, number: number): NotionPage | undefined {
    const reading = this.key.readings[at];
    // A key that cannot be read is reported with the other cells.
    if (!reading || "problem" in reading) return undefined;
    const isNumbered = this.key.column.type === "unique_id";
    const value = isNumbered ? keyOf(reading.value).toUpperCase() : keyOf(reading.value);
    // Notion numbers a new row itself.
    if (value === "" && isNumbered) return undefined;
    if (value === "") throw invalidInput("The key is empty.");
    const earlier = this.#seen.get(value);
    if (earlier !== undefined) throw invalidInput(`The key ${quote(value, 60)} is in row ${earlier} too.`);
    this.#seen.set(value, number);
    const [match, ...others] = this.#rows.get(value) ?? [];
    if (others.length > 0) throw invalidInput(`${others.length + 1} rows in Notion have the key ${quote(value, 60)}.`);
    if (!match && isNumbered) throw invalidInput(`No row has the id ${quote(value, 60)}.`);
    const [near] = match ? [] : (this.#loose.get(looseKeyOf(value)) ?? []);
    if (near !== undefined) this.nearMatches.push(`${quote(value, 40)} in row ${number} is not ${quote(near, 40)}`);
    return match;
  }
}

export function findKey(typed: string, columns: FileColumn[], database: Database, mapping: Details = {}): FileColumn {
  // The key may be given by its header too.
  const { name, type } = findColumn(database, stringAt(mapping, typed) ?? typed);
  if (!KEY_TYPES.includes(type))
    throw invalidInput(`key cannot be a ${type}. It can be one of ${KEY_TYPES.join(", ")}.`);
  const key = columns.find(({ column }) => column.name === name);
  if (!key) throw invalidInput(`The file has no readable column ${quote(name)} to use as key.`);
  return key;
}
