import { getHeapStatistics } from "node:v8";

/** `npm run bench -- --cpu` counts this thread's processor time instead, which a busy machine hardly changes. */
const usesCpuTime = process.argv.includes("--cpu");

function now(): number {
  if (!usesCpuTime) return performance.now();
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

export interface Watched<Result> {
  result: Result;
  ms: number;
  /** The longest that the event loop went without a turn. A stand-in in this process counts too. */
  stallMs: number;
  /** The most that the heap grew by, garbage included. */
  heapMb: number;
}

export async function watch<Result>(work: () => Promise<Result>): Promise<Watched<Result>> {
  globalThis.gc?.();
  const heap = (): number => getHeapStatistics().used_heap_size / 2 ** 20;
  const [start, heapBefore] = [now(), heap()];
  let [lastTurn, stallMs, heapMb] = [start, 0, 0];
  const turn = (): void => {
    const time = now();
    [stallMs, lastTurn, heapMb] = [Math.max(stallMs, time - lastTurn), time, Math.max(heapMb, heap() - heapBefore)];
  };
  const timer = setInterval(turn, 1);
  const result = await work().finally(() => clearInterval(timer));
  turn();
  return { result, ms: lastTurn - start, stallMs, heapMb };
}
