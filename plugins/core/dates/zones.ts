import { HOUR, MINUTE } from "../basics/units.ts";
import { instantsAt } from "./calendar.ts";
import { DateDoubt } from "./doubts.ts";

/** A zone that was written after a time: a place, a fixed offset in ms, or an abbreviation that means both. */
export interface WrittenZone {
  place?: string;
  offset?: number;
}

/** By place: the name for any season, then those for winter and summer, and the winter offset in hours. */
const ABBREVIATIONS: [place: string, any: string, winter: string, summer: string, hours: number][] = [
  ["America/New_York", "et", "est", "edt", -5],
  ["America/Chicago", "ct", "", "cdt", -6],
  ["America/Denver", "mt", "mst", "mdt", -7],
  ["America/Los_Angeles", "pt", "pst", "pdt", -8],
  ["Pacific/Honolulu", "", "hst", "", -10],
  ["Europe/Lisbon", "", "wet", "west", 0],
  ["Europe/Berlin", "", "cet", "cest", 1],
  ["Europe/Helsinki", "", "eet", "eest", 2],
  ["Europe/Moscow", "", "msk", "", 3],
  ["Asia/Hong_Kong", "", "hkt", "", 8],
  ["Asia/Singapore", "", "sgt", "", 8],
  ["Asia/Tokyo", "", "jst", "", 9],
  ["Asia/Seoul", "", "kst", "", 9],
  ["Australia/Sydney", "", "aest", "aedt", 10],
  ["Pacific/Auckland", "", "nzst", "nzdt", 12],
];
/** Each of these stands for several places. */
const SHARED = new Set(["cst", "ist", "bst", "ast", "gst", "sst"]);

export function readOffset(text: string): number | undefined {
  if (/^(z|utc|gmt)$/i.test(text)) return 0;
  const [, sign, hours, minutes = "0"] = /^(?:utc|gmt)?([+-])(\d{1,2}):?(\d{2})?$/i.exec(text) ?? [];
  if (!sign) return undefined;
  if (Number(hours) > 14 || Number(minutes) > 59) throw new DateDoubt("unreadable");
  return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

/** Undefined for a word that is no zone. */
export function readZone(word: string): WrittenZone | undefined {
  if (SHARED.has(word)) throw new DateDoubt("zone");
  // A bare minus would also be the second half of "9:00-10:00".
  const offset = /^-(?!\d{4}$)/.test(word) ? undefined : readOffset(word);
  if (offset !== undefined) return { offset };
  for (const [place, any, winter, summer, hours] of ABBREVIATIONS) {
    if (word === any) return { place };
    if (word === winter || word === summer) return { place, offset: (hours + Number(word === summer)) * HOUR };
  }
  if (!/^[a-z]+\/[a-z_/-]+$/.test(word)) return undefined;
  try {
    return { place: new Intl.DateTimeFormat("en", { timeZone: word }).resolvedOptions().timeZone };
  } catch {
    throw new DateDoubt("unreadable");
  }
}

/** The one instant at which a clock shows `wall`, in the written zone or else in the person's. */
export function onlyInstant(wall: number, { place, offset }: WrittenZone, timeZone: string): number {
  if (offset !== undefined) {
    // People write "EST" in summer too, and then mean an hour earlier than it says.
    if (place && !instantsAt(wall, place).includes(wall - offset)) throw new DateDoubt("zone");
    return wall - offset;
  }
  const [instant, another] = instantsAt(wall, place ?? timeZone);
  if (instant === undefined) throw new DateDoubt("skipped");
  if (another !== undefined) throw new DateDoubt("repeated");
  return instant;
}
