import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { beeper } from "../../plugins/beeper/index.ts";
import type { ChatRef } from "../../plugins/beeper/model.ts";
import { piecesOf, resemblance } from "../../plugins/beeper/reads/similarity.ts";
import { keepPage, keptMessages } from "../../plugins/beeper/store/messages.ts";
import { DAY, MINUTE } from "../../plugins/core/index.ts";
import { BOB, CHATS, ME } from "../stand-ins/beeper/index.ts";
import { secondCopy, setUp } from "../support/fixture.ts";
import type { Harness } from "../support/harness.ts";
import { kit } from "./kit.ts";
import { fillChat, idsIn, readAll } from "./support.ts";

const LIST = "beeper_list_messages";
const MARK = "beeper_mark_handled";
const alice = { chatID: CHATS.alice };
const kept = (errands: Harness, chatID: string) => keptMessages(errands.context(beeper), chatID);

describe("the cache", () => {
  test("answers alone while it is fresh, in any copy of the plugin, and says so", async () => {
    const { world, errands } = await setUp(kit);
    const copy = secondCopy(errands);
    const first = await errands.call(LIST, { chatID: "Bob Stone" });
    world.server.requests.length = 0;
    const second = await copy.call(LIST, { chatID: "bob stone" });
    expect([idsIn(second), world.server.requests]).toEqual([idsIn(first), []]);
    expect(second.text).toMatch(/as read \d+ s ago/);
    const { id } = world.addMessage(CHATS.bob, { text: "news" });
    expect(idsIn(await errands.call(LIST, { chatID: "Bob Stone", refresh: true }))).toContain(id);
  });

  test("fetches only the pages that it lacks", async () => {
    const { world, errands } = await setUp(kit);
    const { chatID, ids } = fillChat(world, 100);
    await errands.call(LIST, { chatID });
    world.server.requests.length = 0;
    expect(idsIn(await errands.call(LIST, { chatID, limit: 40 }))).toEqual(ids.slice(0, 40));
    expect(world.server.requests).toHaveLength(1);
  });

  test("picks up edits and deletions, also at the ends of a page", async () => {
    const { world, errands } = await setUp(kit);
    const { chatID, messages } = fillChat(world, 45);
    await errands.call(LIST, { chatID, limit: 100 });
    await errands.call(MARK, { chatID, messageIDs: [messages[30].id], status: "open" });
    messages[40].text = "reworded";
    messages[30].isDeleted = true;
    for (const index of [44, 24, 0]) world.removeMessage(messages[index]);
    errands.clock.advance(MINUTE);
    await errands.call(LIST, { chatID, limit: 100 });
    const expected = world.messagesIn(chatID).map(({ text, isDeleted }) => (isDeleted ? "" : text));
    expect(kept(errands, chatID).map(({ text }) => text)).toEqual(expected.toReversed());
    expect((await errands.call("beeper_catch_up")).text).not.toContain("note 30");

    messages[41].text = "seen in a search";
    await errands.call("beeper_search_messages", { query: "seen" });
    expect(kept(errands, chatID).map(({ text }) => text)).toContain("seen in a search");
  });

  test("keeps 1,000 messages of 100 chats for 30 days", async () => {
    const { world, errands } = await setUp(kit);
    world.pageSize = 1100;
    const { chatID, ids } = fillChat(world, 1100);
    await errands.call(LIST, { chatID });
    expect(kept(errands, chatID).map(({ id }) => id)).toEqual(ids.slice(0, 1000));
    const others = Array.from({ length: 100 }, (_, n) => `!other${n}:beeper.local`);
    const context = errands.context(beeper);
    const page = { items: kept(errands, chatID).slice(0, 1), hasMore: false, next: undefined };
    for (const id of others) {
      errands.clock.advance(1);
      keepPage(context, { id } as ChatRef, page, {});
    }
    expect([chatID, others[0]].map((id) => kept(errands, id).length)).toEqual([0, 1]);
    errands.clock.advance(31 * DAY);
    await errands.call(LIST, alice);
    expect(kept(errands, others[99])).toEqual([]);
  });

  test("a purge leaves no word in the file, works with Beeper closed, and spares notes unless told", async () => {
    const { world, errands } = await setUp(kit);
    const [, , id] = world.messagesIn(CHATS.alice).map((message) => message.id);
    for (const chatID of [CHATS.alice, CHATS.bob]) await errands.call(LIST, { chatID });
    await errands.call(MARK, { ...alice, messageIDs: [id], status: "open", note: "borrow one" });
    await world.stop();
    const stored = () => ["projector", "parcel", "borrow one"].filter((word) => errands.storedBytes().includes(word));
    expect(stored()).toHaveLength(3);
    await errands.call("beeper_clear_cache", alice);
    expect(stored()).toEqual(["parcel", "borrow one"]);
    await errands.call("beeper_clear_cache", { includeNotes: true });
    expect(stored()).toEqual([]);
  });

  test.for(["the cache is turned off", "messages begin to disappear"])(
    "when %s, nothing is kept and all still works",
    async (cause) => {
      const { world, errands } = await setUp(kit);
      await errands.call(LIST, alice);
      const isOff = cause.includes("off");
      const later = secondCopy(errands, { beeper: { ...world.settings, cacheMessages: !isOff } });
      if (!isOff) world.chat(CHATS.alice).messageExpirySeconds = 3600;
      errands.clock.advance(MINUTE);
      const [id] = idsIn(await later.call("beeper_catch_up", alice));
      expect((await later.call("beeper_threads", alice)).text).toContain("projector");
      expect((await later.call("beeper_sample_messages", alice)).text).toContain("none are cached");
      await later.call("beeper_search_messages", { query: "projector" });
      await later.call(MARK, { ...alice, messageIDs: [id], status: "fixed" });
      expect(idsIn(await later.call("beeper_catch_up", alice))).not.toContain(id);
      expect(errands.storedBytes().includes("projector")).toBe(false);
    },
  );

  test("erasing notes is refused under readOnly, and otherwise asked for", async () => {
    const { world, errands } = await setUp(kit);
    const mark = (index: number) =>
      errands.call(MARK, { ...alice, messageIDs: [world.messagesIn(CHATS.alice)[index].id], status: "open" });
    await mark(2);
    const erase = (copy: Harness, how = {}) => copy.call("beeper_clear_cache", { includeNotes: true }, how);
    const readOnly = secondCopy(errands, { readOnly: true });
    expect((await erase(readOnly)).details.reason).toBe("read_only");
    expect((await readOnly.call("beeper_clear_cache")).details.status).toBe("completed");
    expect((await erase(errands, { approval: "deny" })).prompt?.description).toContain("1 handled mark (1 still open)");
    const atPrompt = () => (errands.clock.advance(1), mark(0));
    expect((await erase(errands, { atPrompt })).details.reason).toBe("changed_since_prompt");
    expect((await erase(errands)).details.notes).toBe(2);
  });

  test("what has expired leaves the file at the next call of any tool", async () => {
    const { world, errands } = await setUp(kit);
    await errands.call(LIST, { chatID: CHATS.bob });
    await errands.call(MARK, { ...alice, messageIDs: [world.messagesIn(CHATS.alice)[2].id], note: "lent it" });
    await errands.call("beeper_update_thread", { ...alice, action: "fork", topic: "Cables" });
    const storedAfter = async (days: number) => {
      errands.clock.advance(days * DAY);
      await errands.call("beeper_get_accounts");
      return ["parcel", "projector", "lent it", "Cables"].filter((word) => errands.storedBytes().includes(word));
    };
    expect(await storedAfter(29)).toHaveLength(4);
    expect(await storedAfter(2)).toEqual(["projector", "lent it", "Cables"]);
    expect(await storedAfter(150)).toEqual([]);
  });

  test("a lock on the state file is never waited for, and what is shown is still new", async () => {
    const { world, errands } = await setUp(kit);
    await errands.call("beeper_threads", alice);
    using other = new DatabaseSync(join(errands.folder, "errands", "state.db"));
    other.exec("BEGIN IMMEDIATE");
    world.addMessage(CHATS.alice, { text: "And the cable?" });
    errands.clock.advance(MINUTE);
    const realExec: DatabaseSync["exec"] = Reflect.get(DatabaseSync.prototype, "exec");
    const exec = vi.spyOn(DatabaseSync.prototype, "exec");
    onTestFinished(() => void vi.restoreAllMocks());
    const waits: unknown[] = [];
    exec.mockImplementation(function (this: DatabaseSync, sql) {
      if (sql.startsWith("BEGIN")) waits.push(this.prepare("PRAGMA busy_timeout").get()?.timeout);
      return realExec.call(this, sql);
    });
    for (const tool of [LIST, "beeper_threads", "beeper_catch_up", "beeper_search_messages"]) {
      expect((await errands.call(tool, alice)).text).toContain("And the cable?");
    }
    expect(new Set(waits)).toEqual(new Set([0]));
  });

  test("a sample is drawn from all that was read, and differs each time", async () => {
    const { world, errands } = await setUp(kit);
    const { chatID, ids } = fillChat(world, 300);
    await errands.call(LIST, { chatID, limit: 100 });
    const draw = async () => idsIn(await errands.call("beeper_sample_messages", { chatID, limit: 25 }));
    const [first, second] = [await draw(), await draw()];
    expect(new Set(first).intersection(new Set(ids.slice(0, 100))).size).toBe(25);
    expect(second).not.toEqual(first);
  });

  test("reads still answer when the state file is unusable, and say what is missing", async () => {
    const { errands } = await setUp(kit);
    mkdirSync(join(errands.folder, "errands", "state.db"), { recursive: true });
    for (const tool of [LIST, "beeper_sample_messages"])
      expect((await errands.call(tool, alice)).text).toContain("projector");
    for (const tool of ["beeper_catch_up", "beeper_threads"]) {
      const { text } = await errands.call(tool, alice);
      expect([text.includes("projector"), text.includes("state file cannot be read")]).toEqual([true, true]);
    }
  });
});

describe("catching up", () => {
  test("shows the unread messages of all chats until they are handled, and again after an edit", async () => {
    const { world, errands } = await setUp(kit);
    const question = world.messagesIn(CHATS.alice)[2];
    const before = idsIn(await errands.call("beeper_catch_up"));
    expect(before).toHaveLength(3);
    await errands.call(MARK, { ...alice, messageIDs: `#${question.id}` });
    expect(idsIn(await errands.call("beeper_catch_up"))).toEqual(before.slice(1));
    Object.assign(question, { text: "And the cable?", editedTimestamp: new Date().toISOString() });
    expect(idsIn(await errands.call("beeper_catch_up"))).toEqual(before);
    expect(world.server.writes()).toEqual([]);
  });

  test("undo takes back a mark and not the write before it, and leaves a mark that was changed since", async () => {
    const { world, errands } = await setUp(kit);
    const { id } = world.messagesIn(CHATS.alice)[2];
    const isListed = async () => idsIn(await errands.call("beeper_catch_up")).includes(id);
    await errands.call("beeper_archive_chat", { chatID: CHATS.bob });
    await errands.call(MARK, { ...alice, messageIDs: [id], status: "fixed" });
    const { prompt } = await errands.call("errands_undo");
    expect(prompt?.description).toMatch(/Alice Nguyen.*\n1 message: fixed → not marked/);
    expect([await isListed(), world.chat(CHATS.bob).isArchived]).toEqual([true, true]);
    await errands.call("errands_undo");
    expect(await isListed()).toBe(false);

    const redone = Math.max(...errands.journal().map((entry) => entry.id));
    await errands.call(MARK, { ...alice, messageIDs: [id], status: "open" });
    expect((await errands.call("errands_undo", { journal_id: redone })).text).toContain("changed or erased since");
    expect((await errands.call("beeper_catch_up")).text).toContain("Handled but still open");
  });

  test.for(["beeper_catch_up", "beeper_search_messages"])("%s takes a span as dateAfter", async (tool) => {
    const { errands } = await setUp(kit);
    const { text } = await errands.call(tool, { dateAfter: "last 7 days" });
    expect(text).toContain("projector");
  });

  test("one chat covers the last week, and unread messages of any age", async () => {
    const { world, errands } = await setUp(kit);
    const { chatID } = fillChat(world, 0);
    const ids = [20, 10, 1].map((days) => world.addMessage(chatID, { at: Date.now() - days * DAY, text: "x" }).id);
    const shown = async (args = {}) => idsIn(await errands.call("beeper_catch_up", { chatID, ...args })).toReversed();
    expect(await shown()).toEqual(ids.slice(2));
    world.chat(chatID).unreadCount = 2;
    expect(await shown()).toEqual(ids.slice(1));
    expect(await shown({ dateAfter: "30 days ago" })).toEqual(ids);
  });

  test("what the person answered is shown with the message that it answers", async () => {
    const { errands } = await setUp(kit);
    const launch = await errands.call("beeper_catch_up", { chatID: CHATS.launch });
    expect(launch.text).toMatch(/Left before launch.*\[the person replied: #\d+ "2. Fixed"]/);
    expect((await errands.call("beeper_catch_up", { chatID: CHATS.bob })).text).toMatch(
      /parcel.*wrote next: #\d+ "It did/,
    );
  });

  test("a chat that Beeper lists as unread with a count of 0 is not", async () => {
    const { world, errands } = await setUp(kit);
    world.listsReadChats = true;
    expect((await errands.call("beeper_search_chats", { unread_only: true })).details.count).toBe(2);
    expect((await errands.call("beeper_catch_up")).text).toContain("in 2 unread chats");
  });

  test.for(["a row", "a row and a field", "a field", "a read marker"])(
    "an unread reaction, known by %s, brings back no old message",
    async (sign) => {
      const { world, errands } = await setUp(kit);
      const own = world.messagesIn(CHATS.bob)[1];
      if (sign.includes("row")) world.addMessage(CHATS.bob, { type: "REACTION", linkedMessageID: own.id });
      if (sign.includes("field")) own.reactions = [{ participantID: BOB.id, reactionKey: "👍" }];
      Object.assign(
        world.chat(CHATS.bob),
        { unreadCount: 1 },
        sign.includes("marker") && { lastReadMessageSortKey: own.sortKey },
      );
      expect((await errands.call("beeper_catch_up")).text).not.toContain("parcel");
    },
  );

  test("with a read marker, a reaction hides no unread message", async () => {
    const { world, errands } = await setUp(kit);
    const marker = world.addMessage(CHATS.bob, { from: ME, text: "Bye" });
    world.addMessage(CHATS.bob, { text: "One more thing" });
    world.addMessage(CHATS.bob, { type: "REACTION", linkedMessageID: marker.id });
    Object.assign(world.chat(CHATS.bob), { unreadCount: 1, lastReadMessageSortKey: marker.sortKey });
    expect((await errands.call("beeper_catch_up")).text).toContain("One more thing");
  });

  test("pages across chats without loss", async () => {
    const { world, errands } = await setUp(kit);
    const ids = [30, 3, 25].flatMap((count) => fillChat(world, count + 5, { unreadCount: count }).ids.slice(0, count));
    const shown = (await readAll(errands, "beeper_catch_up", { limit: 11 })).flatMap(idsIn);
    expect(shown.filter((id) => ids.includes(id)).toSorted()).toEqual(ids.toSorted());
  });

  test("says so when it could not look far enough back", async () => {
    const { world, errands } = await setUp(kit);
    world.cursors = "missing";
    const { chatID } = fillChat(world, 30);
    expect((await errands.call("beeper_catch_up", { chatID, limit: 50 })).text).toContain(
      "Older messages were not checked",
    );
  });

  test("what is open stays listed until it is closed, even once its message is gone", async () => {
    const { world, errands } = await setUp(kit);
    const message = world.messagesIn(CHATS.alice)[2];
    await errands.call(MARK, { ...alice, messageIDs: [message.id], status: "open", note: "borrow one" });
    expect((await errands.call("beeper_catch_up")).text).toMatch(
      /still open:\n#\d+ in "Alice Nguyen".*projector.*note "borrow one"/,
    );
    world.removeMessage(message);
    await errands.call(LIST, { ...alice, refresh: true });
    await errands.call(MARK, { ...alice, messageIDs: [message.id], status: "duplicate" });
    expect((await errands.call("beeper_catch_up")).text).not.toContain("still open");
  });

  test("one unknown id marks nothing, and a mark holds for its own chat only", async () => {
    const { world, errands } = await setUp(kit);
    const { id } = world.messagesIn(CHATS.alice)[2];
    world.messagesIn(CHATS.launch)[3].id = id;
    expect((await errands.call(MARK, { ...alice, messageIDs: [id, "404"] })).text).toContain('no message "404"');
    expect(idsIn(await errands.call("beeper_catch_up"))).toHaveLength(3);
    await errands.call(MARK, { ...alice, messageIDs: [id] });
    expect((await errands.call("beeper_catch_up")).text).toContain("Q&A");
  });

  test("a new message that resembles a fixed one is flagged, from any chat", async () => {
    const { world, errands } = await setUp(kit);
    const { id } = world.addMessage(CHATS.bob, { text: "The login page crashes on Safari" });
    await errands.call(MARK, { chatID: CHATS.bob, messageIDs: [id], status: "fixed", note: "in 2.4.1" });
    world.addMessage(CHATS.launch, { text: "login page is crashing again in Safari!" });
    const { text } = await errands.call("beeper_catch_up");
    expect(text.match(/^.*resembles.*$/gm)).toEqual([
      expect.stringMatching(`crashing again.*#${id} in "Bob Stone".*2.4.1`),
    ]);
  });

  test.for([
    ["登录页面在苹果手机上崩溃了", "登录页面在苹果手机上又崩溃", true],
    ["Export to PDF fails with a timeout", "PDF export failed: timeout", true],
    ["Can you send me the invoice?", "Can you send me the address?", false],
    ["thanks!", "thanks!", false],
  ] as const)("%s and %s resemble each other: %s", ([a, b, expected]) => {
    expect(resemblance(piecesOf(a), piecesOf(b)) > 0).toBe(expected);
  });
});

test("unread_only lists a chat's unread messages, handled or not, page by page", async () => {
  const { world, errands } = await setUp(kit);
  const { chatID, ids } = fillChat(world, 30, { unreadCount: 25 });
  world.addMessage(chatID, { from: ME, text: "Mine" });
  await errands.call(MARK, { chatID, messageIDs: [ids[0]] });
  const pages = await readAll(errands, LIST, { chatID, unread_only: true, limit: 10 });
  expect(pages.flatMap(idsIn)).toEqual(ids.slice(0, 25));
  expect((await errands.call(LIST, { chatID: CHATS.bob, unread_only: true })).text).toContain("No unread messages");
});
