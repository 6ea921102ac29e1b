import { clip, invalidInput, isEmoji, joinParts, plural, quote, unless } from "../../core/index.ts";
import { type BlockTree, digestOf, flatten, mustBeSpared, readTree } from "../client/tree.ts";
import { addReplacement } from "../content/chunks.ts";
import { blockAddress } from "../content/links.ts";
import { replaceInBlock } from "../content/replace.ts";
import { isRewritable } from "../content/to-markdown.ts";
import { type Block, pointer, stepPointedAt, WORKSPACE } from "../model/changes.ts";
import { SUBPAGE_TYPES } from "../model/records.ts";
import { MAX_TEXT_LENGTH } from "../resolve/values.ts";
import { findDiscussedBlock } from "../store/discussions.ts";
import type { Description, OperationDraft } from "./draft.ts";
import { contentsBefore, noteUnchecked } from "./losses.ts";
import { hasTime, labelOf, type Target } from "./targets.ts";

const PICTOGRAPH = /^\p{Extended_Pictographic}$/u;
const MATCHES_SHOWN = 5;
const MAX_QUOTED_LENGTH = 200;

function bounded(text: string, field: string): string {
  if (text.length > MAX_TEXT_LENGTH) throw invalidInput(`${field} is over the limit of ${MAX_TEXT_LENGTH} characters.`);
  return text;
}

async function topLevel({ planning }: OperationDraft): Promise<Description["place"]> {
  if (planning.backend === "cli")
    return { id: WORKSPACE, label: "the default teamspace, where its members can see it" };
  if ((await planning.directory.integration())?.isInternal) {
    throw invalidInput(
      "An internal integration cannot create a top-level page. Give a parent: notion_search finds one.",
    );
  }
  return { id: WORKSPACE, label: "the workspace's top level" };
}

export async function createPage(draft: OperationDraft): Promise<Description> {
  const blocks = await draft.markdown();
  const title = bounded(draft.text("title"), "title");
  const place = await (draft.operation.parent ? draft.target("parent", "page") : topLevel(draft));
  const id = pointer(draft.add({ kind: "createPage", target: place.id, title }));
  draft.append(id, blocks);
  const target = { kind: "page", id, label: `the new ${labelOf(title)}`, isPage: true } as const;
  return { target, place, subject: title, data: { id, title, type: "page" } };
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
  if (all.length > 0) draft.lines.unshift(joinParts([`Deletes ${what}`, opening && quote(opening, 60)], ", from "));
  if (subpages.length > 0) draft.lines.unshift({ label: "Trashes", text: subpages.map(({ text }) => text).join(", ") });
  if (spared.length > 0)
    draft.lines.push(`Keeps ${plural(spared.length, "block")} with sub-pages, files or unreadable parts`);
}

/** The old text goes last, so that a batch which stops half-way has lost nothing. Resolves to that step's position. */
async function replaceContent(draft: OperationDraft, page: Target, blocks: Block[]): Promise<number> {
  const { read, backend } = draft.planning;
  const withSubpages = draft.operation.deleteSubpages === true;
  // The program would take a run for every block, so there the nested ones are read only when the step is.
  const isNew = stepPointedAt(page.id) !== undefined;
  const old = isNew ? [] : await readTree(read, page.id, backend === "cli" ? 0 : Infinity);
  const keep = addReplacement(
    page.id,
    blocks,
    old.map(({ id }) => id),
    (change) => draft.add(change),
  );

  let json: string | undefined;
  const newContent = (): string => (json ??= JSON.stringify(blocks));
  const { doomed = [], spared = [] } = Object.groupBy(old, (block) =>
    keep.includes(block.id) || mustBeSpared(block, withSubpages) || holdsLinkedFile(block, newContent)
      ? "spared"
      : "doomed",
  );
  describeLoss(draft, doomed, spared);
  const shown = Object.fromEntries(doomed.map((block) => [block.id, digestOf(block)]));
  return draft.add({ kind: "clear", target: page.id, keep, withSubpages, shown });
}

export async function updatePage(draft: OperationDraft): Promise<Description> {
  const { title, deleteSubpages } = draft.operation;
  const icon = draft.operation.icon?.trim();
  await draft.attempt(() => {
    if (icon && !PICTOGRAPH.test(icon) && !isEmoji(icon)) throw invalidInput("icon must be one emoji.");
  });
  const blocks = await draft.markdown("New text");
  const page = await draft.target("page_id", "page");
  if (title) draft.show("Title", joinParts([page.block?.text, bounded(title, "title")], " → "));
  if (icon) draft.show("Icon", icon);
  const was = title && draft.isFirstToChange(`${page.id} title`) ? page.block?.text : undefined;
  if (title && !page.block) noteUnchecked(draft, page);
  if (title || icon) draft.add({ kind: "updatePage", target: page.id, title, icon, was });

  const description = { target: page, place: page, subject: title, data: { id: page.id, title, type: "page" } };
  if (!draft.operation.replaceContent) {
    if (!title && !icon) throw invalidInput("page.update has nothing to change.");
    return description;
  }
  const cleared = await replaceContent(draft, page, blocks);
  return {
    ...description,
    wording: ["Replace the text of", "page"],
    danger: deleteSubpages ? "and TRASH SUB-PAGES" : "keeping sub-pages",
    data: { ...description.data, kept: [pointer(cleared, "all")] },
  };
}

export async function editPage(draft: OperationDraft): Promise<Description> {
  draft.assertApi();
  const [find, replace] = [draft.text("find"), draft.text("replace")];
  const page = await draft.target("page_id", "block", true);
  if (!page.block) throw invalidInput("page.edit cannot change what the same batch makes. Write it as it should be.");
  const inner = page.block.hasChildren === false ? [] : flatten(await draft.planning.targets.tree(page.id));
  const blocks = [page.block, ...inner.map(({ block }) => block)];
  const edits = blocks.flatMap((block) => {
    const edit = replaceInBlock(block.fields, find, replace);
    return edit ? { block, ...edit } : [];
  });

  const count = edits.reduce((sum, edit) => sum + edit.count, 0);
  if (count === 0) {
    const unread = inner.some(({ block }) => block.gap) ? " Some of its blocks could not be read." : "";
    const advice = "Give it as notion_get_page shows it, in the same case, within one block and without Markdown.";
    throw invalidInput(`${quote(find, 80)} is not in the text of ${page.label}. ${advice}${unread}`);
  }
  if (count > 1 && !draft.operation.all) {
    const places = edits.slice(0, MATCHES_SHOWN).map(({ block, before }) => `${block.id} ${quote(before, 60)}`);
    const advice = "Give more of the phrase, one block's id as page_id, or all: true";
    throw invalidInput(
      `${quote(find, 80)} is in ${page.label} ${count} times. ${advice}. It is in ${places.join(", ")}.`,
    );
  }

  draft.show(count > 1 ? `Change, ${count} times` : "Change", `${find} → ${replace}`);
  for (const { block, fields, before } of edits) {
    const was = draft.isFirstToChange(`${block.id} text`) ? digestOf({ ...block, children: [] }) : undefined;
    draft.add({ kind: "updateBlock", target: block.id, fields, was });
    draft.show("In", clip(before, 120));
    block.fields = { ...block.fields, ...fields };
  }
  return { target: page, place: page, subject: replace, data: { id: page.id, replaced: count } };
}

export async function archivePage(draft: OperationDraft): Promise<Description> {
  const page = await draft.target("page_id", "page");
  draft.add({ kind: "archive", target: page.id, held: await contentsBefore(draft, page) });
  draft.isFirstToChange(page.id);
  return { target: page, place: page, danger: "with all inside", data: { archived: true, id: page.id } };
}

/** Notion cannot look a discussion up, so its page is known only if Errands has listed or begun it. */
async function findDiscussion(draft: OperationDraft): Promise<Description["place"]> {
  const { context, read, targets } = draft.planning;
  const discussion = await draft.target("discussion", "discussion");
  if (stepPointedAt(discussion.id) !== undefined) return discussion;
  const blockId = findDiscussedBlock(context, discussion.id);
  const unreadable = unless("forbidden", "not_found", "rejected");
  const block = blockId && hasTime(context) && (await targets.named(blockId, "block").catch(unreadable));
  if (!block) return { id: discussion.id, label: `${discussion.label}, whose page is not known` };
  const comments = await read.comments(block.id).catch(unreadable);
  const last = comments?.findLast(({ discussionId }) => discussionId === discussion.id);
  if (last) draft.show("In answer to", clip(last.text, MAX_QUOTED_LENGTH));
  return { id: discussion.id, label: `a discussion on ${block.label}` };
}

export async function createComment(draft: OperationDraft): Promise<Description> {
  const isReply = draft.operation.discussion !== undefined;
  const place = await (isReply ? findDiscussion(draft) : draft.target("page", "page"));
  const text = bounded(draft.text("text"), "text");
  const step = draft.add({ kind: isReply ? "reply" : "comment", target: place.id, text });
  const label = isReply ? place.label : `the new discussion on ${place.label}`;
  const target = { kind: "discussion", id: pointer(step, 1), label } as const;
  return { target, place, subject: text, data: { id: pointer(step), discussion_id: target.id, text } };
}
