import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DAY, formatClock, MINUTE } from "../../plugins/core/index.ts";
import { minuteOf } from "../../plugins/quire/model/dates.ts";
import { describeShift, parseShift, shifted } from "../../plugins/quire/resolve/shifts.ts";
import { MARA, type Task } from "../stand-ins/quire/workspace.ts";
import { SEED, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const [task, project] = ["boat_shed/#41", "Boat shed"];
const calendar = { timeZone: "Europe/Stockholm", clock: { now: () => Date.parse("2026-12-21T11:00Z") } };

/** At noon on Monday 21 December 2026, in Stockholm. */
async function onMonday(fields: Partial<Task> = {}) {
  const { world, errands } = await setUp(kit, { config: { timeZone: calendar.timeZone } });
  errands.clock.jump(calendar.clock.now() - errands.clock.now());
  const stored = Object.assign(world.task("boat_shed/41"), { due: "2027-01-15", ...fields });
  return { world, errands, stored, update: (args: object) => errands.call("quire_update_task", { task, ...args }) };
}

test.for(["tonight at 8", "stasera alle 20", "今晚8点"])("%s is today, and not on the task's own day", async (due) => {
  const { stored, update } = await onMonday();
  await update({ due });
  expect(stored.due).toBe("2026-12-21T19:00Z");
});

test("a time that is also all day is handed back", async () => {
  const { update } = await onMonday();
  expect((await update({ due: "Friday 15:00 all day" })).details.reason).toBe("unclear_date");
});

describe("a shift", () => {
  test.for([
    ["2 weeks", "2027-01-15", "2027-01-29"],
    ["-3 days", "2027-01-15", "2027-01-12"],
    ["by a month", "2027-01-31", "2027-02-28"],
    ["One week and 2 days earlier", "2027-01-15", "2027-01-06"],
    ["＋1w", "2027-03-25T08:30Z", "2027-04-01T07:30Z"],
    ["1 business day", "2027-01-15", "2027-01-18"],
    ["half an hour earlier", "2027-01-15T08:00Z", "2027-01-15T07:30Z"],
    ["1h 30m", "2027-01-15T08:00Z", "2027-01-15T09:30Z"],
  ])("of %s takes %s to %s", ([words, from, to]) => {
    expect(shifted(from, parseShift(words)!, calendar)).toBe(to);
  });

  test.for(["2", "a week back", "-1 week later", "1.5 weeks", "2 weeks from Friday", "am", "3 mondays"])(
    "%s is not guessed at",
    (words) => {
      expect(parseShift(words)).toBeUndefined();
    },
  );

  test("reads as it is shown, keeps the time of day, and is taken back by its opposite", () => {
    const days = fc.integer({ min: 0, max: 900 });
    const property = fc.property(days, days, fc.constantFrom("day", "week"), (day, count, unit) => {
      const date = minuteOf(Date.parse("2027-01-01T08:30Z") + day * DAY);
      const later = shifted(date, parseShift(describeShift(parseShift(`${count} ${unit}`)!))!, calendar);
      expect(formatClock(Date.parse(later), calendar.timeZone)).toBe(formatClock(Date.parse(date), calendar.timeZone));
      expect(shifted(later, parseShift(`-${count} ${unit}s`)!, calendar)).toBe(date);
    });
    fc.assert(property, { seed: SEED, numRuns: 40 });
  });

  test.for([{ shift: "1 week" }, { due: "+1 week" }, { due: "a week later" }])(
    "%j moves each from its own date, and names a task with none",
    async (args) => {
      const { world, errands, stored } = await onMonday({ due: "2027-02-15" });
      world.task("boat_shed/43").due = "2027-03-01";
      const { prompt, text } = await errands.call("quire_update_tasks", {
        tasks: ["40", "41", "43"],
        project,
        ...args,
      });
      expect([stored.due, world.task("boat_shed/43").due, world.task("boat_shed/40").due]).toEqual([
        "2027-02-22",
        "2027-03-08",
        undefined,
      ]);
      expect(prompt?.description).toMatch(/: 1 week later\n.*\n#41 \(due Mon 2027-02-15 → Mon 2027-02-22\)/);
      for (const said of [prompt?.description, text]) expect(said).toContain("No date to move: Rebuild the deck.");
    },
  );

  test("moves start and due together, and what is unclear is handed back", async () => {
    const { world, errands, stored, update } = await onMonday({ start: "2027-01-10" });
    for (const args of [{ due: "1 week" }, { due: "eine Woche später" }, { shift: "a bit" }]) {
      expect((await update(args)).details.reason).toBe("unclear_date");
    }
    expect((await update({ shift: "2 hours" })).text).toContain("has no time of day");
    expect((await errands.call("quire_set_task_dates", { task: "boat_shed/40", shift: "1 day" })).details.reason).toBe(
      "no_date",
    );
    expect(world.applied).toEqual([]);
    await update({ shift: "-3 days" });
    expect(stored).toMatchObject({ start: "2027-01-07", due: "2027-01-12" });
  });
});

describe("start and due", () => {
  test.for([
    [{ due: "15:00" }, { due: "2027-01-15T14:00Z" }],
    [{ due: "at 9am" }, { due: "2027-01-15T08:00Z" }],
    [{ due: "下午3点" }, { due: "2027-01-15T14:00Z" }],
    [{ start: "9:00" }, { start: "2027-01-15T08:00Z" }],
    [{ due: "today 15:00" }, { due: "2026-12-21T14:00Z" }],
    [{ due: "in 2 hours" }, { due: "2026-12-21T13:00Z" }],
    [{ due: "in a week" }, { due: "2026-12-28" }],
    [
      { start: "Friday 9:00", due: "17:00" },
      { start: "2026-12-25T08:00Z", due: "2026-12-25T16:00Z" },
    ],
    [
      { start: "18 December", due: "23 December" },
      { start: "2026-12-18", due: "2026-12-23" },
    ],
  ])("%j, on a task due 15 January, gives %j", async ([args, expected]) => {
    const { stored, update } = await onMonday();
    const { prompt, text } = await update(args);
    expect(stored, text).toMatchObject(expected);
    if (expected.due?.startsWith("2027")) expect(`${prompt?.description} ${text}`).not.toContain("2026");
  });

  test("never end up in the wrong order, and neither does a rule", async () => {
    const { world, errands, stored, update } = await onMonday({ start: "2027-01-10" });
    const replies = [
      await update({ due: "2027-01-05" }),
      await update({ start: "1 February" }),
      await errands.call("quire_create_task", { project, name: "Sand", start: "2027-03-02", due: "2027-03-01" }),
      await update({ recurrence_freq: "daily", recurrence_until: "2027-01-01" }),
      await errands.call(
        "quire_update_task",
        { task, due: "2027-01-12" },
        { atPrompt: () => (stored.start = "2027-01-14") },
      ),
    ];
    const reasons = [
      "start_after_due",
      "start_after_due",
      "start_after_due",
      "ends_before_start",
      "changed_since_prompt",
    ];
    expect([replies.map(({ details }) => details.reason), world.applied]).toEqual([reasons, []]);
  });
});

describe("a recurrence", () => {
  test.for([
    [
      undefined,
      { recurrence_byweekday: "the first Monday of each month" },
      { freq: "monthly", interval: 1, byweekday: 0, byweekno: 1 },
    ],
    [
      { freq: "monthly", interval: 3, bydayno: 15 },
      { recurrence_byweekday: "last Friday" },
      { freq: "monthly", interval: 3, byweekday: 4, byweekno: "last" },
    ],
    [
      undefined,
      { recurrence_freq: "yearly", recurrence_byweekday: "second Wednesday" },
      { freq: "yearly", interval: 1, byweekday: 2, byweekno: 2, bymonth: 1 },
    ],
    [
      { freq: "weekly", interval: 2, byweekday: [4] },
      { recurrence_freq: "weekly", recurrence_byweekday: ["Mon", "Thu"] },
      { freq: "weekly", interval: 2, byweekday: [0, 3] },
    ],
  ] as const)("%j with %j", async ([recurrence, args, expected]) => {
    const { stored, update } = await onMonday({ recurrence });
    expect((await update(args)).details.status).toBe("completed");
    expect(stored.recurrence).toEqual(expected);
  });

  test.for([
    [{ recurrence_freq: "monthly", recurrence_byweekday: "second Wednesday" }, "2027-01-13", "2027-02-10"],
    [{ recurrence_byweekday: "last Friday", recurrence_interval: 2 }, "2026-12-25", "2027-02-26"],
    [{ recurrence_byweekday: ["Tue", "Thu"], start: "2027-01-01" }, "2027-01-05", "2027-01-07"],
    [{ recurrence_freq: "weekly", recurrence_interval: 2 }, "2026-12-21", "2027-01-04"],
    [{ recurrence_freq: "yearly", start: "2027-03-04" }, "2027-03-04", "2028-03-04"],
    [{ recurrence_freq: "daily", recurrence_until: "2026-12-21" }, "2026-12-21", undefined],
  ] as const)("%j with no due date is first due on %s, and then on %s", async ([args, first, next]) => {
    const { world, errands } = await onMonday();
    const { prompt, details } = await errands.call("quire_create_task", { project, name: "Pump", ...args });
    expect(prompt?.description).toMatch(new RegExp(`Due: \\w+ ${first}`));
    await errands.call("quire_complete_task", { task: details.task });
    expect(world.tasks.filter(({ name }) => name === "Pump").map(({ due }) => due)).toEqual(
      next ? [first, next] : [first],
    );
  });

  test("hands back every second Wednesday, unless it is said to be monthly", async () => {
    const { update } = await onMonday();
    const args = { recurrence_byweekday: "every second Wednesday" };
    expect((await update(args)).details.reason).toBe("unclear_recurrence");
    expect((await update({ ...args, recurrence_freq: "monthly" })).details.status).toBe("completed");
  });

  test("gives an undated task its first date, which an undo takes off, unless it would have ended by then", async () => {
    const { errands, stored, update } = await onMonday({ due: undefined });
    const args = { recurrence_byweekday: "second Wednesday" };
    expect((await update({ ...args, recurrence_until: "2027-01-01" })).details.reason).toBe("ends_before_start");
    expect((await update(args)).prompt?.description).toContain("Due: none → Wed 2027-01-13");
    expect(stored.due).toBe("2027-01-13");
    await errands.call("errands_undo");
    expect([stored.due, stored.recurrence]).toEqual([undefined, undefined]);
  });

  test("of a completed task with no copy is cleared on that task, once no copy can be on its way", async () => {
    const recurrence = { freq: "daily", interval: 1 };
    const { errands, stored, update } = await onMonday({
      recurrence,
      status: 100,
      toggledAt: "2026-12-21T11:00:00.000Z",
    });
    expect((await update({ clear_recurrence: true })).text).toContain("Try again in two minutes");
    errands.clock.jump(2 * MINUTE);
    expect((await update({ recurrence_interval: 2 })).text).toContain("quire_uncomplete_task");
    expect((await update({ clear_recurrence: true })).prompt?.description).toContain("no next occurrence");
    expect(stored.recurrence).toBeUndefined();
  });

  test("with no due date warns at its completion, and can be cleared at once", async () => {
    const { errands, stored, update } = await onMonday({ recurrence: { freq: "daily", interval: 1 }, due: undefined });
    expect((await errands.call("quire_complete_task", { task })).prompt?.description).toContain("may make no next");
    await update({ clear_recurrence: true });
    expect(stored.recurrence).toBeUndefined();
  });

  test("is not cleared on a task that an earlier step completes, whose copy would go on", async () => {
    const { world, errands } = await onMonday({ recurrence: { freq: "daily", interval: 1 } });
    const steps = [
      { tool: "quire_complete_task", args: { task } },
      { tool: "quire_update_task", args: { task, clear_recurrence: true } },
    ];
    expect((await errands.call("errands_do", { steps })).text).toContain("in a step before the completion");
    expect(world.applied).toEqual([]);
  });

  test("takes its day from the date as it is now", async () => {
    const { errands, stored, update } = await onMonday();
    await errands.call("quire_get_task", { task });
    stored.due = "2027-01-20";
    const args = { task, recurrence_freq: "monthly" };
    const late = await errands.call("quire_update_task", args, { atPrompt: () => (stored.due = "2027-01-22") });
    expect([late.prompt?.description, late.details.reason]).toEqual([
      expect.stringContaining("on day 20"),
      "changed_since_prompt",
    ]);
    await update(args);
    expect(stored.recurrence).toMatchObject({ bydayno: 22 });
  });

  test("of a completed task is changed on the copy that lives on, which is named", async () => {
    const { world, errands, update } = await onMonday({
      recurrence: { freq: "weekly", interval: 1, byweekday: [4], seriesId: "s" },
    });
    await errands.call("quire_complete_task", { task });
    const { prompt, details } = await update({ clear_recurrence: true });
    expect(prompt?.description).toContain("goes to its next occurrence, boat_shed/#44");
    expect([details.task, world.task("boat_shed/44").recurrence]).toEqual(["boat_shed/#44", undefined]);
    expect((await update({ recurrence_interval: 2 })).details.reason).toBe("no_open_occurrence");
  });
});

test.for([{ completed_since: "yesterday" }, { status: "completed", since: "yesterday" }])(
  "%j lists by completion, with its date",
  async (args) => {
    const { world, errands } = await onMonday({
      status: 100,
      due: "2020-01-01",
      toggledAt: "2026-12-20T09:00:00.000Z",
    });
    Object.assign(world.task("boat_shed/42"), { due: "2027-01-01", toggledAt: "2026-12-19T22:59:00.000Z" });
    world.addTask(world.shed, "Sweep", { status: 100, assignees: [MARA] });
    for (const tool of ["quire_list_my_tasks", "quire_search_tasks"]) {
      const { text } = await errands.call(tool, { project, ...args });
      expect(text).toMatch(
        /^2 tasks[^]*oak planks" · Completed 2026-12-20 10:00[^]*Sweep[^]*no time of completion for the last 1/,
      );
    }
  },
);

test("my finished tasks come with the call that finds an unassigned one", async () => {
  const { errands } = await onMonday({
    status: 100,
    assignees: [],
    due: undefined,
    toggledAt: "2026-12-21T09:00:00.000Z",
  });
  const { text } = await errands.call("quire_list_my_tasks", { completed_since: "yesterday" });
  const [, tool, args] = /Left out: .* (quire_\w+) (\{.*\})/.exec(text)!;
  expect(text).not.toContain("oak planks");
  expect((await errands.call(tool, JSON.parse(args))).text).toContain("oak planks");
});
