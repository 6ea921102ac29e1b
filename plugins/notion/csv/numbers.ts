import {
  currencyIn,
  type DecimalMark,
  decimalMarksOf,
  fold,
  invalidInput,
  narrow,
  quote,
  readNumber,
} from "../../core/index.ts";
import { movePoint } from "../model/records.ts";
import type { ColumnScan, Entry, Reading } from "./types.ts";

const MAX_NUMBER_LENGTH = 60;
const MARKS = new Map<string, DecimalMark>([
  [".", "."],
  ["point", "."],
  ["dot", "."],
  [",", ","],
  ["comma", ","],
]);

/** A cell without what its format added. */
interface Amount extends Entry {
  digits: string;
  currency?: string;
  isPercent: boolean;
  /** The decimal marks with which it is a number. */
  marks: DecimalMark[];
}

function amountOf(entry: Entry): Amount {
  const text = entry.text.length > MAX_NUMBER_LENGTH ? "" : narrow(entry.text);
  const currency = currencyIn(text);
  const isPercent = /^%|%\)?$/.test(text);
  const digits = text
    .replace(currency ?? "", "")
    .replace(/^%|%(?=\)?$)/, "")
    .trim()
    // Accountants write zero as a dash, a whole sum as `5,-`, and a debt as `(5)` or `5-`.
    .replace(/^-$/, currency ? "0" : "-")
    .replace(/(?<=\d)([.,])[-–]$/, "$100")
    .replace(/^\((.+)\)$|^(.+)-$/, "-$1$2")
    .replace(/^([+-]) /, "$1")
    .trim();
  return { ...entry, digits, currency, isPercent, marks: decimalMarksOf(digits) };
}

export function readMark(typed: string | undefined): DecimalMark | undefined {
  const mark = typed ? MARKS.get(fold(typed)) : undefined;
  if (typed && !mark) throw invalidInput('decimal_mark must be "." or ",".');
  return mark;
}

function readAmount({ digits, isPercent }: Amount, mark?: DecimalMark): Reading {
  const reading = readNumber(digits, mark);
  if (!isPercent || "problem" in reading) return reading;
  return { value: movePoint(reading.value, -2) };
}

/** `1,234` is read by the decimal mark that was stated, or else that the other cells show. Where they show none or both, it is asked for. */
export function readNumbers({ name, entries }: ColumnScan, typedMark?: string): Reading[] {
  const given = readMark(typedMark);
  const amounts = entries.map(amountOf);
  const shown = new Set(amounts.flatMap(({ marks }) => (marks.length === 1 ? marks : [])));
  const mark = given ?? (shown.size === 1 ? [...shown][0] : undefined);
  const open = amounts.find(({ marks, digits }) => marks.length === 2 && /[.,]/.test(digits));
  if (open && !mark) {
    const [fraction, whole] = [open.digits.replace(",", "."), open.digits.replace(/[.,]/, "")];
    throw invalidInput(
      `Column ${quote(name, 60)} does not tell its decimal mark: ${quote(open.text, 40)} in row ${open.row} could be ` +
        `${fraction} or ${whole}. Ask which, and set decimal_mark to "." or ",".`,
    );
  }
  const priced = amounts.find(({ currency, marks }) => currency && marks.length > 0);
  return amounts.map((amount) => {
    if (amount.marks.length > 0 && amount.currency && fold(amount.currency) !== fold(priced?.currency ?? "")) {
      return { problem: `is in another currency than row ${priced?.row}, and a number keeps none` };
    }
    if (given && amount.marks.length === 1 && amount.marks[0] !== given)
      return { problem: `is not a number with the decimal mark "${given}"` };
    return readAmount(amount, amount.marks.length === 1 ? amount.marks[0] : mark);
  });
}
