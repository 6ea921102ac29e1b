// What a batch does to Notion, step by step. Runs store these as JSON, so a field is never renamed.
import { type Details, ErrandError } from "../../core/index.ts";
import type { BlockView, Cell, Column, Condition } from "./records.ts";

/** The target of a page that is created at the top level. */
export const WORKSPACE = "workspace";

/** A local file to send. The digest ties the approval to its content. */
export interface Upload {
  path: string;
  name: string;
  mediaType: string | undefined;
  digest: string;
}

export function blockTypeOf({ mediaType }: Upload): "image" | "file" {
  return mediaType?.startsWith("image/") ? "image" : "file";
}

/** A block in the official format, or one that `vibe-notion` was given in its own. */
export interface Block {
  type: string;
  fields: Details;
  children: Block[];
  isPrivate?: boolean;
  /** A local image, which takes a write of its own. */
  file?: Upload;
}

export interface Placement {
  after?: string;
  before?: string;
}

/** Where and from when to look for rows that were edited after they were listed. */
export interface EditWatch {
  databaseId: string;
  since: string;
}

export type Thing = "page" | "row" | "block" | "database";

/** All that a write put into something new. Anything more in it is someone else's work. */
export interface Holdings {
  /** One for each block. */
  sketches: string[];
  /** A page's title, and a row's values. */
  cells?: Cell[];
  icon?: Details | null;
  /** The names of a database's properties. */
  columns?: string[];
}

/** Where a block stood. Notion does not promise to restore it there. */
export interface Spot extends Placement {
  parent: string;
}

export interface ViewDesign {
  title: string;
  type: "table" | "board" | "list" | "calendar" | "timeline" | "gallery";
  where: Condition[];
  sort?: { name: string; descending: boolean };
  /** What a board is grouped by, or the date of a calendar or a timeline. */
  by?: string;
}

/** Takes something to the trash or back. A database goes by its block, and `databaseId` is its own or a row's. */
interface Trashing {
  thing: Thing;
  name: string;
  databaseId?: string;
  /** The page that a new page was made in. */
  parentId?: string;
}

/**
 * One change that either happens whole or not at all. Either back end can send any of them. `was` is what the prompt
 * took to be there, `held` has a digest of each thing inside it, and nothing else is destroyed.
 */
export type Write = { target: string } & (
  | { kind: "createPage"; title: string }
  | { kind: "createDatabase"; title: string; columns: Column[] }
  | { kind: "addRow"; title: string; cells: Cell[]; template?: string }
  | ({ kind: "createView" } & ViewDesign)
  | { kind: "deleteView"; name: string; was?: string; redo: { target: string } & ViewDesign }
  | ({ kind: "append"; blocks: Block[] } & Placement)
  | ({ kind: "upload"; file: Upload } & Placement)
  | { kind: "comment" | "reply"; text: string }
  | { kind: "updatePage"; title?: string; icon?: string; was?: string }
  | { kind: "updateRow"; cells: Cell[]; was?: Cell[]; watch?: EditWatch; databaseId?: string; name?: string }
  | { kind: "updateBlock"; fields: Details; was?: string; type?: string; wasFields?: Details }
  | { kind: "setIcon"; icon: Details | null; was: Details | null }
  | { kind: "renameDatabase"; title: string; was?: string }
  | { kind: "setColumns"; columns: Column[] }
  | { kind: "dropColumn"; name: string }
  | { kind: "archive" | "delete"; was?: string; held?: string[] }
  | ({ kind: "move"; parent: string; isIntoDatabase?: boolean; was?: string } & Placement)
  | ({ kind: "withdraw"; holds: Holdings; watch?: EditWatch } & Trashing)
  | ({ kind: "restore"; holds?: Holdings; spot?: Spot } & Trashing)
  | { kind: "deleteComment"; text: string }
);

/** Deletes what a page held, except `keep`. What is left shows how far it came, so it can start over at any point. */
export interface Clearing {
  kind: "clear";
  target: string;
  keep: string[];
  withSubpages: boolean;
  /** A digest of each block that was there for the prompt, by its id. Format 1 stored none. */
  shown?: Record<string, string>;
  /** All other blocks stay, and are not counted as spared. */
  isOnlyShown?: boolean;
}

/** A read, for blocks whose ids Notion does not report when it makes them. */
export interface Listing {
  kind: "listChildren";
  target: string;
}

/** A read, to tell which of the blocks that were restored to one parent came back elsewhere. */
export interface OrderCheck {
  kind: "checkOrder";
  target: string;
  blocks: ({ id: string; name: string } & Placement)[];
}

/** A wait, since Notion fills a row from its template some time after making it. */
export interface Filling {
  kind: "awaitTemplate";
  target: string;
  blockCount: number;
}

export type BatchChange = Write | Clearing | Listing | OrderCheck | Filling;

/** What takes a step back, or part of one. Blocks that were put inside something new go when that does. */
export type Reversal = Write | ({ kind: "filling"; target: string } & Holdings) | { kind: "remains"; text: string };

export type WriteOf<Kind extends Write["kind"]> = Extract<Write, { kind: Kind }>;

const CREATING = [
  "createPage",
  "createDatabase",
  "createView",
  "addRow",
  "append",
  "upload",
  "comment",
  "reply",
] as const;

/** A write that would leave a duplicate if it were sent twice. */
export type Creation = WriteOf<(typeof CREATING)[number]>;

/** A write that leaves Notion in the same state however often it is sent. */
export type Update = Exclude<Write, { kind: Creation["kind"] }>;

export function isWrite(change: BatchChange): change is Write {
  return !["clear", "listChildren", "checkOrder", "awaitTemplate"].includes(change.kind);
}

export function isCreation(change: BatchChange): change is Creation {
  return (CREATING as readonly string[]).includes(change.kind);
}

/** The ids that an earlier step made, or undefined if it has not been done. */
export type MadeBy = (step: number) => string[] | undefined;

/** Stands where an id goes, for the `at`th id that an earlier step will make, or for all of them. */
export function pointer(step: number, at: number | "all" = 0): string {
  return `$step:${step}:${at}`;
}

export function stepPointedAt(id: string): number | undefined {
  return id.startsWith("$step:") ? Number(id.split(":")[1]) : undefined;
}

/** The real ids behind an id or a pointer. None, if they were never made. */
export function follow(id: string, madeBy: MadeBy): string[] {
  const step = stepPointedAt(id);
  if (step === undefined) return [id];
  const [made, at] = [madeBy(step) ?? [], id.split(":")[2]];
  return at === "all" ? made : made.slice(Number(at), Number(at) + 1);
}

/** The change with real ids for its pointers. Only fields that hold ids are touched, so text stays text. */
export function withRealIds(change: BatchChange, madeBy: MadeBy): BatchChange {
  const allReal = (id: string): [string, ...string[]] => {
    const [first, ...rest] = follow(id, madeBy);
    if (first) return [first, ...rest];
    throw new ErrandError("missing_reference", "It refers to something that was skipped, or whose id is not known.");
  };
  const real = (id: string): string => allReal(id)[0];
  const resolved = { ...change, target: real(change.target) };
  if ("parent" in resolved) resolved.parent = real(resolved.parent);
  if ("after" in resolved) resolved.after &&= real(resolved.after);
  if ("before" in resolved) resolved.before &&= real(resolved.before);
  if ("databaseId" in resolved) resolved.databaseId &&= real(resolved.databaseId);
  if ("keep" in resolved) resolved.keep = resolved.keep.flatMap(allReal);
  if ("columns" in resolved) {
    resolved.columns = resolved.columns.map((column) => ({
      ...column,
      related: column.related && real(column.related),
    }));
  }
  if ("cells" in resolved) {
    resolved.cells = resolved.cells.map((cell) =>
      cell.type === "relation" && Array.isArray(cell.value) ? { ...cell, value: cell.value.map(real) } : cell,
    );
  }
  return resolved;
}

export function thingOf({ type, isRow }: BlockView): Thing {
  if (type === "child_database") return "database";
  if (type !== "child_page") return "block";
  return isRow ? "row" : "page";
}
