import { type Details, fingerprint, invalidInput, listSome, quote, unless } from "../../core/index.ts";
import { digestOf } from "../client/tree.ts";
import { changeFrom, readBlockChange, readContent } from "../content/blocks.ts";
import { textOf } from "../content/private-format.ts";
import { type Block, blockTypeOf, pointer, stepPointedAt, thingOf } from "../model/changes.ts";
import { type BlockView, type Cell, isComputed, isUnset } from "../model/records.ts";
import { describeBlockChange } from "./block-changes.ts";
import type { Description, OperationDraft } from "./draft.ts";
import { contentsBefore, noteUnchecked } from "./losses.ts";
import { labelOfNew, type Target } from "./targets.ts";

/** The first block that a series of pointers will make. */
function firstOf([first = ""]: string[], [block]: Block[]): Target {
  const label = labelOfNew(block?.file?.name ?? (block ? textOf(block) : ""), block?.type);
  return { kind: "block", id: pointer(stepPointedAt(first) ?? 0), label };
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
    draft.showBlocks(read);
    return read;
  });
  const blocks = [...(given ?? []), ...(await draft.markdown())];
  const place = await draft.target("parent_id", "block");
  const created = draft.append(place.id, blocks, await draft.placement());
  return { target: firstOf(created, blocks), place, subject: blocks[0] && textOf(blocks[0]), data: { created } };
}

/** Resolves to the block's new words. */
function describeFields(draft: OperationDraft, fields: Details, held: BlockView | undefined): string {
  const { backend, foresight } = draft.planning;
  const text = textOf({ type: "", fields, children: [], isPrivate: backend === "cli" });
  if (backend === "api") {
    // The heading has the block's words as they are.
    const lines = describeBlockChange(held && foresight.block(held).fields, fields);
    draft.lines.push(
      ...lines.filter((line) => typeof line === "string" || line.label !== "Was" || line.text.length > 60),
    );
  } else {
    if (text) draft.show("Will read", text);
    const isOnlyText = fingerprint(fields) === fingerprint({ properties: { title: [[text]] } });
    if (!isOnlyText) draft.show("Sets", JSON.stringify(fields));
  }
  return text;
}

export async function updateBlock(draft: OperationDraft): Promise<Description> {
  const { content, markdown } = draft.operation;
  const { backend } = draft.planning;
  const given = content === undefined ? undefined : await draft.attempt(() => readBlockChange(content, backend));
  const blocks = await draft.readMarkdown();
  const block = await draft.target("block_id", "block", markdown !== undefined);
  if (block.isPage && backend === "api") throw invalidInput("That block is a page. Use page.update.");
  const fields = blocks.length > 0 ? changeFrom(blocks, block.block?.type, backend) : (given ?? {});
  const subject = describeFields(draft, fields, block.block);
  draft.add({ kind: "updateBlock", target: block.id, fields, was: digestBefore(draft, block) });
  return { target: block, place: block, subject, sets: Object.keys(fields), data: { id: block.id } };
}

export async function deleteBlock(draft: OperationDraft): Promise<Description> {
  const block = await draft.target("block_id", "block");
  const held = await contentsBefore(draft, block);
  draft.add({ kind: "delete", target: block.id, was: digestBefore(draft, block), held });
  draft.isFirstToChange(block.id);
  const description = {
    target: block,
    place: block,
    danger: "with all inside",
    sets: ["trashed"],
    data: { deleted: true, id: block.id },
  };
  if (block.block?.type === "child_database") {
    return { ...description, wording: ["Trash", "database"], danger: "with ALL ROWS" };
  }
  return block.isPage ? { ...description, wording: ["Trash", "page"] } : description;
}

/** A database goes by its block, its data source or a `$ref:`. */
async function findDestination(draft: OperationDraft): Promise<Target> {
  const { backend, targets } = draft.planning;
  if (targets.isReferenceTo(draft.text("parent_id"), "database")) return draft.target("parent_id", "database");
  const found = await draft.target("parent_id", "block", backend === "api").catch(unless("not_found"));
  return found && found.block?.type !== "child_database" ? found : draft.target("parent_id", "database");
}

/** The values of a row for which the place that it moves to has no property. */
async function valuesAtRisk({ planning }: OperationDraft, { id, block }: Target, parent: Target): Promise<string[]> {
  const cells = block?.isRow ? planning.foresight.page(await planning.read.page(id)).cells : [];
  const columns = parent.kind === "database" ? (parent.database?.columns ?? []) : [];
  const hasPlace = (cell: Cell): boolean => columns.some(({ name, type }) => name === cell.name && type === cell.type);
  return cells.flatMap((cell) =>
    cell.type === "title" || isComputed(cell) || isUnset(cell) || hasPlace(cell) ? [] : quote(cell.name, 40),
  );
}

export async function moveBlock(draft: OperationDraft): Promise<Description> {
  const isLimited = draft.planning.backend === "api";
  const block = await draft.target("block_id", "block", isLimited);
  const parent = await findDestination(draft);
  const isIntoDatabase = parent.kind === "database" || undefined;
  if (isIntoDatabase && !isLimited) throw invalidInput("Moving a page into a database needs the api back end.");
  const placement = await draft.placement();
  if (isLimited && (block.kind !== "page" || parent.kind === "block" || placement.after || placement.before)) {
    throw invalidInput(
      "The official API moves only a whole page, to the end of another or into a database. Use block.append and block.delete, or the " +
        `person can set ${draft.planning.context.settingsPath}.backend to "cli".`,
    );
  }
  const atRisk = await valuesAtRisk(draft, block, parent);
  const note =
    atRisk.length > 0 ? `Lost, as ${parent.label} has no such property: ${listSome(atRisk, 20)}.` : undefined;
  draft.add({ kind: "move", target: block.id, parent: parent.id, isIntoDatabase, ...placement });
  return {
    target: block,
    place: { id: block.id, label: `${block.label} into ${parent.label}` },
    wording: ["Move", block.block ? thingOf(block.block) : block.kind],
    danger: atRisk.length > 0 ? `which may lose its ${listSome(atRisk, 8)}` : undefined,
    parts: [{ target: block.id, request: ["move", parent.id, placement], sets: "place" }],
    data: { moved: true, id: block.id, parent_id: parent.id, note },
  };
}

export async function uploadFile(draft: OperationDraft): Promise<Description> {
  const file = await draft.attempt(() => draft.upload(draft.text("file")));
  const place = await draft.target("parent_id", "block");
  const blocks = file ? [{ type: blockTypeOf(file), fields: {}, children: [], file }] : [];
  const target = firstOf(draft.append(place.id, blocks, await draft.placement()), blocks);
  return { target, place, subject: file?.name, data: { id: target.id, type: blocks[0]?.type } };
}
