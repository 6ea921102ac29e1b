import { expect, test } from "vitest";
import { isLookUp } from "../stand-ins/kungfu-finance.ts";
import type { Fault } from "../stand-ins/server.ts";
import type { SetUpOptions } from "../support/fixture.ts";
import type { CallOptions, CallResult } from "../support/harness.ts";
import { begin, ENGLISH, LIST } from "./support.ts";

/** The text and the message are Chinese: no two English words in a row, but in what Kungfu said. */
function expectChinese({ text, details }: CallResult, pattern: RegExp) {
  const said = text.replace(/\n\[.*\]$/, "");
  expect(said).toMatch(pattern);
  for (const words of [said, details.error?.message ?? details.message]) {
    expect(words.replaceAll(/".*?"/g, "")).not.toMatch(/[a-z]{2} [a-z]{2}/i);
  }
}

test.for<[Fault, RegExp]>([
  [
    { answer: { status: 401, json: { detail: "key expired" } } },
    /拒绝了密钥（HTTP 401: "key expired"；.*kungfu\.apiKey）/,
  ],
  [{ answer: { status: 402 } }, /付费（HTTP 402）/],
  [{ answer: { status: 403 } }, /拒绝访问/],
  [{ answer: { status: 404 } }, /未找到.*kungfu\.baseUrl/],
  [{ answer: { status: 429, headers: { "retry-after": "3600" } } }, /限制请求频率（HTTP 429；1 h）/],
  [{ answer: { status: 500 } }, /服务端出错/],
  [{ answer: "drop" }, /连接中断/],
  [{ answer: { text: "<html>" } }, /无法读取/],
  [{ answer: { json: { success: false, message: "plan expired" } } }, /拒绝了请求（"plan expired"）/],
  [{ on: isLookUp, answer: { status: 503 } }, /HTTP 503.*未能核对 "贵州茅台".*1 项中已核对并记住 0 项/],
  [{ on: "write", answer: { status: 400 } }, /拒绝了请求.*未做任何更改。/],
  [{ on: "write", answer: "drop" }, /^结果未知.*请勿重复添加/],
])("%j is told in Chinese", async ([fault, pattern]) => {
  const { add, world } = await begin();
  world.server.inject(fault);
  expectChinese(await add(["贵州茅台"]), pattern);
});

test.for<[SetUpOptions, CallOptions, RegExp]>([
  [{}, { approval: "deny" }, /没有批准/],
  [{}, { approval: "no-hook" }, /需要用户在确认提示中批准/],
  [{}, { sender: { channel: "telegram", id: "99" } }, /只有所有者.*"telegram:99"/],
  [{ config: { readOnly: true } }, {}, /只读模式已开启（plugins.*readOnly）/],
  [{ settings: { apiKey: "" } }, {}, /尚未配置（KUNGFU_OPENKEY；.*apiKey）/],
  [{ settings: { enabled: false } }, {}, /已停用/],
  [{ env: { KUNGFU_PLATFORM: "桌面" } }, {}, /环境变量 KUNGFU_PLATFORM/],
])("a refusal under %j %j is told in Chinese", async ([options, how, pattern]) => {
  expectChinese(await (await begin(options)).add(["贵州茅台"], how), pattern);
});

test("a service that is down, and a part that got in, are told in Chinese", async () => {
  const { add, world, errands } = await begin();
  Object.assign(world, { capacity: 1, atomic: false });
  expectChinese(await add(["贵州茅台", "招商银行"]), /"bucket is full".*添加 1 只.*未添加 1 只/s);
  await world.server.stop();
  expectChinese(await errands.call(LIST), /无法连接功夫（ECONNREFUSED/);
});

test("a wrong argument or setting keeps the words that name it", async () => {
  const { errands, add } = await begin({ config: { timeZone: "Mars" } });
  expect((await errands.call(LIST, { colour: 1 })).text).toMatch(/^参数有误：.*"colour"/);
  expect((await add(["贵州茅台"])).text).toMatch(/^设置有误：.*timeZone/);
});

test("in English nothing is reworded", async () => {
  const { add } = await begin(ENGLISH);
  const { details } = await add(["贵州茅台"], { approval: "deny" });
  expect(details.message).toBe("Nothing was done: the person did not approve it.");
});
