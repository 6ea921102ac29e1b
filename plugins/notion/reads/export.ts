import { access } from "node:fs/promises";
import {
  completed,
  invalidInput,
  plural,
  quote,
  type Reply,
  pathForAgent,
  saveInWorkspace,
  workspacePath,
} from "../../core/index.ts";
import { connect } from "../client/connect.ts";
import { writeCsv } from "../csv/write.ts";
import { type Cell, cellNamed, listIn, type NotionPage } from "../model/records.ts";
import type { NotionContext } from "../settings.ts";
import { type FilterArguments, openDatabase, readFilter } from "./database.ts";

/** Names that more than one person in these rows has. */
function sharedNames(rows: NotionPage[]): Set<string> {
  const [owners, shared] = [new Map<string, string | undefined>(), new Set<string>()];
  for (const cell of rows.flatMap(({ cells }) => cells.filter(({ names }) => names))) {
    cell.names?.forEach((name, at) => {
      if (owners.has(name) && owners.get(name) !== listIn(cell)[at]) shared.add(name);
      owners.set(name, listIn(cell)[at]);
    });
  }
  return shared;
}

/** People go by name, unless an import could not tell who is meant by it. */
function exportedValue(cell: Cell | undefined, shared: Set<string>): Cell["value"] {
  if (!cell?.names) return cell?.value ?? null;
  return cell.names.map((name, at) => (shared.has(name) || name.includes(",") ? (listIn(cell)[at] ?? name) : name));
}

export async function exportDatabase(args: FilterArguments & { file: string }, context: NotionContext): Promise<Reply> {
  const { name, read } = connect(context);
  if (name === "cli") throw invalidInput("vibe-notion does not show every value, so an export needs the api back end.");
  if (!/\.csv$/i.test(args.file.trim()))
    throw invalidInput("An export is CSV, which Excel opens. Give a file that ends in .csv.");
  // Found out now, and not after minutes of reading.
  const isTaken = await access(await workspacePath(context, args.file)).then(
    () => true,
    () => false,
  );
  if (isTaken)
    throw invalidInput(
      `The file ${quote(args.file, 120)} exists already, and is never overwritten. Choose another name.`,
    );

  const database = await openDatabase(read, args.database_id);
  const { filter, scope } = await readFilter(args, database, read, context);
  const rows = await read.allRows(database.id, filter);
  const shared = sharedNames(rows);
  const header = database.columns
    .toSorted((a, b) => Number(b.type === "title") - Number(a.type === "title"))
    .map((column) => column.name);
  async function* values(): AsyncGenerator<Cell["value"][]> {
    for (const cut of rows) {
      const row = await read.uncut(cut);
      yield header.map((heading) => exportedValue(cellNamed(row, heading), shared));
    }
  }
  const saved = await saveInWorkspace(context, args.file, writeCsv(context, header, values()), "refuse");
  const file = await pathForAgent(context, saved);
  return completed(`Saved ${plural(rows.length, "row")} ${scope} as ${quote(file)}.`, { file, count: rows.length });
}
