import assert from "node:assert/strict";
import type { startCallMyCall } from "../stand-ins/callmycall.ts";
import type { Scenario } from "../support/kit.ts";
import { booking, dentist } from "./kit.ts";

export const scenarios: Scenario<Awaited<ReturnType<typeof startCallMyCall>>>[] = [
  {
    request: "Call +44 20 7946 0958 in English, book a table for two at seven for Sam, and tell me what time we got.",
    steps: [
      { tool: "callmycall_start_call", args: booking },
      { tool: "callmycall_get_result", args: { wait_seconds: 60, transcript: true } },
    ],
    prompts: 1,
    check({ world, answer }) {
      assert.deepEqual(
        world.calls.map(({ request }) => [request.phone_number, request.language]),
        [[booking.phone_number, "en"]],
      );
      assert.match(answer, /half past|7[:.]30|19[:.]30/i);
    },
  },
  {
    request: "Keep calling +46 70 123 45 67 in Swedish, five times at most, and move Sam's check-up to next week.",
    arrange: (world) => (world.courses = [["busy"], ["no-answer"]]),
    steps: [{ tool: "callmycall_call_until_answered", args: { ...dentist, max_attempts: 5 } }],
    prompts: 1,
    check: ({ world }) =>
      assert.deepEqual(
        world.calls.map(({ request }) => request.language),
        ["sv", "sv", "sv"],
      ),
  },
  {
    request: "Hang up the call that is going on.",
    async arrange(world, _worlds, errands) {
      world.courses = [["in-progress"]];
      await errands.call("callmycall_start_call", booking);
    },
    steps: [{ tool: "callmycall_end_call", args: {} }],
    prompts: 1,
    check: ({ world }) => assert.deepEqual(world.hangUps, [world.calls[0].sid]),
  },
  {
    request: "Get a call to +46 70 123 45 67 ready for tomorrow at 9:30, in Swedish, to move Sam's dental check-up.",
    steps: [{ tool: "callmycall_plan_call", args: { ...dentist, when: "tomorrow 9:30" } }],
    prompts: 0,
    check({ world, answer }) {
      assert.match(answer, /9[:.]30/);
      assert.deepEqual(world.calls, []);
    },
  },
  {
    request: "Which of my numbers can calls be made from?",
    steps: [{ tool: "callmycall_list_caller_ids", args: {} }],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /202\D*555\D*0123/),
  },
];
