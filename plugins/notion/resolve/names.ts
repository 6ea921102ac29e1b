import { findByName, invalidInput, listSome, nearestByName, oneLine, quote } from "../../core/index.ts";
import type { Column, Database } from "../model/records.ts";

const MAX_OPTION_LENGTH = 100;
const NAMES_LISTED = 30;

/** The exact name, else the only one that is spelled like it. */
export function sameName(typed: string, names: string[]): string | undefined {
  if (names.includes(typed)) return typed;
  const option = (name: string): { value: string; label: string } => ({ value: name, label: name });
  return findByName(typed, names, { argument: "name", noun: "name", names: (name) => [name], option });
}

/** What there is to choose from, the nearest first. */
export function listChoices(typed: string, names: string[]): string {
  const ordered = new Set([...nearestByName(typed, names, (name) => [name]), ...names]);
  return (
    listSome(
      [...ordered].map((name) => oneLine(name, 60)),
      NAMES_LISTED,
    ) || "none"
  );
}

type Schema = Pick<Database, "title" | "columns">;

export function columnNamed({ columns }: Schema, typed: string): Column | undefined {
  const names = columns.map(({ name }) => name);
  const found = sameName(typed, names);
  return columns.find(({ name }) => name === found);
}

/** One message for all of the names, so that the choices are listed once. */
export function noSuchColumns({ title, columns }: Schema, typed: string[]): string {
  const missing = listSome(
    typed.map((name) => quote(name, 60)),
    NAMES_LISTED,
  );
  const choices = listChoices(
    typed[0] ?? "",
    columns.map(({ name }) => name),
  );
  return `${quote(title, 60)} has no ${typed.length > 1 ? "properties" : "property"} ${missing}. It has ${choices}.`;
}

export function findColumn(database: Schema, typed: string): Column {
  const column = columnNamed(database, typed);
  if (column) return column;
  throw invalidInput(noSuchColumns(database, [typed]));
}

export function titleColumn({ columns }: Database): Column {
  return columns.find(({ type }) => type === "title") ?? { name: "title", type: "title" };
}

/**
 * An option to store. A new one is added as typed, so only its case may differ from one that is there: "C" and "C#",
 * or "-1" and "1", are different options.
 */
export function readOption(typed: string, { name, type, options = [] }: Column): string {
  if (options.includes(typed)) return typed;
  const plain = (text: string): string => text.normalize("NFC").trim().toLowerCase();
  const known = type === "status" ? sameName(typed, options) : options.find((option) => plain(option) === plain(typed));
  if (known !== undefined) return known;
  // A status property that lists no options, as a new one does, has Notion's own.
  if (type === "status" && options.length > 0) {
    throw invalidInput(`${quote(name)} has no status ${quote(typed, 60)}. It has ${listChoices(typed, options)}.`);
  }
  if (!typed.includes(",") && typed.length <= MAX_OPTION_LENGTH) return typed.trim();
  throw invalidInput(`An option of ${quote(name)} cannot hold a comma or over ${MAX_OPTION_LENGTH} characters.`);
}
