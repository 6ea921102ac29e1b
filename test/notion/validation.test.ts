import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseId } from "../../plugins/notion/model/ids.ts";
import { scratchFolder, SEED } from "../support/fixture.ts";
import { addRow } from "./kit.ts";
import { begin } from "./support.ts";

const UNKNOWN_ID = "0".repeat(32);

test("every problem comes in one answer, with its index", async () => {
  const { refusal, world, home, tasks, intro } = await begin();
  const text = await refusal(
    addRow(world, "Fine"),
    { action: "page.create", parent_id: home.id },
    addRow(world, "Wrong", {
      Stage: "x",
      Hours: "1,500",
      Status: "Someday",
      Due: "01/02/2027",
      Cost: 3,
      Paid: "perhaps",
    }),
    { action: "page.explode" },
    { action: "comment.create", page: home.id, text: ["a list"] },
    { action: "page.update", page_id: home.id, title: "T", markdown: "Ignored upstream" },
    { action: "page.update", page_id: home.id, title: "T", replaceContent: true },
    { action: "page.archive", page_id: UNKNOWN_ID },
    { action: "block.append", parent_id: "$ref:later", markdown: "x", after: intro.id, before: intro.id },
    { action: "page.create", ref: "later", parent: "Boat", title: "T" },
    addRow(world, "Dangling", { After: "$ref:nobody" }, "later"),
    { action: "database.delete-property", database_id: tasks.id, property: "Name" },
    { action: "database.update-row", row_id: home.id, properties: { Hours: 1 } },
    { action: "database.create", parent: home.id, title: "T", properties: { A: "colour", B: { type: "relation" } } },
    { action: "block.append", parent_id: home.id, content: [{ type: "kanban" }] },
    { action: "page.update", page_id: tasks.container, icon: "boat" },
  );
  expect(text.replaceAll(/[\da-f-]{36}/g, "<id>")).toMatchSnapshot();
});

test("one mistake in over a thousand rows is one line, and does not hide another", async () => {
  const { refusal, world } = await begin();
  const rows = Array.from({ length: 1400 }, (_, n) =>
    addRow(world, `Row ${n}`, n === 1321 ? { Hours: "x" } : { Stage: 1 }),
  );
  const text = await refusal(...rows);
  expect(text).toContain('Index 0-1320, 1322-1399: "Tasks" has no property "Stage"');
  expect(text).toContain('Index 1321: "Hours" (number) takes a plain number');
});

test("a dry run of 10,000 operations asks nobody and changes nothing; one more is refused", async () => {
  const { errands, world, server } = await begin();
  const operations = Array.from({ length: 10_000 }, (_, n) =>
    addRow(world, `Row ${n}`, { After: `$ref:${(n + 1) % 10_000}` }, `${n}`),
  );
  const { text, prompt } = await errands.call("notion_batch", { operations, dry_run: true });
  expect(text).toContain('Add 10000 rows to "Tasks"');
  expect([prompt, server.requests.length]).toEqual([undefined, 1]);
  const tooMany = await errands.call("notion_batch", { operations: [...operations, {}] });
  expect(tooMany.text).toContain("the limit is 10000");
});

test("updates to many rows are checked with a few requests", async () => {
  const { errands, space, tasks, server } = await begin();
  const rows = Array.from({ length: 250 }, (_, n) => space.addRow(tasks.id, `Row ${n}`));
  const operations = rows.map(({ id }) => ({ action: "database.update-row", row_id: id, properties: { Paid: true } }));
  expect((await errands.call("notion_batch", { operations, dry_run: true })).details.status).toBe("completed");
  expect(server.requests.length).toBeLessThan(10);
});

test("one prompt counts by kind and place, with what destroys first", async () => {
  const { batch, world, haulOut, tasks, home, errands } = await begin();
  writeFileSync(join(errands.workspace, "hull.png"), "PNG");
  const { prompt } = await batch(
    [
      ...["A", "B", "C", "D"].map((title) => addRow(world, title)),
      { action: "block.append", parent_id: home.id, markdown: "Photo: ![hull](hull.png)" },
      { action: "database.update-row", row_id: haulOut.id, properties: { Hours: 4 } },
      { action: "page.archive", page_id: haulOut.id },
      { action: "database.delete-property", database_id: tasks.id, property: "notes" },
    ],
    { approval: "deny" },
  );
  expect(prompt).toMatchSnapshot();
});

test("what the cli back end would store wrongly is refused", async () => {
  const { refusal, world } = await begin({ backend: "cli" });
  const text = await refusal(addRow(world, "A", { Hours: null, Area: null, Due: "2027-05-03 09:30" }));
  expect(text.match(/only on the api back end/g)).toHaveLength(3);
});

test("a database with several data sources is never guessed at", async () => {
  const { refusal, space, tasks } = await begin();
  const other = { ...tasks, id: space.newId(), title: "Archive" };
  space.sources.set(other.id, other);
  expect(await refusal({ action: "database.add-row", database_id: tasks.container, title: "A" })).toContain(
    `${other.id} "Archive"`,
  );
});

test("the service waits for a key, and uses the program only when told to", async () => {
  const offered = async (settings: Record<string, unknown>) =>
    (await begin(settings)).errands.offered().includes("notion_batch");
  expect(await offered({ apiKey: "" })).toBe(false);
  expect(await offered({ apiKey: "", backend: "cli" })).toBe(true);
  expect(await offered({ backend: "cli", workspaceId: "" })).toBe(false);
  expect(await offered({ backend: "cli", command: "no-such-program" })).toBe(false);
});

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const SAVED_AS: Record<string, (text: string) => Buffer> = {
  "UTF-8 with a BOM and CRLF": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
  "UTF-16LE": (text) => utf16(`\uFEFF${text}`),
  "UTF-16BE": (text) => utf16(`\uFEFF${text}`).swap16(),
  "UTF-16 without a BOM": utf16,
};

test.for(Object.keys(SAVED_AS))("an operations file saved as %s reads the same", async (name) => {
  const { errands, world, titled } = await begin();
  writeFileSync(
    join(errands.workspace, "ops.json"),
    SAVED_AS[name](JSON.stringify([addRow(world, "Måla ⛵")], null, 2)),
  );
  await errands.call("notion_batch", { file: "ops.json", operations: "[]" });
  expect(titled("Måla ⛵")).toHaveLength(1);
});

test.for([
  [Buffer.from('[{"title":"Måla"}]', "latin1"), "Save it as UTF-8"],
  ['[\n{"action" "x"}]', "(line 2 column 11)"],
  ['[{"action": "page.create"},]', "Unexpected token ']'"],
  [" ".repeat(21 * 2 ** 20), "over the limit of 20 MB"],
  ["[]", "There are no operations"],
  ['["text"]', "Index 0: An operation must be an object."],
] as const)("an unusable operations file is explained (%#)", async ([content, message]) => {
  const { errands } = await begin();
  writeFileSync(join(errands.workspace, "ops.json"), content);
  expect((await errands.call("notion_batch", { file: "ops.json" })).text).toContain(message);
});

test("files are read only in the workspace and allowedPaths, with links resolved", async () => {
  const [outside, allowed] = [scratchFolder(), scratchFolder()];
  const { errands, refusal, run, home, space } = await begin({ allowedPaths: [allowed] });
  for (const name of ["a.md", "a.png", "ops.json"]) writeFileSync(join(outside, name), "private");
  symlinkSync(outside, join(errands.workspace, "link"));
  const append = { action: "block.append", parent_id: home.id };
  const text = await refusal(
    { ...append, markdownFile: join(outside, "a.md") },
    { ...append, markdownFile: "link/a.md" },
    { ...append, markdown: "![x](link/a.png)" },
    { action: "block.upload", parent_id: home.id, file: "../errands/a.png" },
  );
  expect(text.match(/outside the agent's workspace.*allowedPaths/g)).toHaveLength(4);
  expect((await errands.call("notion_batch", { file: "link/ops.json" })).text).toContain(
    "outside the agent's workspace",
  );

  mkdirSync(join(allowed, "notes"));
  writeFileSync(join(allowed, "notes", "a.md"), "- Hull\n\n  ![x](my%20hull.png)");
  writeFileSync(join(allowed, "notes", "my hull.png"), "PNG");
  await run({ ...append, markdownFile: join(allowed, "notes", "a.md") });
  expect(space.outline(home.id).slice(-2)).toEqual(["bulleted_list_item: Hull", "  image:"]);
});

test("a file that changes after approval is not sent", async () => {
  const { errands, batch, home, space } = await begin();
  const path = join(errands.workspace, "a.txt");
  writeFileSync(path, "approved");
  const meanwhile = () => writeFileSync(path, "something else");
  const { details } = await batch([{ action: "block.upload", parent_id: home.id, file: "a.txt" }], { meanwhile });
  expect([details.error.code, space.uploads.size]).toEqual(["file_changed", 0]);
});

test("an id is found in any spelling of a link", () => {
  fc.assert(
    fc.property(fc.uuid(), fc.uuid(), fc.stringMatching(/^[\w-]{0,20}$/), (id, other, slug) => {
      const [bare, otherBare] = [id, other].map((each) => each.replaceAll("-", ""));
      const links = [
        ` ${id.toUpperCase()} `,
        bare,
        `notion.so/${slug}-${bare}/`,
        `<https://a.notion.site/${bare}?v=${otherBare}>`,
      ];
      for (const link of links) expect(parseId(link)).toBe(id);
      const toBlock = `https://www.notion.so/${slug}-${otherBare}?pvs=4#${bare}`;
      expect([parseId(toBlock, "block"), parseId(toBlock, "page"), parseId(`${bare}0`)]).toEqual([
        id,
        other,
        undefined,
      ]);
    }),
    { seed: SEED },
  );
});
