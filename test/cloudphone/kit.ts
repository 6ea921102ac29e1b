import { cloudphone } from "../../plugins/cloudphone/index.ts";
import { heldLocks } from "../../plugins/cloudphone/store/locks.ts";
import { DAY } from "../../plugins/core/index.ts";
import { PIXEL, startCloudPhone } from "../stand-ins/cloudphone.ts";
import type { Kit } from "../support/kit.ts";

const device = { device_id: PIXEL.device_id };
const task = { ...device, instruction: "Open Settings and turn on dark mode" };
const fullest = { ...task, session_id: "trip-7", lang: "English", max_steps: 120 };
const long = { ...task, instruction: `Open Settings. ${"Scroll down. ".repeat(200)}Then buy the yearly plan` };
const submitting = {
  effects: ({ tasks }) => tasks.length,
  retries: {
    reworded: (args) => ({ ...args, device_id: "pixel", instruction: "Switch the display to its dark theme" }),
    partial: (args) => ({ ...args, instruction: "Open Settings" }),
  },
};

export const kit: Kit<Awaited<ReturnType<typeof startCloudPhone>>> = {
  service: cloudphone,
  start: startCloudPhone,
  errands: [
    {
      request: "Turn on dark mode on my cloud phone.",
      steps: [{ tool: "cloudphone_execute_and_wait", args: { instruction: task.instruction } }],
    },
  ],
  reads: {
    cloudphone_get_user_profile: { args: () => ({}) },
    cloudphone_list_devices: { args: () => ({}) },
    cloudphone_get_device_info: { args: () => device },
    cloudphone_get_device_screenshot_url: { args: () => device },
    cloudphone_task_result: {
      async args(_world, errands) {
        const { details } = await errands.call("cloudphone_execute", task);
        return { task_id: details.task_id, timeout_ms: 1000 };
      },
    },
  },
  writes: {
    cloudphone_create_share_link: {
      args: () => device,
      effects: ({ links }) => links.length,
      retries: { reworded: () => ({ device_id: "pixel" }) },
    },
    cloudphone_execute: { ...submitting, args: () => task, fullest: [() => fullest, () => long] },
    cloudphone_execute_and_wait: {
      ...submitting,
      args: () => ({ ...task, timeout_ms: 1000 }),
      fullest: [() => ({ ...fullest, timeout_ms: 60_000 }), () => long],
    },
    cloudphone_release_device: {
      offline: true,
      async args(_world, errands) {
        await errands.call("cloudphone_execute", task);
        // As with the longest `lockMinutes`, so that the lock is still there when a suite has let hours pass.
        errands.context(cloudphone).store.run("UPDATE cloudphone_tasks SET locked_until = started_at + ?", DAY);
        return device;
      },
      effects: (_world, errands) => 1 - heldLocks(errands.context(cloudphone)).length,
    },
  },
};
