import { describe, expect, test } from "vitest";
import { DAY, HOUR, type MessageQuery, MINUTE, triage } from "../../plugins/core/index.ts";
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
      { answer: ["please pay by Friday"] },
    ],
    ["an unread reaction", UNREAD, [mine("Lunch at 1?"), hers("Liked “Lunch at 1?”")], {}],
    ["a question that was read", DIRECT, [hers("你几点到")], { answer: ["你几点到"] }],
    ["one with a word after it", DIRECT, [hers("Lunch?"), mine("Yes")], { perhaps: ["Lunch?"] }],
    ["one with only a draft", DIRECT, [hers("Lunch?"), mine("Ye", { status: 3 })], { answer: ["Lunch?"] }],
    ["one answered by a reaction", DIRECT, [hers("Lunch?", { reactions: ["👍"], reactedBy: ME.id })], {}],
    [
      "one that its sender reacted to",
      DIRECT,
      [hers("Lunch?", { reactions: ["👀"], reactedBy: ALICE.id })],
      { answer: ["Lunch?"] },
    ],
    ["one that was deleted", DIRECT, [hers("Lunch?", { status: 300 })], {}],
    ["one that has lapsed", DIRECT, [hers("Lunch?", ago(15 * DAY))], {}],
    ["an old one that is unread", UNREAD, [hers("Lunch?", ago(40 * DAY))], { answer: ["Lunch?"] }],
    ["a survey", BANK, [hers("How did we do?", { from: "9" })], { automatic: ["How did we do?"] }],
    [
      "a group's question to another",
      GROUP,
      [hers("Bob, is Samantha coming?")],
      { groups: ["Bob, is Samantha coming?"] },
    ],
    ["a name", GROUP, [hers("Sam can you drive"), hers("I have snacks")], { answer: ["Sam can you drive"] }],
    [
      "a reply",
      GROUP,
      [mine("I can drive", { id: "own" }), hers("From where?", { replyTo: "own" })],
      { answer: ["From where?"] },
    ],
    [
      "the person's own",
      DIRECT,
      [mine("Send the deck", ago(8 * DAY)), mine("No rush", ago(8 * DAY - MINUTE))],
      { waiting: ["Send the deck"] },
    ],
    ["one that got a reaction", DIRECT, [mine("Lunch?", { reactions: ["👍"] })], {}],
    ["one that never went out", DIRECT, [mine("Lunch?", { status: 8 })], { unsent: ["Lunch?"] }],
  ];

  test("holds what is the person's to read or answer, and what they wait for", async () => {
    const { world, errands } = await open({ backend, samples: false });
    for (const [id, chat, said] of cases) {
      world.addChat({ ...chat, id });
      world.addMessages(said.map((message, n) => ({ at: Date.now() - HOUR + n * MINUTE, ...message, chat: id })));
    }
    const inbox = await googleMessages.inbox!(errands.context(googleMessages));
    for (const [id, , , expected] of cases) {
      const concerns = (
        await triage({ ...inbox, chats: inbox.chats.filter((chat) => chat.id === id) }, Date.now())
      ).flat();
      expect(Object.fromEntries(concerns.map(({ kind, lead }) => [kind, [lead.text]])), id).toEqual(expected);
    }
  });
});

test("the inbox says when the archive is behind", async () => {
  const { errands } = await open();
  const note = async () => (await googleMessages.inbox!(errands.context(googleMessages))).note;
  expect(await note()).toBeUndefined();
  errands.clock.advance(HOUR);
  expect(await note()).toContain("stale");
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
