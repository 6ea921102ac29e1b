import fc from "fast-check";
import { expect, test } from "vitest";
import { contents } from "./kit.ts";
import { begin } from "./support.ts";

const rich = (content: string) => [{ text: { content } }];

async function start() {
  const stage = await begin({ requestsPerMinute: 6000 });
  const { space, home, errands, server } = stage;
  const page = space.add(home.id, "child_page", "Log");
  const add = (parent: { id: string }, type: string, text = "", fields = {}) =>
    space.add(parent.id, type, text, fields);
  const read = async (): Promise<string> => {
    const { details } = await errands.call("notion_get_page", { page_id: page.id, markdown: true, format: "json" });
    return details.items.map(({ markdown }) => markdown).join("");
  };
  async function rewrite(change: (markdown: string) => string) {
    const [markdown, sent] = [change(await read()), server.writes().length];
    const reply = await stage.batch([{ action: "page.update", page_id: page.id, replaceContent: true, markdown }]);
    expect(reply.details.status, reply.text).toBe("completed");
    return { ...reply, markdown, writes: server.writes().length - sent };
  }
  return { ...stage, page, add, read, rewrite, outline: () => space.outline(page.id) };
}

/** All that Markdown has no form for. */
function fillIntricately({ page, add, space }: Awaited<ReturnType<typeof start>>) {
  add(add(page, "heading_2", "Plan", { is_toggleable: true, color: "red" }), "paragraph", "Folded away");
  add(add(page, "paragraph", "Outer"), "paragraph", "Indented");
  add(page, "paragraph");
  add(page, "code", "let a;", { language: "javascript", caption: rich("A caption") });
  const table = add(page, "table", "", { table_width: 2, has_column_header: false, has_row_header: true });
  for (const row of ["a", "b"]) add(table, "table_row", `${row} | 1`, { cells: [rich(row), rich("1")] });
  add(add(page, "callout", "", { icon: { emoji: "⛵" }, color: "gray_background" }), "paragraph", "Mind the boom");
  const columns = add(page, "column_list");
  const [left, right] = [add(columns, "column"), add(columns, "column")];
  add(left, "paragraph", "Left");
  space.uploads.set("hull", { name: "hull.png" });
  add(right, "image", "", { file_upload: { id: "hull" } });
  add(right, "paragraph", "Right");
  const toggle = add(page, "toggle", "More");
  add(toggle, "child_page", "Inner");
  add(toggle, "bulleted_list_item", "Note");
  add(add(page, "synced_block", "", { synced_from: null }), "paragraph", "Shared --> text");
  add(page, "numbered_list_item", "Fifth", { list_start_index: 5 });
  const styled = (content: string, italic: boolean) => ({ text: { content }, annotations: { bold: true, italic } });
  add(page, "paragraph", "Bold then more ", {
    rich_text: [styled("Bold ", false), styled("then", true), styled(" more ", false)],
  });
  add(page, "paragraph", "End");
}

test("one changed line of 200 is one write, and the prompt shows the difference", async () => {
  const { page, add, rewrite, space } = await start();
  const blocks = Array.from({ length: 200 }, (_, n) => add(page, "paragraph", `Line ${n}`, { color: "red" }));
  const { writes, prompt } = await rewrite((text) => text.replace("Line 77", "Line seventy-seven"));
  expect([writes, prompt?.description]).toEqual([
    1,
    'Change the text of the page "Log"\nWas: “Line 77”\nWill read: “Line seventy-seven”',
  ]);
  expect([space.childrenOf(page.id), blocks[77].text, blocks[77].fields.color]).toEqual([
    blocks,
    "Line seventy-seven",
    "red",
  ]);
});

test("an unchanged round trip writes nothing, and any one changed word writes once", async () => {
  const stage = await start();
  fillIntricately(stage);
  expect(await stage.read()).toContain("Shared --&gt; text");
  expect(await stage.rewrite((text) => text)).toMatchObject({ writes: 0, prompt: undefined });
  for (const word of [
    "Plan",
    "Folded",
    "Indented",
    "let a",
    "A caption",
    "| b",
    "boom",
    "Right",
    "More",
    "Note",
    "End",
  ]) {
    const before = stage.outline().length;
    const { writes, markdown } = await stage.rewrite((text) => text.replace(word, `${word}x`));
    expect([word, writes, stage.outline().length, await stage.read()]).toEqual([word, 1, before, markdown]);
  }
});

test("a toggle that holds a sub-page is changed in place, and what cannot move is named", async () => {
  const stage = await start();
  fillIntricately(stage);
  await stage.rewrite((text) => text.replace("More", "Less").replace("- Note", "- New\n- Notes"));
  expect(stage.outline().join("\n")).toContain(
    "toggle: Less\n  child_page: Inner\n  bulleted_list_item: New\n  bulleted_list_item: Notes\n",
  );
  const { prompt } = await stage.rewrite(() => "Sold.");
  expect(prompt?.description).toMatch(
    /^Change the text of the page "Log", deleting some of it\nDeletes \d+ blocks, with 1 file/,
  );
  expect(stage.outline().filter((line) => !line.includes("Sold."))).toEqual(["toggle: Less", "  child_page: Inner"]);
});

test("whatever lines are added, dropped or changed, the page reads as asked, and an undo brings it back", async () => {
  const lines = fc.constantFrom(
    "One",
    "Two",
    "# Three",
    "- a\n  - b",
    "- [x] c",
    "> d",
    "```js\ne\n```",
    "| f | g |\n|-|-|\n| 1 | 2 |",
    "***",
  );
  const edits = fc.array(fc.tuple(fc.nat(20), fc.nat(2), fc.array(lines, { maxLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  });
  const words = (markdown: string) => markdown.replaceAll("javascript", "js").split(/\s+/).filter(Boolean);
  await fc.assert(
    fc.asyncProperty(edits, async (splices) => {
      const stage = await start();
      fillIntricately(stage);
      const before = structuredClone(contents(stage.world));
      const { markdown, writes } = await stage.rewrite((text) => {
        const [editable, rest] = text.split(/\n\n(?=\[hull)/);
        const parts = editable.split("\n\n");
        for (const [at, count, added] of splices) parts.splice(at % (parts.length + 1), count, ...added);
        return [...parts, rest].join("\n\n");
      });
      expect(words(await stage.read())).toEqual(words(markdown));
      if (writes > 0) await stage.errands.call("errands_undo");
      expect(contents(stage.world)).toEqual(before);
    }),
    { seed: 31, numRuns: Number(process.env.ERRANDS_RUNS ?? 10) },
  );
});

test("a read shows the text of a synced block, tabs and meeting notes, or marks the gap", async () => {
  const { page, add, read, errands } = await start();
  for (const type of ["synced_block", "tab", "meeting_notes"]) add(add(page, type), "paragraph", `In the ${type}`);
  expect((await read()).match(/In the/g)).toHaveLength(3);
  add(page, "synced_block", "", { synced_from: { block_id: page.id } });
  expect((await errands.call("notion_get_page", { page_id: page.id, markdown: true })).text).toContain("INCOMPLETE");
});

test("page.edit takes whole words and numbers, and a link follows its address", async () => {
  const { page, add, run, refusal } = await start();
  const edit = (find: string, replace: string) => ({ action: "page.edit", page_id: page.id, find, replace });
  const fee = add(page, "paragraph", "Fee 50, deposit 150, tax 50.5, 费用很高");
  const mail = add(page, "paragraph", "ann@old.example", {
    rich_text: [{ text: { content: "ann@old.example", link: { url: "mailto:ann@old.example" } } }],
  });
  await run(edit("50", "60"), edit("很高", "不高"), edit("old.example", "new.example"));
  expect([fee.text, mail.fields.rich_text[0].text.link.url]).toEqual([
    "Fee 60, deposit 150, tax 50.5, 费用不高",
    "mailto:ann@new.example",
  ]);
  expect(await refusal(edit("posit", "x"))).toContain("only part of a longer word");
});

test.for([1, 60])(
  "a rewrite of %i lines says that it replaces all, if the batch edits the page first",
  async (length) => {
    const { batch, space, home } = await begin();
    const { id } = space.add(home.id, "child_page", "Log");
    const line = space.add(id, "paragraph", "Old");
    const task = space.add(id, "to_do", "Lift", { checked: false });
    const lines = Array.from({ length }, (_, n) => `Line ${n}`);
    const { prompt } = await batch([
      { action: "block.update", block_id: line.id, markdown: "Edited **well**, [here](https://example.com/a)" },
      { action: "block.update", block_id: task.id, markdown: "- [x] Lift" },
      { action: "block.append", parent_id: task.id, markdown: "Inside" },
      { action: "block.append", parent_id: id, markdown: "Added" },
      { action: "page.update", page_id: id, replaceContent: true, markdown: lines.join("\n\n") },
    ]);
    expect(prompt?.description).toContain(
      'Replace ALL the text of the page "Log", even unchanged lines, as the batch edits it first',
    );
    expect(space.outline(id)).toEqual(lines.map((text) => `paragraph: ${text}`));
  },
);
