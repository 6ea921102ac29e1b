import { joinParts, type Plan, type PromptLine } from "../../core/index.ts";
import type { Batch, Candidate, NamedBucket } from "../model.ts";
import { candidateLabel, instrumentLabel, nameOf, skipLabel } from "./labels.ts";
import type { Wording } from "./wording.ts";

/** More shares than this share a line, since the host's prompt has room for few lines. */
const MAX_SHARE_LINES = 12;

function listLine(label: string, entries: string[], { separator }: Wording): PromptLine[] {
  return entries.length > 0 ? [{ label, text: entries.join(separator) }] : [];
}

/** An unconfirmed name says nothing without its code. */
function shortLabel({ instrument, isUnconfirmed }: Candidate): string {
  return (!isUnconfirmed && nameOf(instrument)) || instrumentLabel(instrument);
}

/** What the person approves. Guesses come first, so that no cut can hide one. */
export function approvalFor(bucket: NamedBucket, batch: Batch, words: Wording): Pick<Plan, "prompt" | "needsPerson"> {
  const { fresh, invalid, duplicates, unread = [] } = batch;
  const guesses = fresh.filter(({ isGuess }) => isGuess);
  const others = fresh.filter(({ isGuess }) => !isGuess);
  const skips = [...invalid, ...duplicates];

  const opening = [
    { label: joinParts([words.bucket, bucket.hasNamesake && bucket.bucket_id], " "), text: bucket.name },
    ...guesses.map(candidateLabel),
  ];
  const ending = listLine(words.unread, unread, words);
  const everything = (): PromptLine[] => [
    ...opening,
    ...others.map(candidateLabel),
    ...skips.map((skip) => words.skipped(skipLabel(skip))),
    ...ending,
  ];
  const summary = (): PromptLine[] => [
    ...opening,
    ...listLine(words.adding(others.length), others.map(shortLabel), words),
    ...listLine(
      words.invalid(invalid.length),
      invalid.map(({ input }) => input),
      words,
    ),
    ...listLine(
      words.duplicates(duplicates.length),
      duplicates.map(({ input }) => input),
      words,
    ),
    ...ending,
  ];
  const body =
    fresh.length + skips.length > MAX_SHARE_LINES ? { lines: summary(), inFull: everything } : { lines: everything() };

  const isAnyUnconfirmed = fresh.some(({ isUnconfirmed }) => isUnconfirmed);
  const doubts = joinParts([guesses.length > 0 && words.checkGuesses, isAnyUnconfirmed && words.checkCodes], " ");
  return {
    prompt: { title: words.title, ...body, language: words.language },
    needsPerson: doubts || undefined,
  };
}
