// A sheet's total is known by its arithmetic, so its language does not matter. A word for it only adds certainty.
import { fold, readNumber } from "../../core/index.ts";
import type { Row } from "./records.ts";

const LABEL =
  /total|^sum(me|ma|a)?\b|summe|gesamt|ergebnis|razem|celkem|összesen|toplam|yhteensä|i alt|итог|всего|σύνολο|合计|总计|小计|汇总|合計|総計|小計|總計|합계|소계/;
/** Each cell may have been rounded for show. */
const TOLERANCE = 0.001;
const MARKS = [".", ","] as const;

export interface Total {
  row: Row;
  /** `labelled` as a total, `unnamed` where the records have a name, or otherwise like any of them. */
  sign: "labelled" | "unnamed" | "sum";
}

function amountIn(cell: string | undefined, mark: "." | ","): number {
  const text = (cell ?? "").slice(0, 60);
  const reading = readNumber(
    text
      .replace(/^\((.*)\)$/, "-$1")
      .replaceAll("−", "-")
      .replaceAll(/[^\d.,-]/g, ""),
    mark,
  );
  return "value" in reading ? reading.value : 0;
}

/** The sums of some records, for each column with each decimal mark. */
class Sums {
  count = 0;
  readonly #sums: number[] = [];
  readonly #terms: number[] = [];

  add(amounts: number[]): void {
    this.count += 1;
    amounts.forEach((amount, at) => {
      this.#sums[at] = (this.#sums[at] ?? 0) + amount;
      this.#terms[at] = (this.#terms[at] ?? 0) + Number(amount !== 0);
    });
  }

  /** Without a label, it must be exact, in at least half of the columns that the row fills. */
  areIn(amounts: number[], isLabelled: boolean): boolean {
    const agrees = (amount: number, at: number): boolean =>
      amount !== 0 &&
      (this.#terms[at] ?? 0) >= (isLabelled ? 1 : 2) &&
      Math.abs((this.#sums[at] ?? 0) - amount) <= (isLabelled ? Math.abs(amount) * TOLERANCE : 0.011);
    const columnsWhere = (test: typeof agrees): number =>
      new Set(amounts.flatMap((amount, at) => (test(amount, at) ? Math.floor(at / MARKS.length) : []))).size;
    const agreeing = columnsWhere(agrees);
    return agreeing > 0 && (isLabelled || agreeing * 2 >= columnsWhere((amount) => amount !== 0));
  }
}

/** The rows that add up the records above them, all of them or those since the last total, in these columns. */
export function findTotals(rows: Row[], columns: number[]): Total[] {
  const totals: Total[] = [];
  // A row that only happens to be a sum is among the records, and a subtotal is not.
  const [all, withSums] = [new Sums(), new Sums()];
  let group = new Sums();
  for (const [at, row] of columns.length > 0 ? rows.entries() : []) {
    const amounts = columns.flatMap((index) => MARKS.map((mark) => amountIn(row.cells[index], mark)));
    const isTotal = (isLabelled: boolean): boolean =>
      [group, all, withSums].some((sums) => sums.areIn(amounts, isLabelled));
    const isLabelled = all.count > 1 && isTotal(true) && row.cells.some((cell) => LABEL.test(fold(cell.slice(0, 60))));
    if (isLabelled || isTotal(false)) {
      const name = rows[at - 1]?.cells.findIndex((cell) => /\p{L}/u.test(cell)) ?? -1;
      const hasNoWords =
        row.cells[name] === "" && !row.cells.some((cell, index) => !columns.includes(index) && cell !== "");
      const otherwise = hasNoWords ? "unnamed" : "sum";
      totals.push({ row, sign: isLabelled ? "labelled" : otherwise });
      group = new Sums();
      if (!isLabelled && !hasNoWords) withSums.add(amounts);
      continue;
    }
    for (const sums of [all, withSums, group]) sums.add(amounts);
  }
  // A sheet with subtotals ends on one. Elsewhere 1, 2, 3 is chance.
  return totals.at(-1)?.row === rows.at(-1) ? totals : totals.filter(({ sign }) => sign !== "sum");
}
