import { fold, readNumber } from "../../core/index.ts";
import type { Row } from "./records.ts";

const LABEL =
  /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|summa|totalt|totale|totaal|suma|razem|celkem|итого|合计|总计|合計|합계):?$/;
/** Each cell may have been rounded for show. */
const TOLERANCE = 0.001;

function amountIn(cell: string | undefined, mark: "." | ","): number {
  const reading = readNumber((cell ?? "").slice(0, 60).replaceAll(/[^\d.,-]/g, ""), mark);
  return "value" in reading ? reading.value : 0;
}

/** Whether the last row is the sheet's total and no record: it is labelled as one, and adds up a column. */
export function endsWithTotal(rows: Row[]): boolean {
  const [records, last = []] = [rows.slice(0, -1), rows.at(-1)?.cells];
  if (records.length < 2 || !last.some((cell) => LABEL.test(fold(cell.slice(0, 60))))) return false;
  for (const [index, cell] of last.entries()) {
    for (const mark of [".", ","] as const) {
      const total = amountIn(cell, mark);
      if (total === 0) continue;
      const sum = records.reduce((so, { cells }) => so + amountIn(cells[index], mark), 0);
      if (Math.abs(sum - total) <= Math.abs(total) * TOLERANCE) return true;
    }
  }
  return false;
}
