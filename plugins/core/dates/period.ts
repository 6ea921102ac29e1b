import { DAY } from "../basics/units.ts";
import { together } from "../input/gaps.ts";
import { invalidInput } from "../replies/errors.ts";
import type { Preference } from "./calendar.ts";
import { describeDay } from "./format.ts";
import { type Calendar, type Moment, parseMoment } from "./moment.ts";

/** Two ends that are in order only with most of a year between them were more likely swapped. */
const MAX_REREAD_MS = 183 * DAY;
/** "The last 7 days" is no one date, but the start of a period is its start. */
const RECENT = /^(?:the )?(?:last|past) (\d+ ?[a-z]+)$/i;

/** A span of time in Unix ms. `since` is inside it, and `until` is not. */
export interface Period {
  since?: number;
  until?: number;
}

/** One end of a period as it was typed. */
export interface Bound {
  argument: string;
  typed: string | undefined;
  /** The day or time that it names is outside the period, as for an argument called "before". */
  isExclusive?: boolean;
}

/** The two ends of a period, whatever the arguments are called. */
export async function parseBounds(
  [from, to]: [Bound, Bound],
  calendar: Calendar,
  prefer: Preference = "past",
): Promise<Period> {
  async function read(bound: Bound, way: Preference): Promise<Moment | undefined> {
    const { argument, typed, isExclusive = false } = bound;
    if (typed === undefined) return undefined;
    const moment = await parseMoment(
      bound === from ? typed.replace(RECENT, "$1 ago") : typed,
      { argument, prefer: way },
      calendar,
    );
    // Only one end of "last month" counts here, and the note must not suggest the whole.
    if (moment.precision === "span" && from.typed !== to.typed) {
      const day = describeDay((bound === from) === isExclusive ? moment.end - 1 : moment.start, calendar.timeZone);
      calendar.datesRead?.set(typed.trim(), `${argument} ${day}`);
    }
    return moment;
  }
  const periodOf = (first: Moment | undefined, last: Moment | undefined): Period => ({
    since: from.isExclusive ? first?.end : first?.start,
    until: to.isExclusive ? last?.start : last?.end,
  });
  const isInOrder = ({ since = -Infinity, until = Infinity }: Period): boolean => since < until;

  const [first, last] = await together([read(from, prefer), read(to, prefer)]);
  if (isInOrder(periodOf(first, last))) return periodOf(first, last);
  // "Monday until Friday" on a Wednesday ends on the Friday that is to come.
  const later = periodOf(first, await read(to, "future"));
  if (isInOrder(later) && (later.until ?? 0) - (later.since ?? 0) < MAX_REREAD_MS) return later;
  throw invalidInput(`${from.argument} must be earlier than ${to.argument}. Swap them, or widen the span.`);
}

/** `since` and `until`, each of which includes the day that it names. */
export function parsePeriod(
  { since, until }: { since?: string; until?: string },
  calendar: Calendar,
  prefer?: Preference,
): Promise<Period> {
  return parseBounds(
    [
      { argument: "since", typed: since },
      { argument: "until", typed: until },
    ],
    calendar,
    prefer,
  );
}
