import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { quire } from "../../plugins/quire/index.ts";
import { type Quire, startQuire } from "../stand-ins/quire/index.ts";
import { inDays, MARA, type Task } from "../stand-ins/quire/workspace.ts";
import type { Harness } from "../support/harness.ts";
import type { Kit } from "../support/kit.ts";

const project = { project: "Boat shed" };
const task = { task: "boat_shed/#41" };
const bare = { task: "#41", ...project };
const effects = ({ applied }: Quire) => applied.length;

const LONG_TEXT = `${"Measure twice and write it down. ".repeat(40)}Then agree to pay 400 pounds.`;
const RULE = {
  recurrence_freq: "weekly",
  recurrence_interval: 2,
  recurrence_byweekday: ["Monday"],
  recurrence_until: "2099-06-01",
};
const DATES = { start: "2099-01-01", due: "2099-01-05" };
const EDITS = {
  ...DATES,
  ...RULE,
  status: "Blocked",
  priority: "urgent",
  name: "Order larch",
  description: LONG_TEXT,
  add_tag: ["Needs quote"],
  remove_tag: ["Supplies"],
  add_assignee: ["Theo"],
  remove_assignee: ["Mara"],
  add_successor: ["#42"],
  custom_field: ["Supplier=Holm sawmill", "Cost=12.5", "Beds=North, South"],
};
const CLEARINGS = { clear_start: true, clear_due: true, clear_description: true, clear_recurrence: true };
const APPENDING = { append_description: LONG_TEXT, remove_successor: ["#42"] };
const several = { tasks: ["#41", "#43"], ...project };
const shownAs = { recurrence_freq: /every 2 weeks/ };

/** Of numbers, followers and the order of people and tags, an undo promises nothing. */
function treeOf(world: Quire, tasks: Task[]): unknown[] {
  return tasks.map((each) => ({
    fields: [each.name, each.description, each.status, each.priority, each.start, each.due, each.recurrence],
    people: each.assignees.map(({ id }) => id).toSorted(),
    tags: each.tags.toSorted(),
    blocks: each.successors
      .filter((other) => world.tasks.includes(other))
      .map(({ oid }) => oid)
      .toSorted(),
    custom: { ...each.custom },
    comments: each.comments.map(({ text }) => text),
    additions: [each.timeLogs.map(({ start, note }) => [start, note]), each.reminders.map(({ oid }) => oid)],
    subtasks: treeOf(
      world,
      world.tasks.filter(({ parent }) => parent === each),
    ),
  }));
}

function withOwnComment(world: Quire, args: object) {
  world.task("boat_shed/41").comments.push({ text: "I ordered ten.", by: MARA, at: new Date().toISOString() });
  return { ...task, ...args };
}

function withFile(_world: Quire, { workspace }: Harness) {
  writeFileSync(join(workspace, "plan.pdf"), Buffer.from([0x25, 0x50, 0, 0xff]));
  return { ...bare, path: "plan.pdf" };
}

/** Two of their own, one with a subtask, so that the other examples still find theirs. */
function withChores(world: Quire, args: object = {}) {
  const chores = ["Oil the winch", "Coil the lines"].map((name) => world.addTask(world.shed, name));
  world.addTask(world.shed, "Buy oil", { parent: chores[0] });
  return { tasks: chores.map(({ id }) => `boat_shed/#${id}`), ...args };
}

async function deleted(world: Quire, errands: Harness) {
  const { tasks } = withChores(world);
  await errands.call("quire_delete_tasks", { tasks });
  world.applied.length = 0;
  return { tasks: tasks.slice(0, 1) };
}

const firstOnly = ({ tasks, ...rest }) => ({ tasks: tasks.slice(0, 1), ...rest });

export const kit: Kit<Quire> = {
  service: quire,
  start: startQuire,
  contents: (world) =>
    [...world.projects, world.inbox].map((home) =>
      treeOf(
        world,
        world.tasks.filter((each) => each.project === home && !each.parent),
      ),
    ),
  errands: [
    { request: "What is on my plate in Quire?", steps: [{ tool: "quire_list_my_tasks", args: {} }] },
    {
      request: "The oak planks are late. Move that task to Friday, mark it blocked and tell Theo.",
      steps: [
        { tool: "quire_update_task", args: { ...task, due: "Friday", status: "blocked" } },
        { tool: "quire_add_comment", args: { ...task, text: "@theo the planks are late, now due on Friday." } },
      ],
    },
  ],
  reads: {
    quire_whoami: { args: () => ({}) },
    quire_list_my_tasks: { args: () => project },
    quire_search_tasks: { args: () => ({ ...project, query: "oak" }) },
    quire_list_project_tasks: { args: () => project },
    quire_get_task: { args: () => task },
    quire_list_subtasks: { args: () => task },
    quire_get_task_tree: { args: () => task },
    quire_list_task_comments: { args: () => task },
    quire_list_projects: { args: () => ({}) },
    quire_get_project: { args: () => project },
    quire_list_statuses: { args: () => project },
    quire_list_tags: { args: () => project },
    quire_list_members: { args: () => project },
    quire_resolve_url: { args: () => ({ url: "https://quire.io/w/boat_shed/41" }) },
  },
  writes: {
    quire_create_task: {
      args: () => ({ ...project, name: "Buy brass screws" }),
      effects,
      retries: { reworded: () => ({ project: "boat_shed", name: "buy  Brass screws", priority: "high" }) },
      fullest: [
        () => ({
          ...project,
          ...DATES,
          ...RULE,
          parent: "#40",
          name: "Check the pump",
          description: LONG_TEXT,
          priority: "high",
          assignee: ["Theo"],
          tag: ["Supplies"],
          status: "Blocked",
          custom_field: ["Cost=12"],
          successor: ["#43"],
          subtasks: [{ name: "Find the manual", due: "2099-01-02", subtasks: [{ name: "Ask the yard" }] }],
        }),
        () => ({ sibling: task.task, position: "before", name: "Measure" }),
        () => ({ ...project, name: "Later", section: true }),
      ],
      shownAs,
    },
    quire_create_tasks: {
      args: () => ({ ...project, tasks: [{ name: "Pack", subtasks: [{ name: "Tent" }] }, { name: "Fuel up" }] }),
      effects,
      retries: {
        reworded: () => ({ project: "boat_shed", tasks: [{ name: "fuel up" }, { name: "Pack" }] }),
        partial: () => ({ ...project, tasks: [{ name: "Fuel up" }] }),
      },
      fullest: [
        () => ({
          ...project,
          parent: "#40",
          tasks: Array.from({ length: 25 }, (_, index) => ({
            name: `Plank${index}`,
            description: `Batch${index} of oak`,
            subtasks: [{ name: `Sand${index}`, assignee: ["Theo"] }],
          })),
        }),
      ],
    },
    quire_update_task: {
      args: () => ({ ...task, priority: "urgent", append_description: "Ask for a discount." }),
      effects,
      retries: {
        reworded: () => ({ ...bare, priority: "URGENT", append_description: "ask for a  discount." }),
        partial: () => ({ ...task, append_description: "Ask for a discount." }),
      },
      fullest: [
        () => ({ ...bare, ...EDITS }),
        () => ({ ...task, ...CLEARINGS }),
        () => ({ ...task, ...APPENDING, shift: "2 weeks" }),
      ],
      shownAs,
    },
    quire_update_tasks: {
      args: () => ({ tasks: ["boat_shed/#40", "boat_shed/#41", "boat_shed/#43"], append_description: "On hold." }),
      effects,
      retries: {
        reworded: () => ({ tasks: ["43", "41", "40"], ...project, append_description: "on hold." }),
        partial: () => ({ tasks: ["boat_shed/#43"], append_description: "On hold." }),
      },
      fullest: [
        () => ({ ...several, ...EDITS }),
        () => ({ ...several, ...CLEARINGS }),
        () => ({ ...several, ...APPENDING, shift: "2 weeks", completed: true }),
      ],
      shownAs,
    },
    quire_set_task_dates: {
      args: () => ({ ...task, due: inDays(5) }),
      effects,
      retries: { reworded: ({ due }) => ({ ...bare, due: due.replaceAll("-", "/") }) },
      fullest: [
        () => ({ ...bare, ...DATES }),
        () => ({ ...task, clear_start: true, clear_due: true }),
        () => ({ ...task, shift: "-3 days" }),
      ],
    },
    quire_complete_task: { args: () => task, effects, retries: { reworded: () => bare }, fullest: [() => bare] },
    quire_uncomplete_task: {
      args: () => ({ task: "boat_shed/#42" }),
      effects,
      retries: { reworded: () => ({ task: "42", ...project }) },
      fullest: [() => ({ task: "42", ...project })],
    },
    quire_move_task: {
      args: () => ({ task: "boat_shed/#43", parent: "#40" }),
      effects,
      retries: { reworded: () => ({ task: "43", ...project, parent: "boat_shed/#40" }) },
      fullest: [() => ({ ...bare, top_level: true }), () => ({ ...task, to_project: "Spring launch", parent: "#1" })],
    },
    quire_move_tasks: {
      args: (world) => withChores(world, { to_project: "Spring launch" }),
      effects,
      retries: { partial: firstOnly },
      fullest: [
        () => ({ ...several, top_level: true }),
        () => ({ tasks: ["#42", "#43"], ...project, parent: "#40" }),
        () => ({ ...several, to_project: "Spring launch", sibling: "#2", position: "before" }),
      ],
    },
    quire_delete_tasks: { args: (world) => withChores(world), effects, retries: { partial: firstOnly } },
    quire_restore_tasks: { args: deleted, effects },
    quire_edit_comment: {
      args: (world) => withOwnComment(world, { text: "I ordered twelve." }),
      effects,
      fullest: [
        (world) => withOwnComment(world, { ...bare, comment: "ten", text: LONG_TEXT }),
        (world) => withOwnComment(world, { delete: true }),
      ],
    },
    quire_attach_file: { args: withFile, effects },
    quire_add_reminder: {
      args: () => ({ task: "#43", ...project, when: "2 days before" }),
      effects,
      shownAs: { when: /When: / },
    },
    quire_log_time: {
      args: () => ({ ...bare, duration: "90 min", start: "2020-03-02 09:00", note: "Phoned the sawmills" }),
      effects,
      retries: { reworded: () => ({ ...task, duration: "1h 30m", note: "phoned the sawmills" }) },
    },
    quire_create_tag: { args: () => ({ ...project, name: "Winter" }), effects },
    quire_add_comment: {
      args: () => ({ ...task, text: "They are on their way." }),
      effects,
      retries: { reworded: () => ({ ...bare, text: "they are on their  way.\n" }) },
      fullest: [() => ({ ...bare, text: LONG_TEXT })],
    },
  },
};
