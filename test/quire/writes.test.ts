import { describe, expect, test } from "vitest";
import { MARA } from "../stand-ins/quire/workspace.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const task = "boat_shed/#41";
const project = "Boat shed";
const unattended = { config: { autoApprove: ["quire_*"] } };

test("completing a repeating task that Quire moves on is a success, so nobody completes the next one too", async () => {
  const { world, errands } = await setUp(kit);
  const stored = Object.assign(world.task("boat_shed/41"), { recurrence: { freq: "daily", interval: 1 } });
  const movedOn = { oid: stored.oid, id: 41, name: stored.name, status: 0, due: "2099-01-01" };
  world.server.inject({ on: "write", answer: { json: movedOn } });
  const { details, text } = await errands.call("quire_complete_task", { task });
  expect(details.status).toBe("completed");
  expect(text).toContain("due again");
});

describe("creating", () => {
  test("shows and sends every field, with times in the person's zone", async () => {
    const { world, errands } = await setUp(kit, { config: { timeZone: "Asia/Tokyo" } });
    const { prompt, details } = await errands.call("quire_create_task", {
      parent: "#40",
      project,
      name: "Check the pump",
      priority: "HIGH",
      start: "1 March 2099",
      due: "2099-03-02 09:00",
      recurrence_byweekday: "Sunday, Monday",
      recurrence_interval: 2,
      assignee: ["me", "Mara Lind"],
      tag: "r&d, later",
    });
    expect(prompt?.description.split("\n")).toEqual([
      "Project: Boat shed (boat_shed)",
      "Under: boat_shed/#40 “Rebuild the deck”",
      "Name: “Check the pump”",
      "Priority: high",
      "Start: 2099-03-01",
      "Due: 2099-03-02 09:00",
      "Repeats: every 2 weeks on Monday, Sunday",
      "Add assignee: Mara Lind (mara@example.com)",
      "Add tag: R&D, later",
    ]);
    expect(details).toEqual({ status: "completed", task: "boat_shed/#44" });
    expect(world.task("boat_shed/44")).toMatchObject({
      parent: { id: 40 },
      due: "2099-03-02T00:00Z",
      recurrence: { freq: "weekly", interval: 2, byweekday: [0, 6] },
      assignees: [MARA],
      tags: ["R&D, later"],
    });
  });

  test("goes beside a sibling, and refuses a place that is unclear", async () => {
    const { world, errands } = await setUp(kit);
    const create = (args: object) => errands.call("quire_create_task", { name: "Measure", ...args });
    await create({ sibling: task, position: "before" });
    expect(world.tasks.filter(({ parent }) => parent?.id === 40).map(({ id }) => id)).toEqual([44, 41]);
    expect((await create({ sibling: task, parent: task })).text).toContain("not both");
    expect((await create({ project, position: "after" })).text).toContain("needs the sibling");
  });

  test.for(["accepted", "refused"] as const)("one weekday makes one task when a lone number is %s", async (mode) => {
    const { world, errands } = await setUp(kit);
    world.loneWeekday = mode;
    const { details } = await errands.call("quire_create_task", { project, name: "Bins", recurrence_byweekday: "wed" });
    expect(details).toEqual({ status: "completed", task: "boat_shed/#44" });
    expect(world.applied.map(({ body }) => body.recurrence.byweekday)).toEqual([mode === "accepted" ? 2 : [2, 2]]);
  });

  test("in the Inbox works if Quire allows it, and otherwise says why not", async () => {
    const { world, errands } = await setUp(kit);
    const args = { project: "inbox", name: "Call the harbour" };
    expect((await errands.call("quire_create_task", args)).text).toContain("cannot open the Inbox as a project");
    world.inboxIsProject = true;
    expect((await errands.call("quire_create_task", args)).details.task).toBe("-/#2");
  });

  test("reports an assignee whom Quire dropped, without calling the task a failure", async () => {
    const { world, errands } = await setUp(kit);
    const meanwhile = () => world.shed.members.splice(1, 1);
    const { text, details } = await errands.call(
      "quire_create_task",
      { project, name: "Sand", assignee: "theo" },
      { meanwhile },
    );
    expect(details).toMatchObject({ status: "completed", dropped: ["assignee"] });
    expect(text).toContain("But Quire dropped:\n- Add assignee: Theo Park");
  });
});

describe("updating", () => {
  test.for([false, true])(
    "shows each change from → to, and leaves out what is already so (as specified: %s)",
    async (asSpecified) => {
      const { world, errands } = await setUp(kit);
      world.asSpecified = asSpecified;
      const { due } = world.task("boat_shed/41");
      const { prompt, details } = await errands.call("quire_update_task", {
        task,
        name: "Order larch",
        priority: "high",
        due: "2099-01-05 00:00",
        clear_description: true,
        add_successor: ["#43", "spring_launch/1"],
        remove_tag: "supplies",
        custom_field: ["cost=12.50", "Supplier=a=b", "ordered=Yes", "Delivery=2 Feb 2099"],
      });
      expect(prompt?.description.split("\n")).toEqual([
        "Task: boat_shed/#41 “Order oak planks”",
        "Name: “Order **oak** planks” → “Order larch”",
        `Due: ${due} → 2099-01-05 00:00`,
        "Description: “Twelve planks, 4 m each.” → none",
        "Add successor: boat_shed/#43 “Varnish the hull”",
        "Add successor: spring_launch/#1 “Book the crane”",
        "Remove tag: Supplies",
        "Cost: “180” → “12.5”",
        "Supplier: none → “a=b”",
        "Ordered: none → “true”",
        "Delivery: none → “2099-02-02”",
      ]);
      expect(details.status).toBe("completed");
      expect(world.task("boat_shed/41")).toMatchObject({
        description: "",
        tags: [],
        successors: [{ id: 43 }, { id: 1 }],
        custom: { Cost: 12.5, Supplier: "a=b", Ordered: true, Delivery: "2099-02-02" },
      });
    },
  );

  test("no change, or one that is in place, prompts nobody and sends nothing", async () => {
    const { world, errands } = await setUp(kit);
    world.task("boat_shed/41").recurrence = { freq: "daily", interval: 1 };
    const replies = [
      await errands.call("quire_update_task", { task, add_tag: [], clear_due: false }),
      await errands.call("quire_update_task", { task, priority: "high", recurrence_freq: "daily" }),
      await errands.call("quire_complete_task", { task: "boat_shed/42" }),
      await errands.call("quire_uncomplete_task", { task: "boat_shed/40" }),
    ];
    expect(replies.map(({ details }) => details.status)).toEqual([
      "needs_input",
      "completed",
      "completed",
      "completed",
    ]);
    expect(replies.filter(({ prompt }) => prompt)).toEqual([]);
    expect(world.server.writes()).toEqual([]);
  });

  test("opposite changes are refused", async () => {
    const { errands } = await setUp(kit);
    for (const args of [
      { due: "tomorrow", clear_due: true },
      { add_assignee: "me", remove_assignee: "mara" },
    ]) {
      expect((await errands.call("quire_update_task", { task, ...args })).text).toContain("opposite changes");
    }
  });

  test("a custom field cannot overwrite a built-in one, even if the project has one of that name", async () => {
    const { world, errands } = await setUp(kit);
    Object.assign(world.shed.fields, { status: "text", addFollowers: "text" });
    const set = (custom_field: string) => errands.call("quire_update_task", { task, custom_field });
    expect((await set("name=Gone")).details).toMatchObject({ status: "needs_input", missing: ["custom_field"] });
    expect((await set("Status=100")).text).toContain("would change another field");
    expect((await set("addFollowers=theo")).text).toContain("would change another field");
    expect((await set("Cost=12,5")).text).toContain("takes a number");
    expect(world.server.writes()).toEqual([]);
  });

  test("a custom value is compared whole, and an unticked box as empty", async () => {
    const { world, errands } = await setUp(kit);
    Object.assign(world.task("boat_shed/41").custom, { Supplier: ["Holm", "Berg"], Ordered: true });
    const { details } = await errands.call("quire_update_task", {
      task,
      custom_field: ["Supplier=Holm", "Ordered=no"],
    });
    expect(details.status).toBe("completed");
    expect(world.applied).toMatchObject([{ body: { Supplier: "Holm", Ordered: "false" } }]);
  });

  test("what Quire drops or refuses is not claimed", async () => {
    const { world, errands } = await setUp(kit);
    const { text, details } = await errands.call("quire_update_task", {
      task,
      priority: "low",
      custom_field: "Total=3",
    });
    expect(details).toMatchObject({ status: "failed", dropped: ["custom:Total"] });
    expect(text).toContain("Changed:\n- Priority: high → low\nNot changed:\n- Total: none → “3”");
    world.typedFieldsTakeText = false;
    expect((await errands.call("quire_update_task", { task, custom_field: "Cost=5" })).text).toContain("Invalid value");
    world.task("boat_shed/43").successors.push(world.task("boat_shed/41"));
    expect((await errands.call("quire_complete_task", { task })).text).toMatch(/predecessor.*Nothing was changed/);
  });
});

describe("clearing a date", () => {
  test.for([{ due: null }, { due: "NULL" }, { clear_due: true }])("%j sends a real null", async (args) => {
    const { world, errands } = await setUp(kit, unattended);
    expect((await errands.call("quire_update_task", { task, ...args })).prompt).toBeUndefined();
    expect(world.applied).toEqual([{ method: "PUT", body: { due: null } }]);
  });

  test("with other changes takes a second command, and a refusal of that one is told apart", async () => {
    const { world, errands } = await setUp(kit);
    await errands.call("quire_update_task", { task, priority: "low", start: "2099-01-01", due: "null" });
    expect(world.applied.map(({ body }) => body)).toEqual([{ priority: "low" }, { start: "2099-01-01", due: null }]);

    world.server.inject({ on: "write", skip: 1, answer: { status: 403, json: {} } });
    const { text } = await errands.call("quire_update_task", { task, priority: "urgent", clear_start: true });
    expect(text).toMatch(/refused access.*\nChanged:\n- Priority: low → urgent\nNot changed:\n- Start/);
    expect(errands.journal()[0].status).toBe("partial");
  });

  test("a blank, which small models send for what they mean to leave out, clears nothing", async () => {
    const { world, errands } = await setUp(kit, unattended);
    await errands.call("quire_update_task", { task, priority: "low", due: "" });
    expect(world.applied.map(({ body }) => body)).toEqual([{ priority: "low" }]);
  });

  test("is refused for a repeating task before anyone is asked", async () => {
    const { world, errands } = await setUp(kit);
    world.task("boat_shed/41").recurrence = { freq: "daily", interval: 1 };
    const { text, prompt } = await errands.call("quire_set_task_dates", { task, clear_due: true });
    expect(text).toContain("repeating task");
    expect(prompt).toBeUndefined();
  });
});

describe("a lost answer", () => {
  test.for([
    ["quire_create_task", { sibling: task, name: "Measure" }],
    ["quire_add_comment", { task, text: "Ordered." }],
    ["quire_complete_task", { task }],
  ] as const)("to %s is settled by looking", async ([tool, args]) => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ on: "write", afterEffect: true, answer: "drop" });
    expect((await errands.call(tool, args)).details.status).toBe("completed");
    expect(world.applied).toHaveLength(1);
  });

  test("is not settled by an older twin, or by someone else's", async () => {
    const { world, errands } = await setUp(kit);
    const { comments } = world.task("boat_shed/41");
    comments.push({ ...comments[0], text: "Ordered.", by: MARA });
    const before = () => comments.push({ ...comments[0], text: "Ordered.", at: new Date().toISOString() });
    world.server.inject({ on: "write", before, answer: "drop" });
    expect((await errands.call("quire_add_comment", { task, text: "Ordered." })).details.status).toBe("unknown");
  });
});
