import { countThatFit, EarlyReply, ErrandError, failed, plural, type Reply, TEXT_BUDGET } from "../../core/index.ts";

/** Faults of an operation. Any other failure is Notion's or the network's, and ends the planning. */
const OWN_FAULTS = new Set(["invalid_input", "not_found", "rejected"]);

/** Follows from a fault that an earlier operation has been blamed for, and so is not reported again. */
export class BrokenReference extends Error {}

/** Such as `0-3, 7`. */
function ranges(indexes: number[]): string {
  const spans: [number, number][] = [];
  for (const index of indexes) {
    const last = spans.at(-1);
    if (last?.[1] === index - 1) last[1] = index;
    else spans.push([index, index]);
  }
  return spans.map(([from, to]) => (from === to ? from : `${from}-${to}`)).join(", ");
}

/** Collects all that is wrong with a batch, so that one answer can name it. */
export class Problems {
  readonly #indexes = new Map<string, Set<number>>();

  add(index: number, message: string): void {
    this.#indexes.set(message, (this.#indexes.get(message) ?? new Set<number>()).add(index));
  }

  /** Resolves to undefined where `check` found a fault, which is then noted. */
  async attempt<Result>(index: number, check: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await check();
    } catch (error) {
      if (error instanceof BrokenReference) return undefined;
      if (!(error instanceof EarlyReply || (error instanceof ErrandError && OWN_FAULTS.has(error.code)))) throw error;
      this.add(index, error.message);
      return undefined;
    }
  }

  /** Undefined when there are none. Operations with the same problem share a line. */
  reply(): Reply | undefined {
    if (this.#indexes.size === 0) return undefined;
    const problems = [...this.#indexes]
      .map(([message, indexes]) => ({ message, indexes: [...indexes].toSorted((a, b) => a - b) }))
      .toSorted((a, b) => Number(a.indexes[0]) - Number(b.indexes[0]));
    const lines = problems.map(({ message, indexes }) => `Index ${ranges(indexes)}: ${message}`);
    const shown = countThatFit(lines, TEXT_BUDGET - 300);
    const heading = `Nothing was done: the batch has ${plural(lines.length, "problem")}. Indexes count from 0.`;
    const note = shown < lines.length ? [`${lines.length - shown} more will be shown once these are corrected.`] : [];
    return { ...failed("invalid_operations", heading), text: [heading, ...lines.slice(0, shown), ...note].join("\n") };
  }
}
