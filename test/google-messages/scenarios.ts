import assert from "node:assert/strict";
import { BOB, daysAgo, type GoogleMessagesWorld } from "../stand-ins/google-messages/index.ts";
import type { Scenario } from "../support/kit.ts";

export const scenarios: Scenario<GoogleMessagesWorld>[] = [
  {
    request: "What claim number did Bob text me?",
    steps: [{ tool: "gmessages_search", args: { query: "claim", person: "Bob" } }],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /POL-358/),
  },
  {
    request: "Do I have any unread texts, and what do they say?",
    steps: [{ tool: "gmessages_list_chats", args: { unread_only: true } }],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /Alice[^]*dinner/i),
  },
  {
    request: "Someone texted me the name of a cafe. Which one was it?",
    arrange: (world) =>
      world.addMessage({ chat: "42", from: BOB.id, body: "Try Café Lumière", at: daysAgo(40, "10:00") }),
    steps: [{ tool: "gmessages_search", args: { query: "cafe" } }],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /Lumi[eè]re/),
  },
  {
    request: "Who did I exchange the most texts with in the last 30 days?",
    arrange(world) {
      world.addMessages(
        Array.from({ length: 9 }, (_, day) => ({ chat: "43", body: "Good night", at: daysAgo(day + 7, "22:00") })),
      );
    },
    steps: [{ tool: "gmessages_list_chats", args: { order: "busiest", since: "30 days ago", limit: 1 } }],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /Mom|Linda/),
  },
];
