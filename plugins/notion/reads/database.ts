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
import { readId } from "../model/ids.ts";
import type { Column, Database, NotionPage } from "../model/records.ts";
import { readWhere } from "../resolve/conditions.ts";
import { Directory } from "../resolve/directory.ts";
import { findColumn } from "../resolve/names.ts";
import type { NotionContext } from "../settings.ts";
import { pagedReply } from "./paging.ts";
import { totalsReply } from "./totals.ts";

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

function nameOf({ title, isTrashed }: Database): string {
  return joinParts([quote(title, 200), isTrashed && TRASHED], " ");
}

/** The filter, and the words for the rows that it picks, such as `in "Tasks" where "Paid" equals true`. */
export async function readFilter(
  args: FilterArguments,
  database: Database,
  read: Reader,
  context: NotionContext,
): Promise<{ filter: RowFilter; scope: string }> {
  const { where = [], search, property, equals } = args;
  if ((property === undefined) !== (equals === undefined)) throw invalidInput("Give property and equals together.");
  const given = property === undefined ? where : [...where, { property, value: equals }];
  const { conditions, words } = await readWhere(given, database, read, new Directory(context, read));
  const tests = joinParts([search && `the title has ${quote(search, 100)}`, words], " and ");
  return { filter: { search, where: conditions }, scope: joinParts([`in ${nameOf(database)}`, tests], " where ") };
}

export async function getDatabase(
  args: PageArguments & { database_id: string },
  context: NotionContext,
): Promise<Reply> {
  const database = await openDatabase(connect(context).read, args.database_id);
  return listReply({
    format: args.format,
    heading: `Database ${database.id} ${nameOf(database)}. Its properties:`,
    ...pageOf(context, database.columns, {}),
    line: columnLine,
    item: ({ name, type, options, related }) => ({ name, type, options, related }),
  });
}

export async function queryDatabase(args: QueryArguments, context: NotionContext): Promise<Reply> {
  const { name: backend, read } = connect(context);
  const database = await openDatabase(read, args.database_id);
  const column = async (typed: string | undefined): Promise<Column | undefined> =>
    typed === undefined ? undefined : findColumn(database, typed);
  const [{ filter, scope }, sorted, sum, group] = await together([
    readFilter(args, database, read, context),
    column(args.sort),
    column(args.sum),
    column(args.group_by),
  ]);
  if (sum || group) return totalsReply({ backend, read, database, filter, scope, sum, group }, args, context);

  const sort = sorted && { name: sorted.name, descending: args.descending === true };
  return pagedReply<NotionPage>(
    context,
    args,
    async (paging) => {
      const slice = await read.rows(database.id, { ...filter, sort }, paging);
      const items: NotionPage[] = [];
      for (const row of slice.items) items.push(await read.uncut(row));
      return { ...slice, items };
    },
    { heading: (count) => `${count > 0 ? "Rows" : "No rows were found"} ${scope}.`, line: rowLine, item: rowItem },
  );
}
