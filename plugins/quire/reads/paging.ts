import {
  type Context,
  type Details,
  joinParts,
  listReply,
  type PageArguments,
  pageOf,
  type Reply,
} from "../../core/index.ts";

export const DEFAULT_LIMIT = 50;

export interface WholeList<Row> {
  heading: string;
  rows: Row[];
  line(row: Row): string;
  item(row: Row): Details;
  /** How the list was got, or what it lacks. */
  notes?: string[];
  /** Quire has rows that are not among these. */
  isPartial?: boolean;
  /** Told the rows of this page. */
  onPage?(rows: Row[]): void;
}

/** One page of a list that Quire gives only whole. */
export function showPage<Row>(context: Context, list: WholeList<Row>, args: PageArguments): Reply {
  const always = { note: joinParts(list.notes ?? [], "\n"), details: list.isPartial ? { partial: true } : {} };
  const page = pageOf(context, list.rows, args, always);
  list.onPage?.(page.rows);
  return listReply({ ...list, ...page, format: args.format });
}
