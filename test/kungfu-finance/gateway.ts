import { expect, test } from "vitest";
import type { OnStage } from "../host/stage.ts";
import { ESTUN, ICBC, manyShares, MERCHANTS, MOUTAI, PING_AN, type startKungfu } from "../stand-ins/kungfu-finance.ts";
import { kit } from "./kit.ts";
import { ADD, BANKS, GET, LIST, WATCH } from "./support.ts";

export function gatewayTests(stage: OnStage<Awaited<ReturnType<typeof startKungfu>>>) {
  test("the buckets are listed, and a call with no arguments gets the contract's question", async () => {
    const steps = [LIST, ADD].map((tool) => ({ tool, args: {} }));
    const { prompts, replies } = await stage().gateway.ask({ request: "Add something to a bucket.", steps });
    expect(replies[0].text).toContain('"银行" (b-17)');
    expect(replies[1].details).toMatchObject({ status: "needs_input", options: { buckets: [BANKS, WATCH] } });
    expect(prompts).toEqual([]);
  });

  test("a denied addition writes nothing, and an approved one writes once", async () => {
    const { gateway, world } = stage();
    await gateway.ask(kit.errands[0], "deny");
    expect(world.server.writes()).toEqual([]);
    const { prompts, reply } = await gateway.ask(kit.errands[0]);
    expect(prompts).toMatchObject([{ description: expect.stringContaining("贵州茅台 600519.SSE") }]);
    expect(reply.details).toMatchObject({ action: "add", status: "completed", added: [MERCHANTS, MOUTAI] });
    expect(world.held("b-17")).toEqual([PING_AN, MERCHANTS, MOUTAI]);
  });

  test("a broker's table adds one share a row, the prompt names what is skipped, and the bucket shows them", async () => {
    const { gateway, world } = stage();
    world.buckets.push({ bucket_id: "b-30", name: "持仓", entries: [] });
    const instruments = "证券代码,证券名称,持仓数量\n601398,工商银行,600000\n002747,埃斯顿,300\n000905,中证500,100";
    const { prompts } = await gateway.call(ADD, { bucket_name: "持仓", instruments });
    expect(prompts).toMatchObject([{ description: expect.stringMatching(/跳过.*中证500.*厦门港务/) }]);
    expect(world.held("b-30")).toEqual([ICBC, ESTUN]);
    const { reply } = await gateway.call(GET, { bucket_name: "持仓" });
    expect(reply.text).toContain("- 工商银行 601398.SSE\n- 埃斯顿 002747.SZE");
  });

  test("a pasted column of 300 goes through one prompt and one write", async () => {
    const { gateway, world } = stage();
    const shares = manyShares(300);
    world.market.push(...shares);
    const instruments = shares.map(({ instrument_id }) => instrument_id).join("\r\n");
    const { prompts, reply } = await gateway.call(ADD, { bucket_name: "观察", instruments });
    expect(prompts).toMatchObject([{ description: expect.stringContaining("添加 300 只") }]);
    expect(reply.raw).toContain("添加 300 只股票");
    expect(world.held("b-22")).toEqual(shares);
  });

  test("the command line parses the contract's flags, and with no terminal cannot approve", async () => {
    const { gateway, world } = stage();
    const writesBefore = world.server.writes().length;
    const add = async (...flags: string[]) => {
      const { exitCode, stdout } = await gateway.home.openclaw("errands", "bucket", "--bucket-action", "add", ...flags);
      return { exitCode, json: JSON.parse(stdout) };
    };
    const repeated = ["--bucket-instrument", "平安银行", "--bucket-instrument", "000001.SZ"];
    expect(await add("--bucket-name", "银行", ...repeated, "--bucket-instruments", "不存在,858")).toMatchObject({
      exitCode: 0,
      json: { action: "add", status: "completed", summary: { added: 0, skipped_duplicate: 2, skipped_invalid: 2 } },
    });
    expect(await add("--bucket-id", "b-17", "--bucket-instrument", "五粮液")).toMatchObject({
      exitCode: 1,
      json: { status: "blocked", reason: "approval_required" },
    });
    expect(world.server.writes()).toHaveLength(writesBefore);
  });
}
