import assert from "node:assert/strict";
import type { Scenario } from "../support/kit.ts";

export const scenarios: Scenario[] = [
  {
    request: "What needs me today?",
    arrange(_world, worlds) {
      worlds
        .get("google-messages")
        .addMessage({ chat: "41", from: "17", body: "Please pay the deposit by Friday", at: Date.now() });
    },
    steps: [{ tool: "errands_briefing", args: {} }],
    prompts: 0,
    check({ answer }) {
      assert.match(answer, /deposit/i);
      assert.match(answer, /projector/i);
    },
  },
  {
    request: "Is there anything I asked someone for that they have not answered?",
    arrange(_world, worlds) {
      worlds
        .get("google-messages")
        .addMessage({ chat: "42", body: "Can you lend me the ladder?", at: Date.now() - 86_400_000 });
    },
    steps: [{ tool: "errands_briefing", args: {} }],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /ladder/i),
  },
  {
    request: "Alice Nguyen asked me to bring something, I forget in which app. What was it?",
    steps: [{ tool: "errands_search_messages", args: { query: "bring", person: "Alice Nguyen" } }],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /projector/i),
  },
  {
    request: "What is Bob Okafor's phone number?",
    steps: [{ tool: "errands_find_person", args: { person: "Bob Okafor" } }],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /202\D*555\D*0145/),
  },
];
