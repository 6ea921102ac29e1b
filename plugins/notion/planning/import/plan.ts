import { invalidInput, joinParts, listSome, plural, quote, type WritePart } from "../../../core/index.ts";
import type { Table } from "../../csv/table.ts";
import { type EditWatch, pointer, stepPointedAt } from "../../model/changes.ts";
import { type Cell, type Database, isEmptyValue, listIn, type NotionPage } from "../../model/records.ts";
import { isSettable } from "../../resolve/values.ts";
import { rowUpdate, withoutNames } from "../cells.ts";
import { type Description, type OperationDraft, partsSetting } from "../draft.ts";
import { BrokenReference } from "../problems.ts";
import { assertRowsForeseeable } from "../selection.ts";
import { watchFor } from "../targets.ts";
import { type FileColumn, readColumns, readFile } from "./file.ts";
import { findKey, Matcher } from "./keys.ts";
import { countDuplicates, describeReadings, describeRows, examplesOf, type RowChange } from "./preview.ts";
import { type Link, RowReader } from "./rows.ts";

/** Those of further columns are only in the full text. */
const MAX_FIRST_READINGS = 4;

function titleIn(cells: Cell[]): string {
  const title = cells.find(({ type }) => type === "title")?.value;
  return typeof title === "string" ? title : "";
}

function partsOf({ title, cells, match }: RowChange, { id }: Database): WritePart[] {
  const values = cells.filter(({ type }) => match || type !== "title").map(({ name, value }) => [name, value] as const);
  const properties = values.length > 0 ? Object.fromEntries(values) : undefined;
  if (match)
    return partsSetting(match.id, { action: "database.update-row", properties }, Object.keys(properties ?? {}));
  return [{ target: id, request: { action: "database.add-row", title, properties } }];
}

/** Adds a step for each row that changes, and then one for each that relates to new rows of the same file. */
async function addSteps(
  draft: OperationDraft,
  table: Table,
  columns: FileColumn[],
  database: Database,
  matcher?: Matcher,
  watch?: EditWatch,
): Promise<{ changes: RowChange[]; cautions: string[] }> {
  const { read, problems, pause } = draft.planning;
  const found: (NotionPage | undefined)[] = [];
  for (const [at, { number: row }] of table.rows.entries()) {
    found.push(
      matcher &&
        (await problems.attempt(draft.index, () => matcher.find(at, row), { column: matcher.key.column.name, row })),
    );
    await pause();
  }
  const titleIndex = columns.find(({ column }) => column.type === "title")?.index ?? -1;
  const titles = table.rows.map(({ cells }) => cells[titleIndex] ?? "");
  const reader = new RowReader(
    draft,
    table,
    database,
    titles.map((title, at) => (found[at] ? undefined : title)),
  );
  // A key that matched is left as Notion spells it.
  const compared = columns.filter((column) => column !== matcher?.key);
  const names = compared.map(({ column }) => column.name);
  const [changes, ids, linked]: [RowChange[], string[], { id: string; change: RowChange; links: Link[] }[]] = [
    [],
    [],
    [],
  ];
  for (const [at, row] of found.entries()) {
    const match = row && (await read.uncut(row, names));
    const { cells, links } = await reader.read(at, match ? compared : columns, match);
    const change = { title: match?.title ?? titleIn(cells), cells, match };
    const id =
      match?.id ??
      pointer(draft.add({ kind: "addRow", target: database.id, title: change.title, cells: cells.map(withoutNames) }));
    if (match && cells.length > 0) draft.add(rowUpdate(draft, id, cells, match, watch));
    if (!match || cells.length + links.length > 0) changes.push(change);
    if (links.length > 0) linked.push({ id, change, links });
    ids.push(id);
    await pause();
  }
  for (const { id, change, links } of linked) {
    const cells = links.map(({ cell, rows }) => ({
      ...cell,
      value: [...listIn(cell), ...rows.map((at) => ids[at] ?? "")],
      names: [...(cell.names ?? []), ...rows.map((at) => titles[at] ?? "")],
    }));
    draft.add({ ...rowUpdate(draft, id, cells, change.match), databaseId: database.id, name: change.title }, true);
    change.cells = [...change.cells, ...cells];
    await pause();
  }
  return { changes, cautions: reader.cautions };
}

export async function importRows(draft: OperationDraft): Promise<Description> {
  draft.assertApi();
  const { read, context, pause, foresight, footprint } = draft.planning;
  const [place, database] = await draft.database();
  const table = await readFile(draft, database);
  const all = await readColumns(draft, table, database);
  const columns = all.filter(({ column }) => isSettable(column));
  if (columns.length === 0)
    throw all.length === table.header.length
      ? invalidInput("No column of the file takes a value.")
      : new BrokenReference();

  const key =
    draft.operation.key === undefined
      ? undefined
      : findKey(draft.operation.key, all, database, draft.operation.columns);
  if (key) assertRowsForeseeable(draft, database);
  const existing = key && stepPointedAt(database.id) === undefined ? await read.allRows(database.id) : [];
  footprint.restsOn([database.id]);
  const earlier = foresight.rows(database.id, existing);
  const linesOnFile = draft.lines.length;
  const matcher = key && new Matcher(key, earlier);
  const { changes, cautions } = await addSteps(
    draft,
    table,
    columns,
    database,
    matcher,
    watchFor(database.id, existing),
  );
  const near = matcher?.nearMatches.length
    ? [`Added as NEW, since keys match exactly: ${listSome(matcher.nearMatches, 3)}.`]
    : [];

  const updates = changes.filter(({ match }) => match);
  const counts = {
    added: changes.length - updates.length,
    updated: updates.length,
    unchanged: table.rows.length - changes.length,
  };
  const titles = changes.map(({ title }) => title);
  const duplicates = key ? undefined : await countDuplicates(draft, place, titles, earlier);
  draft.caution = joinParts([draft.caution, ...table.cautions, ...near, ...cautions], " ") || undefined;
  const leftOut = table.notes.filter((note) => note.startsWith("Left out"));
  const note = joinParts([...leftOut, ...table.cautions, ...near, ...cautions], " ") || undefined;
  const adding =
    duplicates === 0 ? "Each as a new row: none of the titles is there yet" : "Each as a new row, as no key is given";
  const matching = joinParts(
    [
      counts.added > 0 && `${counts.added} new`,
      counts.updated > 0 && `${counts.updated} changed`,
      counts.unchanged > 0 && `${counts.unchanged} left alone`,
    ],
    ", ",
  );
  const untitled = changes.filter(({ match, title }) => !match && title.trim() === "").length;
  const readings = describeReadings(columns, table, context.timeZone);
  const first = [
    ...readings.splice(0, MAX_FIRST_READINGS),
    ...(untitled > 0 ? [`WITHOUT A TITLE: ${plural(untitled, "new row")}`] : []),
    key ? `Matched by ${quote(key.column.name)}: ${matching || "no rows"}` : adding,
  ];
  const brief = [...first, ...draft.lines.slice(linesOnFile), ...table.brief];
  const names = columns.map(({ column }) => quote(column.name, 40));
  draft.lines.unshift(...first, ...readings);
  draft.lines.push(`Columns: ${listSome(names, 12)}`);
  const emptied = updates.flatMap(({ cells }) => cells.filter(({ value }) => isEmptyValue(value))).length;
  const parts: WritePart[] = [];
  for (const change of changes) {
    parts.push(...partsOf(change, database));
    await pause();
  }
  return {
    target: place,
    place,
    rows: {
      titles,
      lines: () => describeRows(changes, context.timeZone, key?.column.name),
      brief,
      examples: examplesOf(changes, context.timeZone, key?.column.name),
      withOwnValues: changes.filter(({ match, cells }) => match ?? cells.some(({ type }) => type !== "title")).length,
      overwrites: updates.length > 0,
    },
    danger: emptied > 0 ? `emptying ${plural(emptied, "value")}` : undefined,
    parts,
    data: { id: database.id, ...counts, duplicate_titles: duplicates, note },
  };
}
