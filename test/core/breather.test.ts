import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { createBreather } from "../../plugins/core/index.ts";

/** A clock that stands still, and a thread on which no stretch has begun. */
async function stillClock() {
  for (let turn = 0; turn < 3; turn += 1) await nextTurn();
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  onTestFinished(() => now.mockRestore());
  return now;
}

test("a breather lets other work run once a stretch is used up, and then ends a cancelled call", async () => {
  const now = await stillClock();
  const abort = new AbortController();
  const breathe = createBreather(abort);
  setImmediate(() => abort.abort());
  await breathe();
  expect(abort.signal.aborted).toBe(false);
  now.mockReturnValue(30);
  await expect(breathe()).rejects.toThrow(/cancelled/);
});

test("a loop that follows another is charged with its time", async () => {
  const now = await stillClock();
  const other = vi.fn();
  setImmediate(other);
  createBreather({});
  now.mockReturnValue(20);
  const breathe = createBreather({});
  now.mockReturnValue(40);
  await breathe();
  expect(other).toHaveBeenCalled();
});
