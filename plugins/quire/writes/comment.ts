import { Type } from "@sinclair/typebox";
import {
  type Attempt,
  clip,
  completed,
  type Continuation,
  countThatFit,
  decodeCursor,
  encodeCursor,
  formatTime,
  joinParts,
  listReply,
  moreAt,
  oneLine,
  type PageArguments,
  type Plan,
  plural,
  quote,
  type Reply,
  TEXT_BUDGET,
  type WriteContext,
} from "../../core/index.ts";
import { addComment, type Holder, listComments } from "../client/commands.ts";
import { taskPromptLine } from "../format.ts";
import type { Comment } from "../model.ts";
import { USUAL_LIMIT } from "../reads/paging.ts";
import { findTask, type TaskArguments } from "../resolve/references.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { madeByMeSince } from "../store.ts";
import { comparable } from "./changes.ts";

const THREAD_BUDGET = TEXT_BUDGET - 600;
const SHORTEST_CUT = 1000;

const Position = Type.Tuple([Type.Literal("before"), Type.Integer({ minimum: 0 })]);

export interface Posting {
  task: Holder & { ref: string };
  text: string;
}

function commentLine(comment: Comment, length: number, { timeZone }: QuireContext): string {
  const { createdAt, author, isPinned, attachments, text } = comment;
  const when = createdAt !== undefined && formatTime(createdAt, timeZone);
  const labels = [when, oneLine(author), isPinned && "pinned", attachments > 0 && plural(attachments, "attachment")];
  return `${joinParts(labels)}: ${quote(text, length)}`;
}

/** The latest comments that fit, in the order in which they were written. The cursor leads to earlier ones. */
export async function showComments(args: TaskArguments & PageArguments, context: QuireContext): Promise<Reply> {
  const { limit = USUAL_LIMIT, format } = args;
  const before = decodeCursor(context, Position)?.[1];
  const task = await findTask(context, args);
  const thread = (await listComments(context, task)).toSorted((a, b) => (a.createdAt ?? 0) - (b.createdAt ?? 0));
  const remaining = thread.slice(0, before);
  const wanted = remaining.slice(-limit);
  const length = Math.max(Math.floor(THREAD_BUDGET / wanted.length) - 200, SHORTEST_CUT);
  const line = (comment: Comment): string => commentLine(comment, length, context);
  const rows = wanted.slice(wanted.length - countThatFit(wanted.map(line).toReversed(), THREAD_BUDGET));

  const earlier = remaining.length - rows.length;
  const more: Continuation =
    earlier > 0 ? moreAt(plural(earlier, "earlier comment"), encodeCursor(context, ["before", earlier])) : {};
  const wasCut = rows.some(({ text }) => text.length > length);
  const cutNote = wasCut && (rows.length > 1 ? "A lower limit shows more of each comment." : "Quire has the rest.");
  return listReply({
    format,
    heading: `${plural(thread.length, "comment")} on ${task.ref} ${quote(task.name, 100)}.`,
    rows,
    line,
    item: ({ author, createdAt, isPinned, text }) => ({
      author,
      created_at: createdAt && new Date(createdAt).toISOString(),
      pinned: isPinned,
      text: clip(text, length),
    }),
    after: () => ({ ...more, note: joinParts([cutNote, more.note], " ") }),
  });
}

export async function planComment(
  args: TaskArguments & { text: string },
  context: QuireContext,
): Promise<Plan<Posting>> {
  const task = await findTask(context, args);
  const { oid, slug, ref } = task;
  return {
    prompt: {
      title: "Comment on a Quire task",
      lines: [taskPromptLine("Task", task), { label: "Comment", text: args.text }],
    },
    target: oid,
    action: { task: { oid, slug, ref }, text: args.text },
  };
}

function hasText(comment: Comment, text: string): boolean {
  return comparable(comment.text) === comparable(text);
}

function report(comment: Comment, { task, text }: Posting): Reply {
  const posted = `Comment posted on ${task.ref}.`;
  if (hasText(comment, text)) return completed(posted, { task: task.ref });
  return completed(`${posted} But Quire stored it as ${quote(comment.text, 1000)}`, {
    task: task.ref,
    dropped: ["text"],
  });
}

export async function performComment(posting: Posting, context: WriteContext<Settings>): Promise<Reply> {
  return report(await addComment(context, posting.task, posting.text), posting);
}

export async function settleComment(
  { action, startedAt }: Attempt<Posting>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const alike = (await listComments(context, action.task)).filter((comment) => hasText(comment, action.text));
  const comment = await madeByMeSince(context, alike, startedAt);
  return comment && report(comment, action);
}
