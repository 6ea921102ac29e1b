import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DAY } from "../../plugins/core/index.ts";
import { MARA } from "../stand-ins/quire/workspace.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const [task, project] = ["boat_shed/#41", "Boat shed"];
const unattended = { config: { autoApprove: ["*"], timeZone: "Europe/Stockholm" } };

describe("deleting", () => {
  test("always needs a person, counts subtasks at every level, and a task can be restored by its number", async () => {
    const { world, errands } = await setUp(kit, unattended);
    const { prompt } = await errands.call("quire_delete_tasks", { tasks: ["40", "42", "43"], project });
    expect(prompt).toMatchObject({ title: "Delete 2 Quire tasks with 2 subtasks", severity: "critical" });
    expect(prompt?.description).toContain("#40 (2 subtasks): “Rebuild the deck”");
    expect((await errands.call("quire_restore_tasks", { tasks: [task] })).text).toContain("comes back with its parent");
    await errands.call("quire_restore_tasks", { tasks: ["boat_shed/#40"] });
    expect(world.tasks.filter((each) => each.project === world.shed).map(({ id }) => id)).toEqual([40, 41, 42]);
  });

  test("takes no subtask that was not counted", async () => {
    const { world, errands } = await setUp(kit);
    const atPrompt = () => world.addTask(world.shed, "Ask", { parent: world.task("boat_shed/42") });
    const { details } = await errands.call("quire_delete_tasks", { tasks: ["boat_shed/#40"] }, { atPrompt });
    expect([details.reason, world.applied]).toEqual(["changed_since_prompt", []]);
  });
});

test("a new task takes a status, custom fields and what it blocks, and a section takes none", async () => {
  const { world, errands } = await setUp(kit);
  Object.assign(world.shed.fields, { Progress: { type: "number", percent: true }, Share: { type: "number" } });
  const create = (args: object) => errands.call("quire_create_task", { project, name: "Sand", ...args });
  const { prompt } = await create({
    status: "in progress",
    custom_field: ["Progress=50%", "Share=7 %"],
    successor: "#43",
  });
  expect(prompt?.description).toContain("Status: In progress\nBlocks boat_shed/#43: “Varnish the hull”\nProgress: 50%");
  expect(world.task("boat_shed/44")).toMatchObject({
    status: 10,
    custom: { Progress: 0.5, Share: 7 },
    successors: [{ id: 43 }],
  });
  for (const custom_field of ["Cost=2.500", "Share=2.500", "Progress=50"])
    expect((await create({ custom_field })).text).toContain("could be");
  expect((await create({ section: true, due: "tomorrow" })).text).toContain("only a heading");
  expect((await create({ section: true, name: "Later" })).text).toContain('"Later" · section');
});

test("a file is attached byte for byte, only from the workspace and only as it was approved", async () => {
  const { world, errands } = await setUp(kit);
  const [path, bytes] = [join(errands.workspace, "-v plan.pdf"), Buffer.from([0, 255, 10, 0])];
  writeFileSync(path, bytes);
  await errands.call("quire_attach_file", { task, path: "-v plan.pdf" });
  const swapped = await errands.call(
    "quire_attach_file",
    { task, path },
    { atPrompt: () => writeFileSync(path, "other") },
  );
  const outside = await errands.call("quire_attach_file", { task, path: world.settings.command });
  expect([swapped.details.error.code, outside.text]).toEqual([
    "file_changed",
    expect.stringContaining("outside the agent's workspace"),
  ]);
  expect(world.task("boat_shed/41").files).toMatchObject([{ name: "-v plan.pdf", bytes }]);
});

describe("a reminder", () => {
  test.for([
    [{ due: "2099-01-05T09:00Z" }, "30 minutes before", { leads: [{ minutes: 30 }] }],
    [{ due: "2099-01-05T09:00Z" }, "2099-01-05 08:00", { leads: [{ minutes: 120 }] }],
    [{ due: "2099-01-05" }, "2099-01-03 18:30", { leads: [{ days: 2, at: "18:30" }] }],
    [{ start: "2099-01-01", due: "2099-01-05" }, "a day before", { leads: [{ days: 1, at: "09:00" }] }],
    [{ due: undefined }, "2099-01-05 08:00", { when: "2099-01-05T07:00:00.000Z" }],
    [{ due: undefined }, "1 hour before", "no date to count from"],
    [{ due: "2099-01-05" }, "1 hour before", "no time of day"],
    [{ due: "2099-01-05" }, "2099-01-06", "after its date"],
    [{ due: "2020-01-05" }, "1 day before", "has passed"],
  ] as const)("on %j, %s: %j", async ([dates, when, expected]) => {
    const { world, errands } = await setUp(kit, unattended);
    const stored = Object.assign(world.task("boat_shed/41"), dates);
    const { text } = await errands.call("quire_add_reminder", { task, when });
    expect(stored.reminders).toMatchObject(typeof expected === "string" ? [] : [{ ...expected, members: ["me"] }]);
    expect(text).toContain(typeof expected === "string" ? expected : "will remind");
  });

  test("needs the newer CLI, which is said before the prompt and by the doctor", async () => {
    const { world, errands } = await setUp(kit);
    const remind = () => errands.call("quire_add_reminder", { task: "boat_shed/40", when: "2099-01-05" });
    world.cliVersion = "0.1.7";
    expect(await remind()).toMatchObject({ prompt: undefined, text: expect.stringContaining("need version 1.0.0") });
    expect(await kit.service.probe!(errands.context(kit.service))).toContain("CLI 0.1.7 (reminders need 1.0.0)");
    world.cliVersion = "1.1.5";
    expect((await remind()).details.status).toBe("completed");
  });
});

test("time is logged from its start, or up to now", async () => {
  const { world, errands } = await setUp(kit, unattended);
  await errands.call("quire_log_time", { task, duration: "1h 30m", start: "2020-03-02 14:00", note: "@theo helped" });
  await errands.call("quire_log_time", { task, duration: "20 min" });
  const [first, second] = world.task("boat_shed/41").timeLogs;
  expect(first).toMatchObject({
    start: "2020-03-02T13:00:00.000Z",
    end: "2020-03-02T14:30:00.000Z",
    note: "@theo helped",
  });
  expect(errands.clock.now() - Date.parse(second.end)).toBeLessThan(120_000);
  expect((await errands.call("quire_get_task", { task })).text).toContain("Time logged: 1 h 50 min");
  expect((await errands.call("quire_log_time", { task, duration: "2" })).details.missing).toEqual(["duration"]);
});

test("only the person's own comment is edited, two that fit are asked about, and a deletion needs a person", async () => {
  const { world, errands } = await setUp(kit, unattended);
  const { comments } = world.task("boat_shed/41");
  comments.push(
    ...["Ten planks.", "Ten nails."].map((text, day) => ({ text, by: MARA, at: `2020-01-0${day + 1}T09:00:00.000Z` })),
  );
  const edit = (args: object) => errands.call("quire_edit_comment", { task, ...args });
  expect((await edit({ comment: "Friday", delete: true })).text).toContain("Only their own");
  const { options } = (await edit({ comment: "ten", text: "x" })).details;
  await edit({ comment: options[1].value, text: "@theo twelve planks." });
  expect((await edit({ delete: true })).prompt?.description).toContain("Comment: “Ten nails.”");
  expect(comments.slice(1).map(({ text }) => text)).toEqual(["@theo twelve planks."]);
});

describe("nothing is lost", () => {
  test("a description that has changed since it was read is not replaced, however long ago that was", async () => {
    const { world, errands } = await setUp(kit, unattended);
    const stored = world.task("boat_shed/41");
    const replace = (description: string) =>
      errands.call("quire_update_task", { task, description }, { approval: "deny" });
    expect((await replace("Ten planks.")).prompt?.description).toContain("has not read the description");
    await errands.call("quire_get_task", { task });
    stored.description += "\nAnd nails.";
    expect((await replace("Ten planks.")).details.status).toBe("needs_input");
    await errands.call("quire_list_my_tasks", { project });
    expect((await replace("Ten planks.")).details.reason).toBe("changed_since_read");
    errands.clock.advance(400 * DAY);
    expect((await errands.call("quire_update_task", { task, clear_description: true })).details.reason).toBe(
      "changed_since_read",
    );
    await errands.call("quire_get_task", { task });
    for (const text of ["Ten planks, and nails.", "Nine planks, and nails."])
      expect((await replace(text)).details.status).toBe("completed");
  });

  test("a write over several projects goes on after a lost answer that is proven, and else names each part", async () => {
    const { world, errands } = await setUp(kit);
    const update = (priority: string) =>
      errands.call("quire_update_tasks", { tasks: ["boat_shed/40", "spring_launch/2", "-/1"], priority });
    world.server.inject({ on: "write", times: 1, afterEffect: true, answer: "drop" });
    expect((await update("low")).details).toMatchObject({ status: "completed", changed: 3 });
    world.server.heal();
    world.server.inject({ on: "write", skip: 1, times: 1, answer: "drop" });
    const { text, details } = await update("high");
    expect(details).toMatchObject({
      status: "unknown",
      done: ["boat_shed/#40"],
      in_doubt: ["spring_launch/#2"],
      not_sent: ["-/#1"],
    });
    expect(text).toMatch(/Done: .*Rebuild the deck.*\nIn doubt.*Invite the neighbours.*\nNot sent.*mooring permit/);
  });

  test("the task that Quire refuses is named, and so is a tag that is not there", async () => {
    const { world, errands } = await setUp(kit);
    world.task("spring_launch/1").successors.push(world.task("boat_shed/43"));
    const { text } = await errands.call("quire_update_tasks", {
      tasks: ["42", "41", "43", "40"],
      project,
      completed: true,
    });
    expect(text).toContain("boat_shed/#43 “Varnish the hull”: A predecessor");
    for (const more of [{}, { priority: "low" }]) {
      const reply = await errands.call("quire_update_task", { task, remove_tag: "Needs quote", ...more });
      expect(reply.text).toContain("It does not have the tag Needs quote.");
    }
  });

  test("nested subtasks count against the free plan before the prompt, and the Inbox is offered for one's own list", async () => {
    const { errands } = await setUp(kit);
    const tasks = Array.from({ length: 10 }, (_, index) => ({
      name: `Task ${index}`,
      subtasks: ["A", "B", "C", "D", "E"],
    }));
    expect(await errands.call("quire_create_tasks", { project, tasks })).toMatchObject({
      prompt: undefined,
      text: expect.stringContaining("60 tasks take 60 calls"),
    });
    expect((await errands.call("quire_create_task", { project: "my list", name: "Sand" })).text).toContain("- Inbox: ");
  });
});
