import { countTokens } from "gpt-tokenizer";
import { describe, expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../plugins/core/index.ts";
import { idsIn, readAll } from "../beeper/support.ts";
import { kit as quire } from "../quire/kit.ts";
import { type BeeperWorld, BOB, CHATS, INES, ME, type NewChat, type NewMessage } from "../stand-ins/beeper/index.ts";
import type { GoogleMessagesWorld } from "../stand-ins/google-messages/index.ts";
import { MARA } from "../stand-ins/quire/workspace.ts";
import { setUp } from "../support/fixture.ts";
import { fillAccount } from "./busy-account.ts";
import { kit } from "./kit.ts";

const ago = (ms: number) => Date.now() - ms;

async function arrange(companions = kit.companions) {
  const { errands, worlds } = await setUp({ ...kit, companions });
  const [beeper, archive]: [BeeperWorld, GoogleMessagesWorld] = [worlds.get("beeper"), worlds.get("google-messages")];
  const chat = (title: string, messages: NewMessage[], fields: Partial<NewChat> = {}) => {
    const { id } = beeper.addChat({ title, ...fields });
    return { chatID: id, ids: messages.map((message) => beeper.addMessage(id, message).id) };
  };
  const brief = async (args = {}) => (await errands.call("errands_briefing", args)).text;
  /** The first line of the paragraph that holds these words. */
  const listOf = async (words: string) =>
    (await brief())
      .split("\n\n")
      .find((part) => part.includes(words))
      ?.split(" (")[0];
  return { errands, worlds, beeper, archive, chat, brief, listOf };
}

describe("on a busy account", () => {
  test("all that was planted is in the first reply, and catching up starts with people", async () => {
    const { errands, beeper, archive, brief } = await arrange();
    const planted = fillAccount(beeper, archive, { chats: 300, active: 100 }, 1);
    const text = await brief();
    expect(planted.filter((words) => !text.includes(words))).toEqual([]);
    expect(text).not.toMatch(/Your code|shop\.example/);
    expect(countTokens(text)).toBeLessThan(1500);

    const first = (await errands.call("beeper_catch_up")).text;
    const unread = [0, 1, 2, 10].map((index) => planted[index]);
    const inOrderOf = (reply: string) => unread.toSorted((a, b) => reply.indexOf(a) - reply.indexOf(b));
    expect(unread.filter((words) => !first.includes(words))).toEqual([]);
    expect(inOrderOf(first)).toEqual(inOrderOf(text));
    expect(first).toMatch(/\d+ automatic senders.*\n.*\d+ muted, archived or low-priority chats/);
  });

  test("failed sends and overdue tasks come first, and are not cut for the chats", async () => {
    const { errands, worlds, chat, brief } = await arrange([...kit.companions!, quire]);
    const tasks = worlds.get("quire");
    for (let n = 0; n < 15; n += 1) tasks.addTask(tasks.shed, `Late ${n}`, { assignees: [MARA], due: "2020-01-01" });
    for (let n = 0; n < 40; n += 1) chat(`Friend ${n}`, [{ text: "Coming? ".repeat(20) }], { unreadCount: 1 });
    chat("Dan", [{ from: ME, text: "Gate code", sendStatus: { status: "FAIL_PERMANENT" } }]);
    const text = await brief();
    expect(text).toMatch(/^As of.*\n\nMessages that failed to send \(1\):\n- "Dan".*Gate code.*\n\nQuire: Overdue/);
    expect(text.match(/Late \d+/g)).toHaveLength(15);
    expect(text).toMatch(/and \d+ more: errands_briefing \{only: "answer"}/);
    const pages = await readAll(errands, "errands_briefing", { only: "answer" });
    expect(pages.flatMap((page) => page.text.match(/"Friend \d+"/g))).toHaveLength(40);
  });

  test.for(["beeper", "archive"])("login codes in %s are one counted line, which one call opens", async (holder) => {
    const { errands, archive, chat, brief, listOf } = await arrange();
    const add = (number: string, text: string, at: number) => {
      const members = [{ id: `@${number}`, name: "", number, phoneNumber: number }];
      if (holder === "beeper") return chat(number, [{ text, at }], { members, unreadCount: 1 });
      archive.addChat({ id: number, members, unread: true });
      return archive.addMessage({ chat: number, from: members[0].id, body: text, at });
    };
    add("+13035550177", "The rent is overdue", ago(DAY));
    for (let n = 10; n < 22; n += 1) add(n % 2 ? `220${n}` : `+183355501${n}`, `Din kod: 4821${n}`, ago(n * MINUTE));
    expect(await listOf("The rent is overdue")).toBe("They had the last word");
    expect(await brief()).toMatch(/Senders that look automatic \(13\).*only: "automatic"/);
    expect(await brief()).not.toContain("Din kod");
    const { details } = await errands.call("errands_briefing", { only: "automatic" }, { reader: "code" });
    expect(details.text.match(/Din kod/g)).toHaveLength(12);
  });

  test("someone whom the person wrote to long ago, or pinned, is never automatic", async () => {
    const { chat, listOf } = await arrange();
    chat("Gran", [{ from: ME, text: "Hi", at: ago(400 * DAY) }, { text: "https://photos.example/1" }]);
    chat("Bank", [{ text: "https://bank.example/2" }], { isPinned: true });
    for (const words of ["photos.example", "bank.example"]) expect(await listOf(words)).toBe("They had the last word");
  });
});

describe("the window", () => {
  test("is checked whole behind any number of newer chats, both ways, and is named", async () => {
    const { chat, brief, listOf } = await arrange();
    chat("Dan", [{ text: "Is the room free?", at: ago(3 * DAY) }]);
    chat("Eva", [{ from: ME, text: "Can I borrow the van?", at: ago(8 * DAY) }]);
    chat("Finn", [{ text: "Too long ago?", at: ago(15 * DAY) }]);
    for (let n = 0; n < 35; n += 1) chat(`Friend ${n}`, [{ from: ME, text: "Home" }, { text: "ok" }]);
    expect([await listOf("room free"), await listOf("the van")]).toEqual([
      "They had the last word",
      "Waiting on others, who have not written back",
    ]);
    expect(await brief()).toMatch(
      /Google Messages and Beeper were checked for the last 14 days, from \w{3} [\d-]+\.$/m,
    );
    expect(await brief()).not.toContain("Too long ago");
  });

  test("a group too busy to read whole is searched for the person's name, and said to be", async () => {
    const { errands, beeper, chat } = await arrange();
    beeper.pageSize = 100;
    const chatter = Array.from({ length: 210 }, () => ({ text: "lol" }));
    chat("Club", [{ text: "Sam has the key", at: ago(9 * DAY) }, ...chatter], { members: [BOB, INES] });
    const { text, details } = await errands.call("errands_briefing");
    expect(text).toMatch(/Sam has the key[^]*with these gaps:\nBeeper: Only the latest messages were read in "Club"/);
    expect(details.partial).toBe(true);
  });
});

test.for(["what time does it start", "你几点到", "Kan du betala den innan fredag"])(
  "the last word %j is shown, though it was read and came in the middle of a talk",
  async (text) => {
    const { chat, listOf } = await arrange();
    chat("Dan", [{ from: ME, text: "Party on Saturday", at: ago(HOUR) }, { text }]);
    expect(await listOf(text)).toBe("They had the last word");
  },
);

test("in a group the person's name counts, and a mention does even where it is muted", async () => {
  const { errands, chat, brief, listOf } = await arrange();
  const members = [BOB, INES];
  chat("Party", [{ text: "Sam can you bring the cake?" }, { text: "Samantha has plates" }], { members });
  const said = [{ text: "Your turn", mentions: [ME.id] }, { text: "Noise" }];
  const { ids } = chat("School", said, { members, isMuted: true, unreadCount: 2 });
  for (const words of ["the cake", "Your turn"]) expect(await listOf(words)).toBe("They had the last word");
  expect(await brief()).not.toMatch(/plates|Noise/);
  const shown = async (args = {}) =>
    idsIn(await errands.call("beeper_catch_up", args)).filter((id) => ids.includes(id));
  expect([await shown(), await shown({ only: "muted" })]).toEqual([[ids[0]], ids.toReversed()]);
});

test("what was followed by something else is perhaps answered", async () => {
  const { chat, brief } = await arrange();
  const [drive, dog] = [{ from: ME, text: "Who can drive on Sunday?", at: ago(HOUR) }, { text: "look at this dog" }];
  chat("Hikers", [drive, dog], { members: [BOB, INES] });
  chat("Dan", [drive, dog]);
  chat("Eva", [
    { text: "Please send the contract", at: ago(DAY) },
    { ...dog, from: ME },
  ]);
  const text = await brief();
  expect(text.match(/on Sunday\?"( #\d+)? \(perhaps answered\), .*this dog/g)).toHaveLength(2);
  expect(text).toMatch(/the contract"( #\d+)? \(perhaps answered\), me: "look at this dog"/);
});

test("a send that fails later is listed, until the same words have gone out", async () => {
  const { errands, beeper, listOf } = await arrange();
  await errands.call("beeper_send_message", { chatID: CHATS.bob, text: "Gate code is on the fridge" });
  beeper.messagesIn(CHATS.bob).at(-1).sendStatus = { status: "FAIL_PERMANENT" };
  expect(await listOf("the fridge")).toBe("Messages that failed to send");
  beeper.addMessage(CHATS.bob, { from: ME, text: "Gate code is on the fridge" });
  expect(await listOf("the fridge")).toBe("Waiting on others, who have not written back");
});

describe("across services", () => {
  test("one person is one entry, under the ids that take a reply", async () => {
    const lines = (await (await arrange()).brief()).split("\n").filter((line) => line.startsWith('- "Alice Nguyen"'));
    expect(lines).toEqual([expect.stringMatching(/AliceSignal.*projector.*AliceTexts.*Dinner at 7/)]);
  });

  test("a mark holds for the archive's copy too, and an open one is listed", async () => {
    const { errands, beeper, brief, listOf } = await arrange();
    const mark = (status: string) =>
      errands.call("beeper_mark_handled", {
        chatID: CHATS.aliceSms,
        messageIDs: [beeper.messagesIn(CHATS.aliceSms)[0].id],
        status,
      });
    await mark("open");
    expect([await listOf("Dinner at 7"), (await brief()).match(/Dinner at 7/g)?.length]).toEqual([
      "Beeper: Marked as open",
      1,
    ]);
    await mark("fixed");
    expect(await brief()).not.toContain("Dinner at 7");
  });

  test("a mark on the last word closes what came before it, also once more is said", async () => {
    const { errands, beeper, brief } = await arrange();
    await errands.call("beeper_mark_handled", { chatID: CHATS.aliceSms, messageIDs: ["#88004"], status: "fixed" });
    expect(await brief()).not.toMatch(/in town|back since Monday|Dinner at 7/);
    beeper.addMessage(CHATS.aliceSms, { text: "Or at 8?", at: Date.now() + 1000 });
    expect((await brief()).match(/in town|back since Monday|Or at 8/g)).toEqual(["Or at 8"]);
  });

  test("a mark on an earlier message closes only that one", async () => {
    const { errands, chat, brief } = await arrange();
    const said = ["Got the key?", "Paid the rent?", "Fed the cat?"].map((text, n) => ({ text, at: ago(HOUR - n) }));
    const { chatID, ids } = chat("Dan", said, { unreadCount: 3 });
    await errands.call("beeper_mark_handled", { chatID, messageIDs: [ids[1]] });
    expect((await brief()).match(/the key|the rent|the cat/g)?.toSorted()).toEqual(["the cat", "the key"]);
  });

  test.for(["45", "李伟"])(
    "a text that only the archive holds is marked in %s, closed and unmarked",
    async (chatID) => {
      const { errands, brief, listOf } = await arrange();
      const mark = (args: object) => errands.call("beeper_mark_handled", { chatID, messageIDs: ["#9012"], ...args });
      expect((await mark({ messageIDs: ["1"] })).text).toContain('"李伟" in Google Messages has no recent message "1"');
      await mark({ status: "open" });
      expect(await brief()).toMatch(/Marked as open.*\n.*#9012 in "李伟" \(google-messages 45\)/);
      await mark({ chatID: "google-messages 45", status: "fixed" });
      expect(await brief()).not.toContain("李伟");
      for (const { id } of errands.journal().toSorted((a, b) => b.id - a.id))
        await errands.call("errands_undo", { journal_id: id });
      expect(await listOf("李伟")).toBe("They had the last word");
    },
  );

  test("what Errands has on record of Beeper is listed while Beeper is down", async () => {
    const { errands, beeper, brief } = await arrange();
    const messageIDs = [beeper.messagesIn(CHATS.alice)[2].id];
    await errands.call("beeper_mark_handled", { chatID: CHATS.alice, messageIDs, status: "open" });
    await errands.call("beeper_send_message", { chatID: CHATS.bob, text: "Happy birthday", send_at: "in 2 days" });
    beeper.server.inject({ answer: { status: 400, json: {} } });
    expect(await brief()).toMatch(
      /Marked as open.*\n.*projector[^]*Saved for later.*\n.*birthday[^]*Beeper is not included/,
    );
  });

  test("an answer that the archive has not synced yet still counts", async () => {
    const { beeper, brief } = await arrange();
    beeper.addMessage(CHATS.aliceSms, {
      from: ME,
      text: "Yes",
      linkedMessageID: beeper.messagesIn(CHATS.aliceSms)[0].id,
    });
    expect(await brief()).not.toContain("Dinner at 7");
  });
});

test("catching up keeps its order from page to page, while messages are marked", async () => {
  const { errands, chat } = await arrange();
  const chats = ["Dan", "Eva", "Finn"].map((name) => {
    return chat(name, [{ text: "Hello" }, { text: "Free today?" }, { text: "Or not" }], { unreadCount: 3 });
  });
  const markAsked = () =>
    void errands.call("beeper_mark_handled", { chatID: chats[2].chatID, messageIDs: [chats[2].ids[1]] });
  const shown = (await readAll(errands, "beeper_catch_up", { limit: 2 }, markAsked)).flatMap(idsIn);
  expect(shown).toEqual(expect.arrayContaining(chats.flatMap(({ ids }) => [ids[0], ids[2]])));
  expect(new Set(shown).size).toBe(shown.length);
});
