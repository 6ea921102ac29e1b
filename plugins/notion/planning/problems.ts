import {
  clip,
  countThatFit,
  EarlyReply,
  failed,
  hasCode,
  joinParts,
  plural,
  quote,
  type Reply,
  TEXT_BUDGET,
} from "../../core/index.ts";

/** Faults of an operation. Any other failure is Notion's or the network's, and ends the planning. */
const OWN_FAULTS = ["invalid_input", "not_found", "rejected", "too_large"];
/** More could not be shown, and are only counted. */
const MAX_KEPT = 300;
const MAX_RANGES_LENGTH = 300;

/** Follows from a fault that an earlier operation has been blamed for, and so is not reported again. */
export class BrokenReference extends Error {}

/** Where in an imported file a problem lies. */
export interface FilePlace {
  column?: string;
  row?: number;
}

interface Problem {
  message: string;
  column: string | undefined;
  indexes: Set<number>;
  rows: Set<number>;
}

/** Such as `0-3, 7`. */
function ranges(numbers: Set<number>): string {
  const spans: [number, number][] = [];
  for (const number of [...numbers].toSorted((a, b) => a - b)) {
    const last = spans.at(-1);
    if (last?.[1] === number - 1) last[1] = number;
    else spans.push([number, number]);
  }
  return clip(spans.map(([from, to]) => (from === to ? from : `${from}-${to}`)).join(", "), MAX_RANGES_LENGTH);
}

function lineOf({ message, column, indexes, rows }: Problem): string {
  const place = [
    `Index ${ranges(indexes)}`,
    rows.size > 0 && `row ${ranges(rows)}`,
    column && `column ${quote(column, 60)}`,
  ];
  return `${joinParts(place, ", ")}: ${message}`;
}

/** Collects all that is wrong with a batch, so that one answer can name it. */
export class Problems {
  readonly #kept = new Map<string, Problem>();
  #others = 0;

  add(index: number, message: string, { column, row }: FilePlace = {}): void {
    const key = `${column} ${row !== undefined && index} ${message}`;
    if (!this.#kept.has(key) && this.#kept.size >= MAX_KEPT) {
      this.#others += 1;
      return;
    }
    const problem = this.#kept.get(key) ?? { message, column, indexes: new Set(), rows: new Set() };
    this.#kept.set(key, problem);
    problem.indexes.add(index);
    if (row !== undefined) problem.rows.add(row);
  }

  /** Resolves to undefined where `check` found a fault, which is then noted. */
  async attempt<Result>(
    index: number,
    check: () => Result | Promise<Result>,
    place?: FilePlace,
  ): Promise<Result | undefined> {
    try {
      return await check();
    } catch (error) {
      if (error instanceof BrokenReference) return undefined;
      const isQuestion = error instanceof EarlyReply && error.reply.status === "needs_input";
      if (!isQuestion && !hasCode(error, ...OWN_FAULTS)) throw error;
      this.add(index, error.message, place);
      return undefined;
    }
  }

  /** Undefined when there are none. Operations with the same problem share a line. */
  reply(): Reply | undefined {
    if (this.#kept.size === 0) return undefined;
    const first = ({ indexes }: Problem): number => Number(indexes.values().next().value);
    const firstRow = ({ rows }: Problem): number => rows.values().next().value ?? 0;
    const lines = [...this.#kept.values()]
      .toSorted((a, b) => first(a) - first(b) || firstRow(a) - firstRow(b))
      .map(lineOf);
    const [shown, count] = [countThatFit(lines, TEXT_BUDGET - 300), lines.length + this.#others];
    const heading = `Nothing was done: the batch has ${plural(count, "problem")}. Indexes count from 0.`;
    const note = shown < count ? [`${count - shown} more will be shown once these are corrected.`] : [];
    return { ...failed("invalid_operations", heading), text: [heading, ...lines.slice(0, shown), ...note].join("\n") };
  }
}
