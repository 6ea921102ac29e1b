import { invalidInput } from "../../core/index.ts";
import { readBlockChange, readContent } from "../content/blocks.ts";
import { textOf } from "../content/private-format.ts";
import { pointer, stepPointedAt, WORKSPACE } from "../model.ts";
import { blockTypeOf } from "../resolve/files.ts";
import type { Draft, Outline } from "./draft.ts";
import { labelOf, type Thing } from "./targets.ts";

const LONGEST_TEXT = 100_000;
const EMOJI = /^(\p{RGI_Emoji}|\p{Extended_Pictographic})$/v;

const TOP_LEVEL = { id: WORKSPACE, label: "the workspace's top level" };

function bounded(text: string, field: string): string {
  if (text.length > LONGEST_TEXT) throw invalidInput(`${field} is over the limit of ${LONGEST_TEXT} characters.`);
  return text;
}

/** The first block that a series of pointers will make. */
function newBlock([first = ""]: string[]): Thing {
  return { kind: "block", id: pointer(stepPointedAt(first) ?? 0), label: "a new block" };
}

export async function createPage(draft: Draft): Promise<Outline> {
  const blocks = await draft.markdown();
  const place = draft.operation.parent ? await draft.target("parent", "page") : TOP_LEVEL;
  const title = bounded(draft.text("title"), "title");
  const id = pointer(draft.add({ kind: "createPage", target: place.id, title }));
  draft.append(id, blocks);
  const thing = { kind: "page", id, label: `new ${labelOf(title)}`, isPage: true } as const;
  return { thing, place, subject: title, data: { id, title, type: "page" } };
}

export async function updatePage(draft: Draft): Promise<Outline> {
  const { title, replaceContent, deleteSubpages = false } = draft.operation;
  const icon = draft.operation.icon?.trim();
  await draft.attempt(() => {
    if (icon && !EMOJI.test(icon)) throw invalidInput("icon must be one emoji.");
  });
  const blocks = await draft.markdown();
  const page = await draft.target("page_id", "page");
  const outline = { thing: page, place: page, subject: title ?? icon, data: { id: page.id, title, type: "page" } };
  if (title || icon) draft.add({ kind: "updatePage", target: page.id, title: title && bounded(title, "title"), icon });
  if (!replaceContent) {
    if (!title && !icon) throw invalidInput("page.update has nothing to change.");
    return outline;
  }
  // The old text goes last, so that a batch which stops half-way has lost nothing.
  const keep = draft.append(page.id, blocks);
  const cleared = draft.add({ kind: "clear", target: page.id, keep, withSubpages: deleteSubpages });
  const danger = deleteSubpages ? "Replace text AND TRASH SUB-PAGES" : "Replace text, keeping sub-pages";
  return { ...outline, danger, data: { ...outline.data, kept: [pointer(cleared, "all")] } };
}

export async function archivePage(draft: Draft): Promise<Outline> {
  const page = await draft.target("page_id", "page");
  draft.add({ kind: "archive", target: page.id });
  draft.bench.lastChange.set(page.id, draft.index);
  return { thing: page, place: page, danger: "Trash pages", data: { archived: true, id: page.id } };
}

export async function appendBlocks(draft: Draft): Promise<Outline> {
  const { content } = draft.operation;
  const given = await draft.attempt(() => {
    const read = readContent(content, draft.bench.backend);
    if (content && read.length === 0) throw invalidInput("content has no blocks.");
    return read;
  });
  const blocks = [...(given ?? []), ...(await draft.markdown())];
  const place = await draft.target("parent_id", "block");
  const created = draft.append(place.id, blocks, draft.position());
  return { thing: newBlock(created), place, subject: blocks[0] && textOf(blocks[0]), data: { created } };
}

export async function updateBlock(draft: Draft): Promise<Outline> {
  const { content } = draft.operation;
  const fields = content ? await draft.attempt(() => readBlockChange(content, draft.bench.backend)) : undefined;
  const block = await draft.target("block_id", "block");
  if (block.isPage && draft.bench.backend === "api") throw invalidInput("That block is a page. Use page.update.");
  draft.add({ kind: "updateBlock", target: block.id, fields: fields ?? {} });
  const subject = textOf({ type: "", fields: fields ?? {}, children: [], isPrivate: draft.bench.backend === "cli" });
  return { thing: block, place: block, subject, data: { id: block.id } };
}

export async function deleteBlock(draft: Draft): Promise<Outline> {
  const block = await draft.target("block_id", "block");
  draft.add({ kind: "delete", target: block.id });
  draft.bench.lastChange.set(block.id, draft.index);
  const danger = "Delete blocks with all they hold";
  return { thing: block, place: block, danger, data: { deleted: true, id: block.id } };
}

export async function moveBlock(draft: Draft): Promise<Outline> {
  const isLimited = draft.bench.backend === "api";
  const block = await draft.target("block_id", "block", isLimited);
  const parent = await draft.target("parent_id", "block", isLimited);
  const position = draft.position();
  if (isLimited && (block.kind !== "page" || parent.kind !== "page" || position.after || position.before)) {
    throw invalidInput(
      "The official API moves only a whole page, to the end of another. Use block.append and block.delete, or the " +
        `person can set ${draft.bench.context.settingsPath}.backend to "cli".`,
    );
  }
  draft.add({ kind: "move", target: block.id, parent: parent.id, ...position });
  const place = { id: block.id, label: `${block.label} into ${parent.label}` };
  return { thing: block, place, data: { moved: true, id: block.id, parent_id: parent.id } };
}

export async function uploadFile(draft: Draft): Promise<Outline> {
  const file = await draft.attempt(() => draft.upload(draft.text("file")));
  const place = await draft.target("parent_id", "block");
  const blocks = file ? [{ type: blockTypeOf(file), fields: {}, children: [], file }] : [];
  const thing = newBlock(draft.append(place.id, blocks, draft.position()));
  return { thing, place, data: { id: thing.id, type: blocks[0]?.type } };
}

export async function createComment(draft: Draft): Promise<Outline> {
  const isReply = draft.operation.discussion !== undefined;
  const place = await (isReply ? draft.target("discussion", "discussion") : draft.target("page", "page"));
  const text = bounded(draft.text("text"), "text");
  const step = draft.add({ kind: isReply ? "reply" : "comment", target: place.id, text });
  const thing = { kind: "discussion", id: pointer(step, 1), label: "a new discussion" } as const;
  return { thing, place, subject: text, data: { id: pointer(step), discussion_id: thing.id, text } };
}
