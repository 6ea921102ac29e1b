import { plural } from "../../core/index.ts";
import type { Settings } from "../settings.ts";
import { failureInChinese } from "./failures.ts";

const en = {
  language: "en" as Settings["language"],
  separator: ", ",
  colon: ":",
  more: (count: number) => `… and ${count} more, which are in details.`,
  nextPage: (count: number, cursor: string) => `${count} more: repeat the call with cursor ${cursor}`,

  buckets: (count: number) => `${plural(count, "bucket")}:`,
  noBuckets: "This account has no buckets. Create one in Kungfu first.",
  holds: (bucket: string, count: number) => `${bucket} holds ${plural(count, "share")}:`,
  holdsNothing: (bucket: string) => `${bucket} holds no shares.`,
  namesMissing: "Some names could not be looked up, so those shares are shown by code alone.",

  whichBucket: { add: "Which bucket should the shares go into?", get: "Which bucket should be shown?" },
  idOrName: "Give either bucket_id or bucket_name, not both.",
  noSuchBucket: (typed: string) => `There is no bucket ${typed}.`,
  severalBuckets: (typed: string) => `More than one bucket is called ${typed}. Choose one by its bucket_id.`,
  chosenBucket: (label: string) => `Bucket: ${label}`,
  whichShares: "Which shares should be added? Give names or codes, such as 贵州茅台 or 600519.SSE.",
  whichColumn: (row: string) =>
    `Nothing was added: the text leaves open which A-share, if any, ${row} stands for. Read the list yourself, and ` +
    "call again with only its A-shares, one an entry, as codes with their exchange (600519.SH) or else as names. " +
    "Leave out quantities, prices, headings, funds, indices and other markets, and tell the person what you left out.",
  noneValid: "None of these shares was recognised, so nothing was added. Correct the names or codes.",

  title: "Add shares to a bucket",
  bucket: "Bucket",
  adding: (count: number) => `Add ${count}`,
  skipped: (label: string) => `Skip ${label}`,
  checkGuesses: "Not an exact name: check each share marked →.",
  checkCodes: "Kungfu gave no name to compare with the typed one: check the codes.",

  added: (count: number, bucket: string) => `Added ${plural(count, "share")} to ${bucket}`,
  notAdded: (count: number) => `${count} not added`,
  invalid: (count: number) => `${count} skipped as invalid`,
  duplicates: (count: number) => `${count} skipped as duplicate`,
  unread: "Taken for other parts of a table, not for shares",
  nothingNew: (bucket: string) => `Nothing new for ${bucket}, so nothing was written.`,
  confirmedByReading: "Kungfu did not confirm the write, but the bucket now holds every share.",

  /** A failure that core worded. */
  failure: (_code: string, message: string) => message,
  nothingChanged: "Nothing was changed.",
  tooLong: (shares: number, lines: number, cells: number, lineCells: number, length: number) =>
    `One call takes at most ${shares} instruments, ${lines} lines, ${cells} cells (${lineCells} on one line) and ${length} characters. Send the list in parts.`,
  badPlatform: "The variable KUNGFU_PLATFORM must be one line of ASCII.",
  unchecked: (input: string, done: number, total: number) =>
    `So ${input} could not be checked, which does not make it invalid. Nothing was added. ${done} of ${total} ` +
    "entries were checked and are remembered: the same call goes on from there.",
  neverConfirmed: "The write was never confirmed, and the bucket does not hold all of its shares.",

  reasons: {
    unknown: "Kungfu knows no such share",
    unknown_name: "Kungfu knows no such share. Give its full Chinese name or its code",
    like_held: (labels: string) =>
      `Kungfu knows no such share. The bucket already holds ${labels}. For another, give its full Chinese name or code`,
    day_name:
      "Kungfu does not know this name, which the exchange shortened for the day. Give the usual one or the code",
    short_code: "A code has six digits. If a spreadsheet dropped the leading zeros, put them back",
    beijing: "This is a Beijing code, and Kungfu covers only Shanghai and Shenzhen",
    unreadable: "Not a name or a Shanghai or Shenzhen code",
    loose: (label: string) => `Kungfu matched this to ${label}. If that is meant, give its code alone`,
    mismatch: (label: string) =>
      `The code and the name disagree: the code is that of ${label}. Which is meant? Give the code or the name alone`,
    repeated: "Repeated in this request",
    held: "Already in the bucket",
  },
};

export type Wording = typeof en;

const zh: Wording = {
  language: "zh",
  separator: "、",
  colon: "：",
  more: (count) => `……另有 ${count} 项，见 details。`,
  nextPage: (count, cursor) => `另有 ${count} 只：再次调用并传入 cursor ${cursor}`,

  buckets: (count) => `共 ${count} 个票池：`,
  noBuckets: "当前账户还没有票池，请先在功夫中创建。",
  holds: (bucket, count) => `票池 ${bucket} 共有 ${count} 只股票：`,
  holdsNothing: (bucket) => `票池 ${bucket} 中没有股票。`,
  namesMissing: "部分名称未能查到，这些股票只显示代码。",

  whichBucket: { add: "要添加到哪个票池？", get: "要查看哪个票池？" },
  idOrName: "bucket_id 和 bucket_name 只能提供一个。",
  noSuchBucket: (typed) => `没有找到票池 ${typed}。`,
  severalBuckets: (typed) => `有多个票池名为 ${typed}，请用 bucket_id 指定一个。`,
  chosenBucket: (label) => `票池：${label}`,
  whichShares: "要添加哪些股票？请提供名称或代码，例如 贵州茅台 或 600519.SSE。",
  whichColumn: (row) =>
    `未添加任何股票：无法确定 ${row} 指的是哪只 A 股。请你自行读懂这份列表后再次调用，每项只写一只 A 股：带交易所的代码（如 600519.SH），没有代码时写名称。` +
    "不要包含数量、价格、标题、基金、指数和其他市场的证券，并告诉用户略去了什么。",
  noneValid: "这些股票都无法识别，未添加任何股票。请更正名称或代码。",

  title: "向票池添加股票",
  bucket: "票池",
  adding: (count) => `添加 ${count} 只`,
  skipped: (label) => `跳过 ${label}`,
  checkGuesses: "名称不完全一致，请核对带 → 的股票。",
  checkCodes: "功夫未返回名称，无法与输入的名称比对，请核对代码。",

  added: (count, bucket) => `已向票池 ${bucket} 添加 ${count} 只股票`,
  notAdded: (count) => `未添加 ${count} 只`,
  invalid: (count) => `跳过无效 ${count} 项`,
  duplicates: (count) => `跳过重复 ${count} 项`,
  unread: "视为表格的其他内容，未当作股票",
  nothingNew: (bucket) => `没有需要加入票池 ${bucket} 的新股票，未写入。`,
  confirmedByReading: "功夫未确认这次写入，但票池中现已包含全部股票。",

  failure: failureInChinese,
  nothingChanged: "未做任何更改。",
  tooLong: (shares, lines, cells, lineCells, length) =>
    `每次最多 ${shares} 只股票、${lines} 行、${cells} 个单元格（每行 ${lineCells} 个）、${length} 个字符，请分批发送。`,
  badPlatform: "环境变量 KUNGFU_PLATFORM 必须是一行 ASCII 字符。",
  unchecked: (input, done, total) =>
    `因此未能核对 ${input}，这不表示它无效。未添加任何股票。${total} 项中已核对并记住 ${done} 项，再次发送同一请求即可继续。`,
  neverConfirmed: "这次写入始终未得到确认，票池中也没有包含全部股票。",

  reasons: {
    unknown: "未找到这只股票",
    unknown_name: "未找到这只股票；请提供完整的中文简称或代码",
    like_held: (labels) => `未找到这只股票；票池中已有 ${labels}，如果指的是别的股票，请提供完整的中文简称或代码`,
    day_name: "这是交易所当日的缩写名称，功夫中未找到；请提供常用名称或代码",
    short_code: "代码应为六位数字；如果表格去掉了开头的 0，请补全",
    beijing: "这是北交所代码，功夫只支持沪深两市",
    unreadable: "不是股票名称或沪深代码",
    loose: (label) => `查到的是 ${label}；如果正是这只，请只提供其代码`,
    mismatch: (label) => `代码与名称不符：该代码是 ${label}。要添加哪一只？请只提供代码或名称`,
    repeated: "本次请求中重复",
    held: "已在票池中",
  },
};

/** All that the person is asked or told, in their language. A setting that names none gets the default. */
export function wordingFor({ settings }: { settings: Settings }): Wording {
  return settings.language === "en" ? en : zh;
}
