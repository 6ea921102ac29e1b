import {
  askWhich,
  type Attempt,
  changedSincePrompt,
  completed,
  ErrandError,
  fold,
  formatTime,
  gap,
  invalidInput,
  joinParts,
  type Plan,
  type Prompt,
  type PromptLine,
  quote,
  type Reply,
  unless,
  type WriteContext,
} from "../../core/index.ts";
import { listComments } from "../client/reads.ts";
import { addComment, deleteOne, editComment, restoreComment } from "../client/writes.ts";
import { promptName, taskPromptLine } from "../format/prompts.ts";
import type { CommentAction, CommentEdit } from "../model/actions.ts";
import { comparable } from "../model/change.ts";
import { type Comment, named } from "../model/task.ts";
import { foresight } from "../resolve/foresight.ts";
import { findTask, type TaskArguments } from "../resolve/tasks.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { madeBy, rememberCreations } from "../store/creations.ts";
import { account } from "../store/lookups.ts";
import { INVERSES } from "./inverses.ts";

const MAY_BE_READ = "People may have read it already.";

export async function planComment(
  args: TaskArguments & { text: string },
  context: QuireContext,
): Promise<Plan<CommentAction>> {
  const task = await findTask(context, args);
  return {
    prompt: {
      title: "Comment on a Quire task",
      lines: [taskPromptLine("Task", task), { label: "Comment", text: args.text }],
    },
    target: task.oid,
    request: args.text,
    action: { task: named(task), text: args.text },
  };
}

/** `null` stands for a comment that is not there. */
function hasText(comment: Comment | undefined, text: string | null): boolean {
  return comment && text !== null ? comparable(comment.text) === comparable(text) : !comment && text === null;
}

/** `comment` is as the write left it. */
function report(done: string, { task, comment: oid, from, to }: CommentEdit, comment: Comment | undefined): Reply {
  const args: CommentEdit = { task, comment: oid, from: comment?.text ?? null, to: from };
  const altered = comment && !hasText(comment, to) && `But Quire stored it as ${quote(comment.text, 1000)}`;
  const reply = completed(joinParts([`Comment ${done} on ${task.ref}.`, altered], " "), {
    task: task.ref,
    ...(altered && { dropped: ["text"] }),
  });
  return { ...reply, inverse: { tool: INVERSES.revertComment, args } };
}

function reportPosted(
  context: QuireContext,
  journalId: number,
  { task, text }: CommentAction,
  comment: Comment,
): Reply {
  rememberCreations(context, journalId, [comment]);
  return report("posted", { task: { name: "", ...task }, comment: comment.oid, from: null, to: text }, comment);
}

export async function performComment(action: CommentAction, context: WriteContext<Settings>): Promise<Reply> {
  return reportPosted(context, context.journalId, action, await addComment(context, action.task, action.text));
}

export async function settleComment(
  attempt: Attempt<CommentAction>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const { action, journalId } = attempt;
  const alike = (await listComments(context, action.task)).filter((comment) => hasText(comment, action.text));
  const [comment] = await madeBy(context, attempt, alike);
  return comment && reportPosted(context, journalId, action, comment);
}

function editPrompt({ task, from, to }: CommentEdit): Prompt {
  const prompt = (verb: string, ...lines: PromptLine[]): Prompt => ({
    title: `${verb} a Quire comment`,
    lines: [taskPromptLine("Task", task), ...lines],
  });
  if (from === null) return prompt("Restore", { label: "Comment", text: to ?? "" });
  if (to === null) return prompt("Delete", { label: "Comment", text: from }, MAY_BE_READ);
  return prompt(
    "Edit",
    { label: "Comment was", text: from },
    { label: "Comment becomes", text: to },
    "Quire marks it as edited.",
  );
}

function planEdit(edit: CommentEdit): Plan<CommentEdit> {
  const { task, comment, to } = edit;
  return {
    prompt: editPrompt(edit),
    target: task.oid,
    parts: [{ target: task.oid, request: [comment, to], sets: comment }],
    action: edit,
  };
}

/** The person's own that holds these words, or without any their latest. */
async function findOwnComment(
  context: QuireContext,
  task: CommentEdit["task"],
  words: string | undefined,
): Promise<Comment> {
  const { user } = await account(context).get();
  const all = (await foresight(context)).foreseeComments(await listComments(context, task));
  const own = all
    .filter(({ creatorOid }) => creatorOid === user.oid)
    .toSorted((a, b) => (b.createdAt ?? 0) - (a.createdAt ?? 0));
  const holding = own.filter(({ oid, text }) => oid === words || fold(text).includes(fold(words ?? "")));
  const whole = holding.filter(({ text }) => fold(text) === fold(words ?? ""));
  const [first, ...others] = whole.length > 0 ? whole : holding;
  if (first && (words === undefined || others.length === 0)) return first;
  if (!first) {
    const which = words === undefined ? "" : ` with ${quote(words, 60)}`;
    throw new ErrandError(
      "not_found",
      `The person has no comment${which} on ${task.ref}. Only their own can be changed; quire_list_task_comments shows them.`,
    );
  }
  const options = [first, ...others].map(({ oid, createdAt = 0, text }) => ({
    value: oid,
    label: `${formatTime(createdAt, context.timeZone)} ${quote(text, 80)}`,
  }));
  throw askWhich({ argument: "comment", noun: "comment", typed: words, reason: "ambiguous", options });
}

export async function planCommentEdit(
  args: TaskArguments & { comment?: string; text?: string; delete?: boolean },
  context: QuireContext,
): Promise<Plan<CommentEdit> | Reply> {
  if (args.text !== undefined && args.delete) throw invalidInput("Give text or delete, not both.");
  if (args.text === undefined && !args.delete)
    throw gap("text", "missing_arguments", "Pass the comment's new text, or delete.");
  const found = await findTask(context, args);
  if (found.pending) throw invalidInput("A new task has no comment to change. Post the right words instead.");
  const task = named(found);
  const comment = await findOwnComment(context, task, args.comment);
  const to = args.text ?? null;
  if (hasText(comment, to)) return completed("Nothing to change: the comment already says that.", { task: task.ref });
  const plan = planEdit({ task, comment: comment.oid, from: comment.text, to });
  return to === null ? { ...plan, needsPerson: "This deletes it for everyone on the task." } : plan;
}

async function commentNow(context: QuireContext, { task, comment }: CommentEdit): Promise<Comment | undefined> {
  const all = (await foresight(context)).foreseeComments(await listComments(context, task));
  return all.find(({ oid }) => oid === comment);
}

export async function planCommentRevert(edit: CommentEdit, context: QuireContext): Promise<Plan<CommentEdit> | Reply> {
  const { task, from, to } = edit;
  const { restored, actions } = await foresight(context);
  const comesBack =
    restored.some(({ oid }) => oid === task.oid) ||
    actions.some((action) => "comment" in action && action.comment === edit.comment && action.from === null);
  // What is deleted cannot be looked at before an earlier step has restored it.
  if (comesBack) return planEdit(edit);
  const found = await commentNow(context, edit).then((comment) => ({ comment }), unless("not_found"));
  if (!found) return completed(`${promptName(task)} has been deleted since, with its comments.`);
  if (hasText(found.comment, to)) return completed(`The comment on ${promptName(task)} is already as it was.`);
  if (hasText(found.comment, from)) return planEdit(edit);
  return completed(
    `The comment on ${promptName(task)} stays: it has been ${found.comment ? "edited" : "deleted"} since.`,
  );
}

function reportEdit(edit: CommentEdit, comment: Comment | undefined): Reply {
  if (edit.to === null) return report("deleted", edit, comment);
  return report(edit.from === null ? "restored" : "edited", edit, comment);
}

export async function performCommentEdit(edit: CommentEdit, context: WriteContext<Settings>): Promise<Reply> {
  const { task, comment: oid, from, to } = edit;
  if (!hasText(await commentNow(context, edit), from))
    return changedSincePrompt(`The comment on ${task.ref} has been edited, deleted or restored.`);
  if (to !== null)
    return reportEdit(edit, await (from === null ? restoreComment(context, oid) : editComment(context, oid, to)));
  await deleteOne(context, "comment delete", oid);
  return reportEdit(edit, undefined);
}

export async function settleCommentEdit(
  { action }: Attempt<CommentEdit>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const comment = await commentNow(context, action);
  return hasText(comment, action.to) ? reportEdit(action, comment) : undefined;
}
