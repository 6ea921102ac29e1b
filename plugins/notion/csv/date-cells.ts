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

const calendarWords = lazy((): { months: Map<string, number>; weekdays: Set<string> } => {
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
    weekdays: new Set(weekdays.flatMap(([name]) => [name, name.slice(0, 3)])),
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

/** Such as `3-May-27` or `Monday, May 3rd, 2027`. */
function readNamedMonth(text: string): Meanings {
  const [first = "", second = "", ...more] = text.match(/\d+/g) ?? [];
  const words = text.replaceAll(/(?<=\d)(st|nd|rd|th|er)\b|\b(of|de|den)\b/g, " ").match(/\p{L}+/gu) ?? [];
  if (!second || more.length > 0 || words.length > 2) return {};
  const month = monthNamed(words.at(-1) ?? "");
  if (!month || (words.length === 2 && !calendarWords().weekdays.has(words[0] ?? ""))) return {};
  return inEveryOrder(first.length === 4 ? dayOf(first, month, second) : dayOf(second, month, first));
}

function readDay(text: string): Meanings {
  const match = NUMERIC.exec(text);
  if (!match) return readNamedMonth(text);
  const [a = "", b = "", c = ""] = match[1] ? [match[1], match[3], match[4]] : match.slice(5);
  if (a.length === 4 || /[年년]/.test(text)) return inEveryOrder(dayOf(a, b, c));
  return { dmy: dayOf(c, b, a), mdy: dayOf(c, a, b), ymd: match[2] === "." ? undefined : dayOf(a, b, c) };
}

function readTime(match: RegExpExecArray): string | undefined {
  const [
    ,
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
  return ` ${twoDigits(hour)}:${minutes}${rest}${offset ?? ""}`;
}

export function meaningsOf(cell: string): Meanings {
  const text = cell.length > MAX_DATE_LENGTH ? "" : withOffset(plain(cell));
  const clock = TIME.exec(text);
  const time = clock ? readTime(clock) : "";
  if (time === undefined) return {};
  const days = readDay(text.slice(0, clock?.index).trim());
  return Object.fromEntries(DATE_ORDERS.flatMap((order) => (days[order] ? [[order, days[order] + time]] : [])));
}
