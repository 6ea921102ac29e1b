import { clip, invalidInput, isEmoji, joinParts, quote, unless } from "../../core/index.ts";
import { digestOf, flatten } from "../client/tree.ts";
import { replaceInBlock } from "../content/replace.ts";
import { pointer, stepPointedAt, thingOf, WORKSPACE } from "../model/changes.ts";
import { readId } from "../model/ids.ts";
import { MAX_TEXT_LENGTH } from "../resolve/values.ts";
import { findDiscussedBlock } from "../store/discussions.ts";
import { describeBlockChange } from "./block-changes.ts";
import type { Description, OperationDraft } from "./draft.ts";
import { contentsBefore, noteUnchecked } from "./losses.ts";
import { rewritePage } from "./rewrite.ts";
import { hasTime, labelOf, labelOfNew } from "./targets.ts";

const PICTOGRAPH = /^\p{Extended_Pictographic}$/u;
const MATCHES_SHOWN = 5;
const MAX_QUOTED_LENGTH = 200;

function bounded(text: string, field: string): string {
  if (text.length > MAX_TEXT_LENGTH) throw invalidInput(`${field} is over the limit of ${MAX_TEXT_LENGTH} characters.`);
  return text;
}

export async function topLevel({ planning }: OperationDraft): Promise<Description["place"]> {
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
  const target = { kind: "page", id, label: labelOfNew(title), isPage: true } as const;
  return { target, place, subject: title, data: { id, title, type: "page" } };
}

export async function updatePage(draft: OperationDraft): Promise<Description> {
  const { title, deleteSubpages } = draft.operation;
  const icon = draft.operation.icon?.trim();
  await draft.attempt(() => {
    if (icon && !PICTOGRAPH.test(icon) && !isEmoji(icon)) throw invalidInput("icon must be one emoji.");
  });
  const blocks = await draft.readMarkdown();
  const page = await draft.target("page_id", "page");
  if (title) draft.show("Title", joinParts([page.block?.text, bounded(title, "title")], " → "));
  if (icon) draft.show("Icon", icon);
  const was = title && draft.isFirstToChange(`${page.id} title`) ? page.block?.text : undefined;
  if (title && !page.block) noteUnchecked(draft, page);
  if (title || icon) draft.add({ kind: "updatePage", target: page.id, title, icon, was });

  const sets = ["title", "icon", "replaceContent"].filter((field) => field in draft.operation);
  const description = { target: page, place: page, subject: title, sets, data: { id: page.id, title, type: "page" } };
  if (!draft.operation.replaceContent) {
    if (!title && !icon) throw invalidInput("page.update has nothing to change.");
    return description;
  }
  const { kept, destroys, counts, isStale } = await rewritePage(draft, page, blocks);
  const loss = counts ? "deleting some of it" : "keeping sub-pages";
  // In the heading, since a summary leaves out an operation's lines.
  const why = isStale && "even unchanged lines, as the batch edits it first";
  const danger = joinParts([why, deleteSubpages ? "and TRASH SUB-PAGES" : loss], ", ");
  return {
    ...description,
    wording: [counts ? "Change the text of" : "Replace ALL the text of", "page"],
    danger: destroys ? danger : undefined,
    data: { ...description.data, kept, ...counts },
  };
}

export async function editPage(draft: OperationDraft): Promise<Description> {
  draft.assertApi();
  const [find, replace] = [draft.text("find"), draft.text("replace")];
  const page = await draft.target("page_id", "block", true);
  if (!page.block) throw invalidInput("page.edit cannot change what the same batch makes. Write it as it should be.");
  const inner = page.block.hasChildren === false ? [] : flatten(await draft.planning.targets.tree(page.id));
  const { foresight, footprint, reshaped } = draft.planning;
  const blocks = [page.block, ...inner.map(({ block }) => block)]
    .map((block) => foresight.block(block))
    .filter(({ isTrashed }) => !isTrashed);
  footprint.restsOn(blocks.map(({ id }) => id));
  if (blocks.some(({ id }) => reshaped.get(id)?.some((words) => words.includes(find)))) {
    throw invalidInput(
      `An earlier operation adds ${quote(find, 80)} there. Write it as it should be, or put page.edit first.`,
    );
  }
  const edits = blocks.flatMap((block) => {
    const edit = replaceInBlock(block.fields, find, replace);
    return edit ? { block, ...edit } : [];
  });

  const count = edits.reduce((sum, edit) => sum + edit.count, 0);
  if (count === 0) {
    const unread = inner.some(({ block }) => block.gap) ? " Some of its blocks could not be read." : "";
    const longer = blocks.map(({ fields }) => replaceInBlock(fields, find, replace, false)?.before).find(Boolean);
    const advice = longer
      ? `It is only part of a longer word or number, in ${quote(longer, 120)}. Give that whole, if it is meant.`
      : "Give it as notion_get_page shows it, in the same case, within one block and without Markdown.";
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
  for (const { block, fields } of edits) {
    const was = draft.isFirstToChange(`${block.id} text`) ? digestOf({ ...block, children: [] }) : undefined;
    draft.add({ kind: "updateBlock", target: block.id, fields, was });
    const lines = describeBlockChange(block.fields, fields);
    draft.lines.push(...lines.filter((line) => typeof line === "string" || line.label !== "Was"));
  }
  const sets = [JSON.stringify([find, replace].toSorted())];
  return { target: page, place: page, subject: replace, sets, data: { id: page.id, replaced: count } };
}

export async function archivePage(draft: OperationDraft): Promise<Description> {
  const page = await draft.target("page_id", "page");
  draft.add({ kind: "archive", target: page.id, held: await contentsBefore(draft, page) });
  draft.isFirstToChange(page.id);
  return {
    target: page,
    place: page,
    danger: "with all inside",
    sets: ["trashed"],
    data: { archived: true, id: page.id },
  };
}

export async function restorePage(draft: OperationDraft): Promise<Description> {
  draft.assertApi();
  const { read, foresight } = draft.planning;
  const typed = readId(draft.text("page_id"), "page_id", "block");
  // A search gives a database by its data source, and the trash holds its block.
  const block =
    (await read.block(typed).catch(unless("not_found"))) ??
    (await read.block((await read.database(typed)).blockId ?? typed));
  const [{ id, text: name, type }, thing] = [block, thingOf(block)];
  const target = {
    kind: type === "child_page" ? "page" : "block",
    id,
    label: labelOf(name, type),
    isPage: type === "child_page",
    block,
  } as const;
  const databaseId = thing === "row" ? (await read.page(id)).databaseId : undefined;
  if (foresight.isTrashed(id) ?? block.isTrashed)
    draft.add({ kind: "restore", target: id, thing, databaseId, name: clip(name, 100) });
  else draft.lines.push("It is not in the trash.");
  return { target, place: target, wording: ["Restore", thing], sets: ["trashed"], data: { restored: true, id } };
}

/** Notion cannot look a discussion up, so its page is known only if Errands has listed or begun it. */
async function findDiscussion(draft: OperationDraft): Promise<Description["place"]> {
  const { context, read, targets } = draft.planning;
  const discussion = await draft.target("discussion", "discussion");
  if (stepPointedAt(discussion.id) !== undefined) return discussion;
  const blockId = findDiscussedBlock(context, discussion.id);
  const unreadable = unless("forbidden", "not_found", "rejected");
  const block = blockId && hasTime(context) && (await targets.named(blockId, "block").catch(unreadable));
  if (!block) return discussion;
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
