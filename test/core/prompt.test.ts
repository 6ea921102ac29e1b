import fc from "fast-check";
import { Lexer } from "marked";
import { expect, test } from "vitest";
import { COMMON_MARK, promptMarkup } from "../../plugins/core/text/markdown.ts";
import { linesInFull, showPrompt } from "../../plugins/core/writes/prompt.ts";
import { SEED } from "../support/fixture.ts";

const textOf = (units: fc.Arbitrary<string>, maxLength: number) => fc.string({ unit: units, maxLength, size: "max" });
const markup = fc.constantFrom(..."`*_~[]()<>&#;\\|!- a1.”".split(""), "&#10;", "``", "[](x)", "<b>", "1. ");
const anyText = textOf(
  fc.oneof(
    fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
    fc.constantFrom("\n", "\u2028", "\u202E", '"', "\u200D", "\ud83d"),
    markup,
  ),
  900,
);

test("a prompt always fits the host's limits, and no text in it starts a line or hides", () => {
  const line = fc.oneof(anyText, fc.record({ label: fc.constant("Text"), text: anyText }));
  const display = fc.record({
    markup: fc.constantFrom(undefined, COMMON_MARK, promptMarkup("slack", false)),
    wasSentInFull: fc.boolean(),
  });
  fc.assert(
    fc.property(
      anyText,
      fc.array(line),
      fc.option(anyText, { nil: undefined }),
      display,
      (title, lines, warning, how) => {
        const shown = showPrompt({ title, lines }, warning, how);
        expect(shown.title.length).toBeLessThanOrEqual(80);
        expect(shown.description.length).toBeLessThanOrEqual(500);
        expect(shown.description.split("\n").length).toBeLessThanOrEqual(lines.length + 2);
        expect(shown.title + shown.description.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}]/u);
      },
    ),
    { seed: SEED, numRuns: 60 },
  );
});

test("a Markdown reader finds nothing in a prompt but its characters", () => {
  const words = textOf(markup, 12).map((text) => `${text}x`);
  fc.assert(
    fc.property(words, words, words, (line, label, text) => {
      const { description } = showPrompt({ title: "T", lines: ["To", line, { label, text }] }, undefined, {
        markup: COMMON_MARK,
      });
      const [paragraph, ...more] = new Lexer().lex(description) as any[];
      expect([paragraph.type, more]).toEqual(["paragraph", []]);
      expect(paragraph.tokens.filter(({ type }) => !["text", "codespan"].includes(type))).toEqual([]);
      const read = paragraph.tokens.map((token) => token.text).join("");
      expect([`To\n${line}\n${label}: “${text}”`, `To\n${line}\n${label}: ${text}`]).toContain(read);
    }),
    { seed: SEED, numRuns: 1000 },
  );
});

test("plain words need no backticks, so they read well where Markdown is not rendered", () => {
  const lines = ['To: "Ana" on Signal (+12025550123)', { label: "Text", text: "I'll be there at 7:30 (or so)!" }];
  expect(showPrompt({ title: "Send", lines }, undefined, { markup: COMMON_MARK })).toEqual(
    showPrompt({ title: "Send", lines }),
  );
});

test("short lines stay whole; a long one keeps both ends and counts the rest", () => {
  const prompt = { title: "Send", lines: [{ label: "Text", text: `A${"y".repeat(2000)}Z` }, "To: Ana"] };
  const { description, isWhole } = showPrompt(prompt);
  const [, start, end, cut] = /^Text: “A(y+)…(y+)Z” \((\d+) characters not shown\)\nTo: Ana$/.exec(description)!;
  expect([start.length + end.length + Number(cut), isWhole]).toEqual([2000, false]);
  expect([...linesInFull(prompt)][1]).toBe(`Text: “A${"y".repeat(2000)}Z”`);
});

test("what has no shape is spelled out, and an emoji keeps its colour", () => {
  const { description } = showPrompt({ title: "Send", lines: ["a\u{E0101}\uFE0F\u034F ❤️"] });
  expect(description).toBe("a\\u{E0101}\\u{FE0F}\\u{34F} ❤️");
});

test("dropped lines are counted", () => {
  const lines = showPrompt({ title: "Add", lines: Array(3000).fill("one share") }).description.split("\n");
  expect(lines.pop()).toBe(`(${3000 - lines.length} more lines not shown)`);
});
