// What Notion holds, in one form for both back ends.
import { type Details, isRecord, MINUTE } from "../../core/index.ts";
import type { OptionColor } from "./official.ts";

export type BackendName = "api" | "cli";

export const SUBPAGE_TYPES = new Set(["child_page", "child_database"]);

export interface SearchHit {
  id: string;
  title: string;
  /** `vibe-notion` does not say. */
  type?: "page" | "database";
  isTrashed?: boolean;
}

/** A database property, with the official name for its type. */
export interface Column {
  name: string;
  type: string;
  /** Notion's id for it, or the key that an operation gave a new one. */
  key?: string;
  /** The name that it has before this write, if it exists. */
  formerName?: string;
  options?: string[];
  /** By option. */
  colors?: Record<string, OptionColor>;
  /** The database that a relation points to. */
  related?: string;
  /** Further settings in the official format, such as a number's format. */
  config?: Details;
  /** As read: how a number is shown, such as `percent` or `euro`. */
  format?: string;
  /** A write changes only its name. */
  keepsDefinition?: boolean;
}

/** Each end is `YYYY-MM-DD`, or a local time with its offset. */
export type DateRange = { start: string; end?: string };

export interface Cell {
  name: string;
  type: string;
  /** People and related pages are ids. */
  value: string | number | boolean | string[] | DateRange | null;
  /** It is shown as a percentage, so that 0.75 is 75%. */
  isPercent?: boolean;
  /** What to call each of those ids. */
  names?: string[];
  /** In a write: the list keeps what it holds, less these, and `value` is added to it. */
  remove?: string[];
  removedNames?: string[];
  /** A text's styles, links and mentions, if it has any, as they are sent. */
  spans?: unknown[];
  /** As read: Notion gave only the start of it. */
  isCut?: boolean;
  /** As read: Notion could not work it out, which is not the same as empty. */
  isUncomputed?: boolean;
  /** As read: the type that a formula or rollup comes to, and whether it is a list of them. */
  result?: { type: string; isList: boolean };
}

export interface NotionPage {
  id: string;
  title: string;
  /** Set for a row. */
  databaseId?: string;
  /** The page that it is in. */
  parentId?: string;
  /** As it is sent. Undefined for an uploaded one, which cannot be. */
  icon?: Details | null;
  /** Set if its maker was the last to edit it: in the minute of its making, or later. */
  editedByMaker?: "at_once" | "later";
  cells: Cell[];
  /** By Notion's clock, in whole minutes. */
  editedAt?: string;
  isTrashed?: boolean;
}

export interface BlockView {
  id: string;
  /** As the official API names it. */
  type: string;
  text: string;
  checked?: boolean;
  /** `vibe-notion` tells none of the rest. */
  fields?: Details;
  hasChildren?: boolean;
  /** The page or block that it is in. */
  parentId?: string;
  isRow?: boolean;
  editedAt?: string;
  isTrashed?: boolean;
}

export interface Database {
  /** The data source, which `vibe-notion` calls the collection. */
  id: string;
  title: string;
  columns: Column[];
  /** The block that shows it. */
  blockId?: string;
  isTrashed?: boolean;
}

export interface NotionComment {
  id: string;
  text: string;
  discussionId?: string;
  /** The page or block that it is on. */
  blockId?: string;
  markdown?: string;
  author?: string;
  createdAt?: number;
}

export interface Member {
  id: string;
  name: string;
  email?: string;
}

/** What is known of the key. */
export interface Integration {
  /** It belongs to the workspace, and acts for nobody. */
  isInternal: boolean;
  ownerId?: string;
  maxUploadBytes?: number;
}

/** One test that a row must pass, in Notion's own operator words. */
export interface Condition extends Pick<Cell, "name" | "type" | "result"> {
  operator: string;
  /** None for an operator such as `is_empty`. */
  value?: string | number | boolean;
  /** In place of `value`: it passes with any of them. */
  anyOf?: (string | number | boolean)[];
  /** In place of either: the person's own days that pass. Notion would take a time's day in UTC. */
  days?: DaySpan[];
}

/** Both ends count, and either may be open. */
export interface DaySpan {
  first?: string;
  last?: string;
}

/** A saved way to look at a database. */
export interface View {
  id: string;
  name: string;
  type: string;
  databaseId?: string;
  /** Changes when anyone changes the view. */
  digest: string;
}

export interface Template {
  id: string;
  name: string;
  isDefault: boolean;
}

export function cellNamed({ cells }: Pick<NotionPage, "cells">, name: string): Cell | undefined {
  return cells.find((cell) => cell.name === name);
}

export function listIn(cell: Cell | undefined): string[] {
  return Array.isArray(cell?.value) ? cell.value : [];
}

export function isEmptyValue(value: Cell["value"]): boolean {
  return value === null || value === "" || (Array.isArray(value) && value.length === 0);
}

/** Notion keeps times to the minute and spells them its own way, and promises no order in a list. */
function comparable(value: Cell["value"]): string {
  if (isEmptyValue(value)) return "";
  if (Array.isArray(value)) return JSON.stringify(value.toSorted());
  if (!isRecord(value)) return String(value);
  const instant = (date = ""): string | number => (date.includes("T") ? Math.floor(Date.parse(date) / MINUTE) : date);
  return `${instant(value.start)} ${instant(value.end)}`;
}

export function isSameValue(first: Cell["value"], second: Cell["value"]): boolean {
  return comparable(first) === comparable(second);
}

/** A list after a write that adds to it or takes from it. Any other write stands as it is. */
export function appliedTo(held: Cell | undefined, { remove, removedNames: _names, ...cell }: Cell): Cell {
  if (!remove) return cell;
  const kept = listIn(held).filter((entry) => !remove.includes(entry));
  return { name: cell.name, type: cell.type, value: [...new Set([...kept, ...listIn(cell)])] };
}

/** Whether Notion works the value out itself. */
export function isComputed({ type }: Pick<Column, "type">): boolean {
  return /^(formula|rollup|unique_id|created_|last_edited_|button|verification)/.test(type);
}

/** Whether nobody has put anything in it. */
export function isUnset({ value }: Cell): boolean {
  return value === false || isEmptyValue(value);
}

/** Gives 0.011 for 1.1%, where dividing would give 0.011000000000000001. */
export function movePoint(value: number, places: number): number {
  const [mantissa, exponent] = value.toExponential().split("e");
  return Number(`${mantissa}e${Number(exponent) + places}`);
}

export function percentOf(value: number): string {
  return `${movePoint(value, 2)}%`;
}

/** A row says nothing of how its numbers are shown, but its database does. */
export function withFormats(row: NotionPage, { columns }: Database): NotionPage {
  const percents = columns.filter(({ format }) => format === "percent").map(({ name }) => name);
  return {
    ...row,
    cells: row.cells.map((cell) => (percents.includes(cell.name) ? { ...cell, isPercent: true } : cell)),
  };
}
