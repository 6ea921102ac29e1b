// What a task can be given besides its fields: comments, files, time logs and reminders.
import type { Received } from "../server.ts";
import { commentJson, reminderJson, tagJson, timeLogJson, attachmentJson } from "./json.ts";
import { found, Refusal, same } from "./refusal.ts";
import { MARA, oidFor, type Project, type Task, type Workspace } from "./workspace.ts";

export function additionsIn(state: Workspace) {
  const removedComments = new Map<string, { task: Task; comment: Task["comments"][number] }>();
  let made = 0;
  const stamp = () => ({ oid: oidFor(`addition ${(made += 1)}`), at: new Date().toISOString() });

  function commentWith(oid: string) {
    const all = state.tasks.flatMap((task) => task.comments.map((comment) => ({ task, comment })));
    return all.find(({ task, comment }) => commentJson(task, comment).oid === oid);
  }

  const holderOf = (oid: string) => state.tasks.find((task) => task.reminders.some((each) => each.oid === oid));
  const reminderWith = (oid: string) => found(holderOf(oid)?.reminders.find((each) => each.oid === oid));

  /** Undefined for a request that is not one of these. */
  return function route(
    name: string,
    id: string,
    { query, json: body }: Received,
    task: () => Task,
    project: () => Project,
  ): unknown {
    switch (name) {
      case "POST comment":
        task().comments.push({ ...stamp(), text: body.description, by: MARA });
        return commentJson(task(), task().comments.at(-1)!);
      case "PUT comment": {
        const { task: owner, comment } = found(commentWith(id));
        if (comment.by !== MARA) throw new Refusal(403);
        return commentJson(owner, Object.assign(comment, { oid: id, text: body.description }));
      }
      case "DELETE comment": {
        const present = commentWith(id);
        if (present) removedComments.set(id, present);
        present?.task.comments.splice(present.task.comments.indexOf(present.comment), 1);
        return {};
      }
      case "PUT comment/undo-remove": {
        const { task: owner, comment } = found(commentWith(id) ?? removedComments.get(id));
        owner.comments = [...new Set([...owner.comments, comment])].toSorted((a, b) => a.at.localeCompare(b.at));
        return commentJson(owner, comment);
      }
      case "POST tag":
        if (project().tags.some((tag) => same(tag, body.name))) throw new Refusal(409, "The tag exists.");
        project().tags.push(body.name);
        return tagJson(body.name);
      case "POST task/attach":
        task().files.push({ ...stamp(), name: query.get("filename")!, bytes: Buffer.from(body.base64, "base64") });
        return attachmentJson(task().files.at(-1)!);
      case "POST task/add-timelog":
        if (task().timeLogs.some(({ start, end }) => start === body.start && end === body.end))
          throw new Refusal(409, "The time log exists.");
        task().timeLogs.push({ ...body, by: MARA });
        return task().timeLogs.map(timeLogJson);
      case "DELETE task/remove-timelog": {
        const log = found(
          task().timeLogs.find(
            ({ start, end, by }) => start === query.get("start") && end === query.get("end") && by === MARA,
          ),
        );
        task().timeLogs = task().timeLogs.filter((other) => other !== log);
        return task().timeLogs.map(timeLogJson);
      }
      case "POST reminder/task":
        if (Boolean(task().start ?? task().due) === Boolean(body.when))
          throw new Refusal(400, "`when` is for a task with no date, and it needs one.");
        task().reminders.push({ ...stamp(), leads: [{ minutes: 0 }], ...body });
        return reminderJson(task().reminders.at(-1)!);
      case "GET reminder/list/task":
        return task().reminders.map(reminderJson);
      case "GET reminder":
        return reminderJson(reminderWith(id));
      case "DELETE reminder":
        found(holderOf(id)).reminders = holderOf(id)!.reminders.filter(({ oid }) => oid !== id);
        return {};
      default:
        return undefined;
    }
  };
}
