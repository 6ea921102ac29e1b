import fc from "fast-check";
import { expect, test } from "vitest";
import { symbolOf } from "../../plugins/kungfu-finance/model.ts";
import { readShareList } from "../../plugins/kungfu-finance/resolve/list.ts";
import { SEED } from "../support/fixture.ts";

const context = { settings: { language: "en" } as any, signal: new AbortController().signal };

async function read(...entries: string[]) {
  return readShareList(context, entries).map((piece) => {
    if ("listing" in piece) return [symbolOf(piece.listing), ...piece.labels].join("=");
    if ("flaw" in piece) return `!${piece.flaw}`;
    return "name" in piece ? piece.name : "?";
  });
}

test.for([
  "600519.SSE",
  "SSE:600519",
  "sse：600519",
  "600519.SH",
  "600519.ss",
  "sh600519",
  "SH.600519",
  "600519SH",

  "600519",
  "６００５１９．ＳＨ",
  "600519。sh",
  "SH 600519",
  "600519 SH",
  "SSE: 600519",
  "600519.XSHG",
  "SHSE.600519",
  "'600519",
  '="600519"',
  '"600519"',
  "\uFEFF600519\u200B",
  "1. 600519",
  "- 600519",
  "600519。",
  "https://xueqiu.com/S/SH600519",
  "https://quote.eastmoney.com/sh600519.html?from=123456",
])("%j is 600519 in Shanghai", async (typed) => {
  expect(await read(typed)).toEqual(["600519.SSE"]);
});

test.for(["000001", "000001.SZ", "SZ000001", "000001.sze", "000001.SZSE", "SZE：000001", "000001.XSHE"])(
  "%s is the Shenzhen bank, not the Shanghai index",
  async (typed) => expect(await read(typed)).toEqual(["000001.SZE"]),
);

test.for<[string, string[]]>([
  ["688981 300750 002594 510300 159915", ["688981.SSE", "300750.SZE", "002594.SZE", "510300.SSE", "159915.SZE"]],
  ["sh000001 sz000001", ["000001.SSE", "000001.SZE"]],
  ["600519 SZ:000001", ["600519.SSE", "000001.SZE"]],
  ["600519/000858", ["600519.SSE", "000858.SZE"]],
  ["柳工，万科Ａ；*ST康美、寒武纪-U;,\n", ["柳工", "万科A", "*ST康美", "寒武纪-U"]],
  ["贵州茅台 五粮液 柳工", ["贵州茅台", "五粮液", "柳工"]],
  ["贵州 茅台\n*ST 康美\nPing An Bank", ["贵州 茅台", "*ST 康美", "Ping An Bank"]],
  ["万科A000002,000100TCL科技,京东方A:000725", ["000002.SZE=万科A", "000100.SZE=TCL科技", "000725.SZE=京东方A"]],
  ["1. 贵州茅台 2. 五粮液 3. **柳工**", ["贵州茅台", "五粮液", "柳工"]],
  ["贵州茅台 招商银行　京东方A", ["贵州茅台", "招商银行", "京东方A"]],
  ["五 粮 液,TCL 科技,华虹公司-U", ["五 粮 液", "TCL 科技", "华虹公司-U"]],
  ["1、贵州茅台\n2、600036\n1、五粮液、柳工", ["贵州茅台", "600036.SSE", "!short_code", "五粮液", "柳工"]],
  ["1.贵州茅台\n2) 招商银行", ["贵州茅台", "招商银行"]],
  [
    "贵州茅台（600519.SH）,000858五粮液,招商银行:600036",
    ["600519.SSE=贵州茅台", "000858.SZE=五粮液", "600036.SSE=招商银行"],
  ],
  ["股票代码\r\n600519\r\n000858\r\n\r\n", ["600519.SSE", "000858.SZE"]],
  ["代码\t名称\t现价\n600519\t贵州茅台\t1,500.00", ["600519.SSE=贵州茅台"]],
  ["600519\t000858\n贵州茅台\t五粮液", ["600519.SSE", "000858.SZE", "贵州茅台", "五粮液"]],
  ["858,1,700", ["!short_code", "!short_code", "!short_code"]],
  ["830799,920002,430047.BJ", ["!beijing", "!beijing", "!beijing"]],
  ["6005190,SSE:600519.SZ,005930.KS,00700.HK,???,https://example.com/post/600519", Array(6).fill("!unreadable")],
  [" \n、，", []],
])("%j", async ([typed, expected]) => {
  expect(await read(typed)).toEqual(expected);
});

test("any list of codes survives any mix of spellings, widths and separators", async () => {
  const widen = (text: string) => text.replaceAll(/[!-~]/g, (c) => String.fromCodePoint(c.codePointAt(0)! + 0xfe_e0));
  const entry = fc
    .tuple(
      fc.stringMatching(/^\d{6}$/),
      fc.constantFrom(["SSE", "SSE"], ["SSE", "sh"], ["SZE", "SZE"], ["SZE", "SZ"], ["SZE", "szse"]),
      fc.constantFrom("C.E", "E:C", "EC"),
      fc.boolean(),
      fc.constantFrom(",", "，", "、", ";", "；", "\n", "\r\n", "\t", " ", " , "),
    )
    .map(([code, [exchange, written], form, isWide, separator]) => {
      const text = form.replaceAll(/[CE]/g, (part) => (part === "C" ? code : written));
      return { symbol: `${code}.${exchange}`, text: (isWide ? widen(text) : text) + separator };
    });
  const property = fc.asyncProperty(fc.array(entry), async (entries) => {
    expect(await read(entries.map(({ text }) => text).join(""))).toEqual(entries.map(({ symbol }) => symbol));
  });
  await fc.assert(property, { seed: SEED, numRuns: 300 });
});

test("whatever is typed, a code with no name to vouch for it is six digits that stood in it", async () => {
  const piece = fc.oneof(
    fc.constantFrom("000", "600", "1", "sh", ".", ":", " ", "\t", "茅台", "("),
    fc.string({ unit: "binary" }),
  );
  const property = fc.asyncProperty(fc.array(piece, { maxLength: 12 }), async (pieces) => {
    const runs = pieces
      .join("")
      .normalize("NFKC")
      .replaceAll(/\p{Cf}/gu, "")
      .match(/\d+/g);
    const codes = readShareList(context, [pieces.join("")]).flatMap((each) =>
      "listing" in each && each.labels.length === 0 ? each.listing.instrument_id : [],
    );
    expect(runs ?? []).toEqual(expect.arrayContaining(codes));
  });
  await fc.assert(property, { seed: SEED, numRuns: 500 });
});

test.for([
  [
    ["贵州茅台", "1600519"],
    ["贵州茅台", "1600519"],
  ],
  [
    ["600519.SSE", "1.600519, 1#600519, 0.600519"],
    ["600519.SSE", "1.600519", "1#600519", "0.600519"],
  ],
  [["1600000\n0|000858"], ["1600000", "0|000858"]],
])("%j is quoted as it was typed", ([entries, inputs]) => {
  expect(readShareList(context, entries).map(({ input }) => input)).toEqual(inputs);
});
