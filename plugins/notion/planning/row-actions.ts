import { fold, invalidInput, joinParts, plural, type PromptLine, quote } from "../../core/index.ts";
import { pointer, stepPointedAt } from "../model/changes.ts";
import { parseId } from "../model/ids.ts";
import { type Cell, cellNamed, type Database, listIn, type NotionPage, type Template } from "../model/records.ts";
import { readWhere } from "../resolve/conditions.ts";
import { listChoices, sameName, titleColumn } from "../resolve/names.ts";
import { readCell } from "../resolve/values.ts";
import { findViewRows } from "../resolve/views.ts";
import { cellLine, changesNothing, foreseenRow, linkCell, readCells, rowUpdate, withoutNames } from "./cells.ts";
import { type Description, type OperationDraft, partsSetting } from "./draft.ts";
import { BrokenReference } from "./problems.ts";
import { selectRows } from "./selection.ts";
import { labelOf, labelOfNew, type Target } from "./targets.ts";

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

async function findTemplate(draft: OperationDraft, typed: string, { id }: Database): Promise<Template> {
  draft.assertApi();
  const templates = stepPointedAt(id) === undefined ? await draft.planning.directory.templates(id) : [];
  const names = templates.map(({ name }) => name);
  const [named, link] = [sameName(typed, names), parseId(typed)];
  const template =
    templates.find((each) => each.name === named || each.id === link) ??
    templates.find(({ isDefault }) => isDefault && fold(typed) === "default");
  if (template) return template;
  throw invalidInput(`That database has no template ${quote(typed, 60)}. It has ${listChoices(typed, names)}.`);
}

export async function addRow(draft: OperationDraft): Promise<Description> {
  const [place, database] = await draft.database();
  const all = await readCells(draft, database);
  const { titles = [], given = [] } = Object.groupBy(all, ({ type }) => (type === "title" ? "titles" : "given"));
  const title = draft.text("title");
  if (titles.some(({ value }) => value !== title)) throw invalidInput("title and the title property differ. Give one.");
  const titleCell = await readCell(title, titleColumn(database), draft.planning.directory);

  const row: Target = { kind: "page", id: "", label: labelOfNew(title), database, isPage: true };
  const cells = [titleCell, ...(await splitCells(draft, given, row, database))];
  const template =
    draft.operation.template === undefined ? undefined : await findTemplate(draft, draft.operation.template, database);
  if (template) draft.show("From the template", template.name);
  const blocks = await draft.markdown();
  const whole = cells.map(({ name, type, value }) => ({ name, type, value }));
  row.id = pointer(draft.add({ kind: "addRow", target: database.id, title, cells: whole, template: template?.id }));
  if (template) {
    const blockCount = (await draft.planning.targets.tree(template.id)).length;
    draft.add({ kind: "awaitTemplate", target: row.id, blockCount });
  }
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
  const sets = given.map(({ name }) => name);
  const row = found.row && (await foreseenRow(draft, found.row, sets));
  const cells = await splitCells(draft, given, { ...found, row }, database);
  if (cells.length > 0) draft.add(rowUpdate(draft, id, cells, row, watch));
  for (const { name } of given) draft.isFirstToChange(`${id} ${name}`);
  const place = { id, label: labelOf(database.title) };
  return {
    target: found,
    place,
    subject: row?.title || label.replace(/^"(.*)"( \(new\))?$/s, "$1$2"),
    sets,
    data: { id, type: "page" },
  };
}

export async function updateRows(draft: OperationDraft): Promise<Description> {
  draft.assertApi();
  const { read, directory, context, pause } = draft.planning;
  const view = await findViewRows(read, draft.text("database_id"));
  const [place, database] = await draft.database(view?.databaseId);

  const given = draft.operation.where ?? [];
  const where = await draft.attempt(() => readWhere(given, database, read, directory));
  const cells = await linkCells(draft, await readChanges(draft, database), database, draft.index);
  if (!where) throw new BrokenReference();

  const sets = cells.map(({ name }) => name);
  const { rows: matches, watch } = await selectRows(
    draft,
    database,
    { where: where.conditions, among: view?.ids },
    sets,
  );
  const changed: NotionPage[] = [];
  for (const row of matches) {
    if (!cells.every((cell) => changesNothing(row, cell))) {
      draft.add(rowUpdate(draft, row.id, cells, row, watch));
      changed.push(row);
    }
    await pause();
  }

  const unchanged = matches.length - changed.length;
  const scope = joinParts(
    [view && `In ${view.words}`, where.words && `${view ? "where" : "Where"} ${where.words}`],
    ", ",
  );
  draft.lines.push(scope || "EVERY row of the database");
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
    parts: changed.flatMap(({ id }) => partsSetting(id, request, sets)),
    data: { id: database.id, updated: changed.length, unchanged },
  };
}
