import { test } from "vitest";
import { CRASHES, expectEachRowOnce } from "../notion/mishaps.ts";

test(
  "a Notion batch whose process is killed at any request neither doubles nor loses a row",
  { timeout: 300_000 },
  () => expectEachRowOnce({ backend: "api", numRuns: 6, most: 4, requests: 5, kinds: CRASHES, kills: true }),
);
