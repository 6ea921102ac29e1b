import { Type } from "@sinclair/typebox";
import { choice, cursorParameter, formatParameter, limitParameter, toolsFor } from "../core/index.ts";
import { withArchive } from "./client/archive.ts";
import { LONGEST_QUERY, MODES } from "./client/query.ts";
import { diagnose } from "./reads/doctor.ts";
import { listChats, searchContacts } from "./reads/lists.ts";
import { findMessages, getMessage, readChat } from "./reads/messages.ts";
import type { Settings } from "./settings.ts";

const { readTool } = toolsFor<Settings>();

const USUAL_LIMIT = 20;
const USUAL_HISTORY = 50;
const USUAL_NEIGHBOURS = 5;
const MOST_ROWS = 200;

const person = Type.Optional(Type.String({ maxLength: 200, description: "Name, alias or number" }));
const direction = Type.Optional(choice(["incoming", "outgoing"]));
const neighbours = Type.Optional(Type.Integer({ minimum: 0, maximum: 50, description: `Default ${USUAL_NEIGHBOURS}` }));

const scope = {
  person,
  chat: Type.Optional(Type.String({ maxLength: 200, description: "Id or name" })),
  since: Type.Optional(Type.String({ maxLength: 100, description: "Date or time" })),
  until: Type.Optional(Type.String({ maxLength: 100, description: "A date includes that day" })),
};

const paging = { limit: limitParameter(USUAL_LIMIT, MOST_ROWS), cursor: cursorParameter, format: formatParameter };

export const tools = [
  readTool({
    name: "gmessages_search",
    description: "Search the person's SMS and RCS texts (Google Messages) for words, by person, chat and dates.",
    parameters: Type.Object({
      query: Type.String({ maxLength: LONGEST_QUERY, description: "Found as typed, in any case" }),
      mode: Type.Optional(choice(MODES, { description: "Default phrase. all or any of the words; fts: raw FTS5" })),
      ...scope,
      direction,
      context: Type.Optional(Type.Integer({ minimum: 0, maximum: 5, description: "Messages each side of a match" })),
      ...paging,
    }),
    untrusted: true,
    run: (args, context) => findMessages({ limit: USUAL_LIMIT, ...args }, context),
  }),

  readTool({
    name: "gmessages_read_chat",
    description: "Read the latest texts of one Google Messages conversation, with a person or a group.",
    parameters: Type.Object({ ...scope, ...paging, limit: limitParameter(USUAL_HISTORY, MOST_ROWS) }),
    untrusted: true,
    run: (args, context) => readChat({ limit: USUAL_HISTORY, ...args }, context),
  }),

  readTool({
    name: "gmessages_list_messages",
    description: "List texts across Google Messages conversations, by person, dates or direction.",
    parameters: Type.Object({
      ...scope,
      direction,
      order: Type.Optional(choice(["newest", "oldest"], { description: "Which end to start at. Default newest" })),
      ...paging,
    }),
    untrusted: true,
    run: (args, context) => findMessages({ limit: USUAL_LIMIT, ...args }, context),
  }),

  readTool({
    name: "gmessages_get_message",
    description: "Show one Google Messages text in full, with the messages before and after it.",
    parameters: Type.Object({
      message_id: Type.String({ maxLength: 200, description: "After # in a transcript" }),
      before: neighbours,
      after: neighbours,
      offset: Type.Optional(Type.Integer({ minimum: 0, description: "Where to go on in a very long text" })),
    }),
    untrusted: true,
    run: (args, context) =>
      getMessage({ before: USUAL_NEIGHBOURS, after: USUAL_NEIGHBOURS, offset: 0, ...args }, context),
  }),

  readTool({
    name: "gmessages_list_chats",
    description: "List Google Messages conversations with their latest text, or only the unread ones.",
    parameters: Type.Object({
      person,
      unread_only: Type.Optional(Type.Boolean()),
      pinned_only: Type.Optional(Type.Boolean()),
      ...paging,
    }),
    untrusted: true,
    run: (args, context) => withArchive(context, (archive) => listChats({ limit: USUAL_LIMIT, ...args }, archive)),
  }),

  readTool({
    name: "gmessages_search_contacts",
    description: "Find people in Google Messages, with their numbers and chats.",
    parameters: Type.Object({
      query: Type.Optional(Type.String({ maxLength: 200, description: "Part of a name, alias or number" })),
      ...paging,
    }),
    untrusted: true,
    run: (args, context) => withArchive(context, (archive) => searchContacts({ limit: USUAL_LIMIT, ...args }, archive)),
  }),

  readTool({
    name: "gmessages_doctor",
    description: "Check that the Google Messages archive is paired and current, and get gmcli commands for the person.",
    parameters: Type.Object({}),
    run: (_args, context) => withArchive(context, diagnose),
  }),
];
