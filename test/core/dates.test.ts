import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { describeMoment } from "../../plugins/core/dates/moment.ts";
import { completed, formatTime, HOUR, parseMoment, parsePeriod } from "../../plugins/core/index.ts";
import { SEED } from "../support/fixture.ts";
import { sampleService, setUpBoard } from "./sample.ts";

const at = (time: string | number, timeZone = "Europe/Stockholm") => ({
  timeZone,
  clock: { now: () => new Date(time).getTime() },
});
// A Wednesday, 23:30 in Stockholm, four days before the clocks go forward.
const WEDNESDAY = at("2027-03-24T22:30Z");

/** What the words are taken for, or the reason of the question. */
const read = (text: string, prefer: any = "future", calendar = WEDNESDAY, more = {}) =>
  parseMoment(text, { argument: "due", prefer, ...more }, calendar).then(
    (moment) => describeMoment(moment, calendar.timeZone),
    (error) => error.reply?.details.reason ?? Promise.reject(error),
  );

const MEANINGS: Record<string, string[]> = {
  "Thu 2027-04-01": [
    "2027-04-01",
    "２０２７／４／１",
    "2027年4月1日",
    "20270401",
    "Thu 2027-04-01",
    "April 1st",
    "the 1st",
    "1. April",
    "le 1er avril",
    "1 de abril",
    "4月1日",
    "下个月1号",
    "the 1st of next month",
    "1 апреля",
  ],
  "Thu 2027-04-01 11:30": [
    "2027-04-01T09:30Z",
    "1 April 9:30 UTC",
    "April 1 5:30am EDT",
    "1 April 18:30 Asia/Tokyo",
    "Thu 2027-04-01 11:30",
  ],
  "Thu 2027-04-01 16:30": [
    "Thu, 01 Apr 2027 09:30:00 -0500",
    "2027-04-01 09:30-05:00",
    "1 April at 4.30pm",
    "1 avril à 16h30",
    "1 April 2027 16:30",
  ],
  "Sat 2027-12-25": ["25/12/2027", "25.12.2027", "12/25/2027", "25.12", "on 25.12", "Sat 25/12", "12/25/27"],
  "Thu 2027-03-25": [
    "TOMORROW",
    "明天",
    "聽日",
    "明日",
    "imorgon",
    "i morgon",
    "morgen",
    "demain",
    "mañana",
    "domani",
    "amanhã",
    "завтра",
    "huomenna",
    "besok",
    "ngày mai",
    "غدا",
  ],
  "Fri 2027-03-26": [
    "Friday 26 March",
    "this Friday",
    "Friday",
    "day after tomorrow",
    "coming Friday",
    "后天",
    "後天",
    "übermorgen",
    "på fredag",
    "Freitag",
    "vendredi",
    "el viernes",
    "金曜日",
    "週五",
    "星期五",
    "本周五",
    "in 2 days",
    "om 2 dagar",
  ],
  "Thu 2027-03-25 09:00": [
    "tomorrow at 9",
    "tomorrow at nine",
    "9am",
    "morgen um 9 Uhr",
    "imorgon kl 9",
    "mañana a las 9",
    "明日9時",
    "明早九点",
  ],
  "Thu 2027-03-25 09:05": ["tomorrow 9.05", "five past nine"],
  "Thu 2027-03-25 09:30": ["tomorrow 9.30am", "half past nine", "tomorrow at half past nine", "明天上午九点半"],
  "Thu 2027-03-25 08:45": ["quarter to nine"],
  "Thu 2027-03-25 05:30": ["tomorrow 05:30", "tomorrow morning at 5:30"],
  "Thu 2027-03-25 12:00": ["tomorrow at noon", "明天中午12点", "demain midi"],
  "Thu 2027-03-25 13:00": ["明天中午1点"],
  "Thu 2027-03-25 15:00": [
    "15h",
    "明天下午3点",
    "明天下午3點",
    "明日の午後3時",
    "demain à 15h",
    "mañana a las 3 de la tarde",
    "tomorrow 3 o'clock in the afternoon",
  ],
  "Thu 2027-03-25 19:00": ["tomorrow evening at 7", "morgen Abend um 7", "明晚7点", "завтра в 7 вечера"],
  "Thu 2027-03-25 00:00": [
    "tonight at 12",
    "晚上12点",
    "midnight",
    "tonight at midnight",
    "半小时后",
    "in half an hour",
    "in 30 minutes",
  ],
  "Thu 2027-03-25 01:00": [
    "in 1.5 hours",
    "in an hour and a half",
    "in 1h30",
    "一个半小时后",
    "tonight at 1",
    "in 90 min",
  ],
  "Thu 2027-03-25 01:30": [
    "in 2 hours",
    "in 2h",
    "2小时后",
    "in 2 Stunden",
    "dans 2 heures",
    "om 2 timmar",
    "2時間後",
    "兩小時後",
  ],
  "Wed 2027-03-24 23:30": ["now"],
  "Wed 2027-03-31": ["in 7 days", "in a week", "一周后", "a week from today", "end of the month", "月底"],
  "Sat 2027-04-24": ["in 1 month", "in a month"],
  "Mon 2027-03-29": [
    "on Monday",
    "下周一",
    "下週一",
    "来週の月曜日",
    "nästa måndag",
    "nächsten Montag",
    "lundi prochain",
    "Monday next week",
  ],
  "Fri 2027-04-02": ["next Friday", "Friday next week"],
  "Sun 2027-04-04": ["下周日", "下星期天"],
  "Fri 2027-03-19": ["last Friday", "上周五", "förra fredagen"],
  "Mon 2027-03-22": ["Monday this week"],
  "Mon 2027-03-22 to Sun 2027-03-28": ["this week", "本周", "diese Woche"],
  "Mon 2027-03-29 to Sun 2027-04-04": ["next week", "nästa vecka", "la semaine prochaine", "la próxima semana", "来週"],
  "Thu 2027-04-01 to Fri 2027-04-30": ["tháng sau", "el proximo mes"],
  "Sat 2027-03-20 to Sun 2027-03-21": ["last weekend", "上周末"],
  ambiguous_date: [
    "01/02/2027",
    "3.4.27",
    "27-03-15",
    "9.05",
    "20.10",
    "Friday 9.05",
    "Friday 18",
    "lundi 21",
    "by 1.12",
    "next week at 9",
  ],
  ambiguous_time: [
    "tomorrow evening",
    "明天晚上",
    "tomorrow at 5",
    "Friday 5:30",
    "tomorrow 3 o'clock",
    "明天3点",
    "3pm CST",
    "1 July 3pm EST",
    "Friday at midnight",
    "2027-03-28 02:30",
    "31 October 02:30",
    "demain soir",
    "2027-05-03 9:00-10:00",
  ],
  invalid_date: [
    "2027-02-30",
    "2027-04-01 25:00",
    "not before Friday",
    "in 999999 years",
    "2027-04-01T09:30+99:99",
    "soon",
    "tháng sáu",
    "9:00-10:00",
    "the week after next week",
    "Friday next month",
    "tomorrow 9:75",
  ],
  wrong_weekday: ["Monday 26 March", "Mon 2027-03-26"],
};

test.for(Object.entries(MEANINGS))("for something due: %s", async ([meaning, spellings]) => {
  const readings = await Promise.all(spellings.map(async (text) => [text, await read(text)]));
  expect(readings.filter(([, reading]) => reading !== meaning)).toEqual([]);
});

test.for([
  ["Friday", "past", WEDNESDAY, "Fri 2027-03-19"],
  ["this Monday", "past", WEDNESDAY, "Mon 2027-03-22"],
  ["3 May", "past", WEDNESDAY, "Sun 2026-05-03"],
  ["3 days ago", "past", WEDNESDAY, "Sun 2027-03-21"],
  ["3天前", "past", WEDNESDAY, "Sun 2027-03-21"],
  ["2h ago", "past", WEDNESDAY, "Wed 2027-03-24 21:30"],
  ["23:45", "past", WEDNESDAY, "Tue 2027-03-23 23:45"],
  ["February", "past", WEDNESDAY, "Mon 2027-02-01 to Sun 2027-02-28"],
  ["2027-02", "past", WEDNESDAY, "Mon 2027-02-01 to Sun 2027-02-28"],
  ["last year", "past", WEDNESDAY, "Thu 2026-01-01 to Thu 2026-12-31"],
  ["2026", "past", WEDNESDAY, "Thu 2026-01-01 to Thu 2026-12-31"],
  ["last month", "past", at("2027-03-29T12:00Z"), "Mon 2027-02-01 to Sun 2027-02-28"],
  ["next month", "future", at("2027-01-31T12:00Z"), "Mon 2027-02-01 to Sun 2027-02-28"],
  ["in 1 month", "future", at("2027-01-31T12:00Z"), "Sun 2027-02-28"],
  ["in 1 hour", "future", at("2027-03-28T00:30Z"), "Sun 2027-03-28 03:30"],
  ["March 10", "future", at("2027-03-10T14:00Z"), "Wed 2027-03-10"],
  ["Wednesday", "future", at("2027-03-10T14:00Z"), "Wed 2027-03-10"],
  ["17 December", "nearest", at("2026-12-20T12:00Z"), "Thu 2026-12-17"],
  ["5 January", "nearest", at("2026-12-20T12:00Z"), "Tue 2027-01-05"],
  ["on 20.12", "future", WEDNESDAY, "Mon 2027-12-20"],
  ["2027-05-03T09:00-10:00", "future", WEDNESDAY, "Mon 2027-05-03 21:00"],
  ["2027-05-03 09:00-05:00", "future", WEDNESDAY, "Mon 2027-05-03 16:00"],
  ["2027-05-03 09:00 UTC-10", "future", WEDNESDAY, "Mon 2027-05-03 21:00"],
  ["2027-11-07 01:30-05:00", "future", at("2027-03-24T12:00Z", "America/New_York"), "Sun 2027-11-07 01:30"],
  ["24h", "past", WEDNESDAY, "ambiguous_time"],
  ["tonight at 1", "future", at("2027-03-24T23:30Z"), "ambiguous_time"],
  ["9:00 JST", "future", at("2026-12-17T02:00Z", "America/Los_Angeles"), "Thu 2026-12-17 16:00"],
  ["3pm PST", "future", at("2026-12-16T17:00Z", "Asia/Tokyo"), "Thu 2026-12-17 08:00"],
  ["下周一", "future", at("2026-12-20T12:00Z"), "Mon 2026-12-21"],
  ["明天", "future", at("2026-12-20T17:00Z", "Asia/Shanghai"), "Tue 2026-12-22"],
] as const)("%s, preferring the %s", async ([text, prefer, calendar, meaning]) => {
  expect(await read(text, prefer, calendar)).toBe(meaning);
});

// The phrases and their meanings come from Unicode's locale data, by way of Intl.
test.for("en ar de es fi fr id it ja nl pt ru sv uk vi zh-Hans zh-Hant".split(" "))(
  "in %s, dates as Intl writes them are read or asked about, and never misread",
  async (language) => {
    const locale = `${language}-u-nu-latn-ca-gregory`;
    const calendar = at("2027-03-24T14:00Z", "UTC");
    const after = (hours) => new Date(calendar.clock.now() + hours * HOUR);
    const written = (date, options) => date.toLocaleDateString(locale, { ...options, timeZone: "UTC" });
    const relative = new Intl.RelativeTimeFormat(locale, { numeric: "auto" });
    const day = (date) => date.toISOString().slice(0, 10);
    const cases = [
      ...[-12, -2, -1, 0, 1, 2, 3].map((days) => [relative.format(days, "day"), day(after(24 * days))]),
      ...[-3, 1, 2, 5].map((hours) => [relative.format(hours, "hour"), formatTime(after(hours).getTime(), "UTC")]),
      ...[
        [-1, "2027-03-15 to"],
        [0, "2027-03-22 to"],
        [1, "2027-03-29 to"],
        [3, "2027-04-14"],
      ].map(([n, on]: any) => [relative.format(n, "week"), on]),
      ...[
        [-1, "2027-02-01 to"],
        [0, "2027-03-01 to"],
        [1, "2027-04-01 to"],
        [3, "2027-06-24"],
      ].map(([n, on]: any) => [relative.format(n, "month"), on]),
      ...[
        [-1, "2026-01-01 to"],
        [0, "2027-01-01 to"],
        [1, "2028-01-01 to"],
      ].map(([n, on]: any) => [relative.format(n, "year"), on]),
      ...Array.from({ length: 7 }, (_, n) => after(24 * n)).map((date) => [
        written(date, { weekday: "long" }),
        day(date),
      ]),
      ...Array.from({ length: 12 }, (_, n) => after(24 * (1 + 30 * n))).flatMap((date) => [
        [written(date, { day: "numeric", month: "long" }), day(date)],
        [written(date, { dateStyle: "long" }), day(date)],
      ]),
    ];
    const readings = await Promise.all(
      cases.map(async ([text, meaning]) => [text, meaning, await read(text, "future", calendar)]),
    );
    const answered = readings.filter(([, , reading]) => /\d/.test(reading));
    expect(answered.filter(([, meaning, reading]) => !reading.includes(meaning))).toEqual([]);
    expect(answered.length).toBeGreaterThanOrEqual(cases.length - 1);
  },
);

describe("on Wednesday 16 December 2026, at 09:55", () => {
  const today = at("2026-12-16T08:55Z");
  const question = (text: string) =>
    parseMoment(text, { argument: "due", prefer: "future" }, today).catch((error) => error.reply.text);

  test.for([
    ["25日前", "future", "Fri 2026-12-25"],
    ["27年3月1日", "future", "Mon 2027-03-01"],
    ["mayo 12", "future", "Wed 2027-05-12"],
    ["Feb 29", "future", "Tue 2028-02-29"],
    ["Wednesday 9:00", "future", "Wed 2026-12-23 09:00"],
    ["Wednesday 11:00", "future", "Wed 2026-12-16 11:00"],
    ["Wednesday 11:00", "past", "Wed 2026-12-09 11:00"],
    ["coming Wednesday", "future", "Wed 2026-12-23"],
    ["in zwei Wochen", "future", "Wed 2026-12-30"],
    ["il y a deux jours", "past", "Mon 2026-12-14"],
    ["十二月二十五日", "future", "Fri 2026-12-25"],
    ["в пятницу", "future", "Fri 2026-12-18"],
  ])("%s, preferring the %s, is %s", async ([text, prefer, meaning]) => {
    expect(await read(text!, prefer, today)).toBe(meaning);
  });

  test("words that are not all accounted for go back to the model, with today's date", async () => {
    const phrases =
      "last quarter|last weekday|vorletzte Woche|last week of this month|last week of 2015|a week from tomorrow|" +
      "in 3 business days|周五前|最近三天|Ende Januar|3日前|三四天后|the 1970s|next 3 days|05/05/89|2nd Monday of March|" +
      "last Monday|two months after next Friday|1/2 hour|na 2018|donderdagen|一日|2018年後";
    for (const text of phrases.split("|")) {
      expect(await question(text)).toBe(
        `due "${text}" is not a form of date that Errands can be sure of. Today is Wed 2026-12-16, 09:55 in ` +
          "Europe/Stockholm. Work it out yourself, and give it as YYYY-MM-DD or YYYY-MM-DD HH:mm.",
      );
    }
    expect(await question("03/04")).toContain("Ask which is meant");
  });

  test("one more word is never dropped", async () => {
    const phrase = fc.constantFrom(...Object.entries(MEANINGS).flatMap(([day, all]) => (/\d/.test(day) ? all : [])));
    const word = fc.constantFrom("not", "before", "after", "every", "quarter", "mid", "vor", "sauf", "之间", "每");
    await fc.assert(
      fc.asyncProperty(phrase, word, fc.nat(), async (text, extra, place) => {
        const words = text.split(" ");
        expect(await read(words.toSpliced(place % (words.length + 1), 0, extra).join(" "))).not.toMatch(/\d/);
      }),
      { seed: SEED, numRuns: 400 },
    );
  });

  test("a due date that has passed is remarked on, however it was written", async () => {
    const datesRead = new Map();
    for (const text of ["2026-12-15", "today 9:00", "2026-12-16", "2026-12-16 09:55"]) {
      await parseMoment(text, { argument: "due", prefer: "future", oneDay: true }, { ...today, datesRead });
    }
    expect([...datesRead.values()]).toEqual(["Tue 2026-12-15 (in the past)", "Wed 2026-12-16 09:00 (in the past)"]);
  });

  test("a period can start with the last 7 days", async () => {
    expect(await parsePeriod({ since: "last 7 days" }, today)).toEqual({ since: Date.parse("2026-12-08T23:00Z") });
  });
});

test("a month is asked about where one day is needed", async () => {
  expect(await read("next month", "future", WEDNESDAY, { oneDay: true })).toBe("ambiguous_date");
});

describe("a period", () => {
  test("includes the day of a bare until, even one of 23 hours", async () => {
    const { since, until } = await parsePeriod({ since: "2027-03-28", until: "2027-03-28" }, WEDNESDAY);
    expect((until! - since!) / HOUR).toBe(23);
    await expect(parsePeriod({ since: "2027-03-29", until: "2027-03-28" }, WEDNESDAY)).rejects.toThrow(/Swap/);
    await expect(parsePeriod({ since: "March 10", until: "March 1" }, WEDNESDAY)).rejects.toThrow(/Swap/);
  });

  test("from Monday until Friday is this week, on a Wednesday", async () => {
    const period = await parsePeriod({ since: "Monday", until: "Friday" }, WEDNESDAY);
    expect(Object.values(period).map((ms) => formatTime(ms, "Europe/Stockholm"))).toEqual([
      "2027-03-22 00:00",
      "2027-03-27 00:00",
    ]);
  });

  test("is noted by the end of a span that counts", async () => {
    const datesRead = new Map();
    await parsePeriod({ since: "last month", until: "this week" }, { ...WEDNESDAY, datesRead });
    expect([...datesRead.values()].toSorted()).toEqual(["since Mon 2027-02-01", "until Sun 2027-03-28"]);
  });

  test("has both its ends asked about at once", async () => {
    const question = parsePeriod({ since: "1/2", until: "soon" }, WEDNESDAY);
    await expect(question).rejects.toMatchObject({ reply: { details: { missing: ["since", "until"] } } });
  });
});

describe("in any zone, on month ends and clock changes", () => {
  const zones = fc.constantFrom(
    "UTC",
    "America/St_Johns",
    "America/Santiago",
    "America/Los_Angeles",
    "Europe/Stockholm",
    "Asia/Kathmandu",
    "Asia/Shanghai",
    "Australia/Lord_Howe",
    "Pacific/Kiritimati",
  );
  const days = fc.constantFrom(
    "2027-01-31",
    "2028-02-29",
    "2027-03-13",
    "2027-03-14",
    "2027-03-28",
    "2027-04-04",
    "2027-09-05",
    "2027-10-03",
    "2027-10-31",
    "2027-11-07",
    "2027-12-31",
  );
  const hours = fc.integer({ min: 4, max: 22 }).chain((hour) => fc.constantFrom(hour, hour + 0.5));
  const prefer = fc.constantFrom("past", "future", "nearest");
  const dayWords = fc.constantFrom(
    "tomorrow",
    "明天",
    "Sunday",
    "next Monday",
    "March 14",
    "31 January",
    "last month",
    "in 1 month",
    "下周日",
    "in 3 days",
    "nächsten Freitag",
    "tomorrow 02:30",
    "28 March 2027 02:30",
    "last weekend",
  );

  async function instant(day: string, hour: number, timeZone: string) {
    const { start, end } = await parseMoment(day, { argument: "day", prefer: "past" }, at(0, timeZone));
    return Math.min(start + hour * HOUR, end - 1);
  }

  function inProcessZone(zone: string) {
    process.env.TZ = zone;
  }

  function restoreZoneAfterwards() {
    const { TZ } = process.env;
    onTestFinished(() => {
      if (TZ === undefined) delete process.env.TZ;
      else process.env.TZ = TZ;
    });
  }

  test("a named day depends neither on the process's zone nor on the hour", async () => {
    restoreZoneAfterwards();
    const anyHour = fc.oneof(hours, fc.constantFrom(0, 1, 2.5, 23.99));
    await fc.assert(
      fc.asyncProperty(dayWords, prefer, days, anyHour, zones, zones, async (text, way, day, hour, own, process) => {
        inProcessZone("UTC");
        const atNoon = await read(text, way, at(await instant(day, 12, own), own));
        inProcessZone(process);
        expect(await read(text, way, at(await instant(day, hour, own), own))).toBe(atNoon);
      }),
      { seed: SEED, numRuns: 250 },
    );
  });

  test("hours from now are that many hours", async () => {
    restoreZoneAfterwards();
    const count = fc.integer({ min: 1, max: 72 });
    await fc.assert(
      fc.asyncProperty(
        count,
        fc.boolean(),
        days,
        hours,
        zones,
        zones,
        async (n, isChinese, day, hour, own, process) => {
          inProcessZone(process);
          const now = await instant(day, hour, own);
          const text = isChinese ? `${n}小时后` : `in ${n} hours`;
          expect((await parseMoment(text, { argument: "at", prefer: "future" }, at(now, own))).start).toBe(
            now + n * HOUR,
          );
        },
      ),
      { seed: SEED },
    );
  });

  test("a time that Errands shows reads back as the same minute", async () => {
    await fc.assert(
      fc.asyncProperty(days, hours, zones, async (day, hour, zone) => {
        const start = await instant(day, hour, zone);
        const shown = describeMoment({ start, end: start, day, precision: "time" }, zone);
        expect(await read(shown, "past", at(0, zone))).toBe(shown);
      }),
      { seed: SEED },
    );
  });

  test("any text is read or asked about", async () => {
    const piece = fc.constantFrom(
      ..."next last at in 0 9 31 99999 . : - / h pm week May 周 点 下 十 月 UTC+ ago".split(" "),
      " ",
    );
    await fc.assert(
      fc.asyncProperty(fc.string({ unit: piece, maxLength: 7 }), async (text) => {
        expect(await read(text)).toMatch(/^[A-Z][a-z]{2} \d{4}-\d\d-\d\d|^(invalid|ambiguous|wrong)_/);
      }),
      { seed: SEED, numRuns: 300 },
    );
  });
});

test("a prompt and a reply say what words were taken for, even where the tool does not", async () => {
  async function plan({ text }, context) {
    await parseMoment(text, { argument: "text", prefer: "future" }, context);
    return { prompt: { title: "Post", lines: [] }, target: "ana", action: {} };
  }
  const { errands } = await setUpBoard({
    service: sampleService({ send: { plan, perform: async () => completed("Done.") } }),
  });
  errands.clock.set("2027-03-24T12:00Z");
  const { prompt, text } = await errands.call("board_send", { to: "ana", text: "next Monday" });
  expect([prompt?.description, text]).toEqual([
    'Read "next Monday" as Mon 2027-03-29.',
    'Done.\nRead "next Monday" as Mon 2027-03-29.',
  ]);
});
