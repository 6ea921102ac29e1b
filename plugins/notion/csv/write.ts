import { type Context, createBreather, decimalMarksOf, lazy } from "../../core/index.ts";
import type { Cell } from "../model/records.ts";
import { guardFormula } from "./formulas.ts";

const loadWriter = lazy(() => import("csv-stringify/sync"));

export type Exported = Cell["value"] | { percent: number };
type Values = Exported[];

/** Without it, Excel takes the file for a legacy code page. */
const BYTE_ORDER_MARK = "\uFEFF";
const PIECE_LENGTH = 65_536;

/** `1.234` is a thousand and more where the comma is the decimal mark. `1.2340` is not. */
function numberCell(value: number): string {
  const text = String(value);
  return text.includes(".") && decimalMarksOf(text).length > 1 ? `${text}0` : text;
}

function listCell(entries: string[]): string {
  return entries.some((entry) => /[,\n]|^$|^[\s[]|\s$|[\da-f]{32}\)$/.test(entry))
    ? JSON.stringify(entries)
    : entries.join(", ");
}

function cellOf(value: Exported): string {
  if (value === null) return "";
  if (typeof value === "number") return numberCell(value);
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (typeof value === "string") return guardFormula(value);
  if ("percent" in value) return `${numberCell(value.percent)}%`;
  return guardFormula(Array.isArray(value) ? listCell(value) : [value.start, value.end].filter(Boolean).join(" → "));
}

/** The pieces of a file that Excel opens, and that `readTable` and `readColumn` read back as these values. */
export async function* writeCsv(
  context: Pick<Context, "signal">,
  header: string[],
  rows: Iterable<Values> | AsyncIterable<Values>,
): AsyncIterable<string> {
  const { stringify } = await loadWriter();
  const breathe = createBreather(context);
  // Where Excel splits at semicolons, one that is not quoted could start a cell that is a formula.
  const line = (values: Values): string =>
    stringify([values.map(cellOf)], { record_delimiter: "windows", quoted_match: /[;\t|\r\n]|^\s|\s$|^sep=/i });
  let piece = BYTE_ORDER_MARK + line(header);
  for await (const row of rows) {
    piece += line(row);
    if (piece.length >= PIECE_LENGTH) {
      yield piece;
      piece = "";
    }
    await breathe();
  }
  yield piece;
}
