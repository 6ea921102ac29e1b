import { describe, expect, test } from "vitest";
import { ALICE, BOB, daysAgo } from "../stand-ins/google-messages/index.ts";
import { allPages, BACKENDS, NOON, open } from "./support.ts";

const PARK = { id: "30", name: "Alice Park", number: "+12025550188" };

describe("naming a person", () => {
  test("any spelling of a name, number or id finds her", async () => {
    const { search } = await open();
    const numbers = ["+1 202 555 0123", "(202) 555-0123", "tel:+12025550123", "555-0123"];
    for (const person of ["alice", "NGUYỄN", "ａｌｉｃｅ", ...numbers, "17"]) {
      expect(await search("dinner", { person }), person).toEqual(["Dinner at 7 on Friday?"]);
    }
  });

  test("a chat is found by alias, name, number or id", async () => {
    const { errands } = await open();
    for (const chat of ["Mom", "linda", "202 555 0167", "43"]) {
      expect((await errands.call("gmessages_read_chat", { chat })).text, chat).toContain(
        'Conversation with "Mom" (chat 43)',
      );
    }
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

  test.for([
    ["O'Brien", "Pat O’Brien"],
    ["Anne Marie", "Anne-Marie Roy"],
    ["Soren", "Søren Berg"],
    ["Weiss", "Jo Weiß"],
  ])("%s finds %s", async ([query, name]) => {
    const { world, errands } = await open();
    world.addContact({ ...PARK, name });
    expect((await errands.call("gmessages_search_contacts", { person: query })).text).toContain(
      `1 contact:\n"${name}"`,
    );
  });

  test("a slip is answered with the nearest names, and every gap is asked about at once", async () => {
    const { errands } = await open();
    const args = { person: "Alise", chat_id: "Hikng crew", since: "3/4/2026" };
    const { text, details } = await errands.call("gmessages_list_messages", args);
    expect(details.missing).toEqual(["since", "person", "chat"]);
    expect(text).toMatch(/\+12025550123: "Alice Nguyen"[^]*44: "Hiking crew"/);
    expect((await errands.call("gmessages_search_contacts", { query: "Okafur" })).text).toContain(
      'Nearest: "Bob Okafor"',
    );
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

describe("a shared number", () => {
  const LANDLINE = "+12025550900";
  const ANNA = { id: "60", name: "Anna Berg", number: LANDLINE };
  const TOM = { id: "61", name: "Tom Berg", number: "(202) 555-0900" };

  async function household(contactId?: string, tom = TOM) {
    const opened = await open();
    for (const [chat, member] of Object.entries({ 80: ANNA, 81: tom })) {
      opened.world.addChat({ id: chat, members: [opened.world.addContact({ ...member, contactId })] });
      opened.world.addMessage({ chat, from: member.id, body: `From ${member.name}`, at: NOON });
    }
    return opened;
  }

  test("does not join two address-book entries, and is pointed out", async () => {
    const { errands, texts } = await household();
    expect(await texts("gmessages_list_messages", { person: "Tom" })).toEqual(["From Tom Berg"]);
    expect((await errands.call("gmessages_read_chat", { person: "Anna" })).text).toMatch(
      /incoming "Anna Berg": "From Anna Berg"[^]*"Anna Berg" shares a number with "Tom Berg"/,
    );
    const { details } = await errands.call("gmessages_search_contacts", { query: "Tom", format: "json" });
    expect(details.items).toMatchObject([{ names: ["Tom Berg"], shares_number_with: ["Anna Berg"] }]);
  });

  test("asks whose it is, with values that settle it", async () => {
    const { errands, texts } = await household();
    const { options } = (await errands.call("gmessages_list_messages", { person: LANDLINE })).details;
    const answers = await Promise.all(options.map(({ value }) => texts("gmessages_list_messages", { person: value })));
    expect(answers).toEqual([["From Anna Berg"], ["From Tom Berg"]]);
  });

  test("leaves a group's member with the entry of their name", async () => {
    const { world, texts } = await household();
    world.addChat({ id: "82", members: [{ ...ANNA, id: "62" }, BOB] });
    world.addMessage({ chat: "82", from: "62", body: "In a group", at: NOON + 1 });
    expect(await texts("gmessages_list_messages", { person: "Anna" })).toEqual(["In a group", "From Anna Berg"]);
  });

  test.for(["-2", "-1", "0", ""])("the contact id %j is no address-book entry", async (contactId) => {
    const { texts } = await household(contactId, { ...TOM, number: "+12025550901" });
    expect(await texts("gmessages_list_messages", { person: "Tom" })).toEqual(["From Tom Berg"]);
  });

  test("under two names that are in no address book is one person, with a warning", async () => {
    const { text } = await (await household("-2")).errands.call("gmessages_search_contacts", { query: "berg" });
    expect(text).toMatch(/^1 contact[^]*one number under several names: "Anna Berg", "Tom Berg"/);
  });
});

test("a new name, alias or member is seen by the very next call", async () => {
  const { world, errands } = await open();
  const contacts = async () => (await errands.call("gmessages_search_contacts")).text;
  expect(await contacts()).toContain('"Mom"');
  world.database.exec("UPDATE aliases SET alias = 'Mum'");
  expect(await contacts()).toContain('"Mum"');
  world.database.exec("UPDATE contacts SET name = 'Rob Okafor' WHERE participant_id = '18'");
  expect(await contacts()).toContain('"Rob Okafor"');
  world.addChat({ id: "90", members: [PARK] });
  expect(await contacts()).toContain('"Alice Park"');
});

test("a hidden participant neither names a direct chat nor owns its texts", async () => {
  const { world, errands, texts } = await open({ samples: false });
  const hidden = { id: "5", name: "Old SIM", number: "+12025550555" };
  world.addChat({ id: "7", members: [hidden, PARK], name: PARK.name, isGroup: false });
  world.addChat({ id: "8", members: [hidden, BOB], name: "Garage", isGroup: false });
  world.addMessage({ chat: "7", from: "", body: "Hello", at: NOON });
  world.addMessage({ chat: "8", from: "", body: "Ready", at: NOON });
  const { text } = await errands.call("gmessages_list_messages");
  expect(text).toMatch(/with "Alice Park".*\n.*\n12:00 incoming "Alice Park": "Hello"/);
  expect(text).toMatch(/with "Garage".*\n.*\n12:00 incoming unknown: "Ready"/);
  expect(await texts("gmessages_list_messages", { person: "Old SIM" })).not.toContain("Hello");
});

describe.for(BACKENDS)("ranking chats with backend %s", (backend) => {
  test("counts the texts of a period, and leaves out chats with none", async () => {
    const { world, errands } = await open({ backend });
    const days = { 43: [1, 1, 2, 3], 42: [2, 2, 2, 2, 2], 45: [2] };
    for (const [chat, dates] of Object.entries(days)) {
      world.addMessages(dates.map((day) => ({ chat, body: "hi", at: Date.UTC(2020, 0, day, 23, 59) })));
    }
    const rank = async (args: object) => {
      const { items } = (await errands.call("gmessages_list_chats", { order: "busiest", format: "json", ...args }))
        .details;
      return items.map(({ chat_id, message_count }) => `${chat_id}: ${message_count}`);
    };
    expect(await rank({ since: "2020-01-01", until: "2020-01-02" })).toEqual(["42: 5", "43: 3", "45: 1"]);
    expect(await rank({ limit: 2 })).toEqual(["42: 8", "43: 6"]);
    expect((await errands.call("gmessages_list_chats", { until: "2020-01-01" })).text).toMatch(
      /^1 chat.*\nchat 43 .* 2 texts/,
    );
  });
});

test("a query that is someone's number says whose, and how to get their texts", async () => {
  const { errands } = await open();
  const search = async (query: string) => (await errands.call("gmessages_search", { query })).text;
  expect(await search("(202) 555-0145")).toMatch(/number of "Bob Okafor".*pass it as person/);
  expect(await search("(202) 555-0999")).not.toContain("number of");
});

test("the playbook's last month ends with that month", async () => {
  const { world, errands } = await open({ samples: false });
  world.addChat({ id: "1", members: [world.addContact(PARK)] });
  world.addMessage({ chat: "1", from: PARK.id, body: "This month", at: errands.clock.now() });
  const busiest = async (args: object) =>
    (await errands.call("gmessages_list_chats", { order: "busiest", since: "last month", ...args })).details.count;
  expect([await busiest({}), await busiest({ until: "last month" })]).toEqual([1, 0]);
});
