import assert from "node:assert/strict";
import { CATL, ESTUN, ICBC, MERCHANTS, MOUTAI, PING_AN, type startKungfu } from "../stand-ins/kungfu-finance.ts";
import type { Scenario } from "../support/kit.ts";

const TABLE = "证券代码,证券名称,持仓数量\n601398,工商银行,600000\n002747,埃斯顿,300";

export const scenarios: Scenario<Awaited<ReturnType<typeof startKungfu>>>[] = [
  {
    request: "Add 贵州茅台 and 300750 to my Kungfu bucket 观察.",
    steps: [{ tool: "kungfu_add_instruments", args: { bucket_name: "观察", instruments: ["贵州茅台", "300750"] } }],
    prompts: 1,
    check: ({ world }) => assert.deepEqual(new Set(world.held("b-22")), new Set([MOUTAI, CATL])),
  },
  {
    request: "把招商银行和平安银行加到“银行”票池。",
    steps: [{ tool: "kungfu_add_instruments", args: { bucket_name: "银行", instruments: ["招商银行", "平安银行"] } }],
    prompts: 1,
    check: ({ world }) => assert.deepEqual(world.held("b-17"), [PING_AN, MERCHANTS]),
  },
  {
    request: `把这些持仓加到“观察”票池：\n${TABLE}`,
    steps: [{ tool: "kungfu_add_instruments", args: { bucket_name: "观察", instruments: [TABLE] } }],
    prompts: 1,
    check: ({ world }) => assert.deepEqual(new Set(world.held("b-22")), new Set([ICBC, ESTUN])),
  },
  {
    request: "我有哪些票池？",
    steps: [{ tool: "kungfu_list_buckets", args: {} }],
    prompts: 0,
    check: ({ answer }) => assert.ok(answer.includes("银行") && answer.includes("观察")),
  },
  {
    request: "我的“银行”票池里有哪些股票？",
    steps: [{ tool: "kungfu_get_bucket", args: { bucket_name: "银行" } }],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /平安银行/),
  },
];
