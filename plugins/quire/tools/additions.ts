// The writes that add something to a task or a project, or change such an addition.
import { Type } from "@sinclair/typebox";
import { toolsFor } from "../../core/index.ts";
import { MAX_TEXT_LENGTH } from "../model/task.ts";
import type { Settings } from "../settings.ts";
import { performAttach, planAttach, settleAttach } from "../writes/attach.ts";
import {
  performComment,
  performCommentEdit,
  planComment,
  planCommentEdit,
  settleComment,
  settleCommentEdit,
} from "../writes/comment.ts";
import { performReminder, planReminder, settleReminder } from "../writes/reminder.ts";
import { performTag, planTag, settleTag } from "../writes/tag.ts";
import { performTimeLog, planTimeLog, settleTimeLog } from "../writes/time-log.ts";
import { checkedBy, flag, fullTask, phrase, project, task, taskAliases, words } from "./parameters.ts";

const { writeTool } = toolsFor<Settings>();

const onTask = { aliases: taskAliases, result: { task: "string" }, untrusted: true } as const;

export const editingComment = {
  kind: "quire_edit_comment",
  result: { task: "string", dropped: "list" },
  ...checkedBy("quire_list_task_comments shows the comments as they are"),
  perform: performCommentEdit,
  settle: settleCommentEdit,
} as const;

export const loggingTime = {
  kind: "quire_log_time",
  result: { task: "string" },
  ...checkedBy("quire_get_task shows the time that is logged"),
  perform: performTimeLog,
  settle: settleTimeLog,
} as const;

export const additionTools = [
  writeTool({
    name: "quire_add_comment",
    description: "Post a comment on a Quire task, for everyone who can see the task.",
    keywords: "leave a note, remark or reply",
    parameters: Type.Object({
      ...task,
      text: Type.String({ maxLength: MAX_TEXT_LENGTH, description: "The exact words" }),
    }),
    aliases: { ...taskAliases, comment: "text", message: "text" },
    result: { task: "string", dropped: "list" },
    ...checkedBy("quire_list_task_comments shows whether it is there"),
    plan: planComment,
    perform: performComment,
    settle: settleComment,
  }),

  writeTool({
    name: "quire_edit_comment",
    description: "Edit or delete the person's own comment on a Quire task.",
    keywords: "correct, typo, retract",
    parameters: Type.Object({
      ...fullTask,
      comment: words("Words in it, or the latest"),
      text: Type.Optional(Type.String({ maxLength: MAX_TEXT_LENGTH, description: "Replaces it" })),
      delete: flag("Instead"),
    }),
    aliases: taskAliases,
    plan: planCommentEdit,
    ...editingComment,
  }),

  writeTool({
    name: "quire_attach_file",
    description: "Attach a workspace file to a Quire task.",
    keywords: "upload",
    parameters: Type.Object({ ...fullTask, path: Type.String({ maxLength: 4096, description: "Up to 25 MB" }) }),
    ...onTask,
    aliases: { ...taskAliases, file: "path", file_path: "path" },
    ...checkedBy("quire_get_task lists the attachments"),
    irreversible: "The Quire CLI cannot remove an attachment. The person can do that in Quire.",
    plan: planAttach,
    perform: performAttach,
    settle: settleAttach,
  }),

  writeTool({
    name: "quire_add_reminder",
    description: "Have Quire remind the person of a task.",
    parameters: Type.Object({ ...fullTask, when: phrase("A time, or 1 hour before") }),
    ...onTask,
    ...checkedBy("the person can see the task's reminders in Quire"),
    plan: planReminder,
    perform: performReminder,
    settle: settleReminder,
  }),

  writeTool({
    name: "quire_log_time",
    description: "Log time worked on a Quire task.",
    keywords: "timesheet, hours spent",
    parameters: Type.Object({
      ...fullTask,
      duration: phrase("Such as 1h 30m"),
      start: words("Default: ends now"),
      note: words("The work"),
    }),
    aliases: taskAliases,
    plan: planTimeLog,
    ...loggingTime,
  }),

  writeTool({
    name: "quire_create_tag",
    description: "Create a tag in a Quire project.",
    parameters: Type.Object({ project, name: Type.String({ maxLength: 200 }) }),
    aliases: { tag: "name" },
    result: {},
    ...checkedBy("quire_list_tags shows whether it is there"),
    irreversible: "Deleting a tag would take it off every task for good, other people's too.",
    plan: planTag,
    perform: performTag,
    settle: settleTag,
  }),
];
