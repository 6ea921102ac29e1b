import { describe, expect, test } from "vitest";
import { beeper } from "../../plugins/beeper/index.ts";
import { DAY, type MessageQuery } from "../../plugins/core/index.ts";
import { ALICE, ALICE_SMS, BOB, CHATS, INES, ME } from "../stand-ins/beeper/index.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { fillChat } from "./support.ts";

async function arrange() {
  const { world, errands } = await setUp(kit);
  const search = (query: Partial<MessageQuery>) =>
    beeper.searchMessages!({ limit: 9, ...query }, errands.context(beeper));
  const texts = async (query: Partial<MessageQuery>) => (await search(query)).messages.map(({ text }) => text);
  return { world, errands, search, texts };
}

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

  test("a number is found however it is spaced, and the gap in older messages is stated", async () => {
    const { world, search, texts } = await arrange();
    for (const text of ["Call (303) 555-0177", "or +13035550177", "not 720 555 0177"]) {
      world.addMessage(CHATS.bob, { at: Date.now() - 90 * DAY, text });
    }
    world.addMessage(CHATS.bob, { text: "it is 303 55 501 77" });
    fillChat(world, 210);
    for (const text of ["3035550177", "+1 303-555-0177"]) {
      expect(await texts({ text })).toEqual(["it is 303 55 501 77", "or +13035550177", "Call (303) 555-0177"]);
    }
    expect((await search({ text: "3035550177" })).note).toContain("a number is found only");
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

describe("the inbox", () => {
  test("asks for each chat's messages once, and stores none", async () => {
    const { world, errands } = await arrange();
    await beeper.inbox!(errands.context(beeper));
    const paths = world.server.requests.map(({ path }) => path).filter((path) => path.endsWith("/messages"));
    expect([paths.length, new Set(paths).size]).toEqual([4, 4]);
    expect(errands.storedBytes().includes("projector")).toBe(false);
  });

  test("in a group, a mention or a reply is for the person, however old the message replied to", async () => {
    const { world, errands } = await arrange();
    const { chatID } = fillChat(world, 0, { members: [BOB, INES] });
    const own = world.addMessage(chatID, { from: ME, at: Date.now() - 30 * DAY, text: "Booked" });
    const mine = [
      { text: "Which room?", linkedMessageID: own.id },
      { text: "Coming?", mentions: [ME.id] },
      { text: `<a href="https://matrix.to/#/${ME.id}">You</a> too?`, mentions: null },
    ];
    const others = [{ text: "Inés, are you in?", mentions: [INES.id] }, { text: "Same time?" }];
    for (const message of [...mine, ...others]) world.addMessage(chatID, message);
    const { messages } = (await beeper.inbox!(errands.context(beeper))).chats.find(({ id }) => id === chatID)!;
    expect(messages.filter(({ isForMe }) => isForMe).map(({ text }) => text)).toEqual([
      "You too?",
      "Coming?",
      "Which room?",
    ]);
  });

  test.for(["a reply", "a reaction", "a reaction's row", "a reaction's text"])(
    "%s answers either side's message",
    async (answer) => {
      const { world, errands } = await arrange();
      const asked = [
        [world.messagesIn(CHATS.alice)[2], "Can you bring the projector tomorrow?", ME],
        [world.addMessage(CHATS.bob, { from: ME, text: "Please send the key" }), "Please send the key", BOB],
      ] as const;
      expect((await errands.call("beeper_threads")).text).toMatch(/projector[^]*Waiting on others:\n.*the key/);
      for (const [message, words, from] of asked) {
        const row = {
          "a reply": { text: "Sure", linkedMessageID: message.id },
          "a reaction's row": { type: "REACTION", linkedMessageID: message.id },
          "a reaction's text": { text: `Liked “${words}”` },
        }[answer];
        if (row) world.addMessage(message.chatID, { from, ...row });
        else message.reactions = [{ participantID: from.id, reactionKey: "👍" }];
      }
      expect((await errands.call("beeper_threads")).text).not.toMatch(/projector|the key/);
    },
  );

  test("a chat that cannot be read is named, and the rest is shown", async () => {
    const { world, errands } = await arrange();
    world.server.inject({ on: ({ path }) => path.includes("AliceSignal"), answer: { status: 400, json: {} } });
    const { text, details } = await errands.call("beeper_threads");
    expect(text).toMatch(/did not answer for "Alice Nguyen" on Signal[^]*Dinner at 7/);
    expect(details.partial).toBe(true);
  });

  test("beeper_threads with no chat gives the three lists, and any of its threads can be resolved", async () => {
    const { world, errands } = await arrange();
    const { id } = world.addMessage(CHATS.bob, { from: ME, text: "钥匙放门口吧" });
    const rows = async () => (await errands.call("beeper_threads", { format: "json" })).details.items;
    expect(await rows()).toMatchObject([
      { waitingOn: "me", topic: expect.stringContaining("projector") },
      { waitingOn: "me", topic: "Dinner at 7 on Friday?" },
      { waitingOn: "others", threadID: id },
      { waitingOn: "me", topic: "Did the parcel arrive?", perhapsAnsweredBy: world.messagesIn(CHATS.bob)[1].id },
    ]);
    expect((await errands.call("beeper_threads", { chatID: CHATS.bob })).text).toContain(`#${id} unanswered`);
    await errands.call("beeper_update_thread", { chatID: CHATS.bob, action: "resolve", threadID: id });
    expect(JSON.stringify(await rows())).not.toContain("钥匙");
  });
});
