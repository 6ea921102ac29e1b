import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toRecurrence } from "../../plugins/quire/client/answers.ts";
import { ruleJson } from "../../plugins/quire/client/requests.ts";
import { readMoney } from "../../plugins/quire/resolve/money.ts";
import { readRecurrence } from "../../plugins/quire/resolve/recurrence.ts";
import { THEO } from "../stand-ins/quire/workspace.ts";
import { SEED, setUp } from "../support/fixture.ts";
import { createTestClock, type Harness } from "../support/harness.ts";
import { kit } from "./kit.ts";

const task = "boat_shed/#41";

describe("recurrence", () => {
  const calendar = { clock: createTestClock(), timeZone: "Asia/Tokyo" };
  const until = "2099-06-01";
  const yearly = { freq: "yearly", interval: 1, bymonth: 5, bydayno: 12 };
  const lastThursday = { freq: "monthly", interval: 2, byweekday: 3, byweekno: "last", dupsubtasks: false };
  const weekly = { freq: "weekly", interval: 2, byweekday: [0, 3] };
  const daily = { freq: "daily", interval: 3, sincelatest: true };

  async function ruleAfter(args: object, existing?: object, date?: string) {
    const edit = await readRecurrence(args, calendar);
    return ruleJson(edit!({ existing: existing && toRecurrence(existing), date, isDateNew: date !== undefined }));
  }

  test.for([yearly, lastThursday, weekly, daily])("an end keeps the rest of %j, and can be taken off", async (rule) => {
    expect(await ruleAfter({ recurrence_until: until }, { ...rule, seriesId: "s1" })).toEqual({ ...rule, until });
    expect(await ruleAfter({ recurrence_until: until, recurrence_freq: rule.freq }, rule)).toEqual({ ...rule, until });
    expect(await ruleAfter({ recurrence_until: "none" }, { ...rule, until })).toEqual(rule);
  });

  test.for([
    [{ recurrence_freq: "yearly" }, undefined, "2030-09-14", { ...yearly, bymonth: 9, bydayno: 14 }],
    [{ recurrence_freq: "monthly" }, yearly, "2030-09-14T20:00Z", { freq: "monthly", interval: 1, bydayno: 15 }],
    [{ recurrence_freq: "weekly" }, undefined, "2030-09-14", { freq: "weekly", interval: 1, byweekday: [5] }],
    [{ recurrence_freq: "weekly" }, weekly, undefined, { ...weekly, interval: 1 }],
    [{ recurrence_freq: "daily" }, { ...weekly, until }, undefined, { freq: "daily", interval: 1, until }],
    [{ recurrence_byweekday: ["Fri"] }, lastThursday, undefined, { ...lastThursday, byweekday: 4 }],
  ] as const)("%j on %j, due %s", async ([args, existing, date, expected]) => {
    expect(await ruleAfter(args, existing, date)).toEqual(expected);
  });

  test.for([
    [{ recurrence_interval: 2 }, undefined, "how often"],
    [{ recurrence_until: until }, { type: "odd" }, "how often"],
    [{ recurrence_freq: "yearly" }, undefined, "Ask when"],
    [{ recurrence_freq: "monthly", recurrence_byweekday: ["mon"] }, weekly, "needs a weekly"],
  ] as const)("%j on %j is not guessed at", ([args, existing, problem]) => {
    return expect(ruleAfter(args, existing)).rejects.toThrow(problem);
  });

  test("is shown whole, reaches Quire whole, and can be removed with its date", async () => {
    const { world, errands } = await setUp(kit);
    const stored = Object.assign(world.task("boat_shed/41"), { recurrence: yearly });
    world.task("boat_shed/43").recurrence = lastThursday;
    const tasks = [task, "boat_shed/#43"];
    const { prompt } = await errands.call("quire_update_tasks", { tasks, recurrence_until: until });
    expect(prompt?.description).toContain("yearly on 12 May → yearly on 12 May until 2099-06-01");
    expect(prompt?.description).toContain(
      "→ every 2 months on the last Thursday until 2099-06-01 without its subtasks",
    );
    expect(stored.recurrence).toEqual({ ...yearly, until });
    await errands.call("quire_update_task", { task, clear_recurrence: true, clear_due: true });
    expect(stored).toMatchObject({ recurrence: undefined, due: undefined });
  });

  test("in the Inbox is refused unasked where flags would lose a part of it", async () => {
    const { world, errands } = await setUp(kit);
    const update = () => errands.call("quire_update_task", { task: "-/#1", recurrence_until: until });
    world.task("-/1").recurrence = yearly;
    expect(await update()).toMatchObject({ prompt: undefined, text: expect.stringContaining("quire_move_task") });
    world.task("-/1").recurrence = weekly;
    await update();
    expect(world.task("-/1").recurrence).toEqual({ ...weekly, until });
  });
});

describe("custom fields", () => {
  test("are sent as their types, and cleared", async () => {
    const { world, errands } = await setUp(kit);
    const stored = world.task("boat_shed/41");
    const set = (...custom_field: string[]) => errands.call("quire_update_task", { task, custom_field });
    const { prompt } = await set("Cost=1 234,5", "Effort=2h", "Reviewer=Theo Park", "Beds=north, South", "Follows=#43");
    expect(prompt?.description).toContain("Effort: none → 2 h\nReviewer: “Theo Park”\nBeds: “North, South”");
    const Follows = world.task("boat_shed/43").oid;
    expect(stored.custom).toEqual({
      Cost: 1234.5,
      Effort: 7200,
      Reviewer: THEO.oid,
      Beds: ["North", "South"],
      Follows,
    });
    expect((await set('Beds=["South","North"]', "Ordered=no", "Effort=120 min")).text).toContain("already so");
    expect((await errands.call("quire_get_task", { task })).text).toContain('Field "Effort": "2 h"');
    const cleared = await set("Cost=", "Effort=", "Reviewer=null", "Beds=East, upper", "Follows=none");
    expect(cleared.prompt?.description).toContain("Reviewer to erase: “Theo Park”");
    expect(cleared.details.status).toBe("completed");
    expect(stored.custom).toEqual({ Effort: 0, Beds: ["East, upper"] });
  });

  test("an amount may carry the field's currency", async () => {
    const { world, errands } = await setUp(kit);
    Object.assign(world.shed.fields.Cost, { currency: "€" });
    const set = (amount: string) => errands.call("quire_update_task", { task, custom_field: `Cost=${amount}` });
    expect((await set("$5")).text).toContain("is in $, and the field is in €");
    expect((await set("1.250,50 €")).prompt?.description).toContain("Cost: 180 → 1250.5");
    expect(world.task("boat_shed/41").custom).toEqual({ Cost: 1250.5 });
  });

  test.for([
    ["$1,250.50", undefined, { value: 1250.5 }],
    ["-€12.50", "EUR", { value: -12.5 }],
    ["EUR 1 250", "€", { value: 1250 }],
    ["99 kr.", "SEK", { value: 99 }],
    ["1.250 €", "€", { problem: "could be 1250 or 1.25" }],
    ["$1,250", "$", { problem: "could be 1250 or 1.25" }],
    ["5 CAD", "USD", { problem: "is in CAD, and the field is in USD" }],
    ["5 MIO", undefined, { problem: "is not a plain number" }],
    ["€5k", undefined, { problem: "is not a plain number" }],
  ] as const)("the amount %s, for a field in %s", ([typed, currency, reading]) => {
    expect(readMoney(typed, currency)).toEqual(reading);
  });

  test("a value that is unclear is asked about, and a field that cannot be set is refused", async () => {
    const { world, errands } = await setUp(kit);
    Object.assign(world.shed.fields, { status: { type: "text" }, addFollowers: { type: "text" } });
    const problems = {
      "Cost=10²": "not a plain number",
      "Cost=1,234": "could be 1234 or 1.234",
      "Cost=12345678901234567890": "would be rounded",
      "Effort=2": "not hours and minutes",
      "Ordered=maybe": "neither yes nor no",
      "Delivery=2099-01-01 09:00": "holds only a day",
      "Beds=Nort": "- Beds=North",
      'Reviewer=["Theo","Mara"]': "the limit is 1",
      "Total=3": "formula field",
      "name=Gone": "No custom field is called",
      "Status=100": "would change another field",
      "addFollowers=theo": "would change another field",
    };
    await errands.call("quire_get_task", { task });
    for (const [custom_field, problem] of Object.entries(problems)) {
      expect((await errands.call("quire_update_task", { task, custom_field })).text).toContain(problem);
    }
    expect(world.server.writes()).toEqual([]);
  });

  test("Quire's own keys are not shown as fields", async () => {
    const { world, errands } = await setUp(kit);
    const successors = [world.task("boat_shed/40")];
    Object.assign(world.task("boat_shed/43"), {
      successors,
      extra: { milestone: true, partner: { oid: "p" }, etc: 5400 },
    });
    const { text } = await errands.call("quire_get_task", { task: "boat_shed/43" });
    expect(text).toMatch(/· milestone ·[^]*Estimate: 1 h 30 min\nBlocks: #40/);
    expect(text).not.toContain("Field");
  });
});

describe("a long description", () => {
  async function readWhole(errands: Harness) {
    let [whole, cursor] = ["", undefined];
    do {
      const { text, details } = await errands.call("quire_get_task", { task, cursor });
      whole += JSON.parse(/^Description(?:, continued)?: (".*")$/m.exec(text)![1]);
      cursor = details.cursor;
    } while (cursor);
    return whole;
  }

  test("can be read to its end, whatever it is made of", async () => {
    const { world, errands } = await setUp(kit);
    const piece = fc.string({ unit: fc.constantFrom("a", " ", '"', "\\", "\n", "晚", "👍"), minLength: 1 });
    const check = async (text: string, length: number) => {
      world.task("boat_shed/41").description = text.repeat(Math.ceil(length / text.length));
      expect(await readWhole(errands)).toBe(world.task("boat_shed/41").description);
    };
    const property = fc.asyncProperty(piece, fc.integer({ min: 9000, max: 25_000 }), check);
    await fc.assert(property, { seed: SEED, numRuns: 5, examples: [["Plank. ", 7991]] });
  });

  test("is not read on after it has changed, takes a line, and loses its end only with a person", async () => {
    const { world, errands } = await setUp(kit, { config: { autoApprove: ["quire_*"] } });
    const description = Array.from({ length: 4000 }, (_, index) => `Plank ${index}.`).join("\n");
    const stored = Object.assign(world.task("boat_shed/41"), { description });
    const { cursor } = (await errands.call("quire_get_task", { task })).details;
    await errands.call("quire_update_task", { task, append_description: "Plank 0." });
    expect(stored.description).toBe(`${description}\nPlank 0.`);
    expect((await errands.call("quire_get_task", { task, cursor })).text).toContain("has changed since");
    const cut = { task, description: `${description.slice(0, 6000)}\nAnd nails.` };
    expect((await errands.call("quire_update_task", cut, { approval: "deny" })).prompt?.description).toContain(
      "lacks the end",
    );
  });
});
