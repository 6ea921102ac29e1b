// What a batch does to Notion, step by step. Runs store these as JSON, so a field is never renamed.
import { type Details, ErrandError } from "../../core/index.ts";
import type { Cell, Column } from "./records.ts";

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

/**
 * One change that either happens whole or not at all. Either back end can send any of them. `was` is what the prompt
 * took to be there, `held` has a digest of each thing inside it, and nothing else is destroyed.
 */
export type Write = { target: string } & (
  | { kind: "createPage"; title: string }
  | { kind: "createDatabase"; title: string; columns: Column[] }
  | { kind: "addRow"; title: string; cells: Cell[] }
  | ({ kind: "append"; blocks: Block[] } & Placement)
  | ({ kind: "upload"; file: Upload } & Placement)
  | { kind: "comment" | "reply"; text: string }
  | { kind: "updatePage"; title?: string; icon?: string; was?: string }
  | { kind: "updateRow"; cells: Cell[]; was?: Cell[]; watch?: EditWatch }
  | { kind: "updateBlock"; fields: Details; was?: string }
  | { kind: "renameDatabase"; title: string }
  | { kind: "setColumns"; columns: Column[] }
  | { kind: "dropColumn"; name: string }
  | { kind: "archive" | "delete"; was?: string; held?: string[] }
  | ({ kind: "move"; parent: string } & Placement)
);

/** Deletes what a page held, except `keep`. What is left shows how far it came, so it can start over at any point. */
export interface Clearing {
  kind: "clear";
  target: string;
  keep: string[];
  withSubpages: boolean;
  /** A digest of each block that was there for the prompt, by its id. Format 1 stored none. */
  shown?: Record<string, string>;
}

/** A read, for blocks whose ids Notion does not report when it makes them. */
export interface Listing {
  kind: "listChildren";
  target: string;
}

export type BatchChange = Write | Clearing | Listing;

export type WriteOf<Kind extends Write["kind"]> = Extract<Write, { kind: Kind }>;

const CREATING = ["createPage", "createDatabase", "addRow", "append", "upload", "comment", "reply"] as const;

/** A write that would leave a duplicate if it were sent twice. */
export type Creation = WriteOf<(typeof CREATING)[number]>;

/** A write that leaves Notion in the same state however often it is sent. */
export type Update = Exclude<Write, { kind: Creation["kind"] }>;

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
