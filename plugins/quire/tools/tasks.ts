import { Type } from "@sinclair/typebox";
import { choice, cursorParameter, toolsFor, unlisted } from "../../core/index.ts";
import { TASK_ITEM_FIELDS } from "../format/tasks.ts";
import { showProjectTasks, showSubtasks } from "../reads/children.ts";
import { showComments } from "../reads/comments.ts";
import { showTask } from "../reads/details.ts";
import { showMyTasks, showSearch } from "../reads/search.ts";
import { showTree } from "../reads/tree.ts";
import type { Settings } from "../settings.ts";
import { flag, limitedPaging, listOf, paging, project, task, taskAliases, words } from "./parameters.ts";

const { readTool } = toolsFor<Settings>();

const org = words("Organization");
const due = {
  due_before: words("On or before"),
  due_after: words("On or after"),
  overdue: flag(),
  completed_since: words("Date"),
  completed_until: unlisted(words()),
  since: unlisted(words()),
  until: unlisted(words()),
};

const level = {
  status: Type.Optional(choice(["active", "completed", "all"], { description: "Default all" })),
  ...limitedPaging,
};

const listingTasks = { result: listOf(TASK_ITEM_FIELDS), untrusted: true };

export const taskTools = [
  readTool({
    name: "quire_list_my_tasks",
    description: "List the person's own Quire tasks, soonest due first. Looks everywhere unless given one scope.",
    keywords: "show my todo list, to-do list, on my plate, agenda, due today, this week, late, deadlines, work left",
    parameters: Type.Object({
      project,
      org,
      inbox: flag("Only the Inbox"),
      all_orgs: unlisted(flag("The default")),
      skip_inbox: flag(),
      status: words("active (default), completed, all or a name"),
      ...due,
      ...limitedPaging,
    }),
    ...listingTasks,
    feedsWrites: true,
    run: showMyTasks,
  }),

  readTool({
    name: "quire_search_tasks",
    description:
      "Find Quire tasks by text, person, tag, status, priority or due date. All projects unless given one scope.",
    keywords: "look for a todo, ticket, who is working on",
    parameters: Type.Object({
      query: words("In names and descriptions"),
      project,
      org,
      folder: words("OID"),
      mine: flag("Only the person's"),
      assignee: words("Name or email"),
      tag: words(),
      status: words("active, completed or a name"),
      priority: words("low, medium, high or urgent"),
      ...due,
      ...limitedPaging,
    }),
    ...listingTasks,
    run: showSearch,
  }),

  readTool({
    name: "quire_list_project_tasks",
    description: "List a Quire project's top-level tasks, whoever has them.",
    parameters: Type.Object({ project, ...level }),
    ...listingTasks,
    run: showProjectTasks,
  }),

  readTool({
    name: "quire_get_task",
    description: "Show one Quire task in full: description, dates, people, tags, recurrence and custom fields.",
    keywords: "details of a ticket",
    parameters: Type.Object({ ...task, cursor: cursorParameter }),
    result: { task: "string", cursor: "string" },
    untrusted: true,
    aliases: taskAliases,
    run: showTask,
  }),

  readTool({
    name: "quire_list_subtasks",
    description: "List a Quire task's direct subtasks.",
    parameters: Type.Object({ ...task, ...level }),
    ...listingTasks,
    aliases: taskAliases,
    run: showSubtasks,
  }),

  readTool({
    name: "quire_get_task_tree",
    description: "Show a Quire task's subtasks and theirs, as an outline.",
    parameters: Type.Object({ ...task, depth: words("Levels (default 3), or full"), ...paging }),
    result: listOf([...TASK_ITEM_FIELDS, "level"]),
    untrusted: true,
    aliases: taskAliases,
    run: showTree,
  }),

  readTool({
    name: "quire_list_task_comments",
    description: "Read the latest comments on a Quire task, in the order written.",
    parameters: Type.Object({ ...task, ...limitedPaging }),
    result: listOf(["author", "created_at", "pinned", "text"]),
    untrusted: true,
    aliases: taskAliases,
    run: showComments,
  }),
];
