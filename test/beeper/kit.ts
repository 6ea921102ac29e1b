import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beeper } from "../../plugins/beeper/index.ts";
import { type BeeperWorld, CHATS, ME, startBeeper } from "../stand-ins/beeper/index.ts";
import type { Kit } from "../support/kit.ts";

const alice = { chatID: CHATS.alice };
const launch = { chatID: CHATS.launch };
const inTwoDays = () => new Date(Date.now() + 2 * 86_400_000).toISOString();
const effects = ({ changes }: BeeperWorld) => changes.length;
const long = `Start. ${"Some more words. ".repeat(60)}I agree to pay`;
const question = (world: BeeperWorld) => ({ ...alice, messageID: world.messagesIn(CHATS.alice)[2].id });

function ownMessage(world: BeeperWorld, text = "See you at 7") {
  return { ...alice, messageID: world.addMessage(CHATS.alice, { from: ME, text }).id };
}

/** Less what stays after an undo: a deleted message's placeholder, an edit's mark, and a chat's time. */
function contents(world: BeeperWorld) {
  return world.chats.map(({ id, title, isArchived, isMuted, isPinned, reminder, unreadCount, isMarkedUnread }) => ({
    id,
    state: { title, isArchived, isMuted, isPinned, reminder, unread: unreadCount || Number(isMarkedUnread === true) },
    messages: world
      .messagesIn(id)
      .filter(({ isDeleted }) => !isDeleted)
      .map((message) => ({
        id: message.id,
        text: message.text?.replaceAll(/<\/?p>/g, ""),
        reactions: (message.reactions ?? []).map((each) => `${each.participantID} ${each.reactionKey}`).toSorted(),
      })),
  }));
}

export const kit: Kit<BeeperWorld> = {
  service: beeper,
  start: startBeeper,
  contents,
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
    beeper_get_attachment: {
      args(world) {
        const attachments = [world.addFile("tickets.pdf", "%PDF-1.7", { mimeType: "application/pdf" })];
        return { ...alice, messageID: world.addMessage(CHATS.alice, { attachments }).id };
      },
    },
    beeper_clear_cache: { offline: true, args: () => ({}) },
    beeper_threads: { args: () => launch },
    beeper_update_thread: { args: () => ({ ...launch, action: "fork", topic: "Press kit" }) },
  },
  writes: {
    beeper_send_message: {
      args: () => ({ ...alice, text: "I'll bring the **projector**." }),
      effects,
      retries: { reworded: () => ({ chatID: "+1 202 555 0123 Signal", text: "The projector comes with me." }) },
      fullest: [
        (world, { workspace }) => {
          writeFileSync(join(workspace, "floor plan.pdf"), "%PDF-1.7");
          const replyToMessageID = question(world).messageID;
          return { ...alice, text: long, file: "floor plan.pdf", replyToMessageID, literal: true };
        },
        () => ({ chatID: "+1 202 555 0188 WhatsApp", text: "Is the bike still for sale?" }),
        () => ({ ...launch, text: "@Inés Park are we live?", send_at: "in 2 days" }),
        (world) => ({ ...launch, forward_chat_id: CHATS.alice, forward_message_id: question(world).messageID }),
      ],
    },
    beeper_react: {
      args: (world) => ({ ...question(world), emoji: "👍" }),
      effects,
      retries: { reworded: (args) => ({ ...args, emoji: "👌" }) },
      fullest: [(world) => ({ ...question(world), emoji: "👍", remove: false })],
    },
    beeper_edit_message: {
      args: (world) => ({ ...ownMessage(world), text: "See you at 8" }),
      effects,
      retries: { reworded: (args) => ({ ...args, text: "Make that eight" }) },
      fullest: [(world) => ({ ...ownMessage(world), text: long, literal: true })],
    },
    beeper_delete_message: {
      args: (world) => ownMessage(world),
      effects,
      retries: { reworded: (args) => ({ ...args, chatID: "Alice Nguyen Signal", forEveryone: true }) },
      fullest: [(world) => ({ ...ownMessage(world, long), only_for_me: false })],
    },
    beeper_update_chat: {
      args: () => ({ ...alice, muted: true, pinned: true }),
      effects,
      retries: { partial: () => ({ ...alice, muted: true }) },
      fullest: [() => ({ ...alice, read: true, muted: true, pinned: true }), () => ({ ...launch, title: "Lift-off" })],
    },
    beeper_archive_chat: {
      args: () => alice,
      effects,
      retries: { reworded: () => ({ chatID: "Alice Nguyen Signal", archived: true }) },
      fullest: [() => ({ ...alice, unarchive: false })],
    },
    beeper_set_chat_reminder: {
      args: () => ({ ...alice, remindAt: inTwoDays() }),
      effects,
      retries: { reworded: () => ({ ...alice, remindAt: "in 48 hours" }) },
      fullest: [() => ({ ...alice, remindAt: "2099-03-02 18:00", dismissOnIncomingMessage: true })],
    },
    beeper_clear_chat_reminder: {
      args(world) {
        world.chat(CHATS.alice).reminder = { remindAt: inTwoDays() };
        return alice;
      },
      effects,
    },
    beeper_create_group: {
      args: () => ({ title: "Boat trip", members: ["Bob", "Inés Park"], network: "WhatsApp" }),
      effects,
      retries: { reworded: (args) => ({ ...args, title: "Sailing" }) },
    },
    beeper_focus_app: {
      args: () => ({ ...alice, draftText: "See you at 7" }),
      effects,
      retries: { reworded: () => ({ ...alice, draftText: "Seven it is" }) },
      fullest: [(world) => ({ ...question(world), draftText: long })],
    },
  },
};
