// Paging through what the official API lists.
import { ErrandError } from "../../../core/index.ts";
import { MAX_LIST_LENGTH } from "../../content/rich-text.ts";
import type { Paging } from "../backend.ts";

/** Notion itself ends a query at 10,000 rows. */
export const MAX_PAGES = 100;

export interface Cursor {
  page_size: number;
  start_cursor: string | undefined;
}

export interface List<Item> {
  results: Item[];
  next_cursor: string | null;
  request_status?: { type: string };
}

export function cursorOf({ limit, start }: Paging): Cursor {
  return { page_size: Math.min(limit, MAX_LIST_LENGTH), start_cursor: start };
}

export function isCapped({ request_status }: List<unknown>): boolean {
  return request_status?.type === "incomplete";
}

/** Every item of a list, or those up to the page at which `isEnough`. */
export async function readAll<Item>(
  load: (cursor: Cursor) => Promise<List<Item>>,
  isEnough: (items: Item[]) => boolean = () => false,
): Promise<Item[]> {
  const items: Item[] = [];
  let start: string | undefined;
  for (let pages = 0; pages < MAX_PAGES; pages += 1) {
    const list = await load(cursorOf({ limit: MAX_LIST_LENGTH, start }));
    items.push(...list.results);
    if (isEnough(items)) return items;
    if (isCapped(list)) break;
    start = list.next_cursor ?? undefined;
    if (!start) return items;
  }
  throw new ErrandError("too_large", "Notion lists at most 10,000 entries, and there are more. Narrow the request.");
}
