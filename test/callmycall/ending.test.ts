import { describe, expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../plugins/core/index.ts";
import { ANSWERED, type Course } from "../stand-ins/callmycall.ts";
import { secondCopy } from "../support/fixture.ts";
import { booking, dentist, kit } from "./kit.ts";
import { setUpAtNoon } from "./support.ts";

const [START, REDIAL, RESULT] = ["start_call", "call_until_answered", "get_result"].map((name) => `callmycall_${name}`);
const TALKED: Course = [{ status: "completed", duration: 48 }];
const brisk = { ...booking, interval_seconds: 30 };
const chat = { channel: "telegram", to: "-100", isGroup: true };

async function begin(courses: Course[], config = {}) {
  const { world, errands } = await setUpAtNoon({ config });
  Object.assign(world, { courses, usualCourse: ["busy"] });
  return { world, errands };
}

describe("the journal", () => {
  test.for<[Course, string, string]>([
    [TALKED, "completed", "has ended: completed, 48 s"],
    [["no-answer"], "completed", "Nobody answered"],
    [["failed"], "failed", "could not be connected"],
  ])("learns that a call went %j, whoever looks first", async ([course, status, words]) => {
    const { errands } = await begin([course, course]);
    await errands.call(START, booking);
    await errands.call("callmycall_list_calls");
    await errands.call(START, dentist);
    await kit.service.updateOutcomes!(errands.context(kit.service));
    const entry = { status, outcome: expect.stringContaining(words) };
    expect(errands.journal()).toMatchObject([entry, entry]);
  });

  test.for([START, REDIAL])("says of a live call by %s that it had not ended", async (tool) => {
    const { errands } = await begin([["in-progress"]]);
    await errands.call(tool, booking);
    expect(errands.journal()[0].outcome?.slice(0, 200)).toContain("had not ended when last seen");
  });

  test("has the end of the attempt that a redial stopped at", async () => {
    const { errands } = await begin([["busy"], ANSWERED]);
    await errands.call(REDIAL, brisk);
    await errands.call(RESULT);
    expect(errands.journal()[0].outcome).toMatch(/completed, 48 s.*attempt 2 of a redial/);
  });

  test("does not take an hourly call for a repeat, though the last one's end is learned only then", async () => {
    const { world, errands } = await begin([TALKED], { autoApprove: ["*"] });
    await errands.call(START, booking);
    errands.clock.advance(HOUR);
    expect((await errands.call(START, booking)).prompt).toBeUndefined();
    expect(world.calls).toHaveLength(2);
  });
});

describe("a call that connected and then failed", () => {
  const DROPPED: Course = [{ status: "failed", duration: 95 }];

  test.for<[string, Course]>([
    ["with time connected", DROPPED],
    ["after it was seen in progress", ["in-progress", "failed"]],
  ])("%s has dropped, and does not ring again unasked", async ([, course]) => {
    const { world, errands } = await begin([course], { autoApprove: ["*"] });
    await errands.call(START, booking);
    const { text, details } = await errands.call(RESULT, { wait_seconds: 60 });
    expect(text).toMatch(/answered, then dropped.*\n.*transcript/i);
    expect([details.call.dropped, errands.journal()[0].status]).toEqual([true, "completed"]);
    errands.clock.advance(HOUR);
    const again = await errands.call(START, booking, { approval: "deny" });
    expect([again.prompt?.description, world.calls.length]).toEqual([expect.stringContaining("then dropped"), 1]);
  });

  test("ends a redial, and its transcript is given", async () => {
    const { world, errands } = await begin([DROPPED]);
    expect([(await errands.call(REDIAL, brisk)).details.outcome, world.calls.length]).toEqual(["answered", 1]);
    expect((await errands.call(RESULT)).text).toContain("half past works");
  });
});

test("saved plans are offered to the activity list, and erased 30 days after their time", async () => {
  const { errands } = await begin([]);
  await errands.call("callmycall_plan_call", { ...dentist, when: "tomorrow 9:30" });
  expect(kit.service.savedErrands!(errands.context(kit.service))).toEqual([
    { id: "P1", dueAt: Date.parse("2027-03-02T09:30Z"), summary: expect.stringContaining("Tue 2027-03-02 09:30") },
  ]);
  errands.clock.advance(32 * DAY);
  await errands.call("callmycall_list_caller_ids");
  expect(errands.storedBytes().includes("check-up")).toBe(false);
});

test.for([
  [{ when: "tomorrow 3am" }, "It is night where +46701234567 rings"],
  [{ when: "tomorrow 16:00", transfer_number: "+81312345678" }, "It is night where +81312345678 rings"],
  [{ when: "tomorrow 9:30" }, undefined],
])("a plan for %j warns if it is night where a phone will ring", async ([args, warning]) => {
  const { errands } = await begin([]);
  const { text } = await errands.call("callmycall_plan_call", { ...dentist, ...(args as object) });
  expect([text.startsWith("Saved P1"), /It is night[^.]*/.exec(text)?.[0]]).toEqual([true, warning]);
});

describe("in a turn that the host would cut", () => {
  test("a wait shows progress, and returns in time with how to go on", async () => {
    const { errands } = await begin([["ringing", "in-progress"]]);
    await errands.call(START, booking);
    const start = errands.clock.elapsed();
    const { progress, details, text } = await errands.call(RESULT, { wait_seconds: 600 }, { timeLimitMs: MINUTE * 2 });
    expect(errands.clock.elapsed() - start).toBeLessThan(2 * MINUTE);
    expect(progress).toEqual([expect.stringContaining("ringing"), expect.stringContaining("in-progress")]);
    expect([details.status, text]).toEqual(["running", expect.stringContaining("Call again with wait_seconds")]);
  });

  test.for<[Course, string, string]>([
    [["busy"], "completed", "max_attempts 7, from 12:1"],
    [["ringing"], "running", "still ringing"],
  ])("a redial that meets %j returns in time with how to go on", async ([course, status, advice]) => {
    const { errands } = await begin([course]);
    const timeLimitMs = (status === "running" ? 2 : 14) * MINUTE;
    const start = errands.clock.elapsed();
    const args = { ...booking, max_attempts: 10, interval_seconds: 300 };
    const { details, text } = await errands.call(REDIAL, args, { timeLimitMs });
    expect(errands.clock.elapsed() - start).toBeLessThan(timeLimitMs);
    expect(details).toMatchObject({ status, outcome: "out_of_time" });
    expect(text).toContain(advice);
  });
});

describe("/errands stop", () => {
  test("hangs up each live call, and leaves out one that is over", async () => {
    const { world, errands } = await begin([["in-progress"], ["ringing"], ["busy"]]);
    for (const phone_number of ["+442079460958", "+46701234567", "+447400123456"]) {
      await errands.call(START, { ...booking, phone_number });
    }
    expect(await secondCopy(errands).slash("stop")).toBe(
      "The call to +46701234567 was hung up.\nThe call to +442079460958 was hung up.",
    );
    expect(world.hangUps).toHaveLength(2);
    expect(await errands.slash("stop")).toContain("Nothing is running");
  });

  test("ends a wait that is under way", async () => {
    const { world, errands } = await begin([["in-progress"]]);
    await errands.call(START, booking);
    world.server.inject({ on: "read", skip: 2, times: 1, before: () => secondCopy(errands).slash("stop") });
    expect((await errands.call(RESULT, { wait_seconds: 600 })).details.call.status).toBe("completed");
  });

  test.for([
    ["busy", "The redial of +442079460958 is stopped."],
    ["ringing", "The redial of +442079460958 is stopped. The call to +442079460958 was hung up."],
  ])("stops a redial in another copy of the plugin while its attempt is %s", async ([status, expected]) => {
    const { world, errands } = await begin([[status]]);
    let said = "";
    const before = async () => (said = await secondCopy(errands).slash("stop"));
    world.server.inject({ on: "read", times: 1, before });
    expect((await errands.call(REDIAL, brisk)).details).toMatchObject({ outcome: "stopped", attempts: 1 });
    expect([said, world.calls.length]).toEqual([expected, 1]);
  });

  test("waits for the id of a call that is being placed", async () => {
    const { world, errands } = await begin([["ringing"]]);
    let stopping: Promise<string> | undefined;
    world.server.inject({ on: "write", times: 1, before: () => void (stopping = errands.slash("stop")) });
    await errands.call(START, booking);
    expect(await stopping).toContain("was hung up");
  });

  test("says what it could not end", async () => {
    const { world, errands } = await begin([["ringing"]]);
    await errands.call(START, dentist);
    world.server.inject({ on: "write", times: 1, answer: "drop" });
    await errands.call(START, booking);
    world.server.inject({ on: "write", answer: { status: 403, json: {} } });
    expect(await errands.slash("stop")).toMatch(
      /0958 may be live, and cannot be ended.*\n.*4567 may still be live.*403/,
    );
  });
});

describe("reportBack", () => {
  const on = { reportBack: true };

  test("posts the outcome once, to the chat that asked, with nothing that was said", async () => {
    const { world, errands } = await begin([["in-progress", ...TALKED]], on);
    expect((await errands.call(START, booking, { chat })).text).toContain("will be posted");
    expect(await errands.reportBack()).toEqual([]);
    const posted = await Promise.all([errands.reportBack(), secondCopy(errands).reportBack()]);
    expect(posted.flat()).toEqual([
      { chat, text: expect.stringContaining("+442079460958 has ended: completed, 48 s") },
    ]);
    expect(JSON.stringify(posted)).not.toContain("Seven");
    expect([await errands.reportBack(), world.server.writes().length]).toEqual([[], 1]);
    expect(errands.journal()[0].outcome).toContain("48 s");
  });

  test("is silent when it is off", async () => {
    const { world, errands } = await begin([TALKED]);
    expect((await errands.call(START, booking, { chat })).text).not.toContain("posted");
    expect([await errands.reportBack(), world.server.requests.length]).toEqual([[], 1]);
  });

  test("is silent when a turn told the outcome, hung up, or saw a redial out", async () => {
    const { errands } = await begin([ANSWERED, ["in-progress"]], on);
    await errands.call(START, booking, { chat });
    await errands.call(RESULT, { wait_seconds: 60 }, { chat });
    await errands.call(START, dentist, { chat });
    await errands.call("callmycall_end_call", {}, { chat });
    await errands.call(REDIAL, { ...brisk, phone_number: "+447400123456" }, { chat });
    expect(await errands.reportBack()).toEqual([]);
  });

  test("follows only the attempt that was answered, and never redials one that was cut short", async () => {
    const { world, errands } = await begin([["busy"], ANSWERED, ["ringing", "no-answer"]], on);
    await errands.call(REDIAL, brisk, { chat });
    expect(await errands.reportBack()).toMatchObject([{ text: expect.stringContaining("attempt 2") }]);

    const abort = new AbortController();
    const onProgress = (text: string) => text.includes("ringing") && abort.abort();
    await errands.call(REDIAL, dentist, { chat, signal: abort.signal, onProgress });
    expect(await errands.reportBack()).toMatchObject([{ text: expect.stringContaining("Nobody answered") }]);
    expect(world.calls).toHaveLength(3);
  });
});
