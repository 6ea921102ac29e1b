import { setImmediate } from "node:timers/promises";
import { throwIfAborted } from "../replies/errors.ts";

const MAX_STRETCH_MS = 25;

export type Breathe = () => Promise<void>;

/** A time for which the thread is held. */
interface Stretch {
  since: number;
  ended: Promise<void>;
}

/** All loops share it, since one that follows another, or runs beside it, holds the same thread. */
let current: Stretch | undefined;

async function endAfterTurn(): Promise<void> {
  // Work that a socket started reaches the first of these before any timer or other socket has had its turn.
  await setImmediate();
  await setImmediate();
  current = undefined;
}

function stretch(): Stretch {
  return (current ??= { since: performance.now(), ended: endAfterTurn() });
}

/**
 * The gateway serves every chat from one thread. A loop that is measured to hold it for too long awaits the result at
 * each step, which lets timers and sockets run now and then.
 */
export function createBreather({ signal }: { signal?: AbortSignal }): Breathe {
  stretch();
  return async () => {
    const { since, ended } = stretch();
    if (performance.now() - since < MAX_STRETCH_MS) return;
    await ended;
    if (signal) throwIfAborted(signal);
    stretch();
  };
}

/** Lets timers and sockets run once, before something that holds the thread and cannot be sliced. */
export function letOthersRun(): Promise<void> {
  return stretch().ended;
}
