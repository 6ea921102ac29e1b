import { describe, expect, test } from "vitest";
import { BOB } from "../stand-ins/google-messages/index.ts";
import { allPages, BACKENDS, idsIn, NOON, open } from "./support.ts";

async function archiveOf(bodies: string[], backend?: string) {
  const opened = await open({ backend, samples: false });
  opened.world.addMessages(bodies.map((body, index) => ({ chat: "1", body, at: NOON - index * 1000 })));
  return opened;
}

describe.for(BACKENDS)("with backend %s", (backend) => {
  const cases: [string, string[]][] = [
    ["don't", ["I don't mind", "DON’T wait"]],
    ["POL-358", ["claim pol-358 is in"]],
    ["5:30", ["see you at 5:30"]],
    ["５：３０", ["see you at 5:30"]],
    ["ok", ["OK then"]],
    ["晚饭", ["一起吃晚饭吗"]],
    ["👍", ["👍"]],
    ["❤️", ["much ❤"]],
    ['say "hi"', ['just say "hi" back']],
    ["--limit", ["try --limit 5"]],
    ["100%", ["100% sure"]],
    ["a_b", ["a_b"]],
    ["ÉCOLE", ["à l'école", "ecole"]],
    ["cafe", ["au café", "CAFE\u0301", "a cafe"]],
    ["cafe\u0301", ["au café", "CAFE\u0301", "a cafe"]],
    ["strasse", ["Hauptstraße"]],
    ["Søren", ["hej soren"]],
    ["来吗?", ["你来吗？"]],
    ["ガス", ["ｶﾞｽ代"]],
    ["7 PM", ["at 7\u202FPM", "at 7\u00A0 pm", "at 7\nPM"]],
    ["2025550188", ["call (202) 555-0188", "on +1 202.555.0188", "2025550188"]],
    ["+1 (202) 555-0188", ["call (202) 555-0188", "on +1 202.555.0188", "2025550188"]],
    ["07700 900123", ["+44 7700 900123", "07700900123"]],
    ["+447700900123", ["+44 7700 900123", "07700900123"]],
    ["AND", ["this and that"]],
  ];
  const nearMisses = [
    "I dont mind",
    "POL 358",
    "5 30",
    "o k",
    "晚上的饭",
    "👎",
    "say hi",
    "1000 sure",
    "axb",
    "カス",
    "17700900123",
  ];

  test("each way of typing finds what it should, and nothing else", async () => {
    const { search } = await archiveOf([...new Set(cases.flatMap(([, bodies]) => bodies)), ...nearMisses], backend);
    // Both backends judge a text alike, so gmcli, at four runs a call, gets a sample.
    const tried = cases.filter((_, index) => backend === "auto" || index % 5 === 0);
    for (const [query, found] of tried) expect(await search(query), query).toEqual(found);
  });

  test("whole_words leaves out a word's parts, except in a script without spaces", async () => {
    const { search } = await archiveOf(
      ["this", "Hi!", "oh, hí", "hi你好", "high", "一起吃晚饭吗", "120255501889"],
      backend,
    );
    expect(await search("hi", { whole_words: true })).toEqual(["Hi!", "oh, hí", "hi你好"]);
    expect(await search("晚饭 2025550188", { whole_words: true, mode: "any" })).toEqual(["一起吃晚饭吗"]);
  });

  test("groups of digits find one number and several codes alike", async () => {
    const { search } = await archiveOf(["+46701234567", "9930, 1200 or 4471", "14.30 and 12.50", "4471 9930"], backend);
    expect(await search("070 123 45 67", { mode: "all" })).toEqual(["+46701234567"]);
    expect(await search("4471 9930 1200", { mode: "all" })).toEqual(["9930, 1200 or 4471"]);
    expect(await search("12.50 14.30", { mode: "all" })).toEqual(["14.30 and 12.50"]);
  });

  test("each mode holds to its short words, which the index would ignore", async () => {
    const bodies = ["quick, ok?", "quick one", "ok quick", "去桂林", "广西很美", "flight confirmation"];
    const { search } = await archiveOf(bodies, backend);
    expect(await search("quick ok", { mode: "all" })).toEqual(["quick, ok?", "ok quick"]);
    expect(await search("广西 桂林 漓江 旅游", { mode: "any" })).toEqual(["去桂林", "广西很美"]);
    expect(await search('"quick one" flight', { mode: "any" })).toEqual(["quick one", "flight confirmation"]);
    expect(await search("confirmation flight")).toEqual([]);
    expect(await search('"flight confirmation"')).toEqual(["flight confirmation"]);
    expect(await search("flight OR (quick NOT one)", { mode: "fts", limit: 2 })).toEqual(["quick, ok?", "ok quick"]);
  });

  test.for([
    ["广西 OR 桂林", "under 3 characters"],
    ["POL-358", "not a valid FTS expression"],
    ['"unclosed', "not a valid FTS expression"],
  ])("the raw expression %s is refused with the way out", async ([query, reason]) => {
    const { errands } = await open({ backend });
    const { text, details } = await errands.call("gmessages_search", { query, mode: "fts" });
    expect(details.error.code).toBe("invalid_input");
    expect(text).toContain(reason);
  });

  test("filters apply before the limit", async () => {
    const { world, search } = await open({ backend });
    const now = Date.now();
    world.addMessages(
      Array.from({ length: 300 }, (_, n) => ({ chat: "42", from: BOB.id, body: "dinner", at: now - n })),
    );
    expect(await search("dinner", { person: "alice", limit: 1 })).toEqual(["Dinner at 7 on Friday?"]);
    expect(await search("dinner", { chat: "41", limit: 1 })).toEqual(["Dinner at 7 on Friday?"]);
    expect(await search("dinner", { until: "yesterday", limit: 1 })).toEqual(["Dinner at 7 on Friday?"]);
  });

  test("a bare until includes that whole day, in the person's zone", async () => {
    const { world, search } = await open({ backend, config: { timeZone: "America/New_York" } });
    const times = [
      "2026-04-29T03:59:59.999Z",
      "2026-04-29T04:00:00.000Z",
      "2026-04-30T03:59:59.999Z",
      "2026-04-30T04:00Z",
    ];
    world.addMessages(times.map((at, index) => ({ chat: "41", body: `edge ${index}`, at })));
    expect(await search("edge", { since: "2026-04-29", until: "2026-04-29" })).toEqual(["edge 2", "edge 1"]);
    expect(await search("e ", { since: "2026-04-29", until: "2026-04-29" })).toEqual(["edge 2", "edge 1"]);
  });

  test("a person is both sides of their chat and their own words elsewhere, never a notice", async () => {
    const { world, texts } = await open({ backend });
    world.addMessage({ chat: "stub", from: BOB.id, body: "From a chat not yet synced", at: NOON });
    expect(await texts("gmessages_list_messages", { person: "bob", direction: "incoming" })).toEqual([
      "Don't forget the claim number: POL-358",
      "Trailhead at 9, pizza after",
      "From a chat not yet synced",
    ]);
    expect(await texts("gmessages_list_messages", { person: "bob" })).toContain("OK, I will call them at 5:30");
    expect(await texts("gmessages_read_chat", { person: "alice", chat: "hiking" })).toEqual(["I can drive"]);
    expect(await texts("gmessages_list_messages", { person: "Me", chat: "mom" })).toEqual(["The garden is lovely 🌻"]);
  });
});

test("raw FTS is left as gmcli has it: accents count", async () => {
  expect(await (await archiveOf(["au café", "a cafe"])).search("cafe", { mode: "fts" })).toEqual(["a cafe"]);
});

test("an edited message is found by its new words, though its place in the index has moved", async () => {
  const { world, search } = await archiveOf(["first words", "second words"]);
  world.database.exec("UPDATE messages SET body = 'changed text' WHERE body = 'first words'");
  world.addMessage({ chat: "1", body: "third words", at: NOON + 1 });
  expect(await search("changed", { mode: "fts" })).toEqual(["changed text"]);
  expect(await search("words", { mode: "fts" })).toEqual(["third words", "second words"]);
});

test.for([
  [{ query: "\u200B" }, "no visible text"],
  [{ query: "x".repeat(301) }, "300 characters"],
  [{ query: "a b ".repeat(11), mode: "all" }, "20 words"],
  [{ query: "a", cursor: "nonsense" }, "cursor is for another request"],
  [{ query: "abc", mode: "fts", whole_words: true }, "Drop one"],
  [{ query: "a", since: "2026-05-01", until: "2026-04-01" }, "Swap them"],
  [{ query: "a", person: "me", direction: "incoming" }, "outgoing"],
] as [object, string][])("%j is refused", async ([args, reason]) => {
  const { text, details } = await (await open()).errands.call("gmessages_search", args);
  expect(details.error.code).toBe("invalid_input");
  expect(text).toContain(reason);
});

test.for(["newest", "oldest"])("pages cut by the reply's size skip and repeat nothing, %s first", async (order) => {
  const { world, errands } = await open({ samples: false });
  const long = Array.from({ length: 90 }, (_, n) => ({
    chat: `c${n % 3}`,
    body: "\\".repeat(700),
    at: NOON + (n % 4),
  }));
  const ids = world.addMessages(long);
  const pages = await allPages(errands, "gmessages_list_messages", { order, limit: 50 });
  expect(pages.length).toBeGreaterThan(10);
  expect(pages.flatMap(({ text }) => idsIn(text)).toSorted()).toEqual(ids);
  expect(pages[0].text).toContain(`with cursor ${pages[0].details.cursor}`);
});
