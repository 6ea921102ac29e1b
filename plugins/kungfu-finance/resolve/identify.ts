import { ErrandError, quote } from "../../core/index.ts";
import { instrumentLabel } from "../format/labels.ts";
import { type Wording, wordingFor } from "../format/wording.ts";
import { type Candidate, type Instrument, type Skip, symbolOf } from "../model.ts";
import type { KungfuContext } from "../settings.ts";
import { checkCount } from "./list.ts";
import { type Market, openMarket, withNames } from "./lookup.ts";
import type { Mention, Piece, UnclearRow, Unread } from "./mentions.ts";
import { isDayName, isLabelOf, isSameName, unpadded } from "./names.ts";
import { confirmedLabel, settlePiece } from "./rows.ts";

/** These are about the key or the whole list, so trying again would not go on from anywhere. */
const FINAL_FAILURES = new Set(["unauthorized", "forbidden", "invalid_input"]);
/** Each share in a bucket may cost a look-up for its name, which is too much for a hint in a large one. */
const MAX_HELD_LOOK_UPS = 100;
const MAX_HINTS = 3;

export type Finding = Candidate | Skip | UnclearRow | Unread;

async function identifyName(market: Market, input: string, name: string, { reasons }: Wording): Promise<Finding> {
  const instrument = await market.byName(name);
  if (!instrument) return { input, reason: isDayName(name) ? reasons.day_name : reasons.unknown_name };
  if (instrument.instrument_name) return { input, instrument, isGuess: !isSameName(name, instrument.instrument_name) };
  return { input, instrument: { ...instrument, instrument_name: unpadded(name) }, isGuess: false, isUnconfirmed: true };
}

async function identifyMention(market: Market, mention: Mention, words: Wording): Promise<Finding> {
  const { input } = mention;
  if ("flaw" in mention) return { input, reason: words.reasons[mention.flaw] };
  if ("name" in mention) return identifyName(market, input, mention.name, words);

  const found = await market.byCode(mention.listing);
  if (!found) return { input, reason: words.reasons.unknown };
  if (symbolOf(found) !== symbolOf(mention.listing))
    return { input, reason: words.reasons.loose(instrumentLabel(found)) };
  if (mention.labels.length === 0) return { input, instrument: found, isGuess: false };
  const label = await confirmedLabel(market, mention, mention.labels, isLabelOf);
  if (label === undefined) return { input, reason: words.reasons.mismatch(instrumentLabel(found)) };
  return { input, instrument: { ...found, instrument_name: found.instrument_name ?? unpadded(label) }, isGuess: false };
}

/** What each piece of a list stands for, in its order. A look-up that fails says how far the list got. */
export async function identify(context: KungfuContext, pieces: Piece[]): Promise<Finding[]> {
  const words = wordingFor(context);
  const market = openMarket(context);
  let [shares, done] = [0, 0];

  async function findingsIn(piece: Piece): Promise<Finding[]> {
    const settled = await settlePiece(market, piece);
    shares += settled.filter((each) => !("isUnread" in each)).length;
    checkCount(context, shares);
    const findings = await Promise.all(
      settled.map(async (each) =>
        "isUnread" in each || "isUnclear" in each ? each : identifyMention(market, each, words),
      ),
    );
    done += 1;
    return findings;
  }

  function explain(error: unknown, { input }: Piece): never {
    if (!(error instanceof ErrandError) || FINAL_FAILURES.has(error.code)) throw error;
    const message = `${words.failure(error.code, error.message)} ${words.unchecked(quote(input), done, pieces.length)}`;
    throw new ErrandError(error.code, message, error.facts);
  }

  const findings = pieces.map((piece) => findingsIn(piece).catch((error: unknown) => explain(error, piece)));
  return (await Promise.all(findings)).flat();
}

/** Kungfu has no search, but a name that it does not know may be short for a share that the bucket holds. */
export async function withHints(context: KungfuContext, findings: Finding[], held: Instrument[]): Promise<Finding[]> {
  const { reasons, separator } = wordingFor(context);
  const isUnknownName = (finding: Finding): boolean => "reason" in finding && finding.reason === reasons.unknown_name;
  if (!findings.some(isUnknownName)) return findings;
  const { rows } = await withNames(context, held.slice(0, MAX_HELD_LOOK_UPS));
  return findings.map((finding) => {
    if (!isUnknownName(finding)) return finding;
    const alike = rows.filter(({ instrument_name }) => instrument_name && isLabelOf(finding.input, instrument_name));
    const labels = alike.slice(0, MAX_HINTS).map(instrumentLabel).join(separator);
    return labels ? { input: finding.input, reason: reasons.like_held(labels) } : finding;
  });
}
