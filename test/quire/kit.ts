import { quire } from "../../plugins/quire/index.ts";
import { type Quire, startQuire } from "../stand-ins/quire/index.ts";
import { inDays } from "../stand-ins/quire/workspace.ts";
import type { Kit } from "../support/kit.ts";

const project = { project: "Boat shed" };
const task = { task: "boat_shed/#41" };
const effects = ({ applied }: Quire) => applied.length;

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
    quire_create_task: { args: () => ({ ...project, name: "Buy brass screws" }), effects },
    quire_update_task: { args: () => ({ ...task, priority: "urgent" }), effects },
    quire_set_task_dates: { args: () => ({ ...task, due: inDays(5) }), effects },
    quire_complete_task: { args: () => task, effects },
    quire_uncomplete_task: { args: () => ({ task: "boat_shed/#42" }), effects },
    quire_add_comment: { args: () => ({ ...task, text: "They are on their way." }), effects },
  },
};
