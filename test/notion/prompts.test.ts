import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DAY } from "../../plugins/core/index.ts";
import { notion } from "../../plugins/notion/index.ts";
import { addRow } from "./kit.ts";
import { BACKENDS, begin } from "./support.ts";

test("a prompt says in plain words where, what, and from what to what", async () => {
  const { batch, world, home, intro, tasks, haulOut, space, errands } = await begin();
  writeFileSync(join(errands.workspace, "MEMORY.md"), "The gate code is 1234.");
  const pages = ["A", "B", "C", "D"].map((title) => space.add(home.id, "child_page", title).id);
  const batches = [
    [addRow(world, "Paint", { Status: "To Do", Due: "2027-05-03", Area: "Deck", After: haulOut.id })],
    [{ action: "database.update-row", row_id: haulOut.id, properties: { Status: "To Do", Paid: true } }],
    [{ action: "page.create", parent: home.id, title: "Notes", markdownFile: "MEMORY.md" }],
    [{ action: "page.update", page_id: home.id, replaceContent: true, markdown: "Sold." }],
    [{ action: "block.update", block_id: intro.id, markdown: "See [this](https://example.com/x)" }],
    [{ action: "page.edit", page_id: home.id, find: "refit", replace: "sale" }],
    [
      {
        action: "page.create",
        parent: home.id,
        title: "Plan",
        ref: "plan",
        markdown: "# May\n\nSand, **then** [paint](https://example.com/p).\n\n- [x] Rope\n- Tar\n\n---",
      },
      { action: "page.update", page_id: "$ref:plan", icon: "⛵" },
    ],
    [{ action: "database.update-row", row_id: haulOut.id, properties: { After: { remove: haulOut.id } } }],
    [{ action: "block.delete", block_id: space.add(home.id, "divider", "").id }],
    ["One", "Two", "Three"].map((text) => ({ action: "comment.create", page: home.id, text })),
    pages.slice(1).map((page_id, n) => ({ action: "page.update", page_id, title: `Part ${n}` })),
    pages.map((page_id) => ({ action: "page.archive", page_id })),
    [{ action: "block.delete", block_id: tasks.container }],
    [
      {
        action: "database.update",
        database_id: tasks.id,
        properties: { Hours: "text", Size: { number: { format: "euro" } } },
      },
    ],
    pages.map((parent, n) => ({ action: "page.create", parent, title: `Log ${n}`, markdown: "word ".repeat(40) })),
  ];
  const shown: string[] = [];
  for (const operations of batches) {
    const { prompt, text } = await batch(operations, { approval: "deny" });
    shown.push(prompt ? `[${prompt.severity}] ${prompt.description}` : text);
  }
  expect(shown.join("\n\n")).toMatchSnapshot();
});

test("a summary names as many as fit, and counts the rest", async () => {
  const { batch, home, space } = await begin();
  const trash = async (length: number) => {
    const pages = Array.from({ length }, (_, n) => space.add(home.id, "child_page", `Meeting notes ${n}`));
    const operations = pages.map(({ id }) => ({ action: "page.archive", page_id: id }));
    return (await batch(operations, { approval: "deny" })).prompt?.description;
  };
  expect(await trash(11)).toMatch(/^Trash 11 pages.*"Meeting notes 10"(\n|$)/);
  const [, last, more] = /^Trash 30 pages[^…]*"Meeting notes (\d+)" and (\d+) more(?:\n|$)/.exec((await trash(30))!)!;
  expect([Number(last) >= 18, Number(last) + 1 + Number(more)]).toEqual([true, 30]);
});

test.for(BACKENDS)("a reply names its page and the comment answered, once they are known (%s)", async (backend) => {
  const { batch, run, home, space, errands } = await begin({ backend });
  const reply = async (discussion: string) =>
    (await batch([{ action: "comment.create", discussion, text: "Yes" }], { approval: "deny" })).prompt?.description;
  const [{ discussion_id }] = await run({ action: "comment.create", page: home.id, text: "Ready?" });
  expect(await reply(discussion_id)).toContain(
    'Post a comment on a discussion on "Boat": “Yes”\nIn answer to: “Ready?”',
  );

  const discussion = "d15c0000-0000-4000-8000-000000000000";
  space.comments.push({ id: "c0330000-0000-4000-8000-000000000000", page: home.id, discussion, text: "Sell it?" });
  expect(await reply(discussion)).toContain("whose page is not known");
  await errands.call("notion_get_page", { page_id: home.id, comments: true });
  expect(await reply(discussion)).toContain("In answer to: “Sell it?”");

  errands.clock.advance(31 * DAY);
  notion.sweep!(errands.context(notion));
  expect(await reply(discussion)).toContain("whose page is not known");
});

test("a change that all rows share is given once, and nothing is said to be missing", async () => {
  const { batch, space, tasks } = await begin();
  for (let n = 0; n < 21; n += 1) space.addRow(tasks.id, `Job ${n}`);
  const operations = [
    {
      action: "database.update-rows",
      database_id: tasks.id,
      where: [{ property: "Paid", value: false }],
      properties: { Paid: true },
    },
  ];
  const { description } = (await batch(operations, { approval: "deny" })).prompt!;
  expect(description).toMatch(
    /^Change 23 rows in "Tasks": "Haul out", .*"Job 20"\nWhere "Paid" equals false\nSet Paid: “yes”$/,
  );
});

test("a value that is set back is no repeat, and the same again is one", async () => {
  const { batch, haulOut, home } = await begin({}, { autoApprove: ["*"] });
  const ways = [
    (Notes: string) => ({ action: "database.update-row", row_id: haulOut.id, properties: { Notes } }),
    (title: string) => ({ action: "page.update", page_id: home.id, title }),
    (word: string) => ({
      action: "page.edit",
      page_id: home.id,
      find: word === "sale" ? "refit" : "sale",
      replace: word,
    }),
  ];
  for (const way of ways) {
    for (const word of ["sale", "refit", "sale"]) {
      expect(await batch([way(word)])).toMatchObject({ prompt: undefined, details: { status: "completed" } });
    }
  }
  expect((await batch([ways[0]("sale")], { approval: "deny" })).prompt?.description).toContain("could do it again");
});

test("two batches in a group run if they are apart, and are otherwise refused with the way on", async () => {
  const { errands, world, tasks, haulOut, titled } = await begin();
  const group = (...operations: object[]) =>
    errands.call("errands_do", {
      steps: operations.map((each) => ({ tool: "notion_batch", args: { operations: [each] } })),
    });
  const update = (Notes: string) => ({ action: "database.update-row", row_id: haulOut.id, properties: { Notes } });
  const all = {
    action: "database.update-rows",
    database_id: tasks.id,
    where: [{ property: "Paid", value: false }],
    properties: { Paid: true },
  };
  for (const steps of [
    [update("A"), update("B")],
    [addRow(world, "Prime"), all],
    [{ action: "page.archive", page_id: haulOut.id }, update("A")],
  ]) {
    expect(await group(...steps)).toMatchObject({
      prompt: undefined,
      text: expect.stringContaining("in one notion_batch step"),
    });
  }
  expect((await group(addRow(world, "Prime"), update("A"))).details.status).toBe("completed");
  await errands.call("errands_undo");
  expect([titled("Prime"), haulOut.values.Notes]).toEqual([[], ""]);
});
