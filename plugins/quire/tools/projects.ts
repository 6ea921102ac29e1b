import { Type } from "@sinclair/typebox";
import { cursorParameter, toolsFor } from "../../core/index.ts";
import { showLink, showProject } from "../reads/details.ts";
import { showAccount, showMembers, showProjects, showStatuses, showTags } from "../reads/projects.ts";
import type { Settings } from "../settings.ts";
import { listOf, paging, project, words } from "./parameters.ts";

const { readTool } = toolsFor<Settings>();

const ofProject = { parameters: Type.Object({ project, ...paging }), untrusted: true };

export const projectTools = [
  readTool({
    name: "quire_whoami",
    description: "Show who is logged in to Quire, and their organizations.",
    parameters: Type.Object({}),
    result: {},
    untrusted: true,
    run: showAccount,
  }),

  readTool({
    name: "quire_list_projects",
    description: "List the person's Quire projects, with their slugs.",
    parameters: Type.Object({ org: words("Only this organization's"), ...paging }),
    result: listOf(["project", "name", "org", "open_tasks"]),
    untrusted: true,
    run: showProjects,
  }),

  readTool({
    name: "quire_get_project",
    description: "Show one Quire project: description, dates, plan and custom fields.",
    parameters: Type.Object({ project, cursor: cursorParameter }),
    result: { project: "string", cursor: "string" },
    untrusted: true,
    run: showProject,
  }),

  readTool({
    name: "quire_list_statuses",
    description: "List a Quire project's statuses.",
    ...ofProject,
    result: listOf(["value", "name"]),
    run: showStatuses,
  }),

  readTool({
    name: "quire_list_tags",
    description: "List a Quire project's tags.",
    ...ofProject,
    result: listOf(["name"]),
    run: showTags,
  }),

  readTool({
    name: "quire_list_members",
    description: "List the people on a Quire project.",
    ...ofProject,
    result: listOf(["name", "id", "email"]),
    run: showMembers,
  }),

  readTool({
    name: "quire_resolve_url",
    description: "Show the task, project, document, chat, organization or user that a Quire link points to.",
    parameters: Type.Object({ url: Type.String({ maxLength: 2000 }), cursor: cursorParameter }),
    result: { kind: "string", task: "string", project: "string", cursor: "string" },
    untrusted: true,
    run: showLink,
  }),
];
