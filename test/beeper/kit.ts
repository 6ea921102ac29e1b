import { beeper } from "../../plugins/beeper/index.ts";
import { type BeeperWorld, CHATS, startBeeper } from "../stand-ins/beeper/index.ts";
import type { Kit } from "../support/kit.ts";

const alice = { chatID: CHATS.alice };
const launch = { chatID: CHATS.launch };
const inTwoDays = () => new Date(Date.now() + 2 * 86_400_000).toISOString();
const effects = ({ changes }: BeeperWorld) => changes.length;

export const kit: Kit<BeeperWorld> = {
  service: beeper,
  start: startBeeper,
  errands: [
    { request: "What have I missed in my chats?", steps: [{ tool: "beeper_catch_up", args: {} }] },
    {
      request: "Tell Alice on Signal that I'll bring the projector.",
      steps: [
        { tool: "beeper_send_message", args: { chatID: "Alice Nguyen Signal", text: "I'll bring the projector." } },
      ],
    },
  ],
  reads: {
    beeper_get_accounts: { args: () => ({}) },
    beeper_search: { args: () => ({ query: "Alice" }) },
    beeper_search_chats: { args: () => ({ unreadOnly: true }) },
    beeper_get_chat: { args: () => launch },
    beeper_list_messages: { args: () => alice },
    beeper_search_messages: { args: () => ({ query: "flight" }) },
    beeper_catch_up: { args: () => ({}) },
    beeper_mark_handled: { args: (world) => ({ ...alice, messageIDs: [world.messagesIn(CHATS.alice)[2].id] }) },
    beeper_sample_messages: { args: () => launch },
    beeper_clear_cache: { offline: true, args: () => ({}) },
    beeper_threads: { args: () => launch },
    beeper_update_thread: { args: () => ({ ...launch, action: "fork", topic: "Press kit" }) },
  },
  writes: {
    beeper_send_message: { args: () => ({ ...alice, text: "I'll bring the **projector**." }), effects },
    beeper_archive_chat: { args: () => alice, effects },
    beeper_set_chat_reminder: { args: () => ({ ...alice, remindAt: inTwoDays() }), effects },
    beeper_clear_chat_reminder: {
      args(world) {
        world.chat(CHATS.alice).reminder = { remindAt: inTwoDays() };
        return alice;
      },
      effects,
    },
    beeper_focus_app: { args: () => ({ ...alice, draftText: "See you at 7" }), effects },
  },
};
