import { Type } from "@sinclair/typebox";
import {
  choice,
  cursorParameter,
  formatParameter,
  limitParameter,
  toolsFor,
  unlisted,
  twoWaySwitch,
} from "../../core/index.ts";
import { formatSize } from "../format/files.ts";
import { MESSAGE_FIELDS } from "../format/messages.ts";
import { MAX_DOWNLOAD_BYTES, saveAttachments } from "../reads/attachments.ts";
import { DEFAULT_MESSAGES, DEFAULT_SAMPLE, readChat, sampleChat } from "../reads/messages.ts";
import { findMessages } from "../reads/search.ts";
import type { Settings } from "../settings.ts";
import {
  accountsParameter,
  chatParameter,
  endParameter,
  idParameter,
  periodParameters,
  startParameter,
} from "./parameters.ts";

const { readTool, localTool } = toolsFor<Settings>();

export const messageTools = [
  readTool({
    name: "beeper_list_messages",
    description: "Read one Beeper chat, newest message first.",
    keywords: "conversation, history, what someone said or wrote, latest WhatsApp, Signal",
    parameters: Type.Object({
      chatID: chatParameter,
      limit: limitParameter(DEFAULT_MESSAGES, 100),
      cursor: cursorParameter,
      direction: Type.Optional(choice(["before", "after"], { description: "after: new since the cursor" })),
      dateAfter: startParameter,
      ...periodParameters,
      unreadOnly: unlisted(Type.Boolean()),
      refresh: Type.Optional(Type.Boolean({ description: "Skip the 30 s cache" })),
      messageID: Type.Optional(Type.String({ maxLength: 300, description: "Only this one, in full" })),
      offset: Type.Optional(Type.Integer({ minimum: 0, description: "Into that message" })),
      format: formatParameter,
    }),
    result: {
      chatID: "string",
      messageID: "string",
      offset: "number",
      count: "number",
      cursor: "string",
      items: MESSAGE_FIELDS,
    },
    untrusted: true,
    run: readChat,
  }),

  readTool({
    name: "beeper_search_messages",
    description: "Search Beeper messages by literal words, chat, sender, date or media.",
    parameters: Type.Object({
      query: Type.Optional(Type.String({ maxLength: 300, description: "Every word must occur" })),
      chatIDs: Type.Optional(Type.Array(idParameter, { maxItems: 20, description: "Ids or names" })),
      accountIDs: accountsParameter,
      chatType: Type.Optional(choice(["single", "group", "any"])),
      sender: Type.Optional(Type.String({ maxLength: 300, description: "me, others, a name or an id" })),
      dateAfter: startParameter,
      dateBefore: endParameter,
      ...periodParameters,
      mediaTypes: Type.Optional(
        Type.Array(choice(["any", "video", "image", "link", "file"]), {
          maxItems: 5,
          description: "Only messages with these",
        }),
      ),
      excludeLowPriority: Type.Optional(Type.Boolean()),
      includeMuted: twoWaySwitch("Default true"),
      limit: limitParameter(DEFAULT_MESSAGES, 100),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    aliases: { chatID: "chatIDs" },
    result: { count: "number", cursor: "string", items: MESSAGE_FIELDS },
    untrusted: true,
    run: findMessages,
  }),

  readTool({
    name: "beeper_sample_messages",
    description: "Show a random sample of a Beeper chat's cached history.",
    parameters: Type.Object({
      chatID: chatParameter,
      limit: limitParameter(DEFAULT_SAMPLE, 50),
      format: formatParameter,
    }),
    result: { chatID: "string", count: "number", items: MESSAGE_FIELDS },
    untrusted: true,
    run: sampleChat,
  }),

  localTool({
    name: "beeper_get_attachment",
    description: `Save a Beeper message's files in the workspace, up to ${formatSize(MAX_DOWNLOAD_BYTES)} each.`,
    keywords: "download, open a photo, picture, PDF, document, voice note that was sent",
    parameters: Type.Object({ chatID: chatParameter, messageID: idParameter }),
    result: { chatID: "string", messageID: "string", files: ["path", "mediaType", "bytes"] },
    untrusted: true,
    run: saveAttachments,
  }),
];
