import { expect, onTestFinished, test, vi } from "vitest";
import { createBreather } from "../../plugins/core/index.ts";

test("a breather lets other work run once a stretch is used up, and then ends a cancelled call", async () => {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  onTestFinished(() => now.mockRestore());
  const abort = new AbortController();
  const breathe = createBreather(abort);
  setImmediate(() => abort.abort());
  await breathe();
  expect(abort.signal.aborted).toBe(false);
  now.mockReturnValue(30);
  await expect(breathe()).rejects.toThrow(/cancelled/);
});
