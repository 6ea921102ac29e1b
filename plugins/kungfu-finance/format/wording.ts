import { plural } from "../../core/index.ts";
import type { KungfuContext } from "../settings.ts";

const en = {
  separator: ", ",
  more: (count: number) => `… and ${count} more, which are in details.`,

  buckets: (count: number) => `${plural(count, "bucket")}:`,
  noBuckets: "This account has no buckets. Create one in Kungfu first.",
  whichBucket: "Which bucket should the shares go into?",
  idOrName: "Give either bucket_id or bucket_name, not both. Which bucket is meant?",
  noSuchBucket: (typed: string) => `There is no bucket ${typed}. Which one is meant?`,
  severalBuckets: (typed: string) => `More than one bucket is called ${typed}. Choose one by its bucket_id.`,
  whichShares: "Which shares should be added? Give names or codes, such as 贵州茅台 or 600519.SSE.",
  noneValid: "None of these shares was recognised, so nothing was added. Correct the names or codes.",
  bucket: (label: string) => `Bucket: ${label}`,

  title: (count: number) => `Add ${plural(count, "share")} to a bucket (Errands cannot undo this)`,
  checkGuesses: "Not an exact name: check each share marked →.",
  notShown: (count: number) => `${count} more not shown, all exact matches. To see each, send fewer.`,
  skipping: (invalid: number, duplicates: number) => `Skipped: ${invalid} invalid, ${duplicates} duplicate.`,

  added: (count: number, bucket: string) => `Added ${plural(count, "share")} to ${bucket}:`,
  notAdded: (count: number) => `${count} not added:`,
  nothingNew: (bucket: string) => `Nothing new for ${bucket}, so nothing was written.`,
  confirmedByReading: "Kungfu did not confirm the write, but the bucket now holds every share.",
  invalid: (count: number) => `${count} skipped as invalid:`,
  duplicates: (count: number) => `${count} skipped as duplicate:`,

  reasons: {
    unknown: "Kungfu knows no such share",
    short_code: "A code has six digits. If a spreadsheet dropped the leading zeros, put them back",
    beijing: "This is a Beijing code, and Kungfu covers only Shanghai and Shenzhen",
    unclear_row: "Several cells in this row look like codes. Paste only the column of codes",
    unreadable: "Not a name or a Shanghai or Shenzhen code",
    mismatch: (label: string) => `Kungfu matched this to ${label}. If that is meant, give its code alone`,
    repeated: "Repeated in this request",
    held: "Already in the bucket",
  },
};

export type Wording = typeof en;

const zh: Wording = {
  separator: "、",
  more: (count) => `……另有 ${count} 项，见 details。`,

  buckets: (count) => `共 ${count} 个票池：`,
  noBuckets: "当前账户还没有票池，请先在功夫中创建。",
  whichBucket: "要添加到哪个票池？",
  idOrName: "bucket_id 和 bucket_name 只能提供一个。要添加到哪个票池？",
  noSuchBucket: (typed) => `没有找到票池 ${typed}。要添加到哪个票池？`,
  severalBuckets: (typed) => `有多个票池名为 ${typed}，请用 bucket_id 指定一个。`,
  whichShares: "要添加哪些股票？请提供名称或代码，例如 贵州茅台 或 600519.SSE。",
  noneValid: "这些股票都无法识别，未添加任何股票。请更正名称或代码。",
  bucket: (label) => `票池：${label}`,

  title: (count) => `向票池添加 ${count} 只股票（Errands 无法撤销）`,
  checkGuesses: "名称不完全一致，请核对带 → 的股票。",
  notShown: (count) => `另有 ${count} 只未显示，均为精确匹配。如需逐一核对，请分批添加。`,
  skipping: (invalid, duplicates) => `跳过：无效 ${invalid} 项，重复 ${duplicates} 项。`,

  added: (count, bucket) => `已向票池 ${bucket} 添加 ${count} 只股票：`,
  notAdded: (count) => `未添加 ${count} 只：`,
  nothingNew: (bucket) => `没有需要加入票池 ${bucket} 的新股票，未写入。`,
  confirmedByReading: "功夫未确认这次写入，但票池中现已包含全部股票。",
  invalid: (count) => `跳过无效 ${count} 项：`,
  duplicates: (count) => `跳过重复 ${count} 项：`,

  reasons: {
    unknown: "未找到这只股票",
    short_code: "代码应为六位数字；如果表格去掉了开头的 0，请补全",
    beijing: "这是北交所代码，功夫只支持沪深两市",
    unclear_row: "这一行有多个单元格像代码，请只粘贴代码列",
    unreadable: "不是股票名称或沪深代码",
    mismatch: (label) => `查到的是 ${label}；如果正是这只，请只提供其代码`,
    repeated: "本次请求中重复",
    held: "已在票池中",
  },
};

/** All that the person is asked or told, in their language. Failures are worded for the model, in English. */
export function wordingFor({ settings }: KungfuContext): Wording {
  return { en, zh }[settings.language];
}
