// A spreadsheet takes a code for a number or a date, and saves what it made of it.

const SCIENTIFIC = /^[+-]?\d(?:[.,](\d+))?E\+\d+$/i;
const EXCEL_DIGITS = 15;

/** Such as `4.00638E+12`, which has lost its last digits. */
export function isShortened(text: string): boolean {
  return SCIENTIFIC.test(text.trim());
}

/** Whether `text` is what a spreadsheet makes of `original`, and no value that anyone typed. */
export function isMangled(text: string, original: string): boolean {
  const [cell, held] = [text.trim(), original.trim()];
  if (cell === held) return false;
  if (/^\d{1,2}[-/]\d{1,4}$/.test(held)) return /^(\d{1,2}[-. ]+\p{L}{3,4}\.?|\p{L}{3,4}[-. ]+\d{2})$/u.test(cell);
  if (!/^\+?\d+(\.\d+)?(e\d+)?$/i.test(held)) return false;
  const value = Number(cell.replace(",", "."));
  const digits = isShortened(cell) ? (SCIENTIFIC.exec(cell)?.[1]?.length ?? 0) + 1 : EXCEL_DIGITS;
  const cut = held.length > EXCEL_DIGITS && cell === held.slice(0, EXCEL_DIGITS).padEnd(held.length, "0");
  const isPlain = isShortened(cell) || cell === String(value);
  return cut || (cell !== "" && isPlain && value === Number(Number(held).toPrecision(Math.min(digits, EXCEL_DIGITS))));
}
