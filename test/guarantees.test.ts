import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../scripts/compile.ts";
import { MUTATIONS } from "./guarantees.ts";

test("every mutation still fits the source", () => {
  const stale = MUTATIONS.filter(
    ({ file, from }) => readFileSync(join(ROOT, "plugins", file), "utf8").split(from).length !== 2,
  );
  expect(stale.map(({ guarantee }) => guarantee)).toEqual([]);
});
