import { describe, expect, test } from "vitest";
import { googleMessages } from "../../plugins/google-messages/index.ts";
import { ALICE, BOB, daysAgo } from "../stand-ins/google-messages/index.ts";
import { allPages, BACKENDS, NOON, open } from "./support.ts";

const PARK = { id: "30", name: "Alice Park", number: "+12025550188" };

describe("naming a person", () => {
  test.for([
    "alice",
    "NGUYỄN",
    "ａｌｉｃｅ",
    "+1 202 555 0123",
    "(202) 555-0123",
    "tel:+12025550123",
    "555-0123",
    "17",
  ])("%s finds Alice", async (person) => {
    expect(await (await open()).search("dinner", { person })).toEqual(["Dinner at 7 on Friday?"]);
  });

  test.for(["Mom", "linda", "202 555 0167", "43"])("the chat %s is Mom's", async (chat) => {
    const { text } = await (await open()).errands.call("gmessages_read_chat", { chat });
    expect(text).toContain('Conversation with "Mom" (chat 43)');
  });

  test("several matches ask which, with values that settle it", async () => {
    const { world, errands, search } = await open();
    world.addContact(PARK);
    world.addContact({ id: "31", name: "Alice Nguyen", number: "+12025550199" });
    const { details } = await errands.call("gmessages_search", { query: "dinner", person: "Alice" });
    expect(details).toMatchObject({ status: "needs_input", missing: ["person"], reason: "ambiguous" });
    const answers = await Promise.all(details.options.map(({ value }) => search("dinner", { person: value })));
    expect(answers).toEqual([["Dinner at 7 on Friday?"], [], []]);
  });

  test("ids that share a number or an address-book entry are one person", async () => {
    const { world, errands, texts } = await open();
    const work = world.addContact({ id: "50", name: "Alice Nguyen", number: "+12025550777", contactId: "c17" });
    const unsaved = { id: "51", name: "", number: "2025550123" };
    world.addChat({ id: "60", members: [work] });
    world.addChat({ id: "61", members: [unsaved, BOB] });
    world.addMessage({ chat: "60", from: work.id, body: "From work", at: NOON });
    world.addMessage({ chat: "61", from: unsaved.id, body: "From a group", at: NOON - 1 });
    expect((await texts("gmessages_list_messages", { person: "Alice" })).slice(-2)).toEqual([
      "From work",
      "From a group",
    ]);
    const { details } = await errands.call("gmessages_read_chat", { person: "Alice" });
    expect(details).toMatchObject({ missing: ["chat"], options: [{ value: "41" }, { value: "60" }] });
    expect(await texts("gmessages_read_chat", { chat: work.number })).toEqual(["From work"]);
  });

  test("an unknown name or no name is asked about, not read as no messages", async () => {
    const { errands } = await open();
    const { text, details } = await errands.call("gmessages_list_messages", { person: "Zed" });
    expect(details).toMatchObject({ status: "needs_input", reason: "not_found" });
    expect(text).toContain("It holds 13 messages");
    expect((await errands.call("gmessages_read_chat")).details).toMatchObject({ missing: ["chat"] });
  });

  test("a chat's alias names it, and unreadable members cost it no messages", async () => {
    const { world, errands } = await open();
    world.addChat({ id: "70", members: [ALICE, BOB], alias: "Book club" });
    world.addMessage({ chat: "70", from: "99", body: "Chapter two", at: NOON, reactions: [] });
    world.database.exec("UPDATE conversations SET participants_json = '[{'; UPDATE messages SET reactions_json = '7'");
    const { text } = await errands.call("gmessages_read_chat", { chat: "book club" });
    expect(text).toMatch(/Group "Book club"[^]*incoming unknown: "Chapter two"/);
  });
});

describe.for(BACKENDS)("lists with backend %s", (backend) => {
  test("contacts show the alias first, hide nobody behind an exact name, and page", async () => {
    const { world, errands } = await open({ backend });
    world.addContact({ id: "32", name: "Alice", number: "+12025550111" });
    expect((await errands.call("gmessages_search_contacts", { query: "alice" })).details.count).toBe(2);
    expect((await errands.call("gmessages_search_contacts", { query: "0167" })).text).toContain(
      '"Mom" (also "Linda Owner") · +12025550167 · chat 43 · id 19',
    );
    const pages = await allPages(errands, "gmessages_search_contacts", { limit: 4, format: "json" });
    const names = pages.flatMap(({ details }) => details.items.map(({ display_name }) => display_name));
    expect(names).toEqual(["26266", "Alice", "Alice Nguyen", "Bob Okafor", "Mom", "李伟"]);
  });

  test("chats filter by unread, pinned and person, and an unread one shows what is waiting", async () => {
    const { world, errands } = await open({ backend });
    world.addMessage({ chat: "41", body: "Sure, wh", status: 3, at: daysAgo(1, "18:31") });
    const ids = async (args: object) =>
      (await errands.call("gmessages_list_chats", { ...args, format: "json" })).details.items.map(
        (chat) => chat.chat_id,
      );
    expect(await ids({ pinned_only: true })).toEqual(["43"]);
    expect(await ids({ person: "Bob" })).toEqual(["42", "44"]);
    const { text } = await errands.call("gmessages_list_chats", { unread_only: true });
    expect(text).toMatch(/^1 chat.*\nchat 41 "Alice Nguyen" .* unread .*\n {2}incoming "Alice Nguyen": "Dinner at 7/);
  });
});

test("a chat is as recent as its newest message, which gmcli's own time for it misses", async () => {
  const { world, errands } = await open();
  world.addMessage({ chat: "stub", from: BOB.id, body: "New", at: Date.now() });
  const { details } = await errands.call("gmessages_list_chats", { limit: 1, format: "json" });
  expect(details.items).toMatchObject([{ chat_id: "stub", latest: { sender: "Bob Okafor", text: "New" } }]);
});

describe("the face", () => {
  test("the briefing has each unread chat with its latest text, and says when the archive is behind", async () => {
    const { errands } = await open();
    const briefing = () => googleMessages.briefing!(errands.context(googleMessages));
    const line = /^chat 41 · \S+ 18:30 · incoming "Alice Nguyen": "Dinner at 7 on Friday\?" #9003$/;
    expect(await briefing()).toMatchObject([{ lines: [expect.stringMatching(line)], note: undefined }]);
    errands.clock.advance(3_600_000);
    expect(await briefing()).toMatchObject([{ note: expect.stringContaining("stale") }]);
  });

  test("search gives plain messages, asks about several people and finds nothing for none", async () => {
    const { world, errands } = await open();
    const find = (query: object) =>
      googleMessages.searchMessages!({ limit: 1, ...query }, errands.context(googleMessages));
    const sentAt = daysAgo(1, "18:30");
    expect(await find({ person: ALICE.number })).toMatchObject({
      hasMore: true,
      messages: [
        { chatName: ALICE.name, sentAt, fromMe: false, senderNumber: ALICE.number, text: "Dinner at 7 on Friday?" },
      ],
    });
    expect((await find({ text: "dinner", until: sentAt })).messages).toEqual([]);
    expect((await find({ text: "named the" })).messages).toMatchObject([{ senderName: "", labels: ["system notice"] }]);
    expect(await find({ person: "Zed" })).toMatchObject({ messages: [], hasMore: false });
    world.addContact(PARK);
    await expect(find({ person: "Alice" })).rejects.toMatchObject({ reply: { status: "needs_input" } });
  });

  test("a person comes with their numbers and chats", async () => {
    expect(await googleMessages.findPeople!("alice", (await open()).errands.context(googleMessages))).toMatchObject([
      { name: ALICE.name, numbers: [ALICE.number], ids: ["17"], chats: [{ id: "41" }, { id: "44", isGroup: true }] },
    ]);
  });
});
