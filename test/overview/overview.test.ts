import { once } from "node:events";
import { Type } from "@sinclair/typebox";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { completed, DAY, ErrandError, MINUTE, type Service } from "../../plugins/core/index.ts";
import { overview } from "../../plugins/overview/index.ts";
import { sampleService, setUpBoard } from "../core/sample.ts";
import { openHarness, scratchFolder, SEED } from "../support/fixture.ts";

const peer = (id: string, face: Partial<Service>): Service => {
  return { id, section: id, title: id, description: "", skill: id, settings: Type.Object({}), tools: [], ...face };
};
const open = (...peers: Service[]) =>
  openHarness({ services: [...peers, overview], config: { overview: { timeoutMs: 300 } }, folder: scratchFolder() });
const hang = () => new Promise<never>(() => {});
const broken = () => Promise.reject(new ErrandError("unauthorized", "Put in a valid key."));

describe("errands_briefing", () => {
  const section = (heading: string, lines: string[]) => async () => [{ heading, lines, more: "list_more" }];

  test("asks side by side, and gives a slow or broken service one line", async () => {
    // Each of these two answers only once the other has been asked.
    const [asked, both] = [[] as number[], Promise.withResolvers<void>()];
    const meet = (lines: string[]) => async () => {
      if (asked.push(1) === 2) both.resolve();
      return both.promise.then(section("Due", lines));
    };
    const peers = { Tasks: meet(["Oak planks"]), Slow: hang, Broken: broken, Quiet: meet([]) };
    const errands = open(...Object.entries(peers).map(([id, briefing]) => peer(id, { briefing })));
    const { text, details } = await errands.call("errands_briefing");
    expect(text).toContain("Tasks: Due (1):\n- Oak planks");
    expect(text).toContain("Nothing waiting in Quiet.\nSlow is not included. It gave no answer within 1 s.");
    expect(text).toContain("Broken is not included. Put in a valid key.");
    expect(details).toEqual({ status: "completed", count: 1, partial: true, unavailable: ["Slow", "Broken"] });
  });

  test("takes what a service has read by its deadline, and marks the briefing as partial", async () => {
    const tasks = peer("Tasks", {
      async briefing({ signal, timeLeft }) {
        expect(timeLeft()).toBeLessThanOrEqual(300);
        await once(signal, "abort");
        return [
          { heading: "Due", lines: ["Oak planks"], more: "list_more", note: "Boat was not read.", isPartial: true },
        ];
      },
    });
    const { text, details } = await open(tasks).call("errands_briefing");
    expect(text).toContain("- Oak planks\nBoat was not read.");
    expect(details).toEqual({ status: "completed", count: 1, partial: true });
  });

  test("keeps every section within the one budget", async () => {
    const peers = Array.from({ length: 12 }, (_, n) =>
      peer(`s${n}`, { briefing: section("Due", Array(99).fill("x".repeat(999))) }),
    );
    const { text } = await open(...peers).call("errands_briefing");
    expect(text.match(/: Due \(99\):\n- x/g)).toHaveLength(12);
    expect(text.match(/more: list_more/g)).toHaveLength(12);
    expect(text).not.toContain("were left out");
  });
});

describe("errands_search_messages", () => {
  const NOON = Date.parse("2027-03-01T12:00Z");
  const usual = {
    chatId: "c",
    chatName: "Ann",
    network: "SMS",
    fromMe: false,
    senderName: "Ann",
    text: "ok",
    labels: [],
  };
  const archive = (id: string, rows: object[]) => {
    const all = rows.map((row, n) => ({ ...usual, id: `${id}${n}`, sentAt: NOON, ...row }));
    return peer(id, {
      async searchMessages({ since = 0, until = Infinity, limit }) {
        const hits = all
          .filter(({ sentAt }) => sentAt >= since && sentAt < until)
          .toSorted((a, b) => b.sentAt - a.sentAt);
        return { messages: hits.slice(0, limit), hasMore: hits.length > limit };
      },
    });
  };
  const search = async (errands, args = {}) =>
    (await errands.call("errands_search_messages", { query: "ok", format: "json", ...args })).details;

  test.for([
    ["stamped a little later by the bridge", { network: "Google Messages", sentAt: NOON + 20_000 }, 1],
    [
      "under another name but the same number",
      { chatName: "Mum", senderNumber: "(202) 555-0123", sentAt: NOON + 9000 },
      1,
    ],
    ["on another network", { network: "Signal" }, 2],
    ["from another number", { senderNumber: "+12025550199" }, 2],
    ["in the other direction", { fromMe: true }, 2],
    ["an hour later", { sentAt: NOON + 60 * MINUTE }, 2],
  ] as const)("the same words %s", async ([, other, count]) => {
    const errands = open(archive("texts", [{ senderNumber: "+12025550123" }]), archive("chats", [other]));
    expect((await search(errands)).items).toHaveLength(count);
  });

  test("a text that was sent twice stays two, and a bare until includes its day", async () => {
    const rows = [{}, { sentAt: NOON + 5000 }, { sentAt: NOON + DAY }];
    const { items } = await search(open(archive("texts", rows), archive("chats", rows)), { until: "1 March 2027" });
    expect(items.map(({ sources }) => sources.length)).toEqual([2, 2]);
  });

  test("paging skips and repeats nothing, across ties and twins", async () => {
    const [texts, chats] = [archive("texts", []), archive("chats", [])];
    const errands = open(texts, chats);
    const message = fc.record({ at: fc.nat(12), holders: fc.constantFrom("texts", "chats", "both"), lag: fc.nat(3) });
    await fc.assert(
      fc.asyncProperty(
        fc.array(message, { maxLength: 25 }),
        fc.integer({ min: 1, max: 6 }),
        async (messages, limit) => {
          const rowsOf = (id: string) =>
            messages.flatMap(({ at, holders, lag }, n) => {
              const sentAt = NOON + (at + (id === "chats" ? lag : 0)) * 1000;
              return [id, "both"].includes(holders) ? { sentAt, text: `ok ${n}` } : [];
            });
          Object.assign(texts, archive("texts", rowsOf("texts")));
          Object.assign(chats, archive("chats", rowsOf("chats")));
          const seen: string[] = [];
          let cursor;
          do {
            const page = await search(errands, { limit, cursor });
            seen.push(...page.items.map(({ text }) => text));
            cursor = page.cursor;
          } while (cursor);
          expect(seen.toSorted()).toEqual(messages.map((_, n) => `ok ${n}`).toSorted());
        },
      ),
      { seed: SEED, numRuns: 200 },
    );
  });

  test("a broken service is named, and is never taken for no match", async () => {
    const down = peer("chats", { searchMessages: broken });
    expect(await search(open(archive("texts", [{}]), down))).toMatchObject({ count: 1, unavailable: ["chats"] });
    expect(await search(open(down))).toMatchObject({ status: "failed" });
    const { text } = await open(archive("texts", [{}, {}]), down).call("errands_search_messages", {
      query: "ok",
      limit: 1,
    });
    expect(text).toContain("a later page does not make up for the gap");
  });

  test("a service that stops early is followed to its end, with nothing skipped", async () => {
    const times = [1, 500, 501, 990].map((minutes) => NOON - minutes * MINUTE);
    const slow = peer("chats", {
      // It looks through 100 minutes a call.
      async searchMessages({ until = NOON }) {
        const searchedBackTo = until - 100 * MINUTE;
        const found = times.filter((sentAt) => sentAt < until && sentAt > searchedBackTo);
        const messages = found.map((sentAt) => ({ ...usual, network: "Signal", id: String(sentAt), sentAt }));
        return { messages, hasMore: searchedBackTo >= times.at(-1)!, searchedBackTo };
      },
    });
    const others = [300, 2000].map((minutes) => NOON - minutes * MINUTE);
    const errands = open(
      slow,
      archive(
        "texts",
        others.map((sentAt) => ({ sentAt })),
      ),
    );
    const pages = [await search(errands)];
    while (pages.at(-1).cursor) pages.push(await search(errands, { cursor: pages.at(-1).cursor }));
    const seen = pages.flatMap(({ items }) => items.map(({ sent_at }) => Date.parse(sent_at)));
    expect(seen).toEqual([...times, ...others].toSorted((a, b) => b - a));
  });

  test("a service that stops without saying where is not taken for no match", async () => {
    const errands = open(peer("chats", { searchMessages: async () => ({ messages: [], hasMore: true }) }));
    const { text, details } = await errands.call("errands_search_messages", { query: "ok" });
    expect(text).toMatch(/No match in chats so far[^]*Not all of chats was searched/);
    expect(details.partial).toBe(true);
  });

  test("is offered only with a service that holds messages", () => {
    expect(open(peer("tasks", {})).offered()).not.toContain("errands_search_messages");
    expect(open(archive("texts", [])).offered()).toContain("errands_search_messages");
  });
});

describe("errands_find_person", () => {
  const book = (id: string, people: object[]) =>
    peer(id, {
      findPeople: async () => people.map((person) => ({ name: "Ann", numbers: [], ids: [], chats: [], ...person })),
    });
  const find = async (...peers: Service[]) =>
    (await open(...peers).call("errands_find_person", { person: "Ann", format: "json" })).details.items;

  test("merges on a number or an id, also through a third entry", async () => {
    const chat = { id: "!a", name: "Ann", network: "Signal", isGroup: false };
    const people = await find(
      book("chats", [
        { ids: ["@ann"], chats: [chat] },
        { ids: ["@sms"], numbers: ["202-555-0123"] },
        { ids: ["@ann", "@sms"] },
      ]),
      book("texts", [{ name: "Mum", numbers: ["+12025550123"] }]),
    );
    expect(people).toMatchObject([{ names: ["Ann", "Mum"], numbers: ["+12025550123"], chats: [{ chat_id: "!a" }] }]);
  });

  test("never merges on a name, or on ids of different services", async () => {
    expect(await find(book("texts", [{ ids: ["17"] }]), book("chats", [{ ids: ["17"] }]))).toHaveLength(2);
  });

  test("a national number does not join two people in different countries", async () => {
    const abroad = [{ numbers: ["+12025550123"] }, { numbers: ["+442025550123"] }];
    expect((await find(book("texts", [{ numbers: ["2025550123"] }]), book("chats", abroad))).length).toBeGreaterThan(1);
  });
});

describe("errands_activity", () => {
  const plan = { id: "P1", dueAt: Date.parse("2099-03-01T09:00Z"), summary: "P1: call the dentist" };

  function withCall(face: Partial<Service>) {
    const errands = open(peer("calls", face), peer("tasks", {}));
    const { journal } = errands.installation;
    const names = {
      service: "calls",
      tool: "start_call",
      kind: "call",
      target: "t",
      fingerprint: "f",
      summary: "Call Bo",
    };
    journal.finish(
      journal.begin({ ...names, action: {}, approvedBy: "person", requestedBy: undefined }).id!,
      "running",
      "Accepted. It had not ended when last seen.",
    );
    return errands;
  }

  test("says how something ended once that is known", async () => {
    const errands = withCall({
      updateOutcomes: async ({ journal }) =>
        journal.recordEnding(1, { state: "completed", outcome: "Nobody answered." }),
    });
    expect(await errands.slash("activity")).toContain("Call Bo\n  → Nobody answered.");
  });

  test("says when it could not find out, and still lists the write", async () => {
    const { text, details } = await withCall({ updateOutcomes: broken }).call("errands_activity");
    expect(text).toMatch(/last seen\.\ncalls could not say how things ended\. Put in a valid key/);
    expect(details).toMatchObject({ count: 1, partial: true, unavailable: ["calls"] });
  });

  test("lists saved plans, except where the filters rule them out", async () => {
    const errands = withCall({ savedErrands: () => [plan] });
    const activity = (args: object) => errands.call("errands_activity", args);
    expect((await errands.call("errands_briefing")).text).toContain("Saved for later (1):\n- P1: call the dentist");
    expect((await activity({})).text).toContain("Saved for later, and not done yet (1):\n- P1: call the dentist");
    expect((await activity({ format: "json" })).details.saved).toEqual([
      { service: "calls", id: "P1", due_at: "2099-03-01T09:00:00.000Z", summary: plan.summary },
    ]);
    for (const filter of [{ service: "tasks" }, { unknown_only: true }, { until: "yesterday" }]) {
      expect((await activity(filter)).text).not.toContain("dentist");
    }
  });

  test("names the service that a part of a name matched", async () => {
    const errands = withCall({});
    expect((await errands.call("errands_activity", { service: "call" })).text).toContain("What Errands did in calls,");
    expect((await errands.call("errands_activity", { service: "task" })).text).toContain("on record in tasks.");
  });

  test("shows what was only accepted as under way, for a day", async () => {
    const errands = withCall({ updateOutcomes: async () => {} });
    expect((await errands.call("errands_activity")).text).toContain("· under way ·");
    const { items } = (await errands.call("errands_activity", { format: "json" })).details;
    expect(items).toMatchObject([{ status: "completed", under_way: true }]);
    errands.clock.advance(DAY);
    expect((await errands.call("errands_activity")).text).toContain("· done ·");
  });

  test("asks about a wrong service and an unclear date at once", async () => {
    const { details } = await withCall({}).call("errands_activity", { service: "cals", since: "3/4/2026" });
    expect(details).toMatchObject({ missing: ["since", "service"], options: expect.any(Array) });
  });
});

describe("a write in doubt", () => {
  async function loseReply(service = sampleService()) {
    const board = await setUpBoard({ service });
    const errands = openHarness({
      ...board.errands.options,
      services: [service, overview],
      config: { ...board.errands.options.config, autoApprove: ["*"] },
    });
    await errands.call("board_send", { to: "ben", text: "Hello" });
    board.server.inject({ on: "write", times: 1, answer: "drop" });
    await errands.call("board_send", { to: "ana", text: "See you at 7" });
    return errands;
  }

  test("is in the briefing, and in the activity with who allowed it", async () => {
    const errands = await loseReply();
    expect((await errands.call("errands_briefing")).text).toMatch(/outcome is unknown \(1\):\n- #2 .*See you at 7/);
    const filter = { service: "BOARD", since: "yesterday" };
    const first = await errands.call("errands_activity", { ...filter, limit: 1 });
    expect(first.text).toMatch(/#2 .* OUTCOME UNKNOWN · board_send · allowed by the rule autoApprove:\*/);
    const rest = await errands.call("errands_activity", { ...filter, cursor: first.details.cursor, format: "json" });
    expect(rest.details.items).toMatchObject([{ id: 1, status: "completed" }]);
    expect((await errands.call("errands_activity", { unknown_only: true })).details.count).toBe(1);
  });

  test("is settled by a person, never by a rule, and then stops forcing prompts", async () => {
    const errands = await loseReply();
    const finding = { journal_id: 2, happened: false };
    expect((await errands.call("errands_settle_write", finding, { approval: "no-hook" })).details.status).toBe(
      "blocked",
    );
    expect((await errands.call("errands_settle_write", finding)).prompt?.description).toContain("See you at 7");
    expect(errands.journal()[1]).toMatchObject({ status: "failed", settledBy: "person" });
    expect((await errands.call("board_send", { to: "ana", text: "See you at 7" })).prompt).toBeUndefined();
    expect((await errands.call("errands_settle_write", finding)).details.error.code).toBe("not_in_doubt");
  });

  test("is looked into when the activity is listed", async () => {
    const findings = [undefined, completed("Found it.")];
    const errands = await loseReply(sampleService({ send: { settle: async () => findings.shift() } }));
    expect((await errands.call("errands_activity")).text).toContain("done (settled by looking)");
  });
});

describe("the journal", () => {
  const plants = { to: "ana", text: "Water the plants" };

  async function withWrite() {
    const service = sampleService();
    const { options } = (await setUpBoard({ service })).errands;
    const config = { ...options.config, autoApprove: ["board_*"] };
    const errands = openHarness({ ...options, services: [service, overview], config });
    await errands.call("board_send", plants);
    return errands;
  }

  test("a write that a guard dropped is listed in the briefing and the activity, until settling lifts the guard", async () => {
    const errands = await withWrite();
    const unattended = () => errands.call("board_send", plants, { approval: "no-hook" });
    expect((await unattended()).details.status).toBe("blocked");
    expect((await errands.call("errands_briefing")).text).toMatch(/not done.* \(1\):\n- .*like #1: .*Water the plants/);
    const { text, details } = await errands.call("errands_activity");
    expect([text, details.dropped]).toEqual([expect.stringMatching(/NOT DONE.*\n- .*repeat of #1: .*the plants/), 1]);

    // By now only the guard that the drop set is left.
    errands.clock.advance(5 * MINUTE);
    const settle = (happened: boolean) => errands.call("errands_settle_write", { journal_id: 1, happened });
    expect((await settle(false)).details.error.code).toBe("not_in_doubt");
    expect((await settle(true)).text).toContain("no longer holds back");
    for (const tool of ["errands_briefing", "errands_activity"])
      expect((await errands.call(tool)).text).not.toMatch(/not done/i);
    expect(await errands.call("board_send", plants)).toMatchObject({
      prompt: undefined,
      details: { status: "completed" },
    });
  });

  test("the activity shows what can still be undone", async () => {
    const errands = await withWrite();
    const undoable = async () => {
      const { items } = (await errands.call("errands_activity", { format: "json" })).details;
      return items.filter(({ can_undo, tool }) => can_undo && tool === "board_send").map(({ id }) => id);
    };
    await errands.call("board_send", { to: "ben", text: "Hello" });
    expect(await undoable()).toEqual([2, 1]);
    await errands.call("errands_undo");
    expect((await errands.call("errands_activity")).text).toMatch(/#2 .*undone by #3[^]*#1 .*can be undone/);
    errands.clock.advance(errands.context(overview).undoWindowMs + 1);
    expect(await undoable()).toEqual([]);
  });
});
