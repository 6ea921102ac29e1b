import { Type } from "@sinclair/typebox";
import {
  decodeCursor,
  encodeCursor,
  type Format,
  joinParts,
  listReply,
  type PageArguments,
  type Reply,
} from "../core/index.ts";
import { instrumentsIn, listBuckets } from "./client.ts";
import { bucketLabel, instrumentLabel } from "./format/labels.ts";
import { wordingFor } from "./format/wording.ts";
import { type BucketArguments, resolveBucket } from "./resolve/buckets.ts";
import { withNames } from "./resolve/lookup.ts";
import type { KungfuContext } from "./settings.ts";

export const DEFAULT_PAGE_SIZE = 100;
export const MAX_PAGE_SIZE = 300;

const Offset = Type.Integer({ minimum: 0 });

export async function showBuckets({ format }: { format?: Format }, context: KungfuContext): Promise<Reply> {
  const words = wordingFor(context);
  const buckets = await listBuckets(context);
  const total = buckets.length;
  return listReply({
    format,
    heading: total === 0 ? words.noBuckets : words.buckets(total),
    rows: buckets,
    line: (bucket) => `- ${bucketLabel(bucket)}`,
    item: ({ bucket_id, name }) => ({ bucket_id, name }),
    after: (shown) => ({
      note: shown < total ? words.more(total - shown) : undefined,
      details: { buckets, total, ...(total === 0 && { message: words.noBuckets }) },
    }),
  });
}

export async function showBucket(args: BucketArguments & PageArguments, context: KungfuContext): Promise<Reply> {
  const words = wordingFor(context);
  const { hasNamesake: _forPrompts, ...bucket } = await resolveBucket(context, args, { action: "get" });
  const entries = await instrumentsIn(context, bucket);
  const total = entries.length;
  const start = decodeCursor(context, Offset) ?? 0;
  const page = entries.slice(start, start + (args.limit ?? DEFAULT_PAGE_SIZE));
  const { rows, isPartial } = await withNames(context, page);
  return listReply({
    format: args.format,
    heading: total === 0 ? words.holdsNothing(bucketLabel(bucket)) : words.holds(bucketLabel(bucket), total),
    rows,
    line: (instrument) => `- ${instrumentLabel(instrument)}`,
    item: (instrument) => ({ ...instrument }),
    after(shown) {
      const next = start + shown;
      const cursor = next < total ? encodeCursor(context, next) : undefined;
      return {
        note: joinParts([isPartial && words.namesMissing, cursor && words.nextPage(total - next, cursor)], "\n"),
        details: { bucket, total, ...(cursor && { cursor }), ...(isPartial && { partial: true }) },
      };
    },
  });
}
