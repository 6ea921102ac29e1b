import { describe, expect, test } from "vitest";
import { MINUTE } from "../../plugins/core/index.ts";
import { CATL, MERCHANTS, MOUTAI } from "../stand-ins/kungfu-finance.ts";
import { ADD, begin, ENGLISH, UNATTENDED } from "./support.ts";

const TWO = ["贵州茅台", "招商银行"];

describe("success: false", () => {
  test("is a failure", async () => {
    const { add, world, errands } = await begin(ENGLISH);
    world.capacity = 1;
    const { details, text } = await add(TWO);
    expect(details).toMatchObject({ action: "add", status: "failed", error: { code: "rejected" } });
    expect(text).toContain('"bucket is full". Nothing was changed.');
    expect(errands.journal()[0].status).toBe("failed");
  });

  test("says which part got in, when the batch was not atomic", async () => {
    const { add, world, errands } = await begin(ENGLISH);
    Object.assign(world, { capacity: 1, atomic: false });
    const { details, text } = await add(TWO);
    expect(details).toMatchObject({ status: "failed", added: [MOUTAI], not_added: [MERCHANTS], summary: { added: 1 } });
    expect(text).toMatch(/bucket is full.*Added 1 share.*贵州茅台.*1 not added.*招商银行/s);
    expect(errands.journal()[0].status).toBe("partial");
  });

  test("does not claim that nothing changed when the bucket cannot be read", async () => {
    const { add, world } = await begin();
    Object.assign(world, { capacity: 1, atomic: false });
    world.server.inject({ on: () => world.held("b-22").length > 0, answer: { status: 401 } });
    expect((await add(TWO)).details).toMatchObject({ status: "unknown", message: expect.stringContaining("is full") });
  });
});

describe("an answer that is lost or says nothing", () => {
  test.for(["drop", { status: 502 }, { json: { count: 2 } }, { text: "" }] as const)(
    "%j after the effect is settled by reading the bucket",
    async (answer) => {
      const { add, world } = await begin();
      world.server.inject({ on: "write", afterEffect: true, answer });
      expect((await add(TWO)).details).toMatchObject({ status: "completed", added: [MOUTAI, MERCHANTS] });
      expect(world.server.writes()).toHaveLength(1);
    },
  );

  test("a write that lands a moment late is seen by the second look", async () => {
    const { add, world } = await begin();
    world.server.inject({ on: "write", answer: "drop" });
    const before = () => world.held("b-22").push(MOUTAI);
    world.server.inject({ on: () => world.server.writes().length > 0, skip: 1, times: 1, before });
    expect((await add(["贵州茅台"])).details.status).toBe("completed");
  });

  test.for(["drop", { json: {} }] as const)("%j with no effect stays unknown until none can come", async (answer) => {
    const { add, world, errands } = await begin(UNATTENDED);
    world.server.inject({ on: "write", times: 1, answer });
    expect((await add(TWO)).details).toMatchObject({ action: "add", status: "unknown" });
    expect((await add(["600519"], { approval: "deny" })).prompt!.description).toContain("结果未知");

    errands.clock.advance(6 * MINUTE);
    expect(await add(TWO)).toMatchObject({ prompt: undefined, details: { status: "completed" } });
    expect(errands.journal()[1]).toMatchObject({ status: "failed", settledBy: "looking" });
    expect(world.held("b-22")).toEqual([MOUTAI, MERCHANTS]);
  });
});

describe("no share goes in twice", () => {
  test("when it arrives while the prompt is open", async () => {
    const { add, world } = await begin();
    const { details } = await add(TWO, { meanwhile: () => world.held("b-22").push(MOUTAI) });
    expect(details).toMatchObject({ added: [MERCHANTS], skipped_duplicate: [{ instrument: MOUTAI }] });
    const late = await add(["宁德时代"], { meanwhile: () => world.held("b-22").push(CATL) });
    expect(late.details).toMatchObject({ status: "completed", added: [] });
    expect(world.held("b-22")).toEqual([MOUTAI, MERCHANTS, CATL]);
  });

  test("when Kungfu is slow to show it, and it is asked for again in another list", async () => {
    const { add, world } = await begin(UNATTENDED);
    await add(TWO);
    world.held("b-22").length = 0;
    expect((await add(["600519", "宁德时代"], { approval: "deny" })).prompt!.description).toMatch(/^⚠.*再次执行/);
    expect(world.server.writes()).toHaveLength(1);
  });

  test("when two overlapping lists are approved together", async () => {
    const { add, world } = await begin();
    const { details } = await add(TWO, { meanwhile: () => add(["600519", "宁德时代"]) });
    expect(details).toMatchObject({ status: "blocked", reason: "possible_repeat" });
    await add(TWO);
    expect(world.held("b-22")).toEqual([MOUTAI, CATL, MERCHANTS]);
  });
});

test("two additions are steps under one prompt, and a share that both hold goes in once", async () => {
  const { errands, world } = await begin(ENGLISH);
  const step = (...instruments: string[]) => ({ tool: ADD, args: { bucket_id: "b-22", instruments } });
  const { prompt, text } = await errands.call("errands_do", { steps: [step("600519"), step("600519", "五粮液")] });
  expect(prompt?.description).toMatch(/贵州茅台.*五粮液.*cannot be undone/s);
  expect([world.held("b-22").length, text]).toEqual([2, expect.stringContaining("Already in the bucket")]);
});
