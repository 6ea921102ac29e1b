import { describe, expect, test } from "vitest";
import { kungfu } from "../../plugins/kungfu-finance/index.ts";
import { isLookUp, KEY, manyShares, MERCHANTS, MOUTAI, PING_AN } from "../stand-ins/kungfu-finance.ts";
import { ADD, BANKS, begin, ENGLISH, GET, LIST, WATCH } from "./support.ts";

describe("listing", () => {
  test("gives the server's rows whole, and the ids in the text", async () => {
    const { errands, world } = await begin();
    const { text, details } = await errands.call(LIST);
    const buckets = [
      { ...BANKS, size: 1 },
      { ...WATCH, size: 0 },
    ];
    expect(details).toEqual({ action: "list", status: "completed", buckets, total: 2, count: 2 });
    expect(text).toContain('共 2 个票池：\n- "银行" (b-17)\n- "观察" (b-22)');
    expect(world.server.requests[0].headers["x-kungfu-platform"]).toBe("openclaw");
    expect((await errands.call(LIST, { format: "json" })).details.items).toEqual([BANKS, WATCH]);
    expect(await kungfu.probe!(errands.context(kungfu))).toBe("2 buckets");
  });

  test("with no buckets, gives an empty list and a message, and adding is blocked", async () => {
    const { errands, world, add } = await begin();
    world.buckets = [];
    const message = expect.stringContaining("没有票池");
    expect((await errands.call(LIST)).details).toMatchObject({ status: "completed", buckets: [], total: 0, message });
    const { details } = await add(["贵州茅台"]);
    expect(details).toEqual({ action: "add", status: "blocked", ok: false, reason: "empty_bucket_list", message });
  });

  test.for([{}, { success: false, message: "plan expired", data: [] }])("%j is not an empty list", async (json) => {
    const { errands, world } = await begin();
    world.server.inject({ answer: { json } });
    expect((await errands.call(LIST)).details).toMatchObject({ action: "list", status: "failed" });
  });

  test("the key and the platform can come from the environment", async () => {
    const env = { KUNGFU_OPENKEY: ` ${KEY}\n`, KUNGFU_PLATFORM: "desk" };
    const { errands, world } = await begin({ env, settings: { apiKey: "kf_outdated" } });
    expect((await errands.call(LIST)).details.total).toBe(2);
    expect(world.server.requests[0].headers["x-kungfu-platform"]).toBe("desk");
  });
});

describe("one bucket", () => {
  test("is listed by name and code, or as rows", async () => {
    const { errands } = await begin();
    const { text, details } = await errands.call(GET, { bucket_name: "银行" });
    expect(text).toContain('票池 "银行" (b-17) 共有 1 只股票：\n- 平安银行 000001.SZE');
    expect(details).toEqual({ action: "get", status: "completed", bucket: BANKS, total: 1, count: 1 });
    expect((await errands.call(GET, { bucket_id: "b-17", format: "json" })).details.items).toEqual([PING_AN]);
    expect((await errands.call(GET, { bucket_id: "b-22" })).text).toContain("没有股票");
  });

  test("comes in pages, and only a page's names are looked up", async () => {
    const { errands, world } = await begin(ENGLISH);
    world.market = manyShares(5);
    world.held("b-22").push(...world.market);
    const page = (cursor?: string) => errands.call(GET, { bucket_id: "b-22", limit: 2, format: "json", cursor });
    const first = await page();
    expect(world.lookUps()).toHaveLength(2);
    const second = await page(first.details.cursor);
    const last = await page(second.details.cursor);
    expect(second.text).toContain(`1 more: repeat the call with cursor ${second.details.cursor}`);
    expect([first, second, last].flatMap(({ details }) => details.items)).toEqual(world.market);
    expect(last.details.cursor).toBeUndefined();
    const elsewhere = await errands.call(GET, { bucket_id: "b-17", cursor: first.details.cursor });
    expect(elsewhere.details.error.code).toBe("invalid_input");
  });

  test("is listed by code, and says so, when names cannot be had", async () => {
    const { errands, world } = await begin(ENGLISH);
    world.server.inject({ on: isLookUp, answer: { status: 503 } });
    const { text, details } = await errands.call(GET, { bucket_id: "b-17" });
    expect(text).toContain("- 000001.SZE\nSome names could not be looked up");
    expect(details).toMatchObject({ status: "completed", partial: true });
  });

  test("is asked for, with the options", async () => {
    const { details } = await (await begin()).errands.call(GET, { bucket_name: "保险" });
    expect(details).toMatchObject({ missing: ["bucket"], options: { buckets: [BANKS, WATCH] } });
    expect(details.prompt).toContain("要查看哪个票池？");
  });
});

describe("choosing the bucket", () => {
  test.for<[string, object]>([
    ["missing_bucket", {}],
    ["bucket_not_found", { bucket_name: "保险" }],
    ["bucket_not_found", { bucket_name: "银" }],
    ["bucket_not_found", { bucket_id: "b-1" }],
    ["bucket_not_found", { bucket_id: "b-1-7" }],
    ["ambiguous_bucket_selector", { bucket_id: "b-17", bucket_name: "银行" }],
  ])("%s for %j, with the options", async ([reason, selector]) => {
    const { errands, world } = await begin();
    const { text, details, prompt } = await errands.call(ADD, { ...selector, instruments: ["贵州茅台"] });
    expect(details).toEqual({
      action: "add",
      status: "needs_input",
      prompt: expect.stringContaining("要添加到哪个票池？"),
      missing: ["bucket"],
      reason,
      options: { buckets: [BANKS, WATCH] },
      attempted: reason === "missing_bucket" ? undefined : selector,
    });
    expect(text).toContain('"观察" (b-22)');
    expect(prompt).toBeUndefined();
    expect(world.server.requests).toHaveLength(1);
  });

  test("an ambiguous name needs the id, and only its matches are offered", async () => {
    const { errands, world } = await begin();
    world.buckets.push({ bucket_id: "b-30", name: "银行", entries: [] });
    const { details } = await errands.call(ADD, { bucket_name: "银行", instruments: ["贵州茅台"] });
    expect(details).toMatchObject({
      reason: "bucket_ambiguous",
      prompt: expect.stringContaining("bucket_id"),
      options: { buckets: [BANKS, { bucket_id: "b-30" }] },
      attempted: { bucket_name: "银行" },
    });
  });

  test("the very spelling of a name wins, and otherwise case and width are forgiven", async () => {
    const { errands, world } = await begin();
    world.buckets = ["AI", "ai", "Chips"].map((name) => ({ bucket_id: `id-${name}`, name, entries: [] }));
    const choose = async (bucket_name: string) => (await errands.call(ADD, { bucket_name })).details;
    expect((await choose(" ai ")).bucket.bucket_id).toBe("id-ai");
    expect((await choose("ｃｈｉｐｓ")).bucket.bucket_id).toBe("id-Chips");
    expect((await choose("Ai")).reason).toBe("bucket_ambiguous");
  });

  test("bucket and instruments are asked for in one round", async () => {
    const { errands } = await begin(ENGLISH);
    const { details } = await errands.call(ADD, { bucket_id: "", instruments: null });
    expect(details).toMatchObject({ reason: "missing_bucket", missing: ["bucket", "instruments"] });
    expect(details.prompt).toMatch(/^Which bucket.*Which shares/s);
  });
});

describe("the instruments", () => {
  test.for([undefined, [], [" ，\n"]])("%j: asks for them and keeps the bucket", async (instruments) => {
    const { details } = await (await begin()).add(instruments);
    expect(details).toEqual({
      action: "add",
      status: "needs_input",
      prompt: expect.stringContaining("要添加哪些股票"),
      missing: ["instruments"],
      reason: "missing_instruments",
      bucket: WATCH,
    });
  });

  test("the valid ones are added, and each of the others is accounted for", async () => {
    const { errands, world } = await begin();
    const instruments = ["招商银行，不存在银行", "000001.SZE", "600036.SH"];
    const { details, text } = await errands.call(ADD, { bucket_name: "银行", instruments });
    expect(details).toEqual({
      action: "add",
      status: "completed",
      bucket: BANKS,
      added: [MERCHANTS],
      skipped_invalid: [{ input: "不存在银行", reason: "未找到这只股票；请提供完整的中文简称或代码" }],
      skipped_duplicate: [
        { input: "000001.SZE", reason: "已在票池中", instrument: PING_AN },
        { input: "600036.SH", reason: "本次请求中重复", instrument: MERCHANTS },
      ],
      upstream: { success: true, message: "ok" },
      summary: { requested: 4, added: 1, skipped_invalid: 1, skipped_duplicate: 2 },
    });
    expect(text).toMatch(/添加 1 只股票：\n- 招商银行 600036.SSE\n跳过无效 1 项.*跳过重复 2 项/s);
    expect(world.server.writes().map(({ json }) => json)).toEqual([{ bucket_id: "b-17", instruments: [MERCHANTS] }]);
  });

  test("all invalid: asks for corrections, with no prompt and no write", async () => {
    const { add, world } = await begin();
    const { details, prompt } = await add(["不存在银行", 858]);
    expect(details).toEqual({
      action: "add",
      status: "needs_input",
      prompt: expect.stringContaining("请更正"),
      missing: ["instruments"],
      reason: "all_instruments_invalid",
      bucket: WATCH,
      skipped_invalid: [
        { input: "不存在银行", reason: "未找到这只股票；请提供完整的中文简称或代码" },
        { input: "858", reason: expect.stringContaining("六位") },
      ],
    });
    expect([prompt, world.server.writes()]).toEqual([undefined, []]);
  });

  test("nothing new: completed, with no prompt and no write", async () => {
    const { errands, world } = await begin();
    const { details, prompt } = await errands.call(ADD, { bucket_id: "b-17", instruments: "平安银行,不存在银行" });
    const summary = { requested: 2, added: 0, skipped_invalid: 1, skipped_duplicate: 1 };
    expect(details).toMatchObject({ status: "completed", added: [], upstream: { success: true }, summary });
    expect([prompt, world.server.writes()]).toEqual([undefined, []]);
  });

  test("entries that cannot be read do not switch off the check for duplicates", async () => {
    const { add, world } = await begin();
    world.server.inject({ on: ({ query }) => query.has("bucket_id"), answer: { json: {} } });
    expect((await add([MOUTAI.instrument_name])).details.error.code).toBe("bad_reply");
    expect(world.server.writes()).toEqual([]);
  });

  test("500 are taken and reported whole, and more are refused before any request", async () => {
    const { add, world } = await begin();
    world.market = manyShares(501);
    const codes = world.market.map(({ instrument_id }) => instrument_id);
    for (const list of [codes, `贵州茅台,${codes.join()}`, "茅".repeat(100_001)])
      expect((await add(list)).text).toContain("最多 500");
    expect(world.server.requests).toEqual([]);
    const { details, text } = await add(codes.slice(1).join("\n"));
    expect(details.added).toEqual(world.market.slice(1));
    expect(text).toMatch(/另有 \d+ 项，见 details/);
  });
});

describe.for([
  [401, "unauthorized"],
  [403, "forbidden"],
] as const)("HTTP %s", ([status, code]) => {
  test.for([
    ["the bucket list", () => true],
    ["a look-up", isLookUp],
    ["the write", "write"],
  ] as const)("on %s surfaces as it is, with no retry", async ([, on]) => {
    const { add, world } = await begin();
    world.server.inject({ on, times: 1, answer: { status, json: { detail: "key expired" } } });
    const { details } = await add(["贵州茅台"]);
    const error = { code, message: expect.stringContaining(`HTTP ${status}: "key expired"`) };
    expect(details).toEqual({ action: "add", status: "failed", ok: false, error });
    expect(world.held("b-22")).toEqual([]);
  });
});
