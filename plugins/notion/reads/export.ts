import { access } from "node:fs/promises";
import {
  completed,
  invalidInput,
  joinParts,
  nameKey,
  pathForAgent,
  plural,
  quote,
  type Reply,
  saveInWorkspace,
  unless,
  workspacePath,
} from "../../core/index.ts";
import type { Reader } from "../client/backend.ts";
import { connect } from "../client/connect.ts";
import { type Exported, writeCsv } from "../csv/write.ts";
import { linkTo } from "../model/ids.ts";
import {
  type Cell,
  cellNamed,
  type Column,
  type Database,
  listIn,
  movePoint,
  type NotionPage,
  withFormats,
} from "../model/records.ts";
import type { NotionContext } from "../settings.ts";
import { type FilterArguments, openRows, readFilter } from "./database.ts";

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

/** What to call each related row: its title, with its link where an import could not tell it by that. */
async function relatedNames(read: Reader, { columns }: Database, rows: NotionPage[]): Promise<Map<string, string>> {
  const isUsed = ({ name }: Column): boolean => rows.some((row) => listIn(cellNamed(row, name)).length > 0);
  const names = new Map<string, string>();
  for (const id of new Set(columns.flatMap((column) => (column.related && isUsed(column) ? column.related : [])))) {
    const related = (await read.allRows(id).catch(unless("not_found", "forbidden", "too_large"))) ?? [];
    for (const [key, alike] of Map.groupBy(related, ({ title }) => nameKey(title))) {
      const isTelling = key !== "" && alike.length === 1;
      for (const row of alike)
        names.set(row.id, isTelling ? row.title : `${row.title || "Untitled"} (${linkTo(row.id)})`);
    }
  }
  return names;
}

/** People go by name, unless an import could not tell who is meant by it. */
function exportedValue(cell: Cell | undefined, shared: Set<string>, related: Map<string, string>): Exported {
  if (cell?.isPercent && typeof cell.value === "number") return { percent: movePoint(cell.value, 2) };
  if (cell?.type === "relation") return listIn(cell).map((id) => related.get(id) ?? id);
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

  const opened = await openRows(read, args.database_id);
  const { database } = opened;
  const { filter, scope } = await readFilter(args, opened, read, context);
  const rows = await read.allRows(database.id, filter);
  const [shared, related] = [sharedNames(rows), await relatedNames(read, database, rows)];
  const header = database.columns
    .toSorted((a, b) => Number(b.type === "title") - Number(a.type === "title"))
    .map((column) => column.name);
  async function* values(): AsyncGenerator<Exported[]> {
    for (const cut of rows) {
      const row = withFormats(await read.uncut(cut), database);
      yield header.map((heading) => exportedValue(cellNamed(row, heading), shared, related));
    }
  }
  const saved = await saveInWorkspace(context, args.file, writeCsv(context, header, values()), "refuse");
  const file = await pathForAgent(context, saved);
  const uncomputed = rows.flatMap(({ cells }) => cells.filter(({ isUncomputed }) => isUncomputed)).length;
  const gap = uncomputed > 0 && `Notion could not compute ${plural(uncomputed, "value")}, left empty in the file.`;
  const text = joinParts([`Saved ${plural(rows.length, "row")} ${scope} as ${quote(file)}.`, gap], " ");
  return completed(text, { file, count: rows.length, ...(gap && { partial: true }) });
}
