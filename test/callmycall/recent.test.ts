import { DatabaseSync } from "node:sqlite";
import { describe, expect, test } from "vitest";
import { DAY, HOUR } from "../../plugins/core/index.ts";
import { secondCopy, setUp } from "../support/fixture.ts";
import type { Harness } from "../support/harness.ts";
import { booking, dentist, kit } from "./kit.ts";

const [START, LIST, END, PLAN] = ["start_call", "list_calls", "end_call", "plan_call"].map(
  (name) => `callmycall_${name}`,
);
const numbered = (n: number) => ({ ...booking, phone_number: `+4670123${4500 + n}` });
const place = async (errands: Harness, n: number) => (await errands.call(START, numbered(n))).details.call_id;

async function withLiveCalls(count: number) {
  const { world, errands } = await setUp(kit);
  world.usualCourse = ["in-progress"];
  const ids: string[] = [];
  for (let n = 0; n < count; n += 1) ids.push(await place(errands, n));
  return { world, errands, ids };
}

describe("the list", () => {
  test("keeps the last ten across a restart, newest first, and asks only about those that are live", async () => {
    const { world, errands } = await setUp(kit);
    world.usualCourse = ["busy"];
    for (let n = 0; n < 12; n += 1) {
      await place(errands, n);
      await errands.call(LIST);
    }
    const { items } = (await secondCopy(errands).call(LIST, { format: "json" })).details;
    expect(items.map(({ id }) => id)).toEqual(
      world.calls
        .slice(2)
        .map(({ sid }) => sid)
        .toReversed(),
    );
    const newest = { number: 1, phone_number: "+46701234511", task: booking.call_brief, status: "busy" };
    expect(items[0]).toMatchObject({ ...newest, started_at: expect.stringMatching(/^\d{4}-.*Z$/) });
    expect(world.server.requests.filter(({ method }) => method === "GET")).toHaveLength(12);
    expect(errands.context(kit.service).store.all("SELECT 1 FROM callmycall_recent_calls")).toHaveLength(10);
  });

  test("loses no call to writers in other processes", async () => {
    const { world, errands } = await setUp(kit);
    const children = [0, 1].map((n) => errands.spawnCall(START, numbered(n)).exited);
    await Promise.all([...children, place(errands, 2), place(secondCopy(errands), 3)]);
    const { items } = (await errands.call(LIST, { format: "json" })).details;
    expect(items).toHaveLength(4);
    expect(new Set(items.map(({ id }) => id))).toEqual(new Set(world.calls.map(({ sid }) => sid)));
  });

  test("does not lose sight of a live call that ten others have followed", async () => {
    const { errands, ids } = await withLiveCalls(11);
    const { text, details } = await errands.call(LIST);
    expect(details.count).toBe(10);
    expect(text).toContain(`Older calls that have not ended: ${ids[0]}.`);
  });

  test("answers while another program holds the state file, and says that its numbers do not count", async () => {
    const { errands } = await withLiveCalls(1);
    using other = new DatabaseSync(errands.installation.coreStore.path);
    other.exec("BEGIN IMMEDIATE");
    expect((await errands.call(LIST)).text).toMatch(/in-progress[^]*name a call by its id/);
    other.exec("ROLLBACK");
    expect((await errands.call(LIST)).text).not.toContain("by its id");
  });

  test("a late answer does not revive a call that has ended", async () => {
    const { world, errands } = await setUp(kit);
    world.courses = [["ringing", "busy"]];
    await place(errands, 0);
    world.server.inject({ on: "read", times: 1, afterEffect: true, before: () => errands.call(LIST) });
    await errands.call(LIST);
    await world.server.stop();
    expect(await errands.call(LIST)).toMatchObject({ text: expect.stringContaining("· busy ·") });
  });
});

describe("ending a call", () => {
  test.for([2, "#2", "call ２"])("%j is the call that was shown as 2, though another has started", async (call) => {
    const { world, errands, ids } = await withLiveCalls(2);
    expect((await errands.call(LIST)).text).toMatch(new RegExp(`^2\\. .*${ids[0]}$`, "m"));
    await place(errands, 2);
    await errands.call(LIST, {}, { session: "another chat" });
    await kit.service.briefing!(errands.context(kit.service));
    const { prompt } = await secondCopy(errands).call(END, { call });
    expect(prompt?.description).toContain("Call to +46701234500 (in-progress)");
    expect(world.hangUps).toEqual([ids[0]]);
  });

  test("a number from another session's list works, and needs a person", async () => {
    const { world, errands, ids } = await withLiveCalls(2);
    await errands.call(LIST, {}, { session: "another chat" });
    const unattended = secondCopy(errands, { autoApprove: ["*"] });
    const { prompt } = await unattended.call(END, { call: "1" });
    expect(prompt?.description).toMatch(/No list of calls was shown.*Call to \+46701234501/s);
    expect(world.hangUps).toEqual([ids[1]]);
  });

  test.for(["1", "7", "the dentist"])("%j, which is no live call, offers only those that are", async (call) => {
    const { world, errands, ids } = await withLiveCalls(2);
    world.calls[1].course = [{ status: "completed", duration: 5 }];
    expect((await errands.call(END, { call })).details.options).toMatchObject([{ value: ids[0] }]);
    expect(world.hangUps).toEqual([]);
  });

  test("a number that is not in the list is asked about", async () => {
    const { world, errands } = await withLiveCalls(2);
    await errands.call(LIST);
    for (const call of ["0", 3, "the dentist"])
      expect((await errands.call(END, { call })).details.reason).toBe("not_found");
    expect(world.hangUps).toEqual([]);
  });

  test("with none named: asks among several, ends the only one, and says when there is none", async () => {
    const { world, errands, ids } = await withLiveCalls(2);
    expect((await errands.call(END)).details.options).toMatchObject([{ value: ids[1] }, { value: ids[0] }]);
    world.calls[1].course = [{ status: "completed", duration: 5 }];
    expect((await errands.call(END)).text).toBe(`Call ${ids[0]} was ended.`);
    expect(await errands.call(END)).toMatchObject({
      prompt: undefined,
      text: expect.stringContaining("none was ended"),
    });
    expect(await errands.call(END, { call: ids[1] })).toMatchObject({ prompt: undefined });
    expect(world.hangUps).toEqual([ids[0]]);
  });

  test("an id works for a call that was placed elsewhere", async () => {
    const { world, ids } = await withLiveCalls(1);
    const { errands } = await setUp(kit, { settings: world.settings });
    const { prompt } = await errands.call(END, { call: ` ${ids[0].toUpperCase()} ` });
    expect(prompt?.description).toContain("Call to +46701234500");
    expect(world.hangUps).toEqual(ids);
  });

  test("works when the status cannot be read", async () => {
    const { world, errands, ids } = await withLiveCalls(1);
    world.server.inject({ on: "read", answer: { status: 500, json: {} } });
    await errands.call(END);
    expect(world.hangUps).toEqual(ids);
  });

  test.for([{ status: 400, json: {} }, { status: 500, json: {} }, { json: { success: false } }])(
    "a call that ends by itself during the prompt is over, though the service answers %j",
    async (answer) => {
      const { world, errands } = await withLiveCalls(1);
      world.endingAnEndedCall = answer;
      const meanwhile = () => Object.assign(world.calls[0], { status: "completed", duration: 30 });
      expect((await errands.call(END, {}, { meanwhile })).text).toContain("is over (completed, 30 s)");
    },
  );
});

describe("plans", () => {
  async function atNoon(config = {}) {
    const scene = await setUp(kit, { config: { timeZone: "Europe/Stockholm", ...config } });
    scene.errands.clock.set("2027-03-01T11:00:00Z");
    return scene;
  }

  test.for([
    ["tomorrow 9:30", "Tue 2027-03-02 09:30", ""],
    ["2027-03-28", "Sun 2027-03-28 09:00", "No time of day"],
    ["2027-02-01 10:00", "Mon 2027-03-01 12:0", "has passed"],
    ["2099-01-01 10:00", "Tue 2028-02-29 12:0", "at most a year"],
  ])("%s is saved for %s", async ([when, time, note]) => {
    const { world, errands } = await atNoon();
    const { text, prompt } = await errands.call(PLAN, { ...dentist, when });
    expect(text).toMatch(new RegExp(`${time}.*${note}.*Nothing is scheduled`));
    expect(prompt).toBeUndefined();
    errands.clock.advance(DAY);
    expect((await secondCopy(errands).call(LIST)).text).toContain(`P1. +46701234567 · ${time}`);
    expect(world.server.requests).toEqual([]);
  });

  test("an unclear time is asked about with the other gaps", async () => {
    const { errands } = await atNoon();
    const { details } = await errands.call(PLAN, { phone_number: dentist.phone_number, when: "03/04" });
    expect(details.missing).toEqual(["language", "call_brief", "when"]);
  });

  test("is placed once, with a fresh approval and any change that is given", async () => {
    const { world, errands } = await atNoon();
    await errands.call(PLAN, { ...dentist, when: "13:00", from_number: "+447400123456", openaiVoice: "Alloy" });
    errands.clock.advance(HOUR);
    expect((await errands.call(START, { plan: "P1" })).details.reason).toBe("unverified_caller_id");
    const args = { plan: "plan 1", from_number: "default" };
    expect((await errands.call(START, args, { approval: "deny" })).details.status).toBe("blocked");
    expect((await errands.call(START, args)).prompt?.description).toContain("P1 was planned for Mon 2027-03-01 13:00");
    expect((await errands.call(START, args)).details.reason).toBe("not_found");
    expect(world.calls).toMatchObject([
      { request: { language: "sv", task: dentist.call_brief, openaiVoice: "alloy" } },
    ]);
  });

  test("is screened again, and needs a person before its time", async () => {
    const { world, errands } = await atNoon({ autoApprove: ["*"] });
    await errands.call(PLAN, { ...dentist, when: "tomorrow" });
    const stricter = secondCopy(errands, { callmycall: { ...world.settings, allowedCountries: ["GB"] } });
    expect((await stricter.call(START, { plan: 1 })).details.reason).toBe("country_not_allowed");
    expect((await errands.call(START, { plan: 1 }, { approval: "no-hook" })).text).toContain("not due yet");
  });

  test("outlives a refused start, but not a lost one", async () => {
    const { world, errands } = await atNoon();
    await errands.call(PLAN, { ...dentist, when: "now" });
    for (const [status, left] of [
      [402, 1],
      [500, 0],
    ]) {
      world.server.inject({ on: "write", times: 1, answer: { status, json: {} } });
      await errands.call(START, { plan: "P1" });
      expect((await errands.call(LIST, { format: "json" })).details.plans).toHaveLength(left);
    }
  });

  test("is not placed if it was cancelled during the prompt", async () => {
    const { world, errands } = await atNoon();
    await errands.call(PLAN, { ...dentist, when: "now" });
    const meanwhile = () => errands.call("callmycall_cancel_plan", { plan: "p1" });
    expect((await errands.call(START, { plan: "P1" }, { meanwhile })).details.reason).toBe("plan_gone");
    expect(world.calls).toEqual([]);
  });

  test("are not doubled, are limited in number, and lapse", async () => {
    const { errands } = await atNoon();
    const save = async (n: number) => (await errands.call(PLAN, { ...numbered(n), when: "tomorrow" })).details;
    for (let n = 0; n < 30; n += 1) await save(n);
    expect((await save(0)).plan).toBe("P1");
    expect((await save(30)).reason).toBe("too_many_plans");
    errands.clock.advance(32 * DAY);
    expect((await errands.call(LIST)).text).toBe("No calls yet.");
  });
});

test("the briefing has live calls and lost starts, and nothing that is over", async () => {
  const { world, errands, ids } = await withLiveCalls(2);
  world.calls[0].course = ["busy"];
  world.server.inject({ on: "write", times: 1, answer: "drop" });
  await errands.call(START, booking);
  await errands.call(PLAN, { ...dentist, when: "now" });
  const brief = () => kit.service.briefing!(errands.context(kit.service));
  expect(await brief()).toMatchObject([
    { lines: [expect.stringMatching(`in-progress.*${ids[1]}`)], note: undefined },
    { lines: [expect.stringContaining("+442079460958 · unknown")] },
  ]);
  await world.server.stop();
  expect((await brief())[0]).toMatchObject({
    lines: [expect.any(String)],
    note: expect.stringContaining("last known"),
  });
});
