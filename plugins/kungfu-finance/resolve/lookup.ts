import pLimit from "p-limit";
import { ErrandError, hasCode, HOUR, MINUTE, quote, retryRead } from "../../core/index.ts";
import { getProfile, type Query } from "../client.ts";
import type { Instrument } from "../model.ts";
import type { KungfuContext } from "../settings.ts";
import type { Mention } from "./mentions.ts";

const FOUND_LIFETIME_MS = HOUR;
const UNKNOWN_LIFETIME_MS = 5 * MINUTE;
/** More than other reads get, since one look-up that gives up stops the whole list. */
const RETRIES = 5;

const PADDING = / (?=\p{sc=Han})|(?<=\p{sc=Han}) /gu;

/** Exchanges write some names padded or in full width (万 科Ａ), and Kungfu may hold either form. */
function queriesFor(mention: Mention): Query[] {
  if ("listing" in mention) return [mention.listing];
  if ("flaw" in mention) return [];
  const plain = mention.name.replaceAll(PADDING, "");
  const wide = plain.replace(/(?<=\p{sc=Han})[ab]$/iu, (letter) => (/a/i.test(letter) ? "Ａ" : "Ｂ"));
  const spellings = new Set([plain.toUpperCase(), wide, mention.name]);
  return [...spellings].map((instrument_name) => ({ instrument_name }));
}

/** Kungfu publishes no rate limit, so a 429 halves the number in flight, and each good round adds one back. */
function pacedRequests(context: KungfuContext): (query: Query) => Promise<Instrument | null> {
  const { concurrency } = context.settings;
  const limit = pLimit(concurrency);
  let width = concurrency;

  async function attempt(query: Query): Promise<Instrument | null> {
    try {
      const found = await getProfile(context, query);
      width = Math.min(width + 1 / width, concurrency);
      return found;
    } catch (error) {
      if (hasCode(error, "rate_limited")) width = Math.max(width / 2, 1);
      throw error;
    } finally {
      limit.concurrency = Math.floor(width);
    }
  }

  return (query) => limit(() => retryRead(context, () => attempt(query), { retries: RETRIES }));
}

/** A refused key is reported as it is. Any other failure says how far the list got. */
function unfinished(error: unknown, { input }: Mention, done: number, total: number): unknown {
  if (!(error instanceof ErrandError) || ["unauthorized", "forbidden"].includes(error.code)) return error;
  const message =
    `${error.message} So ${quote(input)} could not be checked, which does not make it invalid. Nothing was added. ` +
    `${done} of ${total} entries were checked and are remembered: the same call goes on from there.`;
  return new ErrandError(error.code, message, error.facts);
}

/**
 * What Kungfu knows of each mention, or null where it knows nothing. Each distinct query is sent once and its answer
 * cached at once, so a call that is cut short leaves less for the next.
 */
export async function lookUp(caller: KungfuContext, mentions: Mention[]): Promise<(Instrument | null)[]> {
  const stop = new AbortController();
  const context = { ...caller, signal: AbortSignal.any([caller.signal, stop.signal]) };
  const request = pacedRequests(context);
  const answers = new Map<string, Promise<Instrument | null>>();

  async function load(key: string, query: Query): Promise<Instrument | null> {
    const known = context.cache.get<Instrument | null>(key);
    if (known !== undefined) return known;
    const found = await request(query);
    context.cache.set(key, found, found ? FOUND_LIFETIME_MS : UNKNOWN_LIFETIME_MS);
    return found;
  }

  async function find(mention: Mention): Promise<Instrument | null> {
    for (const query of queriesFor(mention)) {
      const key = JSON.stringify(query);
      const answer = answers.get(key) ?? load(key, query);
      answers.set(key, answer);
      const found = await answer;
      if (found) return found;
    }
    return null;
  }

  let done = 0;
  return Promise.all(
    mentions.map(async (mention) => {
      try {
        const found = await find(mention);
        done += 1;
        return found;
      } catch (error) {
        stop.abort();
        throw unfinished(error, mention, done, mentions.length);
      }
    }),
  );
}
