import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { failureOf } from "../../plugins/quire/client/failures.ts";
import { describeSeconds } from "../../plugins/quire/format/values.ts";
import { fromQuire } from "../../plugins/quire/model/dates.ts";
import { parseLink } from "../../plugins/quire/model/links.ts";
import { readDate } from "../../plugins/quire/resolve/dates.ts";
import { parseDuration } from "../../plugins/quire/resolve/durations.ts";
import { readWeekdays } from "../../plugins/quire/resolve/recurrence.ts";
import { parseReference } from "../../plugins/quire/resolve/tasks.ts";
import { SEED } from "../support/fixture.ts";
import { createTestClock } from "../support/harness.ts";

const calendar = { clock: createTestClock(), timeZone: "Europe/Stockholm" };

describe("references", () => {
  test("every spelling of a task gives its project and number", () => {
    const slugs = fc.stringMatching(/^[\w-][\w.-]{0,20}$/);
    fc.assert(
      fc.property(slugs, fc.integer({ min: 1, max: 999_999 }), (project, number) => {
        const spellings = [
          `${project}/#${number}`,
          ` ${project}/${number} `,
          `${project} ＃${number}`,
          `https://quire.io/w/${project}/${number}/Some_title?view=board#comment-abc`,
          `<QUIRE.IO/c/acme/${project}/${number}>`,
        ];
        for (const typed of spellings) expect(parseReference(typed), typed).toEqual({ project, number });
      }),
      { seed: SEED },
    );
  });

  test.for(["#408", "408", "＃４０８"])("%s has no project", (typed) => {
    expect(parseReference(typed)).toEqual({ project: undefined, number: 408 });
  });

  test.for([
    "Order 12 planks",
    "https://quire.io/w/boat_shed",
    "https://quire.io/w/boat_shed/41?doc=plans",
    "https://example.com/w/boat_shed/41",
    "https://quire.io.example.com/w/boat_shed/41",
  ])("%s is no task", (typed) => expect(parseReference(typed)).toBeUndefined());

  test("an organization's link names no project", () => {
    expect(parseLink("https://quire.io/c/acme")).toMatchObject({ organization: "acme", project: undefined });
  });
});

describe("dates", () => {
  test.for([
    ["2027-03-01", "2027-03-01"],
    ["2027-03-01T00:00:00.000Z", "2027-03-01"],
    ["2027-03-01T00:00:00", "2027-03-01"],
    ["2027-03-01T00:00:00.001Z", "2027-03-01T00:00Z"],
    ["2027-03-01T00:00Z", "2027-03-01T00:00Z"],
    ["2027-03-01T09:30", "2027-03-01T09:30Z"],
    ["soon", undefined],
  ])("Quire's %s is %s", ([given, read]) => expect(fromQuire(given)).toBe(read));

  test("a time is sent in UTC without seconds, and survives Quire's spelling of it", async () => {
    expect(await readDate("2027-03-01 01:00:45", "due", calendar)).toBe("2027-03-01T00:00Z");
    const instants = fc.date({ min: new Date("2001-01-01"), max: new Date("2099-01-01"), noInvalidDate: true });
    await fc.assert(
      fc.asyncProperty(instants, async (instant) => {
        const sent = await readDate(instant.toISOString(), "due", calendar);
        expect(fromQuire(sent.replace("Z", ":00.001Z"))).toBe(sent);
      }),
      { seed: SEED },
    );
  });

  test("a month is asked about", () => expect(readDate("March", "due", calendar)).rejects.toThrow("more than one day"));
});

describe("weekdays", () => {
  test.for([
    [["Monday"], [0]],
    [
      ["SUN", "tues.", "Thurs"],
      [1, 3, 6],
    ],
    [["mondays and fridays, Mon"], [0, 4]],
    [["weekends"], [5, 6]],
  ])("%j counts from Monday", ([typed, days]) => expect(readWeekdays(typed as string[])).resolves.toEqual(days));

  test.for(["0", "s", "ts", "month"])("%s is asked about", (typed) => {
    return expect(readWeekdays([typed])).rejects.toThrow("not the name of a weekday");
  });
});

describe("durations", () => {
  test.for([
    ["2h", 7200],
    ["1,5 hours", 5400],
    ["1h30m", 5400],
    ["90 min", 5400],
    ["1:30", 5400],
    ["an hour", 3600],
    ["Half an hour", 1800],
    ["a half-hour", 1800],
    ["an hour and a half", 5400],
    ["two and a half hours", 9000],
    ["three quarters of an hour", 2700],
    ["one hour and forty-five minutes", 6300],
    ["half a day", undefined],
    ["a few hours", undefined],
    ["2", undefined],
    ["2d", undefined],
    ["h", undefined],
  ] as const)("%s is %s seconds", ([typed, seconds]) => expect(parseDuration(typed)).toBe(seconds));

  test("each is read as it is shown", () => {
    const roundTrip = (seconds: number) => parseDuration(describeSeconds(seconds)) === seconds;
    fc.assert(fc.property(fc.integer({ min: 1, max: 10 ** 7 }), roundTrip), { seed: SEED });
  });
});

describe("the CLI's errors", () => {
  const context = { settings: {}, settingsPath: "quire" } as never;

  test.for([
    [1, "Not logged in. Run `quire login`.", "unauthorized", '"quire login"', false],
    [1, "unknown command 'tasks'", "command_mismatch", "quire.command", false],
    [3, "Cannot combine --parent and --sibling.", "rejected", "Cannot combine", false],
    [2, "Quire API error 409: Pending approval", "rejected", "Pending approval", false],
    [2, "Quire API error 403 (forbidden — missing Authorization header)", "forbidden", "role", false],
    [2, "Quire quota exceeded (469). See https://quire.io/pricing.", "plan_limit", "plan", false],
    [2, "Quire API error 403: this request requires a paid Quire plan.", "plan_limit", "plan", false],
    [2, "Quire subscription expired (470)", "account_blocked", "expired", false],
    [2, "Quire account temporarily blocked (471)", "account_blocked", "blocked", false],
    [2, "Quire API error 429 (rate limited — retry after 1m 5s)", "rate_limited", "Wait 65 s", false],
    [2, "Quire API error 429 (rate limited — retry after 2m)", "rate_limited", "Wait 2 min", false],
    [
      2,
      "Quire API error 429 (rate limited — wait at least 60s before retrying; precise wait time unavailable)",
      "rate_limited",
      "at least 60 s",
      false,
    ],
    [2, "Quire API rate limited; retry in 90s", "rate_limited", "Wait 90 s", false],
    [
      2,
      "Quire API rate limited; retry in 60s+ (precise wait time unavailable)",
      "rate_limited",
      "at least 60 s",
      false,
    ],
    [2, "Quire token refresh failed: 503", "unreachable", "login service", false],
    [2, "Quire API error 503", "service_error", "503", true],
    [2, "fetch failed", "connection_lost", "network", true],
    [2, "Unexpected token '<', \"<!doctype \"... is not valid JSON", "bad_reply", "cannot read", true],
    [2, "Unterminated string in JSON at position 9 (line 1 column 10)", "bad_reply", "cannot read", true],
    [2, "Something new", "command_failed", "quire whoami", true],
    [2, "Quire API error 402: Your subscription has expired.", "account_blocked", "Renew", false],
    [2, "Quire API error 403: The task is blocked by another.", "forbidden", "role", false],
    [2, "Quire API error 403: Your account is temporarily blocked.", "account_blocked", "support", false],
  ] as const)("exit %i, %s", ([exit, text, code, advice, inDoubt]) => {
    const stderr = `Quire API rate limited; retrying in 37s…\nerror: ${text}\n`;
    const failure = failureOf({ code: exit, stdout: "", stderr }, {}, context);
    expect(failure).toMatchObject({ code, message: expect.stringContaining(advice) });
    expect(failure.facts.inDoubt ?? false).toBe(inDoubt);
  });

  test.for(["", "Quire API rate limited; retrying in 37s…\n"])("a crash after %j leaves a write in doubt", (notice) => {
    const stderr = `${notice}TypeError: oops`;
    expect(failureOf({ code: 1, stdout: "", stderr }, {}, context).facts.inDoubt).toBe(true);
  });
});
