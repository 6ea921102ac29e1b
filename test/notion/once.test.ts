// A batch happens once, and what it stores goes when the docs say.
import { writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { DAY, ErrandError, HOUR } from "../../plugins/core/index.ts";
import { StateFile } from "../../plugins/core/state/store.ts";
import { secondCopy } from "../support/fixture.ts";
import { addRow } from "./kit.ts";
import { begin, LOST_REPLY, REFUSAL } from "./support.ts";

const DENY = { approval: "deny" } as const;
const unattended = () => begin({}, { autoApprove: ["*"] });

test("the same request soon after is a repeat, however it is spelled or whatever it has changed", async () => {
  const { batch, world, home, tasks, errands } = await unattended();
  const append = { action: "block.append", parent_id: home.id, markdown: "Launched" };
  const pairs = [
    [[{ action: "page.update", page_id: home.id, title: "Yacht" }, append]],
    [
      [
        { action: "database.update", database_id: tasks.id, properties: { Size: "number" } },
        addRow(world, "A", { Size: 1 }),
      ],
    ],
    [[addRow(world, "B", { Due: "in 2 hours" })]],
    [
      [addRow(world, "C", { Hours: 1, Paid: true })],
      [{ ...addRow(world, "c", { paid: true, Hours: 1 }), database_id: tasks.container }],
    ],
    [[addRow(world, "D"), addRow(world, "E")], [addRow(world, "E")]],
  ];
  for (const [first, second = first] of pairs) {
    errands.clock.advance(2 * DAY);
    expect((await batch(first, DENY)).details.status).toBe("completed");
    expect((await batch([addRow(world, `Other ${errands.clock.now()}`)], DENY)).details.status).toBe("completed");
    errands.clock.advance(5000);
    expect((await batch(second, DENY)).prompt?.description).toContain("already went through");
  }
});

test("a batch is a repeat just after its resume has ended", async () => {
  const { batch, resume, world, server, errands } = await unattended();
  const operations = [addRow(world, "A"), addRow(world, "B")];
  server.inject({ ...REFUSAL, skip: 1 });
  await batch(operations);
  errands.clock.advance(HOUR);
  await resume();
  expect((await batch([addRow(world, "C")], DENY)).details.status).toBe("completed");
  expect((await batch(operations, DENY)).prompt?.description).toContain("already went through");
});

async function beginInDoubt() {
  const scene = await unattended();
  const comment = (text: string) => ({ action: "comment.create", page: scene.home.id, text });
  const abort = new AbortController();
  scene.server.inject({ ...LOST_REPLY, skip: 1, before: () => abort.abort() });
  await scene.batch([addRow(scene.world, "A"), comment("Wharfinger")], { signal: abort.signal });
  return { ...scene, comment };
}

test("a comment in doubt needs a person when reworded, days later, or after a discard", async () => {
  const { batch, resume, comment, space, errands } = await beginInDoubt();
  errands.clock.advance(3 * DAY);
  expect((await batch([comment("Reworded")], DENY)).prompt?.description).toContain("may have gone through");
  await resume({ decision: "discard" });
  errands.clock.advance(HOUR);
  expect((await batch([comment("Wharfinger")], DENY)).prompt?.description).toMatch(/^⚠/);
  expect(space.comments).toHaveLength(1);
});

test("the words of a discarded run that was in doubt are gone in time", async () => {
  const { resume, errands } = await beginInDoubt();
  await resume({ decision: "discard" });
  errands.clock.advance(100 * DAY);
  await errands.call("notion_batch_status");
  expect(errands.storedBytes().includes("Wharfinger")).toBe(false);
});

test("a large batch waits in the state file, resumes from there, and is swept if it is denied", async () => {
  const { errands, resume, server, home, space } = await begin();
  const submit = (word: string, how = {}) => {
    const operations = [0, 1, 2].map((n) => ({
      action: "page.create",
      parent: home.id,
      title: `Log ${n}`,
      markdown: `Start ${"x".repeat(50_000)} ${word} ${"y".repeat(50_000)}`,
    }));
    writeFileSync(join(errands.workspace, "ops.json"), JSON.stringify(operations));
    return errands.call("notion_batch", { file: "ops.json" }, how);
  };
  await submit("Denied", DENY);
  server.inject({ ...REFUSAL, skip: 3 });
  expect((await submit("Approved")).details).toMatchObject({ run_id: 1, succeeded: 1 });
  expect((await submit("Again")).details.reason).toBe("unfinished_run");
  errands.clock.advance(2 * HOUR);
  await errands.call("notion_batch_status");
  const stored = () => ["Denied", "Again", "Approved"].filter((word) => errands.storedBytes().includes(` ${word} `));
  expect(stored()).toEqual(["Approved"]);
  const { details } = await resume();
  expect(details.results.map(({ data }) => space.outline(data.id).join().includes("Approved"))).toEqual([
    true,
    true,
    true,
  ]);
  errands.clock.advance(HOUR);
  await errands.call("notion_batch_status");
  expect(stored()).toEqual([]);
});

test("a disk that fills in mid-batch is named, and the batch resumes once it is freed", async () => {
  let isFull = false;
  const { storeFor } = StateFile.prototype;
  using _spy = vi.spyOn(StateFile.prototype, "storeFor").mockImplementation(function (this: StateFile, schema) {
    const store = storeFor.call(this, schema);
    const refuse = () => {
      throw new ErrandError("state_unwritable", "The state file cannot be written, because the disk is full.");
    };
    return { ...store, run: (sql, ...values) => (isFull ? refuse() : store.run(sql, ...values)) };
  });
  const { batch, resume, world, server, titled } = await begin();
  server.inject({ on: "write", skip: 1, times: 1, before: () => (isFull = true) });
  expect((await batch(["A", "B", "C"].map((title) => addRow(world, title)))).text).toContain("the disk is full");
  isFull = false;
  expect((await resume()).details.status).toBe("completed");
  expect(["A", "B", "C"].map((title) => titled(title).length)).toEqual([1, 1, 1]);
});

test("a clock that is set back does not hold a batch up", async () => {
  const { run, world, server, errands } = await begin({ requestsPerMinute: 30 });
  server.inject({ ...LOST_REPLY, before: () => errands.clock.jump(-HOUR) });
  const start = errands.clock.elapsed();
  await run(...Array.from({ length: 16 }, (_, n) => addRow(world, `Row ${n}`)));
  expect(errands.clock.elapsed() - start).toBeLessThan(HOUR / 2);
});

test("a run in doubt outlives a clock that is a year ahead", async () => {
  const { errands, resume, space } = await beginInDoubt();
  errands.clock.jump(365 * DAY);
  await secondCopy(errands).call("notion_batch_status");
  errands.clock.jump(-365 * DAY);
  expect([(await resume()).details.status, space.comments.length]).toEqual(["completed", 1]);
});

test("each step's intent is synced to the disk before its request leaves", async () => {
  const { batch, world, home, errands } = await begin();
  const handle = await open(import.meta.filename);
  const sync = vi.spyOn(Object.getPrototypeOf(handle), "sync");
  onTestFinished(() => (sync.mockRestore(), handle.close()));
  const syncsBefore: number[] = [];
  world.server.inject({
    on: "write",
    before: () => syncsBefore.push(sync.mock.settledResults.filter(({ type }) => type === "fulfilled").length),
  });
  await batch(["One", "Two"].map((title) => ({ action: "page.create", parent: home.id, title })));
  expect([syncsBefore, errands.journal()[0].status]).toEqual([[1, 2], "completed"]);
});
