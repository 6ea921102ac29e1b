import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { notion } from "../../plugins/notion/index.ts";
import type { Fault, Received } from "../stand-ins/server.ts";
import { secondCopy } from "../support/fixture.ts";
import { addRow } from "./kit.ts";
import { BACKENDS, begin, LOST_REPLY, LOST_REQUEST, REFUSAL, THROTTLED } from "./support.ts";

async function beginStopped(fault: Fault = REFUSAL) {
  const scene = await begin();
  const operations = ["A", "B", "C"].map((title) => addRow(scene.world, title));
  scene.server.inject({ ...fault, skip: 1 });
  const counts = () => ["A", "B", "C"].map((title) => scene.titled(title).length);
  return { ...scene, operations, counts, stopped: await scene.batch(operations) };
}

test("a batch stops at its first failure, shows in the briefing, and resumes from there", async () => {
  const { stopped, resume, counts, errands } = await beginStopped();
  expect(stopped.details).toMatchObject({ status: "failed", total: 3, succeeded: 1, failed: 1 });
  expect(stopped.details.results).toMatchObject([
    { success: true },
    { index: 1, success: false, error: expect.stringContaining("Conflict") },
  ]);
  const briefing = async () => (await notion.briefing!(errands.context(notion)))[0].lines;
  expect(await briefing()).toEqual([
    expect.stringMatching(/^Run 1 stopped at index 1: 1 of 3 operations done.*"Tasks"/),
  ]);
  expect((await errands.call("notion_batch_status")).text).toContain("Run 1 stopped at index 1");

  const resumed = await resume();
  expect(resumed.prompt?.description).toContain('Add 2 rows to "Tasks": "B", "C"');
  expect(resumed.details).toMatchObject({ status: "completed", succeeded: 3, failed: 0 });
  expect(await resume()).toMatchObject({ prompt: undefined, details: { status: "completed" } });
  expect([counts(), await briefing()]).toEqual([[1, 1, 1], []]);
});

test("a run that stopped in its second pass is resumed for its relations alone", async () => {
  const { batch, resume, world, server, titled } = await begin();
  server.inject({ ...REFUSAL, skip: 2 });
  const { details } = await batch([addRow(world, "A", { After: "$ref:b" }), addRow(world, "B", {}, "b")]);
  expect(details.results[0]).toMatchObject({ success: false, data: { id: titled("A")[0].id } });
  expect((await resume()).prompt?.description).toContain('Set a relation in "Tasks": "A"');
  expect(titled("A")).toMatchObject([{ values: { After: [titled("B")[0].id] } }]);
});

test("submitting it again, whole, corrected or in part, points to the unfinished run", async () => {
  const { batch, operations, world, counts, errands } = await beginStopped();
  errands.clock.advance(3 * 86_400_000);
  for (const again of [operations, operations.slice(1), [addRow(world, "A", { Hours: 2 }), addRow(world, "D")]]) {
    expect((await batch(again)).details).toMatchObject({ status: "blocked", reason: "unfinished_run", run_id: 1 });
  }
  expect((await batch([addRow(world, "D")])).details.status).toBe("completed");
  expect(counts()).toEqual([1, 0, 0]);
});

test("a run that changed nothing gives way to the same batch", async () => {
  const { batch, resume, world, server, titled } = await begin();
  server.inject(REFUSAL);
  await batch([addRow(world, "A")]);
  expect((await batch([addRow(world, "A")])).details).toMatchObject({ status: "completed", run_id: 2 });
  expect((await resume()).details.reason).toBe("run_discarded");
  expect(titled("A")).toHaveLength(1);
});

test("only a person can skip an operation or discard a run", async () => {
  const skipping = await beginStopped();
  const unattended = secondCopy(skipping.errands, { autoApprove: ["*"] });
  const alone = await unattended.call("notion_resume_batch", { run_id: 1, decision: "skip" }, { approval: "deny" });
  expect(alone.details.status).toBe("blocked");
  expect((await skipping.resume({ decision: "skip" })).text).toContain("2 of 3 operations done, 1 skipped");
  expect(skipping.counts()).toEqual([1, 0, 1]);

  const { resume, run, operations, counts } = await beginStopped();
  expect((await resume({ decision: "happened" })).text).toContain("Nothing in run 1 is in doubt");
  expect((await resume({ decision: "discard" })).text).toContain("Run 1 was discarded");
  await run(...operations.slice(1));
  expect(counts()).toEqual([1, 1, 1]);
});

test("while one copy of the plugin runs a batch, another can neither resume nor submit it", async () => {
  const { batch, errands, world, server, titled } = await begin();
  const operations = [addRow(world, "A"), addRow(world, "B")];
  const other = secondCopy(errands);
  const answers: any[] = [];
  async function interfere() {
    answers.push(
      await other.call("notion_resume_batch", { run_id: 1 }),
      await other.call("notion_batch", { operations }),
    );
  }
  server.inject({ on: "write", times: 1, before: interfere });
  await batch(operations);
  expect(answers.map(({ details }) => details.reason)).toEqual(["run_running", "unfinished_run"]);
  expect([titled("A").length, titled("B").length]).toEqual([1, 1]);
});

test("an approval to skip does not carry over to another operation", async () => {
  const { resume, server, counts } = await beginStopped();
  async function meanwhile() {
    server.inject({ ...REFUSAL, skip: 1 });
    await resume();
  }
  expect((await resume({ decision: "skip" }, { meanwhile })).details.status).toBe("blocked");
  await resume();
  expect(counts()).toEqual([1, 1, 1]);
});

describe.for(BACKENDS)("a write in doubt on the %s back end", (backend) => {
  test("a row is told from an older one with the same title", async () => {
    const { batch, resume, world, server, titled } = await begin({ backend });
    server.inject(LOST_REQUEST);
    server.inject({ ...LOST_REPLY, skip: 1 });
    const stopped = await batch([addRow(world, "Haul out"), addRow(world, "Haul out")]);
    expect([stopped.details.status, titled("Haul out").length]).toEqual(["failed", 1]);
    const { details } = await resume();
    expect(details.results.map(({ data }) => data.id)).toEqual(
      titled("Haul out")
        .slice(1)
        .map(({ id }) => id),
    );
  });

  test("every kind of write is found after a lost reply, and not sent again", async () => {
    const { run, server, space, home, intro, haulOut, tasks } = await begin({ backend });
    server.inject({ ...LOST_REPLY, times: undefined });
    const [page] = await run(
      { action: "page.create", ref: "p", parent: home.id, title: "Log", markdown: "One\n\nTwo" },
      { action: "database.create", ref: "d", parent: "$ref:p", title: "Parts" },
      { action: "database.update", database_id: "$ref:d", properties: { Size: "number" } },
      { action: "comment.create", page: "$ref:p", text: "Hello" },
      { action: "page.update", page_id: "$ref:p", title: "Logbook" },
      { action: "database.update-row", row_id: haulOut.id, properties: { Hours: 3 } },
      { action: "database.delete-property", database_id: tasks.id, property: "Notes" },
      { action: "block.delete", block_id: intro.id },
      { action: "page.archive", page_id: haulOut.id },
    );
    expect(server.writes()).toHaveLength(10);
    expect(space.outline(page.id)).toEqual(["paragraph: One", "paragraph: Two", "child_database: Parts"]);
  });
});

test("a row that Notion lists late is waited for", async () => {
  const { run, world, server, switches, titled } = await begin();
  switches.indexLagMs = 30_000;
  server.inject(LOST_REPLY);
  await run(addRow(world, "A"));
  expect(titled("A")).toHaveLength(1);
});

test.for(["refuses", "ignores"])("a row in doubt is settled where a query %s filters and sorts", async (how) => {
  const { batch, resume, world, server, space, tasks, titled, errands } = await begin();
  errands.clock.advance(120_000);
  for (let n = 0; n < 120; n += 1) space.addRow(tasks.id, n === 119 ? "A" : "Other");
  const on = ({ json }: Received) => json?.sorts !== undefined;
  const before = ({ json }: Received) => Object.assign(json, { sorts: undefined, filter: undefined });
  server.inject(how === "refuses" ? { on, answer: { status: 400, json: {} } } : { on, before });
  server.inject(LOST_REQUEST);
  expect((await batch([addRow(world, "A")])).details.succeeded).toBe(0);
  server.inject(LOST_REPLY);
  expect([(await resume()).details.status, titled("A").length]).toEqual(["completed", 2]);
});

test("a key that may not read comments still adds them, and a doubt goes to the person", async () => {
  const { batch, resume, run, home, server, space } = await begin();
  server.inject({ on: ({ method, path }) => method === "GET" && path === "/v1/comments", answer: { status: 403 } });
  await run({ action: "comment.create", page: home.id, text: "One" });
  server.inject(LOST_REPLY);
  expect((await batch([{ action: "comment.create", page: home.id, text: "Two" }])).details.status).toBe("unknown");
  expect((await resume({ run_id: 2 })).details.missing).toEqual(["decision"]);
  expect(space.comments).toHaveLength(2);
});

test("a page that does not answer as a block is found, and not taken for trashed", async () => {
  const { batch, resume, haulOut, server } = await begin();
  server.inject({ on: ({ path }) => path === `/v1/blocks/${haulOut.id}`, answer: { status: 404, json: {} } });
  server.inject(LOST_REQUEST);
  const { prompt, details } = await batch([{ action: "page.archive", page_id: haulOut.id }]);
  expect([prompt?.description, details.succeeded]).toEqual([expect.stringContaining("Haul out"), 0]);
  await resume();
  expect(haulOut.trashed).toBe(true);
});

test("a row is recognised although Notion tidied its title", async () => {
  const { run, world, server, space, tasks, titled } = await begin();
  server.inject({ ...LOST_REPLY, before: () => (space.rows(tasks.id).at(-1)!.text = "Sand hull") });
  const [{ id }] = await run(addRow(world, " Sand\thull\0"));
  expect(titled("Sand hull")).toMatchObject([{ id }]);
});

test("what looking cannot tell is put to the person, whose link the rest then uses", async () => {
  const { batch, resume, world, server, space, tasks, titled, errands } = await begin();
  server.inject({ ...LOST_REPLY, before: () => space.addRow(tasks.id, "A") });
  const { details } = await batch([addRow(world, "A", {}, "a"), addRow(world, "B", { After: "$ref:a" })]);
  expect(details.status).toBe("unknown");
  expect(await resume()).toMatchObject({
    prompt: undefined,
    details: { status: "needs_input", missing: ["decision"] },
  });
  expect((await resume({ decision: "happened" })).details.missing).toEqual(["created_ids"]);
  const [ours] = titled("A");
  await resume({ decision: "happened", created_ids: `https://notion.so/A-${ours.id.replaceAll("-", "")}` });
  expect([titled("A").length, titled("B")[0].values.After]).toEqual([2, [ours.id]]);
  expect(errands.journal().at(-1)).toMatchObject({
    status: "completed",
    outcome: expect.stringContaining("Run 1 finished"),
  });
});

test("a reply in a discussion cannot be looked for, and is sent again only on the person's word", async () => {
  const { batch, resume, run, home, server, space } = await begin();
  const [{ discussion_id }] = await run({ action: "comment.create", page: home.id, text: "Ready?" });
  server.inject(LOST_REQUEST);
  expect((await batch([{ action: "comment.create", discussion: discussion_id, text: "Yes" }])).details.status).toBe(
    "unknown",
  );
  await resume({ run_id: 2, decision: "not_happened" });
  expect(space.comments.map(({ text }) => text)).toEqual(["Ready?", "Yes"]);
});

test.for(["saveTransactions", "readBack"])("vibe-notion's 429 on %s is waited out, with one row", async (endpoint) => {
  const { run, world, server, titled } = await begin({ backend: "cli" });
  server.inject({ on: ({ path }) => path.endsWith(endpoint), times: 4, answer: THROTTLED });
  await run(addRow(world, "A"));
  expect(titled("A")).toHaveLength(1);
});

test("vibe-notion still finding a deleted block only makes the deletion go out again", async () => {
  const { batch, resume, intro, server, switches } = await begin({ backend: "cli" });
  switches.findsTrashed = true;
  server.inject(LOST_REPLY);
  await batch([{ action: "block.delete", block_id: intro.id }]);
  expect([(await resume()).details.status, intro.trashed]).toEqual(["completed", true]);
});

test("a replacement that stops half-way has lost no text, and finishes", async () => {
  const { batch, resume, home, server, space } = await begin();
  server.inject({ ...REFUSAL, skip: 1 });
  await batch([{ action: "page.update", page_id: home.id, replaceContent: true, markdown: "# New" }]);
  expect(space.outline(home.id)).toEqual(expect.arrayContaining(["heading_1: New", "paragraph: All about the refit."]));
  await resume();
  expect(space.outline(home.id)).toEqual(["child_database: Tasks", "heading_1: New"]);
});

test("a finished run keeps no content, and is forgotten after 30 days", async () => {
  const { run, world, errands } = await begin();
  await run(addRow(world, "A", { Notes: "confidential" }));
  expect(errands.context(notion).store.all("SELECT change FROM notion_steps")).toEqual([{ change: null }]);
  errands.clock.advance(31 * 86_400_000);
  await run(addRow(world, "B"));
  expect((await errands.call("notion_batch_status", { run_id: 1 })).details.error.code).toBe("not_found");
});

test("a write whose intent cannot be put on the disk is not sent, and is not in doubt", async () => {
  const { errands, world, server } = await begin();
  const meanwhile = () => rmSync(`${errands.installation.coreStore.path}-wal`);
  const { text, details } = await errands.call("notion_batch", { operations: [addRow(world, "A")] }, { meanwhile });
  expect([details.status, errands.journal()[0].status], text).toEqual(["failed", "failed"]);
  expect(text).toContain("cannot be written");
  expect(server.writes()).toEqual([]);
});
