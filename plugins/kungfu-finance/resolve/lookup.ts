import pLimit from "p-limit";
import {
  ErrandError,
  hasCode,
  HOUR,
  MINUTE,
  retryRead,
  SECOND,
  throwIfAborted,
  withDeadline,
} from "../../core/index.ts";
import { getProfile, type ProfileQuery } from "../client.ts";
import { type Instrument, type Listing, symbolOf } from "../model.ts";
import type { KungfuContext } from "../settings.ts";
import { spellingsOf } from "./names.ts";

const FOUND_LIFETIME_MS = HOUR;
const UNKNOWN_LIFETIME_MS = 5 * MINUTE;
const NAMES_DEADLINE_MS = 20 * SECOND;
/** More than other reads get, since one look-up that gives up stops the whole list. */
const MAX_RETRIES = 5;

/** What Kungfu knows of a share. Null where it knows nothing. */
export interface Market {
  byCode(listing: Listing): Promise<Instrument | null>;
  byName(name: string): Promise<Instrument | null>;
}

/** Kungfu publishes no rate limit, so a 429 halves the number in flight, and each good round adds one back. */
function pacedRequests(context: KungfuContext): (query: ProfileQuery) => Promise<Instrument | null> {
  const { concurrency } = context.settings;
  const limit = pLimit(concurrency);
  let width = concurrency;

  async function attempt(query: ProfileQuery): Promise<Instrument | null> {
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

  return (query) => limit(() => retryRead(context, () => attempt(query), { retries: MAX_RETRIES }));
}

/**
 * Each distinct query is sent once and its answer cached at once, so a call that is cut short leaves less for the
 * next. The first look-up that fails ends the others, and all of them reject with its error.
 */
export function openMarket(context: KungfuContext): Market {
  const { cache } = context;
  const stop = new AbortController();
  const request = pacedRequests({ ...context, signal: AbortSignal.any([context.signal, stop.signal]) });
  const answers = new Map<string, Promise<Instrument | null>>();

  async function load(key: string, query: ProfileQuery): Promise<Instrument | null> {
    const known = cache.get<Instrument | null>(key);
    if (known !== undefined) return known;
    const found = await request(query).catch((error: unknown) => {
      stop.abort(error);
      throw stop.signal.reason;
    });
    cache.set(key, found, found ? FOUND_LIFETIME_MS : UNKNOWN_LIFETIME_MS);
    return found;
  }

  function ask(query: ProfileQuery): Promise<Instrument | null> {
    const key = JSON.stringify(query);
    const answer = answers.get(key) ?? load(key, query);
    answers.set(key, answer);
    return answer;
  }

  return {
    byCode: ({ instrument_id, exchange_id }) => ask({ instrument_id, exchange_id }),
    async byName(name) {
      for (const instrument_name of spellingsOf(name)) {
        const found = await ask({ instrument_name });
        if (found) return found;
      }
      return null;
    },
  };
}

/** A bucket's entries may be codes alone. Those answer the question too, so a look-up that fails costs only a name. */
export async function withNames(
  context: KungfuContext,
  entries: Instrument[],
): Promise<{ rows: Instrument[]; isPartial: boolean }> {
  const market = openMarket(withDeadline(context, NAMES_DEADLINE_MS));
  let isPartial = false;
  async function named(entry: Instrument): Promise<Instrument> {
    try {
      const found = entry.instrument_name ? null : await market.byCode(entry);
      return found && symbolOf(found) === symbolOf(entry) ? found : entry;
    } catch (error) {
      if (!(error instanceof ErrandError)) throw error;
      isPartial = true;
      return entry;
    }
  }
  const rows = await Promise.all(entries.map(named));
  throwIfAborted(context.signal);
  return { rows, isPartial };
}
