import { describe, expect, test } from "vitest";
import { fingerprint, MINUTE, SECOND } from "../../plugins/core/index.ts";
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
      "Project: Boat shed",
      "Under boat_shed/#40: “Rebuild the deck”",
      "Name: “Check the pump”",
      "Priority: high",
      "Start: Sun 2099-03-01",
      "Due: Mon 2099-03-02 09:00",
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

  test("one weekday is sent as a list, and the person follows a task that is someone else's", async () => {
    const { world, errands } = await setUp(kit);
    await errands.call("quire_create_task", { project, name: "Bins", recurrence_byweekday: "wed", assignee: "Theo" });
    expect(world.task("boat_shed/44")).toMatchObject({ recurrence: { byweekday: [2] }, followers: [MARA] });
  });

  test("in the Inbox goes beside a top-level task, and is refused unasked if there is none", async () => {
    const { world, errands } = await setUp(kit);
    world.addTask(world.inbox, "Find the form", { parent: world.task("-/1") });
    const create = (name: string) => errands.call("quire_create_task", { project: "inbox", name });
    expect((await create("Call the harbour")).details.task).toBe("-/#3");
    expect(world.task("-/3").parent).toBeUndefined();
    world.empty();
    expect(await create("Call the yard")).toMatchObject({
      prompt: undefined,
      text: expect.stringContaining("it is empty"),
    });
    world.inboxIsProject = true;
    expect((await create("Call the yard")).details.task).toBe("-/#1");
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
      world.task("boat_shed/41").due = "2099-01-02";
      await errands.call("quire_get_task", { task });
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
        "Task boat_shed/#41: “Order oak planks”",
        "Name was: “Order **oak** planks”",
        "Name becomes: “Order larch”",
        "Due: Fri 2099-01-02 → Mon 2099-01-05 00:00",
        "Description to erase: “Twelve planks, 4 m each.”",
        "Blocks boat_shed/#43: “Varnish the hull”",
        "Blocks spring_launch/#1: “Book the crane”",
        "Remove tag: Supplies",
        "Cost: 180 → 12.5",
        "Supplier: “a=b”",
        "Ordered: none → true",
        "Delivery: none → Mon 2099-02-02",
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

  test("what Quire drops or refuses is not claimed", async () => {
    const { world, errands } = await setUp(kit);
    const update = (args: object) => errands.call("quire_update_task", { task, ...args }, { meanwhile });
    const meanwhile = () => world.shed.members.splice(1);
    const { text, details } = await update({ priority: "low", add_assignee: "Theo" });
    expect(details).toMatchObject({ status: "failed", dropped: ["assignee"] });
    expect(text).toContain("Changed:\n- Priority: high → low\nNot changed:\n- Add assignee: Theo Park");
    await update({ add_assignee: "Inês" });
    expect(errands.journal().map(({ status }) => status)).toEqual(["failed", "partial"]);
    world.task("boat_shed/43").successors.push(world.task("boat_shed/41"));
    expect((await errands.call("quire_complete_task", { task })).text).toMatch(/predecessor.*Nothing was changed/);
  });

  test("a task that moves to another day keeps its time on the person's clock, unless it is all day", async () => {
    const { world, errands } = await setUp(kit, { config: { timeZone: "Europe/Stockholm" } });
    const stored = Object.assign(world.task("boat_shed/41"), { due: "2030-03-01T08:30Z" });
    const { prompt } = await errands.call("quire_set_task_dates", { task, due: "2030-04-05" });
    expect(prompt?.description).toContain("Due: Fri 2030-03-01 09:30 → Fri 2030-04-05 09:30");
    expect(stored.due).toBe("2030-04-05T07:30Z");
    await errands.call("quire_set_task_dates", { task, due: "2030-04-05, all day" });
    expect(stored.due).toBe("2030-04-05");
  });
});

describe("what someone else changes while the prompt is open", () => {
  test.for([
    [{ description: "Ten planks." }, { description: "Twelve planks, and nails." }],
    [{ clear_description: true }, { description: "Twelve planks, and nails." }],
    [{ due: "2099-01-01" }, { due: "2098-01-01" }],
    [{ custom_field: "Cost=5" }, { custom: { Cost: 200 } }],
    [{ recurrence_freq: "daily" }, { recurrence: { freq: "weekly", interval: 3 } }],
    [{ priority: "high", name: "Order larch" }, { priority: -1 }],
  ])("is not destroyed by %j", async ([args, theirs]) => {
    const { world, errands } = await setUp(kit);
    const atPrompt = () => Object.assign(world.task("boat_shed/41"), theirs);
    const { details } = await errands.call("quire_update_task", { task, ...args }, { atPrompt });
    expect(details).toMatchObject({ status: "needs_input", reason: "changed_since_prompt" });
    expect(world.server.writes()).toEqual([]);
    expect(errands.journal()[0].status).toBe("failed");
    expect((await errands.call("quire_update_task", { task, ...args })).details.status).toBe("completed");
  });

  test("stays, and stops nothing, when the write only adds or is to another field", async () => {
    const { world, errands } = await setUp(kit);
    const stored = world.task("boat_shed/41");
    const atPrompt = () => Object.assign(stored, { description: "Ten planks.", tags: [], name: "Order larch" });
    const args = { task, append_description: "And nails.", add_tag: "Needs quote", priority: "low" };
    expect((await errands.call("quire_update_task", args, { atPrompt })).details.status).toBe("completed");
    expect(stored).toMatchObject({
      description: "Ten planks.\nAnd nails.",
      tags: ["Needs quote"],
      name: "Order larch",
    });
  });

  test("does not get the next occurrence of a repeating task completed too", async () => {
    const { world, errands } = await setUp(kit);
    const stored = Object.assign(world.task("boat_shed/41"), { recurrence: { freq: "daily", interval: 1 } });
    await errands.call("quire_complete_task", { task }, { atPrompt: () => (stored.due = "2099-01-01") });
    expect(world.server.writes()).toEqual([]);
  });
});

describe("a task that was just shown", () => {
  test("is changed in two requests, the check included", async () => {
    const { world, errands } = await setUp(kit);
    await errands.call("quire_list_my_tasks", { project });
    for (const args of [{ priority: "low" }, { description: "Ten planks." }, { append_description: "And nails." }]) {
      const before = world.server.requests.length;
      expect((await errands.call("quire_update_task", { task, ...args })).details.status).toBe("completed");
      expect(world.server.requests.length - before).toBe(2);
    }
  });

  test("is not called already so from memory", async () => {
    const { world, errands } = await setUp(kit);
    await errands.call("quire_get_task", { task });
    world.task("boat_shed/41").priority = -1;
    const { prompt } = await errands.call("quire_update_task", { task, priority: "high" });
    expect(prompt?.description).toContain("Priority: low → high");
  });

  test("is not kept for long", async () => {
    const { errands } = await setUp(kit);
    await errands.call("quire_get_task", { task });
    expect(errands.storedBytes().includes("Twelve planks")).toBe(true);
    errands.clock.advance(20 * MINUTE);
    await errands.call("quire_whoami");
    expect(errands.storedBytes().includes("Twelve planks")).toBe(false);
  });
});

describe("clearing a date", () => {
  test.for([{ due: null }, { due: "NULL" }, { clear_due: true }])("%j sends a real null", async (args) => {
    const { world, errands } = await setUp(kit, unattended);
    expect((await errands.call("quire_update_task", { task, ...args })).prompt).toBeUndefined();
    expect(world.applied).toEqual([{ method: "PUT", body: { due: null } }]);
  });

  test("with other changes is one command", async () => {
    const { world, errands } = await setUp(kit);
    await errands.call("quire_update_task", { task, priority: "low", start: "2099-01-01", due: "null" });
    expect(world.applied).toMatchObject([{ body: [{ priority: "low", start: "2099-01-01", due: null }] }]);
  });

  test("in the Inbox takes a second command, and a refusal of that one is told apart", async () => {
    const { world, errands } = await setUp(kit);
    const update = (args: object) => errands.call("quire_update_task", { task: "-/#1", ...args });
    await update({ priority: "low", start: "2099-01-01", due: "null" });
    expect(world.applied.map(({ body }) => body)).toEqual([{ priority: "low" }, { start: "2099-01-01", due: null }]);

    world.server.inject({ on: "write", skip: 1, answer: { status: 403, json: {} } });
    const { text } = await update({ priority: "urgent", clear_start: true });
    expect(text).toMatch(/refused access.*\n.*\nChanged:\n- Priority: low → urgent\nNot changed:\n- Start/);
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
    ["quire_create_task", { project: "inbox", name: "Measure" }],
    ["quire_create_tasks", { project, tasks: ["Sand", "Sand", { name: "Paint", subtasks: ["Prime"] }] }],
    ["quire_update_tasks", { tasks: ["40", "41", "43"], project, append_description: "On hold." }],
    ["quire_move_task", { task, to_project: "Spring launch" }],
  ] as const)("to %s is settled by looking, on a clock that is 3 s ahead", async ([tool, args]) => {
    const { world, errands } = await setUp(kit);
    errands.clock.jump(3 * SECOND);
    world.server.inject({ on: "write", afterEffect: true, answer: "drop" });
    expect((await errands.call(tool, args)).details.status).toBe("completed");
    expect(world.applied).toHaveLength(1);
  });

  test("is not settled by what an earlier write made a moment ago, and the advice allows for a waiting CLI", async () => {
    const { world, errands } = await setUp(kit);
    const create = () => errands.call("quire_create_task", { project, name: "Sand" });
    await create();
    world.server.inject({ on: "write", answer: "drop" });
    const { details, text } = await create();
    expect(details.status).toBe("unknown");
    expect(text).toContain("Wait two minutes");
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

test("actions that version 1 stored are still carried out and settled", async () => {
  const { world, errands } = await setUp(kit);
  const context = errands.context(kit.service);
  const { oid } = world.task("boat_shed/41");
  const change = (field: string, value: string, flags: unknown[] = [[field, value]]) => ({
    field,
    value,
    flags,
    line: "",
  });
  const rule = [
    ["recurrence-freq", "weekly"],
    ["recurrence-interval", 1],
    ["recurrence-byweekday", "0,3"],
  ];
  const shed = { oid: world.shed.oid, slug: "boat_shed" };
  const actions = {
    quire_update_task: {
      task: { oid, slug: "boat_shed" },
      steps: [
        {
          changes: [
            change("name", "Order larch"),
            change("custom:Supplier", "a=b", [["custom-field", "Supplier=a=b"]]),
          ],
        },
        { changes: [change("due", "null")] },
      ],
    },
    quire_complete_task: { task: { oid, slug: "boat_shed" }, steps: [{ changes: [change("status", "100", [])] }] },
    quire_create_task: {
      project: shed,
      parent: { kind: "project", ...shed },
      placement: [],
      changes: [change("name", "Bins"), change("recurrence", "weekly on Monday, Thursday", rule)],
    },
  };
  for (const [name, action] of Object.entries(actions)) {
    const tool: any = kit.service.tools.find((each) => each.name === name);
    const attempt = { action, journalId: 1, startedAt: Date.now() };
    expect(await tool.settle(attempt, context)).toBeUndefined();
    const reply = await tool.perform(action, { ...context, journalId: 1, write: (send: () => unknown) => send() });
    expect([reply.status, reply.details.dropped], reply.text).toEqual(["completed", undefined]);
    expect((await tool.settle(attempt, context)).status).toBe("completed");
  }
  expect(world.task("boat_shed/41")).toMatchObject({ name: "Order larch", due: undefined, status: 100 });
});

test("a move that version 2 stored is still carried out and settled", async () => {
  const { world, errands } = await setUp(kit);
  const [context, stored, deck] = [
    errands.context(kit.service),
    world.task("boat_shed/43"),
    world.task("boat_shed/40"),
  ];
  const before = fingerprint(["boat_shed", undefined, false]);
  const action = { task: { oid: stored.oid, slug: "boat_shed", ref: "boat_shed/#43" }, parentOid: deck.oid, before };
  const tool: any = kit.service.tools.find(({ name }) => name === "quire_move_task");
  const attempt = { action, journalId: 1, startedAt: Date.now() };
  expect(await tool.settle(attempt, context)).toBeUndefined();
  const reply = await tool.perform(action, { ...context, journalId: 1, write: (send: () => unknown) => send() });
  expect([reply.status, (await tool.settle(attempt, context)).status, stored.parent?.id]).toEqual([
    "completed",
    "completed",
    40,
  ]);
});
