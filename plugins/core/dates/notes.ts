import { listSome, quote } from "../text/text.ts";

const MAX_DATES = 3;

/** Says what words were taken for, leaving out the dates that `shown` has already. */
export function noteDates(datesRead: Iterable<[words: string, date: string]>, shown: string): string | undefined {
  const unshown = [...datesRead].filter(([, date]) => !shown.includes(date));
  const readings = unshown.slice(0, MAX_DATES).map(([words, date]) => `${quote(words.slice(0, 30))} as ${date}`);
  return readings.length > 0 ? `Read ${listSome(readings, MAX_DATES, unshown.length)}.` : undefined;
}
