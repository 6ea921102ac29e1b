import { describe, expect, test } from "vitest";
import { HOUR } from "../../plugins/core/index.ts";
import { BOB, CAPABILITIES, CHATS, ME } from "../stand-ins/beeper/index.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { LOST_AFTER } from "./support.ts";

async function arrange(fields = {}, chat = {}) {
  const { world, errands } = await setUp(kit);
  Object.assign(world.chat(CHATS.bob), chat);
  const message = world.addMessage(CHATS.bob, { from: ME, text: "See you at 7", ...fields });
  const call = (tool: string, args = {}, how = {}) =>
    errands.call(`beeper_${tool}`, { chatID: CHATS.bob, messageID: message.id, ...args }, how);
  return { world, errands, message, call };
}

const anHourOld = { at: Date.now() - HOUR };
const edit = { text: "See you at 8" };

test.for([
  ["react", { emoji: "👍" }, {}, { reaction: 0 }, "has no reactions"],
  ["react", { emoji: "🦞" }, {}, { reaction: 2, allowedReactions: ["👍", "❤"] }, "only these: 👍, ❤"],
  ["react", { emoji: "thumbs up" }, {}, { reaction: 2 }, "Give one emoji"],
  [
    "react",
    { emoji: "👍", remove: true },
    { reactions: [{ participantID: BOB.id, reactionKey: "👍" }] },
    {},
    "has no reaction",
  ],
  ["edit_message", edit, { from: BOB }, {}, "not the person's own"],
  ["edit_message", edit, { attachments: [{ type: "img" }] }, {}, "has a file"],
  ["edit_message", edit, {}, { edit: -2 }, "has no edits"],
  ["edit_message", edit, anHourOld, { edit: 2, editMaxAge: 900 }, "only for 15 min"],
  ["edit_message", { text: "See you at 7" }, {}, {}, "already reads so"],
  ["delete_message", {}, { from: BOB }, {}, "not the person's own"],
  ["delete_message", {}, { sendStatus: { status: "PENDING" } }, {}, "while it is being sent"],
  ["delete_message", {}, anHourOld, { delete: 2, deleteMaxAge: 600, deleteForMe: true }, "only_for_me"],
  ["delete_message", { forEveryone: false }, {}, { delete: 2 }, "for the person alone"],
] as const)("%s %j of %j with %j is answered before any prompt", async ([tool, args, fields, capabilities, words]) => {
  const { world, call } = await arrange(fields, { capabilities });
  expect(await call(tool, args)).toMatchObject({ prompt: undefined, text: expect.stringContaining(words) });
  expect(world.server.writes()).toEqual([]);
});

test.for(["4.2.557", undefined])("an app of version %s is to be updated first", async (version) => {
  const { world, errands } = await setUp(kit);
  world.version = version;
  const tools = ["beeper_react", "beeper_edit_message", "beeper_delete_message", "beeper_update_chat"];
  const calls = tools.map((tool) => [tool, kit.writes[tool].args(world, errands)] as const);
  for (const [tool, args] of [
    ...calls,
    ["beeper_send_message", { chatID: "+12025550188 Signal", text: "Hi" }] as const,
  ]) {
    expect(await errands.call(tool, args)).toMatchObject({
      prompt: undefined,
      text: expect.stringContaining("4.2.808"),
    });
  }
});

describe("a reaction", () => {
  test("is sent in the network's spelling, says what it replaces, and can be taken back", async () => {
    const reactions = [{ participantID: ME.id, reactionKey: "😮" }];
    const { world, message, call } = await arrange(
      { from: BOB, reactions },
      { capabilities: { reaction: 2, allowedReactions: ["❤"], reactionCount: 1 } },
    );
    expect((await call("react", { emoji: "❤️" })).prompt?.description).toMatch(
      /Reaction: ❤\n.*Bob Stone.*“See you at 7”\nIt replaces your 😮/,
    );
    expect(world.changes[0].body).toEqual({ reactionKey: "❤", transactionID: expect.any(String) });
    expect((await call("react", { emoji: "❤️" })).text).toContain("already reacted");
    world.server.inject(LOST_AFTER);
    expect((await call("react", { emoji: "❤️", remove: true })).details.status).toBe("completed");
    expect(message.reactions).toEqual([]);
  });
});

describe("an edit or a deletion", () => {
  test("an edit shows from and to, keeps exact words, and is in the very next read", async () => {
    const { errands, call } = await arrange();
    await errands.call("beeper_list_messages", { chatID: CHATS.bob });
    const { prompt } = await call("edit_message", { text: "Code 2*3*4" });
    expect(prompt?.description).toContain("\nWas: “See you at 7”\nBecomes: “Code 2*3*4”");
    expect((await errands.call("beeper_list_messages", { chatID: CHATS.bob })).text).toContain('"Code 2*3*4" [edited]');
  });

  test.for([
    [{}, "for everyone"],
    [{ forEveryone: false }, "only for you"],
  ] as const)("a deletion with %j says for whom, tells Beeper so, and leaves no copy", async ([args, words]) => {
    const { world, errands, call } = await arrange({}, { capabilities: { delete: 2, deleteForMe: true } });
    await errands.call("beeper_list_messages", { chatID: CHATS.bob });
    expect((await call("delete_message", args)).prompt).toMatchObject({
      severity: "critical",
      description: expect.stringContaining(words),
    });
    expect(world.server.writes()[0].query.get("forEveryone")).toBe(String(words === "for everyone"));
    errands.close();
    expect(errands.storedBytes().includes("See you at 7")).toBe(false);
  });

  test.for([
    ["edit_message", edit],
    ["delete_message", {}],
  ] as const)("%s stops when the message changed while the prompt was open", async ([tool, args]) => {
    const { world, errands, message, call } = await arrange();
    const { details } = await call(tool, args, { atPrompt: () => (message.text = "See you at 9") });
    expect([details.reason, world.changes, errands.journal()[0].status]).toEqual([
      "changed_since_prompt",
      [],
      "failed",
    ]);
  });

  test("a message that is gone without a trace settles a lost reply", async () => {
    const { world, call } = await arrange();
    world.deletesWithoutTrace = true;
    world.server.inject(LOST_AFTER);
    expect((await call("delete_message")).details.status).toBe("completed");
  });

  test("iMessage takes a message back only for two minutes", async () => {
    const { call } = await arrange(anHourOld, { network: "iMessage", capabilities: { delete: 2 } });
    expect((await call("delete_message")).text).toContain("only for 2 min");
  });
});

describe("a chat's state", () => {
  const launch = { chatID: CHATS.launch };

  test("marking read warns of receipts, and leaves what came during the prompt unread", async () => {
    const { world, errands } = await setUp(kit);
    const atPrompt = () => world.addMessage(CHATS.launch, { text: "One more" });
    const { prompt } = await errands.call("beeper_update_chat", { ...launch, read: true, pinned: false }, { atPrompt });
    expect(prompt?.description).toMatch(/It becomes: read\n.*read receipt/);
    expect([world.chat(CHATS.launch).unreadCount, world.changes.length]).toEqual([1, 1]);
  });

  test("marking unread warns of WhatsApp's habit, and is refused where it cannot be done", async () => {
    const { world, errands } = await setUp(kit);
    const unread = (chatID: string) => errands.call("beeper_update_chat", { chatID, read: false });
    expect((await unread(CHATS.bob)).prompt?.description).toContain("may also archive");
    expect((await unread(CHATS.bob)).text).toContain("already unread");
    world.chat(CHATS.aliceSms).capabilities = { markAsUnread: false };
    expect((await unread(CHATS.aliceSms)).details.reason).toBe("unsupported");
  });

  test("when only the first of two changes is made, the reply and the journal say so", async () => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ on: "write", skip: 1, answer: { status: 400, json: {} } });
    const { text } = await errands.call("beeper_update_chat", { ...launch, read: true, muted: true });
    expect([text, errands.journal()[0].status]).toEqual([
      expect.stringContaining("now muted, but was not marked read"),
      "partial",
    ]);
  });
});

describe("only what is so", () => {
  test.for([
    ["edit_message", edit, "has no edits"],
    ["delete_message", {}, "cannot delete a message for everyone"],
  ] as const)("%s is refused where the network does not state it", async ([tool, args, words]) => {
    for (const capabilities of [CAPABILITIES["Google Messages"], undefined]) {
      const { call } = await arrange({}, { capabilities });
      expect(await call(tool, args)).toMatchObject({ prompt: undefined, text: expect.stringContaining(words) });
    }
  });

  test("a change that Beeper takes but does not show is only accepted", async () => {
    const { world, errands } = await setUp(kit);
    world.ignoresChanges = true;
    const tools = ["edit_message", "delete_message", "update_chat", "archive_chat", "set_chat_reminder"];
    const calls = tools.map((verb) => [`beeper_${verb}`, kit.writes[`beeper_${verb}`].args(world, errands)] as const);
    for (const [tool, args] of [...calls, ["beeper_update_chat", { chatID: CHATS.launch, read: true }] as const]) {
      const { text, details } = await errands.call(tool, args);
      expect([text, details.confirmed]).toEqual([expect.stringMatching(/accepted .* does not show it/), false]);
    }
  });

  test("an edit that the network refuses afterwards has failed", async () => {
    const { world, errands, call } = await arrange();
    world.refusesEdits = true;
    expect([(await call("edit_message", edit)).text, errands.journal()[0].status]).toEqual([
      expect.stringContaining("Too many edits"),
      "failed",
    ]);
  });
});

test.for([
  ["beeper_archive_chat", { archived: true }, { isArchived: true }],
  ["beeper_update_chat", { muted: true, read: false, readUpTo: [] }, { isMuted: true, isMarkedUnread: true }],
  ["beeper_set_chat_reminder", { remindAt: 4e12 }, { reminder: { remindAt: new Date(4e12).toISOString() } }],
  ["beeper_clear_chat_reminder", { wasListed: true }, { reminder: null }],
] as const)("%s performs and settles an action that an earlier release stored", async ([name, stored, state]) => {
  const { world, errands } = await arrange({}, { reminder: { remindAt: "2099-03-02T09:00:00Z" } });
  const tool: any = kit.service.tools.find((each) => each.name === name);
  const context = { ...errands.context(kit.service), write: (attempt) => attempt() };
  const action = { chatID: CHATS.bob, done: "Done.", ...stored };
  expect(await tool.settle({ action }, context)).toBeUndefined();
  expect([(await tool.perform(action, context)).text, (await tool.settle({ action }, context)).text]).toEqual([
    "Done.",
    "Done.",
  ]);
  expect(world.chat(CHATS.bob)).toMatchObject(state);
});
