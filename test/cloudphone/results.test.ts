import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { noSteps } from "../../plugins/cloudphone/model.ts";
import { stepRecorder } from "../../plugins/cloudphone/reads/steps.ts";
import { type Beat, frame, result, thinking } from "../stand-ins/cloudphone.ts";
import { secondCopy, SEED, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const [CLOSE, CUT, HANG] = [{ socket: "close" }, { socket: "cut" }, { socket: "hang" }] as const;
const SUCCESS = result("success", "Dark mode is on.");
const PROMPTLY = { interval: 1, timeout: 30_000 };
const isStream = ({ path }) => path.includes("/result/");

async function submit(script: Beat[], replay = false) {
  const { world, errands } = await setUp(kit);
  Object.assign(world, { script, replay });
  const { details } = await errands.call("cloudphone_execute", { instruction: "Turn on dark mode" });
  return {
    world,
    errands,
    wait: (timeout_ms = 20_000, how = {}) =>
      errands.call("cloudphone_task_result", { task_id: details.task_id, timeout_ms }, how),
    isLocked: async () => (await kit.service.briefing!(errands.context(kit.service)))[0].lines.length > 0,
  };
}

describe("a task's outcome", () => {
  test("a success has the vendor's fields, in the content as JSON and in the details", async () => {
    const { wait, isLocked } = await submit([thinking("Opening Settings"), SUCCESS, frame("done")]);
    const { text, details, progress } = await wait();
    const fields = { ok: true, task_id: 731, status: "done", thinking: ["Opening Settings"] };
    expect(JSON.parse(text)).toMatchObject({ ...fields, result: { message: "Dark mode is on." } });
    expect(details).toMatchObject(fields);
    expect(progress).toEqual(["Opening Settings"]);
    expect(await isLocked()).toBe(false);
  });

  test.for([
    ["failed, then done", [result("failed", "No such app"), frame("done")]],
    ["error, then done", [result("error", "No such app"), frame("done")]],
    ["failed, then a close", [result("failed", "No such app")]],
    ["an undocumented status", [result("max_steps_reached", "No such app")]],
    ["an error with no status", [frame("task_result", { error: "No such app" })]],
    ["an error event", [frame("error", { message: "No such app" })]],
    ["an error event of plain text", ["event: error\ndata: No such app\n\n"]],
    ["an error inside a step", [frame("agent_thinking", { event_type: "error", error: { message: "No such app" } })]],
  ] as [string, Beat[]][])("%s is an error that frees the device", async ([, script]) => {
    const { wait, isLocked } = await submit(script);
    const { details } = await wait();
    expect(details).toMatchObject({ ok: false, status: "error", message: expect.stringContaining("No such app") });
    expect(await isLocked()).toBe(false);
  });

  test.for([
    ["with no status", [result(undefined, "On")]],
    ["with CRLF line ends", [SUCCESS.replaceAll("\n", "\r\n")]],
    ["in the named framing", ['event: task_result\ndata: {"status":"success","message":"On"}\n\n']],
    ["as JSON inside a string", [frame("task_result", JSON.stringify({ status: "success", message: "On" }))]],
  ] as [string, Beat[]][])("a success %s is read", async ([, script]) => {
    expect((await (await submit(script)).wait()).details).toMatchObject({ ok: true, status: "done" });
  });

  test.for([
    ["a success", SUCCESS, true],
    ["a status that we do not know", result("succeeded", "Order placed"), false],
    ["done with no result", frame("done"), false],
    ["done with no data line", "event: done\n\n", false],
  ] as const)("%s ends the wait and closes a socket that was left open", async ([, last, ok]) => {
    const { world, wait, isLocked } = await submit([last, HANG]);
    expect((await wait()).details).toMatchObject({ ok, status: "done" });
    expect(await isLocked()).toBe(false);
    await vi.waitFor(() => expect(world.openStreams).toBe(0), PROMPTLY);
  });

  test.for([
    "Max steps reached",
    "Model error: Connection error.",
    'I will tap it. do(action="Tap", element=[500',
    "Action failed: device offline",
    "Task failed: app not installed",
    "已达到最大步数",
    "",
    " \n",
  ])("a success whose last words are %j is not confirmed", async (message) => {
    const { details } = await (await submit([result("success", message), frame("done")])).wait();
    expect(details).toMatchObject({ ok: false, status: "done", message: expect.stringContaining("not confirmed") });
  });

  test.for(["The error report was sent.", "Your max steps this week: 12,000"])("%j is a success", async (message) => {
    expect((await (await submit([result("success", message)])).wait()).details.ok).toBe(true);
  });

  test("the journal has how the task ended, and another server's task of that number is another task", async () => {
    const { errands, wait } = await submit([result("failed", "Card declined")]);
    await wait();
    expect(errands.journal()).toMatchObject([{ status: "partial", outcome: expect.stringContaining("Card declined") }]);
    const elsewhere = secondCopy(errands, { cloudphone: (await setUp(kit)).world.settings });
    expect((await elsewhere.call("cloudphone_task_result", { task_id: 731 })).text).toContain("no such task");
  });

  test("the journal says that a task had not ended, until it has", async () => {
    const { errands, wait } = await submit([SUCCESS]);
    expect(errands.journal()[0].outcome).toContain("had not ended when last seen");
    await wait();
    expect(errands.journal()[0].outcome).toMatch(/^The phone agent said: "Dark mode is on."/);
  });

  test.for(["program", "model", "search", "code"] as const)(
    "the last words lead for a %s reader, and no success is claimed beyond them",
    async (reader) => {
      const { world, errands } = await setUp(kit);
      const words = "Sorry, the shop was closed";
      world.script = [thinking("Opening the shop"), result("success", words)];
      const { text, details } = await errands.call(
        "cloudphone_execute_and_wait",
        { instruction: "Buy tea" },
        { reader },
      );
      expect(details).toMatchObject({ result: { message: words }, task_result: { status: "done", task_id: 731 } });
      expect(details.message ?? text).not.toMatch(/succe/i);
      if (reader === "program") {
        expect(details.message).toMatch(/^The phone agent said: "Sorry/);
        expect(details.task_result.result).toEqual(details.result);
        return;
      }
      const received = { model: text, search: text + JSON.stringify(details), code: JSON.stringify(details) }[reader];
      expect(received.split(words)).toHaveLength(2);
      expect(received.indexOf(words)).toBeLessThan(received.indexOf("Opening the shop"));
      expect(received).not.toContain("5d1f6c1e");
    },
  );

  test("a long answer survives its history", async () => {
    const answer = {
      status: "success",
      message: "y".repeat(4000),
      history: Array(99).fill({ message: "x".repeat(99) }),
    };
    const { text } = await (await submit([frame("task_result", answer)])).wait();
    expect(JSON.parse(text).result).toEqual({ status: "success", message: answer.message, history_omitted: true });
  });

  test("a result is remembered across a restart, with no new connection", async () => {
    const { world, errands, wait } = await submit([thinking("One"), SUCCESS]);
    const first = await wait();
    const again = await secondCopy(errands).call("cloudphone_task_result", { task_id: "731" });
    expect(again.details).toEqual(first.details);
    expect(world.server.requests.filter(isStream)).toHaveLength(1);
  });
});

describe("a lost stream", () => {
  test.for([false, true])("is resumed after a close and a cut, each step once (replay: %s)", async (replay) => {
    const { wait } = await submit([thinking("One"), CLOSE, thinking("Two"), CUT, thinking("Two"), SUCCESS], replay);
    const { details, progress } = await wait();
    expect(details).toMatchObject({ ok: true, thinking: ["One", "Two", "Two"] });
    expect(progress).toEqual(["One", "Two", "Two"]);
  });

  test("is resumed after a 503", async () => {
    const { world, wait } = await submit([SUCCESS]);
    world.server.inject({ on: isStream, times: 3, answer: { status: 503 } });
    expect((await wait()).details.ok).toBe(true);
  });

  test("that closes with no outcome is still running, and keeps the device", async () => {
    const { wait, isLocked } = await submit([thinking("One")]);
    expect((await wait(20_000)).details).toMatchObject({ ok: false, status: "running", thinking: ["One"] });
    expect(await isLocked()).toBe(true);
  });

  test("that never comes back is a timeout, not an error, and keeps the device", async () => {
    const { world, wait, isLocked } = await submit([]);
    world.server.inject({ on: isStream, answer: "drop" });
    const { details } = await wait(20_000);
    expect(details).toMatchObject({ ok: false, status: "timeout", message: expect.stringContaining("Do not submit") });
    expect(await isLocked()).toBe(true);
  });

  test("a JSON refusal in place of the stream is passed on, and is no verdict on the task", async () => {
    const { world, wait, isLocked } = await submit([]);
    world.server.inject({ on: isStream, answer: { json: { code: 0, message: "balance too low" } } });
    const { details } = await wait();
    expect(details).toMatchObject({
      ok: false,
      status: "unknown",
      message: expect.stringContaining("balance too low"),
    });
    expect(await isLocked()).toBe(true);
  });

  test("silence ends at timeout_ms, or at once on abort", async () => {
    using timers = vi.spyOn(globalThis, "setTimeout");
    const passDeadline = async () => timers.mock.calls.find(([, ms]) => ms === 54_321)![0]();
    const { world, wait } = await submit([passDeadline, HANG]);
    expect((await wait(54_321)).details).toMatchObject({ ok: false, status: "timeout" });
    const abort = new AbortController();
    world.tasks[0].beats = [thinking("One"), HANG];
    const { details } = await wait(3_600_000, { signal: abort.signal, onProgress: () => abort.abort() });
    expect(details).toMatchObject({ ok: false, status: "running" });
    await vi.waitFor(() => expect(world.openStreams).toBe(0), PROMPTLY);
  });
});

describe("what is kept of a stream", () => {
  test("thousands of steps give the latest, and a count of the rest", async () => {
    const steps = Array.from({ length: 5000 }, (_, index) => thinking(`Step ${index} ${"x".repeat(100)}`));
    const { text, details } = await (await submit([steps.join(""), SUCCESS])).wait();
    expect(details.thinking.at(-1)).toMatch(/^Step 4999 /);
    expect(details.thinking.length + details.thinking_omitted).toBe(5000);
    expect(JSON.parse(text).ok).toBe(true);
  });

  test("one huge event is skipped, and the result after it is read", async () => {
    const { details } = await (await submit([thinking("x".repeat(5_000_000)), SUCCESS])).wait();
    expect(details).toMatchObject({ ok: true, thinking: [expect.stringContaining("too large")] });
  });

  test("with replay, any series of connections yields each step exactly once, in bounded space", () => {
    const texts = fc.array(fc.constantFrom("tap", "scroll", "wait"), { maxLength: 300, size: "max" });
    fc.assert(
      fc.property(texts, fc.array(fc.nat(300)), (all, cuts) => {
        const steps = noSteps();
        const reported = [...cuts, all.length].flatMap((cut) => all.slice(0, cut).flatMap(stepRecorder(steps)));
        expect(reported).toEqual(all);
        expect(steps.opening.length + steps.latest.length).toBeLessThanOrEqual(124);
      }),
      { seed: SEED },
    );
  });

  test("without replay, a new step that reads like the first is not lost", () => {
    const steps = noSteps();
    ["wait", "tap"].forEach(stepRecorder(steps));
    expect(["wait", "scroll"].flatMap(stepRecorder(steps))).toEqual(["wait", "scroll"]);
  });
});
