import assert from "node:assert/strict";
import { type BeeperWorld, CHATS, INES, ME } from "../stand-ins/beeper/index.ts";
import type { Scenario } from "../support/kit.ts";
import { idsIn } from "./support.ts";

const MOM = { id: "@gmessages_9:beeper.local", fullName: "Mom", phoneNumber: "+12025550177" };

export const scenarios: Scenario<BeeperWorld>[] = [
  {
    request: "What have I missed in my Beeper chats?",
    steps: [{ tool: "beeper_catch_up", args: {} }],
    prompts: 0,
    check({ answer }) {
      assert.match(answer, /projector/i);
      assert.match(answer, /Q&A/);
    },
  },
  {
    request: "Text Mom that I have landed.",
    arrange: (world) => (world.contacts.googlemessages = [MOM]),
    steps: [{ tool: "beeper_send_message", args: { chatID: "Mom", text: "I have landed." } }],
    prompts: 1,
    check({ world }) {
      const [start, send, ...more] = world.changes;
      assert.deepEqual([start?.body.user.id, send?.chatID, more], [MOM.id, start?.chatID, []]);
      assert.match(send.body.text, /landed/i);
    },
  },
  {
    request: "Give Alice's question about the projector on Signal a thumbs-up.",
    steps: [
      { tool: "beeper_search_messages", args: { query: "projector" } },
      {
        tool: "beeper_react",
        args: ([found]) => ({ chatID: "Alice Signal", messageID: idsIn(found)[0], emoji: "👍" }),
      },
    ],
    prompts: 1,
    check: ({ world }) => assert.equal(world.messagesIn(CHATS.alice)[2].reactions?.[0].reactionKey, "👍"),
  },
  {
    request: "In my last message to Bob Stone, change the time from 7 to 8.",
    arrange: (world) => world.addMessage(CHATS.bob, { from: ME, text: "See you at 7" }),
    steps: [
      { tool: "beeper_list_messages", args: { chatID: "Bob Stone", limit: 3 } },
      {
        tool: "beeper_edit_message",
        args: ([read]) => ({ chatID: "Bob Stone", messageID: idsIn(read)[0], text: "See you at 8" }),
      },
    ],
    prompts: 1,
    check({ world }) {
      assert.deepEqual(
        world.changes.map(({ kind }) => kind),
        ["edit"],
      );
      assert.match(world.messagesIn(CHATS.bob).at(-1).text, /See you at 8/);
    },
  },
  {
    request: "Mute the Launch team chat and mark it as read.",
    steps: [{ tool: "beeper_update_chat", args: { chatID: "Launch team", muted: true, read: true } }],
    prompts: 1,
    check({ world }) {
      const { isMuted, unreadCount } = world.chat(CHATS.launch);
      assert.deepEqual([isMuted, unreadCount], [true, 0]);
    },
  },
  {
    request: "Forward Alice's question about the projector on Signal to the Launch team.",
    steps: [
      { tool: "beeper_search_messages", args: { query: "projector" } },
      {
        tool: "beeper_send_message",
        args: ([found]) => ({
          chatID: "Launch team",
          forward_chat_id: "Alice Signal",
          forward_message_id: idsIn(found)[0],
        }),
      },
    ],
    prompts: 1,
    check: ({ world }) => assert.match(world.messagesIn(CHATS.launch).at(-1).text, /bring the projector/),
  },
  {
    request: "Make a WhatsApp group called Boat trip with Bob Stone and Inés Park.",
    steps: [
      {
        tool: "beeper_create_group",
        args: { title: "Boat trip", members: ["Bob Stone", "Inés Park"], network: "WhatsApp" },
      },
    ],
    prompts: 1,
    check({ world }) {
      const { title, participants } = world.chats.at(-1);
      assert.deepEqual([title, participants.total, participants.items.includes(INES)], ["Boat trip", 3, true]);
    },
  },
];
