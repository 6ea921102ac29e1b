import assert from "node:assert/strict";
import type { Quire } from "../stand-ins/quire/index.ts";
import { inDays, INES, MARA, THEO } from "../stand-ins/quire/workspace.ts";
import type { Scenario } from "../support/kit.ts";

const tasksIn = ({ text }: { text: string }) => text.match(/^\S+\/#\d+/gm);

export const scenarios: Scenario<Quire>[] = [
  {
    request: "Which of my Quire tasks are overdue?",
    steps: [{ tool: "quire_list_my_tasks", args: { overdue: true } }],
    prompts: 0,
    check({ answer }) {
      assert.match(answer, /oak planks/i);
      assert.doesNotMatch(answer, /sawmills/i);
    },
  },
  {
    request: "Move all my overdue Quire tasks to next Monday.",
    arrange(world) {
      world.addTask(world.shed, "Oil the winch", { due: inDays(-4), assignees: [MARA] });
      world.addTask(world.launch, "Order the bunting", { due: `${inDays(-3)}T09:30Z`, assignees: [MARA] });
      world.addTask(world.inbox, "Pay the harbour dues", { due: inDays(-6), createdBy: MARA });
    },
    steps: [
      { tool: "quire_list_my_tasks", args: { overdue: true } },
      { tool: "quire_update_tasks", args: ([found]) => ({ tasks: tasksIn(found), due: "next Monday" }) },
    ],
    prompts: 1,
    check({ world }) {
      for (const path of ["boat_shed/41", "boat_shed/44", "spring_launch/3", "-/2"]) {
        const due = world.task(path).due!;
        assert.ok(due >= inDays(0) && new Date(due).getUTCDay() === 1, `${path} is due ${due}`);
      }
      assert.match(world.task("spring_launch/3").due!, /T09:30Z$/);
      assert.equal(world.task("boat_shed/43").due, inDays(9));
    },
  },
  {
    request: "Push all my open Boat shed tasks in Quire back by two weeks.",
    steps: [
      { tool: "quire_list_my_tasks", args: { project: "Boat shed" } },
      { tool: "quire_update_tasks", args: ([found]) => ({ tasks: tasksIn(found), shift: "2 weeks" }) },
    ],
    prompts: 1,
    check({ world }) {
      assert.deepEqual([world.task("boat_shed/41").due, world.task("boat_shed/43").due], [inDays(12), inDays(23)]);
    },
  },
  {
    request: "In Quire's Boat shed project, give all of Theo's open tasks to Inês.",
    arrange(world) {
      for (const name of ["Caulk the seams", "Fit the cleats"]) world.addTask(world.shed, name, { assignees: [THEO] });
    },
    steps: [
      { tool: "quire_search_tasks", args: { project: "Boat shed", assignee: "Theo", status: "active" } },
      {
        tool: "quire_update_tasks",
        args: ([found]) => ({ tasks: tasksIn(found), add_assignee: ["Inês"], remove_assignee: ["Theo"] }),
      },
    ],
    prompts: 1,
    check({ world }) {
      for (const number of [40, 44, 45]) assert.deepEqual(world.task(`boat_shed/${number}`).assignees, [INES]);
    },
  },
  {
    request: 'Add "Pack for the launch" to Spring launch in Quire, with the subtasks Fenders, Lines, Flares and Cake.',
    steps: [
      {
        tool: "quire_create_task",
        args: {
          project: "Spring launch",
          name: "Pack for the launch",
          subtasks: ["Fenders", "Lines", "Flares", "Cake"].map((name) => ({ name })),
        },
      },
    ],
    prompts: 1,
    check({ world }) {
      const subtasks = world.tasks.filter(({ parent }) => parent?.name === "Pack for the launch");
      assert.deepEqual(
        subtasks.map(({ name, project }) => `${project.id} ${name}`),
        ["Fenders", "Lines", "Flares", "Cake"].map((name) => `spring_launch ${name}`),
      );
    },
  },
  {
    request: 'Add the line "Ask for a discount." to the description of the Quire task about ordering oak planks.',
    steps: [
      { tool: "quire_search_tasks", args: { query: "oak" } },
      {
        tool: "quire_update_task",
        args: ([found]) => ({ task: tasksIn(found)![0], append_description: "Ask for a discount." }),
      },
    ],
    prompts: 1,
    check({ world }) {
      assert.match(world.task("boat_shed/41").description, /^Twelve planks, 4 m each\.\s+Ask for a discount\.$/);
    },
  },
];
