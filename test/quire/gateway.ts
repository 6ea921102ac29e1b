import { expect, test } from "vitest";
import type { OnStage } from "../host/stage.ts";
import type { Quire } from "../stand-ins/quire/index.ts";
import { kit } from "./kit.ts";

export function gatewayTests(stage: OnStage<Quire>) {
  test("every read answers on the free plan, with no prompt", async () => {
    const { gateway, world } = stage();
    const steps = Object.entries(kit.reads).map(([tool, { args }]) => ({
      tool,
      args: args(world, undefined as never),
    }));
    const { prompts, replies } = await gateway.ask({ request: "Show me around Quire.", steps: steps as never });
    expect(replies.map(({ details }) => details.status)).toEqual(steps.map(() => "completed"));
    expect(prompts).toEqual([]);
    const { reply } = await gateway.ask(kit.errands[0]);
    expect(reply.text).toContain('boat_shed/#41 "Order oak planks" · To-do · high');
    expect(reply.text).toContain("searched one by one");
  });

  test("a cursor reaches the model whole, and leads to the next page", async () => {
    const args = { project: "Boat shed", limit: 1 };
    const tool = "quire_list_project_tasks";
    const steps = [
      { tool, args },
      { tool, args: ([first]) => ({ ...args, cursor: first.cursor }) },
    ];
    const { replies } = await stage().gateway.ask({ request: "Go through the boat shed.", steps });
    expect(replies[0].text).toContain(`cursor ${replies[0].details.cursor}`);
    expect(replies[1].text).toContain("boat_shed/#43");
  });

  test("a change and a comment are each shown, then made once", async () => {
    const { gateway, world } = stage();
    const { prompts } = await gateway.ask(kit.errands[1]);
    expect(prompts.map(({ description }) => description)).toEqual([
      expect.stringMatching(/“Order oak planks”.*\nStatus: To-do → Blocked\nDue: .* → Fri /),
      expect.stringContaining("“@theo the planks are late, now due on Friday.”"),
    ]);
    expect(world.task("boat_shed/41")).toMatchObject({
      status: 50,
      comments: [{}, { text: expect.stringMatching(/^@theo/) }],
    });
    expect(world.applied).toHaveLength(2);
  });

  test("a task is created, has its date cleared with null, and is completed and reopened", async () => {
    const { gateway, world } = stage();
    const ofNewTask =
      (args = {}) =>
      ([created]) => ({ task: created.task, ...args });
    const { prompts, replies } = await gateway.ask({
      request: "Take a task through its life.",
      steps: [
        {
          tool: "quire_create_task",
          args: { project: "boat shed", name: "-v", due: "tomorrow", tag: "supplies", parent: "" },
        },
        { tool: "quire_set_task_dates", args: ofNewTask({ due: null }) },
        { tool: "quire_complete_task", args: ofNewTask() },
        { tool: "quire_uncomplete_task", args: ofNewTask() },
      ],
    });
    expect(replies.map(({ details }) => details.status)).toEqual(["completed", "completed", "completed", "completed"]);
    expect(prompts).toHaveLength(4);
    expect(world.task("boat_shed/44")).toMatchObject({ name: "-v", tags: ["Supplies"], due: undefined, status: 0 });
  });

  test("tasks are created, changed and moved, each sentence under one prompt", async () => {
    const { gateway, world } = stage();
    const tasks = [
      { name: "Pack", subtasks: [{ name: "Tent", due: "Friday", subtasks: [{ name: "Pegs" }] }] },
      { name: "Fuel up" },
    ];
    const { prompts, replies } = await gateway.ask({
      request: "Get ready for the trip.",
      steps: [
        { tool: "quire_create_tasks", args: { project: "Boat shed", tasks } },
        {
          tool: "quire_update_tasks",
          args: ([created]) => ({ tasks: created.tasks, due: "Monday", add_assignee: ["Inês"] }),
        },
        { tool: "quire_move_task", args: ([created]) => ({ task: created.tasks[0], to_project: "Spring launch" }) },
      ],
    });
    expect(replies.map(({ details }) => details.status)).toEqual(["completed", "completed", "completed"]);
    expect(prompts.map(({ title }) => title)).toEqual([
      "Create 2 Quire tasks with 2 subtasks",
      "Change 2 Quire tasks",
      "Move a Quire task",
    ]);
    expect(replies[2].text).toContain("Its new number is spring_launch/#3");
    expect(world.task("spring_launch/5")).toMatchObject({ name: "Pegs", parent: { name: "Tent" } });
  });

  test("a new parent takes tasks under one prompt, and that is undone", async () => {
    const { gateway, world } = stage();
    const before = kit.contents!(world);
    const steps = [
      { tool: "quire_create_task", args: { project: "Boat shed", name: "Refit" } },
      { tool: "quire_move_tasks", args: { tasks: ["boat_shed/#41", "boat_shed/#43"], parent: "$step1" } },
      { tool: "quire_update_tasks", args: { tasks: ["boat_shed/#41", "boat_shed/#43"], shift: "1 week" } },
    ];
    const done = await gateway.call("errands_do", { steps });
    expect([done.prompts.length, world.task("boat_shed/43").parent?.name], done.reply.text).toEqual([1, "Refit"]);
    const undone = await gateway.call("errands_undo", {});
    expect([undone.prompts[0].title, kit.contents!(world)], undone.reply.text).toEqual(["Undo 3 writes", before]);
  });

  test("a task gets a reminder, a time log and a corrected comment, and is deleted and restored", async () => {
    const { gateway, world } = stage();
    const task = "boat_shed/#40";
    const { prompts, replies } = await gateway.ask({
      request: "Do the paperwork for the deck.",
      steps: [
        { tool: "quire_create_tag", args: { project: "Boat shed", name: "Winter" } },
        { tool: "quire_add_reminder", args: { task, when: "2099-01-05 08:00" } },
        { tool: "quire_log_time", args: { task, duration: "2h" } },
        { tool: "quire_add_comment", args: { task, text: "Sanded one side." } },
        { tool: "quire_edit_comment", args: { task, text: "Sanded both sides." } },
        { tool: "quire_delete_tasks", args: { tasks: [task] } },
        { tool: "quire_restore_tasks", args: { tasks: [task] } },
      ],
    });
    expect(replies.map(({ details }) => details.status)).toEqual(prompts.map(() => "completed"));
    expect(world.task("boat_shed/40")).toMatchObject({
      reminders: [{}],
      timeLogs: [{}],
      comments: [{ text: "Sanded both sides." }],
    });
  });

  test("a description that the conversation has read is replaced, until a colleague adds to it", async () => {
    const { gateway, world } = stage();
    const task = "boat_shed/#41";
    const addLine = () => ((world.task("boat_shed/41").description += "\nAnd glue."), { project: "Boat shed" });
    const { prompts, replies } = await gateway.ask({
      request: "Correct the number of planks.",
      steps: [
        { tool: "quire_get_task", args: { task } },
        { tool: "quire_update_task", args: { task, description: "Ten planks." } },
        { tool: "quire_list_my_tasks", args: addLine },
        { tool: "quire_update_task", args: { task, description: "Nine planks." } },
      ],
    });
    expect(prompts.map(({ description }) => description.includes("has not read"))).toEqual([false]);
    expect(replies[3].text).toContain("has changed since you read it");
  });

  test("a denied write changes nothing", async () => {
    const { gateway, world } = stage();
    const { prompts } = await gateway.call("quire_complete_task", { task: "spring_launch/#1" }, "deny");
    expect(prompts).toMatchObject([{ title: "Complete a Quire task" }]);
    expect(world.task("spring_launch/1").status).toBe(0);
  });
}
