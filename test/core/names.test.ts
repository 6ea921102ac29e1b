import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  chooseByName,
  gap,
  groupPeople,
  matchByName,
  nameKey,
  readList,
  readNumber,
  together,
} from "../../plugins/core/index.ts";
import { SEED } from "../support/fixture.ts";

const NAMES = [
  "Ann",
  "Anna Lee",
  "Joanna",
  "José Ruiz",
  "王小明",
  "Pat O’Brien",
  "Anne-Marie",
  "Søren Weiß",
  "Łukasz",
  "Inês Costa",
  "René",
  "Rene",
  "Dan Ek",
  "Jordan",
];

test.for([
  ["ann", ["Ann"], "whole"],
  ["ＪＯＳＥ　ruiz", ["José Ruiz"], "whole"],
  ["Pat O'Brien", ["Pat O’Brien"], "whole"],
  ["obrien", ["Pat O’Brien"], "words"],
  ["Anne Marie", ["Anne-Marie"], "whole"],
  ["annemarie", ["Anne-Marie"], "whole"],
  ["Soren Weiss", ["Søren Weiß"], "whole"],
  ["lukasz", ["Łukasz"], "whole"],
  ["Ines", ["Inês Costa"], "words"],
  ["rené", ["René"], "whole"],
  ["Dan", ["Dan Ek"], "words"],
  ["lee ann", ["Anna Lee"], "part"],
  ["小明", ["王小明"], "part"],
  ["\u200B", [], "part"],
  ["-", [], "part"],
] as const)("the name %j fits %j", ([typed, items, fit]) => {
  expect(matchByName(typed, NAMES, (name) => [name])).toEqual({ items, fit });
});

describe("choosing by name", () => {
  function choose(typed: string, all: string[], accept?: any) {
    try {
      return chooseByName(typed, all, {
        argument: "who",
        noun: "member",
        accept,
        names: (n) => [n],
        option: (n) => ({ value: n, label: n }),
      });
    } catch (error: any) {
      return error.reply;
    }
  }
  const offered = ({ details }) => [details.reason, ...details.options.map(({ value }) => value)];

  test("a first name is enough where the caller allows it, unless two people have it", () => {
    expect(choose("Inês", NAMES, "words")).toBe("Inês Costa");
    expect(offered(choose("Inês", NAMES))).toEqual(["not_found", "Inês Costa"]);
    expect(offered(choose("Inês", [...NAMES, "Ines Roe"], "words"))).toEqual(["ambiguous", "Inês Costa", "Ines Roe"]);
  });

  test("a slip is offered the nearest, and never taken for it", () => {
    expect(offered(choose("Sorren", NAMES, "part"))).toEqual(["not_found", "Søren Weiß"]);
  });

  test("with nothing to offer, it says what can be done", () => {
    expect(choose("Zed", []).text).toBe(
      'No member is called "Zed". Ask for another spelling or a part of the name, and pass that as who.',
    );
  });
});

test("gaps are asked for together, each once", async () => {
  const ask = (argument) => Promise.reject(gap(argument, "not_found", `Which ${argument}?`));
  await expect(together([ask("tag"), "fine", ask("assignee"), ask("tag")])).rejects.toMatchObject({
    reply: { text: "Which tag?\nWhich assignee?", details: { missing: ["tag", "assignee"], reason: "not_found" } },
  });
});

test("records are one person by a number or an id, but two cards of one book never are", () => {
  const card = (id, ...numbers) => ({ ids: [], numbers, card: { book: "phone", id }, name: id });
  const records = [
    card("her", "+12025550100", "+12025550111"),
    card("him", "+12025550100"),
    { ids: ["signal 1"], numbers: ["(202) 555-0111"], name: "her on Signal" },
    { ids: ["signal 1"], numbers: [], name: "her in a group" },
    { ids: [], numbers: ["202 555 0100"], name: "the landline" },
  ];
  expect(groupPeople(records, (record) => record).map((person) => person.map(({ name }) => name))).toEqual([
    ["her", "her on Signal", "her in a group"],
    ["him"],
    ["the landline"],
  ]);
});

describe("a value", () => {
  test.for([
    ["１２．５", 12.5],
    ["1 234,5", 1234.5],
    ["1,234.50", 1234.5],
    ["1.234.567", 1_234_567],
    ["12,34,567", 1_234_567],
    ["−0,125", -0.125],
    [".5", 0.5],
    ["1e3", 1000],
    ["1.234", 1.234],
  ] as const)("%s is %d", ([typed, value]) => expect(readNumber(typed)).toEqual({ value }));

  test.for([
    "10²",
    "½",
    "1,234",
    "12345678901234567890",
    "0.12345678901234567891",
    "1e999",
    "1,2,3",
    "",
    "-",
    "0x10",
    1e20,
  ])("%j is never changed into a number", (typed) => expect(readNumber(typed)).toHaveProperty("problem"));

  test("reads back from any way of grouping it, given its decimal mark", () => {
    const locales = fc.constantFrom<any>(["en", "."], ["de", ","], ["sv", ","], ["de-CH", "."], ["en-IN", "."]);
    fc.assert(
      fc.property(fc.integer({ min: -2e9, max: 2e9 }), locales, (thousandths, [locale, mark]) => {
        expect(readNumber((thousandths / 1000).toLocaleString(locale), mark)).toEqual({ value: thousandths / 1000 });
      }),
      { seed: SEED },
    );
  });

  test("that is a list may come as JSON text", () => {
    expect(['["a","b"]', ["a"], "[urgent] fix", "a"].map(readList)).toEqual([["a", "b"], ["a"], undefined, undefined]);
  });
});

test("a plain name has the same key as one that needs tidying", () => {
  const name = fc.string({ unit: fc.constantFrom("a", "Z", "7", " ", "-", "'", "\n", "é"), maxLength: 8 });
  fc.assert(
    fc.property(name, (typed) => {
      expect(nameKey(typed)).toBe(nameKey(`\u200E${typed}`));
    }),
    { seed: SEED, numRuns: 500 },
  );
});
