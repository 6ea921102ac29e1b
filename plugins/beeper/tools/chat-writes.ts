import { Type } from "@sinclair/typebox";
import { toolsFor, twoWaySwitch, unlisted } from "../../core/index.ts";
import type { Settings } from "../settings.ts";
import { planArchive } from "../writes/archive.ts";
import { performChange, settleChange } from "../writes/chat-change.ts";
import { MAX_GROUP_MEMBERS, performGroup, planGroup, settleGroup } from "../writes/create-group.ts";
import { performFocus, planFocus, settleFocus } from "../writes/focus.ts";
import { planClearing, planReminder } from "../writes/reminder.ts";
import { planUpdate } from "../writes/update-chat.ts";
import { chatParameter, idParameter, textParameter } from "./parameters.ts";

const { writeTool } = toolsFor<Settings>();

const MAX_TITLE_LENGTH = 100;
export const CHECK_CHAT = "beeper_get_chat shows the chat's state.";

const result = { chatID: "string" } as const;

/** What every change to a chat's state has in common. */
const change = {
  result: { ...result, confirmed: "boolean" },
  untrusted: true,
  howToCheck: CHECK_CHAT,
  irreversible: false,
  perform: performChange,
  settle: settleChange,
} as const;

export const chatWriteTools = [
  writeTool({
    name: "beeper_update_chat",
    description: "Mark a Beeper chat read or unread, mute or pin it, or rename a group.",
    keywords: "silence notifications, unmute, unpin a conversation or group",
    parameters: Type.Object({
      chatID: Type.Optional(chatParameter),
      read: twoWaySwitch("false marks it unread"),
      muted: twoWaySwitch(),
      pinned: twoWaySwitch(),
      title: Type.Optional(Type.String({ maxLength: MAX_TITLE_LENGTH, description: "New name" })),
    }),
    aliases: { isRead: "read", isMuted: "muted", isPinned: "pinned", name: "title" },
    ...change,
    plan: planUpdate,
  }),

  writeTool({
    name: "beeper_archive_chat",
    description: "Archive a Beeper chat, or bring it back.",
    keywords: "hide a conversation, clean inbox",
    parameters: Type.Object({
      chatID: chatParameter,
      unarchive: Type.Optional(Type.Boolean({ description: "Bring it back instead" })),
      archived: unlisted(twoWaySwitch("false is the same as unarchive")),
    }),
    ...change,
    plan: planArchive,
  }),

  writeTool({
    name: "beeper_set_chat_reminder",
    description: "Have Beeper remind the person of a chat.",
    keywords: "snooze, follow up, reply later",
    parameters: Type.Object({
      chatID: Type.Optional(chatParameter),
      remindAt: Type.Optional(Type.String({ maxLength: 100, description: "A day alone means 09:00" })),
      dismissOnIncomingMessage: Type.Optional(Type.Boolean()),
    }),
    ...change,
    plan: planReminder,
  }),

  writeTool({
    name: "beeper_clear_chat_reminder",
    description: "Remove a Beeper chat's reminder.",
    parameters: Type.Object({ chatID: chatParameter }),
    // Setting and clearing are opposites, so the repeat guards must see both.
    kind: "beeper_set_chat_reminder",
    ...change,
    plan: planClearing,
  }),

  writeTool({
    name: "beeper_create_group",
    description: "Create a group chat on a Beeper network.",
    keywords: "start, make, set up a new group with friends, WhatsApp, Signal",
    parameters: Type.Object({
      title: Type.Optional(Type.String({ maxLength: MAX_TITLE_LENGTH, description: "Its name" })),
      members: Type.Optional(Type.Array(idParameter, { maxItems: MAX_GROUP_MEMBERS, description: "Names or numbers" })),
      network: Type.Optional(Type.String({ maxLength: 300, description: "Such as Signal" })),
    }),
    aliases: { name: "title", participants: "members", participantIDs: "members", accountID: "network" },
    result,
    untrusted: true,
    howToCheck: "beeper_search_chats finds the group by its name.",
    irreversible: "Beeper's API can neither delete a group nor leave one.",
    plan: planGroup,
    perform: performGroup,
    settle: settleGroup,
  }),

  writeTool({
    name: "beeper_focus_app",
    description: "Open Beeper Desktop at a chat or message, or stage a draft there.",
    keywords: "prepare a draft without sending",
    parameters: Type.Object({
      chatID: Type.Optional(chatParameter),
      messageID: Type.Optional(idParameter),
      draftText: textParameter("Is not sent"),
    }),
    result,
    untrusted: true,
    howToCheck: "The person can see it in Beeper Desktop.",
    irreversible: "It only brings up a window or fills the text box, which the person can clear in Beeper.",
    plan: planFocus,
    perform: performFocus,
    settle: settleFocus,
  }),
];
