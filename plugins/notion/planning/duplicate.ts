// The API has no way to copy a page, so its blocks are read and written anew.
import { invalidInput, joinParts, listSome, plural, quote, unless } from "../../core/index.ts";
import { type BlockTree, flatten } from "../client/tree.ts";
import { MAX_LIST_LENGTH, newBlock, stringAt } from "../content/rich-text.ts";
import { sendableFields, sketchesOf } from "../content/sketch.ts";
import { isRewritable } from "../content/to-markdown.ts";
import { type Block, pointer } from "../model/changes.ts";
import { type Cell, isComputed, isUnset, listIn, type NotionPage } from "../model/records.ts";
import { isSettable } from "../resolve/values.ts";
import { withoutNames } from "./cells.ts";
import { type Description, OperationDraft } from "./draft.ts";
import { blockNoun } from "./page-text.ts";
import { labelOfNew, type Target } from "./targets.ts";

const ALSO_COPIED = ["breadcrumb", "table_of_contents", "link_to_page"];
/** Notion gives these, but does not take them. */
const READ_ONLY = ["list_start_index", "list_format"];

/** `lost` gathers the names of what cannot be copied. */
function copyOf(trees: BlockTree[], lost: string[]): Block[] {
  return trees.flatMap(({ id, type, text, fields = {}, children, gap }): Block[] => {
    // As in Notion's own copy, it stays in step with the original.
    if (type === "synced_block")
      return [newBlock(type, { synced_from: { block_id: stringAt(fields, "synced_from", "block_id") ?? id } })];
    const isCopied = isRewritable(type, fields) || ALSO_COPIED.includes(type);
    const name = stringAt(fields, "name") ?? text;
    if (!isCopied || gap)
      lost.push(
        joinParts([isCopied && "the inside of", `the ${blockNoun(type).toLowerCase()}`, name && quote(name, 40)], " "),
      );
    if (!isCopied) return [];
    const inner = copyOf(children, lost);
    const sent = Object.entries(sendableFields(fields)).filter(([field]) => !READ_ONLY.includes(field));
    const filler = type === "column" && inner.length === 0 ? [newBlock("paragraph", { rich_text: [] })] : [];
    return [{ type, fields: Object.fromEntries(sent), children: [...inner, ...filler] }];
  });
}

function copyCells(page: NotionPage, title: string, isRow: boolean, lost: string[]): Cell[] {
  return page.cells.flatMap((cell): Cell[] => {
    if (cell.type === "title") return [{ name: cell.name, type: "title", value: title }];
    if (isComputed(cell) || isUnset(cell)) return [];
    if (isRow && isSettable(cell) && listIn(cell).length <= MAX_LIST_LENGTH) return [withoutNames(cell)];
    lost.push(`the value of ${quote(cell.name, 40)}`);
    return [];
  });
}

async function placeFor(draft: OperationDraft, { databaseId, parentId }: NotionPage): Promise<Target> {
  const { targets } = draft.planning;
  if (draft.operation.parent) return draft.target("parent", "page");
  if (databaseId) return targets.database(databaseId);
  const parent = parentId && (await targets.named(parentId, "page", true).catch(unless("not_found")));
  if (parent) return parent;
  throw invalidInput("Give a parent for the copy: the original's is not a page that the integration can open.");
}

export async function duplicatePage(draft: OperationDraft): Promise<Description> {
  draft.assertApi();
  const { read, targets, footprint, writtenTo } = draft.planning;
  const original = await draft.target("page_id", "page", true);
  const tree = original.block && (await targets.tree(original.id));
  const ids = [original.id, ...flatten(tree ?? []).map(({ block }) => block.id)];
  if (!tree || ids.some((id) => writtenTo.has(id) || draft.planning.foresight.touches(id))) {
    throw invalidInput("Earlier operations change that page. Put page.duplicate first, or submit it afterwards.");
  }
  footprint.restsOn(ids);
  const page = await read.uncut(await read.page(original.id));
  const [place, title, lost] = [
    await placeFor(draft, page),
    draft.operation.title ?? `${page.title} (1)`,
    [] as string[],
  ];
  const database = place.kind === "database" ? place.database : undefined;
  const [cells, blocks] = [copyCells(page, title, database !== undefined, lost), copyOf(tree, lost)];
  const id = pointer(
    draft.add(
      database ? { kind: "addRow", target: place.id, title, cells } : { kind: "createPage", target: place.id, title },
    ),
  );
  if (page.icon) draft.add({ kind: "setIcon", target: id, icon: page.icon, was: null });
  if (page.icon === undefined) lost.push("the icon");
  draft.append(id, blocks);
  draft.lines.push(
    `A copy of ${original.label}, with ${plural(sketchesOf(blocks).length, "block")}, and without its comments or cover`,
  );
  const missing = lost.length > 0 ? `Cannot be copied: ${listSome(lost, 10)}` : undefined;
  if (missing) draft.lines.push(missing);
  const target = { kind: "page", id, label: labelOfNew(title), isPage: true, database } as const;
  return { target, place, subject: title, data: { id, title, type: "page", note: missing } };
}
