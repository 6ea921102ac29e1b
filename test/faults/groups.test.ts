// A group across three services, with each fault at each of its steps, and then the retries that a model would make.
import { describe, expect, test } from "vitest";
import { HOUR, MINUTE } from "../../plugins/core/index.ts";
import type { Fault } from "../stand-ins/server.ts";
import { secondCopy, setUp } from "../support/fixture.ts";
import { kitOfAll, loadKits } from "../support/kit.ts";
import { claimsSuccess } from "./support.ts";

const DO = "errands_do";
const all = await kitOfAll();
const kitWith = (tool: string) => [all, ...all.companions!].find(({ writes }) => tool in writes)!;

async function begin(tools: string[]) {
  const [first, ...others] = new Set(tools.flatMap((tool) => [kitWith(tool), ...(kitWith(tool).companions ?? [])]));
  const { worlds, errands } = await setUp({ ...first, companions: others });
  const worldOf = (tool: string) => worlds.get(kitWith(tool).service.id);
  const exampleOf = (tool: string) => kitWith(tool).writes[tool];
  const steps = await Array.fromAsync(tools, async (tool) => ({
    tool,
    args: await exampleOf(tool).args(worldOf(tool), errands),
  }));
  const effects = () => tools.map((tool) => exampleOf(tool).effects(worldOf(tool), errands));
  return { errands, steps, effects, worldOf, exampleOf };
}

test.for((await loadKits()).flatMap(({ writes }) => Object.keys(writes)))("%s works as a step", async (tool) => {
  const { errands, steps, effects } = await begin([
    tool.startsWith("kungfu") ? "beeper_archive_chat" : "kungfu_add_instruments",
    tool,
  ]);
  const result = await errands.call(DO, { steps });
  expect([claimsSuccess(result), effects()], result.text).toEqual([true, [1, 1]]);
});

const TOOLS = ["beeper_send_message", "notion_batch", "cloudphone_execute"];

const FAULTS: Record<string, Fault> = {
  "401": { answer: { status: 401, json: {} } },
  "500 before the effect": { answer: { status: 500, json: {} } },
  "a reply lost after the effect": { afterEffect: true, answer: "drop" },
};

/** With nobody to approve: the whole, each part and each tail, and what is in doubt in other words, at once and later. */
async function expectSafeRetries(
  { errands, steps, effects, worldOf, exampleOf }: Awaited<ReturnType<typeof begin>>,
  unsure: number[],
) {
  const unattended = secondCopy(errands, { autoApprove: ["*"] });
  const reworded = unsure.map((index) => {
    const { tool, args } = steps[index];
    return [{ tool, args: exampleOf(tool).retries!.reworded!(args, worldOf(tool)) }];
  });
  for (const wait of [0, 20 * MINUTE, 3 * HOUR]) {
    errands.clock.advance(wait);
    const done = effects();
    // A step that had provably not happened may now be made, and then nothing is left to retry.
    for (const some of [steps, ...reworded, ...steps.filter((_, index) => done[index] === 1).map((step) => [step])]) {
      const { text } = await unattended.call(DO, { steps: some }, { approval: "no-hook" });
      expect(Math.max(...effects()), text).toBeLessThanOrEqual(1);
      if (effects().join() !== done.join()) return;
    }
  }
}

describe.for([0, 1, 2])("at step %i", (at) => {
  test.for(Object.keys(FAULTS))("%s: each step is told truly, and no retry doubles one", async (fault) => {
    const scene = await begin(TOOLS);
    const { server } = scene.worldOf(TOOLS[at]);
    server.inject({ on: "write", times: 1, ...FAULTS[fault] });
    const { details, text } = await scene.errands.call(DO, { steps: scene.steps });
    expect(server.faultsHit, "the fault never fired").toBe(1);

    const statuses = details.steps.map(({ status }) => status);
    const claimed = statuses.map((status) => ({ done: 1, failed: 0, not_sent: 0 })[status] ?? expect.any(Number));
    expect(scene.effects(), text).toEqual(claimed);
    if (statuses[at] === "done") return;
    expect(statuses).toEqual(statuses.map((status, index) => (index < at ? "done" : index > at ? "not_sent" : status)));
    await expectSafeRetries(scene, statuses[at] === "unknown" ? [at] : []);
  });

  test("a kill in mid-request leaves that step in doubt, and the earlier ones guarded against any rewording", async () => {
    const scene = await begin(TOOLS);
    const child = scene.errands.spawnCall(DO, { steps: scene.steps });
    scene
      .worldOf(TOOLS[at])
      .server.inject({ on: "write", times: 1, afterEffect: true, before: child.kill, answer: "drop" });
    expect(await child.exited).toEqual([null, "SIGKILL"]);
    expect(scene.errands.journal().map(({ status }) => status)).toEqual(["unknown", ...Array(at).fill("completed")]);
    await expectSafeRetries(scene, [0, 1, 2].slice(0, at + 1));
    expect(scene.effects()).toEqual([0, 1, 2].map((index) => Number(index <= at)));
  });
});

test.for([1, 2])("a kill after %i steps guards those, and leaves the rest free to be sent", async (count) => {
  const scene = await begin(TOOLS);
  const { errands, steps, effects } = scene;
  expect(await errands.spawnCall(DO, { steps }, count).exited).toEqual([null, "SIGKILL"]);
  await expectSafeRetries(scene, [0, 1].slice(0, count));
  expect(effects()).toEqual([0, 1, 2].map((index) => Number(index < count)));
  const rest = await secondCopy(errands, { autoApprove: ["*"] }).call(DO, { steps: steps.slice(count) });
  expect([rest.prompt, effects()], rest.text).toEqual([undefined, [1, 1, 1]]);
});
