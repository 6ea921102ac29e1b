import { Type } from "@sinclair/typebox";
import { decodeCursor, type Details, encodeCursor } from "../../core/index.ts";
import { newestFirst, type Ranked } from "./records.ts";

const MOST_PAGES = 50;

export interface Page<Item> {
  items: Item[];
  hasMore: boolean;
  /** Beeper's cursor for the older items. */
  next: string | undefined;
}

/** A place in a list. Beeper picks the page size and its cursors point only between pages, so ours can point inside. */
export interface Position {
  /** Beeper's cursor for the page. The newest page has none. */
  page?: string;
  /** The rank at which the page before it ended. */
  edge?: string;
  /** Everything from this rank up has been passed, however many new messages have since pushed it down. */
  passed?: string;
}

export type Source<Item> = (position: Position) => Promise<Page<Item>>;

export interface Route<Item> {
  from?: Position;
  limit: number;
  /** Ends the walk before this item. */
  isPast?: (item: Item) => boolean;
  /** Default: every item. */
  wants?: (item: Item) => boolean;
}

export interface Walk<Item> {
  /** Newest first. */
  items: Item[];
  /** Where to go on once the first `shown` items were used. Undefined when nothing is left. */
  resumeAt(shown: number): Position | undefined;
  /** Beeper said that there is more, but gave no way to reach it. */
  isCutShort: boolean;
}

/** Works back through a list, and fetches no page that the limit does not call for. */
export async function walk<Item extends Ranked>(source: Source<Item>, route: Route<Item>): Promise<Walk<Item>> {
  const { from = {}, limit, isPast, wants } = route;
  const items: Item[] = [];
  const stops: Position[] = [];
  const asked = new Set<string | undefined>();
  const endAt = (end: Position | undefined, isCutShort = false): Walk<Item> => {
    return { items, isCutShort, resumeAt: (shown) => (shown < items.length ? stops[shown - 1] : end) };
  };

  let position = from;
  while (items.length < limit && asked.size < MOST_PAGES) {
    const { page, edge, passed } = position;
    asked.add(page);
    const { items: listed, hasMore, next } = await source(position);
    const sorted = listed.toSorted(newestFirst);
    const goesInCircles = hasMore && next !== undefined && asked.has(next);
    const ceiling = passed ?? (goesInCircles ? edge : undefined);

    for (const item of sorted) {
      if (item.rank === edge || (ceiling !== undefined && item.rank >= ceiling)) continue;
      if (isPast?.(item)) return endAt(undefined);
      if (wants?.(item) === false) continue;
      if (items.length === limit) return endAt(stops.at(-1));
      items.push(item);
      stops.push({ page, passed: item.rank });
    }
    if (!hasMore || next === undefined || goesInCircles) return endAt(undefined, hasMore);
    const oldest = sorted.at(-1)?.rank;
    const hasCaughtUp = passed !== undefined && oldest !== undefined && oldest <= passed;
    position = { page: next, edge: oldest ?? edge, passed: hasCaughtUp ? undefined : passed };
  }
  return endAt(position);
}

/** A span of time in Unix ms, `since` inclusive and `until` exclusive. */
export interface Period {
  since?: number;
  until?: number;
}

/** What stays the same over the pages of one reading. "Yesterday" and a default window would move between calls. */
export interface Bounds extends Period {
  /** The rank at which a reading into the past began. */
  newest?: string;
  /** The rank above which a reading of what is newer stays. */
  floor?: string;
}

/** What a cursor holds. */
export type Bookmark = Position & Bounds;

const part = Type.String({ maxLength: 2000 });
const time = Type.Integer({ minimum: -8e15, maximum: 8e15 });
const Cursor = Type.Object({
  p: Type.Optional(part),
  e: Type.Optional(part),
  r: Type.Optional(part),
  s: Type.Optional(time),
  u: Type.Optional(time),
  n: Type.Optional(part),
  f: Type.Optional(part),
});

/** `request` is whatever picks the list, so that the cursor is refused for any other. */
export function toCursor(request: Details, { page, edge, passed, since, until, newest, floor }: Bookmark): string {
  return encodeCursor(
    { request: { tool: "", args: request } },
    { p: page, e: edge, r: passed, s: since, u: until, n: newest, f: floor },
  );
}

export function fromCursor(request: Details, cursor: string | undefined): Bookmark | undefined {
  const fields = decodeCursor({ request: { tool: "", args: { ...request, cursor } } }, Cursor);
  if (!fields) return undefined;
  const { p: page, e: edge, r: passed, s: since, u: until, n: newest, f: floor } = fields;
  return { page, edge, passed, since, until, newest, floor };
}
