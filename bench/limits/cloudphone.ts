import { MAX_PICTURE_BYTES } from "../../plugins/cloudphone/client/pictures.ts";
import { result, SCREEN, type startCloudPhone, thinking } from "../../test/stand-ins/cloudphone.ts";
import type { Load, Loads } from "../limits.ts";

type World = Awaited<ReturnType<typeof startCloudPhone>>;

const part = (limit: number, share: number): number => Math.ceil(limit * share);
const instruction = (share: number): string => "Scroll down. ".repeat(400).slice(0, part(4000, share));

/** The sample devices come last, so that a name is found only on the last page. */
function addDevices(count: number, { devices }: World): void {
  const more = Array.from({ length: count - devices.length }, (_, n) => ({
    ...devices[1],
    device_id: n.toString(16).padStart(32, "0"),
    name: `Phone ${n}`,
  }));
  devices.unshift(...more);
}

function scriptSteps(share: number, world: World): void {
  const steps = Array.from({ length: part(200, share) }, (_, n) => thinking(`Step ${n}: ${"tap ".repeat(2500)}`));
  world.script = [...steps, result("success", "Done")];
}

const byName: Load<World> = {
  limit: "a name among 1,000 devices",
  prepare: (share, world) => (addDevices(part(1000, share), world), { device_id: "pixel" }),
};

export const loads: Loads<World> = {
  cloudphone_get_user_profile: { limit: "one profile", prepare: () => ({}) },
  cloudphone_list_devices: {
    limit: "200 devices",
    prepare: (share, world) => (addDevices(part(200, share), world), { size: 200 }),
  },
  cloudphone_get_device_info: byName,
  cloudphone_get_device_screenshot_url: {
    limit: "a picture of 5 MB",
    prepare: (share, world) => ((world.screen = Buffer.concat([SCREEN], part(MAX_PICTURE_BYTES, share))), {}),
  },
  cloudphone_create_share_link: byName,
  cloudphone_execute: { limit: "4,000 characters", prepare: (share) => ({ instruction: instruction(share) }) },
  cloudphone_execute_and_wait: {
    limit: "200 steps of 10 kB",
    prepare: (share, world) => (scriptSteps(share, world), { instruction: instruction(share), max_steps: 200 }),
  },
  cloudphone_task_result: {
    limit: "200 steps of 10 kB",
    async prepare(share, world, errands) {
      scriptSteps(share, world);
      return { task_id: (await errands.call("cloudphone_execute", { instruction: "Scroll" })).details.task_id };
    },
  },
  cloudphone_release_device: {
    limit: byName.limit,
    async prepare(share, world, errands, worlds) {
      await errands.call("cloudphone_execute", { instruction: "Scroll" });
      return byName.prepare(share, world, errands, worlds);
    },
  },
};
