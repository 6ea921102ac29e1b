// Several writes under one approval, and what counts as a repeat.
import { expect, test } from "vitest";
import { BOB, CHATS, INES, ME } from "../stand-ins/beeper/index.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { LOST_BEFORE, step } from "./support.ts";

const bob = { chatID: "Bob Stone" };
const unattended = { config: { autoApprove: ["*"] } };

async function arrange(options = {}) {
  const { world, errands } = await setUp(kit, options);
  const run = (...steps: object[]) => errands.call("errands_do", { steps });
  return { world, errands, run, kinds: () => world.changes.map(({ kind }) => kind) };
}

test("react, and mark all chats read: one prompt names every chat, and says the rest once", async () => {
  const { world, run } = await arrange();
  const others = ["Pia Lund", "Omar Haddad", "Mei Chen", "Tom Berg"].map((title) =>
    world.addChat({ title, unreadCount: 1 }),
  );
  for (const { id } of others) world.addMessage(id, { text: "Hi" });
  const unread = world.chats.filter(({ unreadCount }) => unreadCount > 0);
  const { prompt, details } = await run(
    step("react", { chatID: CHATS.alice, messageID: world.messagesIn(CHATS.alice)[2].id, emoji: "👍" }),
    ...unread.map(({ id }) => step("update_chat", { chatID: id, read: true })),
  );
  expect([details.status, world.chats.filter(({ unreadCount }) => unreadCount > 0)]).toEqual(["completed", []]);
  expect(prompt!.description.match(/read receipt/g)).toHaveLength(1);
  expect(unread.filter(({ title }) => !prompt!.description.includes(title))).toEqual([]);
  expect(prompt!.description).not.toContain("beeper.local");
});

test("mute it and archive it", async () => {
  const { world, run } = await arrange();
  await run(step("update_chat", { ...bob, muted: true }), step("archive_chat", bob));
  expect(world.chat(CHATS.bob)).toMatchObject({ isMuted: true, isArchived: true });
});

test.for(["Bob Stone", "$step1"])(
  "a chat that the message takes out of the archive is archived again as %s",
  async (chatID) => {
    const { world, run, kinds } = await arrange();
    world.sendUnarchives = world.chat(CHATS.bob).isArchived = true;
    const { details } = await run(
      step("send_message", { ...bob, text: "I'll pay tomorrow" }),
      step("archive_chat", { chatID }),
    );
    expect([details.status, kinds(), world.chat(CHATS.bob).isArchived]).toEqual([
      "completed",
      ["send", "archive"],
      true,
    ]);
  },
);

test("$step1 is the chat that a message starts, or the group that is created", async () => {
  const { world, run } = await arrange();
  const started = await run(
    step("send_message", { chatID: "+1 202 555 0188 WhatsApp", text: "Still for sale?" }),
    step("update_chat", { chatID: "$step1", pinned: true }),
    step("set_chat_reminder", { chatID: "$step1", remindAt: "2099-03-02" }),
  );
  expect(world.chats.at(-1), started.text).toMatchObject({ title: "+12025550188", isPinned: true, reminder: {} });
  const created = await run(
    step("create_group", { title: "Boat trip", members: ["Bob", "Inés"], network: "WhatsApp" }),
    step("send_message", { chatID: "$step1", text: "Welcome, @Inés" }),
  );
  expect(world.messagesIn(world.chats.at(-1).id), created.text).toMatchObject([{ mentions: [expect.any(String)] }]);
  expect(`${started.prompt!.description}${created.prompt!.description}`).not.toMatch(/\$step|\/chatID\//);
});

test("a step starts from what the earlier ones leave", async () => {
  const { world, run, kinds } = await arrange();
  const message = { ...bob, messageID: world.addMessage(CHATS.bob, { from: ME, text: "At 7" }).id };
  const { inFull, prompt, details } = await run(
    step("edit_message", { ...message, text: "At **8**" }),
    step("delete_message", message),
    step("set_chat_reminder", { ...bob, remindAt: "2099-03-02" }),
    step("clear_chat_reminder", bob),
  );
  expect([details.status, kinds()]).toEqual(["completed", ["edit", "delete", "remind", "unremind"]]);
  expect(inFull ?? prompt!.description).toContain("Text: “At 8”");
});

test.for([false, true])("the parts of a merged chat are one place (first send in doubt: %s)", async (isLost) => {
  const { world, errands } = await arrange(unattended);
  world.mergeChats([CHATS.alice, CHATS.aliceSms]);
  if (isLost) world.server.inject(LOST_BEFORE);
  await errands.call("beeper_send_message", { chatID: "Alice Nguyen", text: "On my way" });
  world.addMessage(CHATS.aliceSms, { text: "Where are you?", at: Date.now() + 1000 });
  for (const chatID of ["Alice Nguyen", "Alice SMS"]) {
    const retry = { chatID, text: isLost ? "Coming" : "On my way" };
    const { prompt } = await errands.call("beeper_send_message", retry, { approval: "deny" });
    expect(prompt?.description).toMatch(/^⚠.*\nTo: .*Google Messages/);
  }
});

test("a write, its opposite and the write again are no repeats", async () => {
  const { world, errands } = await arrange(unattended);
  const message = { messageID: world.addMessage(CHATS.bob, { from: ME, text: "At 7" }).id };
  const pairs = [
    [step("archive_chat"), step("archive_chat", { unarchive: true })],
    [step("update_chat", { muted: true }), step("update_chat", { muted: false })],
    [step("set_chat_reminder", { remindAt: "2099-03-02" }), step("clear_chat_reminder")],
    [step("react", { ...message, emoji: "👍" }), step("react", { ...message, emoji: "👍", remove: true })],
    [step("edit_message", { ...message, text: "At 8" }), step("edit_message", { ...message, text: "At 7" })],
  ];
  for (const { tool, args } of pairs.flatMap(([write, opposite]) => [write, opposite, write])) {
    expect((await errands.call(tool, { chatID: CHATS.bob, ...args })).prompt).toBeUndefined();
  }
  expect(world.changes).toHaveLength(15);
});

test("no prompt shows an id for someone who has no number or no name", async () => {
  const { world, errands } = await arrange();
  const { id: chatID } = world.addChat({ title: "Pia Lund" });
  const { id: messageID } = world.addMessage(CHATS.launch, { from: { id: `${BOB.id}2` }, text: "Hi" });
  const sent = await errands.call("beeper_send_message", { chatID, text: "Hi" });
  expect(sent.prompt!.description).toBe('To: "Pia Lund" on Signal\nText: “Hi”');
  const reacted = await errands.call("beeper_react", { chatID: CHATS.launch, messageID, emoji: "👍" });
  expect(reacted.prompt!.description).toMatch(/\nMessage: “Hi”$/);
});

test("a new group is on the only network that its members share, and otherwise those are offered", async () => {
  const { world, errands } = await arrange();
  const create = () =>
    errands.call("beeper_create_group", { title: "Boat trip", members: ["Bob", "Inés"] }, { approval: "deny" });
  expect((await create()).prompt?.title).toBe("Create a group on WhatsApp");
  const { accountID } = world.chat(CHATS.alice);
  world.addChat({ title: "Crew", accountID, members: [BOB, INES] });
  const { options } = (await create()).details;
  expect(options.map(({ value }) => value).toSorted()).toEqual([accountID, world.chat(CHATS.bob).accountID].toSorted());
});
