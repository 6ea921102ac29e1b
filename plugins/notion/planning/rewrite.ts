// Replacing a page's text. What it loses goes last, so that a batch which stops half-way has lost nothing.
import { clip, type Details, joinParts, lazy, listSome, plural, quote } from "../../core/index.ts";
import { type BlockTree, digestOf, flatten, mustBeSpared, readTree } from "../client/tree.ts";
import { addReplacement } from "../content/chunks.ts";
import { blockAddress } from "../content/links.ts";
import type { PageBlock } from "../content/rewrite/lines.ts";
import { isRewritable } from "../content/to-markdown.ts";
import { type Block, pointer, stepPointedAt } from "../model/changes.ts";
import { SUBPAGE_TYPES } from "../model/records.ts";
import { describeBlockChange } from "./block-changes.ts";
import { OperationDraft } from "./draft.ts";
import type { Foresight } from "./foresight.ts";
import { noteUnchecked } from "./losses.ts";
import { blockNoun, describeBlocks } from "./page-text.ts";
import { labelOf, type Target } from "./targets.ts";

const loadDifference = lazy(() => import("../content/rewrite/difference.ts"));

export interface Rewriting {
  /** Pointers to the blocks that turn out to be spared. */
  kept: string[];
  destroys: boolean;
  counts?: Details;
  /** The page could not be compared, since an earlier operation changes it. */
  isStale?: boolean;
}

/** A file that Notion hosts cannot be written again, so one that the new text links to must stay where it lies. */
function holdsLinkedFile({ children }: BlockTree, newContent: () => string): boolean {
  return flatten(children).some(
    ({ block }) => !isRewritable(block.type, block.fields) && newContent().includes(blockAddress(block.id)),
  );
}

function describeLoss(draft: OperationDraft, doomed: BlockTree[], spared: BlockTree[]): void {
  const all = flatten(doomed).map(({ block }) => block);
  const subpages = all.filter(({ type }) => SUBPAGE_TYPES.has(type));
  const files = all.filter(({ fields }) => fields?.type === "file").length;
  const what = joinParts([plural(all.length, "block"), files > 0 && `with ${plural(files, "file")}`], ", ");
  const opening = all.find(({ text }) => text)?.text;
  if (all.length > 0)
    draft.lines.unshift(
      joinParts([`Deletes ${what}`, opening && quote(opening, 60)], all.length > 1 ? ", from " : ": "),
    );
  for (const subpage of subpages) noteUnchecked(draft, subpage);
  if (subpages.length > 0) draft.lines.unshift({ label: "Trashes", text: subpages.map(({ text }) => text).join(", ") });
  const names = listSome(
    spared.map(({ text, type }) => labelOf(text, type)),
    3,
  );
  if (spared.length > 0) draft.lines.push(`Keeps what cannot be written again or moved: ${names}`);
}

function digestsOf(blocks: BlockTree[]): Record<string, string> {
  return Object.fromEntries(blocks.map((block) => [block.id, digestOf(block)]));
}

/** Where the page cannot be compared: `vibe-notion` shows too little, and the batch's own blocks are not there yet. */
function replaceWhole(draft: OperationDraft, { id }: Target, old: BlockTree[], blocks: Block[]): Rewriting {
  const withSubpages = draft.operation.deleteSubpages === true;
  const keep = addReplacement(
    id,
    blocks,
    old.map((block) => block.id),
    (change) => draft.add(change),
  );
  let json: string | undefined;
  const newContent = (): string => (json ??= JSON.stringify(blocks));
  const { doomed = [], spared = [] } = Object.groupBy(old, (block) =>
    keep.includes(block.id) || mustBeSpared(block, withSubpages) || holdsLinkedFile(block, newContent)
      ? "spared"
      : "doomed",
  );
  draft.showBlocks(blocks);
  describeLoss(draft, doomed, spared);
  const step = draft.add({ kind: "clear", target: id, keep, withSubpages, shown: digestsOf(doomed) });
  return { kept: [pointer(step, "all")], destroys: true };
}

function showAs(draft: OperationDraft, verb: string, blocks: (Block | BlockTree)[]): void {
  const lines = describeBlocks(blocks);
  for (const { label, text } of lines) draft.show(`${verb} ${label.toLowerCase()}`, text);
  if (lines.length === 0) draft.lines.push(`${verb} ${blockNoun(blocks[0]?.type ?? "").toLowerCase()}`);
}

async function applyDifference(
  draft: OperationDraft,
  { id }: Target,
  old: BlockTree[],
  blocks: Block[],
): Promise<Rewriting> {
  const withSubpages = draft.operation.deleteSubpages === true;
  const trees = new Map(flatten(old).map(({ block }) => [block.id, block]));
  const treeOf = (block: PageBlock): BlockTree => trees.get(block.id) as BlockTree;
  const { differenceOf } = await loadDifference();
  const { edits, spared } = differenceOf({ id, type: "child_page", children: old }, blocks, (block) =>
    mustBeSpared({ ...treeOf(block), children: [] }, withSubpages),
  );
  const counts = { blocks_changed: 0, blocks_added: 0, blocks_removed: 0 };
  for (const edit of edits) {
    if (edit.kind === "add") {
      const { parent, blocks: added, after, before } = edit;
      draft.append(parent, added, { after, before });
      showAs(draft, "Add", added);
      counts.blocks_added += added.length;
    } else if (edit.kind === "remove") {
      showAs(draft, "Remove", [treeOf(edit.block)]);
      counts.blocks_removed += 1;
    } else {
      const [block, { fields }] = [treeOf(edit.block), edit];
      const was = draft.isFirstToChange(`${block.id} text`) ? digestOf({ ...block, children: [] }) : undefined;
      draft.add({ kind: "updateBlock", target: block.id, fields, was });
      if (!("rich_text" in fields) && block.text) draft.show("On the line", clip(block.text, 60));
      draft.lines.push(...describeBlockChange(block.fields, fields));
      counts.blocks_changed += 1;
    }
  }
  const removals = edits.filter((edit) => edit.kind === "remove");
  const kept = [...Map.groupBy(removals, ({ parent }) => parent)].map(([target, here]) => {
    const shown = digestsOf(here.map(({ block }) => treeOf(block)));
    for (const { block } of here) draft.planning.foresight.note({ kind: "delete", target: block.id });
    return pointer(draft.add({ kind: "clear", target, keep: [], withSubpages, shown, isOnlyShown: true }), "all");
  });
  const doomed = removals.map(({ block }) => treeOf(block));
  const isTold = doomed.length <= 3 && flatten(doomed).every(({ block }) => isRewritable(block.type, block.fields));
  describeLoss(draft, isTold ? [] : doomed, spared.map(treeOf));
  if (edits.length === 0) draft.lines.push("Its text is so already.");
  return { kept: [...spared.map((block) => block.id), ...kept], destroys: doomed.length > 0, counts };
}

/** As the earlier steps leave them, or the batch's own edit would be taken for a colleague's and spared. */
function foreseen(trees: BlockTree[], foresight: Foresight): BlockTree[] {
  return trees.flatMap((tree) => {
    if (foresight.hasLeft(tree.id)) return [];
    const block = foresight.touches(tree.id) && !SUBPAGE_TYPES.has(tree.type) ? foresight.block(tree) : tree;
    const checked = typeof block.fields?.checked === "boolean" ? block.fields.checked : block.checked;
    return { ...block, checked, children: foreseen(tree.children, foresight) };
  });
}

export async function rewritePage(draft: OperationDraft, page: Target, blocks: Block[]): Promise<Rewriting> {
  const { backend, read, targets, footprint, reshaped, foresight } = draft.planning;
  if (stepPointedAt(page.id) !== undefined) return replaceWhole(draft, page, [], blocks);
  // The program would take a run for every block, so there the nested ones are read only when the step is.
  const old = backend === "cli" ? await readTree(read, page.id, 0) : await targets.tree(page.id);
  const inner = flatten(old).map(({ block }) => block.id);
  footprint.restsOn([page.id, ...inner]);
  const isStale = reshaped.has(page.id) || inner.some((id) => reshaped.has(id) || foresight.touches(id));
  if (backend === "cli") return replaceWhole(draft, page, old, blocks);
  return isStale
    ? { ...replaceWhole(draft, page, foreseen(old, foresight), blocks), isStale }
    : applyDifference(draft, page, old, blocks);
}
