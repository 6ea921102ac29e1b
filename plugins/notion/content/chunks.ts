import { invalidInput } from "../../core/index.ts";
import { type Block, pointer, type Position, type Write } from "../model.ts";
import { LARGEST_REQUEST, MOST_ITEMS, sizeOf } from "./rich-text.ts";

const MOST_BLOCKS = 1000;
const LEVELS_BELOW = 2;

/** Records a write as the next step, and returns that step's position. */
export type AddStep = (write: Write) => number;

/** What is left of the limits on one request. */
interface Room {
  blocks: number;
  bytes: number;
}

function countOf(block: Block): number {
  return block.children.reduce((sum, child) => sum + countOf(child), 1);
}

function fitsWhole({ file, children }: Block, levels: number): boolean {
  if (file || children.length > (levels > 0 ? MOST_ITEMS : 0)) return false;
  return children.every((child) => fitsWhole(child, levels - 1));
}

function take(room: Room, block: Block): boolean {
  const [blocks, bytes] = [room.blocks - countOf(block), room.bytes - sizeOf(block)];
  if (blocks < 0 || bytes < 0) return false;
  Object.assign(room, { blocks, bytes });
  return true;
}

function emptyRoom(): Room {
  return { blocks: MOST_BLOCKS, bytes: LARGEST_REQUEST };
}

/** The block with as many of its first children as one request can carry, and the children that must follow. */
function trim(block: Block): { sent: Block; rest: Block[] } {
  const room = emptyRoom();
  if (!take(room, { ...block, children: [] })) throw invalidInput("One block is larger than Notion accepts. Split it.");
  const cut = block.children.findIndex(
    (child, index) => index >= MOST_ITEMS || !fitsWhole(child, LEVELS_BELOW - 1) || !take(room, child),
  );
  if (cut === -1) return { sent: block, rest: [] };
  return { sent: { ...block, children: block.children.slice(0, cut) }, rest: block.children.slice(cut) };
}

/**
 * Adds the writes that put any tree of blocks under `target`, each within Notion's limits. Notion reports only the
 * ids of a request's top level, so only there can children be left for later. Returns pointers to the top level.
 */
export function appendInChunks(target: string, blocks: Block[], position: Position, addStep: AddStep): string[] {
  const created: string[] = [];
  let place = position;
  let waiting: ReturnType<typeof trim>[] = [];
  let room = emptyRoom();

  const add = (write: Write, count: number): number => {
    const step = addStep(write);
    created.push(pointer(step, "all"));
    if (place.after) place = { after: pointer(step, count - 1) };
    return step;
  };
  const flush = (): void => {
    if (waiting.length === 0) return;
    const step = add({ kind: "append", target, blocks: waiting.map(({ sent }) => sent), ...place }, waiting.length);
    waiting.forEach(({ rest }, at) => appendInChunks(pointer(step, at), rest, {}, addStep));
    [waiting, room] = [[], emptyRoom()];
  };

  for (const block of blocks) {
    if (block.file) {
      flush();
      add({ kind: "upload", target, file: block.file, ...place }, 1);
      continue;
    }
    const trimmed = trim(block);
    if (waiting.length === MOST_ITEMS || !take(room, trimmed.sent)) {
      flush();
      take(room, trimmed.sent);
    }
    waiting.push(trimmed);
  }
  flush();
  return created;
}
