import { Type } from "@sinclair/typebox";
import {
  decodeCursor,
  type Details,
  encodeCursor,
  invalidInput,
  joinParts,
  listReply,
  moreAt,
  type PageArguments,
  plural,
  quote,
  type Reply,
} from "../core/index.ts";
import { type BlockView, type Reader, type Slice, SUBPAGE_TYPES, type Window } from "./client/backend.ts";
import { connect } from "./client/connect.ts";
import { blockLine, cellTexts, columnLine, hitLine, type OutlineEntry, rowItem, rowLine } from "./format.ts";
import { findColumn, readCell } from "./planning/values.ts";
import { readId } from "./resolve/ids.ts";
import type { NotionContext } from "./settings.ts";

export const USUAL_LIMIT = 25;
/** Blocks whose children one reading of a page fetches. */
const MOST_UNFOLDED = 12;
const LONGEST_PROPERTIES = 5000;

/** Notion's cursor for a slice, and how many of its items earlier replies have shown. */
const Position = Type.Object({ start: Type.Optional(Type.String()), skip: Type.Integer({ minimum: 0 }) });

interface View<Item> {
  heading(count: number): string;
  line(item: Item): string;
  item(item: Item): Details;
}

async function pagedReply<Item>(
  context: NotionContext,
  { limit = USUAL_LIMIT, format }: PageArguments,
  load: (window: Window) => Promise<Slice<Item>>,
  view: View<Item>,
): Promise<Reply> {
  const { start, skip } = decodeCursor(context, Position) ?? { start: undefined, skip: 0 };
  const { items, next } = await load({ limit: skip + limit, start });
  const rows = items.slice(skip);
  return listReply({
    ...view,
    format,
    rows,
    heading: view.heading(rows.length),
    after(shown) {
      if (shown === rows.length && !next) return {};
      const further = encodeCursor(
        context,
        shown < rows.length ? { start, skip: skip + shown } : { start: next, skip: 0 },
      );
      return moreAt("There are more", further);
    },
  });
}

export function search(
  { query = "", ...paging }: PageArguments & { query?: string },
  context: NotionContext,
): Promise<Reply> {
  const { name, read } = connect(context);
  const nothing = name === "api" ? "Search reads only titles, and only of what is shared with the integration." : "";
  return pagedReply(context, paging, (window) => read.search(query, window), {
    heading: (count) => (count > 0 ? "Found in Notion:" : `Nothing was found. ${nothing}`.trim()),
    line: hitLine,
    item: (hit) => ({ ...hit }),
  });
}

/** The blocks in reading order, with the children of the first few that have any. */
async function outline(read: Reader, id: string): Promise<OutlineEntry[]> {
  const entries: OutlineEntry[] = [];
  let unfolded = 0;
  const visit = async (blocks: BlockView[], depth: number): Promise<void> => {
    for (const block of blocks) {
      const mayHoldMore = block.hasChildren === true && !SUBPAGE_TYPES.has(block.type);
      const unfolds = mayHoldMore && (unfolded += 1) <= MOST_UNFOLDED;
      entries.push({ ...block, depth, isFolded: mayHoldMore && !unfolds });
      if (unfolds) await visit(await read.children(block.id), depth + 1);
    }
  };
  await visit(await read.children(id), 0);
  return entries;
}

export async function getPage(args: PageArguments & { page_id: string }, context: NotionContext): Promise<Reply> {
  const { name, read } = connect(context);
  const id = readId(args.page_id, "page_id", "block");
  const block = await read.block(id);
  if (block.type === "child_database") throw invalidInput("That is a database. notion_query_database lists its rows.");
  const page = block.type === "child_page" && !args.cursor ? await read.page(id) : undefined;
  const entries = await outline(read, id);
  const cells = page ? cellTexts(page, Math.floor(LONGEST_PROPERTIES / page.cells.length)) : [];
  const heading = joinParts(
    [
      `${block.type === "child_page" ? "Page" : "Block"} ${id} ${quote(block.text, 200)}`,
      page?.databaseId && `A row of database ${page.databaseId}`,
      ...cells,
      `${plural(entries.length, "block")}.`,
      entries.some(({ isFolded }) => isFolded) && "[+] marks one with more inside: pass its id as page_id.",
      name === "cli" && "Only the top level is listed. For what a block holds, pass its id as page_id.",
    ],
    "\n",
  );
  return pagedReply(context, args, async () => ({ items: entries, next: undefined }), {
    heading: () => heading,
    line: blockLine,
    item: ({ id: blockId, type, text, checked, depth }) => ({ id: blockId, type, text, checked, depth }),
  });
}

export async function getDatabase(
  args: PageArguments & { database_id: string },
  context: NotionContext,
): Promise<Reply> {
  const { id, title, columns } = await connect(context).read.database(
    readId(args.database_id, "database_id", "database"),
  );
  return listReply({
    format: args.format,
    heading: `Database ${id} ${quote(title, 200)}. Its properties:`,
    rows: columns,
    line: columnLine,
    item: ({ name, type, options, related }) => ({ name, type, options, related }),
  });
}

export interface QueryArguments extends PageArguments {
  database_id: string;
  search?: string;
  property?: string;
  equals?: string;
  sort?: string;
  descending?: boolean;
}

export async function queryDatabase(args: QueryArguments, context: NotionContext): Promise<Reply> {
  const { property, equals, descending = false } = args;
  if ((property === undefined) !== (equals === undefined)) throw invalidInput("Give property and equals together.");
  const { read } = connect(context);
  const database = await read.database(readId(args.database_id, "database_id", "database"));
  const where = property === undefined ? undefined : await readCell(equals, findColumn(database, property), context);
  const sort = args.sort === undefined ? undefined : { name: findColumn(database, args.sort).name, descending };
  return pagedReply(context, args, (window) => read.rows(database, { ...window, search: args.search, where, sort }), {
    heading: (count) => `${count > 0 ? "Rows" : "No rows were found"} in ${quote(database.title, 200)}.`,
    line: rowLine,
    item: rowItem,
  });
}
