import { type Static, type TSchema, Type } from "@sinclair/typebox";
import {
  type Details,
  ErrandError,
  expectShape,
  hasCode,
  hasShape,
  Http,
  invalidInput,
  refusedBy,
  retryRead,
  unreadableAnswer,
  valueAt,
} from "../core/index.ts";
import { wordingFor } from "./format/wording.ts";
import { type Bucket, type Instrument, type Listing, symbolOf } from "./model.ts";
import type { KungfuContext } from "./settings.ts";

const SOURCE = "Kungfu Finance";
const BUCKETS = "/api/instrument-buckets/buckets";
const ENTRIES = "/api/instrument-buckets/instruments";
const PROFILE = "/api/visualization/content";

/** How Kungfu answers for an unknown share is undocumented. These refuse the one input, not the account. */
const UNKNOWN_SHARE = new Set<number | undefined>([400, 404, 422]);

const Id = Type.String({ minLength: 1 });
const BucketRow = Type.Object({ bucket_id: Type.Union([Id, Type.Integer()]), name: Type.String() });
const ListingRow = Type.Object({ instrument_id: Id, exchange_id: Id });

/** Kungfu takes a name, or a code with its exchange, but never both. */
export type ProfileQuery = Listing | { instrument_name: string };

function connect(context: KungfuContext): Http {
  const { baseUrl, timeoutMs } = context.settings;
  const platform = context.env.KUNGFU_PLATFORM?.trim() || "openclaw";
  if (/[^ -~]/.test(platform)) throw invalidInput(wordingFor(context).badPlatform);
  return new Http(context, {
    baseUrl,
    timeoutMs,
    headers: { authorization: `Bearer ${context.key}`, "x-kungfu-platform": platform },
  });
}

/** Kungfu may refuse under HTTP 200. */
export function refusalIn(body: unknown): ErrandError | undefined {
  return valueAt(body, "success") === false ? refusedBy(SOURCE, body) : undefined;
}

/** An answer without `data` is a fault. Taken for an empty list, it would switch off the check for duplicates. */
async function readRows<Row extends TSchema>(
  context: KungfuContext,
  row: Row,
  path: string,
  query?: Record<string, string>,
): Promise<Static<Row>[]> {
  const body = await retryRead(context, () => connect(context).json({ path, query }));
  const refusal = refusalIn(body);
  if (refusal) throw refusal;
  return expectShape(Type.Array(row), valueAt(body, "data"), SOURCE);
}

/** Each row keeps whatever other fields Kungfu sent. */
export async function listBuckets(context: KungfuContext): Promise<(Bucket & Details)[]> {
  const rows = await readRows(context, BucketRow, BUCKETS);
  return rows.map((row) => ({ ...row, bucket_id: String(row.bucket_id) }));
}

function instrumentFrom(row: Listing): Instrument {
  const name = valueAt(row, "instrument_name");
  const { instrument_id, exchange_id } = row;
  return { instrument_id, exchange_id, ...(typeof name === "string" && name.trim() && { instrument_name: name }) };
}

export async function instrumentsIn(context: KungfuContext, { bucket_id }: Bucket): Promise<Instrument[]> {
  return (await readRows(context, ListingRow, ENTRIES, { bucket_id })).map(instrumentFrom);
}

export async function symbolsIn(context: KungfuContext, bucket: Bucket): Promise<Set<string>> {
  return new Set((await instrumentsIn(context, bucket)).map(symbolOf));
}

/** Plain text under HTTP 200 is one more way to say so. A web page is not: it comes from something in between. */
function meansUnknownShare(error: unknown): boolean {
  if (hasCode(error, "bad_reply")) return typeof error.facts.body === "string" && !/^\s*</.test(error.facts.body);
  return error instanceof ErrandError && UNKNOWN_SHARE.has(error.facts.httpStatus);
}

/** One request, not retried. Null only when Kungfu answered that it knows no such share. */
export async function getProfile(context: KungfuContext, query: ProfileQuery): Promise<Instrument | null> {
  const body = await connect(context)
    .json({ path: PROFILE, query: { ...query } })
    .catch((error: unknown) => {
      if (meansUnknownShare(error)) return null;
      throw error;
    });
  if (!valueAt(body, "instrument_id") || !valueAt(body, "exchange_id")) return null;
  if (!hasShape(ListingRow, body)) throw unreadableAnswer(SOURCE, "a code or an exchange that is not text");
  return instrumentFrom(body);
}

/** One request, to be sent inside `context.write`. Resolves to Kungfu's answer, which may be a refusal. */
export function postInstruments(context: KungfuContext, bucket: Bucket, instruments: Instrument[]): Promise<unknown> {
  return connect(context).json({ path: ENTRIES, json: { bucket_id: bucket.bucket_id, instruments } });
}
