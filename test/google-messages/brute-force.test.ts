import fc from "fast-check";
import { expect, test } from "vitest";
import { sieveFor } from "../../plugins/google-messages/client/sieve.ts";
import { planLookups } from "../../plugins/google-messages/client/trigrams.ts";
import { searchForm } from "../../plugins/google-messages/model/text.ts";
import { parseQuery } from "../../plugins/google-messages/resolve/query.ts";
import { ME } from "../stand-ins/google-messages/archive.ts";
import { ALICE, BOB } from "../stand-ins/google-messages/index.ts";
import { cases, SEED } from "../support/fixture.ts";
import { allPages, NOON, open } from "./support.ts";

/** What the texts are made of, each with its spellings. The expected matches are worked out on the left-hand side. */
const SPELLINGS: Record<string, string[]> = {
  a: ["a", "A", "á", "ａ", "A\u0300"],
  e: ["e", "É", "e\u0301", "ệ", "e\u200B"],
  s: ["s", "S", "ś"],
  ss: ["ss", "ß"],
  ae: ["æ"],
  晚: ["晚"],
  "?": ["?", "？"],
  "👍": ["👍", "👍\uFE0F"],
};

const piece = fc.constantFrom(...Object.keys(SPELLINGS)).chain((plain) => {
  return fc.constantFrom(...SPELLINGS[plain]).map((typed) => ({ plain, typed }));
});
const join = (parts: { plain: string; typed: string }[], space = "") => ({
  plain: parts.map(({ plain }) => plain).join(space && " "),
  typed: parts.map(({ typed }) => typed).join(space),
});
const word = fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => join(pieces));
const space = fc.constantFrom(" ", " ", "\u202F", "\u3000", " \n");
const body = fc.tuple(fc.array(word, { maxLength: 8 }), space).map(([words, between]) => join(words, between));

function finish<Result>(steps: Generator<void, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

test.for([
  ["auto", 400, 60],
  ["cli", 60, 6],
] as const)("paging through a search finds what a plain scan does (%s)", async ([backend, size, numRuns]) => {
  const message = fc.record({
    body,
    // Few distinct times, so that pages end in the middle of a tie.
    at: fc.nat(150).map((step) => NOON + step * 500),
    author: fc.constantFrom(["41", ALICE.id], ["41", ME.id], ["42", BOB.id], ["44", ALICE.id], ["44", ME.id]),
  });
  const request = fc.record({
    words: fc.array(word, { minLength: 1, maxLength: 2 }),
    mode: fc.constantFrom("phrase", "all", "any"),
    person: fc.constantFrom(undefined, "Alice"),
    chat: fc.constantFrom(undefined, undefined, "41", "44"),
    since: fc.nat(100).map((step) => NOON + step * 500),
    limit: fc.integer({ min: 15, max: 60 }),
  });
  const { world, errands } = await open({ backend });
  world.database.exec("DELETE FROM messages");
  const rows = fc
    .sample(message, { seed: SEED, numRuns: size })
    .map(({ author: [chat, from], at, body: text }, index) => {
      return { chat, from, at, id: String(index), body: text.typed, plain: text.plain };
    });
  world.addMessages(rows);
  const newestFirst = rows.toSorted((a, b) => b.at - a.at || (a.id < b.id ? 1 : -1));
  let found = 0;

  await fc.assert(
    fc.asyncProperty(request, async ({ words, since, ...args }) => {
      const terms = args.mode === "phrase" ? [join(words, " ")] : words;
      const expected = newestFirst.filter(({ plain, chat, from, at }) => {
        const has = (term: { plain: string }) => plain.includes(term.plain);
        const inScope = (!args.chat || chat === args.chat) && (!args.person || chat === "41" || from === ALICE.id);
        return inScope && at >= since && (args.mode === "any" ? terms.some(has) : terms.every(has));
      });
      const query = { ...args, query: join(words, " ").typed, since: new Date(since).toISOString(), format: "json" };
      const pages = await allPages(errands, "gmessages_search", query);
      const ids = pages.flatMap(({ details }) => details.items.map(({ message_id }) => message_id));
      expect(ids).toEqual(expected.map(({ id }) => id));
      found += ids.length;
    }),
    { seed: SEED, numRuns },
  );
  expect(found).toBeGreaterThan(size / 4);
});

// In a small archive the walk through time answers first, so the index and the sieve are put to the test by themselves.
test("the index and the sieve pass every text that matches, and few that do not", async () => {
  const { world } = await open({ samples: false });
  const numbers = ["(202) 555-0188", "+1 ２０２ 555‑0188", "202.555.0188", "555 0188"];
  const others = [
    "한국어",
    "한국어".normalize("NFD"),
    "ｶﾞｲﾄﾞ",
    "ガイド",
    "ΟΔΌΣ Α",
    "οδος α",
    "oﬃce",
    "office",
    "𝐡𝐞𝐥𝐥𝐨",
    "Þerø",
    "👍👍🏽 x\u{E0101}y",
  ];
  const bodies = [
    ...fc.sample(body, { seed: SEED, numRuns: cases(400) }).map(({ typed }) => typed),
    ...numbers,
    ...others,
  ];
  const ids = world.addMessages(bodies.map((text) => ({ chat: "7", body: text, at: NOON })));
  const forms = bodies.map(searchForm);
  const lookUp = world.database.prepare("SELECT message_id FROM messages_fts(?)");
  const phrases = fc.sample(fc.array(word, { minLength: 1, maxLength: 2 }), { seed: SEED, numRuns: cases(200) });
  const tally = { planned: 0, matching: 0, suggested: 0, passedInVain: 0 };

  for (const typed of [...phrases.map((words) => join(words, " ").typed), ...numbers, ...others]) {
    const query = parseQuery(typed);
    const terms = query.needs === "expression" ? [] : query.terms;
    const matching = ids.filter((_, index) => terms[0].pattern.test(forms[index]));
    const sieve = finish(sieveFor({ needs: "all", terms }));
    const passed = ids.filter((_, index) => sieve(bodies[index]));
    expect(passed, typed).toEqual(expect.arrayContaining(matching));
    tally.passedInVain += passed.length - matching.length;
    const lookups = finish(planLookups(world.database, [[terms[0].needle]]));
    if (!lookups) continue;
    const suggested = new Set(lookups.flatMap((lookup) => lookUp.all(lookup).map(({ message_id }) => message_id)));

    expect(
      matching.filter((id) => !suggested.has(id)),
      typed,
    ).toEqual([]);
    tally.planned += 1;
    tally.matching += matching.length;
    tally.suggested += suggested.size;
  }
  expect(tally.planned).toBeGreaterThan(cases(200) / 2);
  expect(tally.matching).toBeGreaterThan(cases(200));
  expect(tally.passedInVain / phrases.length).toBeLessThan(bodies.length / 20);
  expect(tally.suggested / tally.planned).toBeLessThan(bodies.length / 8);
});

test("rare texts are found across batches and their edges, in either order", async () => {
  const { world, errands } = await open();
  world.database.exec("DELETE FROM messages");
  const rows = Array.from({ length: 3000 }, (_, index) => {
    const [from, text] = index % 97 === 0 ? [BOB.id, "\0护照 Žq"] : [ALICE.id, "nothing"];
    return { chat: "44", from, body: text, at: NOON + Math.floor(index / 7), id: String(10_000 + index) };
  });
  world.addMessages(rows);
  const idsFrom = async (tool: string, args: object) => {
    const pages = await allPages(errands, tool, { ...args, limit: 25, format: "json" });
    return pages.flatMap(({ details }) => details.items.map(({ message_id }) => message_id));
  };
  const expected = rows.filter(({ from }) => from === BOB.id).map(({ id }) => id);
  expect(await idsFrom("gmessages_list_messages", { person: "Bob", order: "oldest" })).toEqual(expected);
  for (const args of [{ query: "护照" }, { query: "zq", person: "Bob" }]) {
    expect(await idsFrom("gmessages_search", args)).toEqual(expected.toReversed());
  }
});
