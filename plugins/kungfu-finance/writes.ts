import {
  type Attempt,
  ErrandError,
  messageOf,
  MINUTE,
  type Plan,
  type Reply,
  SECOND,
  unreadableAnswer,
  valueAt,
  type WriteContext,
} from "../core/index.ts";
import { instrumentsIn, postInstruments, refusalIn, symbolsIn } from "./client.ts";
import { approvalFor } from "./format/prompt.ts";
import {
  addedReply,
  askForColumn,
  askForCorrections,
  askForShares,
  nothingNewReply,
  shortfallReply,
} from "./format/replies.ts";
import { wordingFor } from "./format/wording.ts";
import { type Batch, type Bucket, type Candidate, symbolOf } from "./model.ts";
import { sortBatch, withoutHeld } from "./resolve/batch.ts";
import { type BucketArguments, resolveBucket } from "./resolve/buckets.ts";
import { identify, withHints } from "./resolve/identify.ts";
import { readShareList } from "./resolve/list.ts";
import type { KungfuContext, Settings } from "./settings.ts";

/** How long after its timeout a request may still take effect. Until then, a share's absence proves nothing. */
const LATE_EFFECT_MS = 5 * MINUTE;
const SECOND_LOOK_MS = 2 * SECOND;

export interface AdditionArguments extends BucketArguments {
  instruments?: string[];
}

export interface Addition {
  bucket: Bucket;
  batch: Batch;
}

export async function planAddition(args: AdditionArguments, context: KungfuContext): Promise<Plan<Addition> | Reply> {
  const words = wordingFor(context);
  const pieces = readShareList(context, args.instruments ?? []);
  const lacksShares = pieces.every((piece) => "isUnread" in piece);
  const { hasNamesake, ...bucket } = await resolveBucket(context, args, { action: "add", lacksShares });
  if (lacksShares) return askForShares(bucket, words);

  const held = await instrumentsIn(context, bucket);
  const findings = await identify(context, pieces);
  const unclear = findings.find((finding) => "isUnclear" in finding);
  if (unclear) return askForColumn(bucket, unclear.input, words);
  const batch = sortBatch(await withHints(context, findings, held), new Set(held.map(symbolOf)), words);
  if (batch.fresh.length + batch.duplicates.length === 0) return askForCorrections(bucket, batch, words);
  if (batch.fresh.length === 0) return nothingNewReply(bucket, batch, words);

  const target = bucket.bucket_id;
  const parts = batch.fresh.map(({ instrument }) => ({ target, request: symbolOf(instrument) }));
  return { ...approvalFor({ ...bucket, hasNamesake }, batch, words), target, parts, action: { bucket, batch } };
}

async function arrivals(context: KungfuContext, { bucket, batch }: Addition): Promise<Candidate[]> {
  const held = await symbolsIn(context, bucket);
  return batch.fresh.filter(({ instrument }) => held.has(symbolOf(instrument)));
}

/** Only `success: true` is taken on trust. After any other answer the bucket decides: a batch may not be atomic. */
async function send(context: KungfuContext, { bucket, batch }: Addition): Promise<Reply> {
  const words = wordingFor(context);
  const instruments = batch.fresh.map(({ instrument }) => instrument);
  const answer = await postInstruments(context, bucket, instruments);
  if (valueAt(answer, "success") === true) return addedReply(bucket, batch, answer, words);

  const refusal = refusalIn(answer);
  const doubt = refusal ?? unreadableAnswer(context.service.title, "neither success nor failure");
  const added = await arrivals(context, { bucket, batch }).catch((error: unknown) => {
    const message = `${doubt.message} The bucket could not be read afterwards. ${messageOf(error)}`;
    throw new ErrandError(doubt.code, message, { inDoubt: true });
  });
  if (!refusal && added.length === instruments.length) return addedReply(bucket, batch, answer ?? null, words);
  if (!refusal || added.length === 0) throw doubt;
  const { code, message } = refusal;
  return shortfallReply(bucket, batch, { code, message: words.failure(code, message), added }, words);
}

export async function performAddition(
  { bucket, batch: planned }: Addition,
  context: WriteContext<Settings>,
): Promise<Reply> {
  const words = wordingFor(context);
  // Shares may have arrived while the prompt was open, and nothing says that Kungfu ignores a second copy.
  const batch = withoutHeld(planned, await symbolsIn(context, bucket), words);
  if (batch.fresh.length === 0) return nothingNewReply(bucket, batch, words);
  return context.write(() => send(context, { bucket, batch }));
}

export async function settleAddition(
  { action, startedAt }: Attempt<Addition>,
  context: KungfuContext,
): Promise<Reply | undefined> {
  const { bucket, batch } = action;
  const words = wordingFor(context);
  const mayStillArrive = context.clock.now() - startedAt < context.settings.timeoutMs + LATE_EFFECT_MS;
  let added = await arrivals(context, action);
  if (added.length < batch.fresh.length && mayStillArrive) {
    await context.clock.sleep(SECOND_LOOK_MS, context.signal);
    added = await arrivals(context, action);
  }
  if (added.length === batch.fresh.length) {
    return addedReply(bucket, batch, { success: true, message: words.confirmedByReading }, words);
  }
  if (mayStillArrive) return undefined;
  return shortfallReply(bucket, batch, { code: "not_added", message: words.neverConfirmed, added }, words);
}
