import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { invalidInput } from "../../plugins/core/index.ts";
import { SEED } from "../support/fixture.ts";
import { findImage, outline, range, read, text } from "./content-support.ts";

const spansIn = async (markdown: string) => (await read(markdown))[0].fields.rich_text;
const wordsIn = (blocks) => outline(blocks).join(" ");

test.for<[string, ...string[]]>([
  ["5~10 min, 20~30 kr", "paragraph: 5~10 min, 20~30 kr"],
  ["$5 and $10, $HOME/$USER, 5$ or 6$", "paragraph: $5 and $10, $HOME/$USER, 5$ or 6$"],
  ["5. five\n5. six\n   - inside", "paragraph: 5. five", "paragraph: 6. six", "  bulleted_list_item: inside"],
  [
    "1. a\n1. b\n\ntext\n\n3. c",
    "numbered_list_item: a",
    "numbered_list_item: b",
    "paragraph: text",
    "paragraph: 3. c",
  ],
  ["$$ a \\\\ b $$", "equation: a \\\\ b"],
  ["So:\n$$\na\n- b\n$$", "paragraph: So:", "equation: a\n- b"],
  ["```math\nx^2\n```", "equation: x^2"],
  ["See[^1].\n\n[^1]: Smith\n[^2]: Jones", "paragraph: See[^1].", "paragraph: [^1]: Smith", "paragraph: [^2]: Jones"],
  ["a wrapped\nsentence  \nbreak\\\nagain", "paragraph: a wrapped sentence\nbreak\nagain"],
  ["a <!-- b -->c\n\n<!--\nd\n\ne\n-->", "paragraph: a c"],
  ["<!-- never closed\n\nwords", "paragraph: <!-- never closed words"],
  [
    '---\ntitle: "Boat"\nyear: 2027\n---\nText',
    "table:",
    "  table_row: title | year",
    "  table_row: Boat | 2027",
    "paragraph: Text",
  ],
  ["---\ntags:\n  - a\n---", "code: tags:\n  - a"],
  ["---\nJust prose\n\n---", "divider:", "paragraph: Just prose", "divider:"],
  ["#### four\n###### six\n\nTwo\n---", "heading_4: four", "heading_4: six", "heading_2: Two"],
  ["&amp;lt; &#38;lt; &copy; &copying; `&amp;`", "paragraph: &lt; &lt; © &copying; &amp;"],
  ["List<String>, a <b and c> d, 10<sup>2</sup>", "paragraph: List<String>, a <b and c> d, 10^2"],
  ["[rules](docs/rules.md), [top](#top)", "paragraph: rules (docs/rules.md), top"],
  ["|a|\n|-|\n|1|`2\\|3`|", "table:", "  table_row: a |", "  table_row: 1 | 2|3"],
  ["> [!WARNING]\n> Wet paint", "callout: Wet paint"],
  ["> [!WARNING] 👩‍🎨\n> Wet paint", "callout: Wet paint"],
  ["> [!WARNING] Paint", "quote: [!WARNING] Paint"],
  ["> quoted\nlazily\n> > deeper", "quote: quoted lazily", "  quote: deeper"],
  ["-\ta\n\t- [X] b", "bulleted_list_item: a", "  to_do: b"],
  ["- a\n\n  ```make\n  x:\n  \ty\n  ```", "bulleted_list_item: a", "  code: x:\n\ty"],
  [
    "<details>\n<summary>More</summary>\n\n- a\n\n</details>\n\nb",
    "toggle: More",
    "  bulleted_list_item: a",
    "paragraph: b",
  ],
  ['<h1 align="center">Boat</h1>\n<table><tr><td>a</td><td>b</td></tr></table>', "heading_1: Boat", "paragraph: a | b"],
  ["\uFEFF# One\r\ntwo\rthree", "heading_1: One", "paragraph: two three"],
])("%j is shown as on GitHub", async ([markdown, ...expected]) => {
  expect(outline(await read(markdown))).toEqual(expected);
});

test("inline text keeps its line breaks", async () => {
  expect(outline(await read("Ada\n1 Quay St\n\n- a\n  b", { isFile: false }))).toEqual([
    "paragraph: Ada\n1 Quay St",
    "bulleted_list_item: a\nb",
  ]);
});

test("marks, tags and links become Notion's own", async () => {
  expect(
    await spansIn("~~a~~<kbd>b</kbd>[c](https://x.example/?a=1&amp;b=2)[d][] $e_1$\n\n[d]: mailto:d@x.example"),
  ).toEqual([
    text("a", { strikethrough: true }),
    text("b", { code: true }),
    text("c", undefined, "https://x.example/?a=1&b=2"),
    text("d", undefined, "mailto:d@x.example"),
    text(" "),
    { equation: { expression: "e_1" } },
  ]);
});

test("bare addresses are links, and file names are not", async () => {
  const spans: any = await spansIn(
    "www.x.example/a, ada@x.com and https://x.example/a_b_c. See readme.md or //tmp.x.com",
  );
  expect(spans.flatMap((span) => span.text.link?.url ?? [])).toEqual([
    "http://www.x.example/a",
    "mailto:ada@x.com",
    "https://x.example/a_b_c",
  ]);
});

test.for([
  ["golang", "go"],
  ["JS title=a.js", "javascript"],
  ["rust,ignore", "rust"],
  ["visual basic", "visual basic"],
  ["constructor", "plain text"],
])("a fence in %s is in %s", async ([typed, language]) => {
  expect((await read(`\`\`\`${typed}\nx\n\`\`\``))[0].fields.language).toBe(language);
});

describe("images", () => {
  const missing = async (path: string) => {
    if (path.startsWith("gone")) throw invalidInput(`The file "${path}" does not exist.`);
    return findImage(path);
  };

  test("a linked one keeps its link", async () => {
    const link = [text("b", undefined, "https://example.com/ci")];
    expect(await read("[![b](https://example.com/x.svg)](https://example.com/ci)")).toMatchObject([
      { type: "image", fields: { caption: link } },
    ]);
    expect(await read("[![b](x.svg)](https://example.com/ci)")).toMatchObject([
      { file: { path: "x.svg" } },
      { fields: { rich_text: link } },
    ]);
  });

  test("a path is read as a browser reads it", async () => {
    const blocks = await read(
      '![](b%C3%A5t.png) ![](<a b.png?raw=true>) ![](100%.png) <img src="c.png"> `![](no.png)`',
    );
    expect(blocks.map(({ file }) => file?.path)).toEqual(["båt.png", "a b.png", "100%.png", "c.png", undefined]);
  });

  test("all that are missing are named, with a way to go on", async () => {
    const markdown = "Text ![Hull](gone.png) ![](here.png) ![](gone-too.png)";
    await expect(read(markdown, { findImage: missing })).rejects.toThrow(
      /"gone.png".*"gone-too.png".*skip_missing_images/,
    );
    expect(outline(await read(markdown, { findImage: missing, skipMissingImages: true }))).toEqual([
      "paragraph: Text",
      "paragraph: [Image not uploaded: Hull, gone.png]",
      "image:",
      "paragraph: [Image not uploaded: gone-too.png]",
    ]);
  });
});

describe("large input", () => {
  const dump = JSON.stringify(
    range(4000).map((id) => ({ id, user_name: `user${id}`, tags: ["a", "b"] })),
    null,
    2,
  );
  const mail = range(12_000).map(
    (n) => `${"> ".repeat(1 + (n % 5))}Line ${n} of a mail that was answered and then quoted once more.`,
  );

  test.for([
    ["a JSON dump", dump, /user\d+/g, 4000],
    ["quoted mail", mail.join("\n"), /Line \d+/g, 12_000],
    ["an item that goes on unindented", `- a\n${"more words\n".repeat(10_000)}`, /more/g, 10_000],
    ["brackets", "[".repeat(20_000), /\[/g, 20_000],
    ["open tags", "x <a ".repeat(5000), /</g, 5000],
    ["stars", `a${"*".repeat(20_000)}`, /\*/g, 20_000],
  ] as const)("%s loses nothing", async ([, markdown, pattern, count]) => {
    const all = (await read(markdown)).map(function words({ fields, children }): string {
      return (fields.rich_text as any[]).map((span) => span.text.content).join("") + children.map(words).join("");
    });
    expect(all.join("").match(pattern)).toHaveLength(count);
  });

  test("marks are read all through a long paragraph", async () => {
    const blocks = await read(
      range(1000)
        .map((n) => `**b${n}** [l${n}](https://x.example/a_b) &amp;`)
        .join(" "),
    );
    expect(wordsIn(blocks)).not.toMatch(/[*[(;]/);
  });

  test.for([
    [
      "a list 1,000 deep",
      range(1000)
        .map((n) => `${"  ".repeat(n)}- a`)
        .join("\n"),
      /Flatten it/,
    ],
    ["a quote 10,000 deep", ">".repeat(10_000), /nested more than 50 deep/],
    ["toggles 1,000 deep", "<details>".repeat(1000), /nested more than 50 deep/],
    [
      "a list of more than 50 levels",
      range(60)
        .map((n) => `${"  ".repeat(n)}- a`)
        .join("\n"),
      /nested more than 50 deep/,
    ],
    ["too many blocks", "a\n\n".repeat(20_001), /more than 20000 blocks/],
    ["too many lines", "a\n".repeat(50_001), /more than 50000 lines/],
    ["too many columns", `${"|a".repeat(101)}\n${"|-".repeat(101)}`, /more than 100 columns/],
    ["over a megabyte", "a".repeat(2 ** 20 + 1), /1 MB/],
  ] as const)("%s is refused", async ([, markdown, message]) => {
    await expect(read(markdown)).rejects.toThrow(message);
  });
});

test("no word is lost among any marks", async () => {
  const marks = [
    "# ",
    "- ",
    "5. ",
    "> ",
    "\n",
    "\n\n",
    "  ",
    "\t",
    "**",
    "_",
    "~",
    "`",
    "$",
    "$$",
    "[",
    "]",
    "|",
    "\n|-|\n",
    "<b>",
    "<p>",
    "<details>",
    "<summary>",
    "</details>",
    "[^1]: ",
    "[ ] ",
    "---",
    "===",
    "\\",
  ];
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom(...marks, "word", "word", "word"), { maxLength: 30, size: "max" }),
      async (parts) => {
        const markdown = parts.join("");
        // What follows a fence on its line is the name of a language.
        fc.pre(!/```|~~~/.test(markdown));
        expect(wordsIn(await read(markdown)).split("word")).toHaveLength(markdown.split("word").length);
      },
    ),
    { seed: SEED, numRuns: 300 },
  );
});
