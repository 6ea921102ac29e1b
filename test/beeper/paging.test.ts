import fc from "fast-check";
import { expect, test } from "vitest";
import { type ListPositions, walk, walkAll } from "../../plugins/beeper/client/paging.ts";
import type { ListPosition } from "../../plugins/beeper/model.ts";
import { SEED, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { fillChat, idsIn, readAll } from "./support.ts";

const item = (n: number) => ({ rank: String(n).padStart(5, "0") });

test("whatever the page sizes, cuts, arrivals and deletions, a walk over one list or several skips and repeats nothing", async () => {
  const upTo = (max: number, min = 0) => fc.integer({ min, max });
  const step = fc.record({
    size: upTo(12, 1),
    limit: upTo(15, 1),
    fit: upTo(15, 1),
    arrivals: upTo(14),
    drop: upTo(80),
  });
  await fc.assert(
    fc.asyncProperty(upTo(60), upTo(3, 1), fc.array(step, { minLength: 1 }), async (count, lists, steps) => {
      let held = Array.from({ length: count }, (_, n) => item(count - n));
      const [original, seen] = [[...held], [] as string[]];
      let from: ListPositions | undefined = [];
      for (let turn = 0, newest = count; from; turn += 1) {
        const { size, limit, fit, arrivals, drop } = steps[turn % steps.length];
        const reader =
          (list: number) =>
          async ({ page }: ListPosition) => {
            const older = held.filter(({ rank }) => Number(rank) % lists === list && (!page || rank < page));
            const items = older.slice(0, size);
            return { items: items.toReversed(), hasMore: older.length > size, next: items.at(-1)?.rank };
          };
        const walked = await walkAll(
          Array.from({ length: lists }, (_, list) => reader(list)),
          { limit },
          from,
        );
        const shown = walked.items.slice(0, fit);
        seen.push(...shown.map(({ rank }) => rank));
        from = walked.resumeAt(shown.length);
        held = [...Array.from({ length: arrivals }, () => item(++newest)).toReversed(), ...held];
        held = held.filter(({ rank }) => rank !== item(drop).rank);
      }
      const expected = original.filter((each) => held.includes(each) || seen.includes(each.rank));
      expect(seen).toEqual(expected.map(({ rank }) => rank));
    }),
    { seed: SEED, numRuns: 300 },
  );
});

test("a message whose time is out of step with its page is not skipped", async () => {
  const pages = { first: [9, 8, 2], second: [7, 6, 1] };
  const source = async ({ page = "first" }: ListPosition) => {
    return { items: pages[page].map(item), hasMore: page === "first", next: "second" };
  };
  const start = await walk(source, { limit: 2 });
  const rest = await walk(source, { limit: 9 }, start.resumeAt(2));
  expect([...start.items, ...rest.items]).toEqual([9, 8, 2, 7, 6, 1].map(item));
});

test.for([
  { pageSize: 7, oldestFirst: false },
  { pageSize: 50, oldestFirst: true },
])("a chat is read newest first through pages like %j, while messages arrive", async (quirks) => {
  const { world, errands } = await setUp(kit);
  Object.assign(world, quirks);
  const { chatID, ids } = fillChat(world, 64);
  const arrive = () => void Array.from({ length: 9 }, () => world.addMessage(chatID, { text: "new" }));
  const replies = await readAll(errands, "beeper_list_messages", { chatID, limit: 5, refresh: true }, arrive);
  expect(replies.flatMap(idsIn)).toEqual(ids);
});

test("the budget cuts between messages, and the cursor goes on from the cut", async () => {
  const { world, errands } = await setUp(kit);
  const { chatID, ids } = fillChat(world, 30, {}, () => '"long" '.repeat(200));
  const replies = await readAll(errands, "beeper_list_messages", { chatID, direction: "before" });
  expect(replies.length).toBeGreaterThan(4);
  expect(replies.flatMap(idsIn)).toEqual(ids);
  for (const { text } of replies) expect(text).not.toMatch(/characters/);
});

test("direction after gives what came since the reading that made the cursor, and pages to its end", async () => {
  const { world, errands } = await setUp(kit);
  const { chatID, messages } = fillChat(world, 30);
  const { cursor } = (await errands.call("beeper_list_messages", { chatID })).details;
  const args = { chatID, cursor, direction: "after", limit: 10 };
  expect((await errands.call("beeper_list_messages", args)).text).toContain("No newer messages");
  const at = messages.at(-1).timestamp;
  const fresh = Array.from({ length: 25 }, () => world.addMessage(chatID, { at, text: "new" }).id);
  expect((await readAll(errands, "beeper_list_messages", args)).flatMap(idsIn)).toEqual(fresh.toReversed());
});

test("direction after with no cursor reads back to dateAfter", async () => {
  const { world, errands } = await setUp(kit);
  const { chatID, messages, ids } = fillChat(world, 30);
  const args = { chatID, direction: "after", dateAfter: messages[4].timestamp };
  expect((await readAll(errands, "beeper_list_messages", args)).flatMap(idsIn)).toEqual(ids.slice(0, 25));
});

test("messages of one instant go by sort key, whatever its length", async () => {
  const { world, errands } = await setUp(kit);
  const { chatID } = fillChat(world, 0);
  const at = Date.now();
  const ids = ["98", "99", "100"].map((sortKey) => world.addMessage(chatID, { at, sortKey, text: "x" }).id);
  expect((await readAll(errands, "beeper_list_messages", { chatID, limit: 1 })).flatMap(idsIn)).toEqual(
    ids.toReversed(),
  );
});

test.for(["missing", "stuck"] as const)(
  "a %s cursor ends the list, and the reply says that there is more",
  async (cursors) => {
    const { world, errands } = await setUp(kit);
    world.cursors = cursors;
    const { chatID, ids } = fillChat(world, 45);
    const replies = await readAll(errands, "beeper_list_messages", { chatID });
    expect(replies.flatMap(idsIn)).toEqual(ids.slice(0, 20));
    expect(replies.at(-1)!.text).toContain("gave no way to reach it");
  },
);

test.for(["again", "empty"] as const)(
  "a chat whose start is followed by a page that is %s ends there",
  async (chatStart) => {
    const { world, errands } = await setUp(kit);
    world.chatStart = chatStart;
    const short = fillChat(world, 5);
    for (const tool of ["beeper_list_messages", "beeper_catch_up"]) {
      const reply = await errands.call(tool, { chatID: short.chatID });
      expect([idsIn(reply), reply.details.cursor]).toEqual([short.ids, undefined]);
      expect(reply.text).not.toMatch(/Update Beeper|not checked/);
    }
    const { chatID, ids } = fillChat(world, 45);
    expect((await readAll(errands, "beeper_list_messages", { chatID, limit: 15 })).flatMap(idsIn)).toEqual(ids);
  },
);

test("a page of nothing but reactions is not the end", async () => {
  const { world, errands } = await setUp(kit);
  const { chatID, ids } = fillChat(world, 2);
  for (let n = 0; n < 25; n += 1) world.addMessage(chatID, { type: "REACTION", text: "👍" });
  expect(idsIn(await errands.call("beeper_list_messages", { chatID }))).toEqual(ids);
});

test("a cursor is refused for another chat or query", async () => {
  const { world, errands } = await setUp(kit);
  const { cursor } = (await errands.call("beeper_list_messages", { chatID: fillChat(world, 30).chatID })).details;
  expect((await errands.call("beeper_list_messages", { chatID: "Bob Stone", cursor })).text).toContain(
    "another request",
  );
  expect((await errands.call("beeper_search_messages", { cursor })).text).toContain("another request");
});

test.for(["beeper_list_messages", "beeper_catch_up"])(
  "%s costs as much in a long chat as in a short one",
  async (tool) => {
    const { world, errands } = await setUp(kit);
    const cost = async (count: number) => {
      const { chatID } = fillChat(world, count);
      world.server.requests.length = 0;
      expect(idsIn(await errands.call(tool, { chatID }))).toHaveLength(20);
      return world.server.requests.length;
    };
    expect(await cost(5000)).toBe(await cost(100));
  },
);

test("search results and chats are paged without loss too", async () => {
  const { world, errands } = await setUp(kit);
  const { ids } = fillChat(world, 53);
  expect((await readAll(errands, "beeper_search_messages", { query: "note", limit: 30 })).flatMap(idsIn)).toEqual(ids);
  for (let n = 0; n < 120; n += 1) fillChat(world, 1);
  const replies = await readAll(errands, "beeper_search_chats", { limit: 33, format: "json" });
  const listed = replies.flatMap(({ details }) => details.items.map(({ chatID }) => chatID));
  expect(listed.toSorted()).toEqual(world.chats.map(({ id }) => id).toSorted());
});
