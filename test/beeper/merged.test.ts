import { expect, test } from "vitest";
import { CHATS, ME } from "../stand-ins/beeper/index.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { idsIn, readAll } from "./support.ts";

const chatID = "Alice Nguyen";

async function arrange(fields = {}) {
  const { world, errands } = await setUp(kit);
  return { world, errands, merged: world.mergeChats([CHATS.aliceSms, CHATS.alice], fields) };
}

test.for([true, false])("it reads, searches and catches up as one chat (parts listed: %s)", async (listsParts) => {
  const { world, errands } = await arrange();
  world.listsParts = listsParts;
  const all = [CHATS.alice, CHATS.aliceSms]
    .flatMap(world.messagesIn)
    .toSorted((a, b) => b.timestamp.localeCompare(a.timestamp));
  for (const tool of ["beeper_list_messages", "beeper_search_messages"]) {
    expect((await readAll(errands, tool, { chatID, limit: 2 })).flatMap(idsIn)).toEqual(all.map(({ id }) => id));
  }
  expect((await errands.call("beeper_get_chat", { chatID })).text).toContain("on Google Messages + Signal");
  expect((await errands.call("beeper_get_chat", { chatID: "Alice Signal" })).details.chatID).toBe(CHATS.alice);

  const projector = async () => (await errands.call("beeper_catch_up")).text.match(/projector/g);
  world.chats.at(-1).unreadCount = 1;
  expect(await projector()).toHaveLength(1);
  await errands.call("beeper_mark_handled", { chatID, messageIDs: [all[0].id] });
  expect(await projector()).toBeNull();
});

test("a word on one network perhaps answers a question on the other", async () => {
  const { world, errands } = await arrange();
  expect((await errands.call("beeper_threads")).text.match(/projector/g)).toHaveLength(1);
  world.addMessage(CHATS.aliceSms, { from: ME, text: "Yes to both" });
  expect((await errands.call("beeper_threads")).text).toMatch(/Perhaps answered:\n[^]*projector.*Yes to both/);
});

test.for([
  [{}, "Signal", CHATS.alice],
  [{ defaultChatID: CHATS.aliceSms }, "Google Messages", CHATS.aliceSms],
] as const)("with %j a send names %s, uses it, and reports its failure", async ([fields, network, partID]) => {
  const { world, errands, merged } = await arrange(fields);
  world.sendStatus = { status: "FAIL_PERMANENT" };
  const { prompt, details } = await errands.call("beeper_send_message", { chatID: merged.id, text: "Hi" });
  expect([prompt?.title, details.status, world.changes[0].chatID]).toEqual([
    `Send a message on ${network}`,
    "failed",
    partID,
  ]);
});

test("a reply goes to the part that holds the message", async () => {
  const { world, errands } = await arrange();
  await errands.call("beeper_send_message", {
    chatID,
    text: "Yes",
    replyToMessageID: world.messagesIn(CHATS.aliceSms)[0].id,
  });
  expect(world.changes).toMatchObject([{ chatID: CHATS.aliceSms }]);
});

test("the words of a part whose messages disappear are not stored", async () => {
  const { world, errands } = await arrange();
  world.chat(CHATS.alice).messageExpirySeconds = 3600;
  const [id] = idsIn(await errands.call("beeper_list_messages", { chatID }));
  await errands.call("beeper_mark_handled", { chatID, messageIDs: [id] });
  await errands.call("beeper_send_message", { chatID, text: "Meant to vanish" });
  errands.close();
  expect(["projector", "Meant to vanish", "Dinner"].filter((words) => errands.storedBytes().includes(words))).toEqual([
    "Dinner",
  ]);
});
