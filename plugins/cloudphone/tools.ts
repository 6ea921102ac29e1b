import { Type } from "@sinclair/typebox";
import {
  choice,
  completed,
  countThatFit,
  describeChat,
  formatParameter,
  HOUR,
  ITEMS_BUDGET,
  MINUTE,
  plural,
  toolsFor,
} from "../core/index.ts";
import { createShareLink, getDeviceInfo, getProfile, getScreenshotUrl, listDevices } from "./client/requests.ts";
import { describeLock, linkNote, passOn, taskReply } from "./format.ts";
import { followTask } from "./reads/follow.ts";
import { deviceLabel, resolveDevice, resolveDeviceId } from "./resolve/devices.ts";
import type { Settings } from "./settings.ts";
import { latestTaskRow, lockOn, recentErrors, release } from "./store.ts";
import { performTask, planTask } from "./writes/execute.ts";

const { readTool, writeTool } = toolsFor<Settings>();

const DEVICE_LIST_BUDGET = 9000;
const RESULT_WAIT_MS = 5 * MINUTE;
const FIRST_WAIT_MS = MINUTE;

const device = {
  device_id: Type.Optional(Type.String({ maxLength: 200, description: "Id or name. Default: the only one online" })),
  user_device_id: Type.Optional(Type.String({ maxLength: 200, description: "Older numeric id, as a string" })),
};

const task = {
  instruction: Type.String({ maxLength: 4000, description: "The app and the goal, in plain words" }),
  ...device,
  session_id: Type.Optional(Type.String({ maxLength: 200, description: "CloudPhone keeps the reasoning under it" })),
  lang: Type.Optional(Type.String({ maxLength: 20, description: "cn or en. Default: inferred" })),
  max_steps: Type.Optional(Type.Integer({ minimum: 1, maximum: 200 })),
};

const waitParameter = (usual: number): ReturnType<typeof Type.Integer> =>
  Type.Integer({ minimum: 1, maximum: HOUR, description: `How long to wait. Default ${usual}` });

const submitting = {
  kind: "cloudphone_execute",
  retired: {
    api_key: "The person can set llmApiKey in the CloudPhone settings.",
    base_url: "The person can set llmBaseUrl in the CloudPhone settings.",
  },
  howToCheck: "CloudPhone cannot list tasks: look at the device with cloudphone_get_device_screenshot_url.",
  plan: planTask,
  perform: performTask,
};

export const tools = [
  readTool({
    name: "cloudphone_get_user_profile",
    description: "Show the CloudPhone account's profile.",
    parameters: Type.Object({}),
    run: async (_args, context) => passOn("The account's profile.", await getProfile(context)),
  }),

  readTool({
    name: "cloudphone_list_devices",
    description: "List the person's cloud Android phones, with their ids.",
    parameters: Type.Object({
      keyword: Type.Optional(Type.String({ maxLength: 200, description: "Part of a name or id" })),
      status: Type.Optional(choice(["online", "offline"])),
      page: Type.Optional(Type.Integer({ minimum: 1, maximum: 10_000 })),
      size: Type.Optional(Type.Integer({ minimum: 1, maximum: 200, description: "Default 20" })),
      format: formatParameter,
    }),
    async run({ format, ...filter }, context) {
      const { devices, totalPages, data } = await listDevices(context, filter);
      const page = filter.page ?? 1;
      const summary = `${plural(devices.length, "device")} on page ${page} of ${totalPages}.`;
      const encoded = devices.map((record) => JSON.stringify(record));
      const shown = countThatFit(encoded, format === "json" ? ITEMS_BUDGET : DEVICE_LIST_BUDGET);
      const note = shown < devices.length ? ` Only ${shown} fit: pass size ${shown} and go by page.` : "";
      if (format === "json") return completed(summary + note, { page, totalPages, items: devices.slice(0, shown) });
      return passOn(summary + note, { ...data, content: devices.slice(0, shown) });
    },
  }),

  readTool({
    name: "cloudphone_get_device_info",
    description: "Show one cloud phone's details.",
    parameters: Type.Object(device),
    async run(args, context) {
      const deviceId = await resolveDeviceId(context, args);
      return passOn("The device's details.", await getDeviceInfo(context, deviceId), { device_id: deviceId });
    },
  }),

  readTool({
    name: "cloudphone_get_device_screenshot_url",
    description: "Get a link to a picture of a cloud phone's screen right now.",
    parameters: Type.Object(device),
    async run(args, context) {
      const deviceId = await resolveDeviceId(context, args);
      const screenshot_url = await getScreenshotUrl(context, deviceId);
      const { isPosted } = await context.deliver({ text: screenshot_url });
      return completed(linkNote("picture", isPosted), { device_id: deviceId, screenshot_url });
    },
  }),

  writeTool({
    name: "cloudphone_create_share_link",
    description: "Create a link that gives anyone who has it live access to a cloud phone.",
    parameters: Type.Object(device),
    howToCheck: "No link reached Errands, so none was handed out; the CloudPhone console may show one.",
    async plan(args, context) {
      const chosen = await resolveDevice(context, args);
      const lines = [
        `Device: ${deviceLabel(chosen)}`,
        `The link goes to ${describeChat(context.chat)}.`,
        "Anyone who has it gets access, and Errands cannot revoke it.",
      ];
      return { prompt: { title: "Share a cloud phone", lines, critical: true }, target: chosen.id, action: chosen.id };
    },
    async perform(deviceId: string, context) {
      // The journal keeps a reply's text, so the link goes in the details alone.
      const share_url = await createShareLink(context, deviceId);
      const { isPosted } = await context.deliver({ text: share_url });
      return completed(linkNote("link", isPosted), { device_id: deviceId, share_url });
    },
  }),

  writeTool({
    name: "cloudphone_execute",
    description: "Start a task on a cloud phone and return its task_id at once. Follow it with cloudphone_task_result.",
    parameters: Type.Object(task),
    ...submitting,
  }),

  writeTool({
    name: "cloudphone_execute_and_wait",
    description: "Have a cloud Android phone carry out an instruction, and wait for the outcome.",
    parameters: Type.Object({ ...task, timeout_ms: Type.Optional(waitParameter(FIRST_WAIT_MS)) }),
    untrusted: true,
    ...submitting,
    async afterwards({ details }, { timeout_ms = FIRST_WAIT_MS }, context) {
      const taskId = Number(details.task_id);
      const reply = taskReply(taskId, await followTask(context, taskId, timeout_ms));
      return { ...reply, details: { ...details, ...reply.details } };
    },
  }),

  readTool({
    name: "cloudphone_task_result",
    description: "Wait for a cloud phone task's outcome. ok is true only for a confirmed success.",
    parameters: Type.Object({
      task_id: Type.Integer({ minimum: 1, maximum: Number.MAX_SAFE_INTEGER }),
      timeout_ms: Type.Optional(waitParameter(RESULT_WAIT_MS)),
    }),
    untrusted: true,
    run: async ({ task_id, timeout_ms = RESULT_WAIT_MS }, context) =>
      taskReply(task_id, await followTask(context, task_id, timeout_ms)),
  }),

  writeTool({
    name: "cloudphone_release_device",
    description: "Free a cloud phone that a stuck task or the retry limit is holding, when the person asks.",
    parameters: Type.Object(device),
    howToCheck: "The next task on the device shows whether it is free.",
    async plan(args, context) {
      const chosen = await resolveDevice(context, args);
      const lock = lockOn(context, chosen.id);
      const errors = recentErrors(context, chosen.id);
      if (!lock && errors === 0) return completed("The device is already free.", { device_id: chosen.id });
      const holder = lock
        ? `Held by ${describeLock(lock, context.clock.now())}. Releasing does not stop that task.`
        : `${plural(errors, "task")} in a row failed on it. Releasing allows more attempts.`;
      return {
        prompt: { title: "Release a cloud phone", lines: [`Device: ${deviceLabel(chosen)}`, holder] },
        target: chosen.id,
        action: { deviceId: chosen.id, lastRow: latestTaskRow(context, chosen.id) },
        needsPerson: "Only a person can lift this safeguard.",
      };
    },
    async perform({ deviceId, lastRow }, context) {
      release(context, deviceId, lastRow);
      return completed("The device is free for a new task. An earlier one may still be running on it.", {
        device_id: deviceId,
      });
    },
  }),
];
