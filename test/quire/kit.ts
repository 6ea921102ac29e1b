import { quire } from "../../plugins/quire/index.ts";
import { type Quire, startQuire } from "../stand-ins/quire/index.ts";
import { inDays } from "../stand-ins/quire/workspace.ts";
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

export const kit: Kit<Quire> = {
  service: quire,
  start: startQuire,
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
          subtasks: [{ name: "Find the manual", due: "2099-01-02", subtasks: [{ name: "Ask the yard" }] }],
        }),
        () => ({ sibling: task.task, position: "before", name: "Measure" }),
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
          tasks: Array.from({ length: 30 }, (_, index) => ({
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
      fullest: [() => ({ ...bare, ...EDITS }), () => ({ ...task, ...CLEARINGS }), () => ({ ...task, ...APPENDING })],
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
        () => ({ ...several, ...APPENDING, completed: true }),
      ],
      shownAs,
    },
    quire_set_task_dates: {
      args: () => ({ ...task, due: inDays(5) }),
      effects,
      retries: { reworded: ({ due }) => ({ ...bare, due: due.replaceAll("-", "/") }) },
      fullest: [() => ({ ...bare, ...DATES }), () => ({ ...task, clear_start: true, clear_due: true })],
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
    quire_add_comment: {
      args: () => ({ ...task, text: "They are on their way." }),
      effects,
      retries: { reworded: () => ({ ...bare, text: "they are on their  way.\n" }) },
      fullest: [() => ({ ...bare, text: LONG_TEXT })],
    },
  },
};
