import { describe, expect, test } from "vitest";
import { DAY, MINUTE } from "../../plugins/core/index.ts";
import { CHATS, ME } from "../stand-ins/beeper/index.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { LOST_AFTER, LOST_BEFORE } from "./support.ts";

const SEND = "beeper_send_message";
const bob = { chatID: "Bob Stone" };
const note = { ...bob, text: "On my way, **5 < 6** minutes" };

describe("sending", () => {
  test("the journal does not keep the words of a message that is meant to disappear", async () => {
    const { world, errands } = await setUp(kit);
    world.chat(CHATS.bob).messageExpirySeconds = 3600;
    expect((await errands.call(SEND, note)).prompt?.description).toContain("On my way");
    expect(errands.journal()[0].summary).toContain("Bob Stone");
    await errands.call(SEND, { ...bob, text: "Never approved" }, { approval: "deny" });
    errands.clock.advance(11 * MINUTE);
    await errands.call("beeper_list_messages", bob);
    expect(["On my way", "Never approved"].filter((words) => errands.storedBytes().includes(words))).toEqual([]);
  });

  test("the prompt shows chat, network and the exact text, and that is what is sent", async () => {
    const { world, errands } = await setUp(kit);
    const [original] = world.messagesIn(CHATS.bob);
    const { prompt, details } = await errands.call(SEND, { ...note, replyToMessageID: `#${original.id}` });
    expect(prompt?.description.split("\n")).toEqual([
      'To: "Bob Stone" on WhatsApp (+12025550145)',
      "Text: “On my way, 5 < 6 minutes”",
      "Formatting applies: bold.",
      "In reply to: “Did the parcel arrive?”",
    ]);
    expect(world.changes).toEqual([
      { kind: "send", chatID: CHATS.bob, body: { text: note.text, replyToMessageID: original.id } },
    ]);
    expect(details.messageID).toBe(world.messagesIn(CHATS.bob).at(-1).id);
  });

  test.for([
    [undefined, { status: "completed", delivery: "accepted" }, "not confirmed"],
    [{ status: "PENDING" }, { status: "completed", delivery: "accepted" }, "not confirmed"],
    [{ status: "SUCCESS" }, { status: "completed", delivery: "sent" }, "No delivery receipt"],
    [
      { status: "SUCCESS", deliveredToUsers: ["@b:c"] },
      { status: "completed", delivery: "delivered" },
      "was delivered",
    ],
    [{ status: "FAIL_PERMANENT", message: "blocked" }, { status: "failed" }, "blocked"],
    [{ status: "FAIL_RETRIABLE" }, { status: "unknown" }, "do not repeat"],
  ] as const)("a status of %j is reported as %j", async ([sendStatus, expected, words]) => {
    const { world, errands } = await setUp(kit);
    Object.assign(world, { sendStatus, pendingLooks: 1 });
    const { details, text } = await errands.call(SEND, note);
    expect(details).toMatchObject(expected);
    expect(text).toContain(words);
    expect(world.changes).toHaveLength(1);
  });

  test("a message that the network refused is journalled as failed, and its retry needs no warning", async () => {
    const { world, errands } = await setUp(kit);
    world.sendStatus = { status: "FAIL_PERMANENT" };
    await errands.call(SEND, note);
    expect(errands.journal()[0].status).toBe("failed");
    expect((await errands.call(SEND, note)).prompt?.description).toMatch(/^To:/);
  });

  test("a pending id that is never found is looked for in the chat", async () => {
    const { world, errands } = await setUp(kit);
    Object.assign(world, { pendingLooks: Infinity, sendStatus: { status: "FAIL_PERMANENT" } });
    world.addMessage(CHATS.bob, { from: ME, text: note.text, sendStatus: { status: "SUCCESS" } });
    const { details } = await errands.call(SEND, note);
    expect(details).toMatchObject({ status: "failed", messageID: world.messagesIn(CHATS.bob).at(-1).id });
  });

  test("a first name is enough, and the prompt shows the whole one and no bot", async () => {
    const { world, errands } = await setUp(kit);
    world.chat(CHATS.bob).participants.items.unshift({ id: "@bot:x", fullName: "Bridge bot", isNetworkBot: true });
    const { prompt } = await errands.call(SEND, { chatID: "bob", text: "👍" });
    expect(prompt?.description).toBe('To: "Bob Stone" on WhatsApp (+12025550145)\nText: “👍”');
  });

  test("a message stays accepted when its status cannot be read", async () => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ on: ({ path }) => path.includes("pending"), answer: { status: 500 } });
    expect((await errands.call(SEND, note)).details).toMatchObject({ status: "completed", delivery: "accepted" });
  });

  test("a text wholly in quotation marks keeps them, and shows in the very next read", async () => {
    const { errands } = await setUp(kit);
    await errands.call("beeper_list_messages", bob);
    await errands.call(SEND, { ...bob, text: '"<b>To be</b>"' });
    const { details } = await errands.call("beeper_list_messages", { ...bob, format: "json" });
    expect(details.items[0].text).toBe('"<b>To be</b>"');
  });

  test.for([
    [{}, { missing: ["chatID", "text"] }],
    [{ ...bob, text: "\u200B" }, { missing: ["text"] }],
    [{ chatID: "Alice Nguyen", text: "hi" }, { reason: "ambiguous" }],
    [
      { chatID: "Bo", text: "hi" },
      { reason: "not_found", options: [{ value: CHATS.bob }] },
    ],
    [
      { chatID: "Inés Park", text: "hi" },
      { status: "needs_input", options: [{ value: CHATS.launch }] },
    ],
    [{ chatID: "Daily Deals", text: "hi" }, { reason: "read_only_chat" }],
    [{ ...note, replyToMessageID: "1" }, { error: { code: "not_found" } }],
    [{ ...bob, text: "x".repeat(101) }, { error: { code: "invalid_input" } }],
  ])("%j is not sent, and nobody is prompted", async ([args, expected]) => {
    const { world, errands } = await setUp(kit);
    world.chat(CHATS.bob).capabilities = { maxTextLength: 100 };
    const { details, prompt } = await errands.call(SEND, args);
    expect(details).toMatchObject(expected);
    expect([prompt, world.server.writes()]).toEqual([undefined, []]);
  });

  test.for([401, 403] as const)("a read-only token (%i) names the fix", async (status) => {
    const { world, errands } = await setUp(kit);
    world.refuseWritesWith = status;
    expect((await errands.call(SEND, note)).text).toMatch(
      /read-only.*write access.*Approved connections.*Nothing was changed/,
    );
  });

  test.for([408, 409, 500])("HTTP %i costs one request", async (status) => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ on: "write", answer: { status } });
    await errands.call(SEND, note);
    expect(world.server.writes()).toHaveLength(1);
  });
});

describe("after a lost reply", () => {
  test.for([0, -45_000, 45_000])("the message is found in the chat, on a clock that is %i ms off", async (skew) => {
    const { world, errands } = await setUp(kit);
    world.now = () => Date.now() + skew;
    world.server.inject(LOST_AFTER);
    const { details, text } = await errands.call(SEND, note);
    expect(details).toMatchObject({ status: "completed", delivery: "sent" });
    expect(text).toContain("answer was lost");
    expect(world.changes).toHaveLength(1);
  });

  test.for([-DAY, -1000, 30_000])(
    "an identical message that was already there, dated %i ms from now, is no proof",
    async (offset) => {
      const { world, errands } = await setUp(kit);
      const older = world.addMessage(CHATS.bob, { from: ME, at: Date.now() + offset, text: "ok" });
      world.server.inject({ ...LOST_BEFORE, before: () => (older.id = "its-final-id") });
      expect((await errands.call(SEND, { ...bob, text: "ok" })).details.status).toBe("unknown");
    },
  );

  test("nor are the same words from the other side", async () => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ ...LOST_BEFORE, before: () => world.addMessage(CHATS.bob, { text: "ok" }) });
    expect((await errands.call(SEND, { ...bob, text: "ok" })).details.status).toBe("unknown");
  });

  test("nor is the copy that a second, approved send put there", async () => {
    const { world, errands } = await setUp(kit);
    world.server.inject(LOST_BEFORE);
    await errands.call(SEND, note);
    expect((await errands.call(SEND, note)).prompt?.description).toContain("may have gone through");
    await errands.call(SEND, { ...bob, text: "Anything else" }, { approval: "deny" });
    expect(errands.journal().map(({ status }) => status)).toEqual(["completed", "unknown"]);
  });

  test("a message that turns up late is found before a retry, which then needs a person", async () => {
    const { world, errands } = await setUp(kit, { config: { autoApprove: ["*"] } });
    world.server.inject(LOST_BEFORE);
    await errands.call(SEND, { ...bob, text: "ok" });
    world.addMessage(CHATS.bob, { from: ME, text: "<p>ok</p>" });
    const { prompt } = await errands.call(SEND, { ...bob, text: "Okay" }, { approval: "deny" });
    expect(prompt?.description).toContain("already went through");
    expect(errands.journal()).toMatchObject([{ status: "completed", settledBy: "looking" }]);
  });
});

describe("other changes", () => {
  test.for([204, 200])(
    "archiving and bringing back work with an empty %i, and neither is done in vain",
    async (status) => {
      const { world, errands } = await setUp(kit);
      world.emptyStatus = status;
      await errands.call("beeper_archive_chat", bob);
      expect((await errands.call("beeper_archive_chat", bob)).text).toContain("already archived");
      await errands.call("beeper_archive_chat", { ...bob, archived: false });
      expect(world.changes.map(({ body }) => body)).toEqual([{ archived: true }, { archived: false }]);
    },
  );

  test("a reminder is read in the person's zone, names the one it replaces, and can be cleared", async () => {
    const { world, errands } = await setUp(kit, { config: { timeZone: "Asia/Tokyo" } });
    const remind = (args: object) => errands.call("beeper_set_chat_reminder", { ...bob, ...args });
    await remind({ remindAt: "2099-03-02" });
    const { prompt } = await remind({ remindAt: "2099-03-02 18:00", dismissOnIncomingMessage: true });
    expect(prompt?.description).toContain("replaces the reminder for Mon 2099-03-02 09:00");
    expect(world.chat(CHATS.bob).reminder).toEqual({
      remindAt: "2099-03-02T09:00:00.000Z",
      dismissOnIncomingMessage: true,
    });
    await errands.call("beeper_clear_chat_reminder", bob);
    expect((await errands.call("beeper_clear_chat_reminder", bob)).text).toContain("has no reminder");
  });

  test.for([
    ["beeper_clear_chat_reminder", {}],
    ["beeper_archive_chat", { archived: false }],
  ] as const)("%s takes a chat's silence about its state as no proof", async ([tool, args]) => {
    const { world, errands } = await setUp(kit);
    Object.assign(world.chat(CHATS.bob), { reminder: undefined, isArchived: undefined });
    world.server.inject(LOST_BEFORE);
    expect((await errands.call(tool, { ...bob, ...args })).details.status).toBe("unknown");
    await errands.call(tool, { ...bob, ...args });
    expect(world.changes).toHaveLength(1);
  });

  test.for([undefined, "2020-01-01 10:00", "March 2099", "03/04/2099"])(
    "a reminder at %j is asked about",
    async (remindAt) => {
      const { errands } = await setUp(kit);
      const { details } = await errands.call("beeper_set_chat_reminder", { ...bob, remindAt });
      expect(details).toMatchObject({ status: "needs_input", missing: ["remindAt"] });
    },
  );

  test("a draft is staged and not sent, with a warning about the one that is there", async () => {
    const { world, errands } = await setUp(kit);
    world.chat(CHATS.bob).draft = { text: "Half a thought" };
    const { prompt } = await errands.call("beeper_focus_app", { ...bob, draftText: "See you" });
    expect(prompt?.description).toMatch(/Draft: “See you”\nNothing is sent.*\n.*Half a thought/);
    expect(world.changes).toEqual([
      { kind: "focus", chatID: CHATS.bob, body: { chatID: CHATS.bob, draftText: "See you" } },
    ]);
    expect((await errands.call("beeper_focus_app", { draftText: "See you" })).details.missing).toEqual(["chatID"]);
  });

  test("a draft that the person typed while the prompt was open is not replaced", async () => {
    const { world, errands } = await setUp(kit);
    const atPrompt = () => (world.chat(CHATS.bob).draft = { text: "Half a thought" });
    const { details } = await errands.call("beeper_focus_app", { ...bob, draftText: "See you" }, { atPrompt });
    expect([details.reason, world.changes]).toEqual(["changed_since_prompt", []]);
  });

  test.for([
    ["beeper_set_chat_reminder", {}, ["chatID", "remindAt"]],
    ["beeper_set_chat_reminder", { chatID: "Alice Nguyen", remindAt: "03/04/2099" }, ["chatID", "remindAt"]],
    ["beeper_send_message", { chatID: "Alice Nguyen" }, ["chatID", "text"]],
    ["beeper_react", {}, ["chatID", "messageID", "emoji"]],
    ["beeper_edit_message", { chatID: "Nobody" }, ["chatID", "messageID", "text"]],
    ["beeper_update_chat", {}, ["chatID", "read"]],
    [
      "beeper_search_messages",
      { chatIDs: ["Nobody"], sender: "Zed", since: "03/04/2020" },
      ["since", "chatIDs", "sender"],
    ],
  ] as const)("%s %j asks for all its gaps at once", async ([tool, args, missing]) => {
    const { errands } = await setUp(kit);
    expect((await errands.call(tool, args)).details.missing).toEqual(missing);
  });

  test("a window that does not come up is a failure", async () => {
    const { world, errands } = await setUp(kit);
    world.canFocus = false;
    expect((await errands.call("beeper_focus_app")).details.status).toBe("failed");
  });

  test.for(Object.keys(kit.writes))("%s is settled by looking after a lost reply", async (tool) => {
    const { world, errands } = await setUp(kit);
    world.server.inject(LOST_AFTER);
    expect((await errands.call(tool, kit.writes[tool].args(world, errands))).details.status).toBe("completed");
  });
});

describe("naming a chat and a message", () => {
  test.for(["Mom", "Alise"])("a miss such as %s says how to use a number", async (chatID) => {
    const { errands } = await setUp(kit);
    expect((await errands.call(SEND, { chatID, text: "Hi" })).text).toMatch(/To start a chat.*0188 SMS/);
  });

  test("a message settles which of several chats is meant", async () => {
    const { errands } = await setUp(kit);
    const reply = (replyToMessageID: string) => errands.call(SEND, { chatID: "Alice", text: "Yes", replyToMessageID });
    expect((await reply("404")).details).toMatchObject({ reason: "ambiguous", missing: ["chatID"] });
    expect((await reply("#88003")).details).toMatchObject({ status: "completed", chatID: CHATS.alice });
    const { details } = await errands.call("beeper_react", { chatID: "Alice", messageID: "88003", emoji: "👍" });
    expect(details).toMatchObject({ status: "completed", chatID: CHATS.alice });
  });

  test.for([
    ["beeper_edit_message", { text: "New" }, ["It did, thanks"]],
    ["beeper_delete_message", {}, ["It did, thanks"]],
    ["beeper_react", { emoji: "👍" }, ["It did, thanks", "Did the parcel arrive?"]],
  ] as const)("%s without a message offers the latest that would do", async ([tool, args, texts]) => {
    const { errands } = await setUp(kit);
    const { details } = await errands.call(tool, { ...bob, ...args });
    expect(details.missing).toEqual(["messageID"]);
    expect(details.options.map(({ label }) => label)).toEqual(texts.map((text) => expect.stringContaining(text)));
    expect((await errands.call(tool, { ...args, chatID: "Alice" })).details.missing).toEqual(["chatID", "messageID"]);
  });
});
