/** One measurement, beside its baseline from the same run. */
export interface Figure {
  name: string;
  unit: string;
  value: number;
  /** The least and the most, where the value is a median. */
  range?: [number, number];
  /** `isErrands`: it is Errands itself in another case, so the figure is only a regression check. */
  baseline?: { name: string; value: number; isErrands?: boolean };
  /** Limits on value ÷ baseline, on value − baseline, and on the value itself. Meeting any one is enough. */
  atMost: { ratio?: number; excess?: number; value?: number };
}

export function median(samples: number[]): number {
  return samples.toSorted((a, b) => a - b)[Math.floor(samples.length / 2)] ?? Number.NaN;
}

export function medianWithRange(samples: number[]): Pick<Figure, "value" | "range"> {
  return { value: median(samples), range: [Math.min(...samples), Math.max(...samples)] };
}

export async function elapsed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median time of each piece of work. They take turns, so that a busy moment slows them all alike. */
export async function race(rounds: number, ...contenders: (() => unknown)[]): Promise<number[]> {
  const samples = contenders.map((): number[] => []);
  for (const work of contenders) await work();
  for (let round = 0; round < rounds; round += 1) {
    for (const [index, work] of contenders.entries()) samples[index]?.push(await elapsed(work));
  }
  return samples.map(median);
}
