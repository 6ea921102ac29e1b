import { Type } from "@sinclair/typebox";
import { choice, CONCERN_KINDS, cursorParameter, formatParameter, limitParameter, toolsFor } from "../core/index.ts";
import { MESSAGE_FIELDS, PROFILE_FIELDS } from "./format/found.ts";
import { listActivity, SAVED_FIELDS, WRITE_FIELDS } from "./reads/activity.ts";
import { brief } from "./reads/briefing.ts";
import { findPerson } from "./reads/people.ts";
import { searchMessages } from "./reads/search.ts";
import type { Settings } from "./settings.ts";
import { planSettlement, settle } from "./writes.ts";

const { readTool, writeTool } = toolsFor<Settings>();

const DEFAULT_LIMIT = 20;

const person = Type.String({ maxLength: 200, description: "Name or number" });

const period = {
  since: Type.Optional(Type.String({ description: "Date or time" })),
  until: Type.Optional(Type.String({ description: "Includes its day" })),
};

const tally = { count: "number", unavailable: "list" } as const;

export const tools = [
  readTool({
    name: "errands_briefing",
    description:
      'Answer "what needs me?": due tasks, who waits for whom in chats, failed sends, calls and running work.',
    keywords:
      "what did I miss, attention, morning or daily summary, digest, unread messages, overview of my day, urgent, pending, catch up",
    parameters: Type.Object({
      only: Type.Optional(choice(CONCERN_KINDS, { description: "One list of chats, in full" })),
      cursor: cursorParameter,
    }),
    result: { ...tally, cursor: "string" },
    untrusted: true,
    drawsOn: () => true,
    run: brief,
  }),

  readTool({
    name: "errands_search_messages",
    description: "Search texts and chats on every network at once.",
    keywords: "find a message, who mentioned, said or sent, address",
    parameters: Type.Object({
      query: Type.Optional(Type.String({ maxLength: 500, description: "Words, in any order" })),
      person: Type.Optional(person),
      ...period,
      limit: limitParameter(DEFAULT_LIMIT, 100),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    result: { ...tally, cursor: "string", items: MESSAGE_FIELDS },
    untrusted: true,
    drawsOn: (service) => service.searchMessages !== undefined,
    run: (args, context) => searchMessages({ limit: DEFAULT_LIMIT, ...args }, context),
  }),

  readTool({
    name: "errands_find_person",
    description: "Find a person's phone numbers and chats, for a call or a message.",
    keywords: "look up a contact, reach someone",
    parameters: Type.Object({ person, format: formatParameter }),
    aliases: { query: "person" },
    result: { ...tally, items: PROFILE_FIELDS },
    untrusted: true,
    drawsOn: (service) => service.findPeople !== undefined,
    run: findPerson,
  }),

  readTool({
    name: "errands_activity",
    description: 'Answer "what did you do for me?": each call, message and change, how it ended, and saved plans.',
    keywords: "history, log of actions taken, audit, did it go through, was it sent",
    parameters: Type.Object({
      service: Type.Optional(Type.String({ maxLength: 100, description: "One by name, such as CallMyCall" })),
      ...period,
      unknown_only: Type.Optional(Type.Boolean({ description: "Only unknown outcomes" })),
      limit: limitParameter(DEFAULT_LIMIT, 200),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    result: { ...tally, cursor: "string", items: WRITE_FIELDS, saved: SAVED_FIELDS, dropped: "number" },
    untrusted: true,
    drawsOn: () => true,
    run: (args, context) => listActivity({ limit: DEFAULT_LIMIT, ...args }, context),
  }),

  writeTool({
    name: "errands_settle_write",
    description: "Record whether a write with an unknown outcome happened, once the person has checked.",
    parameters: Type.Object({
      journal_id: Type.Integer({ minimum: 1, description: "Its # in errands_activity" }),
      happened: Type.Boolean(),
    }),
    result: {},
    drawsOn: () => true,
    howToCheck: "errands_activity shows whether it was recorded.",
    irreversible: "It only corrected Errands' own record.",
    plan: planSettlement,
    perform: settle,
  }),
];
