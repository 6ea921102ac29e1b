import fc from "fast-check";
import { expect, test } from "vitest";
import { inlineMarkdown } from "../../plugins/notion/content/inline-markdown.ts";
import { blockText, isRewritable, toMarkdown } from "../../plugins/notion/content/to-markdown.ts";
import { SEED } from "../support/fixture.ts";
import { read, text } from "./content-support.ts";

const ID = "7c1e2a40-5b6d-4e7f-8a90-1b2c3d4e5f60";
const PIECES = [
  ..."*_~`[]()<>!#&$|\\-+=.:@ \n".split(""),
  "a",
  "1",
  "Öl",
  "日本",
  "😀",
  "&amp;",
  "<b>",
  "https://a.b/c_d",
  "www.a.b",
  "a@b.cd",
  "[x] ",
  "[!TIP]",
];

const words = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 5 }).map((pieces) => pieces.join(""));
const address = fc.constantFrom("https://x.example/a_(b)?c=1&copy;=2", "https://x.example/å|*", "https://a.b/c_d");
const on = fc.constant(true);
const look = fc.oneof(
  fc.constant(undefined),
  fc.record(
    { bold: on, italic: on, strikethrough: on, underline: on, code: on, color: fc.constant("red") },
    { requiredKeys: [] },
  ),
);
const mention = fc.constantFrom(
  { user: { id: ID } },
  { page: { id: ID } },
  { database: { id: ID } },
  { date: { start: "2027-05-03T19:30:00.000+02:00", end: "2027-05-04T08:00:00.000+02:00" } },
  { date: { start: "2027-05-03T19:30:00", time_zone: "America/Los_Angeles" } },
);
const span = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.tuple(words, look, fc.option(address, { nil: undefined, freq: 2 })).map((parts) => text(...parts)),
  },
  fc.record({ mention, plain_text: words, annotations: look }),
  fc.record({ equation: fc.constantFrom({ expression: "a_1 * |b|" }, { expression: "5" }), annotations: look }),
);
const richText = fc
  .array(span, { maxLength: 4 })
  .chain((spans) => fc.nat(2).map((at) => spans.toSpliced(at, 0, text("x"))));

const block = (type: string, fields: object, children = fc.constant([] as any[])) =>
  fc.record({ id: fc.constant(ID), type: fc.constant(type), fields: fc.record(fields), children });
const external = fc.record({ url: address });
const { blocks } = fc.letrec((tie) => ({
  blocks: fc.array(
    fc.oneof(
      { maxDepth: 2 },
      fc.oneof(
        ...["paragraph", "heading_1", "heading_4"].map((type) => block(type, { rich_text: richText })),
        block("code", {
          rich_text: words.map((code) => [text(`x${code}x`)]),
          language: fc.constantFrom("c++", "plain text"),
        }),
        block("equation", { expression: fc.constant("a \\\\ b") }),
        block("divider", {}),
        ...["image", "video", "file"].map((type) => block(type, { external, caption: richText })),
        block("bookmark", { url: address, caption: richText }),
        block(
          "table",
          { table_width: fc.constant(2) },
          fc.array(block("table_row", { cells: fc.tuple(richText, richText) }), { minLength: 1, maxLength: 2 }),
        ),
      ),
      fc.oneof(
        ...["bulleted_list_item", "numbered_list_item", "quote", "toggle"].map((type) =>
          block(type, { rich_text: richText }, tie("blocks") as never),
        ),
        block("to_do", { rich_text: richText, checked: fc.boolean() }, tie("blocks") as never),
        block(
          "callout",
          { rich_text: richText, icon: fc.constantFrom({ emoji: "💡" }, { emoji: "⛵" }) },
          tie("blocks") as never,
        ),
      ),
    ),
    { maxLength: 3 },
  ),
}));

/** Each character with its look and link. The look of a space cannot be seen, nor a space at either end. */
function characters(spans: any[]) {
  const all = spans.flatMap(({ text: run, mention: mentioned, equation, annotations = {} }) => {
    const seen = Object.entries(annotations).toSorted().join();
    if (!run) return JSON.stringify([mentioned, equation, seen]);
    return Array.from(run.content as string, (each) =>
      /\s/.test(each) ? each : `${each}${seen}${run.link?.url ?? ""}`,
    );
  });
  return all.join("").trim();
}

function essentials({ type, fields, children }) {
  const { rich_text, caption, cells, checked, language, expression, url, external: file, icon } = fields;
  const texts = (cells ?? [rich_text ?? caption ?? []]).map(characters);
  return { type, texts, checked, language, expression, url, file, icon, children: children.map(essentials) };
}

test("a page that is read and written back loses no word, style, link, file or mention", async () => {
  await fc.assert(
    fc.asyncProperty(blocks as fc.Arbitrary<any[]>, fc.boolean(), async (page, isFile) => {
      const markdown = toMarkdown(page);
      expect((await read(markdown, { isFile })).map(essentials), markdown).toEqual(page.map(essentials));
    }),
    { seed: SEED, numRuns: 200 },
  );
});

test("everyday text reads as everyday Markdown", () => {
  const received = [
    text("Ask "),
    { type: "mention", mention: { type: "user", user: { id: ID, name: "Ada" } }, plain_text: "@Ada" },
    text(" about snake_case: "),
    text("today ", { bold: true, italic: false, color: "default" }),
    text("here", undefined, "/7c1e2a40"),
    text(" or "),
    {
      type: "mention",
      mention: { type: "link_mention", link_mention: { href: "https://x.example" } },
      plain_text: "X",
    },
  ];
  expect(inlineMarkdown(received)).toBe(
    `Ask [@Ada](mention:user/${ID}) about snake_case: **today** [here](https://www.notion.so/7c1e2a40) or [X](https://x.example)`,
  );
});

test("a file that Notion hosts is a link to its block, since its own address expires", () => {
  const fields = {
    type: "file",
    file: { url: "https://s3.example/a/b%C3%A5t.png?X-Amz-Expires=3600" },
    caption: [text("Hull")],
  };
  expect(isRewritable("image", fields)).toBe(false);
  expect(blockText({ id: ID, type: "image", fields })).toBe(
    `[båt.png: Hull](https://www.notion.so/${ID.replaceAll("-", "")})`,
  );
});
