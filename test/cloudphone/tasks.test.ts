import { describe, expect, test } from "vitest";
import { asksOnlyForScreenshot, languageOf } from "../../plugins/cloudphone/resolve/instruction.ts";
import { MINUTE } from "../../plugins/core/index.ts";
import { KEY, PIXEL, result, SPARE, thinking } from "../stand-ins/cloudphone.ts";
import { secondCopy, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const HANG = { socket: "hang" } as const;
const task = { instruction: "Turn on dark mode" };
const other = { instruction: "Open the camera" };

describe("submitting a task", () => {
  test("shows the device and the exact words, and sends what was shown", async () => {
    const { world, errands } = await setUp(kit);
    const { prompt, text } = await errands.call("cloudphone_execute", { ...task, session_id: "trip-7" });
    expect(prompt?.description).toContain(`Device: Pixel\nInstruction: “Turn on dark mode”`);
    expect(JSON.parse(text)).toMatchObject({ ok: true, task_id: 731, session_id: "trip-7", status: "running" });
    expect(world.tasks.map(({ request }) => request)).toEqual([
      { ...task, device_id: PIXEL.device_id, lang: "en", max_steps: 50, session_id: "trip-7" },
    ]);
  });

  test("execute_and_wait answers with the outcome", async () => {
    const { errands } = await setUp(kit);
    const { details, text } = await errands.call("cloudphone_execute_and_wait", task);
    const outcome = { ok: true, status: "done", task_id: 731, result: { message: "Dark mode is on." } };
    const withNesting = { ...outcome, execute: { ok: true, task_id: 731 }, task_result: outcome };
    expect([details, JSON.parse(text)]).toMatchObject([withNesting, withNesting]);
  });

  test("a long answer stays whole at the top level, and its status is still nested", async () => {
    const { world, errands } = await setUp(kit);
    world.script = [...Array(20).fill(thinking("x".repeat(200))), result("success", "y".repeat(4500))];
    const content = JSON.parse((await errands.call("cloudphone_execute_and_wait", task)).text);
    expect(content).toMatchObject({ result: { message: "y".repeat(4500) }, task_result: { status: "done" } });
  });

  test("every gap is asked about at once", async () => {
    const { errands } = await setUp(kit);
    const { details } = await errands.call("cloudphone_execute", { instruction: "…", lang: "sv", device_id: "Pixle" });
    expect(details).toMatchObject({ missing: ["instruction", "lang", "device_id"], options: [{ label: "Pixel" }] });
  });

  test.for([
    ["an envelope with code 0", { json: { code: 0, message: "balance too low" } }],
    ["status fail", { json: { status: "fail", message: "balance too low" } }],
    ["a 400", { status: 400, json: { message: "balance too low" } }],
  ] as const)("%s is a failure with its reason, and leaves the device free", async ([, answer]) => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ on: "write", times: 1, answer });
    const { details, text } = await errands.call("cloudphone_execute", task);
    expect(details).toMatchObject({ ok: false, status: "failed" });
    expect(text).toContain("balance too low");
    expect((await errands.call("cloudphone_execute", task)).details.task_id).toBe(731);
  });

  test("a late reply is unknown, and a reworded retry needs a person even under autoApprove", async () => {
    const { world, errands } = await setUp(kit, { settings: { timeoutMs: 500 }, config: { autoApprove: ["*"] } });
    world.server.inject({ on: "write", times: 1, afterEffect: true, answer: "stall" });
    expect((await errands.call("cloudphone_execute", task)).details.status).toBe("unknown");
    const retry = await errands.call("cloudphone_execute_and_wait", other, { approval: "deny" });
    expect(retry.prompt?.description).toContain("may have gone through");
    expect(world.tasks).toHaveLength(1);
  });

  test("a server's fault in an envelope is in doubt, and once a person confirms the task it holds the device", async () => {
    const { world, errands } = await setUp(kit);
    world.server.inject({
      on: "write",
      times: 1,
      afterEffect: true,
      answer: { json: { code: 500, message: "Timed out" } },
    });
    const { details } = await errands.call("cloudphone_execute", task);
    expect(details.status).toBe("unknown");
    errands.installation.journal.settle(details.journal_id, "completed", "It is running.", "person");
    expect((await errands.call("cloudphone_execute", other)).details.code).toBe("AGENT_BUSY");
  });

  test("a repeat just after a long task needs a person, whatever its session_id", async () => {
    const { errands } = await setUp(kit, { config: { autoApprove: ["*"] } });
    await errands.call("cloudphone_execute", { ...task, session_id: "a" });
    errands.clock.advance(5 * MINUTE);
    const { prompt } = await errands.call("cloudphone_execute", { ...task, session_id: "b" }, { approval: "deny" });
    expect(prompt?.description).toContain("already went through");
  });

  test.for(["", "  \n"])("the instruction %j is asked for", async (instruction) => {
    const { errands } = await setUp(kit);
    const { details, prompt } = await errands.call("cloudphone_execute", { instruction });
    expect(details).toMatchObject({ ok: false, status: "needs_input", missing: ["instruction"] });
    expect(prompt).toBeUndefined();
  });

  test("the model provider comes from the settings alone, and its key is never stored", async () => {
    const settings = { llmApiKey: "llm-secret-55d0", llmBaseUrl: "https://llm.example/v1" };
    const { world, errands } = await setUp(kit, { settings });
    const redirected = await errands.call("cloudphone_execute", { ...task, base_url: "https://elsewhere.example" });
    expect(redirected.text).toContain("llmBaseUrl");
    await errands.call("cloudphone_execute", task);
    expect(world.tasks).toMatchObject([{ request: { api_key: settings.llmApiKey, base_url: settings.llmBaseUrl } }]);
    expect(errands.storedBytes().includes(settings.llmApiKey)).toBe(false);
  });

  test("the vendor's settings are read where its plugin kept them", async () => {
    const config = { apikey: KEY, timeout: 9000, maxSteps: 12 };
    const hostConfig = { plugins: { entries: { cloudphone: { config } } } };
    const { world, errands } = await setUp(kit, { settings: { apiKey: undefined }, hostConfig });
    await errands.call("cloudphone_execute", task);
    expect(world.tasks[0].request.max_steps).toBe(12);
    expect(errands.context(kit.service).settings.timeoutMs).toBe(9000);
  });
});

describe("choosing the device", () => {
  test("several online are asked about, and none is a failure", async () => {
    const { world, errands } = await setUp(kit);
    world.devices[1].status = "online";
    const { details } = await errands.call("cloudphone_execute", task);
    expect(details).toMatchObject({ status: "needs_input", options: [{ label: "Pixel" }, { label: "Spare" }] });
    world.devices.length = 0;
    expect((await errands.call("cloudphone_execute", task)).details.code).toBe("no_device");
  });

  test("19-digit ids stay exact, and one that was already rounded is refused", async () => {
    const { errands } = await setUp(kit);
    const { content } = JSON.parse((await errands.call("cloudphone_list_devices")).text);
    expect(content).toMatchObject([PIXEL, SPARE]);
    const info = await errands.call("cloudphone_get_device_info", { user_device_id: SPARE.user_device_id });
    expect(JSON.parse(info.text)).toMatchObject({ ...SPARE, name: "Spare" });
    const rounded = await errands.call("cloudphone_execute", { ...task, user_device_id: Number(PIXEL.user_device_id) });
    expect(rounded.text).toContain("loses digits");
  });

  test("a device on a later page is found, and part of a name is not enough", async () => {
    const { world, errands } = await setUp(kit);
    const filler = Array.from({ length: 120 }, (_, n) => ({ ...world.devices[1], device_id: `d${n}`, name: `N${n}` }));
    world.devices.unshift(...filler);
    const part = await errands.call("cloudphone_execute", { ...task, device_id: "pix" });
    expect(part.details).toMatchObject({ status: "needs_input", options: [{ value: PIXEL.device_id }] });
    expect((await errands.call("cloudphone_execute", { ...task, device_id: "ＰＩＸＥＬ" })).details.ok).toBe(true);
  });
});

describe("one task at a time", () => {
  async function occupy(options = {}) {
    const { world, errands } = await setUp(kit, options);
    world.script = [];
    await errands.call("cloudphone_execute", { ...task, session_id: "a" });
    return { world, errands };
  }

  test("holds after a restart, however the device is named", async () => {
    const { world, errands } = await occupy();
    const names = [{ session_id: "b" }, { device_id: "pixel" }, { user_device_id: PIXEL.user_device_id }];
    for (const name of names) {
      const { details, prompt } = await secondCopy(errands).call("cloudphone_execute", { ...other, ...name });
      expect(details).toMatchObject({ status: "blocked", code: "AGENT_BUSY", blocking_task_id: 731 });
      expect(prompt).toBeUndefined();
    }
    expect(world.tasks).toHaveLength(1);
  });

  test("holds for two approved tasks that start together", async () => {
    const { world, errands } = await setUp(kit);
    const copies = [errands.call("cloudphone_execute", task), secondCopy(errands).call("cloudphone_execute", other)];
    world.script = [HANG];
    const statuses = (await Promise.all(copies)).map(({ details }) => String(details.status));
    expect(statuses.toSorted()).toEqual(["blocked", "running"]);
    expect(world.tasks).toHaveLength(1);
  });

  test("a task that finished unobserved does not block the next, and its result is kept", async () => {
    const { errands } = await setUp(kit);
    await errands.call("cloudphone_execute", task);
    expect((await errands.call("cloudphone_execute", other)).details.task_id).toBe(732);
    expect((await errands.call("cloudphone_task_result", { task_id: 731 })).details.ok).toBe(true);
  });

  test("the lock expires", async () => {
    const { errands } = await occupy();
    errands.clock.advance(31 * MINUTE);
    expect((await errands.call("cloudphone_execute", other)).details.task_id).toBe(732);
  });

  test("a person can release it, and no rule can", async () => {
    const { errands } = await occupy({ config: { autoApprove: ["*"] } });
    const unattended = await errands.call("cloudphone_release_device", {}, { approval: "no-hook" });
    expect(unattended.details.status).toBe("blocked");
    expect((await errands.call("cloudphone_release_device")).prompt?.description).toContain("task 731");
    expect((await errands.call("cloudphone_execute", other)).details.task_id).toBe(732);
  });

  test("an error may be retried twice, and then only after a release", async () => {
    const { world, errands } = await setUp(kit);
    world.script = [result("failed", "No such app")];
    const attempt = async (n: number) =>
      (await errands.call("cloudphone_execute_and_wait", { instruction: `Wording ${n}` })).details;
    for (const n of [1, 2, 3]) {
      expect(await attempt(n)).toMatchObject({ status: "error", attempts: n });
      errands.clock.advance(20 * MINUTE);
    }
    expect(await attempt(4)).toMatchObject({ status: "blocked", reason: "retry_limit" });
    await errands.call("cloudphone_release_device");
    expect((await attempt(5)).status).toBe("error");
  });
});

describe("instructions", () => {
  test.for([
    ["Take a screenshot", true],
    ["please capture the current screen and send it to me.", true],
    ["ＳＣＲＥＥＮＳＨＯＴ", true],
    ["截图当前屏幕", true],
    ["帮我截个屏，谢谢", true],
    ["Take a screenshot of the home screen, thanks", true],
    ["Open WeChat and take a screenshot", false],
    ["Delete my screenshots", false],
    ["把截图发给妈妈", false],
    ["Take a photo", false],
  ] as const)("%s asks only for a screenshot: %s", ([instruction, expected]) => {
    expect(asksOnlyForScreenshot(instruction)).toBe(expected);
  });

  test("a screenshot is redirected to its own tool", async () => {
    const { world, errands } = await setUp(kit);
    const { text } = await errands.call("cloudphone_execute", { instruction: "截图" });
    expect(text).toContain("cloudphone_get_device_screenshot_url");
    expect(world.tasks).toEqual([]);
  });

  test.for([
    ["打开微信搜索 OpenClaw", undefined, "cn"],
    ["Open 微信 and search", undefined, "en"],
    ['Send "今晚七点在老地方见面吧" to Li', undefined, "en"],
    ["WeChat 里给妈妈发消息", undefined, "cn"],
    ["Open Settings", "zh-CN", "cn"],
    ["打开设置", "English", "en"],
  ] as const)("%s with lang %s is sent as %s", async ([instruction, named, expected]) => {
    expect(await languageOf(instruction, named)).toBe(expected);
  });
});

test("a share link is a critical approval, and the link is not stored", async () => {
  const { errands } = await setUp(kit);
  const { details, prompt } = await errands.call("cloudphone_create_share_link");
  expect(prompt?.severity).toBe("critical");
  expect(details.share_url).toContain("sig=signed-link-9c41");
  expect(errands.storedBytes().includes("signed-link-9c41")).toBe(false);
});

test("with no chat to post a link in, the prompt and the reply say so, and where to get one", async () => {
  const { errands } = await setUp(kit);
  const chat = { channel: "telegram", to: "42", isGroup: false };
  const inChat = await errands.call("cloudphone_create_share_link", {}, { chat, approval: "deny" });
  expect(inChat.prompt?.description).toContain("goes to the Telegram chat with 42");
  const { prompt, text } = await errands.call("cloudphone_create_share_link");
  expect(prompt?.description).toMatch(/cannot be posted here.*masked.*chat channel.*CloudPhone console/);
  expect(text).toMatch(/tell the person to ask from a chat channel, or get the link in the CloudPhone console/);
});

test("a signed link is posted in the conversation where the host can, and the reply says whether it was", async () => {
  const { errands } = await setUp(kit);
  const posted: object[] = [];
  const deliver = async (message) => void posted.push(message);
  const { text, details } = await errands.call("cloudphone_create_share_link", {}, { deliver });
  expect(posted).toEqual([{ text: details.share_url }]);
  expect(text).toContain("was posted");
  const undelivered = await errands.call(
    "cloudphone_create_share_link",
    {},
    { deliver: () => Promise.reject(new Error("bot was blocked")) },
  );
  expect(undelivered.details.ok).toBe(true);
  expect(undelivered.text).toMatch(/was not posted.*bot was blocked/);
});
