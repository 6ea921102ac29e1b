// When a repeating task is next due.
const DAY = 86_400_000;
const MAX_DAYS = 40 * 366;

const weekdayOf = (day: Date) => (day.getUTCDay() + 6) % 7;

/** Which day, week, month or year a date is in. Weeks start on Monday, and 1 January 1970 was a Thursday. */
const PERIODS: Record<string, (day: Date) => number> = {
  daily: (day) => day.getTime() / DAY,
  weekly: (day) => Math.floor((day.getTime() / DAY + 3) / 7),
  monthly: (day) => day.getUTCFullYear() * 12 + day.getUTCMonth(),
  yearly: (day) => day.getUTCFullYear(),
};

function isRuleDay({ freq, byweekday, byweekno, bydayno, bymonth = 1 }: any, day: Date, due: Date) {
  if (freq === "daily") return true;
  const isWeekday = [byweekday ?? weekdayOf(due)].flat().includes(weekdayOf(day));
  if (freq === "weekly") return isWeekday;
  if (freq === "yearly" && day.getUTCMonth() + 1 !== bymonth) return false;
  const date = day.getUTCDate();
  const length = new Date(Date.UTC(day.getUTCFullYear(), day.getUTCMonth() + 1, 0)).getUTCDate();
  if (byweekno === undefined) return date === Math.min(bydayno ?? due.getUTCDate(), length);
  return isWeekday && (byweekno === "last" ? date > length - 7 : Math.ceil(date / 7) === byweekno);
}

/** Undefined once the rule has ended. */
export function nextDue(rule: any, due: string) {
  const [from, periodOf] = [new Date(due.slice(0, 10)), PERIODS[rule.freq]];
  for (let ahead = 1; periodOf && ahead < MAX_DAYS; ahead += 1) {
    const day = new Date(from.getTime() + ahead * DAY);
    if ((periodOf(day) - periodOf(from)) % (rule.interval ?? 1) !== 0 || !isRuleDay(rule, day, from)) continue;
    const date = day.toISOString().slice(0, 10);
    return rule.until && date > rule.until ? undefined : date + due.slice(10);
  }
  return undefined;
}
