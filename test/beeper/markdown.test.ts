import fc from "fast-check";
import { expect, test } from "vitest";
import { htmlToText } from "../../plugins/beeper/client/html.ts";
import { toOutgoing, withoutMarkup } from "../../plugins/beeper/format/markdown.ts";
import { findMentions } from "../../plugins/beeper/resolve/mentions.ts";
import { render } from "../stand-ins/beeper/changes.ts";
import { SEED } from "../support/fixture.ts";

const arriving = (text: string, isLiteral = false) => render(toOutgoing(text, isLiteral).body);

test.for([
  "The password is k*7*Qz_",
  "__init__.py",
  "call __init__ first",
  "2*3*4 = 24, and 2 * 3 * 4 too",
  "5~10 min, 20~30 kr",
  String.raw`¯\_(ツ)_/¯ is in C:\Users\_me\*.txt`,
  "rm *.log *.tmp",
  "2. Fixed",
  "3. Tent\n7. Map",
  "- 5 degrees",
  "# 1 fan",
  "> 5 people",
  "Title\n---",
  "use <b> or &amp; or <https://a.example>",
  '"To be"',
  "[](https://pay.example/x) [Thanks](I-quit)",
  "[1]: https://a.example",
  "it`s Bob`s",
  "尺寸：长*宽*高",
  "好的~~谢谢~~明天见",
  "文件_最终_版",
  "Balance:\n- 20\n+ 35",
  "Balance:\n- 20\n- $35",
  "Verdict:\n+ cheap\n- slow",
  "1) Tent\n2) Map",
])("%j arrives unchanged, and no formatting is announced", async (text) => {
  expect(await htmlToText(arriving(text))).toBe(text);
  expect(toOutgoing(text).formats).toEqual([]);
});

test.for([
  ["See you at 7, snake_case <3", []],
  ["**Now**, *please*: ~~six~~ `a_*b`", ["bold", "italics", "strikethrough", "code"]],
  ["See [the plan](https://a.example/x_y).", ["a link"]],
  ["Bring:\n- a tent\n- a map", ["a list"]],
  ["```js\nlet a = b * c;\n```", ["code"]],
  ["请**今天**回复", ["bold"]],
] as const)("%j goes as it is, with %j", ([text, formats]) => {
  expect(toOutgoing(text)).toMatchObject({ body: text, formats });
});

test("markup that is meant works beside what is not, and literal turns it off", () => {
  expect(arriving("**Key:** k*7*Qz_")).toBe("<strong>Key:</strong> k*7*Qz_");
  expect(arriving("**Key**\n<i>", true)).toBe("**Key**<br>&lt;i&gt;");
});

test("a text arrives as typed unless formatting is announced, and then only its marks go", async () => {
  const marks = Array.from('*_~`\\[]()<>#-+=|!&".: \n');
  const piece = fc.constantFrom(...marks, "**", "~~", "a", "b1", "1. ", "2. ", "- ", "> ", " ", "é", "&lt;", "\n\n");
  const text = fc.array(piece, { minLength: 1, maxLength: 14 }).map((pieces) => pieces.join(""));
  const squeeze = (words: string) => words.replaceAll(/\s+/g, " ").trim();
  await fc.assert(
    fc.asyncProperty(text, fc.boolean(), async (typed, isLiteral) => {
      const { body, formats } = toOutgoing(typed, isLiteral);
      const arrived = await htmlToText(render(body));
      if (formats.length === 0) expect(squeeze(arrived)).toBe(squeeze(typed));
      else expect(withoutMarkup(`x${arrived}`)).toBe(withoutMarkup(`x${typed}`));
      if (isLiteral) expect(formats).toEqual([]);
    }),
    { seed: SEED, numRuns: Number(process.env.ERRANDS_RUNS ?? 500) },
  );
});

test("mentions change no word of a text, and each member who is notified is linked in it", async () => {
  const members: any[] = ["Inés Park", "Bo", "Bob O'Neil", "张三"].map((name, n) => ({ id: `@u${n}:x`, name }));
  const piece = fc.constantFrom(
    "@",
    "@Inés",
    "@ines park",
    "@Bo",
    "@Bob O'Neil",
    "@张三",
    "b",
    "é",
    " ",
    "\n",
    ".",
    "<",
    "&",
    "7",
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { minLength: 1, maxLength: 10 }), async (pieces) => {
      const typed = `a ${pieces.join("")} z`;
      const { found } = findMentions(typed, members);
      const { html } = toOutgoing(typed, true, found);
      expect(await htmlToText(`<p>${html}</p>`)).toBe(typed);
      expect(new Set(html.match(/(?<=matrix.to\/#\/)[^"]+/g))).toEqual(new Set(found.map(({ userID }) => userID)));
    }),
    { seed: SEED, numRuns: Number(process.env.ERRANDS_RUNS ?? 300) },
  );
});
