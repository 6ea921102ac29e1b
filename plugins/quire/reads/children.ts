import { type Static, Type } from "@sinclair/typebox";
import {
  decodeCursor,
  encodeCursor,
  fingerprint,
  invalidInput,
  listReply,
  moreAt,
  type PageArguments,
  type Reply,
} from "../../core/index.ts";
import { listChildren, type Parent } from "../client/commands.ts";
import { taskItem, taskLine } from "../format.ts";
import { isOpen, type Task } from "../model.ts";
import type { QuireContext } from "../settings.ts";
import { USUAL_LIMIT } from "./paging.ts";

/** The most that Quire counts as one call. Its cursors hold only for the same size. */
const PAGE_SIZE = 100;
const MOST_PAGES = 5;

/** Which list, Quire's cursor for the page (empty for the first), and how many of its tasks to pass over. */
const Position = Type.Tuple([Type.String(), Type.String(), Type.Integer({ minimum: 0 })]);
type Position = Static<typeof Position>;

export interface ChildrenArguments extends PageArguments {
  status?: "active" | "completed" | "all";
}

/** One level of tasks, a page at a time. Quire cannot filter these by status, so that is done here. */
export async function showChildren(
  context: QuireContext,
  parent: Parent,
  subject: string,
  { status = "all", limit = USUAL_LIMIT, format }: ChildrenArguments,
): Promise<Reply> {
  const list = fingerprint(parent.oid).slice(0, 6);
  let next: Position | undefined = decodeCursor(context, Position) ?? [list, "", 0];
  if (next[0] !== list) throw invalidInput("That cursor is from another list. Leave it out to start again.");

  const rows: { task: Task; position: Position }[] = [];
  for (let pages = 0; next && rows.length < limit && pages < MOST_PAGES; pages += 1) {
    const [, page, skipped]: Position = next;
    const tasks: Task[] = await listChildren(context, parent, { size: PAGE_SIZE, cursor: page || undefined });
    for (const [index, task] of tasks.entries()) {
      const isWanted = status === "all" || isOpen(task) === (status === "active");
      if (index >= skipped && isWanted) rows.push({ task, position: [list, page, index] });
    }
    const following = tasks.at(-1)?.cursor;
    next = following ? [list, following, 0] : undefined;
  }

  const heading = status === "all" ? subject : `${subject}, ${status} only`;
  return listReply({
    format,
    heading: rows.length > 0 ? `${heading}:` : `${heading}: none${next ? " so far" : ""}.`,
    rows: rows.slice(0, limit),
    line: ({ task }) => taskLine(task, context),
    item: ({ task }) => taskItem(task),
    after(shown) {
      const position = rows[shown]?.position ?? next;
      return position ? moreAt("There are more", encodeCursor(context, position)) : {};
    },
  });
}
