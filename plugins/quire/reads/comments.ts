import { Type } from "@sinclair/typebox";
import {
  clip,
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
  plural,
  quote,
  type Reply,
  TEXT_BUDGET,
} from "../../core/index.ts";
import { listComments } from "../client/reads.ts";
import type { Comment } from "../model/task.ts";
import { findTask, type TaskArguments } from "../resolve/tasks.ts";
import type { QuireContext } from "../settings.ts";
import { DEFAULT_LIMIT } from "./paging.ts";

const MAX_THREAD_LENGTH = TEXT_BUDGET - 600;
const MIN_COMMENT_LENGTH = 1000;

/** How many comments are older than those that were shown. */
const EarlierCount = Type.Integer({ minimum: 0 });

function commentLine(comment: Comment, length: number, { timeZone }: QuireContext): string {
  const { createdAt, author, isPinned, attachments, text } = comment;
  const when = createdAt !== undefined && formatTime(createdAt, timeZone);
  const labels = [when, oneLine(author), isPinned && "pinned", attachments > 0 && plural(attachments, "attachment")];
  return `${joinParts(labels)}: ${quote(text, length)}`;
}

/** The latest comments that fit, in the order in which they were written. The cursor leads to earlier ones. */
export async function showComments(args: TaskArguments & PageArguments, context: QuireContext): Promise<Reply> {
  const { limit = DEFAULT_LIMIT, format } = args;
  const before = decodeCursor(context, EarlierCount);
  const task = await findTask(context, args);
  const thread = (await listComments(context, task)).toSorted((a, b) => (a.createdAt ?? 0) - (b.createdAt ?? 0));
  const remaining = thread.slice(0, before);
  const wanted = remaining.slice(-limit);
  const length = Math.max(Math.floor(MAX_THREAD_LENGTH / wanted.length) - 200, MIN_COMMENT_LENGTH);
  const line = (comment: Comment): string => commentLine(comment, length, context);
  const rows = wanted.slice(wanted.length - countThatFit(wanted.map(line).toReversed(), MAX_THREAD_LENGTH));

  const earlier = remaining.length - rows.length;
  const more: Continuation =
    earlier > 0 ? moreAt(plural(earlier, "earlier comment"), encodeCursor(context, earlier)) : {};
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
