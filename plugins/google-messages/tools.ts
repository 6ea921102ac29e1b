import { Type } from "@sinclair/typebox";
import { choice, cursorParameter, formatParameter, limitParameter, toolsFor, unlisted } from "../core/index.ts";
import { withArchive } from "./client/archive.ts";
import { CHAT_FIELDS, MESSAGE_FIELDS, PERSON_FIELDS } from "./format.ts";
import { listChats } from "./reads/chats.ts";
import { searchContacts } from "./reads/contacts.ts";
import { diagnose } from "./reads/doctor.ts";
import { getMessage } from "./reads/message.ts";
import { findMessages, readChat } from "./reads/messages.ts";
import { MODES } from "./resolve/query.ts";
import type { Settings } from "./settings.ts";

const { readTool } = toolsFor<Settings>();

const DEFAULT_LIMIT = 20;
const DEFAULT_HISTORY = 50;
const DEFAULT_NEIGHBOURS = 5;
const MAX_ROWS = 200;

const name = Type.String({ maxLength: 200 });
const person = Type.Optional(Type.String({ maxLength: 200, description: "Name, alias or number" }));
const direction = Type.Optional(choice(["incoming", "outgoing"]));
const neighbours = Type.Optional(
  Type.Integer({ minimum: 0, maximum: 50, description: `Default ${DEFAULT_NEIGHBOURS}` }),
);

const period = {
  since: Type.Optional(Type.String({ maxLength: 100, description: "Date or time" })),
  until: Type.Optional(Type.String({ maxLength: 100, description: "Includes its day" })),
};
const scope = { person, chat: Type.Optional(Type.String({ maxLength: 200, description: "Id or name" })), ...period };
const paging = { limit: limitParameter(DEFAULT_LIMIT, MAX_ROWS), cursor: cursorParameter, format: formatParameter };

const page = { count: "number", cursor: "string" } as const;

export const tools = [
  readTool({
    name: "gmessages_search",
    description: "Search the person's SMS and RCS texts (Google Messages) for words or a phone number.",
    keywords: "find an SMS, verification code",
    parameters: Type.Object({
      query: Type.String({ maxLength: 300, description: "Case and accents are ignored" }),
      mode: Type.Optional(choice(MODES, { description: "Default phrase. all or any of the words; fts: raw FTS5" })),
      whole_words: Type.Optional(Type.Boolean()),
      ...scope,
      direction,
      context: Type.Optional(Type.Integer({ minimum: 0, maximum: 5, description: "Texts each side of a match" })),
      ...paging,
    }),
    aliases: { chat_id: "chat" },
    result: { ...page, items: [...MESSAGE_FIELDS, "context"] },
    untrusted: true,
    run: (args, context) => withArchive(context, (archive) => findMessages({ limit: DEFAULT_LIMIT, ...args }, archive)),
  }),

  readTool({
    name: "gmessages_read_chat",
    description: "Read one Google Messages conversation, with a person or a group.",
    keywords: "SMS thread",
    parameters: Type.Object({
      ...scope,
      ...paging,
      limit: limitParameter(DEFAULT_HISTORY, MAX_ROWS),
      query: unlisted(name),
    }),
    aliases: { chat_id: "chat" },
    result: { ...page, items: MESSAGE_FIELDS },
    untrusted: true,
    run: (args, context) => withArchive(context, (archive) => readChat({ limit: DEFAULT_HISTORY, ...args }, archive)),
  }),

  readTool({
    name: "gmessages_list_messages",
    description: "List texts across Google Messages conversations, by person, dates or direction.",
    parameters: Type.Object({
      ...scope,
      direction,
      order: Type.Optional(choice(["newest", "oldest"], { description: "Default newest" })),
      ...paging,
      query: unlisted(name),
    }),
    aliases: { chat_id: "chat" },
    result: { ...page, items: MESSAGE_FIELDS },
    untrusted: true,
    run: (args, context) => withArchive(context, (archive) => findMessages({ limit: DEFAULT_LIMIT, ...args }, archive)),
  }),

  readTool({
    name: "gmessages_get_message",
    description: "Show one Google Messages text in full, with those before and after it.",
    parameters: Type.Object({
      message_id: Type.String({ maxLength: 200, description: "After # in a transcript" }),
      before: neighbours,
      after: neighbours,
      offset: Type.Optional(Type.Integer({ minimum: 0, description: "Where to go on in a long text" })),
    }),
    result: { message_id: "string", chat_id: "string" },
    untrusted: true,
    run: (args, context) =>
      withArchive(context, (archive) =>
        getMessage({ before: DEFAULT_NEIGHBOURS, after: DEFAULT_NEIGHBOURS, offset: 0, ...args }, archive),
      ),
  }),

  readTool({
    name: "gmessages_list_chats",
    description: "List Google Messages conversations with their latest text, or rank them.",
    keywords: "check new or unread SMS",
    parameters: Type.Object({
      person,
      unread_only: Type.Optional(Type.Boolean()),
      pinned_only: Type.Optional(Type.Boolean()),
      order: Type.Optional(choice(["latest", "busiest"], { description: "busiest: most texts in the period" })),
      ...period,
      ...paging,
      query: unlisted(name),
    }),
    aliases: { chat: "query", chat_id: "query" },
    result: { ...page, items: [...CHAT_FIELDS, "message_count", "latest"] },
    untrusted: true,
    run: (args, context) => withArchive(context, (archive) => listChats({ limit: DEFAULT_LIMIT, ...args }, archive)),
  }),

  readTool({
    name: "gmessages_search_contacts",
    description: "Find people in Google Messages, with their numbers and chats.",
    parameters: Type.Object({
      query: Type.Optional(Type.String({ maxLength: 200, description: "Part of a name or number" })),
      ...paging,
    }),
    aliases: { person: "query" },
    result: { ...page, items: PERSON_FIELDS },
    untrusted: true,
    run: (args, context) =>
      withArchive(context, (archive) => searchContacts({ limit: DEFAULT_LIMIT, ...args }, archive)),
  }),

  readTool({
    name: "gmessages_doctor",
    description: "Check that the Google Messages archive is current, and get gmcli commands for the person.",
    parameters: Type.Object({}),
    result: { state: "string", backend: "string", messages: "number", chats: "number", contacts: "number" },
    run: (_args, context) => withArchive(context, diagnose),
  }),
];
