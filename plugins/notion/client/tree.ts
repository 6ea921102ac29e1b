import { type Details, fingerprint, unless } from "../../core/index.ts";
import { blockMarkdown } from "../format.ts";
import { type BlockView, SUBPAGE_TYPES } from "../model/records.ts";
import type { Reader } from "./backend.ts";

export interface BlockTree extends BlockView {
  children: BlockTree[];
  /** Why what it holds is missing: Notion refuses to list it, or there were too many to unfold. */
  gap?: "unreadable" | "folded";
}

/** A copy of a synced block whose original is not shared, or a meeting's notes, may claim to hold nothing. */
function holdsTextElsewhere(type: string, fields: Details | undefined): boolean {
  return type === "synced_block" ? Boolean(fields?.synced_from) : type === "meeting_notes" && Boolean(fields?.children);
}

/** The blocks inside a page or block, with what the first `maxUnfolded` of them hold. Sub-pages are not entered. */
export async function readTree(
  read: Reader,
  id: string,
  maxUnfolded = Infinity,
  isWanted: (id: string) => boolean = () => true,
): Promise<BlockTree[]> {
  let unfolded = 0;
  async function unfold(blocks: BlockView[]): Promise<BlockTree[]> {
    const trees: BlockTree[] = [];
    for (const block of blocks) trees.push({ ...block, children: [], ...(await inside(block)) });
    return trees;
  }
  async function inside({ id: blockId, type, fields, hasChildren }: BlockView): Promise<Partial<BlockTree>> {
    if (hasChildren === false && holdsTextElsewhere(type, fields)) return { gap: "unreadable" };
    if (hasChildren === false || SUBPAGE_TYPES.has(type)) return {};
    unfolded += 1;
    if (unfolded > maxUnfolded) return hasChildren ? { gap: "folded" } : {};
    const children = await read.children(blockId).catch(unless("rejected", "not_found", "forbidden"));
    return children ? { children: await unfold(children) } : { gap: "unreadable" };
  }
  return unfold((await read.children(id)).filter((block) => isWanted(block.id)));
}

/** In reading order. */
export function flatten(trees: BlockTree[], depth = 0): { block: BlockTree; depth: number }[] {
  return trees.flatMap((block) => [{ block, depth }, ...flatten(block.children, depth + 1)]);
}

/** Changes when a block's own content does, or that of any block read with it. */
export function digestOf(block: BlockView | BlockTree): string {
  const inner = "children" in block ? block.children.map(digestOf) : [];
  return fingerprint([block.type, blockMarkdown(block), block.checked, inner]).slice(0, 12);
}

/** Whether replacing a page's text must leave the block: nobody knows what it holds, or it holds a sub-page. */
export function mustBeSpared(block: BlockTree, withSubpages: boolean): boolean {
  if (block.gap === "unreadable" || (!withSubpages && SUBPAGE_TYPES.has(block.type))) return true;
  return block.children.some((child) => mustBeSpared(child, withSubpages));
}
