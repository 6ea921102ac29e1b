import { fold } from "../../core/index.ts";
import type { Wording } from "../format/wording.ts";
import { type Instrument, instrumentLabel, symbolOf } from "../model.ts";
import type { Mention } from "./mentions.ts";

/** As many as an approval prompt can always show in full. */
const MOST_GUESSES = 5;

export interface Candidate {
  input: string;
  instrument: Instrument;
  /** Kungfu's name is not the one that was typed, so only a person can say that it is the share they meant. */
  isGuess: boolean;
}

export interface Skip {
  input: string;
  reason: string;
  instrument?: Instrument;
}

/** Every mention is in exactly one of these lists. */
export interface Batch {
  fresh: Candidate[];
  invalid: Skip[];
  duplicates: Skip[];
}

function comparable(name: string): string {
  return fold(name).replaceAll(" ", "");
}

/** A label may shorten the name (茅台), and the exchange marks and cuts a name on some days (XD贵州茅). */
function isLabelOf(label: string, name: string): boolean {
  const [typed = "", known = ""] = [label, name].map((text) => comparable(text).replace(/^(xd|xr|dr|\*?st)/, ""));
  return typed.length >= 2 && (known.includes(typed) || typed.includes(known));
}

function judge(mention: Mention, instrument: Instrument | null, { reasons }: Wording): Candidate | Skip {
  const { input } = mention;
  if ("flaw" in mention) return { input, reason: reasons[mention.flaw] };
  if (!instrument) return { input, reason: reasons.unknown };
  const name = instrument.instrument_name;
  if ("name" in mention) return { input, instrument, isGuess: comparable(name ?? "") !== comparable(mention.name) };

  const { listing, labels } = mention;
  const isContradicted = name && labels.length > 0 && !labels.some((label) => isLabelOf(label, name));
  if (isContradicted || symbolOf(instrument) !== symbolOf(listing)) {
    return { input, reason: reasons.mismatch(instrumentLabel(instrument)) };
  }
  return { input, instrument, isGuess: !name && labels.length > 0 };
}

/** Moves what the bucket already holds from the fresh shares to the duplicates. */
export function withoutHeld(batch: Batch, held: Set<string>, { reasons }: Wording): Batch {
  const isHeld = ({ instrument }: Candidate): boolean => held.has(symbolOf(instrument));
  const skips = batch.fresh
    .filter(isHeld)
    .map(({ input, instrument }) => ({ input, reason: reasons.held, instrument }));
  const fresh = batch.fresh.filter((candidate) => !isHeld(candidate));
  return { ...batch, fresh, duplicates: [...batch.duplicates, ...skips] };
}

/** `found` holds Kungfu's answer for each mention, and `held` the symbols that are in the bucket. */
export function sortBatch(mentions: Mention[], found: (Instrument | null)[], held: Set<string>, words: Wording): Batch {
  const batch: Batch = { fresh: [], invalid: [], duplicates: [] };
  const seen = new Set<string>();
  for (const [index, mention] of mentions.entries()) {
    const verdict = judge(mention, found[index] ?? null, words);
    if ("reason" in verdict) {
      batch.invalid.push(verdict);
      continue;
    }
    const { input, instrument, isGuess } = verdict;
    const symbol = symbolOf(instrument);
    if (seen.has(symbol) || held.has(symbol)) {
      batch.duplicates.push({ input, reason: words.reasons[seen.has(symbol) ? "repeated" : "held"], instrument });
    } else if (isGuess && batch.fresh.filter((candidate) => candidate.isGuess).length === MOST_GUESSES) {
      batch.invalid.push({ input, reason: words.reasons.mismatch(instrumentLabel(instrument)) });
      continue;
    } else {
      batch.fresh.push(verdict);
    }
    seen.add(symbol);
  }
  return batch;
}
