import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Quire } from "../stand-ins/quire/index.ts";
import { INES, MARA, type Task, THEO } from "../stand-ins/quire/workspace.ts";
import { cases, SEED, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const [task, project] = ["boat_shed/#41", "Boat shed"];
const weekly = { freq: "weekly", interval: 1, byweekday: [4], seriesId: "s" };
const theirComment = () => ({ text: "Mind the gap.", by: THEO, at: new Date().toISOString() });

async function begin(arrange?: (world: Quire) => unknown) {
  const { world, errands } = await setUp(kit);
  arrange?.(world);
  const contents = () => structuredClone(kit.contents!(world));
  return {
    world,
    errands,
    contents,
    before: contents(),
    stored: world.task("boat_shed/41"),
    undo: () => errands.call("errands_undo"),
  };
}

describe("an edit", () => {
  test("goes back from → to, but for what a colleague has changed since, which is named", async () => {
    const { errands, stored, undo } = await begin();
    await errands.call("quire_update_task", {
      task,
      status: "Blocked",
      priority: "low",
      append_description: "And nails.",
      custom_field: "Cost=5",
    });
    Object.assign(stored, { priority: 2, description: `${stored.description}\nAnd glue.` });
    const { prompt, details } = await undo();
    expect(prompt?.description.split("\n")).toEqual([
      "Task boat_shed/#41: “Order oak planks”",
      "Status: Blocked → To-do",
      "Take out of the description: “And nails.”",
      "Cost: 5 → 180",
      "boat_shed/#41 “Order oak planks” keeps its priority: changed since.",
    ]);
    expect(details).toMatchObject({ status: "completed", partial: true });
    expect(stored).toMatchObject({
      status: 0,
      priority: 2,
      description: "Twelve planks, 4 m each.\nAnd glue.",
      custom: { Cost: 180 },
    });
  });

  test("that a colleague made first is theirs, and one that they make during the undo's prompt stops it", async () => {
    const { errands, stored, undo } = await begin();
    await errands.call(
      "quire_update_task",
      { task, priority: "low", name: "Larch" },
      { atPrompt: () => (stored.priority = -1) },
    );
    const stopped = await errands.call("errands_undo", {}, { atPrompt: () => (stored.name = "Pine") });
    expect([stopped.text, stored.name]).toEqual([expect.stringContaining("changed since the prompt"), "Pine"]);
    stored.name = "Larch";
    await errands.call("errands_undo", { journal_id: 1 });
    expect(stored).toMatchObject({ name: "Order **oak** planks", priority: -1 });
    expect((await undo()).prompt?.description).toContain("Name becomes: “Larch”");
  });

  test("that the CLI could not take back says so in its prompt", async () => {
    const { errands } = await begin();
    const { prompt } = await errands.call("quire_update_task", { task: "-/#1", recurrence_freq: "daily" });
    expect(prompt?.description).toContain("cannot be undone");
  });
});

describe("the completion of a repeating task", () => {
  const repeating = (world: Quire) => Object.assign(world.task("boat_shed/41"), { status: 10, recurrence: weekly });

  test("goes back to its earlier status, and its copy is deleted", async () => {
    const { errands, contents, before, undo } = await begin(repeating);
    await errands.call("quire_complete_task", { task });
    const { prompt, text } = await undo();
    expect(prompt?.description).toMatch(/Completed → In progress\nDeletes the next occurrence boat_shed\/#44/);
    expect(contents(), text).toEqual(before);
  });

  test.for<[string, (copy: Task, world: Quire) => unknown]>([
    ["a comment", (copy) => copy.comments.push(theirComment())],
    ["another date", (copy) => Object.assign(copy, { due: "2099-01-01", extra: { editedAt: "2098-01-01T00:00:00Z" } })],
    ["another name", (copy) => (copy.name = "Order larch")],
    ["a subtask", (copy, world) => world.addTask(world.shed, "Ask", { parent: copy })],
  ])("leaves a copy that has %s", async ([, work]) => {
    const { world, errands, stored, undo } = await begin(repeating);
    await errands.call("quire_complete_task", { task });
    work(world.task("boat_shed/44"), world);
    expect((await undo()).prompt?.description).toMatch(/boat_shed\/#44 .* stays/);
    expect([stored.status, world.task("boat_shed/44").status]).toEqual([10, 0]);
  });

  test("gets its rule back if Quire handed that on to the copy", async () => {
    const { world, errands, stored, undo } = await begin(repeating);
    await errands.call("quire_complete_task", { task });
    stored.recurrence = undefined;
    await undo();
    expect([stored.recurrence, world.task("boat_shed/44")?.name]).toEqual([
      { ...weekly, seriesId: undefined },
      undefined,
    ]);
  });
});

test.for<[string, (made: Task, world: Quire) => unknown]>([
  ["a comment", (made) => made.comments.push(theirComment())],
  ["an assignee", (made) => made.assignees.push(INES)],
  ["a subtask", (made, world) => world.addTask(world.shed, "Poles", { parent: made })],
  ["a changed subtask", (_made, world) => (world.task("boat_shed/45").status = 100)],
])("a new task that has got %s stays and is named, and the others go", async ([, work]) => {
  const { world, errands, undo } = await begin();
  await errands.call("quire_create_tasks", { project, tasks: [{ name: "Pack", subtasks: ["Tent"] }, "Fuel up"] });
  work(world.task("boat_shed/44"), world);
  const { prompt, details } = await undo();
  expect(prompt?.description).toMatch(/“Fuel up”\nboat_shed\/#44 “Pack” stays/);
  expect([details.partial, world.task("boat_shed/45").name, world.task("boat_shed/46")]).toEqual([
    true,
    "Tent",
    undefined,
  ]);
});

test("moved tasks go back between their neighbours, but for one that was moved since", async () => {
  const { world, errands, undo } = await begin((each) =>
    ["A", "B", "C", "D", "E"].map((name) => each.addTask(each.launch, name)),
  );
  const top = () =>
    world.tasks.filter(({ project: home, parent }) => home === world.launch && !parent).map(({ name }) => name[0]);
  await errands.call("quire_move_tasks", { tasks: ["7", "4", "3", "6"], project: "spring_launch", parent: "#1" });
  world.task("spring_launch/6").parent = world.task("spring_launch/2");
  const { prompt } = await undo();
  expect(prompt?.description).toMatch(
    /From under spring_launch\/#1: “Book the crane”\nBack to: the top level[^]*“D” stays/,
  );
  expect(top().join("")).toBe("BIABCE");
});

test("a comment that has been edited since stays, and a move out of the Inbox is final", async () => {
  const { errands, stored, undo } = await begin();
  await errands.call("quire_add_comment", { task, text: "Ordered." });
  stored.comments[1].text = "Ordered twice.";
  expect(await undo()).toMatchObject({ prompt: undefined, text: expect.stringContaining("has been edited since") });
  expect((await errands.call("quire_move_task", { task: "-/#1", to_project: project })).prompt?.description).toContain(
    "cannot be undone",
  );
});

describe("random writes, undone in reverse order", () => {
  /** Each is given the references of two tasks, which may be the same. */
  const WRITES: ((one: string, other: string) => [tool: string, args: object])[] = [
    (one) => ["update_task", { task: one, name: `Was ${one}`, priority: "urgent", append_description: "Soon." }],
    (one) => [
      "update_task",
      { task: one, custom_field: ["Cost=7", "Beds=North"], recurrence_freq: "daily", due: "2099-01-05" },
    ],
    (one, other) => [
      "update_tasks",
      { tasks: [one, other], add_assignee: "Theo", remove_assignee: "me", remove_tag: "Supplies" },
    ],
    (one, other) => ["update_tasks", { tasks: [one, other], shift: "1 month" }],
    (one, other) => ["update_task", { task: one, add_successor: other }],
    (one) => ["complete_task", { task: one }],
    (one) => ["create_task", { parent: one, name: "New", subtasks: ["Newer"] }],
    (one, other) => ["move_task", { task: one, parent: other }],
    (one, other) => ["move_tasks", { tasks: [one], sibling: other, position: "before" }],
    (one, other) => ["move_tasks", { tasks: [one, other], to_project: "spring_launch" }],
    (one, other) => ["delete_tasks", { tasks: [one, other] }],
    (one) => ["add_comment", { task: one, text: "Noted." }],
    (one) => ["log_time", { task: one, duration: "1h" }],
  ];
  const EDITS: ((edited: Task) => () => boolean)[] = [
    (edited) => ((edited.name = "Theirs"), () => edited.name === "Theirs"),
    (edited) => ((edited.priority = -1), () => edited.priority === -1),
    (edited) => ((edited.description += "\nTheir line."), () => edited.description.includes("Their line.")),
    (edited) => (
      edited.comments.push(theirComment()),
      () => edited.comments.some(({ text }) => text === "Mind the gap.")
    ),
    (edited) => ((edited.tags = [...edited.tags, "R&D, later"]), () => edited.tags.includes("R&D, later")),
  ];
  const index = fc.nat(99);
  const plays = (most: number) =>
    fc.array(fc.tuple(index, index, index), { minLength: Math.min(most, 3), maxLength: most });

  test.for([0, 3])(
    "leave all as it began, or with %i edits by a colleague keep each of those",
    { timeout: 120_000 },
    async (edits) => {
      const property = fc.asyncProperty(plays(5), plays(edits), async (writes, theirs) => {
        const { world, errands, contents, before } = await begin(
          (each) => (each.task("boat_shed/43").assignees = [MARA]),
        );
        const pick = (at: number) =>
          world.tasks.filter((each) => each.project !== world.inbox).at(at % (world.tasks.length - 1)) ??
          world.tasks[0];
        const refOf = (at: number) => `${pick(at).project.id}/#${pick(at).id}`;
        const said: string[] = [];
        for (const [kind, one, other] of writes) {
          const [tool, args] = WRITES[kind % WRITES.length](refOf(one), refOf(other));
          said.push((await errands.call(`quire_${tool}`, args)).text);
        }
        const survivors = theirs.map(([kind, at]) => ({
          edited: pick(at),
          holds: EDITS[kind % EDITS.length](pick(at)),
        }));
        for (const { id } of errands.journal())
          said.push((await errands.call("errands_undo", { journal_id: id })).text);
        if (edits === 0) expect(contents(), said.join("\n")).toEqual(before);
        expect(
          survivors.filter(({ edited, holds }) => !holds() || !world.tasks.includes(edited)),
          said.join("\n"),
        ).toEqual([]);
      });
      await fc.assert(property, {
        seed: SEED,
        numRuns: Number(process.env.ERRANDS_RUNS ?? cases(8)),
        endOnFailure: true,
      });
    },
  );
});

test("a move names the tasks that need none, and its undo each destination", async () => {
  const { world, errands, undo } = await begin();
  const add = (name: string, parent?: Task) => world.addTask(world.shed, name, { parent });
  const [home, loose] = [add("Home"), add("Loose")];
  const tasks = [41, 42, loose.id, add("Settled", home).id].map(String);
  const { prompt } = await errands.call("quire_move_tasks", { tasks, project, parent: `#${home.id}` });
  expect(prompt?.description).toMatch(/Going along with its parent: boat_shed\/#42 “.*\nAlready there: .*“Settled”/);
  const back = (await undo()).prompt?.description;
  expect(back).toContain("#41 (back under boat_shed/#40 “Rebuild the deck”)");
  expect(back).toContain("(back to the top level of Boat shed): “Loose”");
});

test("a task that comes back from another project has a new number, to which the old one leads", async () => {
  const { errands, stored, undo } = await begin();
  await errands.call("quire_move_task", { task, to_project: "Spring launch" });
  const { text } = await undo();
  expect(text).toContain(`Its new number is boat_shed/#${stored.id}.`);
  expect((await errands.call("quire_get_task", { task })).text).toContain("errands_activity");
  expect(
    errands
      .journal()
      .map(({ outcome }) => outcome)
      .join(),
  ).toContain(`boat_shed/#${stored.id}`);
});
