import { describe, expect, test } from "vitest";
import { DAY, HOUR, type MessageQuery, MINUTE } from "../../plugins/core/index.ts";
import { googleMessages } from "../../plugins/google-messages/index.ts";
import { ME, type SampleChat, type SampleMessage } from "../stand-ins/google-messages/archive.ts";
import { ALICE, BOB, daysAgo } from "../stand-ins/google-messages/index.ts";
import { BACKENDS, open } from "./support.ts";

type Said = Omit<SampleMessage, "chat" | "at"> & { at?: number };

const hers = (body: string, rest: Said = {}): Said => ({ from: ALICE.id, body, ...rest });
const mine = (body: string, rest: Said = {}): Said => ({ body, ...rest });
const [DIRECT, UNREAD] = [{ members: [ALICE] }, { members: [ALICE], unread: true }];
const GROUP = { members: [ALICE, BOB], unread: true };
const BANK = { members: [{ id: "9", name: "", number: "26266" }] };

describe.for(BACKENDS)("the briefing with backend %s", (backend) => {
  const ago = (ms: number) => ({ at: Date.now() - ms });
  const cases: [string, Omit<SampleChat, "id">, Said[], Record<string, string[]>][] = [
    [
      "an unread bill",
      UNREAD,
      [mine("Hi"), hers("please pay by Friday"), hers("Thanks")],
      { Unread: ["please pay by Friday", "Thanks"] },
    ],
    [
      "a request behind chatter",
      UNREAD,
      ["Call me", "a", "b", "c"].map((body) => hers(body)),
      { Unread: ["Call me", "b", "c"] },
    ],
    ["old news before an unread text", UNREAD, [hers("Old", ago(3 * DAY)), hers("New")], { Unread: ["New"] }],
    ["an unread reaction", UNREAD, [mine("Lunch at 1?"), hers("Liked “Lunch at 1?”")], {}],
    ["a question that was read", DIRECT, [hers("你来吗?我在等")], { Questions: ["你来吗?我在等"] }],
    ["one that was answered", DIRECT, [hers("Lunch?"), mine("Yes")], {}],
    ["one with only a draft", DIRECT, [hers("Lunch?"), mine("Ye", { status: 3 })], { Questions: ["Lunch?"] }],
    ["one answered by a reaction", DIRECT, [hers("Lunch?", { reactions: ["👍"], reactedBy: ME.id })], {}],
    [
      "one that its sender reacted to",
      DIRECT,
      [hers("Lunch?", { reactions: ["👀"], reactedBy: ALICE.id })],
      { Questions: ["Lunch?"] },
    ],
    ["one that was deleted", DIRECT, [hers("Lunch?", { status: 300 })], {}],
    ["one that has lapsed", DIRECT, [hers("Lunch?", ago(8 * DAY)), hers("Bye")], {}],
    ["a survey that was read", BANK, [hers("How did we do?", { from: "9" })], {}],
    ["a group's question to another", GROUP, [hers("Bob, is Samantha coming?")], {}],
    ["a mention", GROUP, [hers("@Sam can you drive?"), hers("I have snacks")], { Unread: ["@Sam can you drive?"] }],
    [
      "a reply",
      GROUP,
      [mine("I can drive", { id: "own" }), hers("From where?", { replyTo: "own" })],
      { Unread: ["From where?"] },
    ],
    [
      "the person's own request",
      DIRECT,
      [mine("Can you send the deck"), mine("No rush")],
      { Waiting: ["Can you send the deck"] },
    ],
    ["one that got a reaction", DIRECT, [mine("Lunch?", { reactions: ["👍"] })], {}],
    ["one that never went out", DIRECT, [mine("Lunch?", { status: 8 })], {}],
  ];

  test("lists what is the person's to read or answer, and what they wait for", async () => {
    const { world, errands } = await open({ backend, samples: false });
    for (const [id, chat, said] of cases) {
      world.addChat({ ...chat, id, lastAt: Date.now() - HOUR });
      world.addMessages(said.map((message, n) => ({ at: Date.now() - HOUR + n * MINUTE, ...message, chat: id })));
    }
    const sections = await googleMessages.briefing!(errands.context(googleMessages));
    for (const [id, , , expected] of cases) {
      const listed = sections.flatMap(({ heading, messages }) => {
        const texts = messages!.filter((message) => message?.chatId === id).map((message) => message!.text);
        return texts.length > 0 ? [[heading.split(" ")[0], texts]] : [];
      });
      expect(Object.fromEntries(listed), id).toEqual(expected);
    }
    expect(sections[0].note).toBe(
      'More texts in "Alice Nguyen". Also unread, with no text that looks meant for you: "Alice Nguyen", "Alice Nguyen, Bob Okafor". gmessages_read_chat shows the rest.',
    );
  });
});

test("a briefing's line has the words and the ids, and a note says when the archive is behind", async () => {
  const { world, errands } = await open();
  world.addMessage({ chat: "41", from: ALICE.id, body: `${"News. ".repeat(40)}Please pay by Friday.`, at: Date.now() });
  const unread = async () => (await googleMessages.briefing!(errands.context(googleMessages)))[0];
  const { lines, note } = await unread();
  expect(lines[1]).toMatch(/^"Alice Nguyen": "Dinner at 7 on Friday\?" · \w{3} \S+ 18:30 · chat 41 #9003$/);
  expect([lines[2], note]).toEqual([expect.stringContaining('… "Please pay by Friday."'), undefined]);
  errands.clock.advance(HOUR);
  expect((await unread()).note).toContain("stale");
});

test("a search takes words in any order, and a person by number or id", async () => {
  const { errands } = await open();
  const find = (query: Partial<MessageQuery>) =>
    googleMessages.searchMessages!({ limit: 1, ...query }, errands.context(googleMessages));
  const sentAt = daysAgo(1, "18:30");
  const dinner = {
    chatName: ALICE.name,
    sentAt,
    fromMe: false,
    senderNumber: ALICE.number,
    text: "Dinner at 7 on Friday?",
  };
  expect(await find({ who: { ids: [], numbers: ["202 555 0123"] } })).toMatchObject({
    hasMore: true,
    messages: [dinner],
  });
  expect(await find({ who: { ids: [ALICE.id], numbers: [] }, text: "friday dinner" })).toMatchObject({
    messages: [dinner],
  });
  expect((await find({ who: "me" })).messages).toMatchObject([{ fromMe: true }]);
  expect((await find({ text: "dinner", until: sentAt })).messages).toEqual([]);
  expect((await find({ text: "named the" })).messages).toMatchObject([{ senderName: "", labels: ["system notice"] }]);
  expect(await find({ who: { ids: [], numbers: ["+4670000000"] } })).toMatchObject({ messages: [], hasMore: false });
});

test("a person comes with their numbers, their address-book entry and their chats", async () => {
  expect(await googleMessages.findPeople!("alice", (await open()).errands.context(googleMessages))).toMatchObject([
    {
      name: ALICE.name,
      numbers: [ALICE.number],
      ids: ["17"],
      card: "c17",
      chats: [{ id: "41" }, { id: "44", isGroup: true }],
    },
  ]);
});
