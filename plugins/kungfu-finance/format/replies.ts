import {
  completed,
  countThatFit,
  type Details,
  failed,
  joinParts,
  needsInput,
  quote,
  type Reply,
} from "../../core/index.ts";
import type { Batch, Bucket, Candidate } from "../model.ts";
import { bucketLabel, candidateLabel, skipLabel } from "./labels.ts";
import type { Wording } from "./wording.ts";

/** A reply has up to five lists. */
const MAX_SECTION_LENGTH = 1700;

/** Nothing at all for an empty list. */
function section(heading: string, entries: string[], words: Wording): string {
  if (entries.length === 0) return "";
  const lines = entries.map((entry) => `- ${entry}`);
  const shown = countThatFit(lines, MAX_SECTION_LENGTH);
  return joinParts([heading, ...lines.slice(0, shown), shown < lines.length && words.more(lines.length - shown)], "\n");
}

function unreadSection({ unread = [] }: Batch, words: Wording): string {
  return section(
    words.unread + words.colon,
    unread.map((text) => quote(text)),
    words,
  );
}

function leftOutSections(batch: Batch, words: Wording): string[] {
  const { invalid, duplicates } = batch;
  return [
    section(words.invalid(invalid.length) + words.colon, invalid.map(skipLabel), words),
    section(words.duplicates(duplicates.length) + words.colon, duplicates.map(skipLabel), words),
    unreadSection(batch, words),
  ];
}

function unreadDetails({ unread = [] }: Batch): Details {
  return unread.length > 0 ? { not_read: unread } : {};
}

interface BucketQuestion {
  reason: string;
  question: string;
  options: Bucket[];
  lacksShares: boolean;
  attempted?: Details;
}

export function askForBucket({ question, options, lacksShares, ...rest }: BucketQuestion, words: Wording): Reply {
  const prompt = joinParts(
    [section(question, options.map(bucketLabel), words), lacksShares && words.whichShares],
    "\n",
  );
  const missing = lacksShares ? ["bucket", "instruments"] : ["bucket"];
  return needsInput({ prompt, missing, ...rest, options: { buckets: options } });
}

/** A question about the shares, which keeps the bucket. */
function askAboutShares(bucket: Bucket, question: string[], details: Details, words: Wording): Reply {
  const prompt = joinParts([words.chosenBucket(bucketLabel(bucket)), ...question], "\n");
  return needsInput({ prompt, missing: ["instruments"], bucket, ...details });
}

export function askForShares(bucket: Bucket, words: Wording): Reply {
  return askAboutShares(bucket, [words.whichShares], { reason: "missing_instruments" }, words);
}

export function askForColumn(bucket: Bucket, row: string, words: Wording): Reply {
  return askAboutShares(bucket, [words.whichColumn(quote(row))], { reason: "unclear_column" }, words);
}

export function askForCorrections(bucket: Bucket, batch: Batch, words: Wording): Reply {
  const question = [section(words.noneValid, batch.invalid.map(skipLabel), words), unreadSection(batch, words)];
  const details = { reason: "all_instruments_invalid", skipped_invalid: batch.invalid, ...unreadDetails(batch) };
  return askAboutShares(bucket, question, details, words);
}

/** `added` is the part of the batch's fresh shares that reached the bucket. */
function tally(bucket: Bucket, batch: Batch, added: Candidate[]): Details {
  const { fresh, invalid, duplicates } = batch;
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
    ...unreadDetails(batch),
    added: added.map(({ instrument }) => instrument),
    skipped_duplicate: duplicates,
  };
}

function addedSection(bucket: Bucket, added: Candidate[], words: Wording): string {
  return section(words.added(added.length, bucketLabel(bucket)) + words.colon, added.map(candidateLabel), words);
}

export function addedReply(bucket: Bucket, batch: Batch, upstream: unknown, words: Wording): Reply {
  const text = joinParts([addedSection(bucket, batch.fresh, words), ...leftOutSections(batch, words)], "\n");
  return completed(text, { upstream, ...tally(bucket, batch, batch.fresh) });
}

export function nothingNewReply(bucket: Bucket, batch: Batch, words: Wording): Reply {
  const message = words.nothingNew(bucketLabel(bucket));
  const text = joinParts([message, ...leftOutSections(batch, words)], "\n");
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
  const notAdded = section(words.notAdded(rest.length) + words.colon, rest.map(candidateLabel), words);
  const details = { ...tally(bucket, batch, added), not_added: rest.map(({ instrument }) => instrument) };
  const parts = [message, addedSection(bucket, added, words), notAdded, ...leftOutSections(batch, words)];
  const reply = failed(code, message, { ...details, ...(added.length > 0 && { partial: true }) });
  return { ...reply, text: joinParts(parts, "\n") };
}
