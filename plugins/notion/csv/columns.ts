import { fold, readList } from "../../core/index.ts";
import { readDates } from "./dates.ts";
import { readNumbers } from "./numbers.ts";
import type { Table } from "./table.ts";
import type { ColumnScan, Reading } from "./types.ts";

/** What is stated here holds for every column, and a cell that disagrees is a problem. */
export interface ColumnOptions {
  date_order?: string;
  decimal_mark?: string;
  /** Texts that stand for no value, such as N/A. A text property keeps them. */
  empty?: unknown[];
}

/** Excel saves TRUE and FALSE in the language that it runs in. */
const TICKED = new Set(
  `true wahr vrai verdadero vero verdadeiro waar sant sand sann tosi prawda pravda igaz doğru истина
  yes y ja oui sí si sì sim да 是 はい 1 x ✓ ✔ ✔️ ☑ ✅ on checked`.split(/\s+/),
);
const UNTICKED = new Set(
  `false falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda hamis yanliş yanlış ложь
  no n nein non nej nee nei não нет 否 いいえ 0 ☐ off unchecked`.split(/\s+/),
);
const MAX_ENTRIES = 10_000;
const LIST_TYPES = ["multi_select", "people", "relation", "files"];

function readCheckbox(text: string): Reading {
  const word = fold(text.slice(0, 100));
  return TICKED.has(word) || UNTICKED.has(word)
    ? { value: TICKED.has(word) }
    : { problem: "is neither TRUE nor FALSE" };
}

/** Entries between commas, or a JSON list, which can hold entries with commas. */
function readEntries(text: string): Reading {
  const list = readList(text);
  if (list?.every((entry) => typeof entry === "string")) return { value: list };
  const entries = text.split(/[,\n]/, MAX_ENTRIES + 1);
  if (entries.length > MAX_ENTRIES) return { problem: `has more than ${MAX_ENTRIES} entries` };
  return { value: entries.map((entry) => entry.trim()).filter(Boolean) };
}

/** Notion's own export writes `Title (address), Title (address)`, and a title may hold commas. */
function readRelations(text: string): Reading {
  const parts = text.split(/(?<=[\da-f]{32}(?:\.\w{2,4}|\?[\w=&]{1,40})?\)), ?/, MAX_ENTRIES);
  const isExported = /[\da-f]{32}(?:\.\w{2,4}|\?[\w=&]{1,40})?\)$/.test(text.slice(-100));
  return isExported ? { value: parts.map((part) => part.trim()) } : readEntries(text);
}

function readAll(scan: ColumnScan, type: string, options: ColumnOptions): Reading[] {
  if (type === "number") return readNumbers(scan, options.decimal_mark);
  if (type === "date") return readDates(scan, options.date_order);
  if (type === "relation") return scan.entries.map(({ text }) => readRelations(text));
  if (type === "checkbox") return scan.entries.map(({ text }) => readCheckbox(text));
  return scan.entries.map(({ text }) => (LIST_TYPES.includes(type) ? readEntries(text) : { value: text }));
}

/** A column's cells as values for a property of this type, one for each row. An empty cell is null. */
export function readColumn(
  { header, rows }: Table,
  index: number,
  type: string,
  options: ColumnOptions = {},
): Reading[] {
  const isText = type === "title" || type === "rich_text";
  const blanks = new Set(isText ? [] : options.empty?.map((word) => fold(String(word))));
  const entries = rows
    .map(({ number, cells }) => ({ row: number, text: cells[index] ?? "" }))
    .filter(
      ({ text }) => (isText ? text : text.trim()) !== "" && !(blanks.size > 0 && blanks.has(fold(text.slice(0, 100)))),
    );
  const readings = readAll({ name: header[index] ?? "", entries }, type, options);
  const byRow = new Map(entries.map(({ row }, at) => [row, readings[at]]));
  return rows.map(({ number }) => byRow.get(number) ?? { value: null });
}
