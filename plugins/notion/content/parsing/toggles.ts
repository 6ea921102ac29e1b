import type { Block } from "../../model/changes.ts";
import { listIn, MAX_DEPTH, newBlock, spansOf } from "../rich-text.ts";
import { tooDeep } from "./structure.ts";

/** Turns the blocks that stand for the tags of `<details>` into toggles around what lies between them. */
export function nestToggles(blocks: Block[]): Block[] {
  const top: Block[] = [];
  const open: Block[] = [];
  let awaitsTitle = false;
  for (const [index, block] of blocks.entries()) {
    const toggle = open.at(-1);
    const siblings = toggle?.children ?? top;
    const hasSummary = block.type === "<summary>" && blocks[index - 1]?.type === "<details>";
    if (block.type === "<details>") {
      const opened = newBlock("toggle", { rich_text: spansOf("Details") });
      siblings.push(opened);
      if (open.push(opened) > MAX_DEPTH) throw tooDeep();
    } else if (block.type === "</details>") open.pop();
    else if (toggle && hasSummary) toggle.fields = { rich_text: [] };
    else if (toggle && awaitsTitle && block.children.length === 0 && listIn(block.fields.rich_text).length > 0) {
      toggle.fields = { rich_text: block.fields.rich_text };
    } else if (!block.type.startsWith("<")) siblings.push(block);
    awaitsTitle = hasSummary;
  }
  return top;
}
