// A link that is copied from a database names the view that was open. It stands for that view's rows.
import { hasCode, invalidInput, quote } from "../../core/index.ts";
import type { Reader } from "../client/backend.ts";
import { parseId, parseViewId } from "../model/ids.ts";

export interface ViewRows {
  databaseId: string | undefined;
  ids: string[];
  /** Such as `the view "Overdue"`. */
  words: string;
}

/** Undefined for an id, or a link that names no view. */
export async function findViewRows(read: Reader, typed: string): Promise<ViewRows | undefined> {
  const viewId = parseViewId(typed);
  if (!viewId) return undefined;
  try {
    const { name, databaseId } = await read.view(viewId);
    return { databaseId, ids: await read.viewRowIds(viewId), words: `the view ${quote(name, 60)}` };
  } catch (error) {
    if (!hasCode(error, "not_found", "forbidden", "rejected", "invalid_input", "too_large")) throw error;
    throw invalidInput(
      `That link is to a view, whose rows cannot be read: ${error.message} If the person means ALL rows of the ` +
        `database, pass ${parseId(typed, "database")} instead, with where for what the view filters.`,
    );
  }
}
