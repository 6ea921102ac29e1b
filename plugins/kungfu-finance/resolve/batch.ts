import { instrumentLabel } from "../format/labels.ts";
import type { Wording } from "../format/wording.ts";
import { type Batch, type Candidate, symbolOf } from "../model.ts";
import type { Finding } from "./identify.ts";

/** As many as any approval prompt has room for, so that no guess is approved unseen. */
const MAX_GUESSES = 5;

/** Moves what the bucket already holds from the fresh shares to the duplicates. */
export function withoutHeld(batch: Batch, held: Set<string>, { reasons }: Wording): Batch {
  const isHeld = ({ instrument }: Candidate): boolean => held.has(symbolOf(instrument));
  const skips = batch.fresh
    .filter(isHeld)
    .map(({ input, instrument }) => ({ input, reason: reasons.held, instrument }));
  const fresh = batch.fresh.filter((candidate) => !isHeld(candidate));
  return { ...batch, fresh, duplicates: [...batch.duplicates, ...skips] };
}

/** `held` has the symbols that are in the bucket. */
export function sortBatch(findings: Finding[], held: Set<string>, { reasons }: Wording): Batch {
  const unread = new Set(findings.filter((finding) => "isUnread" in finding).map(({ input }) => input));
  const batch: Batch = { fresh: [], invalid: [], duplicates: [], unread: [...unread] };
  const seen = new Set<string>();
  for (const finding of findings) {
    if ("reason" in finding) batch.invalid.push(finding);
    if (!("isGuess" in finding)) continue;
    const { input, instrument, isGuess } = finding;
    const symbol = symbolOf(instrument);
    if (seen.has(symbol) || held.has(symbol)) {
      batch.duplicates.push({ input, reason: seen.has(symbol) ? reasons.repeated : reasons.held, instrument });
    } else if (isGuess && batch.fresh.filter((candidate) => candidate.isGuess).length === MAX_GUESSES) {
      batch.invalid.push({ input, reason: reasons.loose(instrumentLabel(instrument)) });
      continue;
    } else {
      batch.fresh.push(finding);
    }
    seen.add(symbol);
  }
  return batch;
}
