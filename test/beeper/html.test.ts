import fc from "fast-check";
import { expect, test } from "vitest";
import { htmlToText } from "../../plugins/beeper/client/html.ts";
import { excerpt } from "../../plugins/beeper/format/excerpts.ts";
import { quote } from "../../plugins/core/index.ts";
import { SEED } from "../support/fixture.ts";

const escape = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const prose = fc
  .array(fc.constantFrom("<", ">", "&", "<3", "a", "b", " ", "5 < 6", "晚饭", "👍", '"', "<b>", "x=1"), {
    minLength: 1,
  })
  .map((parts) => parts.join("").trim());

test.for([
  ["<p>Fish &amp; chips at <strong>7</strong>?</p>", "Fish & chips at 7?"],
  ["I <3 you, and 5 < 6 > 4", "I <3 you, and 5 < 6 > 4"],
  ["<p>I <3 you, and 5 < 6</p>", "I <3 you, and 5 < 6"],
  ["<p>if a <b and c> d, use List<String></p>", "if a <b and c> d, use List<String>"],
  ["use <b> for bold", "use <b> for bold"],
  ["it&#39;s &lt;fine&gt; &amp;amp;", "it's <fine> &amp;"],
  ["https://x.example/?a=1&copy=2", "https://x.example/?a=1&copy=2"],
  ["<p>one</p>\n<p>two<br>\nthree</p>", "one\ntwo\nthree"],
  ["first\nsecond <B>bold</B>", "first\nsecond bold"],
  ["<mx-reply><blockquote>Old?</blockquote></mx-reply>Yes", "Yes"],
  ["<blockquote><p>a</p><p>b</p></blockquote>c", "> a\n> b\nc"],
  ['<ol start="3">\n<li>a<ul><li>b</li></ul></li>\n<li>c</li></ol>', "3. a\n  - b\n4. c"],
  ['<a href="https://evil.example">bank.example</a>', "bank.example (https://evil.example)"],
  ['<a href="https://x.example">x.example</a> <a href="https://matrix.to/#/@b:c">Bob</a>', "x.example Bob"],
  ['<del>six</del> seven <img alt=":tada:" src="mxc://a"> <code>x</code>', "~~six~~ seven :tada: `x`"],
  ["<table><tr><th>a</th><th>b</th></tr><tr><td>1</td><td>2</td></tr></table>", "a | b\n1 | 2"],
  [
    'see<pre><code class="language-js">if (a &lt; b) {\n\n  go();\n}\n</code></pre>',
    "see\n```js\nif (a < b) {\n\n  go();\n}\n```",
  ],
  ["<pre><code>```\ninner\n```</code></pre>", "````\n```\ninner\n```\n````"],
])("%j reads as %j", async ([html, text]) => {
  expect(await htmlToText(html)).toBe(text);
});

test("text survives as it is, entity-encoded, in a paragraph and in a code block", async () => {
  await fc.assert(
    fc.asyncProperty(prose, async (text) => {
      expect(await htmlToText(text)).toBe(text);
      expect(await htmlToText(escape(text))).toBe(text);
      expect(await htmlToText(`<p>${escape(text)}</p>`)).toBe(text);
      expect(await htmlToText(`<pre><code>  ${escape(text)}</code></pre>`)).toBe(`\`\`\`\n  ${text}\n\`\`\``);
    }),
    { seed: SEED },
  );
});

test("deep nesting and stray closing tags lose no words", async () => {
  expect(await htmlToText(`${"<span>".repeat(5000)}deep</div></p> end`)).toMatch(/^deep\s+end$/);
});

test.for(["<blockquote>", "<ul><li>", "<pre>"])("nesting %s cannot blow a message up", async (tags) => {
  const html = `${tags.repeat(300)}${"a<br>".repeat(300)}</p>`;
  const text = await htmlToText(html);
  expect(text.match(/a/g)).toHaveLength(300);
  expect(text.length).toBeLessThan(3 * html.length);
});

test.for(["<p>x</p>", "<li>x", "<ul><li>x", "<span>x", "<s>x"])("100 kB of %s keeps every word", async (piece) => {
  const count = Math.floor(100_000 / piece.length);
  expect((await htmlToText(`${piece.repeat(count)}</p>`)).replaceAll(/[^x]/g, "")).toHaveLength(count);
});

test("an excerpt fits its room and never ends inside a code block", () => {
  const part = fc.oneof(
    prose,
    prose.map((code) => `\`\`\`js\n${code}\n\`\`\``),
  );
  fc.assert(
    fc.property(fc.array(part), fc.integer({ min: 2, max: 200 }), (parts, room) => {
      const text = parts.join("\n");
      const shown = excerpt(text, room);
      expect(text.startsWith(shown)).toBe(true);
      expect(quote(shown).length).toBeLessThanOrEqual(room);
      expect((shown.match(/`/g) ?? []).length % 6).toBe(0);
    }),
    { seed: SEED },
  );
});
