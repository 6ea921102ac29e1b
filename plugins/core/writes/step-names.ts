/** Such as "Step 2", or "Steps 1, 4–6". The numbers rise. */
export function nameSteps(numbers: number[]): string {
  const runs = Map.groupBy(numbers, (number, index) => number - index).values();
  const spans = runs.map((run) => (run.length > 1 ? `${run[0]}–${run.at(-1)}` : run.join()));
  return `${numbers.length > 1 ? "Steps" : "Step"} ${spans.toArray().join(", ")}`;
}
