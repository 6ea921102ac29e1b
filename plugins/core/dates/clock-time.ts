import { MINUTE, SECOND } from "../basics/units.ts";
import type { WrittenHour } from "./day-parts.ts";
import { withoutFiller } from "./days.ts";
import { DateDoubt } from "./doubts.ts";
import { cardinalOf } from "./numerals.ts";
import { wholeWords } from "./vocabulary.ts";
import { readZone, type WrittenZone } from "./zones.ts";

export interface ClockTime extends WrittenHour {
  /** Past the hour. Negative for "quarter to". */
  ms: number;
  zone: WrittenZone;
  /** The word "midnight", which does not say at which end of a day. */
  isMidnight?: boolean;
  /** Such as `9.05`, which is also a way to write a date. */
  couldBeDate?: boolean;
  /** Such as `12h`, which is also a length of time. */
  couldBeDuration?: boolean;
}

const MINUTE_WORDS: Record<string, number> = { five: 5, ten: 10, quarter: 15, twenty: 20, "twenty five": 25, half: 30 };

const AT = String.raw`(?:at|um|à|a las?|às|alle(?: ore)?|kl\.?|klockan|klo|в|о|pukul|lúc)`;
const HOUR = String.raw`(?<hour>\d{1,2}|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve)`;
const DIGITS = String.raw`(?<![\d:./-])(?<hour>\d{1,2})`;
const HALF = String.raw` ?(?<half>[ap])\.?m\.?`;
const MARK = String.raw` ?(?:h|uhr|uur|heures?|o['’ ]?clock)`;

function spaced(body: string): RegExp {
  return new RegExp(
    String.raw`(?<![\p{sc=Latin}\p{sc=Cyrillic}])(?:(?<at>${AT}|om|by|around) )?${body}(?![\d\p{sc=Latin}])`,
    "u",
  );
}

/** The first that fits counts. */
const FORMS = [
  spaced(
    String.raw`(?:a )?(?<spoken>half|quarter|twenty[ -]five|twenty|ten|five|\d\d?(?= (?:past|after))) (?<way>past|after|to) ${HOUR}(?:${HALF})?`,
  ),
  spaced(String.raw`${DIGITS}(?:[:.](?<minute>\d\d)(?::(?<second>\d\d))?)?${HALF}`),
  spaced(String.raw`${DIGITS}:(?<minute>\d\d)(?::(?<second>\d\d))?(?:${MARK})?`),
  spaced(String.raw`${DIGITS}(?:\.(?<minute>\d\d))?${MARK}(?: ?(?<after>\d\d)(?![./]| \p{L}{3}))?`),
  spaced(String.raw`${DIGITS}(?<dot>\.)(?<minute>\d\d)(?![./]\d|\.)`),
  spaced(String.raw`${HOUR}(?:${HALF}|${MARK})`),
  new RegExp(String.raw`(?<!\p{L})${AT} ${HOUR}(?![\d\p{L}/.-])`, "u"),
  /(?<![周週期拜\d])(?<hour>\d{1,2})[点點时時](?![間间])(?:(?<han>半|[一三]刻)|(?<minute>\d{1,2})分?)?[钟鐘整]?/,
];
const NOON = wholeWords(`(?:${AT} )?(?:12 )?(?:noon|midday|mittags?|midi|mediodía)`, "正午");
const MIDNIGHT = wholeWords(`(?:${AT} )?(?:12 )?(?:midnight|mitternacht|minuit|medianoche|midnatt)`, "午夜");

function minutesOf({ spoken, way, han, minute, after }: Record<string, string | undefined>): number {
  if (spoken) return (MINUTE_WORDS[spoken.replace("-", " ")] ?? Number(spoken)) * (way === "to" ? -1 : 1);
  if (han) return { 半: 30, 一刻: 15, 三刻: 45 }[han] ?? 0;
  return Number(minute ?? after ?? 0);
}

function timeOf(groups: Record<string, string | undefined>): Omit<ClockTime, "zone"> | undefined {
  const { hour: written = "", second = "0", half, dot, at } = groups;
  const [hour, minutes] = [cardinalOf(written) ?? Number(written), minutesOf(groups)];
  if (dot && hour > 24) return undefined;
  if (minutes > 59 || Number(second) > 59) throw new DateDoubt("unreadable");
  return {
    hour,
    ms: minutes * MINUTE + Number(second) * SECOND,
    half: half === undefined ? undefined : (`${half}m` as "am" | "pm"),
    isExact: written.startsWith("0") || hour === 0 || hour > 12,
    couldBeDate: Boolean(dot) && (!at || at === "by") && hour >= 1 && minutes >= 1 && minutes <= 12,
  };
}

function findTime(words: string): { time: Omit<ClockTime, "zone">; match: RegExpExecArray } | undefined {
  for (const form of FORMS) {
    const match = form.exec(words);
    const time = match?.groups && timeOf(match.groups);
    if (time) return { time, match };
  }
  const [noon, midnight] = [NOON.exec(words), MIDNIGHT.exec(words)];
  if (noon) return { time: { hour: 12, ms: 0, isExact: true }, match: noon };
  return midnight ? { time: { hour: 24, ms: 0, isExact: true, isMidnight: true }, match: midnight } : undefined;
}

/** Takes the time of day, and any zone after it, out of words in lower case. */
export function takeClockTime(words: string): { time?: ClockTime; rest: string } {
  const { time, match } = findTime(words) ?? {};
  if (!time || !match) return { rest: words };
  const [before, after] = [words.slice(0, match.index), words.slice(match.index + match[0].length)];
  if (time.couldBeDate && before + after === "") throw new DateDoubt("timeOrDate");
  if (time.couldBeDate && withoutFiller(before + after) === "") return { rest: words };
  const [written = "", word] = /^ ?\(?([\w/:+-]+)\)?/.exec(after) ?? [];
  const zone = word === undefined ? undefined : readZone(word);
  return {
    time: { ...time, zone: zone ?? {}, couldBeDuration: /^\d+ ?h$/.test(words) },
    rest: `${before} ${zone ? after.slice(written.length) : after}`,
  };
}
