import {
  clip,
  fold,
  invalidInput,
  listReply,
  type PageArguments,
  pageOf,
  plural,
  quote,
  type Reply,
  unless,
} from "../../core/index.ts";
import type { Paging, Reader, Slice } from "../client/backend.ts";
import { connect } from "../client/connect.ts";
import { MAX_LIST_LENGTH } from "../content/rich-text.ts";
import { cellTexts, hitLine } from "../format.ts";
import { readId } from "../model/ids.ts";
import { hasEveryWord, wordsOfSearch } from "../model/matching.ts";
import { type SearchHit, SUBPAGE_TYPES } from "../model/records.ts";
import type { NotionContext } from "../settings.ts";
import { DEFAULT_LIMIT, pagedReply } from "./paging.ts";

/** About half a minute at Notion's usual pace. Each page takes one, and so does each block that holds others. */
const MAX_READS = 100;
const EXCERPT_LENGTH = 160;
const UNREADABLE = ["forbidden", "not_found", "rejected", "too_large"];

export interface SearchArguments extends PageArguments {
  query?: string;
  inside?: string;
  in_trash?: boolean;
}

interface Place {
  id: string;
  title: string;
  isDatabase?: boolean;
  /** A row's values. */
  values?: string[];
}

function excerptOf(lines: string[], query: string): string {
  const words = wordsOfSearch(query).map(fold);
  const counts = lines.map((line) => words.filter((word) => fold(line).includes(word)).length);
  const best = lines[counts.indexOf(counts.reduce((most, count) => Math.max(most, count), 0))] ?? "";
  const at = Math.min(
    ...words.map((word) => best.toLowerCase().indexOf(word)).filter((index) => index >= 0),
    best.length,
  );
  const from = at < best.length ? Math.max(at - EXCERPT_LENGTH / 3, 0) : 0;
  return clip(`${from > 0 ? "…" : ""}${best.slice(from).toWellFormed()}`, EXCERPT_LENGTH);
}

/** Reads the pages under a place, the nearest first, until its requests are spent. */
class Crawl {
  readonly #read: Reader;
  #readsLeft = MAX_READS;
  /** Pages and databases that were not read to their end. */
  unread = 0;
  searched = 0;

  constructor(read: Reader) {
    this.#read = read;
  }

  async *pagesUnder(root: Place): AsyncGenerator<{ place: Place; lines: string[] }> {
    const queue = [root];
    for (const place of queue) {
      const lines = [place.title, ...(place.values ?? [])];
      const isWhole = await (place.isDatabase ? this.#addRows(place.id, queue) : this.#addText(place.id, lines, queue));
      if (!isWhole) this.unread += 1;
      else if (!place.isDatabase) this.searched += 1;
      if (!place.isDatabase) yield { place, lines };
    }
  }

  async #spend<Result>(load: () => Promise<Result>): Promise<Result | undefined> {
    this.#readsLeft -= 1;
    return this.#readsLeft < 0 ? undefined : load().catch(unless(...UNREADABLE, "invalid_input"));
  }

  async #addRows(id: string, queue: Place[]): Promise<boolean> {
    const database = await this.#spend(() => this.#read.database(id));
    let start: string | undefined;
    do {
      const paging = { limit: MAX_LIST_LENGTH, start };
      const slice = database && (await this.#spend(() => this.#read.rows(database.id, {}, paging)));
      if (!slice) return false;
      for (const row of slice.items) queue.push({ id: row.id, title: row.title, values: cellTexts(row, Infinity) });
      start = slice.next;
    } while (start);
    return true;
  }

  async #addText(id: string, lines: string[], queue: Place[]): Promise<boolean> {
    const blocks = await this.#spend(() => this.#read.children(id));
    let isWhole = blocks !== undefined;
    for (const { id: blockId, type, text, hasChildren } of blocks ?? []) {
      if (SUBPAGE_TYPES.has(type)) queue.push({ id: blockId, title: text, isDatabase: type === "child_database" });
      else lines.push(text);
      if (hasChildren && !SUBPAGE_TYPES.has(type) && !(await this.#addText(blockId, lines, queue))) isWhole = false;
    }
    return isWhole;
  }
}

async function searchInside(typed: string, args: SearchArguments, context: NotionContext): Promise<Reply> {
  const { name, read } = connect(context);
  const { query = "" } = args;
  if (name === "cli")
    throw invalidInput("inside needs the api back end. Without it, vibe-notion searches the text of all pages.");
  if (!query.trim() || args.in_trash)
    throw invalidInput("inside needs the words to find as query, and cannot look in the trash.");
  const id = readId(typed, "inside");
  const block = await read.block(id).catch(unless("not_found", "rejected"));
  const root = {
    id,
    title: block?.text ?? (await read.database(id)).title,
    isDatabase: !block || block.type === "child_database",
  };
  const crawl = new Crawl(read);
  const hits: { id: string; title: string; excerpt: string }[] = [];
  for await (const { place, lines } of crawl.pagesUnder(root)) {
    if (hasEveryWord(lines.join("\n"), query))
      hits.push({ id: place.id, title: place.title, excerpt: excerptOf(lines, query) });
  }
  const { searched, unread } = crawl;
  const bound =
    unread > 0
      ? `INCOMPLETE: a search stops after ${MAX_READS} reads, and the text of ${unread} more pages or databases, and all under them, was not read whole. Give a page further down as inside.`
      : "That is all of them.";
  return listReply({
    format: args.format,
    heading: `${plural(hits.length, "match", "matches")} in the text of ${plural(searched, "page")} in and under ${quote(root.title, 100)}. ${bound}`,
    ...pageOf(context, hits, { limit: args.limit ?? DEFAULT_LIMIT }, { details: unread > 0 ? { partial: true } : {} }),
    line: (hit) => `${hit.id} ${quote(hit.title, 120)}: ${quote(hit.excerpt)}`,
    item: (hit) => ({ ...hit, type: "page" }),
  });
}

/** Notion may match the words only in the order given. The longest alone finds the titles that have them in another. */
async function searchTitles(
  read: Reader,
  { query = "", in_trash }: SearchArguments,
  paging: Paging,
): Promise<Slice<SearchHit>> {
  const found = await read.search(query, paging, in_trash);
  const [longest, ...others] = wordsOfSearch(query).toSorted((a, b) => b.length - a.length);
  if (found.items.length > 0 || paging.start || !longest || others.length === 0) return found;
  const { items } = await read.search(longest, { limit: MAX_LIST_LENGTH }, in_trash);
  return { items: items.filter(({ title }) => hasEveryWord(title, query)), next: undefined };
}

export function search(args: SearchArguments, context: NotionContext): Promise<Reply> {
  if (args.inside) return searchInside(args.inside, args, context);
  const { name, read } = connect(context);
  const nothing =
    name === "api"
      ? "Search reads only titles, and only of what is shared with the integration. inside searches the text under a page."
      : "";
  return pagedReply(context, args, (paging) => searchTitles(read, args, paging), {
    heading: (count) => (count > 0 ? "Found in Notion:" : `Nothing was found. ${nothing}`.trim()),
    line: hitLine,
    item: ({ id, type, title, isTrashed }) => ({ id, type, title, in_trash: isTrashed || undefined }),
  });
}
