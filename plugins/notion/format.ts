import {
  describeDay,
  describeTime,
  type Details,
  formatTime,
  isRecord,
  joinParts,
  MINUTE,
  offsetAt,
  oneLine,
  plural,
  quote,
  wallTime,
} from "../core/index.ts";
import { blockText } from "./content/to-markdown.ts";
import {
  type BlockView,
  type Cell,
  type Column,
  listIn,
  type NotionComment,
  type NotionPage,
  percentOf,
  type SearchHit,
} from "./model/records.ts";

const MAX_CELL_LENGTH = 200;
const MAX_BLOCK_LENGTH = 4000;

export const TRASHED = "(in the trash)";

/** Such as `2027-05-03T19:30:00-07:00`. */
export function localTime(instant: number, timeZone: string): string {
  const minutes = Math.round(offsetAt(instant, timeZone) / MINUTE);
  const offset = new Date(Math.abs(minutes) * MINUTE).toISOString().slice(11, 16);
  return `${new Date(wallTime(instant, timeZone)).toISOString().slice(0, 19)}${minutes < 0 ? "-" : "+"}${offset}`;
}

export function hitLine({ id, title, type, isTrashed }: SearchHit): string {
  return joinParts([id, type, quote(title, 120), isTrashed && TRASHED], " ");
}

export function columnLine({ name, type, options = [], related, format }: Column): string {
  const choices = options.map((option) => quote(option, 100)).join(", ");
  return joinParts([`${quote(name, 100)} ${type}`, choices, format, related && `rows of ${related}`], ": ");
}

/** The value with names in place of ids, where they are known. */
export function shownValue({ value, names }: Cell): Cell["value"] {
  return names ?? value;
}

function valueText(cell: Cell, maxLength: number): string {
  const value = shownValue(cell);
  if (cell.isUncomputed) return "(Notion could not compute it)";
  if (cell.isPercent && typeof value === "number") return percentOf(value);
  if (typeof value === "string") return value && quote(value, maxLength);
  if (Array.isArray(value)) return value.map((entry) => quote(String(entry), 100)).join(", ");
  if (isRecord(value)) return oneLine(joinParts([value.start, value.end], " to "));
  return value === null ? "" : String(value);
}

export function describeDate(date: string, timeZone: string): string {
  if (!date.includes("T")) return describeDay(Date.parse(date), "UTC");
  return `${describeTime(Date.parse(date), timeZone)} (${timeZone})`;
}

/** A value in plain words, for a prompt: whole, and a date with its weekday. */
export function describeValue(cell: Cell, timeZone: string): string {
  const value = shownValue(cell);
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (cell.isPercent && typeof value === "number") return percentOf(value);
  const ids = !cell.names && ["relation", "people"].includes(cell.type) ? listIn(cell).length : 0;
  if (ids > 0) return cell.type === "people" ? plural(ids, "person", "people") : `${ids} related`;
  if (isRecord(value))
    return [value.start, value.end ?? []]
      .flat()
      .map((date) => describeDate(date, timeZone))
      .join(" to ");
  return [value ?? []].flat().join(", ") || "(empty)";
}

/** The values that are set, without the title. */
export function cellTexts({ cells }: NotionPage, maxLength = MAX_CELL_LENGTH): string[] {
  return cells.flatMap((cell) => {
    const text = cell.type === "title" ? "" : valueText(cell, maxLength);
    return text ? `${oneLine(cell.name)}: ${text}` : [];
  });
}

export function rowLine(row: NotionPage): string {
  return joinParts([`${row.id} ${quote(row.title, 120)}`, ...cellTexts(row)]);
}

export function rowItem({ id, title, cells }: NotionPage): Details {
  return { id, title, properties: Object.fromEntries(cells.map((cell) => [cell.name, shownValue(cell)])) };
}

/** A block's own content, with its links and styles where the back end tells them. */
export function blockMarkdown({ id, type, text, fields }: BlockView): string {
  return fields ? blockText({ id, type, fields }) : text;
}

export function blockLine(block: BlockView, depth: number, mark?: string): string {
  const { id, type, checked } = block;
  const box = checked !== undefined && (checked ? "[x]" : "[ ]");
  const text = blockMarkdown(block);
  return "  ".repeat(depth) + joinParts([id, oneLine(type, 40), box, text && quote(text, MAX_BLOCK_LENGTH), mark], " ");
}

export function commentLine(comment: NotionComment, timeZone: string): string {
  const { discussionId, author, createdAt, text, markdown = text } = comment;
  return joinParts([
    discussionId && `discussion ${discussionId}`,
    createdAt !== undefined && formatTime(createdAt, timeZone),
    author && quote(author, 60),
    quote(markdown, MAX_BLOCK_LENGTH),
  ]);
}
