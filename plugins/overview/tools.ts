import { Type } from "@sinclair/typebox";
import { cursorParameter, formatParameter, limitParameter, toolsFor } from "../core/index.ts";
import { listActivity, planSettlement, settle, USUAL_LIMIT as USUAL_WRITES } from "./reads/activity.ts";
import { brief } from "./reads/briefing.ts";
import { findPerson } from "./reads/people.ts";
import { searchMessages, USUAL_LIMIT as USUAL_MESSAGES } from "./reads/search.ts";
import type { Settings } from "./settings.ts";

const { readTool, writeTool } = toolsFor<Settings>();

const person = Type.String({ maxLength: 200, description: "A name or phone number" });

const period = {
  since: Type.Optional(Type.String({ description: "A date or time" })),
  until: Type.Optional(Type.String({ description: "A bare date includes that day" })),
};

export const tools = [
  readTool({
    name: "errands_briefing",
    description:
      'Answer "what needs me?": due tasks, unread chats and texts, open questions, calls, running work and writes in doubt.',
    parameters: Type.Object({}),
    untrusted: true,
    drawsOn: () => true,
    run: (_args, context) => brief(context),
  }),

  readTool({
    name: "errands_search_messages",
    description: "Search texts and chats on every network at once, as one timeline.",
    parameters: Type.Object({
      query: Type.Optional(Type.String({ maxLength: 500, description: "Words in the message" })),
      person: Type.Optional(person),
      ...period,
      limit: limitParameter(USUAL_MESSAGES, 100),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    untrusted: true,
    drawsOn: (service) => service.searchMessages !== undefined,
    run: searchMessages,
  }),

  readTool({
    name: "errands_find_person",
    description: "Find a person's phone numbers and chats, ready for a call or a message.",
    parameters: Type.Object({ person, format: formatParameter }),
    untrusted: true,
    drawsOn: (service) => service.findPeople !== undefined,
    run: findPerson,
  }),

  readTool({
    name: "errands_activity",
    description: 'Answer "what did you do for me?": each call, message and change, who approved it and how it ended.',
    parameters: Type.Object({
      service: Type.Optional(Type.String({ maxLength: 100 })),
      ...period,
      unknown_only: Type.Optional(Type.Boolean({ description: "Only writes whose outcome is unknown" })),
      limit: limitParameter(USUAL_WRITES, 200),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    untrusted: true,
    drawsOn: () => true,
    run: listActivity,
  }),

  writeTool({
    name: "errands_settle_write",
    description: "Record whether a write with an unknown outcome happened, once the person has checked.",
    parameters: Type.Object({
      journal_id: Type.Integer({ minimum: 1, description: "Its number in errands_activity" }),
      happened: Type.Boolean(),
    }),
    drawsOn: () => true,
    howToCheck: "errands_activity shows whether it was recorded.",
    plan: planSettlement,
    perform: settle,
  }),
];
