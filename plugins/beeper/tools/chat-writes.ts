import { Type } from "@sinclair/typebox";
import { toolsFor, twoWaySwitch, unlisted } from "../../core/index.ts";
import type { Settings } from "../settings.ts";
import { performArchive, planArchive, settleArchive } from "../writes/archive.ts";
import { performFocus, planFocus, settleFocus } from "../writes/focus.ts";
import {
  performClearing,
  performReminder,
  planClearing,
  planReminder,
  settleClearing,
  settleReminder,
} from "../writes/reminder.ts";
import { performUpdate, planUpdate, settleUpdate } from "../writes/update-chat.ts";
import { chatParameter, idParameter, textParameter } from "./parameters.ts";

const { writeTool } = toolsFor<Settings>();

const result = { chatID: "string" } as const;
const howToCheck = "beeper_get_chat shows the chat's state.";

export const chatWriteTools = [
  writeTool({
    name: "beeper_update_chat",
    description: "Mark a Beeper chat read or unread, or mute or pin it.",
    keywords: "silence notifications, unmute, unpin a conversation or group",
    parameters: Type.Object({
      chatID: Type.Optional(chatParameter),
      read: twoWaySwitch("false marks it unread"),
      muted: twoWaySwitch(),
      pinned: twoWaySwitch(),
    }),
    aliases: { isRead: "read", isMuted: "muted", isPinned: "pinned" },
    result,
    untrusted: true,
    howToCheck,
    irreversible: false,
    plan: planUpdate,
    perform: performUpdate,
    settle: settleUpdate,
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
    result,
    untrusted: true,
    howToCheck,
    irreversible: false,
    plan: planArchive,
    perform: performArchive,
    settle: settleArchive,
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
    result,
    untrusted: true,
    howToCheck,
    irreversible: false,
    plan: planReminder,
    perform: performReminder,
    settle: settleReminder,
  }),

  writeTool({
    name: "beeper_clear_chat_reminder",
    description: "Remove a Beeper chat's reminder.",
    parameters: Type.Object({ chatID: chatParameter }),
    result,
    untrusted: true,
    howToCheck,
    irreversible: false,
    plan: planClearing,
    perform: performClearing,
    settle: settleClearing,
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
    irreversible: false,
    plan: planFocus,
    perform: performFocus,
    settle: settleFocus,
  }),
];
