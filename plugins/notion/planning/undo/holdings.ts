// Whether something that a run made holds anyone else's work by now.
import { fingerprint, quote, unless } from "../../../core/index.ts";
import type { Reader } from "../../client/backend.ts";
import { type BlockTree, flatten, readTree } from "../../client/tree.ts";
import { hasFields, sketchOf } from "../../content/sketch.ts";
import type { Holdings, Thing, WriteOf } from "../../model/changes.ts";
import {
  type BlockView,
  cellNamed,
  type Database,
  isComputed,
  isSameValue,
  isUnset,
  type NotionComment,
  type NotionPage,
  SUBPAGE_TYPES,
} from "../../model/records.ts";
import { withoutNames } from "../cells.ts";
import { Foresight } from "../foresight.ts";

const UNREADABLE = ["forbidden", "not_found", "rejected"];

/** A click below a page's last line leaves one of these. */
function isBlankLine({ type, text, hasChildren }: BlockView): boolean {
  return type === "paragraph" && text === "" && !hasChildren;
}

async function blocksIn(read: Reader, id: string, block?: BlockView): Promise<BlockTree[]> {
  const children = block?.hasChildren === false ? [] : await readTree(read, id);
  return flatten(block ? [{ ...block, children }] : children).map((entry) => entry.block);
}

/** What something holds now, so that a later look can tell what was added. */
export async function readHoldings(
  read: Reader,
  { target, thing }: { target: string; thing: Thing },
): Promise<Holdings> {
  if (thing === "database") {
    const { id, columns } = await read.database(target);
    const rows = (await read.allRows(id).catch(unless("too_large"))) ?? [];
    return { sketches: rows.map(sketchOfRow), columns: columns.map(({ name }) => name) };
  }
  const blocks = await blocksIn(read, target, thing === "block" ? await read.block(target) : undefined);
  const page = thing === "block" ? undefined : await read.uncut(await read.page(target));
  const comments = (await read.comments(target).catch(unless(...UNREADABLE))) ?? [];
  return {
    sketches: [...blocks.map(sketchIn), ...comments.map(({ id }) => id)],
    icon: page?.icon,
    cells: page?.cells.filter((cell) => !isComputed(cell) && !isUnset(cell)).map(withoutNames),
  };
}

function sketchOfRow({ id, editedAt }: NotionPage): string {
  return fingerprint([id, editedAt]).slice(0, 12);
}

/** A sub-page is not entered, so it counts by when it was last edited. */
function sketchIn(block: BlockView): string {
  return SUBPAGE_TYPES.has(block.type) ? fingerprint([block.id, block.editedAt]).slice(0, 12) : sketchOf(block);
}

function areAllAmong(sketches: string[], known: string[]): boolean {
  const unused = Map.groupBy(known, (sketch) => sketch);
  return sketches.every((sketch) => unused.get(sketch)?.pop() !== undefined);
}

/** The first value that is not as it was given, in words. */
export function changedValue(page: NotionPage, { cells = [], icon = null }: Holdings): string | undefined {
  if (page.icon === undefined || !hasFields({ icon: page.icon }, { icon })) return "its icon has changed since";
  const changed = page.cells.find((cell) => {
    // A plain page's title has another name than a row's.
    const given = cell.type === "title" ? cells.find(({ type }) => type === "title") : cellNamed({ cells }, cell.name);
    if (given) return !isSameValue(given.value, cell.value);
    // Notion itself sets a default status, and the far side of a relation.
    const isNotions = page.editedByMaker !== undefined && (cell.type === "status" || cell.type === "relation");
    return !isNotions && !isComputed(cell) && !isUnset(cell);
  });
  return changed && `its ${changed.type === "title" ? "title" : quote(changed.name, 60)} has changed since`;
}

/** What has been added to a page or block, in words. `block` is given for one that is no page. */
export async function addedContent(
  read: Reader,
  foresight: Foresight,
  { target, holds }: WriteOf<"withdraw">,
  block?: BlockView,
): Promise<string | undefined> {
  const blocks = (await blocksIn(read, target, block)).filter(
    (each) => !foresight.hasLeft(each.id) && !isBlankLine(each),
  );
  const sketches = blocks.map((each) => sketchIn(foresight.block(each)));
  if (!areAllAmong(sketches, holds.sketches)) return "it has been written in since";
  const comments = (await read.comments(target).catch(unless(...UNREADABLE))) ?? [];
  const isNew = ({ id }: NotionComment): boolean => !foresight.hasLeft(id) && !holds.sketches.includes(id);
  return comments.some(isNew) ? "it has been commented on since" : undefined;
}

export async function addedToDatabase(
  read: Reader,
  foresight: Foresight,
  { id, columns }: Database,
  holds: Holdings,
): Promise<string | undefined> {
  const added = columns.find(({ name }) => !holds.columns?.includes(name));
  if (added) return `it has the property ${quote(added.name, 60)} now`;
  const rows = (await read.allRows(id).catch(unless("too_large")))?.filter((row) => !foresight.hasLeft(row.id));
  return rows && areAllAmong(rows.map(sketchOfRow), holds.sketches)
    ? undefined
    : "it has rows that are not the batch's";
}
