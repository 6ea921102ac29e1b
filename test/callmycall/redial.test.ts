import { expect, test } from "vitest";
import { SECOND } from "../../plugins/core/index.ts";
import type { Course } from "../stand-ins/callmycall.ts";
import { secondCopy, setUp } from "../support/fixture.ts";
import type { Harness } from "../support/harness.ts";
import { booking, kit } from "./kit.ts";

const REDIAL = "callmycall_call_until_answered";
const args = { ...booking, max_attempts: 5, interval_seconds: 30 };

async function begin(courses: Course[]) {
  const { world, errands } = await setUp(kit);
  Object.assign(world, { courses, usualCourse: ["busy"] });
  return { world, errands };
}

/** Runs the redial, and holds it at its next sleep after reporting `status` for as long as `work` takes. */
function interrupt(errands: Harness, status: string, work: () => unknown, signal?: AbortSignal) {
  const { sleep } = errands.clock;
  const onProgress = (text: string) => {
    if (!text.startsWith(`Attempt 1 of 5: ${status}`)) return;
    errands.clock.sleep = async (...rest) => {
      errands.clock.sleep = sleep;
      await work();
      return sleep(...rest);
    };
  };
  return errands.call(REDIAL, args, { onProgress, signal });
}

test.for(["nested", "flat"] as const)("one approval covers attempts until the answer (%s)", async (shape) => {
  const { world, errands } = await begin([["ringing", "no-answer"], ["busy"], ["failed"], ["ringing", "in-progress"]]);
  world.shape = shape;
  const times: number[] = [];
  world.server.inject({ on: "write", before: () => times.push(errands.clock.now()) });
  const { prompt, details, progress, text } = await errands.call(REDIAL, args);
  expect(prompt?.description).toContain("Up to 5 attempts, with a pause of 30 s between them.");
  expect(details).toEqual({ status: "running", outcome: "answered", attempts: 4, call_id: world.calls[3].sid });
  for (const [index, { sid, status }] of world.calls.entries()) {
    expect(progress).toContain(`Attempt ${index + 1} of 5: ${status} (${sid})`);
    expect(text).toContain(`Attempt ${index + 1}: ${status} · ${sid}`);
    if (index > 0) expect(times[index] - times[index - 1]).toBeGreaterThanOrEqual(30 * SECOND);
  }
  expect(errands.journal()).toHaveLength(1);
});

test.for<[Course, string, number]>([
  [[{ status: "completed", duration: 9 }], "answered", 1],
  [["completed"], "unclear", 1],
  [["canceled"], "stopped", 1],
  [["busy"], "unanswered", 5],
])("after %j it ends as %s with %i calls", async ([course, outcome, attempts]) => {
  const { world, errands } = await begin([course]);
  expect((await errands.call(REDIAL, args)).details).toMatchObject({ status: "completed", outcome, attempts });
  expect(world.calls).toHaveLength(attempts);
});

test.for([{ max_attempts: 11 }, { interval_seconds: 5 }])("%j is past the limits", async (limits) => {
  const { errands } = await begin([]);
  expect((await errands.call(REDIAL, { ...args, ...limits })).details.error.code).toBe("invalid_input");
});

test.for([
  ["busy", "failed"],
  ["ringing", "unknown"],
])("an abort while %s stops it as %s", async ([status, expected]) => {
  const { world, errands } = await begin([[status]]);
  const abort = new AbortController();
  const { details, text } = await interrupt(errands, status, () => abort.abort(), abort.signal);
  expect(details.status).toBe(expected);
  expect(text).toContain(`Attempt 1: ${status}`);
  expect(world.calls).toHaveLength(1);
});

test.for([
  ["busy", 0],
  ["ringing", 1],
] as const)("ending the call while %s stops it, from another copy of the plugin", async ([status, hangUps]) => {
  const { world, errands } = await begin([[status]]);
  const { details } = await interrupt(errands, status, async () => {
    const { prompt } = await secondCopy(errands).call("callmycall_end_call");
    expect(prompt?.description).toContain("Stops the redial");
  });
  expect(details).toMatchObject({ outcome: "stopped", attempts: 1 });
  expect(world.hangUps).toHaveLength(hangUps);
});

test("it stays stopped when the hang-up is refused", async () => {
  const { world, errands } = await begin([["ringing"]]);
  const { details } = await interrupt(errands, "ringing", async () => {
    world.server.inject({ on: "write", times: 1, answer: { status: 403, json: {} } });
    expect((await errands.call("callmycall_end_call")).text).toMatch(/^The redial is stopped\. Call \w+ was not ended/);
    world.calls[0].status = "no-answer";
  });
  expect(details).toMatchObject({ outcome: "stopped", attempts: 1 });
});

test("an attempt that is still being placed is ended as soon as it has an id", async () => {
  const { world, errands } = await begin([["busy"], ["ringing"]]);
  const { sleep } = errands.clock;
  let ending: Promise<unknown> | undefined;
  const endAndHoldUntilItWaits = () =>
    new Promise<void>((waiting) => {
      errands.clock.sleep = (...rest) => (waiting(), sleep(...rest));
      ending = errands.call("callmycall_end_call");
    });
  world.server.inject({ on: "write", skip: 1, times: 1, before: endAndHoldUntilItWaits });
  expect((await errands.call(REDIAL, args)).details).toMatchObject({ outcome: "stopped", attempts: 2 });
  await ending;
  expect(world.hangUps).toEqual([world.calls[1].sid]);
});

test("a separate call to the number needs a person, and takes over from it", async () => {
  const { world, errands } = await begin([]);
  const { details } = await interrupt(errands, "busy", async () => {
    errands.clock.advance(3 * SECOND);
    const { prompt } = await secondCopy(errands, { autoApprove: ["*"] }).call("callmycall_start_call", booking);
    expect(prompt?.description).toContain("still under way");
  });
  expect(details).toMatchObject({ outcome: "stopped", attempts: 1 });
  expect(world.calls).toHaveLength(2);
});

test("a later start that is lost stops it as unknown, and one that is refused as failed", async () => {
  for (const [fault, status, calls] of [
    [{ afterEffect: true, answer: "drop" }, "unknown", 2],
    [{ answer: { status: 402, json: {} } }, "failed", 1],
  ] as const) {
    const { world, errands } = await begin([]);
    world.server.inject({ on: "write", skip: 1, times: 1, ...fault });
    const { details, text } = await errands.call(REDIAL, args);
    expect(details.status).toBe(status);
    expect(text).toContain("Attempt 1: busy");
    expect(world.calls).toHaveLength(calls);
    expect((await errands.call("callmycall_list_calls")).details.count).toBe(calls);
  }
});

test("a status that cannot be read, or never settles, stops it as unknown", async () => {
  const { world, errands } = await begin([["busy"], ["on-hold"]]);
  world.server.inject({ on: "read", times: 3, answer: { status: 500, json: {} } });
  expect((await errands.call(REDIAL, args)).details).toMatchObject({ status: "unknown", attempts: 1 });
  expect((await errands.call(REDIAL, args)).details).toMatchObject({ status: "unknown", attempts: 1 });
  expect(world.calls).toHaveLength(2);
});

test("after a restart nothing resumes, and no rule can start it again", async () => {
  const { world, errands } = await begin([]);
  const child = errands.spawnCall(REDIAL, args);
  world.server.inject({ on: "read", times: 1, before: child.kill });
  await child.exited;
  const restarted = secondCopy(errands, { autoApprove: ["*"] });
  expect((await restarted.call("callmycall_list_calls")).text).not.toContain("redial under way");
  expect((await restarted.call(REDIAL, args, { approval: "no-hook" })).details.reason).toBe("approval_required");
  expect(world.calls).toHaveLength(1);
});
