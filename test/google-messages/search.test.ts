import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ME } from "../stand-ins/google-messages/archive.ts";
import { ALICE, BOB } from "../stand-ins/google-messages/index.ts";
import { SEED } from "../support/fixture.ts";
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
    ["ÉCOLE", ["à l'école"]],
    ["AND", ["this and that"]],
  ];
  const nearMisses = ["I dont mind", "POL 358", "5 30", "o k", "晚上的饭", "👎", "say hi", "1000 sure", "axb", "ecole"];

  test.for(cases)("%s finds what it should, and nothing else", async ([query, found]) => {
    const { search } = await archiveOf([...new Set(cases.flatMap(([, bodies]) => bodies)), ...nearMisses], backend);
    expect(await search(query)).toEqual(found);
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

test("an edited message is found by its new words, though its place in the index has moved", async () => {
  const { world, search } = await archiveOf(["first words", "second words"]);
  world.database.exec("UPDATE messages SET body = 'changed text' WHERE body = 'first words'");
  world.addMessage({ chat: "1", body: "third words", at: NOON + 1 });
  expect(await search("changed")).toEqual(["changed text"]);
  expect(await search("words")).toEqual(["third words", "second words"]);
});

test.for([
  [{ query: "\u200B" }, "no visible text"],
  [{ query: "x".repeat(301) }, "300 characters"],
  [{ query: "a b ".repeat(11), mode: "all" }, "20 words"],
  [{ query: "a", cursor: "nonsense" }, "cursor is not from this tool"],
  [{ query: "a", since: "2026-05-01", until: "2026-04-01" }, "Swap them"],
  [{ query: "a", person: "me", direction: "incoming" }, "outgoing"],
] as [object, string][])("%j is refused", async ([args, reason]) => {
  const { text, details } = await (await open()).errands.call("gmessages_search", args);
  expect(details.error.code).toBe("invalid_input");
  expect(text).toContain(reason);
});

describe("against a plain scan", () => {
  const word = fc.string({ unit: fc.constantFrom(...Array.from("aAbBéÉ晚👍-:%*(")), minLength: 1, maxLength: 4 });
  const phrase = fc.array(word, { minLength: 1, maxLength: 3 });
  const message = fc.record({
    body: fc.array(fc.oneof(word, fc.constantFrom("abab", "Bébé")), { maxLength: 8 }).map((words) => words.join(" ")),
    // Few distinct times, so that pages end in the middle of a tie.
    at: fc.nat(150).map((step) => NOON + step * 500),
    author: fc.constantFrom(["41", ALICE.id], ["41", ME.id], ["42", BOB.id], ["44", ALICE.id], ["44", ME.id]),
  });
  const request = fc.record({
    words: fc.oneof(phrase, fc.subarray(["BAB", "ébé", "a"], { minLength: 1 })),
    mode: fc.constantFrom("phrase", "all", "any"),
    person: fc.constantFrom(undefined, "Alice"),
    chat: fc.constantFrom(undefined, undefined, "41", "44"),
    since: fc.nat(100).map((step) => NOON + step * 500),
    limit: fc.integer({ min: 15, max: 60 }),
  });

  test.for([
    ["auto", 900, 120],
    ["cli", 12, 8],
  ] as const)("paging through a search finds the same messages (%s)", async ([backend, size, numRuns]) => {
    const { world, errands } = await open({ backend });
    world.database.exec("DELETE FROM messages");
    const rows = fc.sample(message, { seed: SEED, numRuns: size }).map(({ author: [chat, from], ...rest }, index) => {
      return { ...rest, chat, from, id: String(index) };
    });
    world.addMessages(rows);
    const newestFirst = rows.toSorted((a, b) => b.at - a.at || (a.id < b.id ? 1 : -1));
    let found = 0;

    await fc.assert(
      fc.asyncProperty(request, async ({ words, since, ...args }) => {
        const terms = args.mode === "phrase" ? [words.join(" ")] : words;
        const expected = newestFirst.filter(({ body, chat, from, at }) => {
          const has = (term: string) => body.toLowerCase().includes(term.toLowerCase());
          const inScope = (!args.chat || chat === args.chat) && (!args.person || chat === "41" || from === ALICE.id);
          return inScope && at >= since && (args.mode === "any" ? terms.some(has) : terms.every(has));
        });
        const query = { ...args, query: words.join(" "), since: new Date(since).toISOString(), format: "json" };
        const pages = await allPages(errands, "gmessages_search", query);
        const ids = pages.flatMap(({ details }) => details.items.map(({ message_id }) => message_id));
        expect(ids).toEqual(expected.map(({ id }) => id));
        found += ids.length;
      }),
      { seed: SEED, numRuns },
    );
    expect(found).toBeGreaterThan(size / 4);
  });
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
