// The gateway serves every chat from one thread, so no work may keep it for long.
import { setImmediate } from "node:timers/promises";
import { throwIfAborted } from "../replies/errors.ts";
import type { Context } from "../service/context.ts";
import { lazy } from "../state/lazy.ts";

const MAX_STRETCH_MS = 10;

let lastInLine: Promise<void> = Promise.resolve();

/** Lets the gateway's timers and sockets have a turn. Those who wait at the same time go on one turn apart. */
export function giveWay(): Promise<void> {
  // After input or output, one immediate would still come before the timers.
  lastInLine = lastInLine.then(() => setImmediate()).then(() => setImmediate());
  return lastInLine;
}

/** For a long computation: await the result at each step, and the gateway gets a turn every few milliseconds. */
export function createBreather({ signal }: Pick<Context, "signal">): () => Promise<void> | undefined {
  let since = performance.now();
  const breathe = async (): Promise<void> => {
    await giveWay();
    throwIfAborted(signal);
    since = performance.now();
  };
  return () => (performance.now() - since < MAX_STRETCH_MS ? undefined : breathe());
}

/**
 * Loads a large library on its first use, in a turn of its own. In core, mark the call as pure, or the compiler ships the
 * library in packages that never use it.
 */
export function lazyImport<Library>(load: () => Promise<Library>): () => Promise<Library> {
  return lazy(() => giveWay().then(load).finally(giveWay));
}
