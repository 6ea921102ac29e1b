import { listSome, quote } from "../text/text.ts";

const MAX_DATES = 3;
export const PASSED = " (in the past)";

/** Says what words were taken for, leaving out the dates that `shown` has already. */
export function noteDates(datesRead: Iterable<[words: string, date: string]>, shown: string): string | undefined {
  const unshown = [...datesRead].filter(([, date]) => !shown.includes(date));
  unshown.sort(([, a], [, b]) => Number(b.endsWith(PASSED)) - Number(a.endsWith(PASSED)));
  const readings = unshown.slice(0, MAX_DATES).map(([words, date]) => `${quote(words.slice(0, 30))} as ${date}`);
  return readings.length > 0 ? `Read ${listSome(readings, MAX_DATES, unshown.length)}.` : undefined;
}
