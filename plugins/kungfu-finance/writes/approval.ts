import { countThatFit, oneLine, type Plan } from "../../core/index.ts";
import type { Bucket } from "../client.ts";
import { bucketLabel } from "../format/replies.ts";
import { type Wording, wordingFor } from "../format/wording.ts";
import { type Instrument, instrumentLabel, nameOf } from "../model.ts";
import type { Batch } from "../resolve/batch.ts";
import type { KungfuContext } from "../settings.ts";

/** A little under what the host shows. Core would cut the rest by characters, where a count of shares says more. */
const PROMPT_BUDGET = 490;
const LONGEST_GUESS = 16;

/** Names with their codes while those fit, then names alone, then as many names as there is room for. */
function shareLines(instruments: Instrument[], room: number, words: Wording): string[] {
  const labels = instruments.map(instrumentLabel);
  if (labels.join("\n").length <= room) return labels;
  const names = instruments.map((instrument) => nameOf(instrument) || instrumentLabel(instrument));
  const all = names.join(words.separator);
  if (all.length <= room) return [all];
  const padded = names.map((name) => name + words.separator.slice(1));
  const shown = countThatFit(padded, room - words.notShown(names.length).length);
  return [names.slice(0, shown).join(words.separator), words.notShown(names.length - shown)];
}

/** What the person approves. Guesses come first, so that no cut can hide one. */
export function approvalFor(
  context: KungfuContext,
  bucket: Bucket,
  batch: Batch,
): Pick<Plan, "prompt" | "needsPerson"> {
  const words = wordingFor(context);
  const { fresh, invalid, duplicates } = batch;
  const guesses = fresh
    .filter(({ isGuess }) => isGuess)
    .map(({ input, instrument }) => `“${oneLine(input, LONGEST_GUESS)}” → ${instrumentLabel(instrument)}`);
  const exact = fresh.filter(({ isGuess }) => !isGuess).map(({ instrument }) => instrument);

  const needsPerson = guesses.length > 0 ? words.checkGuesses : undefined;
  const opening = [words.bucket(bucketLabel(bucket)), ...guesses];
  const ending = invalid.length + duplicates.length > 0 ? [words.skipping(invalid.length, duplicates.length)] : [];
  const room = PROMPT_BUDGET - [needsPerson, ...opening, ...ending].join("\n").length;
  const lines = [...opening, ...shareLines(exact, room, words), ...ending];
  return { prompt: { title: words.title(fresh.length), lines, language: context.settings.language }, needsPerson };
}
