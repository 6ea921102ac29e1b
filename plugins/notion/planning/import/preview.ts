// What lets the approver of an import see a mistake before it is made many times.
import {
  clip,
  fold,
  isRecord,
  joinParts,
  listSome,
  plural,
  type PromptLine,
  quote,
  unless,
} from "../../../core/index.ts";
import type { Table } from "../../csv/table.ts";
import { describeValue } from "../../format.ts";
import { stepPointedAt } from "../../model/changes.ts";
import { type Cell, cellNamed, type NotionPage } from "../../model/records.ts";
import { cellLine } from "../cells.ts";
import type { OperationDraft } from "../draft.ts";
import type { Target } from "../targets.ts";
import type { FileColumn } from "./file.ts";

const MAX_NAME_LENGTH = 40;
const MAX_SAMPLE_CELLS = 4;
/** More could not fit in a summary. */
const MAX_EXAMPLES = 12;

/** A row of the file that changes something: a new one, or those of its cells that differ from the `match`. */
export interface RowChange {
  title: string;
  cells: Cell[];
  match?: NotionPage;
}

/** How much a cell shows of how its column was read. `6` and `2026-10-03` show nothing, and `10.10.2026` little. */
function tellingOf(typed: string, value: Cell["value"]): number {
  if (typeof value === "number") return typed.match(/\D/g)?.length ?? 0;
  if (!isRecord(value) || value.start === typed) return 0;
  const [, month, day] = String(value.start).split(/[-T]/);
  return month === day ? 1 : 2;
}

/** For each column of dates or numbers, its most telling cell and what that became. One of each kind comes first. */
export function describeReadings(columns: FileColumn[], { rows }: Table, timeZone: string): PromptLine[] {
  const linesOf = (wanted: string): PromptLine[] =>
    columns.flatMap(({ column: { name, type, format }, index, readings }) => {
      if (type !== wanted) return [];
      let best: { typed: string; value: Cell["value"]; telling: number } | undefined;
      for (const [at, reading] of readings.entries()) {
        if ("problem" in reading) continue;
        const typed = rows[at]?.cells[index] ?? "";
        const telling = tellingOf(typed, reading.value);
        if (telling > (best?.telling ?? 0)) best = { typed, value: reading.value, telling };
      }
      if (!best) return [];
      const cell = { name, type, value: best.value, isPercent: format === "percent" };
      return { label: `${clip(name, 20)} as read`, text: `${best.typed} → ${describeValue(cell, timeZone)}` };
    });
  const [dates, numbers] = [linesOf("date"), linesOf("number")];
  return [...dates.splice(0, 1), ...numbers.splice(0, 1), ...dates, ...numbers];
}

/** Titles need not differ, so a row is named by its key too. */
function changeLine({ title, cells }: RowChange, match: NotionPage, timeZone: string, key = ""): PromptLine {
  const held = cellNamed(match, key);
  const keyed =
    held && held.type !== "title" && `(${clip(key, 20)} ${quote(describeValue(held, timeZone), MAX_NAME_LENGTH)})`;
  const changes = cells.map((cell) => `${cell.name} ${cellLine(cell, cellNamed(match, cell.name), timeZone).text}`);
  return { label: joinParts(["Change", quote(title, MAX_NAME_LENGTH), keyed], " "), text: changes.join("; ") };
}

/** The changed rows come first, since they overwrite something. */
export function* describeRows(changes: RowChange[], timeZone: string, key?: string): Generator<PromptLine> {
  for (const change of changes) if (change.match) yield changeLine(change, change.match, timeZone, key);
  for (const { title, cells, match } of changes) {
    if (match) continue;
    yield { label: "Add the row", text: title };
    for (const cell of cells) if (cell.type !== "title") yield cellLine(cell, undefined, timeZone);
  }
}

/** For a summary: the first changed rows, or where there are none, the first of the new rows with the most values. */
export function examplesOf(changes: RowChange[], timeZone: string, key?: string): PromptLine[] {
  const changed = changes.filter(({ match }) => match).slice(0, MAX_EXAMPLES);
  if (changed.length > 0) return [...describeRows(changed, timeZone, key)];
  const counts = changes.map(({ cells }) => cells.length);
  const { title = "", cells = [] } = changes[counts.indexOf(Math.max(...counts))] ?? {};
  const values = cells.flatMap((cell) =>
    cell.type === "title" ? [] : `${cell.name} ${clip(describeValue(cell, timeZone), MAX_NAME_LENGTH)}`,
  );
  const label = `Add ${quote(title, MAX_NAME_LENGTH)}`;
  return values.length > 0 ? [{ label, text: listSome(values, MAX_SAMPLE_CELLS) }] : [];
}

/** For an import with no key: how many of its titles the database has already. Any, or not knowing, needs a person. */
export async function countDuplicates(
  draft: OperationDraft,
  { id, label }: Target,
  titles: string[],
  /** Those that earlier operations add. */
  earlier: NotionPage[],
): Promise<number | undefined> {
  const rows = stepPointedAt(id) === undefined ? await draft.planning.read.allRows(id).catch(unless("too_large")) : [];
  if (!rows) {
    draft.caution = `${label} has too many rows to tell whether these are in it already.`;
    return undefined;
  }
  const held = new Set([...rows, ...earlier].map(({ title }) => fold(title)));
  const count = titles.filter((title) => title.trim() !== "" && held.has(fold(title))).length;
  if (count > 0) {
    const found = `${label} already has ${count} of the ${plural(titles.length, "title")}`;
    draft.caution = `${found}, which would be added AGAIN. An import with a key updates them instead.`;
  }
  return count;
}
