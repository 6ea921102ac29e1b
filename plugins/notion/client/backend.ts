import { invalidInput, MINUTE, type RetryPolicy } from "../../core/index.ts";
import type { Update, Write } from "../model/changes.ts";
import type {
  BackendName,
  BlockView,
  Condition,
  Database,
  Integration,
  Member,
  NotionComment,
  NotionPage,
  SearchHit,
  Template,
  View,
} from "../model/records.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";

/** A batch would rather wait than stop. */
export const PATIENCE = { retries: 8, maxWaitMs: 15 * MINUTE } satisfies RetryPolicy;

/** The most that Notion takes in one part. */
export const MAX_UPLOAD_BYTES = 20 * 2 ** 20;

/** Requests that may go out at once, so that a short call never waits. */
const BURST = 15;

export interface Slice<Item> {
  items: Item[];
  next: string | undefined;
  /** Notion ends this list early, at 10,000 rows. */
  isCapped?: boolean;
}

export interface Paging {
  limit: number;
  start?: string;
}

export interface RowFilter {
  search?: string;
  where?: Condition[];
  /** Only these rows, and in this order unless there is a `sort`. */
  among?: string[];
  /** By Notion's clock. */
  editedSince?: string;
  sort?: { name: string; descending: boolean };
}

export interface RecentRows {
  rows: { id: string; text: string }[];
  /** Where a later call must start to see every row that is not among these. */
  since?: string;
}

/** What both back ends can read. A list without `Paging` is whole, or fails. */
export interface Reader {
  search(query: string, paging: Paging, isInTrash?: boolean): Promise<Slice<SearchHit>>;
  page(id: string): Promise<NotionPage>;
  /** The page with all of each cell that was cut, or of those that are named. */
  uncut(page: NotionPage, names?: string[]): Promise<NotionPage>;
  block(id: string): Promise<BlockView>;
  children(id: string): Promise<BlockView[]>;
  /** Takes the id of a database or of its data source. */
  database(id: string): Promise<Database>;
  rows(databaseId: string, filter: RowFilter, paging: Paging): Promise<Slice<NotionPage>>;
  /** `reduce` may drop from each row, as it arrives, what the caller will not need. */
  allRows(databaseId: string, filter?: RowFilter, reduce?: (row: NotionPage) => NotionPage): Promise<NotionPage[]>;
  /** Enough of the newest rows to tell later ones from them, or with `earlier` at least all that came since. */
  recentRows(databaseId: string, earlier?: Pick<RecentRows, "since">): Promise<RecentRows>;
  view(id: string): Promise<View>;
  /** The ids of the rows that a view shows, in its order. */
  viewRowIds(id: string): Promise<string[]>;
  viewIds(databaseId: string): Promise<string[]>;
  templates(databaseId: string): Promise<Template[]>;
  comments(pageId: string): Promise<NotionComment[]>;
  comment(id: string): Promise<NotionComment>;
  members(): Promise<Member[]>;
  integration(): Promise<Integration>;
}

export interface Writer {
  /** Sends it once. Resolves to the ids that it made: blocks in order, or a comment and then its discussion. */
  send(write: Write, context: NotionWriteContext): Promise<string[]>;
  /** Whether Notion already shows its result. */
  shows(write: Update): Promise<boolean>;
}

export interface Backend {
  name: BackendName;
  read: Reader;
  write: Writer;
}

/** Waits before each request, so that no minute holds more than the configured number. */
export function createPace({ clock, signal, settings }: NotionContext): (requests?: number) => Promise<void> {
  const interval = MINUTE / (settings.requestsPerMinute - BURST);
  let spentUntil = 0;
  return async (requests = 1) => {
    const now = clock.elapsed();
    spentUntil = Math.max(spentUntil, now) + requests * interval;
    const wait = Math.ceil(spentUntil - BURST * interval - now);
    if (wait > 0) await clock.sleep(wait, signal);
  };
}

/** Planning refuses what `vibe-notion` cannot do, so nothing should get as far as this. */
export function needsApi(): never {
  throw invalidInput("That works only on the api back end.");
}

/** A part of a list that had to be read whole. */
export function sliceOf<Item>(items: Item[], { start, limit }: Paging): Slice<Item> {
  const from = Number(start) || 0;
  return {
    items: items.slice(from, from + limit),
    next: from + limit < items.length ? String(from + limit) : undefined,
  };
}
