import { invalidInput, plural, type PromptLine } from "../../core/index.ts";
import { pointer, stepPointedAt } from "../model/changes.ts";
import { type Cell, cellNamed, type Database, listIn, type NotionPage } from "../model/records.ts";
import { readWhere } from "../resolve/conditions.ts";
import { titleColumn } from "../resolve/names.ts";
import { readCell } from "../resolve/values.ts";
import { cellLine, changesNothing, linkCell, readCells, rowUpdate, withoutNames } from "./cells.ts";
import type { Description, OperationDraft } from "./draft.ts";
import { BrokenReference } from "./problems.ts";
import { labelOf, type Target, watchFor } from "./targets.ts";

async function linkCells(draft: OperationDraft, cells: Cell[], database: Database, index: number): Promise<Cell[]> {
  const linked: Cell[] = [];
  for (const cell of cells) await draft.attempt(async () => linked.push(await linkCell(draft, cell, database, index)));
  return linked;
}

/** Resolves the cells that can be set now. Relations that point ahead wait for the second pass. */
async function splitCells(draft: OperationDraft, cells: Cell[], row: Target, database: Database): Promise<Cell[]> {
  const { targets, relationsDue, lastChange, context } = draft.planning;
  const show = (cell: Cell): void => {
    draft.lines.push(cellLine(cell, row.row && cellNamed(row.row, cell.name), context.timeZone));
  };
  const { later, now = [] } = Object.groupBy(cells, (cell) =>
    cell.type === "relation" && listIn(cell).some((id) => targets.liesAhead(id, draft.index)) ? "later" : "now",
  );
  if (later) {
    relationsDue.push(async (index) => {
      // What a later operation did to the row must stand.
      const isOverruled = (key: string): boolean => (lastChange.get(key) ?? -1) > draft.index;
      const linked = await linkCells(draft, later, database, index);
      const due = linked.filter(({ name }) => ![row.id, `${row.id} ${name}`].some(isOverruled));
      due.forEach(show);
      if (due.length > 0) draft.add({ kind: "updateRow", target: row.id, cells: due.map(withoutNames) }, true);
    });
  }
  const linked = await linkCells(draft, now, database, draft.index);
  linked.forEach(show);
  return linked;
}

export async function addRow(draft: OperationDraft): Promise<Description> {
  const [place, database] = await draft.database();
  const all = await readCells(draft, database);
  const { titles = [], given = [] } = Object.groupBy(all, ({ type }) => (type === "title" ? "titles" : "given"));
  const title = draft.text("title");
  if (titles.some(({ value }) => value !== title)) throw invalidInput("title and the title property differ. Give one.");
  const titleCell = await readCell(title, titleColumn(database), draft.planning.directory);

  const row: Target = { kind: "page", id: "", label: `the new ${labelOf(title)}`, database, isPage: true };
  const cells = [titleCell, ...(await splitCells(draft, given, row, database))];
  const blocks = await draft.markdown();
  const whole = cells.map(({ name, type, value }) => ({ name, type, value }));
  row.id = pointer(draft.add({ kind: "addRow", target: database.id, title, cells: whole }));
  draft.append(row.id, blocks);
  return { target: row, place, subject: title, data: { id: row.id, title, type: "page" } };
}

async function readChanges(draft: OperationDraft, database: Database): Promise<Cell[]> {
  const { properties } = draft.operation;
  if (properties && Object.keys(properties).length === 0) throw invalidInput("properties is empty.");
  return readCells(draft, database);
}

export async function updateRow(draft: OperationDraft): Promise<Description> {
  const found = await draft.target("row_id", "row");
  const { id, label, database, watch } = found;
  if (!database) throw new BrokenReference();
  const given = await readChanges(draft, database);
  const row =
    found.row &&
    (await draft.planning.read.uncut(
      found.row,
      given.map(({ name }) => name),
    ));
  const cells = await splitCells(draft, given, { ...found, row }, database);
  if (cells.length > 0) draft.add(rowUpdate(draft, id, cells, row, watch));
  for (const { name } of given) draft.isFirstToChange(`${id} ${name}`);
  const place = { id, label: labelOf(database.title) };
  return { target: found, place, subject: row?.title || label, data: { id, type: "page" } };
}

export async function updateRows(draft: OperationDraft): Promise<Description> {
  draft.assertApi();
  const { read, directory, context, pause } = draft.planning;
  const [place, database] = await draft.database();
  if (stepPointedAt(database.id) !== undefined)
    throw invalidInput("A database that the batch creates has no rows yet.");
  const given = draft.operation.where;
  const where = given && (await draft.attempt(() => readWhere(given, database, read, directory)));
  const cells = await linkCells(draft, await readChanges(draft, database), database, draft.index);
  if (!where) throw new BrokenReference();

  const matches = await read.allRows(database.id, { where: where.conditions });
  const watch = watchFor(database.id, matches);
  const changed: NotionPage[] = [];
  for (const match of matches) {
    const row = await read.uncut(
      match,
      cells.map(({ name }) => name),
    );
    if (!cells.every((cell) => changesNothing(draft, row, cell))) {
      draft.add(rowUpdate(draft, row.id, cells, row, watch));
      changed.push(row);
    }
    await pause();
  }

  const unchanged = matches.length - changed.length;
  draft.lines.push(where.words ? `Where ${where.words}` : "EVERY row of the database");
  draft.lines.push(
    ...cells.map((cell) => ({ ...cellLine(cell, undefined, context.timeZone), label: `Set ${cell.name}` })),
  );
  if (unchanged > 0) draft.lines.push(`Left alone, as they are so already: ${plural(unchanged, "row")}`);
  function* lines(): Generator<PromptLine> {
    for (const row of changed) {
      yield { label: "Row", text: row.title };
      yield* cells.map((cell) => cellLine(cell, cellNamed(row, cell.name), context.timeZone));
    }
  }
  const request = { action: "database.update-row", properties: draft.operation.properties };
  return {
    target: place,
    place,
    rows: { titles: changed.map(({ title }) => title), lines },
    parts: changed.map(({ id }) => ({ target: id, request })),
    data: { id: database.id, updated: changed.length, unchanged },
  };
}
