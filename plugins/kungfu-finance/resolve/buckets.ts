import { blocked, EarlyReply, fold, matchByName, quote } from "../../core/index.ts";
import { listBuckets } from "../client.ts";
import { askForBucket } from "../format/replies.ts";
import { wordingFor } from "../format/wording.ts";
import type { Bucket, NamedBucket } from "../model.ts";
import type { KungfuContext } from "../settings.ts";

const MAX_ECHO_LENGTH = 80;

export interface BucketArguments {
  bucket_id?: string;
  bucket_name?: string;
}

interface Purpose {
  action: "add" | "get";
  /** A question about the bucket then asks for them too. */
  lacksShares?: boolean;
}

/** The very spelling wins, so that buckets which differ only in case or width can each be chosen. */
function matching(buckets: Bucket[], field: keyof Bucket, typed: string): Bucket[] {
  const identical = buckets.filter((bucket) => bucket[field] === typed.trim());
  if (identical.length > 0) return identical;
  if (field === "bucket_id") return buckets.filter(({ bucket_id }) => fold(bucket_id) === fold(typed));
  const { items, fit } = matchByName(typed, buckets, ({ name }) => [name]);
  return fit === "whole" ? items : [];
}

/** The one bucket that an id or a whole name stands for, or else the contract's question. */
export async function resolveBucket(
  context: KungfuContext,
  { bucket_id, bucket_name }: BucketArguments,
  { action, lacksShares = false }: Purpose,
): Promise<NamedBucket> {
  const words = wordingFor(context);
  const buckets = (await listBuckets(context)).map((row) => ({ bucket_id: row.bucket_id, name: row.name }));
  if (buckets.length === 0) throw new EarlyReply(blocked("empty_bucket_list", words.noBuckets));

  const typed = bucket_id ?? bucket_name;
  const attempted = { ...(bucket_id && { bucket_id }), ...(bucket_name && { bucket_name }) };
  const ask = (reason: string, question: string, options = buckets): EarlyReply =>
    new EarlyReply(askForBucket({ reason, question, options, lacksShares, ...(typed && { attempted }) }, words));
  const which = words.whichBucket[action];
  if (typed === undefined) throw ask("missing_bucket", which);
  if (bucket_id && bucket_name) throw ask("ambiguous_bucket_selector", `${words.idOrName} ${which}`);

  const matches = matching(buckets, bucket_id ? "bucket_id" : "name", typed);
  const echo = quote(typed, MAX_ECHO_LENGTH);
  if (!matches[0]) throw ask("bucket_not_found", `${words.noSuchBucket(echo)} ${which}`);
  if (matches.length > 1) throw ask("bucket_ambiguous", words.severalBuckets(echo), matches);
  return { ...matches[0], hasNamesake: matching(buckets, "name", matches[0].name).length > 1 };
}
