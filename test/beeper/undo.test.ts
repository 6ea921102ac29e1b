import fc from "fast-check";
import { expect, test } from "vitest";
import { DAY, MINUTE } from "../../plugins/core/index.ts";
import { BOB, CHATS, INES, ME } from "../stand-ins/beeper/index.ts";
import { cases, SEED, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { step } from "./support.ts";

async function arrange(chatID = CHATS.bob, options = {}) {
  const { world, errands } = await setUp(kit, options);
  const message = world.addMessage(chatID, { from: ME, text: "<p>See <strong>you</strong> at 7 &lt;3</p>" });
  const call = (verb: string, args = {}) => errands.call(`beeper_${verb}`, { chatID, ...args });
  const undo = (how = {}) => errands.call("errands_undo", {}, how);
  return { world, errands, message, messageID: message.id, chat: world.chat(chatID), call, undo };
}

test("a send is deleted for everyone, and the prompt says what remains", async () => {
  const { world, call, undo } = await arrange();
  await call("send_message", { text: "Wrong chat" });
  expect((await undo()).prompt!.description).toMatch(/“Wrong chat”\n.*may have been read.*\nThis cannot be undone/);
  expect(world.changes.at(-1)!.body).toEqual({ messageID: world.messagesIn(CHATS.bob).at(-1).id, forEveryone: true });
});

test.for([CHATS.aliceSms, "+1 202 555 0188 SMS"])(
  "a text to %s says beforehand that it cannot be undone",
  async (chatID) => {
    const { call, undo } = await arrange();
    expect((await call("send_message", { chatID, text: "Hi" })).prompt!.description).toContain("cannot be undone");
    expect((await undo()).text).toContain("Google Messages cannot delete a message for everyone.");
  },
);

test("a send stays once the network's time is up, or once it has been edited", async () => {
  const { world, errands, call, undo } = await arrange();
  await call("send_message", { text: "At 7" });
  errands.clock.advance(3 * DAY);
  expect((await undo()).text).toMatch(/Nothing was undone.*\n.*only for 2 days/);
  Object.assign(world.messagesIn(CHATS.bob).at(-1), { text: "At 8", editedTimestamp: new Date().toISOString() });
  expect([(await undo()).text, world.changes.length]).toEqual([expect.stringContaining("edited since"), 1]);
});

test("an edit goes back with its formatting, but not after the network's time", async () => {
  const { errands, message, messageID, call, undo } = await arrange();
  const { text } = message;
  await call("edit_message", { messageID, text: "At 8" });
  expect((await undo()).prompt!.description).toMatch(/Was: “At 8”\nBecomes: “See you at 7 <3”\n.*marked as edited/);
  expect(message.text).toBe(text);
  errands.clock.advance(16 * MINUTE);
  expect((await undo()).text).toContain("only for 15 min");
});

test.for(["disappearing messages", "undo turned off"])("with %s no earlier words are kept", async (reason) => {
  const isOff = reason.includes("off");
  const { errands, chat, messageID, call } = await arrange(CHATS.bob, { config: isOff ? { undoDays: 0 } : {} });
  chat.messageExpirySeconds = isOff ? null : 3600;
  expect((await call("edit_message", { messageID, text: "At 8" })).prompt!.description).toContain("cannot be undone");
  errands.close();
  expect(errands.storedBytes().includes(isOff ? "<strong>" : "at 7")).toBe(false);
});

test("a reaction that replaced another gives way to it again", async () => {
  const { message, messageID, call, undo } = await arrange();
  message.reactions = [{ participantID: ME.id, reactionKey: "😮" }];
  await call("react", { messageID, emoji: "👍" });
  await undo();
  expect(message.reactions).toMatchObject([{ reactionKey: "😮" }]);
});

test("the same messages are unread again, and the receipt is said to stay", async () => {
  const { world, errands } = await setUp(kit);
  await errands.call("beeper_update_chat", { chatID: CHATS.launch, read: true });
  expect((await errands.call("errands_undo")).prompt!.description).toMatch(/read → unread\n.*receipt.*stays/);
  expect(world.chat(CHATS.launch).unreadCount).toBe(2);
});

test.for(["before the undo", "at its prompt"])("a name that was changed %s stays, and is named", async (when) => {
  const { chat, call, undo } = await arrange(CHATS.launch);
  await call("update_chat", { title: "Lift-off", muted: true });
  const rename = () => (chat.title = "Orbit");
  if (when.startsWith("before")) rename();
  const { text, details } = await undo({ atPrompt: rename });
  expect([text, details.partial]).toEqual([expect.stringContaining('stays named "Orbit"'), true]);
  expect(chat).toMatchObject({ title: "Orbit", isMuted: false });
});

test("a reminder goes back to the earlier one, with its condition", async () => {
  const { chat, call, undo } = await arrange();
  const earlier = { remindAt: "2099-03-02T09:00:00.000Z", dismissOnIncomingMessage: true };
  chat.reminder = earlier;
  await call("set_chat_reminder", { remindAt: "2099-04-01" });
  await undo();
  expect(chat.reminder).toEqual(earlier);
});

/** Each is given the id of a message of the person's, and a number that is new. */
const WRITES: ((messageID: string, n: number) => ReturnType<typeof step>)[] = [
  (_, n) => step("send_message", { text: `Note *${n}*` }),
  (messageID, n) => step("edit_message", { messageID, text: `Edit **${n}**` }),
  (messageID) => step("react", { messageID, emoji: "👍" }),
  (messageID) => step("react", { messageID, emoji: "🎉" }),
  (messageID) => step("react", { messageID, emoji: "👍", remove: true }),
  (_, n) => step("update_chat", { muted: n % 2 === 0, pinned: true }),
  (_, n) => step("update_chat", { read: n % 3 > 0 }),
  (_, n) => step("update_chat", { title: `Name ${n}` }),
  (_, n) => step("archive_chat", { unarchive: n % 2 === 1 }),
  (_, n) => step("set_chat_reminder", { remindAt: `2099-03-${10 + n}` }),
  () => step("clear_chat_reminder"),
];

test("random writes, undone in reverse, leave the chat as it began but for what others did meanwhile", async () => {
  const choices = fc.array(fc.nat(WRITES.length - 1), { minLength: 2, maxLength: 6 });
  const meddling = fc.subarray(["title", "reminder", "text", "reaction"]);
  await fc.assert(
    fc.asyncProperty(choices, fc.boolean(), meddling, async (chosen, isGroup, meddled) => {
      const { world, errands } = await setUp(kit);
      const [chatID, chat] = [CHATS.launch, world.chat(CHATS.launch)];
      const message = world.addMessage(chatID, { from: ME, text: "<em>Soon</em>" });
      for (const from of [BOB, INES]) world.addMessage(chatID, { from, text: "Hello" });
      const expected: any = structuredClone(kit.contents!(world));
      const steps = chosen
        .map((index, n) => WRITES[index](message.id, n))
        .map(({ tool, args }) => ({ tool, args: { chatID, ...args } }));
      for (const { tool, args } of isGroup ? [{ tool: "errands_do", args: { steps } }] : steps) {
        const { details, text } = await errands.call(tool, args);
        expect(details.status, text).toBe("completed");
      }

      const { state, messages } = expected.find(({ id }) => id === chatID);
      const held = messages.find(({ id }) => id === message.id);
      if (meddled.includes("title")) state.title = chat.title = "Theirs";
      if (meddled.includes("reminder")) state.reminder = chat.reminder = { remindAt: "2098-01-01T09:00:00.000Z" };
      if (meddled.includes("text")) held.text = message.text = "From the phone";
      if (meddled.includes("reaction")) {
        message.reactions = [...(message.reactions ?? []), { participantID: BOB.id, reactionKey: "👍" }];
        held.reactions = [`${BOB.id} 👍`];
      }
      for (const journal_id of new Set(errands.journal().map(({ id, groupId }) => groupId ?? id))) {
        await errands.call("errands_undo", { journal_id });
      }
      expect(kit.contents!(world)).toEqual(expected);
    }),
    { seed: SEED, numRuns: Number(process.env.ERRANDS_RUNS ?? cases(20)) },
  );
});
