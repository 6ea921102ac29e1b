import { lazy } from "../basics/lazy.ts";
import { type Day, type Days, monthOf, partsOf, weekdayOf, yearOf } from "./calendar.ts";
import { wholeWords } from "./vocabulary.ts";

export type Unit = "weekend" | "week" | "month" | "year";

const UNITS: Record<Unit, string> = {
  weekend: "week-?end|wochenende|fi[nm] de semana|helg(?:en)?|fine settimana|viikonloppu\\p{L}*",
  week: "week|woche|semaine|semana|veckan?|settimana|недел\\p{L}|тиж\\p{L}+|viik\\p{L}+|minggu|pekan|tuần|الأسبوع",
  month: "month|monat|mois|m[eê]se?|månad(?:en)?|maand|месяце?|місяц\\p{L}|kuu\\p{L}*|bulan|tháng|الشهر",
  year: "year|jahr|année|an|año|ann?o|år(?:et)?|jaar|году?|ро?[кц]\\p{L}|vuo\\p{L}+|tahun|năm|العام|السنة",
};

const STEPS: [step: number, words: string][] = [
  [
    -1,
    "last|previous|(?:letzt|vorig|vergangen)e[nrs]?|vorig|derni[eè]re?|passée?|pass?ad[oa]|förra|scors[oa]|" +
      "(?:прошл|минул)\\p{L}+|viime|lalu|trước|الماضية?",
  ],
  [
    0,
    "this|diese[nrs]?|cette|ce|est[ae]|denna|den här|detta|quest[ao]|deze|dit|эт\\p{L}+|цьо\\p{L}+|tä\\p{L}+|ini|này",
  ],
  [
    1,
    "next|(?:nächst|kommend)e[nrs]?|prochaine?|pr[óo]xim[oa]|que (?:viene|vem)|nästa|prossim[oa]|volgende?|" +
      "(?:следующ|наступн)\\p{L}+|ensi|depan|sau|tới|(?:القادم|المقبل)ة?",
  ],
];

const ARTICLE = "(?:(?:the|of|la|le|el|a|o|n[ao]|il|im|на|в) |l['’])?";
const spacedSpans = lazy(() =>
  Object.entries(UNITS).flatMap(([unit, name]) =>
    STEPS.map(([step, way]) => ({
      unit: unit as Unit,
      step,
      pattern: wholeWords(`${ARTICLE}(?:(?:${way}) (?:${name})|(?:${name}) (?:${way}))`),
    })),
  ),
);

/** From two back to two ahead. */
const HAN_STEPS = [
  ["上上", "先々", "前"],
  ["上", "先", "去", "昨"],
  ["本", "这", "這", "今"],
  ["下", "来", "明"],
  ["下下", "再来", "后", "後"],
];
const HAN_SPAN =
  /^(?:(?<way>上上?|下下?|[本这這今先来]|先々|再来)[个個]?(?<name>(?:[周週]|星期|礼拜|禮拜)末?|月(?!曜))|(?<year>[前去昨今明来后後])年)/;

/** -1, 0 or 1 for a word that means "last", "this" or "next". */
export function stepOf(word: string): number | undefined {
  return STEPS.find(([, ways]) => new RegExp(`^(?:${ways})$`, "u").test(word))?.[0];
}

function spanOf(unit: Unit, step: number, today: Day): Days {
  const { year, month } = partsOf(today);
  const monday = today - weekdayOf(today) + 7 * step;
  if (unit === "weekend") return { first: monday + 5, count: 2 };
  if (unit === "week") return { first: monday, count: 7 };
  return unit === "month" ? monthOf(year, month + step) : yearOf(year + step);
}

function findHanSpan(words: string): { unit: Unit; step: number; rest: string } | undefined {
  const match = HAN_SPAN.exec(words);
  if (!match?.groups) return undefined;
  const { way, name = "", year } = match.groups;
  const step = HAN_STEPS.findIndex((ways) => ways.includes(way ?? year ?? "")) - 2;
  const rest = words.slice(match[0].length);
  if (year) return { unit: "year", step, rest };
  if (name === "月") return { unit: "month", step, rest };
  // In 下周一 the word for the week is also the first half of the weekday's.
  return { unit: name.endsWith("末") ? "weekend" : "week", step, rest: rest.replace(/^[一二三四五六日天]$/, "星期$&") };
}

/** Takes "next week", "上个月" and the like out of the words. The rest may name a day in it. */
export function takeNamedSpan(words: string, today: Day): { unit: Unit; span: Days; rest: string } | undefined {
  const spaced = spacedSpans().find(({ pattern }) => pattern.test(words));
  const found = spaced ? { ...spaced, rest: words.replace(spaced.pattern, " ") } : findHanSpan(words);
  return found && { unit: found.unit, span: spanOf(found.unit, found.step, today), rest: found.rest };
}
