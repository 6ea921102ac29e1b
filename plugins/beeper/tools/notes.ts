import { Type } from "@sinclair/typebox";
import { choice, cursorParameter, formatParameter, limitParameter, toolsFor, unlisted } from "../../core/index.ts";
import { MESSAGE_FIELDS } from "../format/messages.ts";
import { THREAD_FIELDS } from "../format/threads.ts";
import { MARK_STATUSES } from "../model.ts";
import { SET_ASIDE } from "../reads/catch-up-order.ts";
import { catchUp } from "../reads/catch-up.ts";
import { DEFAULT_MESSAGES } from "../reads/messages.ts";
import { DEFAULT_THREADS, listThreads } from "../reads/threads.ts";
import type { Settings } from "../settings.ts";
import { clearCache, performErasure, planErasure } from "../writes/clear-cache.ts";
import { markHandled } from "../writes/mark-handled.ts";
import { updateThread } from "../writes/update-thread.ts";
import { chatParameter, idParameter, periodParameters, startParameter } from "./parameters.ts";

const { readTool, localTool, writeTool } = toolsFor<Settings>();

const clearing = {
  name: "beeper_clear_cache",
  description: "Erase Errands' copies of Beeper messages, for one chat or all.",
  parameters: Type.Object({
    chatID: Type.Optional(chatParameter),
    includeNotes: Type.Optional(Type.Boolean({ description: "Also handled marks and thread edits" })),
  }),
  result: { messages: "number", notes: "number" },
  untrusted: true,
} as const;

/** The notes are the person's own, and no read brings them back. */
const clearWithNotes = writeTool({
  ...clearing,
  howToCheck: "beeper_catch_up lists the marks that are still open.",
  irreversible: "Erased notes are not kept anywhere.",
  plan: planErasure,
  perform: performErasure,
});

export const noteTools = [
  readTool({
    name: "beeper_catch_up",
    description: "Show Beeper messages not yet handled, in one chat or all unread ones, and what is still open.",
    keywords: "what did I miss, new, unread, while away, summarize chats, WhatsApp",
    parameters: Type.Object({
      chatID: Type.Optional(chatParameter),
      dateAfter: startParameter,
      ...periodParameters,
      only: Type.Optional(choice(SET_ASIDE, { description: "Chats that were only counted" })),
      unreadOnly: unlisted(Type.Boolean()),
      limit: limitParameter(DEFAULT_MESSAGES, 100),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    result: { chatID: "string", count: "number", cursor: "string", items: MESSAGE_FIELDS },
    untrusted: true,
    run: catchUp,
  }),

  localTool({
    name: "beeper_mark_handled",
    description: "Note locally that Beeper messages were dealt with, so that catching up skips them.",
    parameters: Type.Object({
      chatID: chatParameter,
      messageIDs: Type.Array(idParameter, { minItems: 1, maxItems: 100 }),
      status: Type.Optional(choice(MARK_STATUSES, { description: "None if nothing was needed" })),
      note: Type.Optional(Type.String({ maxLength: 500, description: "What was done or is left" })),
    }),
    aliases: { messageID: "messageIDs" },
    result: { chatID: "string", count: "number" },
    untrusted: true,
    run: markHandled,
  }),

  localTool({
    ...clearing,
    run: clearCache,
    writeInstead: ({ includeNotes }) => (includeNotes ? clearWithNotes : undefined),
  }),

  readTool({
    name: "beeper_threads",
    description: "Show a Beeper chat's open questions and topics; with no chat, who waits for whom in all chats.",
    keywords: "unanswered, not answered, owe a reply, waiting",
    parameters: Type.Object({
      chatID: Type.Optional(chatParameter),
      limit: limitParameter(DEFAULT_THREADS, 200),
      format: formatParameter,
    }),
    result: {
      chatID: "string",
      count: "number",
      items: [...THREAD_FIELDS, "chatID", "title", "network", "waitingOn", "perhapsAnsweredBy"],
    },
    untrusted: true,
    run: listThreads,
  }),

  localTool({
    name: "beeper_update_thread",
    description: "Correct a thread from beeper_threads, in local notes only.",
    parameters: Type.Object({
      chatID: chatParameter,
      action: choice(["fork", "merge", "resolve", "reopen"]),
      threadID: Type.Optional(Type.String({ maxLength: 300, description: "Id or topic" })),
      topic: Type.Optional(Type.String({ maxLength: 100, description: "fork: the new branch" })),
      into: Type.Optional(Type.String({ maxLength: 300, description: "merge: the thread that goes on" })),
    }),
    result: { chatID: "string", threadID: "string" },
    untrusted: true,
    run: updateThread,
  }),
];
