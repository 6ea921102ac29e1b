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
    expect(replies[2].text).toContain("where it is spring_launch/#3");
    expect(world.task("spring_launch/5")).toMatchObject({ name: "Pegs", parent: { name: "Tent" } });
  });

  test("a denied write changes nothing", async () => {
    const { gateway, world } = stage();
    const { prompts } = await gateway.call("quire_complete_task", { task: "spring_launch/#1" }, "deny");
    expect(prompts).toMatchObject([{ title: "Complete a Quire task" }]);
    expect(world.task("spring_launch/1").status).toBe(0);
  });
}
