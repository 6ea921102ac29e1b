import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatTime, isSameNumber, matchByName, parseMoment, parsePeriod, quote } from "../../plugins/core/index.ts";
import { SEED } from "../support/fixture.ts";

const anyText = fc.string({
  unit: fc.oneof(
    fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
    fc.constantFrom("\n", "\u2028", "\u202E", '"', "\u200D", "\ud83d"),
  ),
  maxLength: 900,
  size: "max",
});

describe("dates", () => {
  // A Wednesday, 23:30 in Stockholm, four days before the clocks go forward.
  const calendar = { timeZone: "Europe/Stockholm", clock: { now: () => Date.parse("2027-03-24T22:30Z") } } as any;
  const read = (text, prefer: any = "future") => parseMoment(text, { argument: "due", prefer }, calendar);

  test.for([
    ["2027-04-01", "future", "2027-04-01 00:00", "day"],
    ["２０２７／４／１", "future", "2027-04-01 00:00", "day"],
    ["2027年4月1日", "future", "2027-04-01 00:00", "day"],
    ["20270401", "future", "2027-04-01 00:00", "day"],
    ["2027-04-01T09:30Z", "future", "2027-04-01 11:30", "time"],
    ["2027-04-01 09:30-05:00", "future", "2027-04-01 16:30", "time"],
    ["25/12/2027", "future", "2027-12-25 00:00", "day"],
    ["25.12.2027", "future", "2027-12-25 00:00", "day"],
    ["12/25/2027", "future", "2027-12-25 00:00", "day"],
    ["1 April at 5pm", "future", "2027-04-01 17:00", "time"],
    ["TOMORROW", "future", "2027-03-25 00:00", "day"],
    ["tomorrow 9.30am", "future", "2027-03-25 09:30", "time"],
    ["明天", "future", "2027-03-25 00:00", "day"],
    ["in 2 hours", "future", "2027-03-25 01:30", "time"],
    ["in 7 days", "future", "2027-03-31 00:00", "day"],
    ["on Monday", "future", "2027-03-29 00:00", "day"],
    ["Friday", "past", "2027-03-19 00:00", "day"],
    ["last week", "past", "2027-03-15 00:00", "span"],
    ["this week", "future", "2027-03-22 00:00", "span"],
    ["last year", "past", "2026-01-01 00:00", "span"],
    ["2026", "past", "2026-01-01 00:00", "span"],
    ["tomorrow at 9", "future", "2027-03-25 09:00", "time"],
    ["tomorrow at 5:30 pm", "future", "2027-03-25 17:30", "time"],
    ["tomorrow 05:30", "future", "2027-03-25 05:30", "time"],
    ["tomorrow evening at 7", "future", "2027-03-25 19:00", "time"],
    ["tomorrow at noon", "future", "2027-03-25 12:00", "time"],
    ["明天下午3点", "future", "2027-03-25 15:00", "time"],
    ["Friday 26 March", "future", "2027-03-26 00:00", "day"],
    ["next Friday", "future", "2027-04-02 00:00", "day"],
    ["last Friday", "future", "2027-03-19 00:00", "day"],
    ["3 May", "past", "2026-05-03 00:00", "day"],
    ["3 days ago", "past", "2027-03-21 00:00", "day"],
    ["February", "past", "2027-02-01 00:00", "span"],
    ["2027-02", "past", "2027-02-01 00:00", "span"],
  ])("%s, preferring the %s, is %s", async ([text, prefer, local, precision]) => {
    const moment = await read(text, prefer);
    expect([formatTime(moment.start, calendar.timeZone), moment.precision]).toEqual([local, precision]);
  });

  test.for([
    ["01/02/2027", "ambiguous_date"],
    ["3.4.27", "ambiguous_date"],
    ["2027-02-30", "invalid_date"],
    ["2027-04-01 25:00", "invalid_date"],
    ["not before Friday", "invalid_date"],
    ["in 999999 years", "invalid_date"],
    ["tomorrow evening", "ambiguous_time"],
    ["明天晚上", "ambiguous_time"],
    ["tomorrow at 5", "ambiguous_time"],
    ["Friday 5:30", "ambiguous_time"],
    ["Monday 26 March", "wrong_weekday"],
    ["2027-04-01T09:30+99:99", "invalid_date"],
    ["soon", "invalid_date"],
  ])("%s is asked about", async ([text, reason]) => {
    await expect(read(text)).rejects.toMatchObject({ reply: { details: { reason, missing: ["due"] } } });
  });

  test("a bare until includes its day, even one of 23 hours", async () => {
    const { since, until } = await parsePeriod({ since: "2027-03-28", until: "2027-03-28" }, calendar);
    expect((until! - since!) / 3_600_000).toBe(23);
    await expect(parsePeriod({ since: "2027-03-29", until: "2027-03-28" }, calendar)).rejects.toThrow(/Swap/);
  });

  test("a time that Errands shows reads back as the same minute, in any zone", async () => {
    const zones = fc.constantFrom("UTC", "America/St_Johns", "Asia/Kathmandu", "Pacific/Auckland");
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1e12, max: 3e12 }), zones, async (ms, timeZone) => {
        const shown = formatTime(ms, timeZone);
        const { start } = await parseMoment(shown, { argument: "at", prefer: "past" }, { ...calendar, timeZone });
        expect(formatTime(start, timeZone)).toBe(shown);
      }),
      { seed: SEED },
    );
  });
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
  ["ann", ["Ann"], true],
  ["ＪＯＳＥ　ruiz", ["José Ruiz"], true],
  ["lee ann", ["Anna Lee"], false],
  ["an", ["Ann", "Anna Lee"], false],
  ["小明", ["王小明"], false],
  ["\u200B", [], false],
] as const)("the name %j fits %j", ([typed, items, exact]) => {
  expect(matchByName(typed, ["Ann", "Anna Lee", "Joanna", "José Ruiz", "王小明"], (name) => [name])).toEqual({
    items,
    exact,
  });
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
