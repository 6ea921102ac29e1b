// Every undo, against the faults that leave a caller unable to tell what happened.
import { describe, expect, test } from "vitest";
import type { Fault } from "../stand-ins/server.ts";
import { secondCopy } from "../support/fixture.ts";
import { loadKits } from "../support/kit.ts";
import { arrange, claimsSuccess } from "./support.ts";

const FAULTS: Record<string, Fault> = {
  "401": { answer: { status: 401, json: {} } },
  "500 before the effect": { answer: { status: 500, json: {} } },
  "a reply lost after the effect": { afterEffect: true, answer: "drop" },
  "a kill after the effect": { afterEffect: true, answer: "drop" },
};

for (const kit of await loadKits()) {
  const undoable = kit.service.tools.filter(
    (tool) => tool.effect === "write" && !tool.irreversible && !kit.writes[tool.name].undoesMore,
  );

  describe.for(undoable)("the undo of $name", ({ name }) => {
    test.for(Object.keys(FAULTS))("at %s is told truly, and its retries never overshoot", async (fault) => {
      const { world, errands, args, expectSound } = await arrange(kit, kit.writes[name]);
      const contents = () => structuredClone(kit.contents!(world));
      const before = contents();
      await errands.call(name, args);
      const [after, undo] = [contents(), { journal_id: errands.journal()[0].id }];

      const child = fault.includes("kill") ? errands.spawnCall("errands_undo", undo) : undefined;
      world.server.inject({ on: "write", times: 1, ...FAULTS[fault], before: child?.kill });
      await child?.exited;
      const first = child ? undefined : await errands.call("errands_undo", undo);
      expect(world.server.faultsHit, "the fault never fired").toBe(1);
      if (first && claimsSuccess(first)) expect(contents(), first.text).toEqual(before);
      if (first?.details.status === "failed" && !first.details.partial) expect(contents(), first.text).toEqual(after);

      const sent = world.server.writes().length;
      await secondCopy(errands, { autoApprove: ["*"] }).call("errands_undo", undo, { approval: "no-hook" });
      expect(world.server.writes()).toHaveLength(sent);

      const retries = [await errands.call("errands_undo", undo), await errands.call("errands_undo", undo)];
      expectSound(...retries);
      expect(contents(), retries.map(({ text }) => text).join("\n")).toEqual(before);
    });
  });
}

test("some write can be undone", async () => {
  expect((await loadKits({ all: true })).filter(({ contents }) => contents)).not.toEqual([]);
});
