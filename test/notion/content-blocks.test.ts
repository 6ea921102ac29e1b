import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { changeFrom, checkForCli, readBlockChange, readContent } from "../../plugins/notion/content/blocks.ts";
import { addAppends, addReplacement } from "../../plugins/notion/content/chunks.ts";
import { replaceInBlock } from "../../plugins/notion/content/replace.ts";
import { plainText } from "../../plugins/notion/content/rich-text.ts";
import { SEED } from "../support/fixture.ts";
import { outline, range, read, text } from "./content-support.ts";

const paragraph = { paragraph: { rich_text: [text("a")] } };
const nested = (depth: number) =>
  range(depth).reduce<object>((inner) => ({ toggle: { rich_text: [], children: [inner] } }), paragraph);

describe("content", () => {
  test.for([
    [{ code: { rich_text: [], language: "js" } }, { language: "javascript" }],
    [{ code: { rich_text: [] } }, { language: "plain text" }],
    [{ paragraph: { rich_text: "a", color: "Grey background" } }, { rich_text: [text("a")], color: "gray_background" }],
    [{ callout: { text: [{ text: "a" }], icon: "⛵" } }, { rich_text: [text("a")], icon: { emoji: "⛵" } }],
    [{ heading_1: { rich_text: [], children: [paragraph] } }, { is_toggleable: true }],
    [{ table: { children: [{ table_row: { cells: ["a", "b"] } }] } }, { table_width: 2 }],
  ])("%j is mended", ([content, fields]) => {
    expect(readContent(content, "api")).toMatchObject([{ fields }]);
  });

  test.for([
    [{ heading_7: {} }, /cannot add a block of type "heading_7"/],
    [{ paragraph: { color: "mauve" } }, /no colour "mauve"/],
    [{ type: "text", format: { block_color: "mauve" } }, /no colour "mauve"/],
    [{ type: "text", properties: { title: [["a", [["h", "mauve"]]]] } }, /no colour "mauve"/],
    [{ paragraph: { rich_text: [text("a", undefined, "b.md")] } }, /not a whole address/],
    [{ image: { external: { url: "a.png" } } }, /block.upload/],
    [{ column_list: { children: [{ column: { children: [paragraph] } }] } }, /at least 2 column/],
    [{ table: { children: [paragraph] } }, /cannot hold/],
    [{ divider: { children: [paragraph] } }, /cannot have children/],
  ] as const)("%j is refused", ([content, message]) => {
    expect(() => readContent(content, "api")).toThrow(message);
  });

  test("green is teal in the private format, in both directions", () => {
    const official = { rich_text: [text("a", { color: "green" })], color: "green_background" };
    const unofficial = { properties: { title: [["a", [["h", "teal"]]]] }, format: { block_color: "teal_background" } };
    expect(readBlockChange(unofficial, "api")).toEqual(official);
    expect(readBlockChange(official, "cli")).toEqual(unofficial);
  });

  test("any depth past the limit is refused", () => {
    expect(outline(readContent(nested(49), "api"))).toHaveLength(50);
    for (const backend of ["api", "cli"] as const) {
      expect(() => readContent(nested(10_000), backend)).toThrow(/more than 50 deep/);
      expect(() => readBlockChange(nested(10_000), backend)).toThrow(/more than 50 deep/);
    }
  });

  test("an update takes plain text, fields or Markdown", async () => {
    expect(readBlockChange("*a*", "api")).toEqual({ rich_text: [text("*a*")] });
    expect(readBlockChange("a", "cli")).toEqual({ properties: { title: [["a"]] } });
    expect(readBlockChange({ code: { language: "py" } }, "api")).toEqual({ language: "python" });
    expect(changeFrom(await read("*a*"), "heading_1", "api")).toEqual({ rich_text: [text("a", { italic: true })] });
    expect(changeFrom(await read("- [x] a"), "to_do", "api")).toEqual({ rich_text: [text("a")], checked: true });
    const [heading, two] = [await read("# a"), await read("a\n\nb")];
    expect(() => changeFrom(heading, "paragraph", "api")).toThrow(/cannot turn it into a heading_1/);
    expect(() => changeFrom(two, "paragraph", "api")).toThrow(/one block/);
  });

  test("the cli takes all of GitHub's Markdown, but no date mention", async () => {
    const [usual, dated] = [
      await read("#### a $b$\n\n$$c$$\n\n> [!TIP]\n> d\n\n<details>e</details>"),
      await read("[a](mention:date/2027-05-03)"),
    ];
    expect(() => checkForCli(usual)).not.toThrow();
    expect(() => checkForCli(dated)).toThrow(/cli back end cannot take/);
  });
});

describe("requests", () => {
  const LEAST = { column_list: 2, column: 1, table: 1 };

  /** Carries the steps out on a tree, and holds each request to what the API takes. */
  function createPage(children: any[] = []) {
    const page = { children };
    const made: any[][] = [];
    const find = (id: string) => {
      const [, step, at] = id.split(":");
      return step ? made[step][at] : (children.find((child) => child.id === id) ?? page);
    };
    const accept = (block, levels: number) => {
      expect(block.children.length).toBeGreaterThanOrEqual(LEAST[block.type] ?? 0);
      expect(block.children.length).toBeLessThanOrEqual(levels > 0 || block.type === "table" ? 100 : 0);
      return { ...block, children: block.children.map((child) => accept(child, levels - 1)) };
    };
    const addStep = (change) => {
      const siblings = find(change.target).children;
      if (change.kind === "listChildren") return made.push([...siblings]) - 1;
      const added = accept({ children: change.blocks }, 3).children;
      expect(outline(added).length).toBeLessThanOrEqual(1000);
      siblings.splice(change.before ? siblings.indexOf(find(change.before)) : siblings.length, 0, ...added);
      return made.push(added) - 1;
    };
    return { page, addStep };
  }

  test("any tree with columns and tables arrives whole", async () => {
    const many = (type: string) =>
      fc.constantFrom(1, 2, 120).map((count) => range(count).map(() => ({ type, children: [] })));
    const holder = (type: string, children: fc.Arbitrary<any>) => children.map((inner) => [{ type, children: inner }]);
    const { blocks } = fc.letrec((tie) => ({
      columns: fc
        .array(
          holder(
            "column",
            fc.oneof(holder("toggle", tie("blocks")), many("paragraph"), holder("table", many("table_row"))),
          ),
          { minLength: 2, maxLength: 3 },
        )
        .map((all) => all.flat()),
      blocks: fc
        .array(
          fc.oneof(
            { maxDepth: 3 },
            many("paragraph"),
            holder("table", many("table_row")),
            holder("toggle", tie("blocks")),
            holder("column_list", tie("columns")),
          ),
          { minLength: 1, maxLength: 2 },
        )
        .map((all) => all.flat()),
    }));
    await fc.assert(
      fc.asyncProperty(blocks, async (shapes) => {
        let count = 0;
        const numbered = (all) =>
          all.map(({ type, children }) => ({ type, fields: { title: String(count++) }, children: numbered(children) }));
        const [tree, { page, addStep }] = [numbered(shapes), createPage()];
        addAppends("page", tree, {}, addStep);
        expect(outline(page.children)).toEqual(outline(tree));
      }),
      { seed: SEED, numRuns: 30 },
    );
  });

  test("new content is written around the blocks that it links to", async () => {
    const { page, addStep } = createPage(
      ["a-1", "b-2"].map((id) => ({ id, type: "file", fields: { title: id }, children: [] })),
    );
    const blocks = await read("one\n\n[plan.pdf](https://www.notion.so/b2)\n\ntwo");
    expect(addReplacement("page", blocks, ["a-1", "b-2"], addStep)).toEqual(["$step:0:all", "b-2", "$step:1:all"]);
    expect(outline(page.children)).toEqual(["file: a-1", "paragraph: one", "file: b-2", "paragraph: two"]);
  });
});

describe("replacing a phrase", () => {
  const bold = { bold: true };
  const ada = { mention: { user: { id: "u1", name: "Ada" } }, plain_text: "@Ada" };
  const replace = (rich_text: object[], find: string, words: string) =>
    replaceInBlock({ rich_text }, find, words)?.fields.rich_text;

  test("across runs, what stays keeps its look and what is new takes that of the old", () => {
    const runs = [text("Meet on "), text("Monday", bold), text(" at the quay", undefined, "https://x.example"), ada];
    expect(replace(runs, "on Monday at", "on Friday at")).toEqual([
      runs[0],
      text("Friday", bold),
      runs[2],
      { mention: { user: { id: "u1" } } },
    ]);
  });

  test("typed quotes, spaces and accents match their look-alikes, and nothing is a pattern", () => {
    expect(plainText(replace([text("O’Brien’s\u00A0cafe\u0301 (a+)")], "O'Brien's café (a+)", "$& \\1"))).toBe(
      "$& \\1",
    );
    expect(replace([text("cafe\u0301 Cafe")], "cafe", "bar")).toBeUndefined();
  });

  test("cells and captions are searched, and only what changed is sent", () => {
    expect(replaceInBlock({ cells: [[text("a a")], [text("b")]], color: "red" }, "a", "c")).toEqual({
      count: 2,
      fields: { cells: [[text("c c")], [text("b")]] },
      before: "a a | b",
      after: "c c | b",
    });
    expect(replaceInBlock({ rich_text: [text("x")], caption: [text("a")] }, "a", "")?.fields).toEqual({ caption: [] });
  });

  test("a mention is replaced whole or not at all", () => {
    expect(replace([text("Ask "), ada], "@Ada", "Ben")).toEqual([text("Ask Ben")]);
    expect(() => replace([ada], "Ada", "Ben")).toThrow(/only be replaced whole/);
  });

  test("the words are always those of a plain replacement", () => {
    const phrase = fc.string({ unit: fc.constantFrom("a", "b", " ", "😀"), minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(
        fc.array(phrase, { maxLength: 6 }),
        phrase,
        fc.oneof(phrase, fc.constant("")),
        (parts, find, words) => {
          const runs = parts.map((part, index) => text(part, index % 2 ? bold : undefined));
          const anywhere = replaceInBlock({ rich_text: runs }, find, words, false)?.fields.rich_text;
          expect(plainText(anywhere ?? runs)).toBe(parts.join("").replaceAll(find, words));
        },
      ),
      { seed: SEED, numRuns: 300 },
    );
  });
});
