import { type Details, isRecord, joinParts, oneLine, quote } from "../core/index.ts";
import type { BlockView, Hit, Page } from "./client/backend.ts";
import type { Cell, Column } from "./model.ts";

const LONGEST_CELL = 200;
const LONGEST_BLOCK = 4000;

export function hitLine({ id, title, type }: Hit): string {
  return joinParts([id, type, quote(title, 120)], " ");
}

export function columnLine({ name, type, options = [], related }: Column): string {
  const choices = options.map((option) => quote(option, 100)).join(", ");
  return joinParts([`${quote(name, 100)} ${type}`, choices, related && `rows of ${related}`], ": ");
}

function valueText({ value }: Cell, longest: number): string {
  if (typeof value === "string") return value && quote(value, longest);
  if (Array.isArray(value)) return value.map((entry) => quote(String(entry), 100)).join(", ");
  if (isRecord(value)) return oneLine(joinParts([value.start, value.end], " to "));
  return value === null ? "" : String(value);
}

/** The values that are set, without the title. */
export function cellTexts({ cells }: Page, longest = LONGEST_CELL): string[] {
  return cells.flatMap((cell) => {
    const text = cell.type === "title" ? "" : valueText(cell, longest);
    return text ? `${oneLine(cell.name)}: ${text}` : [];
  });
}

export function rowLine(row: Page): string {
  return joinParts([`${row.id} ${quote(row.title, 120)}`, ...cellTexts(row)]);
}

export function rowItem({ id, title, cells }: Page): Details {
  return { id, title, properties: Object.fromEntries(cells.map(({ name, value }) => [name, value])) };
}

export interface OutlineEntry extends BlockView {
  depth: number;
  /** It may hold blocks that were not read. */
  isFolded: boolean;
}

export function blockLine({ id, type, text, checked, depth, isFolded }: OutlineEntry): string {
  const box = checked !== undefined && (checked ? "[x]" : "[ ]");
  const parts = [id, oneLine(type, 40), box, text && quote(text, LONGEST_BLOCK), isFolded && "[+]"];
  return "  ".repeat(depth) + joinParts(parts, " ");
}
