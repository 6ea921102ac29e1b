import {
  completed,
  countThatFit,
  type Details,
  failed,
  type Format,
  joinParts,
  listReply,
  needsInput,
  oneLine,
  quote,
  type Reply,
} from "../../core/index.ts";
import type { Bucket } from "../client.ts";
import { instrumentLabel } from "../model.ts";
import type { Batch, Candidate, Skip } from "../resolve/batch.ts";
import type { Wording } from "./wording.ts";

/** A reply has up to four lists. */
const LIST_BUDGET = 2200;

export const TOOL_FOR_ACTION = { list: "kungfu_list_buckets", add: "kungfu_add_instruments" };

/** The contract names the action on every reply. Programs read only `details`, so a refusal's words go there too. */
export function present(reply: Reply, tool: string): Reply {
  const action = tool === TOOL_FOR_ACTION.list ? "list" : "add";
  const needsMessage = reply.status === "blocked" || reply.status === "unknown";
  return { ...reply, details: { action, ...reply.details, ...(needsMessage && { message: reply.text }) } };
}

export function bucketLabel({ bucket_id, name }: Bucket): string {
  return `${quote(oneLine(name, 40))} (${oneLine(bucket_id)})`;
}

function bucketLine(bucket: Bucket): string {
  return `- ${bucketLabel(bucket)}`;
}

/** Nothing at all for an empty list. */
function section(heading: string, lines: string[], words: Wording): string {
  if (lines.length === 0) return "";
  const shown = countThatFit(lines, LIST_BUDGET);
  return joinParts([heading, ...lines.slice(0, shown), shown < lines.length && words.more(lines.length - shown)], "\n");
}

function candidateLine({ input, instrument, isGuess }: Candidate): string {
  return `- ${isGuess ? `${quote(input)} → ` : ""}${instrumentLabel(instrument)}`;
}

function skipLine({ input, reason, instrument }: Skip): string {
  return `- ${quote(input)}${instrument ? ` → ${instrumentLabel(instrument)}` : ""}: ${reason}`;
}

function skipSections({ invalid, duplicates }: Batch, words: Wording): string[] {
  return [
    section(words.invalid(invalid.length), invalid.map(skipLine), words),
    section(words.duplicates(duplicates.length), duplicates.map(skipLine), words),
  ];
}

export function bucketList(buckets: (Bucket & Details)[], format: Format, words: Wording): Reply {
  const total = buckets.length;
  return listReply({
    format,
    heading: total === 0 ? words.noBuckets : words.buckets(total),
    rows: buckets,
    line: bucketLine,
    item: ({ bucket_id, name }) => ({ bucket_id, name }),
    after: (shown) => ({
      note: shown < total ? words.more(total - shown) : undefined,
      details: { buckets, total, ...(total === 0 && { message: words.noBuckets }) },
    }),
  });
}

interface BucketQuestion {
  reason: string;
  question: string;
  options: Bucket[];
  hasInstruments: boolean;
  attempted?: Details;
}

export function askForBucket({ question, options, hasInstruments, ...rest }: BucketQuestion, words: Wording): Reply {
  const prompt = joinParts(
    [section(question, options.map(bucketLine), words), !hasInstruments && words.whichShares],
    "\n",
  );
  const missing = hasInstruments ? ["bucket"] : ["bucket", "instruments"];
  return needsInput({ prompt, missing, ...rest, options: { buckets: options } });
}

export function askForInstruments(bucket: Bucket, words: Wording): Reply {
  const prompt = `${words.bucket(bucketLabel(bucket))}\n${words.whichShares}`;
  return needsInput({ prompt, missing: ["instruments"], reason: "missing_instruments", bucket });
}

export function askForCorrections(bucket: Bucket, invalid: Skip[], words: Wording): Reply {
  const prompt = `${words.bucket(bucketLabel(bucket))}\n${section(words.noneValid, invalid.map(skipLine), words)}`;
  const reason = "all_instruments_invalid";
  return needsInput({ prompt, missing: ["instruments"], reason, bucket, skipped_invalid: invalid });
}

/** `added` is the part of the batch's fresh shares that reached the bucket. */
function tally(bucket: Bucket, { fresh, invalid, duplicates }: Batch, added: Candidate[]): Details {
  return {
    bucket,
    summary: {
      requested: fresh.length + invalid.length + duplicates.length,
      added: added.length,
      skipped_invalid: invalid.length,
      skipped_duplicate: duplicates.length,
    },
    // The host cuts a long result from its end, and these are the entries that the person must correct.
    skipped_invalid: invalid,
    added: added.map(({ instrument }) => instrument),
    skipped_duplicate: duplicates,
  };
}

function addedSection(bucket: Bucket, added: Candidate[], words: Wording): string {
  return section(words.added(added.length, bucketLabel(bucket)), added.map(candidateLine), words);
}

export function addedReply(bucket: Bucket, batch: Batch, upstream: unknown, words: Wording): Reply {
  const text = joinParts([addedSection(bucket, batch.fresh, words), ...skipSections(batch, words)], "\n");
  return completed(text, { upstream, ...tally(bucket, batch, batch.fresh) });
}

export function nothingNewReply(bucket: Bucket, batch: Batch, words: Wording): Reply {
  const message = words.nothingNew(bucketLabel(bucket));
  const text = joinParts([message, ...skipSections(batch, words)], "\n");
  return completed(text, { upstream: { success: true, message }, ...tally(bucket, batch, []) });
}

interface Shortfall {
  code: string;
  message: string;
  added: Candidate[];
}

/** A write that failed, with exactly which shares reached the bucket all the same. */
export function shortfallReply(bucket: Bucket, batch: Batch, shortfall: Shortfall, words: Wording): Reply {
  const { code, message, added } = shortfall;
  const rest = batch.fresh.filter((candidate) => !added.includes(candidate));
  const notAdded = section(words.notAdded(rest.length), rest.map(candidateLine), words);
  const details = { ...tally(bucket, batch, added), not_added: rest.map(({ instrument }) => instrument) };
  const text = joinParts([message, addedSection(bucket, added, words), notAdded, ...skipSections(batch, words)], "\n");
  return { ...failed(code, message, { ...details, ...(added.length > 0 && { partial: true }) }), text };
}
