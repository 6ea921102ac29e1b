import { setImmediate } from "node:timers/promises";
import { throwIfAborted } from "../replies/errors.ts";

const MAX_STRETCH_MS = 25;

export type Breathe = () => Promise<void>;

/**
 * The gateway serves every chat from one thread. A loop that is measured to hold it for too long awaits the result at
 * each step, which lets timers and sockets run now and then.
 */
export function createBreather({ signal }: { signal?: AbortSignal }): Breathe {
  let since = performance.now();
  return async () => {
    if (performance.now() - since < MAX_STRETCH_MS) return;
    await setImmediate();
    if (signal) throwIfAborted(signal);
    since = performance.now();
  };
}
