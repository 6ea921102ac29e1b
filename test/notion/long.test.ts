// A batch that takes longer than a turn.
import { expect, test } from "vitest";
import { MINUTE } from "../../plugins/core/index.ts";
import { secondCopy } from "../support/fixture.ts";
import { addRow } from "./kit.ts";
import { begin, REFUSAL } from "./support.ts";

const ROWS = 8;
const chat = { channel: "telegram", to: "telegram:1", isGroup: false };
const TURN = { timeLimitMs: 5 * MINUTE, chat };

/** Each write takes a minute. */
async function beginSlow(config = {}) {
  const scene = await begin({}, config);
  const { world, server, errands, space, tasks } = scene;
  const slow = () => server.inject({ on: "write", before: () => errands.clock.advance(MINUTE) });
  const operations = Array.from({ length: ROWS }, (_, n) => addRow(world, `Row ${n}`));
  const start = () => (slow(), scene.batch(operations, TURN));
  return { ...scene, start, added: () => space.rows(tasks.id).length - 2 };
}

test("it shows progress, returns in time, and goes on with no second approval", async () => {
  const { start, resume, added, errands } = await beginSlow();
  const { details, text, progress } = await start();
  expect([details.status, added(), errands.journal()[0].status]).toEqual(["running", 5, "partial"]);
  expect(text).toMatch(/^Run 1 paused at index 5: 5 of 8[^]*notion_resume_batch with run_id 1/);
  expect(progress).toContain("Notion run 1: operation 3 of 8.");
  expect(await errands.reportBack()).toEqual([]);
  expect(await resume({}, { ...TURN, approval: "deny" })).toMatchObject({
    prompt: undefined,
    details: { status: "completed" },
  });
  expect(added()).toBe(ROWS);
  expect(errands.journal()).toMatchObject([1, 2].map(() => ({ status: "completed", approvedBy: "person" })));
});

test("a wait for the rate limit that would outlast the turn pauses it", async () => {
  const { batch, resume, world, server, errands } = await beginSlow();
  server.inject({ on: "write", times: 1, answer: { status: 429, json: {}, headers: { "retry-after": "600" } } });
  const before = errands.clock.elapsed();
  expect((await batch([addRow(world, "A")], TURN)).details.status).toBe("running");
  expect(errands.clock.elapsed() - before).toBeLessThan(TURN.timeLimitMs);
  expect(await resume()).toMatchObject({ prompt: undefined, details: { status: "completed" } });
});

test("once it has failed, going on needs an approval again", async () => {
  const { start, resume, server } = await beginSlow();
  await start();
  server.heal();
  server.inject(REFUSAL);
  expect((await resume()).details.status).toBe("failed");
  expect((await resume()).prompt).toBeDefined();
});

test("/errands stop from another copy stops it, and then only a person can resume it", async () => {
  const { start, server, errands, added, resume } = await beginSlow({ autoApprove: ["*"] });
  let answer = "";
  server.inject({
    on: "write",
    skip: 1,
    times: 1,
    before: async () => (answer = await secondCopy(errands).slash("stop")),
  });
  expect((await start()).details.error.code).toBe("stopped");
  expect([answer, added()]).toEqual([expect.stringContaining("Run 1 is running"), 2]);
  expect((await resume({}, { approval: "deny" })).details.status).toBe("blocked");
  expect([(await resume()).details.status, added()]).toEqual(["completed", ROWS]);
  expect(await errands.slash("stop")).toContain("Nothing is running");
});

test("with reportBack it goes on by itself, and the chat is told once", async () => {
  const { start, errands, added } = await beginSlow({ reportBack: true });
  expect((await start()).text).toContain("goes on by itself");
  const posted = (await Promise.all([errands, secondCopy(errands)].map((copy) => copy.reportBack()))).flat();
  expect([...posted, ...(await errands.reportBack())]).toEqual([
    { chat, text: expect.stringContaining("Run 1 finished: 8 of 8") },
  ]);
  expect(added()).toBe(ROWS);
});

test("in the background it ends at a stop, a failure or readOnly", async () => {
  const stopped = await beginSlow({ reportBack: true });
  await stopped.start();
  expect(await stopped.errands.slash("stop")).toContain("It will not go on");
  expect([await stopped.errands.reportBack(), stopped.added()]).toEqual([[], 5]);

  const failing = await beginSlow({ reportBack: true });
  await failing.start();
  failing.server.heal();
  failing.server.inject(REFUSAL);
  expect(await failing.errands.reportBack()).toMatchObject([
    { text: expect.stringMatching(/stopped at index 5[^]*Conflict/) },
  ]);
  expect([await failing.errands.reportBack(), failing.added()]).toEqual([[], 5]);

  const barred = await beginSlow({ reportBack: true });
  await barred.start();
  expect(await secondCopy(barred.errands, { readOnly: true }).reportBack()).toMatchObject([
    { text: expect.stringContaining("readOnly") },
  ]);
  expect(barred.added()).toBe(5);
});

test("a batch that ends within its turn is not reported again", async () => {
  const { batch, world, errands } = await beginSlow({ reportBack: true });
  await batch([addRow(world, "A")], TURN);
  expect(await errands.reportBack()).toEqual([]);
});
