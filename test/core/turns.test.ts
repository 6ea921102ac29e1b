import { readFile } from "node:fs/promises";
import { expect, test, vi } from "vitest";
import { giveWay, lazy, lazyImport } from "../../plugins/core/index.ts";

/** Holds the thread until a timer that was just set is due. */
function makeTimerDue(onFire: () => void) {
  setTimeout(onFire, 1);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
}

test("giving way lets a due timer run, also straight after input", async () => {
  const timer = vi.fn();
  await readFile(import.meta.filename);
  makeTimerDue(timer);
  await giveWay();
  expect(timer).toHaveBeenCalledOnce();
});

test("those who give way together go on in order, with a turn between them", async () => {
  const events: string[] = [];
  await Promise.all(
    ["a", "b"].map(async (name) => {
      await giveWay();
      events.push(name);
      if (name === "a") makeTimerDue(() => events.push("timer"));
    }),
  );
  expect(events).toEqual(["a", "timer", "b"]);
});

test("a lazy value or library is made on its first use, once", async () => {
  const [make, load] = [vi.fn(() => undefined), vi.fn(async () => "library")];
  const [value, library] = [lazy(make), lazyImport(load)];
  await giveWay();
  expect([make.mock.calls.length, load.mock.calls.length]).toEqual([0, 0]);
  expect([value(), value(), await library(), await library()]).toEqual([undefined, undefined, "library", "library"]);
  expect([make.mock.calls.length, load.mock.calls.length]).toEqual([1, 1]);
});
