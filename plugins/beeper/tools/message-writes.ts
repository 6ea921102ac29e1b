import { Type } from "@sinclair/typebox";
import { toolsFor, twoWaySwitch, unlisted } from "../../core/index.ts";
import { formatSize } from "../format/files.ts";
import type { Settings } from "../settings.ts";
import { performDeletion, planDeletion, settleDeletion } from "../writes/delete.ts";
import { performEdit, planEdit, settleEdit } from "../writes/edit.ts";
import { MAX_UPLOAD_BYTES } from "../writes/file.ts";
import { performReaction, planReaction, settleReaction } from "../writes/react.ts";
import { performSend, planSend, settleSend } from "../writes/send.ts";
import { chatParameter, idParameter, literalParameter, textParameter } from "./parameters.ts";

const { writeTool } = toolsFor<Settings>();

const message = { chatID: Type.Optional(chatParameter), messageID: Type.Optional(idParameter) };
const result = { chatID: "string", messageID: "string" } as const;
export const CHECK_MESSAGE = "Read the message with beeper_list_messages and its messageID.";
export const DELETED_FOR_GOOD = "No network can bring a deleted message back.";

export const messageWriteTools = [
  writeTool({
    name: "beeper_send_message",
    description:
      "Send or forward a message or file on WhatsApp, Signal, SMS or another Beeper network, now or later, starting a chat if needed.",
    keywords:
      "text someone, tell, reply, answer, write to, let know, ping, DM a friend or contact, share a photo, schedule, mention, Telegram, iMessage",
    parameters: Type.Object({
      chatID: Type.Optional(Type.String({ maxLength: 300, description: "Id, name or number; the network may follow" })),
      text: textParameter("The exact words. Markdown and @Name work"),
      file: Type.Optional(
        Type.String({ maxLength: 1000, description: `Workspace path, up to ${formatSize(MAX_UPLOAD_BYTES)}` }),
      ),
      replyToMessageID: Type.Optional(idParameter),
      literal: literalParameter,
      send_at: Type.Optional(Type.String({ maxLength: 100, description: "Day and time, to send it later" })),
      forward_chat_id: Type.Optional(idParameter),
      forward_message_id: Type.Optional(idParameter),
      forward_file: unlisted(Type.Integer({ minimum: 1, description: "Which of its files, from 1" })),
      scheduled_id: unlisted(
        Type.Integer({ minimum: 1, description: "Errands' own, for a scheduled message that is due" }),
      ),
    }),
    aliases: { to: "chatID", recipient: "chatID", message: "text", body: "text" },
    result: { ...result, delivery: "string" },
    untrusted: true,
    howToCheck: "Look for it in the chat a little later, with beeper_list_messages and refresh.",
    irreversible: false,
    plan: planSend,
    perform: performSend,
    settle: settleSend,
  }),

  writeTool({
    name: "beeper_react",
    description: "React to a Beeper message with an emoji, or take that back.",
    keywords: "like, thumbs up, heart, reaction",
    parameters: Type.Object({
      ...message,
      emoji: Type.Optional(Type.String({ maxLength: 100 })),
      remove: Type.Optional(Type.Boolean({ description: "Take that emoji back" })),
    }),
    aliases: { reactionKey: "emoji" },
    result,
    untrusted: true,
    howToCheck: CHECK_MESSAGE,
    irreversible: false,
    plan: planReaction,
    perform: performReaction,
    settle: settleReaction,
  }),

  writeTool({
    name: "beeper_edit_message",
    description: "Edit one of the person's own Beeper messages.",
    keywords: "fix a typo, correct, reword what was sent",
    parameters: Type.Object({ ...message, text: textParameter("All of the new text"), literal: literalParameter }),
    aliases: { new_text: "text" },
    result: { ...result, confirmed: "boolean" },
    untrusted: true,
    howToCheck: CHECK_MESSAGE,
    irreversible: false,
    plan: planEdit,
    perform: performEdit,
    settle: settleEdit,
  }),

  writeTool({
    name: "beeper_delete_message",
    description: "Delete one of the person's own Beeper messages.",
    keywords: "unsend, retract, take back, remove",
    parameters: Type.Object({
      ...message,
      only_for_me: Type.Optional(Type.Boolean({ description: "Default: for everyone" })),
      forEveryone: unlisted(twoWaySwitch("false is the same as only_for_me")),
    }),
    result: { ...result, confirmed: "boolean" },
    untrusted: true,
    howToCheck: CHECK_MESSAGE,
    irreversible: DELETED_FOR_GOOD,
    plan: planDeletion,
    perform: performDeletion,
    settle: settleDeletion,
  }),
];
