// Mentions, forwarding, and groups of people.
import { describe, expect, test } from "vitest";
import { BOB, CHATS, INES, TOKEN } from "../stand-ins/beeper/index.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { LOST_BEFORE } from "./support.ts";

const SEND = "beeper_send_message";

describe("a mention", () => {
  const members = [BOB, INES, { id: "@b2:x", fullName: "Bob Marsh" }, { id: "@z:x", fullName: "张三" }];

  test.for([
    ["@Inés Park can you check?", [INES.id], 'Mentions and notifies: "Inés Park"'],
    ["**Now**, @ines's turn, and @Bob Stone", [INES.id, BOB.id], '"Inés Park", "Bob Stone" (+12025550145)'],
    ["请@张三看看", ["@z:x"], 'notifies: "张三"'],
    ["@Bob and @everyone", undefined, 'Plain text, not a mention: "@Bob", "@everyone"'],
    ["Mail ines@bob.example @7, or type `@Inés`", undefined, /applies: code.$/],
  ] as const)("in %j notifies %j", async ([text, mentions, words]) => {
    const { world, errands } = await setUp(kit);
    const { id: chatID } = world.addChat({ title: "Choir", members });
    expect((await errands.call(SEND, { chatID, text })).prompt!.description).toMatch(words);
    const [sent] = world.messagesIn(chatID);
    expect([sent.mentions, sent.text.match(/(?<=matrix.to\/#\/)[^"]+/g) ?? undefined]).toEqual([mentions, mentions]);
  });

  test("is said to be none on a network that states none", async () => {
    const { world, errands } = await setUp(kit);
    const { id: chatID } = world.addChat({ title: "Choir", members, network: "Google Messages" });
    expect((await errands.call(SEND, { chatID, text: "@Inés hi" })).prompt!.description).toContain(
      'not a mention: "@Inés"',
    );
    expect(world.changes[0].body).toEqual({ text: "@Inés hi" });
  });
});

describe("forwarding", () => {
  async function arrange(...files: [string, string][]) {
    const { world, errands } = await setUp(kit);
    const attachments = files.map(([name, content]) => world.addFile(name, content));
    const { id } = world.addMessage(CHATS.alice, { text: "Code *7* for @Inés", attachments });
    const forward = (args = {}, how = {}) =>
      errands.call(SEND, { chatID: "Launch team", forward_chat_id: "Alice", forward_message_id: id, ...args }, how);
    return { world, errands, attachments, forward, last: () => world.messagesIn(CHATS.launch).at(-1) };
  }

  test("copies the words as they are and the file, under one approval that names both chats", async () => {
    const { world, errands, forward, last } = await arrange(["plan.pdf", "%PDF"]);
    const { prompt } = await forward({ text: "FYI" });
    expect(prompt!.description).toMatch(/Launch team[^]*application\/pdf[^]*FYI⏎⏎Code \*7\*[^]*from: "Alice Nguyen"/);
    expect(last()).toMatchObject({ text: "FYI<br><br>Code *7* for @Inés", mentions: undefined });
    expect([String(world.assets.get(last().attachments[0].id)), errands.storedBytes().includes("mxc:")]).toEqual([
      "%PDF",
      false,
    ]);
  });

  test("asks which of several files, and sends none that holds a key or has changed", async () => {
    const { world, attachments, forward } = await arrange(["a.txt", "one"], ["b.txt", TOKEN]);
    expect((await forward()).details.options).toHaveLength(2);
    expect((await forward({ forward_file: 2 })).details.reason).toBe("key_in_text");
    const atPrompt = () => world.assets.set(attachments[0].id, Buffer.from("two"));
    expect([(await forward({ forward_file: 1 }, { atPrompt })).details.error.code, world.changes]).toEqual([
      "file_changed",
      [],
    ]);
  });

  test("keeps no words of a message that is meant to disappear", async () => {
    const { world, errands, forward } = await arrange();
    world.chat(CHATS.alice).messageExpirySeconds = 60;
    expect((await forward()).prompt!.description).toContain("meant to disappear");
    errands.close();
    expect(errands.storedBytes().includes("Code *7*")).toBe(false);
  });
});

describe("a group", () => {
  const group = { title: "Boat trip", members: ["Bob", "Inés Park"], network: "WhatsApp" };

  test.for([500, 404])("that was created in spite of a %i is found by looking", async (status) => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ on: "write", afterEffect: true, answer: { status, json: {} } });
    const { prompt, details } = await errands.call("beeper_create_group", group);
    expect(prompt!.description).toContain('Members: you, "Bob Stone" (+12025550145), "Inés Park"');
    expect(details).toMatchObject({ status: "completed", chatID: world.chats.at(-1).id });
  });

  test("that already had those members is no proof", async () => {
    const { world, errands } = await setUp(kit);
    world.server.inject(LOST_BEFORE);
    expect((await errands.call("beeper_create_group", group)).details.status).toBe("unknown");
  });

  test.for([
    [{}, ["network", "title", "members"]],
    [{ ...group, members: ["Bob", "+1 202 555 0145"] }, ["members"]],
    [{ ...group, members: ["Bob", "Alice Nguyen"] }, ["members"]],
  ] as const)("of %j is asked about", async ([args, missing]) => {
    const { errands } = await setUp(kit);
    expect((await errands.call("beeper_create_group", args)).details.missing).toEqual(missing);
  });

  test("is renamed where that can be done, and not over a name that was given meanwhile", async () => {
    const { world, errands } = await setUp(kit);
    const rename = (chatID: string, how = {}) => errands.call("beeper_update_chat", { chatID, title: "Lift-off" }, how);
    const atPrompt = () => (world.chat(CHATS.launch).title = "Orbit");
    expect((await rename(CHATS.launch, { atPrompt })).details.reason).toBe("changed_since_prompt");
    expect((await rename(CHATS.launch)).text).toContain('is now named "Lift-off"');
    const texts = world.addChat({ title: "Texts", members: [BOB, INES], network: "Google Messages" });
    for (const chatID of [CHATS.bob, texts.id]) expect((await rename(chatID)).details.reason).toBe("unsupported");
  });
});
