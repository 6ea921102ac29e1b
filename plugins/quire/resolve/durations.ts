// Lengths of time as people say them.
import { fold, narrow } from "../../core/index.ts";

const ONES =
  "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen".split(
    " ",
  );
const TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split(" ");
const NUMBER = new RegExp(
  `\\b(?:(${TENS.join("|")})(?:[ -](${ONES.slice(0, 9).join("|")}))?|(${ONES.join("|")}|an?))(?=[ -])`,
  "g",
);
/** These read a text whose numbers are already figures, so "half an hour" is "half 1 hour". */
const FRACTIONS: [RegExp, string][] = [
  [/\b(\d+) (?:hours? and 1 half|and 1 half hours?)\b/, "$1 hours 30 minutes"],
  [/\b(\d+) (?:hours? and 1 quarter|and 1 quarter hours?)\b/, "$1 hours 15 minutes"],
  [/\b(?:1 )?half[ -](?:1 )?hour\b/, "30 minutes"],
  [/\b3[ -]quarters of 1 hour\b/, "45 minutes"],
  [/\b(?:1 )?quarter[ -](?:of 1 )?hour\b/, "15 minutes"],
];
const AMOUNT = String.raw`(\d{1,6}(?:[.,]\d{1,2})?) ?`;
const DURATION = new RegExp(
  `^(?:${AMOUNT}h(?:ours?|rs?)?(?:,? and |,? )?)?(?:${AMOUNT}m(?:in(?:ute)?s?)? ?)?(?:${AMOUNT}s(?:ec(?:ond)?s?)?)?$`,
);

/** "An hour and a half" becomes "1 hours 30 minutes". */
export function inFigures(typed: string): string {
  const text = fold(narrow(typed)).replaceAll(NUMBER, (_whole, tens?: string, ones?: string, alone?: string) =>
    String(
      tens ? (TENS.indexOf(tens) + 2) * 10 + ONES.indexOf(ones ?? "") + 1 : Math.max(ONES.indexOf(alone ?? ""), 0) + 1,
    ),
  );
  return FRACTIONS.reduce((read, [words, figures]) => read.replace(words, figures), text);
}

/** Seconds. A bare number has no unit, and a day may be 8 hours or 24, so neither is read. */
export function parseDuration(typed: string): number | undefined {
  const text = inFigures(typed);
  if (text === "0") return 0;
  const [whole, ...parts] = /^(\d{1,6}):([0-5]\d)(?::([0-5]\d))?$/.exec(text) ?? DURATION.exec(text) ?? [];
  const [hours = 0, minutes = 0, seconds = 0] = parts.map((part) => (part ? Number(part.replace(",", ".")) : 0));
  return whole ? Math.round(hours * 3600 + minutes * 60 + seconds) : undefined;
}
