import { Type } from "@sinclair/typebox";
import { choice, toolsFor } from "../../core/index.ts";
import { PRIORITIES } from "../model.ts";
import { FREQUENCIES } from "../resolve/recurrence.ts";
import type { Settings } from "../settings.ts";
import { performComment, planComment, settleComment } from "../writes/comment.ts";
import { performCreation, planCreation, settleCreation } from "../writes/create.ts";
import { DATE_FIELDS } from "../writes/edits.ts";
import { performUpdate, planCompletion, planReopening, planUpdate, settleUpdate } from "../writes/update.ts";
import { flag, project, several, task, words } from "./parameters.ts";

const { writeTool } = toolsFor<Settings>();

/** Within the 128 kB that Linux allows one argument, in any script. */
const LONGEST_TEXT = 30_000;

const content = {
  name: Type.Optional(Type.String({ maxLength: 2000 })),
  description: Type.Optional(Type.String({ maxLength: LONGEST_TEXT })),
  priority: Type.Optional(choice(PRIORITIES)),
};

const dates = { start: words(), due: words("As said, or null to clear"), clear_start: flag, clear_due: flag };

const recurrence = {
  recurrence_freq: Type.Optional(choice(FREQUENCIES)),
  recurrence_interval: Type.Optional(Type.Integer({ minimum: 1, maximum: 999 })),
  recurrence_byweekday: several("Day names"),
  recurrence_until: words(),
};

const updating = {
  kind: "quire_update_task",
  untrusted: true,
  howToCheck: "quire_get_task shows the task as it is now.",
  perform: performUpdate,
  settle: settleUpdate,
};

export const writeTools = [
  writeTool({
    name: "quire_create_task",
    description: "Create a Quire task or subtask, in the project that the person named.",
    parameters: Type.Object({
      project,
      ...content,
      start: words(),
      due: words("As said, such as Friday 9:00"),
      assignee: several("Names, emails or me"),
      tag: several(),
      parent: words("Task to put it under"),
      sibling: words("Task to put it beside"),
      position: Type.Optional(choice(["before", "after"])),
      ...recurrence,
    }),
    untrusted: true,
    howToCheck:
      "Look for it with quire_list_project_tasks, or quire_list_subtasks of its parent: a search lags behind.",
    plan: planCreation,
    perform: performCreation,
    settle: settleCreation,
  }),

  writeTool({
    name: "quire_update_task",
    description:
      "Change a Quire task's name, description, status, priority, dates, people, tags or fields. Pass only what changes.",
    parameters: Type.Object({
      ...task,
      ...content,
      clear_description: flag,
      status: words("Name or number"),
      ...dates,
      add_tag: several(),
      remove_tag: several(),
      add_assignee: several("Names, emails or me"),
      remove_assignee: several(),
      add_successor: several("Tasks that wait for this one"),
      remove_successor: several(),
      custom_field: several("Name=value"),
      ...recurrence,
    }),
    clearable: [...DATE_FIELDS],
    plan: planUpdate,
    ...updating,
  }),

  writeTool({
    name: "quire_set_task_dates",
    description: "Set or clear a Quire task's start or due date.",
    parameters: Type.Object({ ...task, ...dates }),
    clearable: [...DATE_FIELDS],
    plan: planUpdate,
    ...updating,
  }),

  writeTool({
    name: "quire_complete_task",
    description: "Mark a Quire task as completed.",
    parameters: Type.Object(task),
    plan: planCompletion,
    ...updating,
  }),

  writeTool({
    name: "quire_uncomplete_task",
    description: "Reopen a completed Quire task.",
    parameters: Type.Object(task),
    plan: planReopening,
    ...updating,
  }),

  writeTool({
    name: "quire_add_comment",
    description: "Post a comment on a Quire task, for everyone who can see the task.",
    parameters: Type.Object({
      ...task,
      text: Type.String({ maxLength: LONGEST_TEXT, description: "The exact words" }),
    }),
    untrusted: true,
    howToCheck: "quire_list_task_comments shows whether it is there.",
    plan: planComment,
    perform: performComment,
    settle: settleComment,
  }),
];
