import { expect, test } from "vitest";
import { CATL, MERCHANTS, MOUTAI, WULIANGYE } from "../stand-ins/kungfu-finance.ts";
import type { SetUpOptions } from "../support/fixture.ts";
import { begin, LIST, UNATTENDED } from "./support.ts";

const ADD_ONE = { bucketAction: "add", bucketId: "b-22", bucketInstrument: ["贵州茅台"] };

async function run(flags: Record<string, unknown>, options?: SetUpOptions, confirm = true) {
  const { world, errands } = await begin(options);
  const { output, ...result } = await errands.command("bucket", flags, confirm);
  return { ...result, json: JSON.parse(output), added: world.held("b-22"), errands };
}

test("list prints the tool's JSON", async () => {
  const { code, json, errands } = await run({ bucketAction: "LIST" });
  expect([code, json]).toEqual([0, (await errands.call(LIST)).details]);
});

test("add takes the repeated values, then the list, and confirms once", async () => {
  const instruments = { bucketInstruments: ["000858.SZ\n300750"], bucketInstrument: ["贵州茅台", "SSE:600036"] };
  const { code, json, prompts, added } = await run({ bucketAction: "add", bucketName: "观察", ...instruments });
  expect(added).toEqual([MOUTAI, MERCHANTS, WULIANGYE, CATL]);
  expect([code, prompts.length, json]).toMatchObject([0, 1, { action: "add", status: "completed", added }]);
});

test("a question is no failure", async () => {
  expect(await run({ bucketAction: "add" })).toMatchObject({ code: 0, json: { missing: ["bucket", "instruments"] } });
});

test("autoApprove stands in for the confirmation", async () => {
  expect(await run(ADD_ONE, UNATTENDED, false)).toMatchObject({ code: 0, prompts: [], added: [MOUTAI] });
});

test.for<[string, Record<string, unknown>, SetUpOptions, object]>([
  ["a no at the terminal", ADD_ONE, {}, { reason: "denied" }],
  [
    "readOnly",
    ADD_ONE,
    { config: { readOnly: true, autoApprove: ["*"] } },
    { message: expect.stringContaining("readOnly") },
  ],
  ["a rejected key", ADD_ONE, { settings: { apiKey: "kf_expired" } }, { error: { code: "unauthorized" } }],
  ["no key", ADD_ONE, { settings: { apiKey: "" } }, { error: { message: expect.stringContaining("KUNGFU_OPENKEY") } }],
  ["no action", {}, {}, { error: { code: "invalid_input" } }],
  ["another action", { ...ADD_ONE, bucketAction: "remove" }, {}, { error: { code: "invalid_input" } }],
])("%s exits with 1 and adds nothing", async ([, flags, options, json]) => {
  expect(await run(flags, options, false)).toMatchObject({ code: 1, json, added: [] });
});
