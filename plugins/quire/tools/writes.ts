import { type TAny, Type } from "@sinclair/typebox";
import { choice, clearable, toolsFor, twoWaySwitch, unlisted } from "../../core/index.ts";
import { FREQUENCIES, MAX_BATCH_TASKS, MAX_NAME_LENGTH, MAX_TEXT_LENGTH, PRIORITIES } from "../model/task.ts";
import type { Settings } from "../settings.ts";
import { performCreate, planCreate, planCreateMany, settleCreate } from "../writes/create.ts";
import { performDelete, settleDelete } from "../writes/delete/perform.ts";
import { planDelete } from "../writes/delete/plan.ts";
import { performRestore, planRestore, settleRestore } from "../writes/delete/restore.ts";
import { performMove, settleMove } from "../writes/move/perform.ts";
import { planMove, planMoveMany } from "../writes/move/plan.ts";
import { performUpdate, settleUpdate } from "../writes/update/perform.ts";
import { planUpdate, planUpdates } from "../writes/update/plan.ts";
import { checkedBy, entry, flag, project, several, task, taskAliases, words } from "./parameters.ts";

const { writeTool } = toolsFor<Settings>();

const text = Type.String({ maxLength: MAX_TEXT_LENGTH });
const name = Type.Optional(Type.String({ maxLength: MAX_NAME_LENGTH }));
const priority = Type.Optional(choice(PRIORITIES));

const newTasksProject = words("Name, slug or link; the person's own list is Inbox");

const dates = {
  start: clearable(words("Date")),
  due: clearable(words("Date; keeps the time")),
  shift: words("Such as 2 weeks, -3 days"),
  clear_start: flag(),
  clear_due: flag(),
};

const recurrence = {
  recurrence_freq: Type.Optional(choice(FREQUENCIES)),
  recurrence_interval: Type.Optional(Type.Integer({ minimum: 1, maximum: 999 })),
  recurrence_byweekday: several("Monday, or last Friday"),
  recurrence_until: words(),
};

const edits = {
  status: words("Name or number"),
  priority,
  ...dates,
  add_tag: several(),
  remove_tag: several(),
  add_assignee: several("Names, emails or me"),
  remove_assignee: several(),
  name,
  description: Type.Optional(Type.String({ maxLength: MAX_TEXT_LENGTH, description: "Replaces all of it" })),
  append_description: Type.Optional(Type.String({ maxLength: MAX_TEXT_LENGTH, description: "Adds a line at its end" })),
  clear_description: flag(),
  add_successor: several("Tasks that it blocks"),
  remove_successor: several(),
  custom_field: several("Name=value; Name= clears"),
  ...recurrence,
  clear_recurrence: flag(),
};

/** An object to the model. `readOutline` checks it, and also takes a bare name and any depth. */
function newTask(properties: Record<string, unknown>): TAny {
  return Type.Any({ type: "object", properties: { name: Type.String(), ...properties } });
}

const subtasks = Type.Optional(
  Type.Array(newTask({}), { description: "Each may also have due, assignee, subtasks and so on" }),
);

const beside = {
  sibling: words("Task to put it beside"),
  position: Type.Optional(choice(["before", "after"], { description: "The sibling" })),
};

const tasks = {
  tasks: Type.Array(entry, { maxItems: MAX_BATCH_TASKS, description: "Each slug/#408 or link" }),
  project: task.project,
};

const fullTasks = { ...tasks, project: unlisted(task.project) };

const tasksAliases = { task: "tasks", task_ids: "tasks" };

/** For a write that ended part-way. */
const parts = { done: "list", in_doubt: "list", not_sent: "list" } as const;

const creating = {
  kind: "quire_create_task",
  result: { task: "string", tasks: "list", dropped: "list" },
  ...checkedBy("look with quire_list_project_tasks or quire_list_subtasks: a search lags behind"),
  perform: performCreate,
  settle: settleCreate,
} as const;

export const updating = {
  kind: "quire_update_task",
  result: { task: "string", changed: "number", dropped: "list", not_found: "list", ...parts },
  ...checkedBy("quire_get_task shows a task as it is"),
  perform: performUpdate,
  settle: settleUpdate,
} as const;

export const moving = {
  kind: "quire_move_task",
  result: { task: "string", former_task: "string", tasks: "list", ...parts },
  ...checkedBy("look where it was sent, with quire_list_project_tasks or quire_list_subtasks"),
  perform: performMove,
  settle: settleMove,
} as const;

export const deleting = {
  kind: "quire_delete_tasks",
  result: { tasks: "list", ...parts },
  ...checkedBy("quire_get_task shows whether a task is there"),
  perform: performDelete,
  settle: settleDelete,
} as const;

export const restoring = { ...deleting, perform: performRestore, settle: settleRestore } as const;

const editAliases = { remove_recurrence: "clear_recurrence", title: "name", due_date: "due" };

export const writeTools = [
  writeTool({
    name: "quire_create_task",
    description: "Add one task or todo to Quire, with any subtasks, in the project that the person named.",
    keywords: "create a new todo, add a to-do, put on my list, ticket, chore, remember to",
    parameters: Type.Object({
      project: newTasksProject,
      name,
      description: Type.Optional(text),
      priority,
      start: words("Date"),
      due: words("Such as Friday 9:00"),
      assignee: several("Names, emails or me"),
      tag: several(),
      subtasks,
      parent: words("Task to put it under"),
      ...beside,
      status: edits.status,
      custom_field: several("Name=value"),
      successor: several("Tasks that it blocks"),
      section: flag("A heading"),
      ...recurrence,
    }),
    aliases: {
      title: "name",
      due_date: "due",
      assignees: "assignee",
      tags: "tag",
      successors: "successor",
      blocks: "successor",
    },
    plan: planCreate,
    ...creating,
  }),

  writeTool({
    name: "quire_create_tasks",
    description: "Create several Quire tasks, with any subtasks, under one approval.",
    keywords: "add todos, checklist, many items, break down",
    parameters: Type.Object({
      project: newTasksProject,
      parent: words("Task to put them under"),
      tasks: Type.Array(
        newTask({
          description: Type.String(),
          due: Type.String(),
          assignee: Type.Array(Type.String()),
          subtasks: Type.Array(newTask({})),
        }),
        { maxItems: MAX_BATCH_TASKS, description: "Each task and subtask takes the fields of quire_create_task" },
      ),
    }),
    plan: planCreateMany,
    ...creating,
  }),

  writeTool({
    name: "quire_update_task",
    description: "Change one Quire task's text, status, dates, people, tags, fields or recurrence.",
    keywords: "edit, rename, assign, reassign, hand over, raise priority, label, repeat",
    parameters: Type.Object({ ...task, ...edits, completed: unlisted(twoWaySwitch()) }),
    aliases: { ...taskAliases, ...editAliases },
    plan: planUpdate,
    ...updating,
  }),

  writeTool({
    name: "quire_update_tasks",
    description: "Change or complete several Quire tasks alike, under one approval.",
    keywords: "bulk edit, reassign, postpone or close all, many",
    parameters: Type.Object({
      ...tasks,
      completed: twoWaySwitch("false reopens"),
      ...edits,
    }),
    aliases: { ...editAliases, task_ids: "tasks" },
    plan: planUpdates,
    ...updating,
  }),

  writeTool({
    name: "quire_set_task_dates",
    description: "Set, shift or clear a Quire task's start or due date.",
    keywords: "reschedule, postpone, push back, delay, extend deadline of a todo",
    parameters: Type.Object({ ...task, ...dates }),
    aliases: { ...taskAliases, due_date: "due" },
    plan: planUpdate,
    ...updating,
  }),

  writeTool({
    name: "quire_complete_task",
    description: "Mark a Quire task as completed.",
    keywords: "tick off, check off, finish, close, todo done",
    parameters: Type.Object(task),
    aliases: taskAliases,
    plan: (args, context) => planUpdate({ ...args, completed: true }, context),
    ...updating,
  }),

  writeTool({
    name: "quire_uncomplete_task",
    description: "Reopen a completed Quire task.",
    keywords: "untick, not done",
    parameters: Type.Object(task),
    aliases: taskAliases,
    plan: (args, context) => planUpdate({ ...args, completed: false }, context),
    ...updating,
  }),

  writeTool({
    name: "quire_move_task",
    description: "Move a Quire task under another, to the top level or to another project.",
    parameters: Type.Object({
      ...task,
      parent: words("Task to put it under"),
      top_level: flag(),
      to_project: project,
      sibling: unlisted(beside.sibling),
      position: unlisted(beside.position),
    }),
    aliases: taskAliases,
    plan: planMove,
    ...moving,
  }),

  writeTool({
    name: "quire_move_tasks",
    description: "Move or reorder several Quire tasks.",
    parameters: Type.Object({
      ...fullTasks,
      parent: words("Task to put them under"),
      ...beside,
      top_level: flag(),
      to_project: project,
    }),
    aliases: tasksAliases,
    plan: planMoveMany,
    ...moving,
  }),

  writeTool({
    name: "quire_delete_tasks",
    description: "Delete Quire tasks, with their subtasks.",
    keywords: "remove a todo, trash, get rid of",
    parameters: Type.Object(fullTasks),
    aliases: tasksAliases,
    plan: planDelete,
    ...deleting,
  }),

  writeTool({
    name: "quire_restore_tasks",
    description: "Restore Quire tasks that Errands deleted.",
    keywords: "undelete, recover",
    parameters: Type.Object(fullTasks),
    aliases: tasksAliases,
    plan: planRestore,
    ...restoring,
  }),
];
