import { setTimeout as pause } from "node:timers/promises";
import { interruption } from "../replies/errors.ts";

export interface Clock {
  /** The time of day, for what is stored or shown. It jumps when the machine's clock is set. */
  now(): number;
  /** Milliseconds that only ever go forward, for waits and deadlines within one process. */
  elapsed(): number;
  /** Rejects with an `ErrandError` as soon as `signal` fires. */
  sleep(ms: number, signal: AbortSignal): Promise<void>;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  elapsed: () => performance.now(),
  async sleep(ms, signal) {
    try {
      await pause(ms, undefined, { signal });
    } catch {
      throw interruption(signal);
    }
  },
};

const MAX_TIMER_MS = 2 ** 31 - 1;

/** Like `AbortSignal.timeout`, but held by its timer: that one can be collected while `AbortSignal.any` waits on it. */
export function timeoutSignal(ms: number): AbortSignal {
  const controller = new AbortController();
  const expire = (): void => controller.abort(new DOMException("The time is up", "TimeoutError"));
  setTimeout(expire, Math.min(Math.ceil(Math.max(ms, 0)), MAX_TIMER_MS)).unref();
  return controller.signal;
}
