// One date as a spreadsheet shows it. Words such as "tomorrow" are none: a file does not say when it was written.
import { fold, lazy, withoutAccents } from "../../core/index.ts";

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What a cell means in each order in which it is a date, as `YYYY-MM-DD` with any time after it. */
export type Meanings = Partial<Record<DateOrder, string>>;

const MAX_DATE_LENGTH = 80;
/** A year of two digits below this is in the 2000s, as in Excel on Windows. */
const CENTURY_TURN = 50;
const LOCALES = "en en-GB de fr es it pt nl sv da nb".split(" ");
const TIME =
  /(?:t|,? (?:at )?)(上午|下午)?(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)? ?\(?(z|utc|gmt)?(?:([+-])(\d{1,2}):?(\d\d)?)?\)?$/;
/** Such as `3-May-27`, `2027 May 3` or `Monday, 3. May 2027`. */
const MONTH_BETWEEN = /^(?:(?<weekday>\p{L}+)[., ]+)?(?<first>\d+)[ ./-]*(?<month>\p{L}+)[ .,/-]*(?<last>\d+)$/u;
/** Such as `May 3, 2027` or `May-03-27`, but not `May 3-27`, which is a range of days. */
const MONTH_FIRST =
  /^(?:(?<weekday>\p{L}+)[., ]+)?(?<month>\p{L}+)(?:[. ]*(?=\d+[., ])|(?<mark>[/-])(?=\d+\k<mark>))(?<first>\d\d?)[ .,/-]+(?<last>\d+)$/u;
const NUMERIC = /^(\d{1,4}) ?([-/.年년]) ?(\d{1,2}) ?[-/.月월] ?(\d{1,4})[.日일]?$|^(\d{4})(\d\d)(\d\d)$/;

/** The names that Notion's export gives some zones, in English. Those that also mean another, such as IST, are not here. */
const ZONE_HOURS = new Map(
  Object.entries({
    est: -5,
    edt: -4,
    cdt: -5,
    mst: -7,
    mdt: -6,
    pst: -8,
    pdt: -7,
    akst: -9,
    akdt: -8,
    hst: -10,
    cet: 1,
    cest: 2,
    eet: 2,
    eest: 3,
    jst: 9,
  }),
);

function withOffset(text: string): string {
  return text.replace(/\(([a-z]{3,4})\)$/, (whole, name: string) => {
    const hours = ZONE_HOURS.get(name);
    return hours === undefined ? whole : `(gmt${hours > 0 ? "+" : ""}${hours})`;
  });
}

const plain = (text: string): string => withoutAccents(fold(text));
const twoDigits = (value: number | string): string => String(value).padStart(2, "0");

const calendarWords = lazy((): { months: Map<string, number>; weekdays: [string, number][] } => {
  const namesOf = (part: "month" | "weekday", dates: number[]): [string, number][] =>
    LOCALES.flatMap((locale) => {
      const format = new Intl.DateTimeFormat(locale, { [part]: "long", timeZone: "UTC" });
      return dates.map((date, index): [string, number] => [plain(format.format(date)), index + 1]);
    });
  const months = namesOf(
    "month",
    Array.from({ length: 12 }, (_, month) => Date.UTC(2001, month)),
  );
  const weekdays = namesOf(
    "weekday",
    Array.from({ length: 7 }, (_, day) => Date.UTC(2001, 0, day + 1)),
  );
  return {
    months: new Map([...months, ["mrz", 3], ["mrt", 3]]),
    weekdays,
  };
});

function monthNamed(word: string): number | undefined {
  const [only, ...others] = new Set(
    [...calendarWords().months].flatMap(([name, month]) => (name.startsWith(word) ? month : [])),
  );
  return word.length >= 3 && others.length === 0 ? only : undefined;
}

function dayOf(year: string, month: string | number, day: string): string | undefined {
  if (![2, 4].includes(year.length) || String(month).length > 2 || day.length > 2) return undefined;
  const century = Number(year) < CENTURY_TURN ? "20" : "19";
  const iso = `${year.length === 2 ? century : ""}${year}-${twoDigits(month)}-${twoDigits(day)}`;
  const date = new Date(`${iso}T00:00Z`);
  return date.getUTCDate() === Number(day) && !iso.startsWith("0") ? iso : undefined;
}

function inEveryOrder(day: string | undefined): Meanings {
  return day ? { dmy: day, mdy: day, ymd: day } : {};
}

function fallsOn(day: string, word: string): boolean {
  const number = new Date(day).getUTCDay() || 7;
  return word.length >= 2 && calendarWords().weekdays.some(([name, each]) => each === number && name.startsWith(word));
}

/** `03-May-27` has its day first, as Excel writes it, unless the person has said otherwise. */
function readNamedMonth(text: string, given?: DateOrder): Meanings {
  const words = text.replaceAll(/(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|den) /g, "");
  const {
    weekday,
    first = "",
    month = "",
    last = "",
  } = (MONTH_BETWEEN.exec(words) ?? MONTH_FIRST.exec(words))?.groups ?? {};
  const isYearFirst = first.length === 4 || (given === "ymd" && last.length <= 2 && MONTH_BETWEEN.test(words));
  const number = monthNamed(month);
  const day = number ? dayOf(isYearFirst ? first : last, number, isYearFirst ? last : first) : undefined;
  return day && (!weekday || fallsOn(day, weekday)) ? inEveryOrder(day) : {};
}

function readDay(text: string, given?: DateOrder): Meanings {
  const match = NUMERIC.exec(text);
  if (!match) return readNamedMonth(text, given);
  const [a = "", b = "", c = ""] = match[1] ? [match[1], match[3], match[4]] : match.slice(5);
  if (a.length === 4 || /[年년]/.test(text)) return inEveryOrder(dayOf(a, b, c));
  return { dmy: dayOf(c, b, a), mdy: dayOf(c, a, b), ymd: match[2] === "." ? undefined : dayOf(a, b, c) };
}

function readTime(match: RegExpExecArray): string | undefined {
  const [
    whole,
    chineseHalf,
    hours,
    minutes,
    seconds = "00",
    fraction = "",
    latinHalf,
    utc,
    sign,
    zoneHours = "",
    zoneMinutes = "00",
  ] = match;
  const half = latinHalf ?? chineseHalf;
  const hour = half ? (Number(hours) % 12) + (/p|下/.test(half) ? 12 : 0) : Number(hours);
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  const rest = /[1-9]/.test(fraction) ? `:${seconds}.${fraction}` : `:${seconds}`.replace(":00", "");
  const offset = sign ? `${sign}${twoDigits(zoneHours)}:${zoneMinutes}` : utc && "+00:00";
  // What may be a range, as `9:00-10:00`, keeps the form in which core judges it. A `T` marks a zone that is certain.
  const mayBeRange = sign === "-" && !utc && !/^t|:\d\d:\d\d|(\)|\d{4})$/.test(whole);
  if (mayBeRange && !/-\d\d:\d\d$/.test(whole)) return undefined;
  return `${sign === "-" && !mayBeRange ? "T" : " "}${twoDigits(hour)}:${minutes}${rest}${offset ?? ""}`;
}

export function meaningsOf(cell: string, given?: DateOrder): Meanings {
  const text = cell.length > MAX_DATE_LENGTH ? "" : withOffset(plain(cell));
  const clock = TIME.exec(text);
  const time = clock ? readTime(clock) : "";
  if (time === undefined) return {};
  const days = readDay(text.slice(0, clock?.index).trim(), given);
  return Object.fromEntries(DATE_ORDERS.flatMap((order) => (days[order] ? [[order, days[order] + time]] : [])));
}
