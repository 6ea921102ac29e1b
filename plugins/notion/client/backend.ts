import { MINUTE, type RetryPolicy } from "../../core/index.ts";
import type { Cell, Column, Setting, Write } from "../model.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";

/** A batch would rather wait than stop. */
export const PATIENCE: RetryPolicy = { retries: 8, maxWaitMs: 15 * MINUTE };

/** Requests that may go out at once, so that a short call never waits. */
const BURST = 15;

export const SUBPAGE_TYPES = new Set(["child_page", "child_database"]);

export interface Hit {
  id: string;
  title: string;
  /** `vibe-notion` does not say. */
  type?: "page" | "database";
}

export interface Page {
  id: string;
  title: string;
  /** Set for a row. */
  databaseId?: string;
  cells: Cell[];
}

export interface BlockView {
  id: string;
  /** As the official API names it. */
  type: string;
  text: string;
  checked?: boolean;
  /** `vibe-notion` does not say. */
  hasChildren?: boolean;
}

export interface Database {
  /** The data source, which `vibe-notion` calls the collection. */
  id: string;
  title: string;
  columns: Column[];
}

export interface Slice<Item> {
  items: Item[];
  next: string | undefined;
}

export interface Window {
  limit: number;
  start?: string;
}

export interface RowQuery extends Window {
  search?: string;
  where?: Cell;
  sort?: { name: string; descending: boolean };
}

export interface Named {
  id: string;
  text: string;
}

export interface RecentRows {
  rows: Named[];
  /** Where a later call must start to see every row that is not among these. */
  since?: string;
}

/** What both back ends can read. Lists that are not windowed are whole, or fail. */
export interface Reader {
  search(query: string, window: Window): Promise<Slice<Hit>>;
  page(id: string): Promise<Page>;
  block(id: string): Promise<BlockView>;
  children(id: string): Promise<BlockView[]>;
  /** Takes the id of a database or of its data source. */
  database(id: string): Promise<Database>;
  rows(database: Database, query: RowQuery): Promise<Slice<Page>>;
  /** Enough of the newest rows to tell later ones from them, or with `earlier` at least all that came since. */
  recentRows(databaseId: string, earlier?: Pick<RecentRows, "since">): Promise<RecentRows>;
  comments(pageId: string): Promise<(Named & { discussionId?: string })[]>;
}

export interface Writer {
  /** Sends it once. Resolves to the ids that it made: blocks in order, or a comment and then its discussion. */
  send(write: Write, context: NotionWriteContext): Promise<string[]>;
  /** Whether Notion already shows its result. */
  shows(write: Setting): Promise<boolean>;
}

export interface Backend {
  name: "api" | "cli";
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
