import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beeper } from "../../plugins/beeper/index.ts";
import { MEGABYTE } from "../../plugins/core/index.ts";
import { fillChat } from "../../test/beeper/support.ts";
import { type BeeperWorld, BOB, CHATS, INES, ME } from "../../test/stand-ins/beeper/index.ts";
import type { Harness } from "../../test/support/harness.ts";
import type { Load, Loads } from "../limits.ts";

const TALK = [
  "<p>Could you look at the <strong>pricing page</strong> before Friday?</p>",
  "<p>Left to do:</p><ol><li>Prices for plan</li><li>Who writes to the press?</li></ol>",
  "Re: prices - done, and legal has the refund wording",
];
const talk = (n: number) => `${TALK[n % TALK.length]} ${n}`;
const markup = (share: number) => "**a** *b k*7*_c [d](".repeat(1000 * share);
const group = { members: [BOB, INES] };

function addChats(world: BeeperWorld, count: number, fields = {}) {
  for (let n = 0; n < count; n += 1) fillChat(world, 1, { title: `Person ${n}`, ...fields });
}

/** A chat whose every message is in the cache. */
async function cachedChat(world: BeeperWorld, errands: Harness, count: number) {
  const chat = fillChat(world, count, group, talk);
  world.pageSize = 100;
  let cursor;
  do
    ({ cursor } = (
      await errands.call("beeper_list_messages", { chatID: chat.chatID, limit: 100, cursor, format: "json" })
    ).details);
  while (cursor);
  return chat;
}

/** A chat that only a scan of all finds. */
function byNumber(args: object = {}, fields = {}): Load<BeeperWorld> {
  return {
    limit: "a number among 1,000 chats",
    prepare(share, world) {
      addChats(world, 995 * share);
      Object.assign(world.chat(CHATS.bob), fields);
      return { chatID: BOB.phoneNumber, ...args };
    },
  };
}

function onOwnMessage(args: (share: number) => object): Load<BeeperWorld> {
  return {
    limit: "20,000 characters",
    prepare: (share, world) => ({
      chatID: CHATS.bob,
      messageID: world.addMessage(CHATS.bob, { from: ME, text: "word ".repeat(4000 * share) }).id,
      ...args(share),
    }),
  };
}

export const loads: Loads<BeeperWorld> = {
  beeper_get_accounts: {
    limit: "100 accounts",
    prepare(share, { accounts }) {
      for (let n = 0; n < 100 * share; n += 1) accounts.push({ ...accounts[0], accountID: `slack${n}` });
      return {};
    },
  },
  beeper_search: {
    limit: "a miss among 1,000 chats",
    prepare: (share, world) => (addChats(world, 1000 * share), { query: "Zebedee" }),
  },
  beeper_search_chats: {
    limit: "200 of 1,000 chats",
    prepare: (share, world) => (addChats(world, 1000 * share), { limit: 200 * share, format: "json" }),
  },
  beeper_get_chat: {
    limit: "500 members",
    prepare(share, world) {
      const members = Array.from({ length: 500 * share }, (_, n) => ({
        id: `@m${n}:beeper.local`,
        fullName: `Member ${n}`,
      }));
      return { chatID: world.addChat({ title: "Choir", members }).title, maxParticipantCount: -1, format: "json" };
    },
  },
  beeper_list_messages: {
    limit: "100 messages, two of them 650 kB of HTML",
    prepare(share, world) {
      const { chatID } = fillChat(world, 98 * share, group, talk);
      for (const piece of ["<p>word</p>", "<ul><li>word"]) {
        world.addMessage(chatID, { text: `${piece.repeat((650_000 * share) / piece.length)}</p>` });
      }
      return { chatID, limit: 100 * share };
    },
  },
  beeper_search_messages: {
    limit: "100 messages from 20 named chats",
    prepare(share, world) {
      const titles = Array.from({ length: 20 * share }, (_, n) => `Project ${n}`);
      for (const title of titles) fillChat(world, 20, { title, ...group }, talk);
      return { chatIDs: titles, query: "pric", limit: 100 * share, format: "json" };
    },
  },
  beeper_sample_messages: {
    limit: "50 of 1,000 cached messages",
    prepare: async (share, world, errands) => ({
      chatID: (await cachedChat(world, errands, 1000 * share)).chatID,
      limit: 50 * share,
    }),
  },
  beeper_get_attachment: {
    limit: "100 MB",
    prepare(share, world) {
      const attachments = [world.addFile("film.mp4", Buffer.alloc(100 * MEGABYTE * share))];
      return { chatID: CHATS.bob, messageID: world.addMessage(CHATS.bob, { attachments }).id };
    },
  },
  beeper_send_message: {
    limit: "20,000 characters of markup and a file of 50 MB",
    prepare(share, _world, { workspace }) {
      writeFileSync(join(workspace, "film.mp4"), Buffer.alloc(50 * MEGABYTE * share, "film\0\0"));
      return { chatID: CHATS.bob, text: markup(share), file: "film.mp4" };
    },
  },
  beeper_react: onOwnMessage(() => ({ emoji: "👍" })),
  beeper_edit_message: onOwnMessage((share) => ({ text: markup(share) })),
  beeper_delete_message: onOwnMessage(() => ({})),
  beeper_update_chat: byNumber({ read: true, muted: true }, { unreadCount: 1 }),
  beeper_archive_chat: byNumber(),
  beeper_set_chat_reminder: byNumber({ remindAt: "2099-03-02" }),
  beeper_clear_chat_reminder: byNumber({}, { reminder: { remindAt: "2099-03-02T09:00:00Z" } }),
  beeper_create_group: {
    limit: "50 members from 1,000 chats",
    prepare(share, world) {
      addChats(world, 995 * share);
      const members = Array.from({ length: 50 * share }, (_, n) => `Person ${n}`);
      return { title: "Choir", members, network: "Signal" };
    },
  },
  beeper_focus_app: onOwnMessage((share) => ({ draftText: markup(share) })),
  beeper_catch_up: {
    limit: "100 messages of 100 chats, against 500 fixed ones",
    async prepare(share, world, errands) {
      const { chatID, ids } = await cachedChat(world, errands, 500 * share);
      for (let start = 0; start < ids.length; start += 100) {
        await errands.call("beeper_mark_handled", {
          chatID,
          messageIDs: ids.slice(start, start + 100),
          status: "fixed",
          note: talk(start),
        });
      }
      addChats(world, 100 * share, { unreadCount: 1 });
      return { limit: 100 * share };
    },
  },
  beeper_mark_handled: {
    limit: "100 messages that are not cached",
    prepare(share, world) {
      const { chatID, ids } = fillChat(world, 100 * share, group, talk);
      return { chatID, messageIDs: ids, status: "fixed" };
    },
  },
  beeper_clear_cache: {
    limit: "100 chats of 1,000 messages",
    async prepare(share, world, errands) {
      const { chatID } = await cachedChat(world, errands, 1000);
      const { store } = errands.context(beeper);
      for (let n = 1; n < 100 * share; n += 1) {
        store.run("INSERT INTO beeper_chats SELECT ?, read_at FROM beeper_chats WHERE id = ?", `!copy${n}`, chatID);
        store.run(
          "INSERT INTO beeper_messages SELECT ?, id, rank, message FROM beeper_messages WHERE chat_id = ?",
          `!copy${n}`,
          chatID,
        );
      }
      return {};
    },
  },
  beeper_threads: {
    limit: "200 threads of 1,000 messages",
    prepare: async (share, world, errands) => ({
      chatID: (await cachedChat(world, errands, 1000 * share)).chatID,
      limit: 200 * share,
    }),
  },
  beeper_update_thread: {
    limit: "1,000 messages",
    async prepare(share, world, errands) {
      const { chatID, ids } = await cachedChat(world, errands, 1000 * share);
      return { chatID, action: "resolve", threadID: ids.at(-1) };
    },
  },
};
