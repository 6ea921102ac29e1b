import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, test, vi } from "vitest";
import { DAY, HOUR, MINUTE } from "../../plugins/core/index.ts";
import { type Beat, result, thinking } from "../stand-ins/cloudphone.ts";
import { secondCopy, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const [CLOSE, HANG] = [{ socket: "close" }, { socket: "hang" }] as const;
const SUCCESS = result("success", "Dark mode is on.");
const task = { instruction: "Turn on dark mode" };
const chat = { channel: "telegram", to: "-100", isGroup: true };

async function begin(script: Beat[], config = {}) {
  const { world, errands } = await setUp(kit, { config });
  world.script = script;
  return { world, errands };
}

describe("a wait", () => {
  test("ends on time while steps keep coming, through garbage collections", async () => {
    setFlagsFromString("--expose-gc");
    const collect: () => void = runInNewContext("gc");
    setFlagsFromString("--no-expose-gc");
    const endless: Beat = (response) =>
      new Promise((closed) => {
        const timer = setInterval(() => response.write(thinking("Scrolling")), 30);
        response.on("close", () => closed(clearInterval(timer)));
      });
    const { world, errands } = await begin([endless]);
    let collections = 0;
    const onProgress = () => collections++ < 2 && collect();
    const { details } = await errands.call("cloudphone_execute_and_wait", { ...task, timeout_ms: 600 }, { onProgress });
    expect(details.status).toMatch(/^(running|timeout)$/);
    await vi.waitFor(() => expect(world.openStreams).toBe(0), 30_000);
  });

  test("returns before the host would cut the turn, with how to go on", async () => {
    const { errands } = await begin([thinking("One")]);
    const start = errands.clock.elapsed();
    const args = { ...task, timeout_ms: HOUR };
    const { details } = await errands.call("cloudphone_execute_and_wait", args, { timeLimitMs: 2 * MINUTE });
    expect(errands.clock.elapsed() - start).toBeLessThan(2 * MINUTE);
    expect(details).toMatchObject({ status: "running", message: expect.stringContaining("cloudphone_task_result") });
  });

  test("ends when another listener was given the result", async () => {
    const { world, errands } = await begin([HANG, SUCCESS]);
    await errands.call("cloudphone_execute", task);
    const waiting = errands.call("cloudphone_task_result", { task_id: 731 });
    await vi.waitFor(() => expect(world.openStreams).toBe(1), 30_000);
    await secondCopy(errands).call("cloudphone_task_result", { task_id: 731 });
    expect((await waiting).details.ok).toBe(true);
  });
});

test("the journal learns how a task ended that nobody waited for", async () => {
  const { errands } = await begin([result("success", "Max steps reached")]);
  await errands.call("cloudphone_execute", task);
  await kit.service.updateOutcomes!(errands.context(kit.service));
  expect(errands.journal()).toMatchObject([{ status: "partial", outcome: expect.stringContaining("Max steps") }]);
});

test("a task's steps are erased after 7 days", async () => {
  const { errands } = await begin([thinking("Reading the bank balance"), SUCCESS]);
  await errands.call("cloudphone_execute_and_wait", task);
  expect(errands.storedBytes().includes("bank balance")).toBe(true);
  errands.clock.advance(8 * DAY);
  await errands.call("cloudphone_list_devices");
  expect(errands.storedBytes().includes("bank balance")).toBe(false);
});

test("/errands stop says that a task cannot be stopped, and only while there is one", async () => {
  const { world, errands } = await begin([]);
  await errands.call("cloudphone_execute", task);
  expect(await errands.slash("stop")).toMatch(/cannot be stopped.*Pixel: task 731/);
  world.tasks[0].beats.push(SUCCESS);
  await errands.call("cloudphone_task_result", { task_id: 731 });
  expect(await errands.slash("stop")).toContain("Nothing is running");
});

describe("as steps of a group", () => {
  const step = (tool: string, args: object = task) => ({ tool: `cloudphone_${tool}`, args });

  test("two tasks on one device are refused before the prompt", async () => {
    const { world, errands } = await begin([]);
    const steps = [step("execute"), step("execute", { instruction: "Open the camera" })];
    const { details, prompt } = await errands.call("errands_do", { steps });
    expect([details.reason, prompt, world.tasks]).toEqual(["device_busy", undefined, []]);
  });

  test("a stuck device is released and given a task, whose last words come back", async () => {
    const { world, errands } = await begin([]);
    await errands.call("cloudphone_execute", { instruction: "Open the camera" });
    world.script = [SUCCESS];
    const steps = [step("release_device", {}), step("execute_and_wait")];
    const { details, text } = await errands.call("errands_do", { steps });
    expect([details.status, text]).toEqual(["completed", expect.stringContaining('said: "Dark mode is on."')]);
  });
});

describe("reportBack", () => {
  const on = { reportBack: true };

  test("posts the outcome once, to the chat that asked, and none of the steps", async () => {
    const { world, errands } = await begin([thinking("Opening Settings"), CLOSE, SUCCESS], on);
    expect((await errands.call("cloudphone_execute", task, { chat })).text).toContain("will be posted");
    const posted = await Promise.all([secondCopy(errands).reportBack(), errands.reportBack()]);
    const text = expect.stringMatching(/^Phone task 731 on Pixel has ended. The phone agent said: "Dark mode is on."/);
    expect(posted.flat()).toEqual([{ chat, text }]);
    expect([await errands.reportBack(), world.tasks.length]).toEqual([[], 1]);
  });

  test("is silent when the turn told the outcome", async () => {
    const { errands } = await begin([SUCCESS], on);
    await errands.call("cloudphone_execute_and_wait", task, { chat });
    expect(await errands.reportBack()).toEqual([]);
  });

  test("takes over from a wait that ran out", async () => {
    const { world, errands } = await begin([], on);
    await errands.call("cloudphone_execute_and_wait", { ...task, timeout_ms: 1000 }, { chat });
    world.tasks[0].beats.push(result("failed", "No such app"));
    expect(await errands.reportBack()).toMatchObject([{ text: expect.stringMatching(/No such app.*failed/) }]);
  });

  test("gives up on a task that cannot be heard, once its lock has lapsed", async () => {
    const { world, errands } = await begin([], on);
    await errands.call("cloudphone_execute", task, { chat });
    world.server.inject({ answer: { status: 401, json: {} } });
    expect(await errands.reportBack()).toEqual([]);
    errands.clock.advance(31 * MINUTE);
    expect(await errands.reportBack()).toMatchObject([{ text: expect.stringContaining("is not known") }]);
  });
});
