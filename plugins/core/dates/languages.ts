import type { Chrono, ParsedComponents } from "chrono-node";
import { lazy } from "../basics/lazy.ts";
import { HOUR, MINUTE } from "../basics/units.ts";
import { type Day, partsOf, toDay } from "./calendar.ts";
import type * as OtherScripts from "./chrono/other-scripts.ts";
import { DateDoubt } from "./doubts.ts";

/** What words name, apart from a time of day. `hour` is one that the words give (`isCertain`) or only suggest. */
export type DayWords = { hour?: { value: number; minute: number; isCertain: boolean } } & (
  | { kind: "duration"; ms: number }
  | { kind: "months"; months: number }
  | { kind: "weekday"; weekday: number }
  | { kind: "month"; month: number; year?: number }
  | { kind: "date"; month: number; day: number; year?: number; weekday?: number }
  | { kind: "time" }
);

type Language = Pick<Chrono, "parse">;

const loadEnglish = /* @__PURE__ */ lazy(() => import("chrono-node/en"));
const loadLatin = /* @__PURE__ */ lazy(() => import("./chrono/latin.ts"));
const loadOtherScripts = /* @__PURE__ */ lazy(() => import("./chrono/other-scripts.ts"));

async function otherScript(...names: (keyof typeof OtherScripts)[]): Promise<Language[]> {
  const languages = await loadOtherScripts();
  return names.map((name) => languages[name]);
}

/** In rounds by script: a later round is loaded only when no language of an earlier one reads the words. */
const languageRounds = /* @__PURE__ */ lazy((): [script: RegExp, load: () => Promise<Language[]>][] => [
  [/\p{sc=Han}/u, () => otherScript("hans", "hant")],
  [/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u, () => otherScript("ja")],
  [/\p{sc=Cyrillic}/u, () => otherScript("ru", "uk")],
  [/\p{sc=Arabic}/u, () => otherScript("ar")],
  [/\p{sc=Latin}/u, async () => [(await loadEnglish()).casual]],
  [/\p{sc=Latin}/u, async () => Object.values(await loadLatin())],
]);

/** No zone changed its clocks in the weeks around this day, so sums of hours from it are exact in any process. */
const QUIET_DAY = toDay(2005, 6, 15);
const MAX_DURATION_MS = 28 * 24 * HOUR;

/** Chrono's answer, as if it were a given minute past noon on a given day. */
type Ask = (day: Day, minute?: number) => ParsedComponents | undefined;

function dayIn(found: ParsedComponents | undefined): Day {
  return toDay(found?.get("year") ?? Number.NaN, found?.get("month") ?? 0, found?.get("day") ?? 0);
}

function durationOf(ask: Ask): number | undefined {
  const [found, later] = [ask(QUIET_DAY), ask(QUIET_DAY, 7)];
  if (!found || found.get("minute") === later?.get("minute")) return undefined;
  const [hour = 0, minute = 0, second = 0] = (["hour", "minute", "second"] as const).map(
    (part) => found.get(part) ?? 0,
  );
  const ms = ((dayIn(found) - QUIET_DAY) * 24 + hour - 12) * HOUR + minute * MINUTE + second * 1000;
  // "Tomorrow" also keeps the time of day, but does not vouch for it.
  if (!found.isCertain("hour") && ms % (24 * HOUR) === 0) return undefined;
  if (Math.abs(ms) > MAX_DURATION_MS) throw new DateDoubt("unreadable");
  return ms;
}

/** "In 2 months" lands on the same day of the month, wherever it starts. */
function monthsOf(ask: Ask): number | undefined {
  const [first, second] = [QUIET_DAY, toDay(2006, 2, 16)].map((start) => {
    const [from, to] = [partsOf(start), partsOf(dayIn(ask(start)))];
    return from.day === to.day ? (to.year - from.year) * 12 + to.month - from.month : undefined;
  });
  return first === second && first !== 0 ? first : undefined;
}

/** Chrono takes the closest for a weekday with no "next" or "last", whatever day it is. */
function isBareWeekday(ask: Ask): boolean {
  const week = Array.from({ length: 7 }, (_, index) => QUIET_DAY + index);
  return week.every((day) => Math.abs(dayIn(ask(day)) - day) <= 3);
}

/**
 * Chrono's own choice among dates depends on the hour and on the zone of the process. So it is only asked what kind of
 * thing the words name, by watching how its answer moves when the present does.
 */
function classify(ask: Ask, today: Day): DayWords | undefined {
  const found = ask(today);
  if (!found) return undefined;
  const ms = durationOf(ask);
  if (ms !== undefined) return { kind: "duration", ms };

  // A zone that is left here belongs to no time, and would be dropped unseen.
  if (found.isCertain("timezoneOffset") && !found.isCertain("hour")) return undefined;

  const [value, isCertain] = [found.get("hour") ?? 12, found.isCertain("hour")];
  const hour = isCertain || value % 12 !== 0 ? { value, minute: found.get("minute") ?? 0, isCertain } : undefined;
  const months = monthsOf(ask);
  if (months !== undefined) return { kind: "months", months, hour };

  const { year, month, day } = partsOf(dayIn(found));
  const weekday = found.isCertain("weekday") ? ((found.get("weekday") ?? 0) + 6) % 7 : undefined;
  const namesMonth = found.isCertain("month");
  const givenYear = namesMonth && !found.isCertain("year") ? undefined : year;
  if (weekday !== undefined && !namesMonth && isBareWeekday(ask)) return { kind: "weekday", weekday, hour };
  if (namesMonth && !found.isCertain("day")) return { kind: "month", month, year: givenYear, hour };
  if (isCertain && !namesMonth && weekday === undefined && dayIn(found) === today) return { kind: "time", hour };
  return { kind: "date", year: givenYear, month, day, weekday, hour };
}

/** What the words name in the languages that chrono ships. Throws if none reads them all, or if two differ. */
export async function readInAnyLanguage(words: string, today: Day): Promise<DayWords> {
  for (const [, load] of languageRounds().filter(([script]) => script.test(words))) {
    const [reading, ...others] = (await load()).flatMap((language) => {
      const ask: Ask = (present, minute = 0) => {
        const { year, month, day } = partsOf(present);
        const [found] = language.parse(words, new Date(year, month - 1, day, 12, minute));
        // A partial match would silently drop words such as "not" or "the week after".
        const isWhole = found && !found.end && !/[\p{L}\p{N}]/u.test(words.replace(found.text, ""));
        return isWhole ? found.start : undefined;
      };
      return classify(ask, today) ?? [];
    });
    if (others.some((other) => JSON.stringify(other) !== JSON.stringify(reading))) throw new DateDoubt("languages");
    if (reading) return reading;
  }
  throw new DateDoubt("unreadable");
}
