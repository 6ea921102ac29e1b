import fc from "fast-check";
import { expect, test } from "vitest";
import { cases, SEED } from "../support/fixture.ts";
import { booking, dentist } from "./kit.ts";
import { setUpAtNoon } from "./support.ts";

const [SAVE, CANCEL, UNDO] = ["callmycall_plan_call", "callmycall_cancel_plan", "errands_undo"];
const later = { ...dentist, when: "tomorrow 9:30" };

async function begin(config = {}) {
  const { world, errands } = await setUpAtNoon({ config });
  const plans = async () => (await errands.call("callmycall_list_calls", { format: "json" })).details.plans;
  return { world, errands, plans };
}

test("taking back a saved plan drops it, and does not reach the call before it", async () => {
  const { errands, plans } = await begin();
  await errands.call("callmycall_start_call", booking);
  expect((await errands.call(SAVE, later)).prompt).toBeUndefined();
  const { prompt, text } = await errands.call(UNDO);
  expect(prompt).toMatchObject({
    title: "Undo: Drop a planned call",
    description: `Plan P1: call +46701234567\nFor: Tue 2027-03-02 09:30\nBrief: “${dentist.call_brief}”`,
  });
  expect([text, await plans()]).toEqual([expect.stringContaining("Dropped P1."), []]);
  expect((await errands.call(UNDO)).text).toContain("P1 is waiting again.");
});

test("a plan that was placed, even during the prompt, is not brought back by a redo", async () => {
  const { errands, plans } = await begin();
  await errands.call(SAVE, later);
  const atPrompt = () => errands.call("callmycall_start_call", { plan: "P1" });
  expect((await errands.call(UNDO, {}, { atPrompt })).text).toContain("no longer waiting");
  expect([(await errands.call(UNDO)).details.status, await plans()]).toEqual(["failed", []]);
});

test("a plan is saved under readOnly, and with undo off it still hides older writes", async () => {
  expect((await (await begin({ readOnly: true })).errands.call(SAVE, later)).details.plan).toBe("P1");
  const { errands } = await begin({ undoDays: 0 });
  await errands.call(SAVE, later);
  expect((await errands.call(UNDO)).text).toMatch(/Saved P1.*Undo is turned off/);
});

test("any saves and cancellations, undone in reverse, pass through the same lists", async () => {
  const { errands, plans } = await begin();
  const property = fc.asyncProperty(fc.array(fc.nat(5), { maxLength: 6 }), async (moves) => {
    const history: [id: number, before: unknown][] = [];
    for (const move of moves) {
      const before = await plans();
      if (before[move]) await errands.call(CANCEL, { plan: before[move].plan });
      else await errands.call(SAVE, { ...dentist, when: `in ${history.length + 1} days` });
      history.push([errands.journal()[0].id, before]);
    }
    for (const [journal_id, before] of history.toReversed()) {
      await errands.call(UNDO, { journal_id });
      expect(await plans()).toEqual(before);
    }
  });
  await fc.assert(property, { seed: SEED, numRuns: cases(15) });
});
