import { type TInteger, type TOptional, Type } from "@sinclair/typebox";
import { choice } from "../json/schema.ts";
import { clip, joinParts, plural } from "../text/text.ts";
import { decodeCursor, encodeCursor, type ToolRequest } from "./cursor.ts";
import { TEXT_BUDGET } from "./render.ts";
import { completed, type Details, type Reply } from "./reply.ts";

/** The characters of JSON that `details.items` may take. */
const ITEMS_BUDGET = 50_000;
/** The host passes a model 20,000 characters of a result, which Tool Search indents by this much. */
const ROWS_BUDGET = 17_000;
const INDENT = " ".repeat(8);

/** `rows` is core's own choice: `json`, in no more room than a model is passed. */
export type Format = "text" | "json" | "rows" | undefined;

export function wantsItems(format: Format): boolean {
  return format === "json" || format === "rows";
}

export interface PageArguments {
  limit?: number;
  cursor?: string;
  format?: Format;
}

export const formatParameter = Type.Optional(choice(["text", "json"], { description: "json: rows in items" }));

export const cursorParameter = Type.Optional(Type.String({ maxLength: 4000, description: "From the last reply" }));

export function limitParameter(usual: number, maximum: number): TOptional<TInteger> {
  return Type.Optional(Type.Integer({ minimum: 1, maximum, description: `Default ${usual}` }));
}

/** How many of the leading lines fit. Never none, so that paging always advances. */
export function countThatFit(lines: readonly string[], budget: number): number {
  let used = 0;
  const overflow = lines.findIndex((line) => (used += line.length + 1) > budget);
  return overflow === -1 ? lines.length : Math.max(overflow, 1);
}

/** How many of the leading items fit into a reply of this format. */
export function countItemsThatFit(items: readonly unknown[], format: Format): number {
  const indented = (item: unknown): string => `\n${JSON.stringify(item, null, 2)}`.replaceAll("\n", `\n${INDENT}`);
  if (format === "rows") return countThatFit(items.map(indented), ROWS_BUDGET);
  return countThatFit(
    items.map((item) => JSON.stringify(item)),
    ITEMS_BUDGET,
  );
}

/** What follows the rows that were shown. */
export interface Continuation {
  /** What was left out and how to get it. */
  note?: string;
  details?: Details;
}

/** Says what was left out, and that `cursor` leads to it. The text has it too, as some hosts show no details. */
export function moreAt(leftOut: string, cursor: string): Required<Continuation> {
  return { note: `${leftOut}: repeat the call with cursor ${cursor}`, details: { cursor } };
}

const Offset = Type.Integer({ minimum: 0 });

/** One page of a list that is held whole, as the `rows` and `after` of a listing. `always` goes on every page. */
export function pageOf<Row>(
  context: { request: ToolRequest },
  all: readonly Row[],
  { limit = Infinity }: Pick<PageArguments, "limit">,
  always: Continuation = {},
): { rows: Row[]; after: (shown: number) => Continuation } {
  const start = decodeCursor(context, Offset) ?? 0;
  return {
    rows: all.slice(start, start + limit),
    after(shown) {
      const offset = start + shown;
      const more: Continuation =
        offset < all.length ? moreAt(`${all.length - offset} more`, encodeCursor(context, offset)) : {};
      return { note: joinParts([always.note, more.note], "\n"), details: { ...always.details, ...more.details } };
    },
  };
}

export interface Listing<Row> {
  format: Format;
  /** The first line, or the whole answer when there are no rows. */
  heading: string;
  rows: readonly Row[];
  line(row: Row): string;
  item(row: Row): Details;
  /** Given how many rows fitted. Default: a note of how many did not. */
  after?(shown: number): Continuation;
}

/** A list as lines, or as `details.items` for programs, cut between rows to fit the budget. */
export function listReply<Row>(listing: Listing<Row>): Reply {
  const { format, heading, rows } = listing;
  const after = (shown: number): Continuation =>
    listing.after?.(shown) ?? {
      note: shown < rows.length ? `${rows.length - shown} more did not fit. Narrow the request.` : undefined,
    };

  if (wantsItems(format)) {
    const items = rows.map((row) => listing.item(row));
    const count = countItemsThatFit(items, format);
    const { note, details } = after(count);
    const text = joinParts([heading, `${plural(count, "row")} in items.`, note], "\n");
    return completed(text, { count, ...details, items: items.slice(0, count) });
  }

  const lines = rows.map((row) => listing.line(row));
  let count = countThatFit(lines, TEXT_BUDGET - heading.length);
  for (;;) {
    const { note = "", details } = after(count);
    const room = TEXT_BUDGET - heading.length - note.length - 2;
    const body = lines.slice(0, count).join("\n");
    if (body.length <= room || count <= 1) {
      return completed(joinParts([heading, clip(body, room), note], "\n"), { count, ...details });
    }
    count -= 1;
  }
}
