import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { HOUR } from "../../plugins/core/index.ts";
import {
  CATL,
  INDEX,
  isLookUp,
  manyShares,
  MERCHANTS,
  MOUTAI,
  PING_AN,
  share,
  TCL,
  UNKNOWN_ANSWERS,
  VANKE,
  WULIANGYE,
} from "../stand-ins/kungfu-finance.ts";
import type { Fault } from "../stand-ins/server.ts";
import { secondCopy } from "../support/fixture.ts";
import { ADD, begin, ENGLISH, UNATTENDED } from "./support.ts";

describe("the right share", () => {
  test("one code on two exchanges is two instruments", async () => {
    const { add, errands } = await begin();
    expect((await add(["sh000001", "sz000001"])).details.added).toEqual([INDEX, PING_AN]);
    const { details } = await errands.call(ADD, { bucket_id: "b-17", instruments: ["000001", "000001.SH"] });
    expect(details).toMatchObject({ added: [INDEX], skipped_duplicate: [{ instrument: PING_AN }] });
  });

  test("the server's name is what is shown and stored, whatever the spelling", async () => {
    const { add, world } = await begin();
    const { prompt } = await add(["600519", "五 粮 液", "万科a", "tcl 科技", "宁德(300750)", "不存在", "贵州茅台"]);
    expect(prompt).toMatchObject({ title: "向票池添加股票", severity: "warning" });
    expect(prompt!.description.split("\n")).toEqual([
      "票池: “观察”",
      "贵州茅台 600519.SSE",
      "五粮液 000858.SZE",
      "万科Ａ 000002.SZE",
      "TCL科技 000100.SZE",
      "宁德时代 300750.SZE",
      '跳过 "不存在": 未找到这只股票；请提供完整的中文简称或代码',
      '跳过 "贵州茅台" → 贵州茅台 600519.SSE: 本次请求中重复',
      "此操作无法撤销。",
    ]);
    expect(world.held("b-22")).toEqual([MOUTAI, WULIANGYE, VANKE, TCL, CATL]);
  });

  test("a code beside another share's name is skipped, but an ex-dividend name is no contradiction", async () => {
    const { add, world } = await begin(ENGLISH);
    world.market = [PING_AN, share("600519", "SSE", "XD贵州茅")];
    const { details } = await add(["000001\t上证指数\n600519\t贵州茅台\t1500.00"]);
    expect(details.added).toEqual([world.market[1]]);
    expect(details.skipped_invalid).toMatchObject([{ reason: expect.stringContaining("平安银行 000001.SZE") }]);
  });

  test("a row whose code and name disagree says what the code is, and asks which is meant", async () => {
    const { add } = await begin();
    const { text } = await add(["| 600519 | 招商银行 | 100 |"]);
    expect(text).toContain("代码与名称不符：该代码是 贵州茅台 600519.SSE。要添加哪一只？");
  });

  test("an unknown name says what is needed, and offers the bucket's shares that contain it", async () => {
    const { add } = await begin(ENGLISH);
    await add(["600519", "招商银行"]);
    expect((await add(["茅台", "ICBC"])).details.skipped_invalid).toEqual([
      { input: "茅台", reason: expect.stringContaining("already holds 贵州茅台 600519.SSE. For another") },
      { input: "ICBC", reason: "Kungfu knows no such share. Give its full Chinese name or its code" },
    ]);
  });

  test("an answer about another exchange's share is not taken", async () => {
    const { add, world } = await begin();
    world.server.inject({ on: isLookUp, answer: { json: INDEX } });
    expect((await add(["000001.SZ"])).details.reason).toBe("all_instruments_invalid");
  });

  test("a loose match needs a person even under autoApprove, and an exact one does not", async () => {
    const { add, world } = await begin(UNATTENDED);
    world.fuzzy = true;
    const { prompt, details } = await add(["招商银行", "平安"], { approval: "deny" });
    expect(prompt!.description).toMatch(/^⚠ 名称不完全一致.*\n.*\n"平安" → 平安银行 000001.SZE\n招商银行/);
    expect(details.status).toBe("blocked");
    expect((await add(["招商银行"])).prompt).toBeUndefined();
    expect(world.held("b-22")).toEqual([MERCHANTS]);
  });

  test("with no name from the server, every typed name goes in as typed, and a person checks the codes", async () => {
    const { add, world } = await begin(UNATTENDED);
    const shares = manyShares(8);
    Object.assign(world, { market: [MOUTAI, ...shares], omitsNames: true });
    const bare = await add(["600519"]);
    expect([bare.prompt, bare.details.added]).toEqual([undefined, [{ instrument_id: "600519", exchange_id: "SSE" }]]);
    const { prompt } = await add(shares.map(({ instrument_name }) => instrument_name));
    expect(prompt!.description).toMatch(/^⚠ 功夫未返回名称.*样本一业 603000.SSE/s);
    expect(world.held("b-22").slice(1)).toEqual(shares);
  });

  test("the exchange's marks are no part of a name, but a name that was cut for one is only a guess", async () => {
    const { add, world } = await begin(ENGLISH);
    const [cambricon, scantech] = [share("688256", "SSE", "寒武纪"), share("688583", "SSE", "思看科技")];
    world.market.push(cambricon, scantech);
    const exact = await add(["寒武纪-U", "XD招商银"]);
    expect(exact.prompt!.severity).toBe("warning");
    expect(exact.details).toMatchObject({
      added: [cambricon],
      skipped_invalid: [{ reason: expect.stringContaining("shortened") }],
    });
    world.fuzzy = true;
    const { details, prompt } = await add(["XD贵州茅", "C思看"]);
    expect(details.added).toEqual([MOUTAI, scantech]);
    expect(prompt!.description).toContain('"C思看" → 思看科技 688583.SSE');
  });

  test.for(["zh", "en"])(
    "a long prompt in %s shows every guess and skip, and has the rest in full",
    async (language) => {
      const { add, world } = await begin({ settings: { language } });
      Object.assign(world, { market: manyShares(300), fuzzy: true });
      const names = world.market.map(({ instrument_name }) => instrument_name);
      const sixty = (await add(names.slice(0, 60), { approval: "deny" })).prompt!.description;
      expect(names.filter((name) => sixty.includes(name))).toHaveLength(60);

      const typed = names.map((name, index) => (index < 294 ? name : name.slice(1)));
      const { prompt, inFull, details } = await add(typed);
      expect(details.summary).toMatchObject({ added: 299, skipped_invalid: 1 });
      expect(prompt!.description.match(/" → /g)).toHaveLength(5);
      expect(prompt!.description).toMatch(/\d+ (个字符未显示|characters not shown)/);
      expect(prompt!.description).toContain(typed.at(-1));
      expect(world.market.filter((each) => !inFull!.includes(`${each.instrument_name} ${each.instrument_id}`))).toEqual(
        [],
      );
    },
  );
});

describe("look-ups", () => {
  test.for(Object.entries(UNKNOWN_ANSWERS))("an unknown share answered with %s is skipped", async ([, answer]) => {
    const { add, world } = await begin();
    world.unknownAnswer = answer;
    const { details } = await add(["不存在银行", "贵州茅台", "699999"]);
    expect(details).toMatchObject({ added: [MOUTAI], skipped_invalid: [{ input: "不存在银行" }, { input: "699999" }] });
  });

  const TROUBLES: [string, Fault["answer"]][] = [
    ["a broken connection", "drop"],
    ["429", { status: 429, headers: { "retry-after": "2" } }],
    ["503", { status: 503 }],
  ];

  test.for(TROUBLES)("%s is retried", async ([, answer]) => {
    const { add, world } = await begin();
    world.server.inject({ on: isLookUp, times: 2, answer });
    expect((await add(["贵州茅台", "招商银行"])).details.added).toEqual([MOUTAI, MERCHANTS]);
  });

  test("a timeout is retried", async () => {
    const { add, world } = await begin({ settings: { timeoutMs: 1000 } });
    world.server.inject({ on: isLookUp, times: 1, answer: "stall" });
    expect((await add(["贵州茅台"])).details.added).toEqual([MOUTAI]);
  });

  test.for([...TROUBLES, ["a web page", { text: "<html>" }] as const])(
    "%s that persists fails the call, and calls nothing invalid",
    async ([, answer]) => {
      const { add, world } = await begin({ settings: { concurrency: 1, language: "en" } });
      world.server.inject({ on: isLookUp, skip: 1, answer });
      const { details, text, prompt } = await add(["贵州茅台", "招商银行", "五粮液"]);
      expect(details.status).toBe("failed");
      expect(text).toMatch(/"招商银行" could not be checked.*Nothing was added. 1 of 3/);
      expect([prompt, details.skipped_invalid, world.server.writes()]).toEqual([undefined, undefined, []]);
    },
  );

  test("each distinct input is looked up once, and again only after an hour", async () => {
    const { add, world, errands } = await begin();
    const instruments = ["600519.SH", "sh600519", "６００５１９", "招商银行", " 招商银行", "不存在", "不存在"];
    await add(instruments, { approval: "deny" });
    await add(instruments, { approval: "deny" });
    expect(world.lookUps()).toHaveLength(3);
    errands.clock.advance(HOUR + 1);
    await add(instruments);
    expect(world.lookUps()).toHaveLength(6);
  });

  test("they overlap, up to the limit and no further", async () => {
    const { add, world } = await begin({ settings: { concurrency: 4 } });
    world.market = manyShares(20);
    const full = Promise.withResolvers<void>();
    let [open, most] = [0, 0];
    async function before() {
      most = Math.max(most, (open += 1));
      if (open === 4) full.resolve();
      await Promise.all([full.promise, sleep(5)]);
      open -= 1;
    }
    world.server.inject({ on: isLookUp, before });
    await add(world.market.map(({ instrument_id }) => instrument_id));
    expect(most).toBe(4);
  });

  test("a whole round of 429s loses no share and repeats no other look-up", async () => {
    const { add, world } = await begin({ settings: { concurrency: 4 } });
    world.market = manyShares(8);
    const allArrived = Promise.withResolvers<void>();
    const before = () => (world.lookUps().length === 4 ? allArrived.resolve() : allArrived.promise);
    world.server.inject({ on: isLookUp, times: 4, before, answer: { status: 429 } });
    const codes = world.market.map(({ instrument_id }) => instrument_id);
    expect((await add(codes)).details.added).toEqual(world.market);
    expect(world.lookUps()).toHaveLength(12);
  });

  test("a list of 300 that the host cuts short goes on from where it stopped, in any copy", async () => {
    const { errands, world } = await begin();
    world.market = manyShares(300);
    const args = { bucket_id: "b-22", instruments: world.market.map(({ instrument_name }) => instrument_name) };
    const abort = new AbortController();
    world.server.inject({ on: isLookUp, skip: 200, times: 1, before: () => abort.abort() });
    expect((await errands.call(ADD, args, { signal: abort.signal })).details.status).toBe("failed");

    const { details } = await secondCopy(errands).call(ADD, args);
    expect(details.added).toEqual(world.market);
    expect(world.lookUps().length).toBeLessThanOrEqual(300 + 12);
    expect(world.server.writes()).toHaveLength(1);
  });
});
