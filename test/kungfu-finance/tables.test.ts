import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MINUTE } from "../../plugins/core/index.ts";
import { ESTUN, ICBC, manyShares, MOUTAI, share, VANKE, WULIANGYE } from "../stand-ins/kungfu-finance.ts";
import { SEED } from "../support/fixture.ts";
import { begin, ENGLISH } from "./support.ts";

const MORE = [share("688583", "SSE", "思看科技"), share("688256", "SSE", "寒武纪"), share("000528", "SZE", "柳工")];

/** What a list comes to, with the names of the shares that reached the bucket. */
async function outcomeOf(instruments: string | string[], switches = {}) {
  const { add, world } = await begin(ENGLISH);
  Object.assign(world, switches).market.push(...MORE);
  const result = await add(instruments);
  return {
    ...result,
    names: world
      .held("b-22")
      .map(({ instrument_name }) => instrument_name)
      .join(" "),
  };
}

const ROWS: [string | string[], string][] = [
  ["证券代码,证券名称,持仓数量\n601398,工商银行,600000", "工商银行"],
  [["证券代码,持仓数量", "601398,600000", "002747,300024", "五粮液"], "工商银行 埃斯顿 五粮液"],
  [["代码,名称\n601398,工商银行", "000858,600519"], "工商银行 五粮液 贵州茅台"],
  ["002747,埃斯顿,机器人", "埃斯顿"],
  ['代码,名称,备注,数量\n601398,工商银行,"长期\n银行",600000', "工商银行"],
  ["002747,机器人,江苏,埃斯顿", "埃斯顿"],
  ["代码\t名称\t现价\n600519\t贵州茅台\t1,500.00\t白酒", "贵州茅台"],
  ["002747 埃斯顿 机器人", "埃斯顿"],
  ["埃斯顿(002747)，机器人", "埃斯顿"],
  ["机器人;埃斯顿;002747", "埃斯顿"],
  ["| 601398 | 工商银行 | 600000 |", "工商银行"],
  ["600000,601398,工商银行", "工商银行"],
  ["601398,工商银行,600000,银行", "工商银行"],
  ["工商银行 600000股 601398", "工商银行"],
  ["601398,5.50,600000.00", "工商银行"],
  ["600519\t贵州茅台\t600036", "贵州茅台"],
  ["601398,600000\n002747,2000\n600519,100", "工商银行 埃斯顿 贵州茅台"],
  ["000001.SZ,000001,平安银行,深圳,银行,19910403", "平安银行"],
  ["000001.SH\t000001\n000002.SZ\t000002\t1", "上证指数 万科Ａ"],
  ["code,exchange,price\n000001,SH,3000\n000001,SZ,10", "上证指数 平安银行"],
  ["688583\tC思看\n600519\tXD贵州茅\n688256\t寒武纪-U", "思看科技 贵州茅台 寒武纪"],
  ["600519 贵州茅台 000858 五粮液", "贵州茅台 五粮液"],
  ["名称,所属行业\n埃斯顿,机器人\n贵州茅台,白酒", "埃斯顿 贵州茅台"],
  ["工商银行,600000\n五粮液,200", "工商银行 五粮液"],
  ["市场,代码\n上海,000001\n深A,000002", "上证指数 万科Ａ"],
  ["## 机器人\n埃斯顿\n白酒：\n五粮液\n【机器人】\n柳工", "埃斯顿 五粮液 柳工"],
  ["名称,市场\n招商银行,港股\n五粮液,深A", "五粮液"],
  ["\r\n1600519\r\n0000858\r\n", "贵州茅台 五粮液"],
  ["1.600519,0.000858", "贵州茅台 五粮液"],
  ["代码\t名称\t涨幅%\n600519\t贵州茅台\t1.2\n#数据来源:通达信", "贵州茅台"],
  ["机器人\n002747 埃斯顿\n000528 柳  工", "埃斯顿 柳工"],
  ["代码,名称\n858,五粮液\n2,万科A\n,柳工", "五粮液 万科Ａ 柳工"],
  ["Stock Code,Stock Name,Qty\n601398,工商银行,600000", "工商银行"],
  ["指数代码 Index Code\t成份券代码Constituent Code\n000905\t002747", "埃斯顿"],
  ['市值,代码,名称\n"1,600,000",="601398",工商银行\n1,600,000,002747,埃斯顿', "工商银行 埃斯顿"],
  [
    "资金账号:600000 余额:292.88\n------\n成交日期    成交时间    证券代码    证券名称    买卖标志    委托编号\n" +
      "20260803    093105    000858    五 粮 液    卖出    600000\n2026-08-04 09:31    601398    工商银行    300024\n合计  2笔",
    "五粮液 工商银行",
  ],
];

const LISTS: [string | string[], string][] = [
  ["600519,五粮液", "贵州茅台 五粮液"],
  ["贵州茅台，不存在，000858.SZE，机器人", "贵州茅台 五粮液 机器人"],
  ["600519,000858,不存在,柳工", "贵州茅台 柳工"],
  ["601398,600000", "工商银行 浦发银行"],
  ["贵州茅台,600519.SSE,000858.SZE", "贵州茅台 五粮液"],
  ["贵州茅台(600519)、机器人", "贵州茅台 机器人"],
  ["贵州茅台 五粮液\n柳工 机器人", "贵州茅台 五粮液 柳工 机器人"],
  [["002747", "埃斯顿", "机器人"], "埃斯顿 机器人"],
];

describe("a row is one share", () => {
  test.for(ROWS)("%j", async ([instruments, expected]) => {
    const { names, details } = await outcomeOf(instruments);
    expect(names).toBe(expected);
    expect(details.summary).toMatchObject({ skipped_invalid: 0, skipped_duplicate: 0 });
  });

  test("also where Kungfu gives no names", async () => {
    const { names, details } = await outcomeOf("002747,埃斯顿,机器人\n000905,中证500,指数", { omitsNames: true });
    expect([names, details.summary.skipped_invalid]).toEqual(["埃斯顿", 1]);
  });

  test("and the person is told of a word that was not taken for one", async () => {
    const { prompt, text, details } = await outcomeOf("002747,埃斯顿,机器人");
    for (const shown of [prompt!.description, text]) expect(shown).toMatch(/not for shares:.*机器人/s);
    expect(details.not_read).toEqual(["机器人"]);
  });

  test("60 rows of ten cells are 60 shares", async () => {
    const { add, world } = await begin();
    world.market = manyShares(60);
    const rows = world.market.map((each) => `${each.instrument_id},${each.instrument_name},买入,1,2,3,4,5,6,沪A`);
    expect((await add(rows.join("\n"))).details.added).toEqual(world.market);
    expect(world.lookUps()).toHaveLength(60);
  });
});

test.for(LISTS)("%j is a list", async ([instruments, expected]) => {
  expect((await outcomeOf(instruments)).names).toBe(expected);
});

test.for([
  "000905,中证500",
  "000905 中证500",
  "000905，中证500，机器人",
  "中证500;000905.SZ",
  "000001,上证指数",
  "代码,名称\n2,长和",
  "600519,五粮液\n000858,贵州茅台",
])("%j is skipped, since the name is not the code's", async (instruments) => {
  const { names, details } = await outcomeOf(instruments);
  expect(names).toBe("");
  expect(details.skipped_invalid[0].reason).toContain("disagree");
});

test.for([
  "601398,600000,5.50",
  "601398,600000\n002747,300000",
  "持仓,数量\n601398,600000",
  "埃斯顿,机器人,100",
  "工商银行,600000",
  "埃斯顿,机器人\n贵州茅台,白酒",
  "002747,埃斯顿,12.5,300024,机器人",
  "000905,中证500,600000",
  "市值,代码\n1,600000,601398",
  "贵州茅台,白酒,100\n五粮液,白酒,200",
  "买入 贵州茅台\n卖出 五粮液",
  "证券代码\n证券名称\n持仓数量\n601398\n工商银行\n600000",
  "601398\n工商银行\n600000",
  "601398\n工商银行\n300024\n5.50",
  "601398\n600000\n002747\n300000",
  "持仓数量\n600519",
  "沪市：\n000001",
  "**机器人**\n002747",
  "工商银行,600000,银行",
  "2747,埃斯顿,机器人\n600519,贵州茅台,白酒",
  "市场,代码\n1,000001",
  "类型,代码\n混合型,000001",
  "基金代码\n000001\n000858",
  "基金代码,持仓数量\n000001,1200\n000858,30",
  "## 指数\n000001",
  "基金：000001,000002,000858",
  "招商银行 03968.HK",
  "招商银行(03968)",
  "03968,招商银行",
  "招商银行\nHK3968",
  "港股：\n招商银行\n工商银行",
])("%j: the model is asked for the codes, and nothing is added", async (instruments) => {
  const { names, details, prompt } = await outcomeOf(["五粮液\n柳工", instruments]);
  expect(details).toMatchObject({ status: "needs_input", reason: "unclear_column", missing: ["instruments"] });
  expect([names, prompt]).toEqual(["", undefined]);
});

test("any table adds exactly its rows, whatever its separator, header and order of columns", async () => {
  const shares = [ICBC, ESTUN, MOUTAI, WULIANGYE, VANKE];
  const columns: Record<string, (each: typeof ICBC) => string> = {
    证券代码: (each) => each.instrument_id,
    证券名称: (each) => each.instrument_name,
    持仓数量: () => "600000",
    所属行业: () => "机器人",
    "成本价(元)": () => "12.50",
    成交日期: () => "20260803",
  };
  const table = fc.record({
    rows: fc.shuffledSubarray(shares, { minLength: 1 }),
    titles: fc.shuffledSubarray(Object.keys(columns), { minLength: 2 }).filter((all) => all.includes("证券名称")),
    separator: fc.constantFrom(",", "，", ", ", "\t", " ", "    ", ";", "；", " | "),
    hasHeader: fc.boolean(),
    lineBreak: fc.constantFrom("\n", "\r\n", "\n\n"),
  });
  const { add, world, errands } = await begin();
  const property = fc.asyncProperty(table, async ({ rows, titles, separator, hasHeader, lineBreak }) => {
    // Without a header or a code, a name beside a quantity or an industry can be a list of two shares.
    fc.pre(hasHeader || titles.includes("证券代码"));
    const cells = [...(hasHeader ? [titles] : []), ...rows.map((row) => titles.map((title) => columns[title](row)))];
    const lines = cells.map((row) => (separator === " | " ? `| ${row.join(separator)} |` : row.join(separator)));
    world.held("b-22").length = 0;
    errands.clock.advance(3 * MINUTE);
    await add(lines.join(lineBreak));
    expect(world.held("b-22")).toEqual(rows);
  });
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.ERRANDS_RUNS ?? 50) });
});
