import {
  type Context,
  type Details,
  joinParts,
  listReply,
  type PageArguments,
  pageOf,
  type Reply,
} from "../../core/index.ts";

export const USUAL_LIMIT = 50;

export interface WholeList<Row> {
  heading: string;
  rows: Row[];
  line(row: Row): string;
  item(row: Row): Details;
  /** How the list was got, or what it lacks. */
  notes?: string[];
  /** Quire has rows that are not among these. */
  isPartial?: boolean;
}

/** One page of a list that Quire gives only whole. */
export function showPage<Row>(context: Context, list: WholeList<Row>, args: PageArguments): Reply {
  const always = { note: joinParts(list.notes ?? [], "\n"), details: list.isPartial ? { partial: true } : {} };
  return listReply({ ...list, ...pageOf(context, list.rows, args, always), format: args.format });
}
