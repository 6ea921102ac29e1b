import { Type } from "@sinclair/typebox";
import { choice, cursorParameter, formatParameter, limitParameter, toolsFor, twoWaySwitch } from "../../core/index.ts";
import { MAX_MEMBERS } from "../client/chats.ts";
import { CHAT_FIELDS, USER_FIELDS } from "../format/chats.ts";
import { MESSAGE_FIELDS } from "../format/messages.ts";
import { getAccounts } from "../reads/accounts.ts";
import { DEFAULT_CHATS, DEFAULT_MEMBERS, listChats, showChat } from "../reads/chats.ts";
import { findAnything } from "../reads/search.ts";
import type { Settings } from "../settings.ts";
import { accountsParameter, chatParameter, endParameter, periodParameters, startParameter } from "./parameters.ts";

const { readTool } = toolsFor<Settings>();

export const chatTools = [
  readTool({
    name: "beeper_get_accounts",
    description: "List the networks connected to Beeper, and whether each works.",
    parameters: Type.Object({ format: formatParameter }),
    result: { count: "number", items: ["accountID", "network", "state", "user"] },
    untrusted: true,
    run: getAccounts,
  }),

  readTool({
    name: "beeper_search",
    description: "Find Beeper chats, groups, people and messages by a name or word.",
    parameters: Type.Object({ query: Type.String({ maxLength: 300 }), format: formatParameter }),
    result: { count: "number", items: [...new Set(["kind", ...CHAT_FIELDS, ...MESSAGE_FIELDS])] },
    untrusted: true,
    run: findAnything,
  }),

  readTool({
    name: "beeper_search_chats",
    description: "List or filter Beeper chats, latest first.",
    keywords: "inbox, conversations, unread",
    parameters: Type.Object({
      query: Type.Optional(Type.String({ maxLength: 300, description: "Words of a name" })),
      scope: Type.Optional(choice(["titles", "participants"], { description: "What query matches" })),
      unreadOnly: Type.Optional(Type.Boolean()),
      inbox: Type.Optional(choice(["primary", "low-priority", "archive"], { description: "Default all" })),
      type: Type.Optional(choice(["single", "group", "any"])),
      accountIDs: accountsParameter,
      includeMuted: twoWaySwitch("Default true"),
      lastActivityAfter: startParameter,
      lastActivityBefore: endParameter,
      ...periodParameters,
      limit: limitParameter(DEFAULT_CHATS, 200),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    result: { count: "number", cursor: "string", items: CHAT_FIELDS },
    untrusted: true,
    run: listChats,
  }),

  readTool({
    name: "beeper_get_chat",
    description: "Show a Beeper chat's state and members, with their ids and numbers.",
    keywords: "who is in a group, group info, participants",
    parameters: Type.Object({
      chatID: chatParameter,
      maxParticipantCount: Type.Optional(
        Type.Integer({ minimum: -1, maximum: MAX_MEMBERS, description: `Default ${DEFAULT_MEMBERS}. -1: all` }),
      ),
      format: formatParameter,
    }),
    result: {
      chatID: "string",
      title: "string",
      network: "string",
      accountID: "string",
      type: "string",
      unreadCount: "number",
      lastActivity: "string",
      isArchived: "boolean",
      isMuted: "boolean",
      isPinned: "boolean",
      isLowPriority: "boolean",
      phoneNumber: "string",
      memberCount: "number",
      mergedChats: "number",
      isReadOnly: "boolean",
      hasDisappearingMessages: "boolean",
      remindAt: "string",
      count: "number",
      items: USER_FIELDS,
    },
    untrusted: true,
    run: showChat,
  }),
];
