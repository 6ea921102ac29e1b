// What lets the approver of an import see a mistake before it is made many times.
import { clip, fold, listSome, plural, type PromptLine, unless } from "../../../core/index.ts";
import { describeValue } from "../../format.ts";
import { stepPointedAt } from "../../model/changes.ts";
import type { Cell, NotionPage } from "../../model/records.ts";
import type { OperationDraft } from "../draft.ts";
import type { Target } from "../targets.ts";

const MAX_SAMPLE_CELLS = 4;
const MAX_VALUE_LENGTH = 60;

function isOpenToMisreading({ type, value }: Cell): boolean {
  return value !== null && (type === "date" || type === "number");
}

/** The first of the rows that have the most dates and numbers, with those first. */
export function sampleOf(
  rows: { title: string; cells: Cell[] }[],
  timeZone: string,
): { sample?: PromptLine; withOwnValues?: number } {
  const counts = rows.map(({ cells }) => cells.filter(isOpenToMisreading).length);
  const row = rows[counts.indexOf(Math.max(...counts))];
  const cells = row?.cells.filter(({ type }) => type !== "title") ?? [];
  if (!row || cells.length === 0) return {};
  const values = cells
    .toSorted((a, b) => Number(isOpenToMisreading(b)) - Number(isOpenToMisreading(a)))
    .map((cell) => `${cell.name} ${clip(describeValue(cell, timeZone), MAX_VALUE_LENGTH)}`);
  const text = `${clip(row.title, MAX_VALUE_LENGTH)}: ${listSome(values, MAX_SAMPLE_CELLS)}`;
  const others = rows.filter((each) => each !== row && each.cells.some(({ type }) => type !== "title"));
  return { sample: { label: "One row as read", text }, withOwnValues: others.length };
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
