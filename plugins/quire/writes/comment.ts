import { type Attempt, completed, type Plan, quote, type Reply, type WriteContext } from "../../core/index.ts";
import { listComments } from "../client/reads.ts";
import { addComment } from "../client/writes.ts";
import { taskPromptLine } from "../format/tasks.ts";
import type { Handle } from "../model/project.ts";
import type { Comment } from "../model/task.ts";
import { findTask, type TaskArguments } from "../resolve/tasks.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { madeBy, rememberCreations } from "../store/creations.ts";
import { comparable } from "./changes/compare.ts";

export interface CommentAction {
  task: Handle & { ref: string };
  text: string;
}

export async function planComment(
  args: TaskArguments & { text: string },
  context: QuireContext,
): Promise<Plan<CommentAction>> {
  const task = await findTask(context, args);
  const { oid, slug, ref } = task;
  return {
    prompt: {
      title: "Comment on a Quire task",
      lines: [taskPromptLine("Task", task), { label: "Comment", text: args.text }],
    },
    target: oid,
    request: args.text,
    action: { task: { oid, slug, ref }, text: args.text },
  };
}

function hasText(comment: Comment, text: string): boolean {
  return comparable(comment.text) === comparable(text);
}

function report(comment: Comment, { task, text }: CommentAction): Reply {
  const posted = `Comment posted on ${task.ref}.`;
  if (hasText(comment, text)) return completed(posted, { task: task.ref });
  const details = { task: task.ref, dropped: ["text"] };
  return completed(`${posted} But Quire stored it as ${quote(comment.text, 1000)}`, details);
}

export async function performComment(action: CommentAction, context: WriteContext<Settings>): Promise<Reply> {
  const comment = await addComment(context, action.task, action.text);
  rememberCreations(context, context.journalId, [comment]);
  return report(comment, action);
}

export async function settleComment(
  attempt: Attempt<CommentAction>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const { action, journalId } = attempt;
  const alike = (await listComments(context, action.task)).filter((comment) => hasText(comment, action.text));
  const [comment] = await madeBy(context, attempt, alike);
  if (!comment) return undefined;
  rememberCreations(context, journalId, [comment]);
  return report(comment, action);
}
