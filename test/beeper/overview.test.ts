import { describe, expect, test } from "vitest";
import { beeper } from "../../plugins/beeper/index.ts";
import { DAY, HOUR, type MessageQuery } from "../../plugins/core/index.ts";
import { ALICE, ALICE_SMS, BOB, CHATS, INES, ME } from "../stand-ins/beeper/index.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { fillChat } from "./support.ts";

async function arrange() {
  const { world, errands } = await setUp(kit);
  const search = (query: Partial<MessageQuery>) =>
    beeper.searchMessages!({ limit: 9, ...query }, errands.context(beeper));
  const texts = async (query: Partial<MessageQuery>) => (await search(query)).messages.map(({ text }) => text);
  const brief = async () => {
    const [unread, questions, waiting] = await beeper.briefing!(errands.context(beeper));
    return { unread, questions, waiting };
  };
  return { world, errands, search, texts, brief };
}

const wordsIn = (section) => section.messages.map(({ text }) => text);

test("accounts are one person on a shared number, never on a name", async () => {
  const { world, errands } = await arrange();
  const context = errands.context(beeper);
  world.addChat({ title: "Alice Nguyen", network: "Telegram" });
  const alice = { name: "Alice Nguyen", numbers: [ALICE.phoneNumber], ids: [ALICE.id, ALICE_SMS.id] };
  expect(await beeper.findPeople!("alice nguyen", context)).toMatchObject([alice, { numbers: [] }]);
  expect(await beeper.findPeople!("202-555-0123", context)).toMatchObject([alice]);
  expect((await errands.call("beeper_search_messages", { sender: "Alice" })).text).toContain("More than one person");
});

describe("searching", () => {
  test("someone's messages are what they wrote anywhere, and the person's own to them", async () => {
    const { search, texts } = await arrange();
    const bobs = ["Re: pricing page - the draft is with legal", "It did, thanks", "Did the parcel arrive?"];
    expect(await texts({ who: { ids: [BOB.id], numbers: [] } })).toEqual(bobs);
    expect(await texts({ who: { ids: [], numbers: ["(202) 555-0145"] } })).toEqual(bobs);
    expect(await search({ who: { ids: [BOB.id], numbers: [] }, limit: 2 })).toMatchObject({ hasMore: true });
    expect(await texts({ who: { ids: [], numbers: ["+12025550199"] } })).toEqual([]);
    expect(await texts({ who: "me" })).toEqual(["2. Fixed", "Welcome home", "It did, thanks"]);
  });

  test("all words must be there, whatever their order, accents and age, and quotes keep a phrase", async () => {
    const { world, texts } = await arrange();
    world.addMessage(CHATS.bob, { at: Date.now() - 400 * DAY, text: "Friday: dinner at the café" });
    world.addMessage(CHATS.bob, { text: "The cafe is closed" });
    expect(await texts({ text: "dinner Friday" })).toHaveLength(2);
    expect(await texts({ text: '"friday: dinner"' })).toHaveLength(1);
    for (const text of ["cafe", "ＣＡＦÉ"]) expect(await texts({ text })).toHaveLength(2);
  });

  test("says how far back other accents were looked for", async () => {
    const { world, search } = await arrange();
    fillChat(world, 210);
    expect(await search({ text: "cafe" })).toMatchObject({
      hasMore: false,
      note: expect.stringContaining("latest 200"),
    });
  });

  test("since is inclusive and until exclusive", async () => {
    const { world, search } = await arrange();
    const sentAt = Date.parse(world.messagesIn(CHATS.aliceSms)[0].timestamp);
    expect((await search({ text: "dinner", since: sentAt })).messages).toMatchObject([
      { sentAt, network: "Google Messages", senderNumber: ALICE.phoneNumber },
    ]);
    expect((await search({ text: "dinner", until: sentAt })).messages).toEqual([]);
  });
});

describe("the briefing", () => {
  test("shows the words of what is unread, a request first, and only counts what can wait", async () => {
    const { world, brief } = await arrange();
    for (const text of ["Please pay by Friday", "a", "b", "c", "Liked “It did, thanks”"])
      world.addMessage(CHATS.bob, { text });
    world.chat(CHATS.bob).unreadCount = world.chat(CHATS.deals).unreadCount = 5;
    const { unread } = await brief();
    expect(wordsIn(unread)).toEqual(["Please pay by Friday", "Can you bring the projector tomorrow?", "c", "b"]);
    expect(unread.lines[0]).toMatch(/"Please pay by Friday".*"Bob Stone" on WhatsApp.*5 unread/);
    expect(unread.note).toMatch(/"Launch team", where nothing was found.*1 muted, archived or low-priority chat/);
    expect(unread.note).toContain("beeper_catch_up shows");
  });

  test.for([
    [{ text: "Yes", linkedMessageID: "88003" }, "the person replied in #"],
    [{ text: "Yes" }, "the person has since written #"],
    [{ type: "REACTION", linkedMessageID: "88003" }, "the person reacted"],
  ] as const)("marks an unread message that was answered with %j", async ([row, mark]) => {
    const { world, brief } = await arrange();
    world.addMessage(CHATS.alice, {
      from: ME,
      text: "Lost",
      sendStatus: { status: "FAIL_PERMANENT", timestamp: new Date().toISOString() },
    });
    expect((await brief()).unread.lines.join()).not.toContain("the person");
    world.addMessage(CHATS.alice, { from: ME, ...row });
    expect((await brief()).unread.lines.find((line) => line.startsWith("#88003"))).toContain(mark);
  });

  test("asks for each chat's messages once", async () => {
    const { world, brief } = await arrange();
    await brief();
    const paths = world.server.requests.map(({ path }) => path).filter((path) => path.endsWith("/messages"));
    expect([paths.length, new Set(paths).size]).toEqual([4, 4]);
  });

  test("of a group, lists only what mentions the person or replies to them", async () => {
    const { world, brief } = await arrange();
    const { chatID } = fillChat(world, 0, { members: [BOB, INES], unreadCount: 7 });
    const own = world.addMessage(chatID, { from: ME, at: Date.now() - 2 * HOUR, text: "Booked" });
    for (let n = 0; n < 45; n += 1) world.addMessage(chatID, { at: Date.now() - HOUR, text: "chatter" });
    const mine = [
      { text: "Which room?", linkedMessageID: own.id },
      { text: "Coming?", mentions: [ME.id] },
      { text: `<a href="https://matrix.to/#/${ME.id}">You</a> too?`, mentions: null },
      { text: "Sam, are you in?" },
    ];
    const others = [{ text: "Inés, are you in?", mentions: [INES.id] }, { text: "Same time?" }, { text: "Lunch?" }];
    for (const message of [...mine, ...others]) world.addMessage(chatID, message);
    const { unread, questions } = await brief();
    const inGroup = (section) => section.messages.filter(({ chatId }) => chatId === chatID).map(({ text }) => text);
    expect(inGroup(questions)).toEqual(["Sam, are you in?", "You too?", "Coming?", "Which room?"]);
    expect(inGroup(unread)).toEqual(inGroup(questions).slice(0, 3));
  });

  test.for(["a word", "a reaction", "a reaction's row", "a reaction's text"])(
    "%s answers either side's request",
    async (answer) => {
      const { world, brief } = await arrange();
      const asked = [
        [world.messagesIn(CHATS.alice)[2], "Can you bring the projector tomorrow?", ME],
        [world.addMessage(CHATS.bob, { from: ME, text: "Please send the key" }), "Please send the key", BOB],
      ] as const;
      const before = await brief();
      expect([wordsIn(before.questions), wordsIn(before.waiting)]).toEqual([
        [asked[0][1], "Dinner at 7 on Friday?"],
        [asked[1][1]],
      ]);
      for (const [message, words, from] of asked) {
        const row = {
          "a word": { text: "Sure" },
          "a reaction's row": { type: "REACTION", linkedMessageID: message.id },
          "a reaction's text": { text: `Liked “${words}”` },
        }[answer];
        if (row) world.addMessage(message.chatID, { from, ...row });
        else message.reactions = [{ participantID: from.id, reactionKey: "👍" }];
      }
      const after = await brief();
      expect([wordsIn(after.questions), after.waiting.lines]).toEqual([["Dinner at 7 on Friday?"], []]);
    },
  );

  test("a chat that cannot be read is named, and the rest is shown", async () => {
    const { world, brief } = await arrange();
    world.server.inject({ on: ({ path }) => path.includes("AliceSignal"), answer: { status: 400, json: {} } });
    const { questions } = await brief();
    expect(questions).toMatchObject({ isPartial: true, note: expect.stringContaining("on Signal") });
    expect(wordsIn(questions)).toEqual(["Dinner at 7 on Friday?"]);
  });

  test("beeper_threads with no chat gives both lists", async () => {
    const { world, errands } = await arrange();
    world.addMessage(CHATS.bob, { from: ME, text: "你来吗?我在等" });
    const { text } = await errands.call("beeper_threads");
    expect(text).toMatch(
      /For the person to answer:\n.*projector.*\n.*Dinner.*\nWaiting on others:\n.*你来吗\?.*Bob Stone/,
    );
    const { details } = await errands.call("beeper_threads", { format: "json" });
    expect(details.items.map(({ waitingOn }) => waitingOn)).toEqual(["me", "me", "others"]);
  });
});
