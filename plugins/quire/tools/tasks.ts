import { Type } from "@sinclair/typebox";
import { choice, oneLine, quote, toolsFor } from "../../core/index.ts";
import { taskReply } from "../format.ts";
import { showChildren } from "../reads/children.ts";
import { showMyTasks, showSearch } from "../reads/search.ts";
import { showTree } from "../reads/tree.ts";
import { requireProject } from "../resolve/names.ts";
import { findTask } from "../resolve/references.ts";
import type { Settings } from "../settings.ts";
import { showComments } from "../writes/comment.ts";
import { flag, page, project, rest, task, words } from "./parameters.ts";

const { readTool } = toolsFor<Settings>();

const due = { due_before: words("On or before"), due_after: words("On or after"), overdue: flag };

const level = {
  status: Type.Optional(choice(["active", "completed", "all"], { description: "Default all" })),
  ...page,
};

export const taskTools = [
  readTool({
    name: "quire_list_my_tasks",
    description: "List the person's own Quire tasks, soonest due first. Looks everywhere unless given one scope.",
    parameters: Type.Object({
      project,
      org: words(),
      inbox: flag,
      all_orgs: flag,
      skip_inbox: flag,
      status: words("active (default), completed, all or a name"),
      ...due,
      ...page,
    }),
    untrusted: true,
    run: showMyTasks,
  }),

  readTool({
    name: "quire_search_tasks",
    description:
      "Find Quire tasks by text, person, tag, status, priority or due date. All projects unless given one scope.",
    parameters: Type.Object({
      query: words("In names and descriptions"),
      project,
      org: words(),
      folder: words("OID"),
      mine: flag,
      assignee: words(),
      tag: words(),
      status: words("active, completed or a name"),
      priority: words("low, medium, high or urgent"),
      ...due,
      ...page,
    }),
    untrusted: true,
    run: showSearch,
  }),

  readTool({
    name: "quire_list_project_tasks",
    description: "List a Quire project's top-level tasks, whoever has them.",
    parameters: Type.Object({ project, ...level }),
    untrusted: true,
    async run(args, context) {
      const { oid, slug, name } = await requireProject(context, args.project);
      return showChildren(context, { kind: "project", oid, slug }, `Top-level tasks of ${oneLine(name)}`, args);
    },
  }),

  readTool({
    name: "quire_get_task",
    description: "Show one Quire task in full: description, dates, people, tags, recurrence and custom fields.",
    parameters: Type.Object(task),
    untrusted: true,
    run: async (args, context) => taskReply(await findTask(context, args), context),
  }),

  readTool({
    name: "quire_list_subtasks",
    description: "List a Quire task's direct subtasks.",
    parameters: Type.Object({ ...task, ...level }),
    untrusted: true,
    async run(args, context) {
      const { oid, slug, ref, name } = await findTask(context, args);
      return showChildren(context, { kind: "task", oid, slug }, `Subtasks of ${ref} ${quote(name, 100)}`, args);
    },
  }),

  readTool({
    name: "quire_get_task_tree",
    description: "Show a Quire task's subtasks and theirs, as an outline.",
    parameters: Type.Object({ ...task, depth: words("Levels (default 3), or full"), ...rest }),
    untrusted: true,
    run: showTree,
  }),

  readTool({
    name: "quire_list_task_comments",
    description: "Read the latest comments on a Quire task, in the order written.",
    parameters: Type.Object({ ...task, ...page }),
    untrusted: true,
    run: showComments,
  }),
];
