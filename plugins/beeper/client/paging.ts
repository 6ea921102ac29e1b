/*
 * Beeper picks the size of a page, and its cursors point only between pages. A reply may end anywhere, so a position
 * also names the last rank that was passed. With pages of four and a limit of three:
 *
 *   Beeper's pages                     shown    next position
 *   [9 8 7 6]                          9 8 7    { passed: 7 }            the newest page again, below 7
 *   [11 10 9 8] a [7 6 5 4]            6 5 4    { page: b, edge: 4 }     two arrived, and pushed 7 to the next page
 *   b [3 2] c [3 2]                    3 2      none                     a page with nothing below its edge is the end
 */
import { type ListPage, type ListPosition, newestFirst, type Ranked } from "../model.ts";

const MAX_PAGES = 50;
/** No page that has more after it is known to be shorter. */
const FULL_PAGE = 20;

export type PageReader<Item> = (position: ListPosition) => Promise<ListPage<Item>>;

export interface WalkOptions<Item> {
  limit: number;
  /** Ends the walk before this item. */
  isPast?: (item: Item) => boolean;
  /** Default: every item. */
  wants?: (item: Item) => boolean;
}

export interface Walk<Item, Place = ListPosition> {
  /** Newest first. */
  items: Item[];
  /** Where to go on once the first `shown` items were used. Undefined when nothing is left. */
  resumeAt(shown: number): Place | undefined;
  /** Beeper said that there is more, but gave no way to reach it. */
  isCutShort: boolean;
}

/** A position in each of several lists, or null for one that has ended. */
export type ListPositions = (ListPosition | null)[];

/** Works back through a list, and fetches no page that the limit does not call for. */
export async function walk<Item extends Ranked>(
  readPage: PageReader<Item>,
  { limit, isPast, wants }: WalkOptions<Item>,
  from: ListPosition = {},
): Promise<Walk<Item>> {
  const items: Item[] = [];
  const stops: ListPosition[] = [];
  const endAt = (end: ListPosition | undefined, isCutShort = false): Walk<Item> => {
    return { items, isCutShort, resumeAt: (shown) => (shown < items.length ? (stops[shown - 1] ?? from) : end) };
  };

  let position = from;
  for (let pages = 0; items.length < limit && pages < MAX_PAGES; pages += 1) {
    const { page, edge, passed } = position;
    const { items: listed, hasMore, next } = await readPage(position);
    const sorted = listed.toSorted(newestFirst);
    const fresh = sorted.slice(sorted.findIndex(({ rank }) => rank === edge) + 1);

    for (const item of fresh) {
      if (passed !== undefined && item.rank >= passed) continue;
      if (isPast?.(item)) return endAt(undefined);
      if (wants?.(item) === false) continue;
      if (items.length === limit) return endAt(stops.at(-1));
      items.push(item);
      stops.push({ page, passed: item.rank });
    }

    // At a chat's start `hasMore` can stay true. The next page is then empty, or the last one over again.
    const oldest = fresh.at(-1)?.rank;
    const isStuck = next === undefined || next === page;
    if (!hasMore) return endAt(undefined);
    if (oldest === undefined) return endAt(undefined, isStuck && listed.length >= FULL_PAGE);
    if (isStuck) return endAt(undefined, true);
    position = { page: next, edge: oldest, passed: passed !== undefined && passed < oldest ? passed : undefined };
  }
  return endAt(position);
}

/** Several lists as one, such as the parts of a merged chat. Each keeps a position of its own. */
export async function walkAll<Item extends Ranked>(
  readers: PageReader<Item>[],
  options: WalkOptions<Item>,
  from: ListPositions = [],
): Promise<Walk<Item, ListPositions>> {
  const walks = await Promise.all(
    readers.map(async (reader, index) => (from[index] === null ? undefined : walk(reader, options, from[index]))),
  );
  const queues = walks.map((each) => [...(each?.items ?? [])]);
  const taken: { item: Item; list: number }[] = [];
  while (taken.length < options.limit) {
    const heads = queues.flatMap(([item], list) => (item ? { item, list } : []));
    const [newest] = heads.toSorted((a, b) => newestFirst(a.item, b.item));
    if (!newest) break;
    queues[newest.list]?.shift();
    taken.push(newest);
  }
  return {
    items: taken.map(({ item }) => item),
    isCutShort: walks.some((each) => each?.isCutShort),
    resumeAt(shown) {
      const used = taken.slice(0, shown);
      const positions = walks.map((each, index) => {
        const position = each?.resumeAt(used.filter(({ list }) => list === index).length);
        // A list that has shown nothing yet must not start with what arrives meanwhile.
        return position
          ? { ...position, passed: position.passed ?? (position.page ? undefined : used.at(-1)?.item.rank) }
          : null;
      });
      return positions.some((position) => position !== null) ? positions : undefined;
    },
  };
}

export function isUnfinished(walked: Walk<unknown, unknown>): boolean {
  return walked.isCutShort || walked.resumeAt(walked.items.length) !== undefined;
}
