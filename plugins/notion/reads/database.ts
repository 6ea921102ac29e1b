import {
  invalidInput,
  joinParts,
  listReply,
  type PageArguments,
  pageOf,
  quote,
  type Reply,
  together,
} from "../../core/index.ts";
import type { Reader, RowFilter } from "../client/backend.ts";
import { connect } from "../client/connect.ts";
import { columnLine, rowItem, rowLine, TRASHED } from "../format.ts";
import { linkToView, readId } from "../model/ids.ts";
import { type Column, type Database, type NotionPage, withFormats } from "../model/records.ts";
import { readWhere } from "../resolve/conditions.ts";
import { Directory } from "../resolve/directory.ts";
import { findColumn } from "../resolve/names.ts";
import { findViewRows, type ViewRows } from "../resolve/views.ts";
import type { NotionContext } from "../settings.ts";
import { pagedReply } from "./paging.ts";
import { readGrouping, totalsReply } from "./totals.ts";

/** Each takes a request. */
const MAX_VIEWS = 30;

export interface FilterArguments {
  database_id: string;
  where?: unknown[];
  search?: string;
  property?: string;
  equals?: string;
}

export interface QueryArguments extends FilterArguments, PageArguments {
  sort?: string;
  descending?: boolean;
  sum?: string;
  group_by?: string;
}

export function openDatabase(read: Reader, typed: string): Promise<Database> {
  return read.database(readId(typed, "database_id", "database"));
}

/** The database, and the rows of the view if the link names one. */
export async function openRows(read: Reader, typed: string): Promise<{ database: Database; view?: ViewRows }> {
  const view = await findViewRows(read, typed);
  return { view, database: await openDatabase(read, view?.databaseId ?? typed) };
}

function nameOf({ title, isTrashed }: Database): string {
  return joinParts([quote(title, 200), isTrashed && TRASHED], " ");
}

/** The filter, and the words for the rows that it picks, such as `in "Tasks" where "Paid" equals true`. */
export async function readFilter(
  args: FilterArguments,
  { database, view }: { database: Database; view?: ViewRows },
  read: Reader,
  context: NotionContext,
): Promise<{ filter: RowFilter; scope: string }> {
  const { where = [], search, property, equals } = args;
  if ((property === undefined) !== (equals === undefined)) throw invalidInput("Give property and equals together.");
  const given = property === undefined ? where : [...where, { property, value: equals }];
  const { conditions, words } = await readWhere(given, database, read, new Directory(context, read));
  const tests = joinParts([search && `the title has ${quote(search, 100)}`, words], " and ");
  const place = joinParts([view?.words, nameOf(database)], " of ");
  return {
    filter: { search, where: conditions, among: view?.ids },
    scope: joinParts([`in ${place}`, tests], " where "),
  };
}

async function listViews(
  read: Reader,
  database: Database,
  args: PageArguments,
  context: NotionContext,
): Promise<Reply> {
  const ids = await read.viewIds(database.id);
  const rows: { name: string; type: string; link?: string }[] = [];
  for (const id of ids.slice(0, MAX_VIEWS)) {
    const { name, type } = await read.view(id);
    rows.push({ name, type: `${type} view`, link: linkToView(database.blockId ?? database.id, id) });
  }
  for (const { name, isDefault } of await read.templates(database.id))
    rows.push({ name, type: isDefault ? "default template" : "template" });
  const bound = ids.length > MAX_VIEWS && `Only ${MAX_VIEWS} of its ${ids.length} views are listed.`;
  return listReply({
    format: args.format,
    heading: joinParts(
      [
        `${rows.length > 0 ? "The" : "There are no"} views and templates of ${nameOf(database)}.`,
        ids.length > 0 && "As database_id, a view's link means its rows.",
        bound,
      ],
      " ",
    ),
    ...pageOf(context, rows, {}),
    line: ({ name, type, link }) => joinParts([quote(name, 100), type, link], " "),
    item: (row) => row,
  });
}

export async function getDatabase(
  args: PageArguments & { database_id: string; views?: boolean },
  context: NotionContext,
): Promise<Reply> {
  const { read } = connect(context);
  const database = await openDatabase(read, args.database_id);
  if (args.views) return listViews(read, database, args, context);
  return listReply({
    format: args.format,
    heading: `Database ${database.id} ${nameOf(database)}. Its properties:`,
    ...pageOf(context, database.columns, {}),
    line: columnLine,
    item: ({ name, type, options, related, format }) => ({ name, type, options, related, format }),
  });
}

export async function queryDatabase(args: QueryArguments, context: NotionContext): Promise<Reply> {
  const { name: backend, read } = connect(context);
  const opened = await openRows(read, args.database_id);
  const { database } = opened;
  const { property: grouped, period } = readGrouping(args.group_by, database);
  const column = async (typed: string | undefined): Promise<Column | undefined> =>
    typed === undefined ? undefined : findColumn(database, typed);
  const [{ filter, scope }, sorted, sum, group] = await together([
    readFilter(args, opened, read, context),
    column(args.sort),
    column(args.sum),
    column(grouped),
  ]);
  if (sum || group) return totalsReply({ backend, read, database, filter, scope, sum, group, period }, args, context);

  const sort = sorted && { name: sorted.name, descending: args.descending === true };
  return pagedReply<NotionPage>(
    context,
    args,
    async (paging) => {
      const slice = await read.rows(database.id, { ...filter, sort }, paging);
      const items: NotionPage[] = [];
      for (const row of slice.items) items.push(withFormats(await read.uncut(row), database));
      return { ...slice, items };
    },
    { heading: (count) => `${count > 0 ? "Rows" : "No rows were found"} ${scope}.`, line: rowLine, item: rowItem },
  );
}
