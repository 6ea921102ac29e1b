import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addRow } from "./kit.ts";
import { begin } from "./support.ts";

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
