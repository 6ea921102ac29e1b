import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toMessage } from "../../plugins/beeper/client/to-message.ts";
import { detectThreads } from "../../plugins/beeper/threads/branches.ts";
import { asTree } from "../../plugins/beeper/threads/tree.ts";
import { DAY, MINUTE } from "../../plugins/core/index.ts";
import { BOB, CHATS, createData, INES, ME, type User } from "../stand-ins/beeper/index.ts";
import { SEED, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { fillChat } from "./support.ts";

/** Who says what, and in reply to which earlier line. */
type Line = readonly [from: User, text: string, replyTo?: number];

async function detect(lines: readonly Line[], isGroup: boolean) {
  const data = createData();
  const { id } = data.addChat({ title: "Chat" });
  for (const [index, [from, text, replyTo]] of lines.entries()) {
    data.addMessage(id, { id: String(index), at: 1e12 + index, from, text, linkedMessageID: replyTo?.toString() });
  }
  const messages = await Promise.all(data.messagesIn(id).map((message) => toMessage(message, undefined, [ME as any])));
  return [...detectThreads(messages.toReversed(), isGroup).values()];
}

const outline = (threads) =>
  asTree(threads).map(({ thread, depth }) => `${">".repeat(depth)}${thread.status} ${thread.topic}`);

describe("detection", () => {
  const direct: Record<string, [Line[], string[]]> = {
    "a question in the middle": [[[BOB, "Hi. Lunch at 1? I'm buying"]], ["awaiting_response Lunch at 1?"]],
    "a full-width question mark": [[[BOB, "好的。明天几点？😊"]], ["awaiting_response 明天几点？"]],
    "marks in links, code and quotes": [
      [[BOB, "https://x.example/?a=1 `a ?`\n> why?\n```\n1. b?\n2. c\n```\n???"]],
      [],
    ],
    "the other side's next word": [
      [
        [BOB, "Lunch?"],
        [ME, "Sure"],
      ],
      ["resolved Lunch?"],
    ],
    "the asker's own next word": [
      [
        [BOB, "Lunch?"],
        [BOB, "Hungry"],
      ],
      ["awaiting_response Lunch?"],
    ],
    "a question back": [
      [
        [BOB, "Lunch?"],
        [ME, "When?", 0],
      ],
      ["awaiting_response Lunch?", ">awaiting_response When?"],
    ],
    "a reply to a plain message": [
      [
        [BOB, "Build is red"],
        [ME, "Looking", 0],
      ],
      ["open Build is red"],
    ],
    "a closing word": [
      [
        [BOB, "Build is red"],
        [ME, "Looking", 0],
        [ME, "Fixed."],
      ],
      ["resolved Build is red"],
    ],
    "a closing word that is hedged": [
      [
        [BOB, "Build is red"],
        [ME, "Not fixed yet. I'll say when it's done", 0],
      ],
      ["open Build is red"],
    ],
    "Re: lines": [
      [
        [BOB, "**Re: Venue** looks good"],
        [ME, "RE：venue - done"],
      ],
      ["resolved Venue"],
    ],
    "one answer to two subjects": [
      [
        [BOB, "Re: venue"],
        [BOB, "Re: catering"],
        [ME, "Re: venue\nRe: catering\nSame firm"],
      ],
      ["open venue", ">merged catering"],
    ],
    "a list answered by number": [
      [
        [BOB, "Todo\n1. Tent\n２．Which day?\n3) Map"],
        [ME, "1. done\n3. on it", 0],
      ],
      ["open Todo", ">awaiting_response Which day?", ">open Map", ">resolved Tent"],
    ],
    "a price and a lone number": [[[BOB, "3.50 each\n1. that is all"]], []],
  };
  test.for(Object.keys(direct))("%s", async (name) => {
    expect(outline(await detect(direct[name][0], false))).toEqual(direct[name][1]);
  });

  test.for([
    ["OK, it's all fixed now, thanks 🎉", "resolved"],
    ["好的，已经解决了", "resolved"],
    ["I'm done waiting for it", "open"],
    ["The fixed price is 40", "open"],
    ["Well done", "open"],
    ["That is done", "resolved"],
    ["is it done", "open"],
    ["Tell me when it's: done", "open"],
    ["Fixed, but the tests still fail", "open"],
    ["搞定不了", "open"],
  ])("%s leaves a thread %s", async ([text, status]) => {
    const lines: Line[] = [
      [BOB, "Build is red"],
      [ME, text, 0],
    ];
    expect(outline(await detect(lines, false))).toEqual([`${status} Build is red`]);
  });

  test("in a group, chatter answers nothing; a reply or one's own next word does", async () => {
    const lines: Line[] = [
      [BOB, "A?"],
      [INES, "lol"],
      [BOB, "B?"],
      [INES, "yes", 2],
      [BOB, "C?"],
      [ME, "yes"],
    ];
    expect(outline(await detect(lines, true))).toEqual(["awaiting_response A?", "resolved C?", "resolved B?"]);
  });

  test("any conversation gives a tree that holds each thread once", async () => {
    const words = fc.constantFrom(
      "Re: alpha",
      "Re: beta",
      "Re: gamma?",
      "why?",
      "done",
      "1. alpha",
      "2. beta?",
      "```",
      "ok",
    );
    const text = fc.array(fc.oneof(words, words, fc.string()), { maxLength: 4 }).map((lines) => lines.join("\n"));
    const line = fc.tuple(fc.constantFrom(ME, BOB, INES), text, fc.option(fc.nat(15), { nil: undefined }));
    await fc.assert(
      fc.asyncProperty(fc.array(line, { maxLength: 15 }), fc.boolean(), async (lines, isGroup) => {
        const threads = await detect(lines, isGroup);
        expect(
          asTree(threads)
            .map(({ thread }) => thread.id)
            .toSorted(),
        ).toEqual(threads.map(({ id }) => id).toSorted());
      }),
      { seed: SEED, numRuns: 300 },
    );
  });
});

describe("beeper_threads", () => {
  const launch = { chatID: CHATS.launch };
  const statuses = async (errands, chat = launch) => {
    const { details } = await errands.call("beeper_threads", { ...chat, format: "json" });
    return Object.fromEntries(details.items.map(({ topic, status }) => [topic, status]));
  };

  test("is a small tree with unanswered questions first, and reading twice changes nothing", async () => {
    const { world, errands } = await setUp(kit);
    world.addMessage(CHATS.launch, { text: "Re: venue" });
    const { text } = await errands.call("beeper_threads", launch);
    expect(text).toMatch(
      /heuristic.*\n#\d+ unanswered "Who writes.*\n.*"venue".*\n.*"Left before.*\n└ .* open "Pricing.*\n└ .* resolved/,
    );
    await errands.call("beeper_list_messages", { ...launch, refresh: true });
    errands.clock.advance(MINUTE);
    expect((await errands.call("beeper_threads", launch)).text).toBe(text);
    expect((await errands.call("beeper_threads", { ...launch, limit: 1 })).text).toContain("and 4 more");
  });

  test("the time beside a name is when that person wrote", async () => {
    const { world, errands } = await setUp(kit);
    const [list, , reply] = world
      .messagesIn(CHATS.launch)
      .map(({ timestamp }) => timestamp.slice(0, 16).replace("T", " "));
    expect((await errands.call("beeper_threads", launch)).text).toContain(
      `"Pricing page" · "Inés Park" · ${list} · last active ${reply}`,
    );
  });

  test("a thread is stale after 7 days, until someone takes it up again", async () => {
    const { world, errands } = await setUp(kit);
    errands.clock.advance(6 * DAY);
    expect(await statuses(errands)).toMatchObject({ "Pricing page": "open" });
    errands.clock.advance(DAY);
    expect(Object.values(await statuses(errands))).toEqual(["stale", "stale", "stale", "resolved"]);
    errands.clock.advance(MINUTE);
    world.addMessage(CHATS.launch, { at: errands.clock.now(), text: "Re: pricing page" });
    expect(await statuses(errands)).toMatchObject({ "Pricing page": "open", "Left before launch:": "open" });
  });

  test("earlier reading counts, but never across a gap that may hide the answer", async () => {
    const { world, errands } = await setUp(kit);
    const chat = { chatID: fillChat(world, 1, {}, () => "Old question?").chatID };
    const chatter = (count: number) => {
      for (let n = 0; n < count; n += 1) world.addMessage(chat.chatID, { text: "chatter" });
      errands.clock.advance(MINUTE);
    };
    for (const count of [0, 70, 70]) {
      chatter(count);
      expect(await statuses(errands, chat)).toEqual({ "Old question?": "awaiting_response" });
    }
    world.addMessage(chat.chatID, { from: ME, text: "The answer" });
    chatter(150);
    expect(await statuses(errands, chat)).not.toHaveProperty("Old question?");
  });

  test("a deleted question is gone, and one marked fixed is resolved", async () => {
    const { world, errands } = await setUp(kit);
    const question = world.messagesIn(CHATS.launch)[3];
    await errands.call("beeper_mark_handled", { ...launch, messageIDs: [question.id], status: "fixed" });
    expect(await statuses(errands)).toMatchObject({ "Who writes the Q&A for the press?": "resolved" });
    world.removeMessage(question);
    errands.clock.advance(MINUTE);
    expect(Object.keys(await statuses(errands))).toHaveLength(3);
  });

  test("fork, merge, resolve and reopen outlast further reading, and a repeat adds nothing", async () => {
    const { world, errands } = await setUp(kit);
    const update = (args: object) => errands.call("beeper_update_thread", { ...launch, ...args });
    const fork = { action: "fork", threadID: "pricing page", topic: "Discounts" };
    const { threadID } = (await update(fork)).details;
    expect((await update(fork)).details.threadID).toBe(threadID);
    await update({ action: "merge", threadID: `#${world.messagesIn(CHATS.launch)[3].id}`, into: threadID });
    await update({ action: "resolve", threadID });
    await update({ action: "reopen", threadID: "Login crash on Safari" });
    errands.clock.advance(MINUTE);
    const { text } = await errands.call("beeper_threads", launch);
    expect(text).toMatch(/└ \S+ open "Pricing page".*\n {2}└ \S+ resolved "Discounts".*\n {4}└ \S+ merged "Who writes/);
    expect(text).toContain('open "Login crash');
    expect(world.server.writes()).toEqual([]);
  });

  test.for([
    [{ action: "fork" }, { missing: ["topic"] }],
    [
      { action: "resolve", threadID: "nope" },
      { missing: ["threadID"], reason: "not_found" },
    ],
    [{ action: "merge", threadID: "Pricing page" }, { missing: ["into"] }],
    [{ action: "merge", threadID: "Left before launch:", into: "Pricing page" }, { error: { code: "invalid_input" } }],
  ])("the update %j is not made", async ([args, expected]) => {
    const { errands } = await setUp(kit);
    expect((await errands.call("beeper_update_thread", { ...launch, ...args })).details).toMatchObject(expected);
  });
});
