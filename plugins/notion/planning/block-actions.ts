import { type Details, invalidInput } from "../../core/index.ts";
import { digestOf } from "../client/tree.ts";
import { changeFrom, readBlockChange, readContent } from "../content/blocks.ts";
import { textOf } from "../content/private-format.ts";
import { type Block, blockTypeOf, pointer, stepPointedAt } from "../model/changes.ts";
import type { Description, OperationDraft } from "./draft.ts";
import { contentsBefore, noteUnchecked } from "./losses.ts";
import type { Target } from "./targets.ts";

/** The first block that a series of pointers will make. */
function newBlock([first = ""]: string[]): Target {
  return { kind: "block", id: pointer(stepPointedAt(first) ?? 0), label: "the new block" };
}

function wordsIn(blocks: Block[]): string[] {
  return blocks.flatMap((block) => [textOf(block) || `(${block.type})`, ...wordsIn(block.children)]);
}

/** Blocks given as JSON keep their addresses apart from their words. */
function showAddresses(draft: OperationDraft, content: unknown): void {
  const addresses = JSON.stringify(content).match(/(?<=")(https?|mailto):[^"]+/g);
  if (addresses) draft.show("Links", [...new Set(addresses)].join(" "));
}

function digestBefore(draft: OperationDraft, { id, block }: Target): string | undefined {
  if (!block) noteUnchecked(draft, { id });
  return draft.isFirstToChange(`${id} text`) && block ? digestOf(block) : undefined;
}

export async function appendBlocks(draft: OperationDraft): Promise<Description> {
  const { content } = draft.operation;
  const given = await draft.attempt(() => {
    if (!content) return [];
    const read = readContent(content, draft.planning.backend);
    if (read.length === 0) throw invalidInput("content has no blocks.");
    draft.show("Text", wordsIn(read).join("\n"));
    showAddresses(draft, content);
    return read;
  });
  const blocks = [...(given ?? []), ...(await draft.markdown())];
  const place = await draft.target("parent_id", "block");
  const created = draft.append(place.id, blocks, await draft.placement());
  return { target: newBlock(created), place, subject: blocks[0] && textOf(blocks[0]), data: { created } };
}

function describeFields(draft: OperationDraft, fields: Details, before: string | undefined): string {
  const text = textOf({ type: "", fields, children: [], isPrivate: draft.planning.backend === "cli" });
  if (text) draft.show("Text", before === undefined ? text : `${before} → ${text}`);
  const { rich_text: _words, ...settings } = fields;
  if (!text || Object.keys(settings).length > 0) draft.show("Sets", JSON.stringify(text ? settings : fields));
  else showAddresses(draft, fields);
  return text;
}

export async function updateBlock(draft: OperationDraft): Promise<Description> {
  const { content, markdown } = draft.operation;
  const { backend } = draft.planning;
  const given = content === undefined ? undefined : await draft.attempt(() => readBlockChange(content, backend));
  const blocks = await draft.markdown("As Markdown");
  const block = await draft.target("block_id", "block", markdown !== undefined);
  if (block.isPage && backend === "api") throw invalidInput("That block is a page. Use page.update.");
  const fields = blocks.length > 0 ? changeFrom(blocks, block.block?.type, backend) : (given ?? {});
  // The Markdown says no more than the text and its links do.
  draft.lines.length = 0;
  const subject = describeFields(draft, fields, block.block?.text);
  draft.add({ kind: "updateBlock", target: block.id, fields, was: digestBefore(draft, block) });
  return { target: block, place: block, subject, data: { id: block.id } };
}

export async function deleteBlock(draft: OperationDraft): Promise<Description> {
  const block = await draft.target("block_id", "block");
  const held = await contentsBefore(draft, block);
  draft.add({ kind: "delete", target: block.id, was: digestBefore(draft, block), held });
  draft.isFirstToChange(block.id);
  const description = { target: block, place: block, danger: "with all inside", data: { deleted: true, id: block.id } };
  if (block.block?.type === "child_database") {
    return { ...description, wording: ["Trash", "database"], danger: "with ALL ROWS" };
  }
  return block.isPage ? { ...description, wording: ["Trash", "page"] } : description;
}

export async function moveBlock(draft: OperationDraft): Promise<Description> {
  const isLimited = draft.planning.backend === "api";
  const block = await draft.target("block_id", "block", isLimited);
  const parent = await draft.target("parent_id", "block", isLimited);
  const placement = await draft.placement();
  if (isLimited && (block.kind !== "page" || parent.kind !== "page" || placement.after || placement.before)) {
    throw invalidInput(
      "The official API moves only a whole page, to the end of another. Use block.append and block.delete, or the " +
        `person can set ${draft.planning.context.settingsPath}.backend to "cli".`,
    );
  }
  draft.add({ kind: "move", target: block.id, parent: parent.id, ...placement });
  return {
    target: block,
    place: { id: block.id, label: `${block.label} into ${parent.label}` },
    wording: ["Move", block.isPage ? "page" : "block"],
    parts: [{ target: block.id, request: ["move", parent.id, placement] }],
    data: { moved: true, id: block.id, parent_id: parent.id },
  };
}

export async function uploadFile(draft: OperationDraft): Promise<Description> {
  const file = await draft.attempt(() => draft.upload(draft.text("file")));
  const place = await draft.target("parent_id", "block");
  const blocks = file ? [{ type: blockTypeOf(file), fields: {}, children: [], file }] : [];
  const target = newBlock(draft.append(place.id, blocks, await draft.placement()));
  return { target, place, subject: file?.name, data: { id: target.id, type: blocks[0]?.type } };
}
