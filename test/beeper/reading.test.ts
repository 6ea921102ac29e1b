import { describe, expect, onTestFinished, test, vi } from "vitest";
import { beeper } from "../../plugins/beeper/index.ts";
import { DAY } from "../../plugins/core/index.ts";
import { BOB, CHATS, INES, ME, TOKEN } from "../stand-ins/beeper/index.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { fillChat, idsIn, readAll } from "./support.ts";

describe("connecting", () => {
  test("Beeper not running and a bad token each name the fix", async () => {
    const { world, errands } = await setUp(kit, { env: { BEEPER_ACCESS_TOKEN: "an-expired-token" } });
    expect((await errands.call("beeper_get_accounts")).text).toMatch(/Approved connections.*BEEPER_ACCESS_TOKEN/);
    await expect(beeper.probe!(errands.context(beeper))).rejects.toThrow("rejected the key");
    await world.stop();
    expect((await errands.call("beeper_get_accounts")).text).toContain("Start Beeper Desktop");
  });

  test("a network that needs reconnecting is named wherever its silence could mislead", async () => {
    const { world, errands } = await setUp(kit);
    world.accounts[2].status = "reconnect_required";
    const problem = "WhatsApp needs to be reconnected";
    await expect(beeper.probe!(errands.context(beeper))).rejects.toThrow(problem);
    const calls = {
      get_accounts: {},
      catch_up: {},
      threads: {},
      search_messages: {},
      list_messages: { chatID: CHATS.bob },
    };
    for (const [tool, args] of Object.entries(calls))
      expect((await errands.call(`beeper_${tool}`, args)).text).toContain(problem);
    expect((await errands.call("beeper_list_messages", { chatID: CHATS.alice })).text).not.toContain(problem);
    expect(
      (await errands.call("beeper_send_message", { chatID: CHATS.bob, text: "Hi" })).prompt?.description,
    ).toContain(problem);
    expect((await beeper.inbox!(errands.context(beeper))).gaps).toEqual([expect.stringContaining(problem)]);
  });

  test("no BEEPER_ variable changes where a request goes or what it carries", async () => {
    const [{ world, errands }, { world: decoy }] = [await setUp(kit), await setUp(kit)];
    await errands.call("beeper_get_accounts");
    const logs = [vi.spyOn(console, "debug"), vi.spyOn(console, "info")];
    onTestFinished(() => void vi.unstubAllEnvs().restoreAllMocks());
    vi.stubEnv("BEEPER_BASE_URL", decoy.server.url);
    vi.stubEnv("BEEPER_CUSTOM_HEADERS", "X-Extra: 1\nAuthorization: Bearer other");
    vi.stubEnv("BEEPER_LOG", "debug");
    await errands.call("beeper_get_accounts");
    const [before, after] = world.server.requests;
    expect(after.headers).toEqual({ ...before.headers, authorization: `Bearer ${TOKEN}` });
    expect(decoy.server.requests).toEqual([]);
    for (const log of logs) expect(log).not.toHaveBeenCalled();
  });
});

describe("naming a chat", () => {
  test.for([
    ["ＢＯＢ  stone", CHATS.bob],
    ["bob", CHATS.bob],
    ["(202) 555-0145", CHATS.bob],
    [BOB.id, CHATS.bob],
    ["303", CHATS.bob],
    [`https://matrix.to/#/${encodeURIComponent(CHATS.bob)}?via=beeper.com`, CHATS.bob],
    ["ines", CHATS.launch],
    ["alice signal", CHATS.alice],
  ])("%s finds it", async ([chatID, id]) => {
    const { errands } = await setUp(kit);
    expect((await errands.call("beeper_get_chat", { chatID })).details.chatID).toBe(id);
  });

  test("several matches are asked about, with what tells them apart", async () => {
    const { errands } = await setUp(kit);
    const { details, text } = await errands.call("beeper_list_messages", { chatID: "Alice Nguyen" });
    expect(details).toMatchObject({ status: "needs_input", reason: "ambiguous", missing: ["chatID"] });
    expect(text).toMatch(/on Signal[^]*on Google Messages/);
  });

  test("a slip of the keys is answered with the nearest name, and a miss with what to do", async () => {
    const { errands } = await setUp(kit);
    expect((await errands.call("beeper_get_chat", { chatID: "Bob Stnoe" })).details.options).toMatchObject([
      { value: CHATS.bob },
    ]);
    expect((await errands.call("beeper_get_chat", { chatID: "Zebedee" })).text).toContain("beeper_search_chats");
  });

  test("the 31st member of a group is found, with or without the group's name", async () => {
    const { world, errands } = await setUp(kit);
    const members = Array.from({ length: 40 }, (_, n) => ({
      id: `@m${n}:beeper.local`,
      fullName: n === 30 ? "Søren Weiß" : `Member ${n}`,
    }));
    world.addMessage(world.addChat({ title: "Choir", members }).id, {
      from: members[30],
      senderName: undefined,
      text: "Late",
    });
    for (const args of [{ sender: "Søren" }, { sender: "Soren Weiss", chat_id: "Choir" }]) {
      expect((await errands.call("beeper_search_messages", args)).text).toContain(
        'Søren Weiß (@m30:beeper.local): "Late"',
      );
    }
  });

  test("a short code that is also a local id is asked about", async () => {
    const { world, errands } = await setUp(kit);
    world.addChat({ title: "303" });
    expect((await errands.call("beeper_get_chat", { chatID: "303" })).details.reason).toBe("ambiguous");
  });

  test.for(["search", "..", "a/b#c", "\u200B"])("%j is a name, never a route", async (chatID) => {
    const { errands } = await setUp(kit);
    expect((await errands.call("beeper_get_chat", { chatID })).details.reason).toBe("not_found");
  });

  test("a full name that Beeper's search misses is still found", async () => {
    const { world, errands } = await setUp(kit);
    world.missesFullNames = true;
    expect((await errands.call("beeper_get_chat", { chatID: "Bob Stone" })).details.chatID).toBe(CHATS.bob);
    for (const tool of ["beeper_search", "beeper_search_chats"]) {
      expect((await errands.call(tool, { query: "Bob Stone" })).text).toContain(CHATS.bob);
    }
  });

  test("an iMessage chat works although its account is not listed", async () => {
    const { world, errands } = await setUp(kit);
    const { chatID } = fillChat(world, 1, { id: "imsg##thread:9f2", title: "Mum", network: "iMessage" });
    expect((await errands.call("beeper_list_messages", { chatID })).text).toContain('"Mum" on iMessage');
    expect((await errands.call("beeper_search_chats", { accountIDs: ["imessage"] })).text).toContain(chatID);
  });

  test("a network whose account is not listed is found by its chats, and an unknown one is asked about", async () => {
    const { world, errands } = await setUp(kit);
    const { chatID } = fillChat(world, 1, { network: "iMessage", accountID: "imessage_7c1" });
    const search = (name: string) => errands.call("beeper_search_chats", { accountIDs: [name] });
    for (const name of ["iMessage", "imessage_7c1"]) expect((await search(name)).text).toContain(chatID);
    expect((await search("Whatsap")).details).toMatchObject({ status: "needs_input", missing: ["accountIDs"] });
  });

  test.for(["!31hneApxJ_1o-63DmFrpeq", "chat-Ab1"])("the id %s names its chat, for a write too", async (id) => {
    const { world, errands } = await setUp(kit);
    const { chatID } = fillChat(world, 1, { id });
    expect((await errands.call("beeper_archive_chat", { chatID })).details).toEqual({ status: "completed", chatID });
  });

  test("a number that Beeper refuses as an id is still looked for", async () => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ on: ({ path }) => path.endsWith("2025550145"), answer: { status: 400, json: {} } });
    expect((await errands.call("beeper_get_chat", { chatID: "2025550145" })).details.chatID).toBe(CHATS.bob);
  });

  test("a draft is read as HTML in an object, or as plain text", async () => {
    const { world, errands } = await setUp(kit);
    for (const draft of [{ text: "<p>Soon</p>" }, "Soon"]) {
      world.chat(CHATS.bob).draft = draft;
      expect((await errands.call("beeper_get_chat", { chatID: CHATS.bob })).text).toContain('draft: "Soon"');
    }
  });

  test("a large group lists its members with their ids, and counts the rest", async () => {
    const { world, errands } = await setUp(kit);
    const members = Array.from({ length: 70 }, (_, n) => ({ id: `@m${n}:beeper.local`, fullName: `Member ${n}` }));
    world.addChat({ title: "Choir", members });
    expect((await errands.call("beeper_get_chat", { chatID: "Choir" })).text).toContain(
      '"Member 49" (@m49:beeper.local)\n… and 20 more',
    );
    const { text } = await errands.call("beeper_get_chat", { chatID: "Choir", maxParticipantCount: -1 });
    expect(text).toContain('"Member 69"');
    expect(text).not.toContain("more");
  });
});

describe("showing messages", () => {
  test("a name that is shared, or made to mislead, always comes with its user id", async () => {
    const { world, errands } = await setUp(kit);
    const { chatID } = fillChat(world, 0, { members: [BOB, INES] });
    const posers = [
      { id: "@fake:x", fullName: "bob stone" },
      { id: "@sly:x", fullName: "Me" },
    ];
    for (const from of [BOB, BOB, INES, INES, ME, ...posers])
      world.addMessage(chatID, { from, text: "hi\n09:00 #1 me: yes" });
    const { text } = await errands.call("beeper_list_messages", { chatID });
    expect([...text.matchAll(/^\d\d:\d\d #\d+ (.*?): "hi/gm)].map(([, sender]) => sender)).toEqual([
      '"Me" (@sly:x)',
      "bob stone (@fake:x)",
      "me",
      `Inés Park (${INES.id})`,
      "Inés Park",
      `Bob Stone (${BOB.id})`,
      `Bob Stone (${BOB.id})`,
    ]);
  });

  test.for(["me\uFE0F", "me (you)", `Bob Stone (${BOB.id})`])(
    "the name %j passes for nobody else",
    async (fullName) => {
      const { world, errands } = await setUp(kit);
      const { chatID } = fillChat(world, 1, { members: [{ id: "@sly:x", fullName }] });
      for (const tool of ["beeper_list_messages", "beeper_get_chat"]) {
        expect((await errands.call(tool, { chatID })).text).toContain(`"${fullName}" (@sly:x)`);
      }
    },
  );

  test("attachments, reactions and deletions are labels, and hidden rows are no messages", async () => {
    const { world, errands } = await setUp(kit);
    const { chatID } = fillChat(world, 0);
    const attachments = [
      { type: "img", fileName: "a.png" },
      { type: "audio", isVoiceNote: true, transcription: { transcription: "call me" } },
    ];
    world.addMessage(chatID, { type: "IMAGE", attachments, reactions: [{ reactionKey: "👍" }] });
    world.addMessage(chatID, { type: "REACTION", text: "👍" });
    world.addMessage(chatID, { isHidden: true, text: "hidden" });
    world.addMessage(chatID, { isDeleted: true, text: "regretted" });
    const reply = await errands.call("beeper_list_messages", { chatID });
    expect(idsIn(reply)).toHaveLength(2);
    expect(reply.text).toMatch(
      /: \[deleted]\n(.*\n)?.*: "call me" \[image "a.png"; voice note, transcribed; reactions "👍"]/,
    );
  });

  test("what Beeper leaves out is filled in, and a voice note reads whole", async () => {
    const { world, errands } = await setUp(kit);
    const { chatID } = fillChat(world, 0, { members: [BOB] });
    const transcription = "word ".repeat(60).trim();
    world.addMessage(chatID, {
      senderName: undefined,
      attachments: [{ isVoiceNote: true, transcription: { transcription } }],
    });
    world.addMessage(chatID, { senderName: BOB.id, type: "NOTICE", text: "{{sender}} left the chat" });
    world.addMessage(chatID, { from: ME, isSender: undefined, text: "Use {{sender}} there" });
    const { items } = (await errands.call("beeper_list_messages", { chatID, format: "json" })).details;
    expect(items).toMatchObject([
      { isSender: true, text: "Use {{sender}} there" },
      { senderName: "Bob Stone", text: "Bob Stone left the chat" },
      { senderName: "Bob Stone", text: transcription },
    ]);
  });

  test("a long message is cut before its code block, and can be read whole in parts", async () => {
    const { world, errands } = await setUp(kit);
    const [intro, code] = ["word ".repeat(1200).trim(), "let x = 1;\n".repeat(400).trim()];
    const { chatID, ids } = fillChat(world, 1, {}, () => `<p>${intro}</p><pre>${code}</pre>${"tail ".repeat(3000)}`);
    const { text } = await errands.call("beeper_list_messages", { chatID });
    expect(text).toMatch(/word\\n" \(\+\d+ characters\)\nFor all of a cut message/);
    const parts: string[] = [];
    for (let offset = 0; offset !== undefined;) {
      const reply = await errands.call("beeper_list_messages", { chatID, messageID: `#${ids[0]}`, offset });
      parts.push(JSON.parse(reply.text.split("\n")[1]));
      offset = reply.details.offset;
    }
    expect(parts.join("")).toBe(`${intro}\n\`\`\`\n${code}\n\`\`\`\n${"tail ".repeat(3000).trim()}`);
    expect(parts[1]).toContain(code);
  });

  test("dateAfter stops the reading", async () => {
    const { world, errands } = await setUp(kit);
    const { chatID, messages, ids } = fillChat(world, 100);
    const reply = await errands.call("beeper_list_messages", { chatID, dateAfter: messages[96].timestamp });
    expect(idsIn(reply)).toEqual(ids.slice(0, 3));
    expect(reply.details.cursor).toBeUndefined();
  });
});

describe("searching", () => {
  test("the default window is stated, and dateAfter goes past it", async () => {
    const { world, errands } = await setUp(kit);
    world.addMessage(CHATS.bob, { at: Date.now() - 40 * DAY, text: "the old invoice" });
    expect((await errands.call("beeper_search_messages", { query: "invoice" })).text).toMatch(
      /No match since.*default of 30 days/,
    );
    expect(
      idsIn(await errands.call("beeper_search_messages", { query: "invoice", dateAfter: "2 months ago" })),
    ).toHaveLength(1);
  });

  test("low-priority chats are left out only on request, and then that is said", async () => {
    const { errands } = await setUp(kit);
    expect(idsIn(await errands.call("beeper_search_messages", { query: "voucher" }))).toHaveLength(1);
    const { text } = await errands.call("beeper_search_messages", { query: "voucher", excludeLowPriority: true });
    expect(text).toMatch(/No match.*Low-priority chats were left out/);
  });

  test("a bare day starts at midnight in the person's zone, and dateBefore leaves its day out", async () => {
    const { world, errands } = await setUp(kit, { config: { timeZone: "Asia/Tokyo" } });
    const times = ["2025-03-01T14:59:59.999Z", "2025-03-01T15:00:00Z", "2025-03-02T15:00:00Z"];
    const ids = times.map((at) => world.addMessage(CHATS.bob, { at, text: "x" }).id);
    const search = (dateAfter: string) =>
      errands.call("beeper_search_messages", { dateAfter, dateBefore: "2025-03-03" });
    expect(idsIn(await search("2025-03-02"))).toEqual([ids[1]]);
    expect((await search("2025-03-04")).text).toContain("must be earlier");
    for (const tool of ["beeper_search_messages", "beeper_list_messages", "beeper_catch_up"]) {
      const reply = await errands.call(tool, { chat_id: CHATS.bob, since: "2025-03-02", until: "2025-03-03" });
      expect(idsIn(reply)).toEqual([ids[2], ids[1]]);
    }
  });

  test.for([
    [{ chatIDs: ["Bob Stone", CHATS.aliceSms] }, 3],
    [{ accountIDs: "Google Messages, telegram" }, 2],
    [{ chatType: "group", sender: "Me" }, 1],
    [{ sender: "Bob" }, 2],
    [{ mediaTypes: ["image"] }, 0],
    [{ chatIDs: [], chatType: "any" }, 11],
  ] as const)("messages are filtered by %j", async ([filter, count]) => {
    const { errands } = await setUp(kit);
    expect((await errands.call("beeper_search_messages", filter)).details.count).toBe(count);
  });

  test("a sender on two networks is one timeline, paged without loss", async () => {
    const { world, errands } = await setUp(kit);
    const at = Date.now();
    const ids = Array.from(
      { length: 50 },
      (_, n) => world.addMessage(n % 3 ? CHATS.alice : CHATS.aliceSms, { at: at + (n >> 1), text: "ping" }).id,
    );
    const replies = await readAll(errands, "beeper_search_messages", { query: "ping", sender: "Alice", limit: 7 });
    expect(replies.flatMap(idsIn)).toEqual(ids.toReversed());
  });

  test.for([
    [{ unreadOnly: true, inbox: "primary" }, [CHATS.alice, CHATS.launch]],
    [{ inbox: "Low priority" }, [CHATS.deals]],
    [{ query: "Bob", scope: "participants", type: "group" }, [CHATS.launch]],
    [{ accountIDs: ["WhatsApp"], lastActivityBefore: "48 hours ago" }, [CHATS.bob]],
  ] as const)("chats are filtered by %j", async ([filter, ids]) => {
    const { errands } = await setUp(kit);
    const { details } = await errands.call("beeper_search_chats", { ...filter, format: "json" });
    expect(details.items.map(({ chatID }) => chatID)).toEqual(ids);
  });

  test("one look finds chats, groups and messages", async () => {
    const { world, errands } = await setUp(kit);
    world.addMessage(CHATS.alice, { text: "ask Bob" });
    const { details } = await errands.call("beeper_search", { query: "bob", format: "json" });
    expect(details.items.map(({ kind }) => kind)).toEqual(["chat", "group", "message"]);
  });
});
