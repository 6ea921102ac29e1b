import { expect, test } from "vitest";
import { ALICE, BOB, CHATS } from "../stand-ins/beeper/index.ts";
import { secondCopy, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { LOST_AFTER, LOST_BEFORE } from "./support.ts";

const SEND = "beeper_send_message";
const NUMBER = "+1 202 555 0188 WhatsApp";
const MOM = { id: "@gmessages_9:beeper.local", fullName: "Mom", phoneNumber: "+12025550177" };
const isSend = ({ path, method }) => method === "POST" && path.endsWith("/messages");

async function arrange() {
  const { world, errands } = await setUp(kit);
  world.contacts.googlemessages = [MOM];
  const send = (chatID: string, how = {}) => errands.call(SEND, { chatID, text: "Hello" }, how);
  return { world, errands, send, kinds: () => world.changes.map(({ kind }) => kind) };
}

test("a number and a network start a chat, only once that is approved", async () => {
  const { world, send, kinds } = await arrange();
  const { prompt } = await send(NUMBER, { approval: "deny" });
  expect(prompt?.description).toContain('To: "+12025550188" on WhatsApp, in a new chat');
  expect(world.server.writes()).toEqual([]);
  expect((await send(NUMBER)).details).toMatchObject({ delivery: "sent", chatID: world.chats.at(-1).id });
  expect(world.changes[0].body).toEqual({
    accountID: "whatsapp",
    user: { phoneNumber: "+12025550188" },
    allowInvite: false,
  });
  expect(kinds()).toEqual(["start", "send"]);
});

test.for(["Mom", "mom on Google Messages", "Mom (SMS)", "(202) 555-0177"])(
  "%s is that contact, not a group",
  async (typed) => {
    const { world, send } = await arrange();
    world.addChat({ title: "Mom and Dad", members: [ALICE, BOB] });
    expect((await send(typed)).prompt?.description).toContain('"Mom" on Google Messages (+12025550177), in a new chat');
  },
);

test.for(["+1 202 555 0145 WhatsApp", "Bob on WhatsApp", "Bobby"])("%s is the chat that is there", async (typed) => {
  const { world, send } = await arrange();
  world.contacts.whatsapp = [{ ...BOB, fullName: "Bobby" }];
  await send(typed);
  expect(world.changes).toMatchObject([{ kind: "send", chatID: CHATS.bob }]);
});

test("the same person on another network is a new chat", async () => {
  const { send } = await arrange();
  expect((await send("+12025550145 Signal")).prompt?.description).toContain("on Signal, in a new chat");
});

test("nobody is guessed between, and each option can be passed back", async () => {
  const { world, send } = await arrange();
  world.contacts.whatsapp = [
    { ...MOM, id: "@whatsapp_9:beeper.local" },
    { id: "@whatsapp_7:beeper.local", fullName: "Bob" },
  ];
  expect((await send("Bob")).details).toMatchObject({ reason: "ambiguous", options: [{}, { value: CHATS.bob }] });
  expect((await send("+12025550188")).details.options).toHaveLength(4);
  const { options } = (await send("Mom")).details;
  expect(options.map(({ value }) => value)).toEqual(["+12025550177 Google Messages", "+12025550177 WhatsApp"]);
  expect(world.server.writes()).toEqual([]);
  expect((await send(options[1].value)).prompt?.description).toContain('"Mom" on WhatsApp');
});

test.for([
  ["202 555 0188 WhatsApp", "country code"],
  ["Zebedee", "To start a chat"],
  ["+12025550188 iMessage", "cannot start one on iMessage"],
  ["Blocked", "lets no chat be started"],
])("%s is answered before any prompt", async ([typed, words]) => {
  const { world, send } = await arrange();
  world.contacts.signal = [{ id: "@signal_5:beeper.local", fullName: "Blocked", cannotMessage: true }];
  expect(await send(typed)).toMatchObject({ prompt: undefined, text: expect.stringContaining(words) });
});

test("a network whose contacts cannot be searched is named, with a way round it", async () => {
  const { world, send } = await arrange();
  world.server.inject({ on: ({ path }) => path.includes("telegram/contacts"), answer: { status: 500, json: {} } });
  expect((await send("Mom")).text).toContain("Telegram's contacts could not be searched");
  expect((await send("Mom SMS")).details.delivery).toBe("sent");
});

test("a lost answer to the start sends nothing, and the retry uses that chat", async () => {
  const { world, errands, send, kinds } = await arrange();
  world.server.inject(LOST_AFTER);
  expect((await send(NUMBER)).text).toContain("Nothing was sent");
  expect(errands.journal()[0].status).toBe("failed");
  expect((await send(NUMBER)).prompt?.description).toMatch(/^To:/);
  expect(kinds()).toEqual(["start", "send"]);
});

test("a lost answer to the first message is settled in the new chat", async () => {
  const { world, send } = await arrange();
  world.server.inject({ ...LOST_AFTER, on: isSend });
  expect((await send("Mom")).text).toContain("answer was lost");
});

test.for([true, false])("a repeat is known once the chat exists (first in doubt: %s)", async (isLost) => {
  const { world, errands, send } = await arrange();
  if (isLost) world.server.inject({ ...LOST_BEFORE, on: isSend });
  await send(NUMBER);
  const retry = { chatID: world.chats.at(-1).id, text: isLost ? "Hi there" : "Hello" };
  const { prompt } = await secondCopy(errands, { autoApprove: ["*"] }).call(SEND, retry, { approval: "deny" });
  expect(prompt?.description).toMatch(/^⚠/);
});

test("nothing is sent to a chat that Beeper opens with someone else", async () => {
  const { world, send } = await arrange();
  world.server.inject({ on: "write", times: 1, answer: { json: world.chat(CHATS.bob) } });
  expect([(await send(NUMBER)).details.error.code, world.changes]).toEqual(["wrong_chat", []]);
});

test("a first name that is one chat's whole name, and another person's too, is a question", async () => {
  const { world, send } = await arrange();
  const ids = ["Dan", "Dan Whitlock"].map((title) => world.addChat({ title }).id);
  for (const typed of ["Dan", "dan on Signal"])
    expect((await send(typed)).details.options.map(({ value }) => value)).toEqual(ids);
  expect((await send("Dan Whitlock")).details.chatID).toBe(ids[1]);
});

test("a number that only another chat has is found by the name, which the prompt shows", async () => {
  const { world, send } = await arrange();
  const { prompt } = await send("Bob Stone SMS");
  expect(prompt?.description).toContain('"+12025550145" on Google Messages, in a new chat\nKnown as: "Bob Stone"');
  expect(world.changes[0].body.user).toEqual({ phoneNumber: BOB.phoneNumber });
});

test("another service's people are found too, and a number is shown with each of its names", async () => {
  const person = (name: string, ...numbers: string[]) => ({ name, numbers, ids: [], chats: [] });
  const people = [
    person("Pia Lund", "+12025550161"),
    person("Lund Home", "(202) 555-0161"),
    person("Pia Berg", "+12025550162"),
  ];
  const service = {
    ...kit.service,
    id: "book",
    section: "book",
    tools: [],
    inverses: [],
    migrations: [],
    sweep: undefined,
    findPeople: async () => people,
  };
  const { errands } = await setUp({ ...kit, companions: [{ ...kit, service }] });
  const send = (chatID: string) => errands.call(SEND, { chatID, text: "Hello" });
  expect((await send("Pia on Signal")).details.options.map(({ value }) => value)).toEqual([
    "+12025550161 on Signal",
    "+12025550162 on Signal",
  ]);
  expect((await send("Pia Lund Signal")).prompt?.description).toContain('Known as: "Pia Lund", "Lund Home"');
});

test.for([
  ["+55 31 98888-0123", "+553188880123"],
  ["+52 55 1234 5678", "+5215512345678"],
  ["+52 1 55 1234 5678", "+525512345678"],
])("%s is the person whom the network holds as %s", async ([typed, phoneNumber]) => {
  const { world, send } = await arrange();
  const { id } = world.addChat({ title: "Ana", network: "WhatsApp", members: [{ id: "@ana:x", phoneNumber }] });
  world.listsParts = false;
  for (const isListed of [true, false]) {
    // Beeper's lists may miss the chat, which starting one then opens.
    world.chat(id).mergedIntoChatID = isListed ? undefined : "!gone:x";
    if (!isListed) world.server.inject({ on: "write", times: 1, answer: { json: world.chat(id) } });
    expect((await send(`${typed} WhatsApp`)).details).toMatchObject({ status: "completed", chatID: id });
  }
});

test("a number is checked before a chat is started, and its trunk zero is dropped", async () => {
  const { world, send } = await arrange();
  for (const typed of ["+1 202 555 018 WhatsApp", "+1 202 555 01888", "+999 1234 5678 (SMS)"]) {
    expect((await send(typed)).details.reason).toBe("invalid_number");
  }
  expect((await send("+44 07700 900124 WhatsApp")).prompt?.description).toContain('"+447700900124"');
  expect(world.changes[0].body.user.phoneNumber).toBe("+447700900124");
});
