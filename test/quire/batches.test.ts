import { describe, expect, test } from "vitest";
import type { Quire } from "../stand-ins/quire/index.ts";
import { INES, MARA, type Task, THEO } from "../stand-ins/quire/workspace.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const project = "Boat shed";

function addChores(world: Quire, count: number, fields: Partial<Task> = {}) {
  const chores = Array.from({ length: count }, (_, index) => world.addTask(world.shed, `Chore ${index}`, fields));
  return { chores, tasks: chores.map(({ id }) => `boat_shed/#${id}`) };
}

describe("changing many tasks", () => {
  test("names each with its from → to, says once what is shared, and sends one command a project", async () => {
    const { world, errands } = await setUp(kit);
    world.task("boat_shed/41").due = "2099-01-02";
    world.task("spring_launch/1").due = "2099-01-01T09:30Z";
    Object.assign(world.task("boat_shed/43"), { due: "2099-01-05", assignees: [THEO] });
    const tasks = ["boat_shed/#41", "spring_launch/1", "Boat shed #40", "boat_shed/#43", "boat_shed/41"];
    world.task("boat_shed/40").assignees = [];
    const { prompt, details } = await errands.call("quire_update_tasks", {
      tasks,
      due: "2099-01-05",
      add_assignee: "Theo",
    });
    expect([prompt?.title, ...prompt!.description.split("\n")]).toEqual([
      "Change 3 Quire tasks",
      "Due: Mon 2099-01-05",
      "Add assignee: Theo Park (theo@example.com)",
      "In boat_shed:",
      "#41 (due was Fri 2099-01-02): “Order oak planks”",
      "#40: “Rebuild the deck”",
      "In spring_launch:",
      "#1 (due was Thu 2099-01-01 09:30, time kept): “Book the crane”",
      "Already so: Varnish the hull.",
    ]);
    expect(details).toEqual({ status: "completed", changed: 3 });
    expect(world.applied).toMatchObject([{ body: { length: 2 } }, { body: { due: "2099-01-05T09:30Z" } }]);
  });

  test("twenty that were not seen before take five starts", async () => {
    const { world, errands } = await setUp(kit);
    const { chores, tasks } = addChores(world, 20);
    const { prompt } = await errands.call("quire_update_tasks", { tasks, completed: true });
    expect(prompt?.title).toBe("Complete 20 Quire tasks");
    expect(prompt?.description).toContain("Chore 19");
    expect(chores.map(({ status }) => status)).toEqual(chores.map(() => 100));
    expect([world.runs().length, world.calls]).toEqual([5, 23]);
  });

  test.for(["accepted", "refused"] as const)("subtasks are read when an empty dry run is %s", async (emptyUpdate) => {
    const { world, errands } = await setUp(kit);
    world.emptyUpdate = emptyUpdate;
    const tasks = [...addChores(world, 2, { parent: world.task("boat_shed/40") }).tasks, "boat_shed/#42"];
    expect((await errands.call("quire_update_tasks", { tasks, priority: "urgent" })).details.changed).toBe(3);
    expect(world.applied).toHaveLength(1);
  });

  test("one that does not exist, or is elsewhere, stops them all before the prompt", async () => {
    const { errands } = await setUp(kit);
    const update = (tasks: string[]) => errands.call("quire_update_tasks", { tasks, project, priority: "low" });
    expect(await update(["40", "98", "99"])).toMatchObject({
      prompt: undefined,
      text: expect.stringContaining("#98, boat_shed/#99"),
    });
    expect((await update(["40", "spring_launch/1"])).text).toContain("is not in the project boat_shed");
    expect((await update([])).details.missing).toEqual(["tasks"]);
  });

  test("one that comes back as null is reported, and the rest are changed", async () => {
    const { world, errands } = await setUp(kit);
    const { tasks } = addChores(world, 3);
    world.server.inject({ on: "write", before: () => world.tasks.pop() });
    const { text, details } = await errands.call("quire_update_tasks", { tasks, priority: "low" });
    expect(details).toMatchObject({ status: "failed", changed: 2, not_found: ["boat_shed/#46"] });
    expect(text).toContain("Quire no longer has boat_shed/#46");
    expect(errands.journal()[0].status).toBe("partial");
  });

  test("one that is edited while the prompt is open, or that Quire refuses, leaves them all as they were", async () => {
    const { world, errands } = await setUp(kit);
    const { chores, tasks } = addChores(world, 3);
    const args = { tasks, status: "done" };
    const { text } = await errands.call("quire_update_tasks", args, { atPrompt: () => (chores[1].status = 50) });
    expect(text).toContain("- boat_shed/#45: status");
    world.task("boat_shed/43").successors.push(chores[2]);
    expect((await errands.call("quire_update_tasks", args)).text).toMatch(/predecessor.*Nothing was changed/);
    expect(chores.map(({ status }) => status)).toEqual([0, 50, 0]);
  });

  test("a project that refuses after another was changed is told apart", async () => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ on: "write", skip: 1, answer: { status: 403, json: {} } });
    const { text } = await errands.call("quire_update_tasks", {
      tasks: ["boat_shed/40", "spring_launch/1"],
      priority: "low",
    });
    expect(text).toMatch(/refused access.*\nDone: boat_shed\/#40 .*\nRefused: spring_launch\/#1 "Book the crane"/);
    expect(errands.journal()[0].status).toBe("partial");
  });
});

describe("the free plan's calls", () => {
  test.for([
    [{ minute: 50, hour: 8 }, 10, /has 8 of 200 left this hour.*Send 7 now and the rest in 2[45] min/],
    [{ minute: 0, hour: 150 }, 10, /has 0 of 50 left this minute.*Wait \d+ s/],
    [{ minute: 50, hour: 200 }, 60, /At most 48 fit in a minute/],
  ] as const)("with %j left, %i tasks are refused before the prompt", async ([callsLeft, count, advice]) => {
    const { world, errands } = await setUp(kit);
    world.callsLeft = callsLeft;
    const { prompt, text } = await errands.call("quire_update_tasks", {
      tasks: addChores(world, count).tasks,
      priority: "low",
    });
    expect(text).toMatch(advice);
    expect([prompt, world.applied]).toEqual([undefined, []]);
  });

  test("they limit new tasks too, and a paid plan is asked about once", async () => {
    const { world, errands } = await setUp(kit);
    world.callsLeft.hour = 1;
    const create = (...tasks: string[]) => errands.call("quire_create_tasks", { project, tasks });
    expect((await create("A", "B")).details.error.code).toBe("plan_limit");
    world.org.plan = "Professional";
    await create("A", "B");
    expect((await create("C", "D")).details.tasks).toEqual(["boat_shed/#46", "boat_shed/#47"]);
    expect(world.runs().filter(({ argv }) => argv.includes("limit"))).toHaveLength(2);
  });
});

describe("creating many tasks", () => {
  test("shows and makes every level in one command", async () => {
    const { world, errands } = await setUp(kit);
    const tent = { name: "Tent", assignees: "Inês", due: "2099-01-05", subtasks: '["Pegs"]' };
    const tasks = [{ name: "Pack", priority: "HIGH", description: "", subtasks: [tent, "Stove"] }, "Fuel up"];
    const { prompt, details } = await errands.call("quire_create_tasks", { project, tasks });
    expect([prompt?.title, ...prompt!.description.split("\n")]).toEqual([
      "Create 2 Quire tasks with 3 subtasks",
      "Project: Boat shed",
      "Task 1: “Pack”",
      "Priority: high",
      "Subtask 1.1: “Tent”",
      "Due: Mon 2099-01-05",
      "Add assignee: Inês Costa (ines_c@example.com)",
      "Subtask 1.1.1: “Pegs”",
      "Subtask 1.2: “Stove”",
      "Task 2: “Fuel up”",
    ]);
    expect(details).toEqual({ status: "completed", tasks: ["boat_shed/#44", "boat_shed/#48"] });
    expect(world.task("boat_shed/46")).toMatchObject({
      followers: [MARA],
      parent: { assignees: [INES], parent: { id: 44 } },
    });
    expect(world.applied).toHaveLength(1);
  });

  test("a task that was just made in a batch is a repeat by itself", async () => {
    const { errands } = await setUp(kit, { config: { autoApprove: ["quire_*"] } });
    await errands.call("quire_create_tasks", { project, tasks: ["Pack", "Fuel up"] });
    const { prompt } = await errands.call("quire_create_task", { project, name: "fuel up" }, { approval: "deny" });
    expect(prompt?.description).toContain("already went through");
  });

  test("what is wrong is named, however deep it lies", async () => {
    const { world, errands } = await setUp(kit);
    const nested = (levels: number): object => ({ name: "x", subtasks: levels > 1 ? [nested(levels - 1)] : [] });
    const problems: [unknown[], string][] = [
      [[{ name: "A", subtasks: [{ name: "B", colour: "red" }] }], 'Task 1.1 has the unknown field "colour"'],
      [[{ name: "A", subtasks: [{ due: "Friday" }] }], "Ask what task 1.1 is called"],
      [[{ name: "A", tag: [{ name: "x" }] }], "Correct the tag of task 1"],
      [[{ name: "A", recurrence_freq: "hourly" }], "Ask how often"],
      [[nested(11)], "in 10 levels"],
      [[{ name: "A", subtasks: Array(300).fill("B") }], "The limit is 300"],
      [Array.from({ length: 40 }, () => ({ name: "A", description: "x".repeat(30_000) })), "1 MB"],
    ];
    for (const [tasks, problem] of problems) {
      expect((await errands.call("quire_create_tasks", { project, tasks })).text).toContain(problem);
    }
    expect(world.applied).toEqual([]);
  });
});

describe("moving", () => {
  test("goes under a task and back to the top level", async () => {
    const { world, errands } = await setUp(kit);
    const move = (args: object) => errands.call("quire_move_task", { task: "boat_shed/#43", ...args });
    expect((await move({ parent: "#41" })).prompt?.description).toContain("Under boat_shed/#41: “Order oak planks”");
    expect(world.task("boat_shed/43").parent?.id).toBe(41);
    expect((await move({ to_project: project })).text).toContain("already there");
    expect((await move({ top_level: true })).text).toContain(
      'Moved boat_shed/#43 "Varnish the hull" to the top level.',
    );
    expect(world.task("boat_shed/43").parent).toBeUndefined();
  });

  test("to another project warns of invitations and the new number, and gives that number", async () => {
    const { world, errands } = await setUp(kit);
    world.launch.members = [MARA];
    await errands.call("quire_get_task", { task: "boat_shed/41" });
    const { prompt, details } = await errands.call("quire_move_task", {
      task: "boat_shed/40",
      parent: "spring_launch/1",
    });
    expect(prompt?.description).toMatch(/invite to that project: Theo Park.\nSubtasks go too.*\nIt gets a new number/);
    expect(details).toEqual({ status: "completed", task: "spring_launch/#3", former_task: "boat_shed/#40" });
    expect((await errands.call("quire_complete_task", { task: "boat_shed/41" })).prompt).toBeUndefined();
  });

  test("out of the Inbox works", async () => {
    const { errands } = await setUp(kit);
    expect((await errands.call("quire_move_task", { task: "-/#1", to_project: project })).details.task).toBe(
      "boat_shed/#44",
    );
  });

  test("invites nobody who was not shown", async () => {
    const { world, errands } = await setUp(kit);
    const atPrompt = () => world.task("boat_shed/43").assignees.push(THEO);
    const { details } = await errands.call(
      "quire_move_task",
      { task: "boat_shed/43", to_project: "spring_launch" },
      { atPrompt },
    );
    expect([details.reason, world.applied]).toEqual(["changed_since_prompt", []]);
  });

  test("is refused unasked with no place, two places, a circle or the Inbox", async () => {
    const { errands } = await setUp(kit);
    const problems = [
      [{}, "Ask where"],
      [{ parent: "#43", top_level: true }, "not both"],
      [{ parent: "boat_shed/43", to_project: "spring_launch" }, "is not in spring_launch"],
      [{ parent: "#42" }, "its own subtasks"],
      [{ to_project: "Inbox" }, "into the Inbox"],
    ] as const;
    for (const [args, problem] of problems) {
      const result = await errands.call("quire_move_task", { task: "boat_shed/40", ...args });
      expect(result).toMatchObject({ prompt: undefined, text: expect.stringContaining(problem) });
    }
  });
});
