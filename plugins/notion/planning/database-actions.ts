import { invalidInput, quote } from "../../core/index.ts";
import type { Database } from "../client/backend.ts";
import { LARGEST_REQUEST, sizeOf } from "../content/rich-text.ts";
import { type Cell, type Column, pointer } from "../model.ts";
import { readId } from "../resolve/ids.ts";
import { readColumn, withColumns } from "./columns.ts";
import type { Draft, Outline } from "./draft.ts";
import { BrokenReference } from "./problems.ts";
import { labelOf, type Thing } from "./targets.ts";
import { findColumn, readCell } from "./values.ts";

function databaseOf({ database }: Thing): Database {
  if (!database) throw new BrokenReference();
  return database;
}

function relationsIn({ type, value }: Cell): string[] {
  return type === "relation" && Array.isArray(value) ? value : [];
}

function partition<Item>(items: Item[], isFirst: (item: Item) => boolean): [Item[], Item[]] {
  return [items.filter(isFirst), items.filter((item) => !isFirst(item))];
}

async function readColumns(draft: Draft, existing: Column[]): Promise<Column[]> {
  const columns: Column[] = [];
  for (const [key, given] of Object.entries(draft.operation.properties ?? {})) {
    await draft.attempt(() => columns.push(readColumn(key, given, existing, draft.bench.backend)));
  }
  // A rollup may name its relation by key, which the official API does not keep.
  for (const { config } of columns) {
    const relation = columns.find(({ key }) => key === config?.relation_property_name);
    if (config && relation) config.relation_property_name = relation.name;
  }
  return columns;
}

async function linkColumns({ bench: { targets } }: Draft, columns: Column[], index: number): Promise<void> {
  for (const column of columns) {
    if (!column.related) continue;
    const made = targets.referenced(column.related, "database", index);
    column.related = (made ?? (await targets.database(readId(column.related, "collection_id", "database")))).id;
  }
}

/** Resolves the columns that can be made now. The others, and rollups over them, follow once their databases exist. */
async function splitColumns(draft: Draft, columns: Column[], database: Database): Promise<Column[]> {
  const { targets, schemasDue } = draft.bench;
  const ahead = columns.filter(({ related = "" }) => targets.liesAhead(related, draft.index));
  const [later, now] = partition(columns, (column) =>
    ahead.some((relation) => relation === column || relation.name === column.config?.relation_property_name),
  );
  await draft.attempt(() => linkColumns(draft, now, draft.index));
  if (later.length === 0) return now;
  schemasDue.push({
    waitsFor: ahead.flatMap(({ related }) => related ?? []),
    finish: (index) =>
      draft.attempt(async () => {
        await linkColumns(draft, later, index);
        draft.add({ kind: "setColumns", target: database.id, columns: later }, true);
      }),
  });
  return now;
}

export async function createDatabase(draft: Draft): Promise<Outline> {
  const given = await readColumns(draft, []);
  const place = await draft.target("parent", "page");
  const title = draft.text("title");
  const defaults = given.some(({ type }) => type === "title") ? [] : [{ name: "Name", type: "title" }];
  const database = { id: "", title, columns: withColumns(defaults, given) };
  const columns = await splitColumns(draft, database.columns, database);
  const id = pointer(draft.add({ kind: "createDatabase", target: place.id, title, columns }));
  database.id = id;
  const thing = { kind: "database", id, label: `new ${labelOf(title)}`, database } as const;
  return { thing, place, subject: title, data: { id, name: title } };
}

export async function updateDatabase(draft: Draft): Promise<Outline> {
  const { title } = draft.operation;
  const place = await draft.target("database_id", "database");
  const database = databaseOf(place);
  const changes = await readColumns(draft, database.columns);
  const retyped = changes.filter(
    ({ formerName, type }) => formerName && findColumn(database, formerName).type !== type,
  );
  if (!title && Object.keys(draft.operation.properties ?? {}).length === 0) {
    throw invalidInput("database.update has nothing to change. notion_get_database reads a schema.");
  }
  database.columns = withColumns(database.columns, changes);
  const columns = await splitColumns(draft, changes, database);
  if (title) draft.add({ kind: "renameDatabase", target: database.id, title });
  if (columns.length > 0) draft.add({ kind: "setColumns", target: database.id, columns });
  const outline = { thing: place, place, data: { id: database.id, name: title ?? database.title } };
  if (retyped.length === 0) return { ...outline, subject: title ?? changes.map(({ name }) => name).join(", ") };
  const subject = retyped.map(({ name, type }) => `${name} to ${type}`).join(", ");
  return { ...outline, subject, danger: "Change property types, which can lose values" };
}

export async function deleteProperty(draft: Draft): Promise<Outline> {
  const place = await draft.target("database_id", "database");
  const database = databaseOf(place);
  const { name, type } = findColumn(database, draft.text("property"));
  if (type === "title") throw invalidInput(`${quote(name)} is the title, which cannot be deleted.`);
  database.columns = database.columns.filter((column) => column.name !== name);
  draft.add({ kind: "dropColumn", target: database.id, name });
  const data = { id: database.id, name: database.title };
  return { thing: place, place, subject: name, danger: "Delete properties with their values", data };
}

async function readCells(draft: Draft, database: Database): Promise<Cell[]> {
  const cells: Cell[] = [];
  for (const [typed, given] of Object.entries(draft.operation.properties ?? {})) {
    await draft.attempt(async () => {
      const column = findColumn(database, typed);
      if (cells.some(({ name }) => name === column.name)) throw invalidInput(`${quote(column.name)} is given twice.`);
      cells.push(await readCell(given, column, draft.bench.context));
    });
  }
  if (sizeOf(cells) > LARGEST_REQUEST) throw invalidInput("The row holds more text than Notion takes at once.");
  return cells;
}

function linkCell({ bench: { targets } }: Draft, cell: Cell, database: Database, index: number): Cell {
  if (cell.type !== "relation") return cell;
  const { related } = findColumn(database, cell.name);
  const value = relationsIn(cell).map((typed) => {
    const row = targets.referenced(typed, "page", index);
    // Only a row that the batch adds or updates comes with its database.
    if (!row?.database || row.database.id === related) return row?.id ?? typed;
    throw invalidInput(`${quote(typed, 60)} is not a row of the database that ${quote(cell.name)} relates to.`);
  });
  return { ...cell, value: [...new Set(value)] };
}

/** Resolves the cells that can be set now. Relations that point ahead wait for the second pass. */
async function splitCells(draft: Draft, cells: Cell[], row: Thing): Promise<Cell[]> {
  const { targets, relationsDue, lastChange } = draft.bench;
  const database = databaseOf(row);
  const link = async (some: Cell[], index: number): Promise<Cell[]> =>
    (await draft.attempt(() => some.map((cell) => linkCell(draft, cell, database, index)))) ?? [];
  const [later, now] = partition(cells, (cell) => relationsIn(cell).some((id) => targets.liesAhead(id, draft.index)));
  if (later.length > 0) {
    relationsDue.push(async (index) => {
      // What a later operation did to the row must stand.
      const isOverruled = (key: string): boolean => (lastChange.get(key) ?? -1) > draft.index;
      const due = (await link(later, index)).filter(({ name }) => ![row.id, `${row.id} ${name}`].some(isOverruled));
      if (due.length > 0) draft.add({ kind: "updateRow", target: row.id, cells: due }, true);
    });
  }
  return link(now, draft.index);
}

export async function addRow(draft: Draft): Promise<Outline> {
  const place = await draft.target("database_id", "database");
  const database = databaseOf(place);
  const [titles, given] = partition(await readCells(draft, database), ({ type }) => type === "title");
  const title = draft.text("title");
  if (titles.some(({ value }) => value !== title)) throw invalidInput("title and the title property differ. Give one.");
  const titleColumn = database.columns.find(({ type }) => type === "title") ?? { name: "title", type: "title" };
  const titleCell = await readCell(title, titleColumn, draft.bench.context);

  const row: Thing = { kind: "page", id: "", label: `new ${labelOf(title)}`, database, isPage: true };
  const cells = [titleCell, ...(await splitCells(draft, given, row))];
  row.id = pointer(draft.add({ kind: "addRow", target: database.id, title, cells }));
  return { thing: row, place, subject: title, data: { id: row.id, title, type: "page" } };
}

export async function updateRow(draft: Draft): Promise<Outline> {
  const row = await draft.target("row_id", "row");
  const database = databaseOf(row);
  const { properties } = draft.operation;
  if (properties && Object.keys(properties).length === 0) throw invalidInput("properties is empty.");
  const given = await readCells(draft, database);
  for (const { name } of given) draft.bench.lastChange.set(`${row.id} ${name}`, draft.index);
  const cells = await splitCells(draft, given, row);
  if (cells.length > 0) draft.add({ kind: "updateRow", target: row.id, cells });
  const place = { id: database.id, label: labelOf(database.title) };
  const changes = given.map(({ name, value }) => `${name} = ${JSON.stringify(value).replaceAll('"', "")}`);
  const subject = `${row.label.replaceAll('"', "")}: ${changes.join(", ")}`;
  return { thing: row, place, subject, data: { id: row.id, type: "page" } };
}
