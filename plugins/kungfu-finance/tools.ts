import { Type } from "@sinclair/typebox";
import { cursorParameter, formatParameter, limitParameter, type ResultFields, toolsFor } from "../core/index.ts";
import { TOOL_FOR_ACTION } from "./format/present.ts";
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, showBucket, showBuckets } from "./reads.ts";
import { MAX_INSTRUMENTS } from "./resolve/list.ts";
import type { Settings } from "./settings.ts";
import { performAddition, planAddition, settleAddition } from "./writes.ts";

const { readTool, writeTool } = toolsFor<Settings>();

const bucketParameters = {
  bucket_id: Type.Optional(Type.String({ maxLength: 200 })),
  bucket_name: Type.Optional(Type.String({ maxLength: 200, description: "Whole name, in place of bucket_id" })),
};

const INSTRUMENT = ["instrument_id", "exchange_id", "instrument_name"];
const CONTRACT_FIELDS: ResultFields = { action: "string", message: "string" };

export const tools = [
  readTool({
    name: TOOL_FOR_ACTION.list,
    description: "List the person's Kungfu Finance buckets (票池, watchlists of China A-shares).",
    keywords: "stock lists, portfolios",
    parameters: Type.Object({ format: formatParameter }),
    result: { ...CONTRACT_FIELDS, buckets: "list", total: "number", count: "number", items: ["bucket_id", "name"] },
    untrusted: true,
    run: showBuckets,
  }),

  readTool({
    name: TOOL_FOR_ACTION.get,
    description: "List the shares in a Kungfu bucket (票池).",
    keywords: "stocks, tickers in a watchlist or portfolio, tracking",
    parameters: Type.Object({
      ...bucketParameters,
      limit: limitParameter(DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    result: {
      ...CONTRACT_FIELDS,
      bucket: "object",
      total: "number",
      count: "number",
      cursor: "string",
      items: INSTRUMENT,
    },
    untrusted: true,
    run: showBucket,
  }),

  writeTool({
    name: TOOL_FOR_ACTION.add,
    description: "Add China A-shares (股票) to a Kungfu bucket (票池). Skips unknown shares and duplicates.",
    keywords: "watch, track, follow a stock, ticker, watchlist",
    parameters: Type.Object({
      ...bucketParameters,
      instruments: Type.Optional(
        Type.Array(Type.String(), {
          description: `Up to ${MAX_INSTRUMENTS} names or codes as typed. An entry may be a whole pasted list or table`,
        }),
      ),
    }),
    result: {
      ...CONTRACT_FIELDS,
      bucket: "object",
      summary: "object",
      added: INSTRUMENT,
      not_added: INSTRUMENT,
      skipped_invalid: ["input", "reason"],
      skipped_duplicate: ["input", "reason", "instrument"],
      not_read: "list",
      upstream: "object",
    },
    untrusted: true,
    howToCheck: `${TOOL_FOR_ACTION.get} shows which shares the bucket holds.`,
    irreversible: "Kungfu offers a program no known way to take a share out of a bucket. Remove it in Kungfu itself.",
    plan: planAddition,
    perform: performAddition,
    settle: settleAddition,
  }),
];
