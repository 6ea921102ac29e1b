import { type TInteger, type TOptional, Type } from "@sinclair/typebox";
import { choice, formatParameter, HOUR, type ResultFields, toolsFor, unlisted } from "../core/index.ts";
import { showDevice, showDevices, showProfile } from "./reads/account.ts";
import { awaitResult, DEFAULT_WAIT_MS } from "./reads/result.ts";
import { takeScreenshot } from "./reads/screenshot.ts";
import type { Settings } from "./settings.ts";
import { awaitFirstResult, DEFAULT_FIRST_WAIT_MS, performTask, planTask } from "./writes/execute.ts";
import { performRelease, planRelease } from "./writes/release.ts";
import { performShare, planShare } from "./writes/share.ts";

const { readTool, writeTool } = toolsFor<Settings>();

const device = {
  device_id: Type.Optional(Type.String({ maxLength: 200, description: "Id or name. Default: the only one online" })),
  // The vendor's older id. `device_id` takes it too.
  user_device_id: unlisted(Type.String({ maxLength: 200 })),
};

const task = {
  instruction: Type.String({ maxLength: 4000, description: "The app and the goal, in plain words" }),
  ...device,
  session_id: Type.Optional(Type.String({ maxLength: 200, description: "CloudPhone keeps the reasoning under it" })),
  lang: Type.Optional(Type.String({ maxLength: 20, description: "cn or en. Default: inferred" })),
  max_steps: Type.Optional(Type.Integer({ minimum: 1, maximum: 200, description: "Taps and swipes" })),
};

function waitParameter(defaultMs: number): TOptional<TInteger> {
  const description = `How long to wait. Default ${defaultMs}`;
  return Type.Optional(Type.Integer({ minimum: 1, maximum: HOUR, description }));
}

/** The vendor's name for why a call failed. */
const anyFields = { code: "string" } satisfies ResultFields;
const deviceFields = { ...anyFields, device_id: "string" } satisfies ResultFields;
const submissionFields = {
  ...deviceFields,
  task_id: "number",
  session_id: "string",
  blocking_task_id: "number",
} satisfies ResultFields;
const outcomeFields = {
  ...anyFields,
  task_id: "number",
  message: "string",
  result: "object",
  thinking: "list",
  thinking_omitted: "number",
  attempts: "number",
} satisfies ResultFields;

const aliases = { device: "device_id" };

const submitting = {
  kind: "cloudphone_execute",
  aliases,
  retired: {
    api_key: "The person can set llmApiKey in the CloudPhone settings.",
    base_url: "The person can set llmBaseUrl in the CloudPhone settings.",
  },
  howToCheck: "CloudPhone cannot list tasks: look at the device with cloudphone_get_device_screenshot_url.",
  irreversible: "CloudPhone cannot take back what its agent did on the phone.",
  plan: planTask,
  perform: performTask,
};

export const tools = [
  readTool({
    name: "cloudphone_get_user_profile",
    description: "Show the CloudPhone account's profile.",
    parameters: Type.Object({}),
    result: anyFields,
    run: showProfile,
  }),

  readTool({
    name: "cloudphone_list_devices",
    description: "List the person's cloud Android phones, with their ids.",
    parameters: Type.Object({
      keyword: Type.Optional(Type.String({ maxLength: 200, description: "Part of a name or id" })),
      status: Type.Optional(choice(["online", "offline"])),
      page: Type.Optional(Type.Integer({ minimum: 1, maximum: 10_000 })),
      size: Type.Optional(Type.Integer({ minimum: 1, maximum: 200, description: "Per page. Default 20" })),
      format: formatParameter,
    }),
    aliases: { query: "keyword", limit: "size" },
    result: { ...anyFields, page: "number", totalPages: "number", items: "list" },
    run: showDevices,
  }),

  readTool({
    name: "cloudphone_get_device_info",
    description: "Show one cloud phone's details.",
    parameters: Type.Object(device),
    aliases,
    result: deviceFields,
    run: showDevice,
  }),

  readTool({
    name: "cloudphone_get_device_screenshot_url",
    description: "See a cloud phone's screen now, and post the picture in the chat.",
    parameters: Type.Object(device),
    aliases,
    result: { ...deviceFields, screenshot_url: "string" },
    showsPicture: true,
    untrusted: true,
    run: takeScreenshot,
  }),

  writeTool({
    name: "cloudphone_create_share_link",
    description: "Create a link that gives anyone who has it live access to a cloud phone.",
    keywords: "remote control, let someone in",
    parameters: Type.Object(device),
    aliases,
    result: { ...deviceFields, share_url: "string" },
    howToCheck: "No link reached Errands, so none was handed out; the CloudPhone console may show one.",
    irreversible: "CloudPhone offers no known way to revoke a link.",
    plan: planShare,
    perform: performShare,
  }),

  writeTool({
    name: "cloudphone_execute",
    description: "Start a task on a cloud phone and return its task_id at once. Follow it with cloudphone_task_result.",
    parameters: Type.Object(task),
    result: submissionFields,
    ...submitting,
  }),

  writeTool({
    name: "cloudphone_execute_and_wait",
    description: "Have a cloud Android phone carry out an instruction, and wait for the outcome.",
    keywords: "open or install an app, tap, order, automate a mobile device",
    parameters: Type.Object({ ...task, timeout_ms: waitParameter(DEFAULT_FIRST_WAIT_MS) }),
    result: { ...submissionFields, ...outcomeFields, execute: "object", task_result: "object" },
    untrusted: true,
    ...submitting,
    afterwards: awaitFirstResult,
    takesMinutes: true,
  }),

  readTool({
    name: "cloudphone_task_result",
    description: "Wait for a cloud phone task's outcome, in its agent's own words.",
    parameters: Type.Object({
      task_id: Type.Integer({ minimum: 1, maximum: Number.MAX_SAFE_INTEGER }),
      timeout_ms: waitParameter(DEFAULT_WAIT_MS),
    }),
    result: outcomeFields,
    untrusted: true,
    run: awaitResult,
  }),

  writeTool({
    name: "cloudphone_release_device",
    description: "Free a cloud phone that a stuck task or the retry limit is holding, when the person asks.",
    parameters: Type.Object(device),
    aliases,
    result: deviceFields,
    howToCheck: "The next task on the device shows whether it is free.",
    irreversible: "A device that was released is locked again only by a new task.",
    plan: planRelease,
    perform: performRelease,
  }),
];
