import { Type } from "@sinclair/typebox";
import { decodeCursor, type Details, encodeCursor, joinParts, listReply, type Reply } from "../core/index.ts";

export const USUAL_LIMIT = 50;

const Offset = Type.Tuple([Type.Literal("from"), Type.Integer({ minimum: 0 })]);

export interface PageArguments {
  limit?: number;
  cursor?: string;
  format?: "text" | "json";
}

export interface Rest {
  note?: string;
  details?: Details;
}

/** Says what was left out, and how to go on from `position`. */
export function resume(leftOut: string, position: unknown): Rest {
  const cursor = encodeCursor(position);
  return { note: `${leftOut}: repeat the call with cursor ${cursor}`, details: { cursor } };
}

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
export function pageOf<Row>(list: WholeList<Row>, { limit = Infinity, cursor, format }: PageArguments): Reply {
  const start = cursor === undefined ? 0 : decodeCursor(Offset, cursor)[1];
  return listReply({
    ...list,
    format,
    rows: list.rows.slice(start, start + limit),
    after(shown) {
      const left = list.rows.length - start - shown;
      const { note, details } = left > 0 ? resume(`${left} more`, ["from", start + shown]) : ({} as Rest);
      return {
        note: joinParts([...(list.notes ?? []), note], "\n"),
        details: { ...details, ...(list.isPartial && { partial: true }) },
      };
    },
  });
}
