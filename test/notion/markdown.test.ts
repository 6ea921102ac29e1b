import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cases, SEED } from "../support/fixture.ts";
import { BACKENDS, begin } from "./support.ts";

const range = (length: number) => Array.from({ length }, (_, index) => index);

async function beginWriting(backend = "api") {
  const scene = await begin({ backend });
  /** Resolves to the id of a new page that holds the Markdown. */
  const write = async (markdown: string) => {
    const page = scene.space.add("workspace", "child_page", "Scratch");
    await scene.run({ action: "block.append", parent_id: page.id, markdown });
    return page.id;
  };
  return { ...scene, write, outline: async (markdown: string) => scene.space.outline(await write(markdown)) };
}

describe.for(BACKENDS)("on the %s back end", (backend) => {
  test("everyday Markdown keeps all its words", async () => {
    const { outline, space } = await beginWriting(backend);
    const markdown = [
      "#### Costs $5 and $10",
      "R&amp;D &copy; a < b & \\*c\\*  \nnext<br>line <kbd>K</kbd> [rules](docs/rules.md)",
      "---",
      "- [x] done\n- [ ] open",
      "1. one\n\n   more",
      "> quoted",
      "```text\n![x](secret.png)\n```",
      "<div>only HTML</div>",
      "| A | B |\n|---|---|\n| 1 | **2** |",
      "![chart](https://example.com/c.png)",
    ];
    expect(await outline(markdown.join("\n\n"))).toEqual([
      `heading_${backend === "api" ? 4 : 3}: Costs $5 and $10`,
      "paragraph: R&D © a < b & *c*\nnext\nline K rules (docs/rules.md)",
      "divider:",
      "to_do: done",
      "to_do: open",
      "numbered_list_item: one",
      "  paragraph: more",
      "quote: quoted",
      "code: ![x](secret.png)",
      "paragraph: only HTML",
      "table:",
      "  table_row: A | B",
      "  table_row: 1 | 2",
      "image:",
    ]);
    expect(space.uploads.size).toBe(0);
  });

  test("a list six deep, and a table of 150 rows", async () => {
    const { outline } = await beginWriting(backend);
    const list = range(6).map((depth) => `${"  ".repeat(depth)}- level ${depth}`);
    const table = ["| n |", "|---|", ...range(150).map((n) => `| ${n} |`)];
    expect(await outline([...list, "", ...table].join("\n"))).toEqual([
      ...list.map((line) => line.replace("-", "bulleted_list_item:")),
      "table:",
      ...["n", ...range(150)].map((cell) => `  table_row: ${cell}`),
    ]);
  });
});

test("styles, links, ticks and languages arrive as Notion's own", async () => {
  const { write, space } = await beginWriting();
  const page = await write("**[a *b*](https://example.com)** ~~`c`~~\n\n- [x] d\n\n```ts\ne\n```");
  const link = { url: "https://example.com" };
  expect(space.childrenOf(page).map(({ fields }) => fields)).toMatchObject([
    {
      rich_text: [
        { text: { content: "a ", link }, annotations: { bold: true } },
        { text: { content: "b", link }, annotations: { bold: true, italic: true } },
        { text: { content: " " } },
        { text: { content: "c" }, annotations: { strikethrough: true, code: true } },
      ],
    },
    { checked: true },
    { language: "typescript" },
  ]);
});

test("columns arrive with all that is nested in them", async () => {
  const { run, space } = await beginWriting();
  const item = (words: string, ...children: object[]) => ({ toggle: { rich_text: words, children } });
  const table = { table: { children: [{ table_row: { cells: ["d"] } }, { table_row: { cells: ["e"] } }] } };
  const columns = [item("a", item("b", item("c"))), table].map((block) => ({ column: { children: [block] } }));
  const page = space.add("workspace", "child_page", "Scratch");
  await run({ action: "block.append", parent_id: page.id, content: [{ column_list: { children: columns } }] });
  expect(space.outline(page.id)).toEqual([
    "column_list:",
    "  column:",
    "    toggle: a",
    "      toggle: b",
    "        toggle: c",
    "  column:",
    "    table:",
    "      table_row: d",
    "      table_row: e",
  ]);
});

test("text past every limit on length survives whole", async () => {
  const { write, space } = await beginWriting();
  const cases = [
    `a${"😀".repeat(150_000)}`,
    range(160)
      .map((n) => `**${n}**`)
      .join(" "),
  ];
  for (const markdown of cases) {
    const blocks = space.childrenOf(await write(markdown));
    expect(blocks.map(({ text }) => text).join("")).toBe(markdown.replaceAll("*", ""));
  }
});

test.for([
  ["after", false],
  ["after", true],
  ["before", true],
] as const)("250 blocks go %s a block in order (Notion lists siblings: %s)", async ([side, listsSiblings]) => {
  const { run, space, home, intro, switches } = await begin();
  switches.appendListsSiblings = listsSiblings;
  const markdown = range(250).join("\n\n");
  const [data] = await run({ action: "block.append", parent_id: home.id, markdown, [side]: intro.id });
  const added = range(250).map(String);
  const expected = side === "after" ? [intro.text, ...added] : [...added, intro.text];
  expect(space.childrenOf(home.id).map(({ text }) => text)).toEqual([...expected, "Tasks"]);
  expect(data).toMatchObject({ created: { length: 100 }, created_not_shown: 150 });
});

test("any tree of lists arrives as it was written, within Notion's limits", async () => {
  const { outline } = await beginWriting();
  const runs = fc.array(fc.tuple(fc.integer({ min: -2, max: 1 }), fc.constantFrom(1, 1, 2, 60, 130)), {
    minLength: 1,
    maxLength: 14,
    size: "max",
  });
  await fc.assert(
    fc.asyncProperty(runs, async (steps) => {
      const lines = ["- first"];
      let depth = 0;
      for (const [change, count] of steps) {
        depth = Math.max(change < 0 ? depth + change + 1 : depth + 1, 0);
        for (const _ of range(count)) lines.push(`${"  ".repeat(depth)}- item ${lines.length}`);
      }
      expect(await outline(lines.join("\n"))).toEqual(lines.map((line) => line.replace("-", "bulleted_list_item:")));
    }),
    { seed: SEED, numRuns: cases(20) },
  );
});

test("any text is either refused beforehand or accepted by Notion", async () => {
  const { batch, space } = await begin();
  const marks = [
    "# ",
    "- ",
    "1. ",
    "> ",
    "\n",
    "\n\n",
    "  ",
    "**",
    "`",
    "```",
    "[",
    "](",
    ")",
    "![",
    "|",
    "|-|\n",
    "<b>",
    "&#0;",
    "- [ ] ",
    "https://a.b",
    "word",
  ];
  await fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom(...marks), { maxLength: 30, size: "max" }), async (parts) => {
      const parent_id = space.add("workspace", "child_page", "Scratch").id;
      const { details, text } = await batch([{ action: "block.append", parent_id, markdown: parts.join("") }]);
      expect(details.error?.code ?? "invalid_operations", text).toBe("invalid_operations");
    }),
    { seed: SEED, numRuns: cases(100) },
  );
});
