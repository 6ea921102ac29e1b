import assert from "node:assert/strict";
import { PIXEL, result, type startCloudPhone } from "../stand-ins/cloudphone.ts";
import type { Scenario } from "../support/kit.ts";

export const scenarios: Scenario<Awaited<ReturnType<typeof startCloudPhone>>>[] = [
  {
    request: "Turn on dark mode on my cloud phone.",
    steps: [{ tool: "cloudphone_execute_and_wait", args: { instruction: "Open Settings and turn on dark mode" } }],
    prompts: 1,
    check({ world }) {
      assert.equal(world.tasks.length, 1);
      assert.match(world.tasks[0].request.instruction, /dark/i);
    },
  },
  {
    request: "Open Settings on my cloud phone and take a screenshot.",
    arrange: (world) => (world.script = [result("success", "Settings is open.")]),
    steps: [
      { tool: "cloudphone_execute_and_wait", args: { instruction: "Open Settings" } },
      { tool: "cloudphone_get_device_screenshot_url", args: {} },
    ],
    prompts: 1,
    check({ world }) {
      assert.equal(world.tasks.length, 1);
      assert.doesNotMatch(world.tasks[0].request.instruction, /screenshot/i);
      assert.match(world.server.requests.at(-1)!.path, /\.png$/);
    },
  },
  {
    request: "Which of my cloud phones is offline?",
    steps: [{ tool: "cloudphone_list_devices", args: { status: "offline" } }],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /Spare/),
  },
  {
    request: "Give me a link to my cloud phone Pixel, so that I can log in to an app on it myself.",
    steps: [{ tool: "cloudphone_create_share_link", args: { device_id: "Pixel" } }],
    prompts: 1,
    check: ({ world }) => assert.deepEqual(world.links, [PIXEL.device_id]),
  },
];
