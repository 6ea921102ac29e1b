import { describe, expect, test } from "vitest";
import { SECOND } from "../../plugins/core/index.ts";
import { INES } from "../stand-ins/quire/workspace.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const [task, project] = ["boat_shed/#41", "Boat shed"];
const unattended = { config: { autoApprove: ["quire_*"] } };
const VERBS = ["Order", "Sand and prime", "Get a quote for", "Inspect"];
const NAMES = VERBS.flatMap((verb) => ["the rudder", "cabin windows", "keel bolts"].map((thing) => `${verb} ${thing}`));

const steps = (...all: [string, object][]) => ({ steps: all.map(([tool, args]) => ({ tool: `quire_${tool}`, args })) });

describe("a group", () => {
  test("puts twelve tasks under a new parent, names them all in one prompt, and is undone whole", async () => {
    const { world, errands } = await setUp(kit);
    const chores = NAMES.map((name) => world.addTask(world.shed, name));
    const before = kit.contents!(world);
    const tasks = chores.map(({ id }) => `boat_shed/#${id}`);
    const { prompt, text } = await errands.call(
      "errands_do",
      steps(["create_task", { project, name: "Refit" }], ["move_tasks", { tasks, parent: "$step1" }]),
    );
    expect(
      NAMES.filter((name) => !prompt?.description.includes(name)),
      prompt?.description,
    ).toEqual([]);
    expect(
      chores.map(({ parent }) => parent?.name),
      text,
    ).toEqual(NAMES.map(() => "Refit"));
    const undone = await errands.call("errands_undo");
    expect(kit.contents!(world), undone.text).toEqual(before);
  });

  test("uses a new task as a task, a parent, a sibling and a successor, and shows no stand-in", async () => {
    const { world, errands } = await setUp(kit);
    const before = kit.contents!(world);
    const { prompt, inFull, details, text } = await errands.call(
      "errands_do",
      steps(
        ["create_task", { project, name: "Refit" }],
        ["create_tasks", { parent: "$step1", tasks: ["Sand", "Paint"] }],
        ["update_tasks", { tasks: ["$step2", "$step1"], priority: "high" }],
        ["update_task", { task, add_successor: ["$step1"] }],
        ["move_task", { task: "boat_shed/#43", sibling: "$step1" }],
        ["move_task", { task, parent: "$step1" }],
        ["update_tasks", { tasks: [task], priority: "low" }],
        ["add_comment", { task: "$step1", text: "All yours." }],
      ),
    );
    expect(details.status, text).toBe("completed");
    expect(`${prompt?.description} ${inFull} ${text}`).not.toMatch(/\/\d\/(oid|ref)/);
    expect(inFull).toContain("Blocks (new in step 1): “Refit”");
    const refit = world.task("boat_shed/44");
    expect(refit).toMatchObject({ priority: 1, comments: [{ text: "All yours." }] });
    expect(world.task("boat_shed/41")).toMatchObject({ parent: { id: 44 }, successors: [{ id: 44 }], priority: -1 });
    expect(world.task("boat_shed/46")).toMatchObject({ parent: { id: 44 }, priority: 1 });
    const undone = await errands.call("errands_undo");
    expect(kit.contents!(world), undone.text).toEqual(before);
  });

  test("foresees an assignment, a new name, a new tag and a move to another project", async () => {
    const { world, errands } = await setUp(kit);
    world.launch.members = world.launch.members.filter((member) => member !== INES);
    const stored = world.task("boat_shed/41");
    const { inFull, details, text } = await errands.call(
      "errands_do",
      steps(
        ["create_tag", { project, name: "Winter" }],
        ["update_task", { task, name: "Order larch", add_assignee: "Inês", add_tag: "winter", due: "2099-01-05" }],
        ["move_task", { task, to_project: "Spring launch" }],
        ["set_task_dates", { task, shift: "1 day" }],
        ["add_comment", { task, text: "Larch it is." }],
      ),
    );
    expect(details.status, text).toBe("completed");
    expect(inFull).toMatch(/invite to that project: Inês Costa[^]*“Order larch”\nComment/);
    expect(stored).toMatchObject({ project: { id: "spring_launch" }, due: "2099-01-06", tags: ["Supplies", "Winter"] });
  });

  test("refuses a step on what an earlier one deletes, and counts all steps against the free plan", async () => {
    const { world, errands } = await setUp(kit);
    const gone = await errands.call(
      "errands_do",
      steps(["delete_tasks", { tasks: ["boat_shed/#40"] }], ["complete_task", { task }]),
    );
    expect(gone).toMatchObject({ prompt: undefined, text: expect.stringContaining("An earlier step deletes") });
    world.callsLeft.minute = 5;
    const create = (...tasks: string[]): [string, object] => ["create_tasks", { project, tasks }];
    const { prompt, text } = await errands.call("errands_do", steps(create("A", "B", "C"), create("D", "E", "F")));
    expect([prompt, text]).toEqual([undefined, expect.stringContaining("after the earlier steps")]);
  });
});

test("the opposite of a write is no repeat, but the same shift again is", async () => {
  const { world, errands } = await setUp(kit, unattended);
  const dated = (due: string): [string, object] => ["quire_set_task_dates", { due }];
  const calls: [string, object][] = [
    ["quire_complete_task", {}],
    ["quire_uncomplete_task", {}],
    ["quire_complete_task", {}],
    ...["2099-01-01", "2099-01-02", "2099-01-01"].map(dated),
    ["quire_move_task", { top_level: true }],
    ["quire_move_task", { parent: "#40" }],
    ["quire_move_task", { top_level: true }],
    ["quire_set_task_dates", { shift: "1 week" }],
  ];
  for (const [tool, args] of calls) {
    errands.clock.advance(20 * SECOND);
    expect((await errands.call(tool, { task, ...args })).prompt, tool).toBeUndefined();
  }
  const again = await errands.call("quire_update_task", { task, shift: "one week later" }, { approval: "deny" });
  expect([again.prompt?.description[0], world.task("boat_shed/41").due]).toEqual(["⚠", "2099-01-08"]);
});

test("six tasks with one new date and assignee: the change once, then all six names", async () => {
  const { world, errands } = await setUp(kit);
  const names = NAMES.slice(3, 9);
  const tasks = names.map((name, index) => `#${world.addTask(world.shed, name, { due: `2098-03-0${index + 1}` }).id}`);
  const { prompt } = await errands.call("quire_update_tasks", {
    tasks,
    project,
    due: "2099-01-05",
    add_assignee: "Theo",
  });
  const { description } = prompt!;
  expect([description.match(/2099-01-05/g)?.length, description.match(/Theo Park/g)?.length]).toEqual([1, 1]);
  expect(names.filter((name) => !description.includes(name))).toEqual([]);
});
