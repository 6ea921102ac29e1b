import { invalidInput } from "../../core/index.ts";
import { type Block, type Listing, pointer, type Placement, type Write } from "../model/changes.ts";
import { blockAddress, soleAddress } from "./links.ts";
import { MAX_LIST_LENGTH, MAX_REQUEST_BYTES, sizeOf } from "./rich-text.ts";

const MAX_REQUEST_BLOCKS = 1000;
const MAX_LEVELS_BELOW = 2;

/** Records a change as the next step, and returns that step's position. */
export type AddStep = (change: Write | Listing) => number;

/** What is left of the limits on one request. */
class Room {
  #blocks = MAX_REQUEST_BLOCKS;
  #bytes = MAX_REQUEST_BYTES;

  /** Makes room for a block and all inside it, if there is enough. */
  take(block: Block): boolean {
    let [blocks, bytes] = [this.#blocks, this.#bytes];
    const fits = ({ type, fields, children }: Block): boolean => {
      [blocks, bytes] = [blocks - 1, bytes - sizeOf({ type, [type]: fields, children: [] })];
      return blocks >= 0 && bytes >= 0 && children.every(fits);
    };
    if (!fits(block)) return false;
    [this.#blocks, this.#bytes] = [blocks, bytes];
    return true;
  }
}

function fitsWhole({ file, children }: Block, levels: number): boolean {
  if (file || children.length > (levels > 0 ? MAX_LIST_LENGTH : 0)) return false;
  return children.every((child) => fitsWhole(child, levels - 1));
}

/** The least that Notion takes: every column of a list, a column's first block, a table's first row. */
function leastOf(block: Block): Block {
  if (block.children.length === 0) return block;
  const needed = { column_list: block.children.length, column: 1, table: 1 }[block.type] ?? 0;
  return { ...block, children: block.children.slice(0, needed).map(leastOf) };
}

/** As much of a block as one request can carry. */
function firstPartOf(block: Block): Block {
  if (fitsWhole(block, MAX_LEVELS_BELOW) && new Room().take(block)) return block;
  const [room, least] = [new Room(), leastOf(block)];
  if (!room.take(least)) throw invalidInput("One block is larger than Notion accepts. Split it.");
  const children = [...least.children];
  for (const child of block.children.slice(children.length, MAX_LIST_LENGTH)) {
    if (!fitsWhole(child, MAX_LEVELS_BELOW - 1) || !room.take(child)) break;
    children.push(child);
  }
  return { ...block, children };
}

/** Adds what `sent` left out of `block`. Notion reports only the ids of a request's top level, so others are read. */
function complete(id: string, block: Block, sent: Block, addStep: AddStep): void {
  if (sent === block) return;
  if (sent.children.some((child, index) => !isWhole(child, block.children[index]))) {
    const listing = addStep({ kind: "listChildren", target: id });
    for (const [index, child] of sent.children.entries()) {
      complete(pointer(listing, index), block.children[index] ?? child, child, addStep);
    }
  }
  addAppends(id, block.children.slice(sent.children.length), {}, addStep);
}

function isWhole(sent: Block, block = sent): boolean {
  if (sent.children.length !== block.children.length) return false;
  return sent === block || sent.children.every((child, index) => isWhole(child, block.children[index]));
}

/** Adds the steps that put a tree of blocks under `target` within Notion's limits, and points to its top level. */
export function addAppends(target: string, blocks: Block[], placement: Placement, addStep: AddStep): string[] {
  const created: string[] = [];
  let place = placement;
  for (let start = 0; start < blocks.length;) {
    const room = new Room();
    const sent: Block[] = [];
    const file = blocks[start]?.file;
    for (const block of blocks.slice(start, start + MAX_LIST_LENGTH)) {
      const part = block.file ? undefined : firstPartOf(block);
      if (!part || !room.take(part)) break;
      sent.push(part);
    }
    const step = addStep(
      file ? { kind: "upload", target, file, ...place } : { kind: "append", target, blocks: sent, ...place },
    );
    const count = file ? 1 : sent.length;
    created.push(pointer(step, "all"));
    if (place.after) place = { after: pointer(step, count - 1) };
    for (const [index, part] of sent.entries()) {
      complete(pointer(step, index), blocks[start + index] ?? part, part, addStep);
    }
    start += count;
  }
  return created;
}

/**
 * Adds the steps that write a page's new content, and returns what must be kept when the old is cleared. A block
 * of the page that the content links to on a line of its own stays where it is, and the rest is written around it.
 */
export function addReplacement(target: string, blocks: Block[], existingIds: string[], addStep: AddStep): string[] {
  const existing = new Map(existingIds.map((id) => [blockAddress(id), id]));
  const kept: string[] = [];
  let start = 0;
  for (const [index, block] of blocks.entries()) {
    const address = soleAddress(block) ?? "";
    const id = existing.get(address);
    if (id === undefined) continue;
    existing.delete(address);
    kept.push(...addAppends(target, blocks.slice(start, index), { before: id }, addStep), id);
    start = index + 1;
  }
  return [...kept, ...addAppends(target, blocks.slice(start), {}, addStep)];
}
