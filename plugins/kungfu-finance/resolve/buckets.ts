import { blocked, EarlyReply, matchByName, quote } from "../../core/index.ts";
import { type Bucket, listBuckets } from "../client.ts";
import { askForBucket } from "../format/replies.ts";
import { wordingFor } from "../format/wording.ts";
import type { KungfuContext } from "../settings.ts";

export interface BucketArguments {
  bucket_id?: string;
  bucket_name?: string;
}

/** The very spelling wins, so that buckets which differ only in case or width can each be chosen. */
function matching(buckets: Bucket[], field: keyof Bucket, typed: string): Bucket[] {
  const identical = buckets.filter((bucket) => bucket[field] === typed.trim());
  if (identical.length > 0) return identical;
  const { items, fit } = matchByName(typed, buckets, (bucket) => [bucket[field]]);
  return fit === "whole" ? items : [];
}

/** The one bucket that an id or a whole name stands for. A question about it also asks for missing instruments. */
export async function resolveBucket(
  context: KungfuContext,
  { bucket_id, bucket_name }: BucketArguments,
  hasInstruments: boolean,
): Promise<Bucket> {
  const words = wordingFor(context);
  const buckets = (await listBuckets(context)).map((row) => ({ bucket_id: row.bucket_id, name: row.name }));
  if (buckets.length === 0) throw new EarlyReply(blocked("empty_bucket_list", words.noBuckets));

  const typed = bucket_id ?? bucket_name;
  const attempted = { ...(bucket_id && { bucket_id }), ...(bucket_name && { bucket_name }) };
  const ask = (reason: string, question: string, options = buckets): EarlyReply =>
    new EarlyReply(askForBucket({ reason, question, options, hasInstruments, ...(typed && { attempted }) }, words));
  if (typed === undefined) throw ask("missing_bucket", words.whichBucket);
  if (bucket_id && bucket_name) throw ask("ambiguous_bucket_selector", words.idOrName);

  const matches = matching(buckets, bucket_id ? "bucket_id" : "name", typed);
  if (!matches[0]) throw ask("bucket_not_found", words.noSuchBucket(quote(typed, 80)));
  if (matches.length > 1) throw ask("bucket_ambiguous", words.severalBuckets(quote(typed, 80)), matches);
  return matches[0];
}
