import type { Block } from "../../model.ts";
import { listIn, MAX_DEPTH, spansOf } from "../rich-text.ts";
import { tooDeep } from "./structure.ts";

/** Turns the blocks that stand for the tags of `<details>` into toggles around what lies between them. */
export function nestToggles(blocks: Block[]): Block[] {
  const top: Block[] = [];
  const open: Block[] = [];
  let awaitsTitle = false;
  for (const block of blocks) {
    const toggle = open.at(-1);
    const siblings = toggle?.children ?? top;
    if (block.type === "<details>") {
      const opened = { type: "toggle", fields: { rich_text: spansOf("Details") }, children: [] };
      siblings.push(opened);
      if (open.push(opened) > MAX_DEPTH) throw tooDeep();
    } else if (block.type === "</details>") open.pop();
    else if (toggle && block.type === "<summary>") toggle.fields = { rich_text: [] };
    else if (toggle && awaitsTitle && block.children.length === 0 && listIn(block.fields.rich_text).length > 0) {
      toggle.fields = { rich_text: block.fields.rich_text };
    } else if (!block.type.startsWith("<")) siblings.push(block);
    awaitsTitle = block.type === "<summary>";
  }
  return top;
}
