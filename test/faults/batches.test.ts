import { test } from "vitest";
import { ALL_MISHAPS, CRASHES, expectEachRowOnce } from "./mishaps.ts";

test.for([
  { backend: "api", numRuns: 120, most: 7, requests: 12 },
  { backend: "cli", numRuns: 5, most: 3, requests: 24 },
])("$backend: whatever strikes whichever request, resuming a Notion batch neither doubles nor loses a row", (trial) =>
  expectEachRowOnce({ ...trial, kinds: ALL_MISHAPS }),
);

test(
  "a Notion batch whose process is killed at any request neither doubles nor loses a row",
  { timeout: 300_000 },
  () => expectEachRowOnce({ backend: "api", numRuns: 6, most: 4, requests: 5, kinds: CRASHES, kills: true }),
);
