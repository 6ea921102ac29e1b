import fc from "fast-check";
import { expect, test } from "vitest";
import { isSameNumber, quote } from "../../plugins/core/index.ts";
import { SEED } from "../support/fixture.ts";

const anyText = fc.string({
  unit: fc.oneof(
    fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
    fc.constantFrom("\n", "\u2028", "\u202E", '"', "\u200D", "\ud83d"),
  ),
  maxLength: 900,
  size: "max",
});

test("quoted text is one line that cannot close its own quotes", () => {
  fc.assert(
    fc.property(anyText, (text) => {
      expect(quote(text)).not.toMatch(/[\n\r\u2028\u202E]/);
      expect(typeof JSON.parse(quote(text))).toBe("string");
    }),
    { seed: SEED },
  );
  expect(quote("a\u200Bb\u{E0041} 👩‍👧")).toBe('"ab 👩‍👧"');
});

test.for([
  ["+1 (202) 555-0123", "202.555.0123", true],
  ["070-123 45 67", "0046 70 123 45 67", true],
  ["＋４４ (0)20 7946 0958", "tel:+442079460958", true],
  ["+12025550123", "+442025550123", false],
  ["1 202 555 0123", "(202) 555-0123", true],
  ["+1 701 234 5678", "07012 345678", false],
  ["(415) 555-0123", "555-0123", false],
  ["555-0123", "+12025550123", false],
  ["Alice", "Alice", false],
] as const)("%s and %s are one number: %s", ([a, b, expected]) => {
  expect(isSameNumber(a, b)).toBe(expected);
});
