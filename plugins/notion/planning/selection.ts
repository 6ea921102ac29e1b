// The rows that a change to many applies to, once the earlier steps of its batch have run.
import { invalidInput } from "../../core/index.ts";
import type { RowFilter } from "../client/backend.ts";
import { type EditWatch, stepPointedAt } from "../model/changes.ts";
import { passes } from "../model/matching.ts";
import { cellNamed, type Condition, type Database, isComputed, type NotionPage } from "../model/records.ts";
import { OperationDraft } from "./draft.ts";
import { watchFor } from "./targets.ts";

function unforeseeable(): Error {
  return invalidInput(
    "Earlier operations change rows there, and only Notion can tell which will then match. Put this operation " +
      "first, or submit it afterwards.",
  );
}

export function assertRowsForeseeable({ planning }: OperationDraft, { id }: Database): void {
  if (planning.foresight.bringsUnknownRows(id)) throw unforeseeable();
}

/** Notion gives a new row its default status, and works some values out. */
function passesForeseen(row: NotionPage, condition: Condition): boolean {
  const isKnown = !isComputed(condition) && (condition.type !== "status" || cellNamed(row, condition.name));
  const result = isKnown ? passes(row, condition) : undefined;
  if (result === undefined) throw unforeseeable();
  return result;
}

/** With all of the cells in `names`. */
export async function selectRows(
  draft: OperationDraft,
  database: Database,
  filter: RowFilter,
  names: string[],
): Promise<{ rows: NotionPage[]; watch?: EditWatch }> {
  const { read, foresight, footprint } = draft.planning;
  const [{ id }, { where = [], among }] = [database, filter];
  footprint.restsOn([id]);
  assertRowsForeseeable(draft, database);
  const isAffected = foresight.affects(id);
  if (isAffected && among) throw unforeseeable();
  const list = async (wanted: RowFilter): Promise<NotionPage[]> =>
    stepPointedAt(id) === undefined ? read.allRows(id, wanted) : [];
  const matches = await list(filter);
  const matched = new Set(matches.map((row) => row.id));
  const candidates =
    isAffected && where.length > 0
      ? (await list({})).filter((row) => matched.has(row.id) || foresight.touches(row.id))
      : matches;
  const whole: NotionPage[] = [];
  for (const row of candidates) whole.push(await read.uncut(row, foresight.touches(row.id) ? undefined : names));
  const isAsRead = (row: NotionPage): boolean => matched.has(row.id) && !foresight.touches(row.id);
  const rows = foresight
    .rows(id, whole)
    .filter((row) => isAsRead(row) || where.every((condition) => passesForeseen(row, condition)));
  return { rows, watch: watchFor(id, candidates) };
}
