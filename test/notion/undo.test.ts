import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DAY, MINUTE } from "../../plugins/core/index.ts";
import { notion } from "../../plugins/notion/index.ts";
import type { CallOptions } from "../support/harness.ts";
import { addRow, contents } from "./kit.ts";
import { begin, LOST_REPLY, REFUSAL } from "./support.ts";

async function start(settings = {}, config = {}) {
  const stage = await begin({ requestsPerMinute: 6000, ...settings }, config);
  const { errands, world, space, home } = stage;
  const [log, note] = [space.add(home.id, "child_page", "Log"), space.add(home.id, "to_do", "Buy rope")];
  space.add(log.id, "paragraph", "Launched");
  const importing = (rows: number) => {
    const lines = Array.from({ length: rows }, (_, n) => `Row ${n},${n}`);
    writeFileSync(join(errands.workspace, "rows.csv"), ["Name,Hours", "Haul out,5", ...lines].join("\n"));
    return { action: "database.import", database_id: world.tasks.id, file: "rows.csv", key: "Name" };
  };
  const undo = (args = {}, how?: CallOptions) => errands.call("errands_undo", args, how);
  return { ...stage, log, note, importing, undo, now: () => structuredClone(contents(world)) };
}
type Stage = Awaited<ReturnType<typeof start>>;

const WRITES: Record<string, (stage: Stage, word: string) => object[]> = {
  values: ({ haulOut }, word) => [
    { action: "database.update-row", row_id: haulOut.id, properties: { Notes: word, Tags: { add: [word] } } },
    { action: "database.update-row", row_id: haulOut.id, properties: { Notes: `${word}!`, Due: null } },
  ],
  "linked rows": ({ world }, word) => [
    addRow(world, word, { After: "$ref:b" }),
    { ...addRow(world, `${word} b`, {}, "b"), markdown: "Body" },
  ],
  "a block's text": ({ note }, word) => [{ action: "block.update", block_id: note.id, markdown: `- [x] **${word}**` }],
  "a title and an icon": ({ log }, word) => [{ action: "page.update", page_id: log.id, title: word, icon: "⛵" }],
  "a rewrite": ({ log }, word) => [
    { action: "page.update", page_id: log.id, replaceContent: true, markdown: `# ${word}\n\n- a\n  - b` },
  ],
  "new blocks": ({ home, intro }, word) => [
    {
      action: "block.append",
      parent_id: home.id,
      after: intro.id,
      markdown: `${word}\n\n- a\n  - b\n    - c\n      - d`,
    },
  ],
  "a move into a new page": ({ home, log }, word) => [
    { action: "page.create", parent: home.id, title: word, markdown: "Text", ref: "new" },
    { action: "page.create", parent: "$ref:new", title: "Inner", ref: "inner" },
    { action: "block.move", block_id: "$ref:inner", parent_id: log.id },
  ],
  "a comment": ({ home }, word) => [{ action: "comment.create", page: home.id, text: word }],
  "a database with a row": ({ home }, word) => [
    { action: "database.create", parent: home.id, title: word, properties: { Size: "number" }, ref: "new" },
    { action: "database.add-row", database_id: "$ref:new", title: "Bolt", properties: { Size: 8 } },
  ],
  trashing: ({ home, space, tasks }) => [
    { action: "block.delete", block_id: space.childrenOf(home.id).find(({ text }) => text === "Spare")!.id },
    { action: "page.archive", page_id: space.rows(tasks.id).find(({ text }) => text === "Spare")!.id },
  ],
};

function addSpares({ space, home, tasks }: Stage) {
  space.add(home.id, "paragraph", "Spare", {}, 1);
  space.addRow(tasks.id, "Spare");
}

test.for(Object.keys(WRITES))("%s: undone, and done again", async (name) => {
  const stage = await start();
  addSpares(stage);
  const before = stage.now();
  await stage.run(...WRITES[name](stage, "Keel"));
  const after = stage.now();
  for (const expected of [before, after, before]) {
    const { details, text } = await stage.undo();
    expect([details.status, text.includes("Left as it is"), stage.now()], text).toEqual(["completed", false, expected]);
  }
});

test("random writes are undone in reverse order, and all of a colleague's edits survive", async () => {
  const colleague: ((stage: Stage, word: string) => unknown)[] = [
    ({ space, tasks }, word) => space.setValues(space.rows(tasks.id).at(-1)!, { Link: `https://example.com/${word}` }),
    ({ space, home }, word) =>
      space.add(space.childrenOf(home.id).findLast(({ type }) => type === "child_page")!.id, "quote", word),
    ({ space, home }, text) =>
      space.comments.push({ id: space.newId(), page: home.id, discussion: space.comments[0]?.discussion ?? "d", text }),
  ];
  const names = Object.keys(WRITES);
  const plans = fc.tuple(fc.shuffledSubarray(names, { minLength: 2, maxLength: 4 }), fc.subarray(colleague));
  await fc.assert(
    fc.asyncProperty(plans, async ([writes, edits]) => {
      const stage = await start();
      addSpares(stage);
      const before = stage.now();
      for (const [index, name] of writes.entries()) await stage.run(...WRITES[name](stage, `Ours${index}`));
      edits.forEach((edit, index) => edit(stage, `Theirs${index}`));
      for (const { id } of stage.errands.journal()) await stage.undo({ journal_id: id });
      if (edits.length === 0) expect(stage.now()).toEqual(before);
      for (const index of edits.keys()) expect(JSON.stringify(stage.now())).toContain(`Theirs${index}`);
    }),
    { seed: 28, numRuns: Number(process.env.ERRANDS_RUNS ?? 6) },
  );
});

test("what has changed since stays and is named, before the prompt or after it", async () => {
  const { run, undo, space, haulOut, world, titled } = await start();
  await run(
    { action: "database.update-row", row_id: haulOut.id, properties: { Notes: "Ours", Hours: 2 } },
    addRow(world, "Prime"),
  );
  space.setValues(haulOut, { Notes: "Theirs" });
  const { prompt, text } = await undo(
    {},
    { atPrompt: () => space.add(titled("Prime")[0].id, "paragraph", "Two coats") },
  );
  expect(prompt?.description.split("\n")).toEqual([
    'Left as it is: "Notes" of "Haul out": changed since.',
    'Trash the row "Prime"',
    'Change back the row "Haul out"',
    "Hours: “2 → (empty)”",
  ]);
  expect(text).toContain('"Prime": it has been written in since');
  expect([haulOut.values.Notes, haulOut.values.Hours, titled("Prime").length]).toEqual(["Theirs", null, 1]);
});

test("a value comes back with its styles and links", async () => {
  const { run, undo, space, haulOut, tasks } = await start();
  const [id, styled] = [
    tasks.properties.Notes.id,
    [{ text: { content: "Yard", link: { url: "https://example.com/" } }, annotations: { bold: true } }],
  ];
  space.setValues(haulOut, { Notes: "Yard" });
  haulOut.fields[id] = styled;
  await run({ action: "database.update-row", row_id: haulOut.id, properties: { Notes: "Quay" } });
  await undo();
  expect(haulOut.fields[id]).toEqual(styled);
});

test("an import is undone with few reads, but for a row that was written in", async () => {
  const { run, undo, importing, server, space, tasks, titled, haulOut } = await start();
  await run(importing(60));
  space.add(titled("Row 7")[0].id, "paragraph", "Theirs");
  const sent = server.requests.length;
  const { prompt } = await undo();
  expect(server.requests.length - sent).toBeLessThan(66);
  expect(prompt?.description).toMatch(/"Row 7": it has been written in since[^]*Trash 59 rows/);
  expect([space.rows(tasks.id).map(({ text }) => text), haulOut.values.Hours]).toEqual([
    ["Haul out", "Order paint", "Row 7"],
    null,
  ]);
});

test.for(["stopped", "killed"])("a %s import is undone as far as it came, and cannot be resumed after", async (how) => {
  const { batch, undo, resume, importing, server, errands, now } = await start();
  const [before, operations] = [now(), [importing(6)]];
  const child = how === "killed" ? errands.spawnCall("notion_batch", { operations }) : undefined;
  server.inject(child ? { ...LOST_REPLY, skip: 3, before: child.kill } : { ...REFUSAL, skip: 3 });
  await (child?.exited ?? batch(operations));
  errands.clock.advance(MINUTE);
  expect((await undo()).prompt?.description).toContain("The rest of the batch is dropped.");
  expect([now(), (await resume()).details.reason]).toEqual([before, "run_discarded"]);
});

test("an undo that stops can be asked for again", async () => {
  const { run, undo, importing, server, now } = await start();
  const before = now();
  await run(importing(4));
  server.inject({ ...REFUSAL, skip: 2 });
  expect((await undo({ journal_id: 1 })).details.status).toBe("failed");
  const { text } = await undo({ journal_id: 1 });
  expect(now(), text).toEqual(before);
});

test("a block that Notion restores to another place is named", async () => {
  const { run, undo, intro, switches } = await start();
  switches.restoresInPlace = false;
  await run({ action: "block.delete", block_id: intro.id });
  expect((await undo()).text).toContain('"All about the refit." came back at another place');
});

test("changes to a schema are undone, and those that cannot be are said in both prompts", async () => {
  const { batch, undo, tasks, haulOut } = await start();
  const database_id = tasks.id;
  const { prompt } = await batch([
    { action: "database.update-row", row_id: haulOut.id, properties: { Notes: "Ours" } },
    {
      action: "database.update",
      database_id,
      title: "Jobs",
      properties: { Notes: { name: "Remarks" }, Size: "number" },
    },
    { action: "database.update-row", row_id: haulOut.id, properties: { Size: 3 } },
    { action: "database.delete-property", database_id, property: "Paid" },
  ]);
  expect(prompt?.description).toContain('No undo for deleting the property "Paid".');
  expect((await undo()).prompt?.description).toContain('What came of deleting the property "Paid"');
  expect([tasks.title, tasks.properties.Size, haulOut.values.Notes]).toEqual(["Tasks", undefined, ""]);
});

test("the cli back end says that it has no undo", async () => {
  const { batch, undo, world } = await start({ backend: "cli" });
  expect((await batch([addRow(world, "Prime")])).prompt?.description).toMatch(/This cannot be undone\.$/);
  expect((await undo()).text).toContain("vibe-notion cannot restore");
});

test.for([0, 7])("earlier values are kept for %i days", async (undoDays) => {
  const { run, errands, intro } = await start({}, { undoDays });
  const kept = () => errands.context(notion).store.all("SELECT 1 FROM notion_reversals").length;
  await run({ action: "block.update", block_id: intro.id, content: "New" });
  expect(kept()).toBe(undoDays && 1);
  errands.clock.advance(7 * DAY + MINUTE);
  notion.sweep!(errands.context(notion));
  expect(kept()).toBe(0);
});

test("a new page stays once someone has moved it, given it an icon, commented on it or put a page in it", async () => {
  const { run, undo, space, home, log } = await start();
  const titles = ["Moved", "Adorned", "Discussed", "Filled", "Untouched"];
  const made = await run(...titles.map((title) => ({ action: "page.create", parent: home.id, title })));
  const pages = made.map(({ id }) => space.node(id));
  space.move(pages[0], log.id);
  pages[1].icon = "⛵";
  space.comments.push({ id: space.newId(), page: pages[2].id, discussion: "d", text: "Good" });
  space.add(pages[3].id, "child_page", "Theirs");
  await undo();
  expect(pages.map(({ trashed }) => trashed)).toEqual([false, false, false, false, true]);
});
