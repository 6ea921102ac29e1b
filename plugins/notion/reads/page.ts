import {
  clip,
  head,
  invalidInput,
  joinParts,
  listReply,
  type PageArguments,
  pageOf,
  plural,
  quote,
  type Reply,
  unless,
} from "../../core/index.ts";
import type { Backend } from "../client/backend.ts";
import { connect } from "../client/connect.ts";
import { type BlockTree, flatten, readTree } from "../client/tree.ts";
import { type ReceivedBlock, toMarkdown } from "../content/to-markdown.ts";
import { blockLine, blockMarkdown, cellTexts, commentLine, TRASHED } from "../format.ts";
import { readId } from "../model/ids.ts";
import { type BlockView, listIn, type NotionPage } from "../model/records.ts";
import type { NotionContext } from "../settings.ts";
import { rememberDiscussions } from "../store/discussions.ts";

/** Blocks whose children one reading of a page fetches. A text that is to be rewritten must be whole. */
const MAX_UNFOLDED = { blocks: 12, markdown: 150 };
/** Each takes a request. */
const MAX_RELATED_TITLES = 10;
const MAX_PROPERTIES_LENGTH = 5000;
/** Short enough to fit a reply even if every character needs an escape. */
const MAX_PIECE_LENGTH = 4000;

const MARKS = { folded: "[+]", unreadable: "[Notion will not list what it holds]" };

export interface GetPageArguments extends PageArguments {
  page_id: string;
  markdown?: boolean;
  comments?: boolean;
}

interface Opened {
  backend: Backend;
  block: BlockView;
  title: string;
}

async function listComments(
  { backend, block, title }: Opened,
  args: GetPageArguments,
  context: NotionContext,
): Promise<Reply> {
  const comments = await backend.read.comments(block.id);
  rememberDiscussions(
    context,
    block.id,
    comments.flatMap(({ discussionId }) => discussionId ?? []),
  );
  const scope = "Resolved ones are not listed; for those on a block, pass its id as page_id.";
  return listReply({
    format: args.format,
    heading: `${title}\n${plural(comments.length, "comment")}. ${scope}`,
    ...pageOf(context, comments, {}),
    line: (comment) => commentLine(comment, context.timeZone),
    item: ({ id, discussionId, text, markdown, author, createdAt }) => ({
      id,
      discussion_id: discussionId,
      text,
      markdown: markdown === text ? undefined : markdown,
      author,
      created_at: createdAt && new Date(createdAt).toISOString(),
    }),
  });
}

function asReceived({ id, type, fields, children }: BlockTree): ReceivedBlock {
  return { id, type, fields, children: children.map(asReceived) };
}

function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  for (let start = 0; start < text.length; start += pieces.at(-1)?.length ?? 1) {
    pieces.push(head(text.slice(start, start + MAX_PIECE_LENGTH), MAX_PIECE_LENGTH) || text.slice(start));
  }
  return pieces;
}

async function showMarkdown(
  { backend, block, title }: Opened,
  args: GetPageArguments,
  context: NotionContext,
): Promise<Reply> {
  if (backend.name === "cli")
    throw invalidInput("vibe-notion shows no links or styles, so markdown needs the api back end.");
  const children = await readTree(backend.read, block.id, MAX_UNFOLDED.markdown);
  const trees = block.type === "child_page" ? children : [{ ...block, children }];
  const gaps = flatten(trees)
    .filter((entry) => entry.block.gap)
    .map((entry) => entry.block.id);
  const missing = `INCOMPLETE: it lacks what ${plural(gaps.length, "block")} hold, such as ${gaps[0]}. Do not rewrite the page from it.`;
  const pieces = piecesOf(toMarkdown(trees.map(asReceived)));
  return listReply({
    format: args.format,
    heading: joinParts(
      [
        title,
        gaps.length > 0 && missing,
        pieces.length > 0 ? "Its Markdown, as strings to be joined:" : "It is empty.",
      ],
      "\n",
    ),
    ...pageOf(context, pieces, {}, { details: gaps.length > 0 ? { partial: true } : {} }),
    line: (piece) => quote(piece),
    item: (markdown) => ({ markdown }),
  });
}

/** A page's whole values, with the titles of the first related rows beside their ids. */
async function readProperties({ name, read }: Backend, pageId: string): Promise<NotionPage> {
  const page = await read.uncut(await read.page(pageId));
  if (name === "cli") return page;
  const related = new Set(page.cells.flatMap((cell) => (cell.type === "relation" ? listIn(cell) : [])));
  const names = new Map<string, string>();
  for (const id of [...related].slice(0, MAX_RELATED_TITLES)) {
    const row = await read.page(id).catch(unless("forbidden", "not_found", "rejected"));
    if (row?.title) names.set(id, `${clip(row.title, 60)} (${id})`);
  }
  const cells = page.cells.map((cell) =>
    cell.type === "relation" ? { ...cell, names: listIn(cell).map((id) => names.get(id) ?? id) } : cell,
  );
  return { ...page, cells };
}

async function listBlocks(
  { backend, block, title }: Opened,
  args: GetPageArguments,
  context: NotionContext,
): Promise<Reply> {
  const { name, read } = backend;
  const page = block.type === "child_page" && !args.cursor ? await readProperties(backend, block.id) : undefined;
  const entries = flatten(await readTree(read, block.id, name === "cli" ? 0 : MAX_UNFOLDED.blocks));
  const heading = joinParts(
    [
      title,
      page?.databaseId && `A row of database ${page.databaseId}`,
      ...(page ? cellTexts(page, Math.floor(MAX_PROPERTIES_LENGTH / page.cells.length)) : []),
      `${plural(entries.length, "block")}.`,
      entries.some((entry) => entry.block.gap === "folded") &&
        "[+] marks one with more inside: pass its id as page_id.",
      name === "cli" &&
        "Only the top level is listed, without links or mentions. For what a block holds, pass its id as page_id.",
    ],
    "\n",
  );
  return listReply({
    format: args.format,
    heading,
    ...pageOf(context, entries, {}),
    line: (entry) => blockLine(entry.block, entry.depth, entry.block.gap && MARKS[entry.block.gap]),
    item({ block: each, depth }) {
      const [{ id, type, text, checked, gap }, markdown] = [each, blockMarkdown(each)];
      return { id, type, text, checked, depth, markdown: markdown === text ? undefined : markdown, children: gap };
    },
  });
}

export async function getPage(args: GetPageArguments, context: NotionContext): Promise<Reply> {
  if (args.comments && args.markdown) throw invalidInput("Ask for comments and for markdown in separate calls.");
  const backend = connect(context);
  const block = await backend.read.block(readId(args.page_id, "page_id", "block"));
  if (block.type === "child_database") throw invalidInput("That is a database. notion_query_database lists its rows.");
  const [noun, text] = block.type === "child_page" ? ["Page", block.text] : ["Block", blockMarkdown(block)];
  const opened = {
    backend,
    block,
    title: joinParts([noun, block.id, quote(text, 200), block.isTrashed && TRASHED], " "),
  };
  if (args.comments) return listComments(opened, args, context);
  return args.markdown ? showMarkdown(opened, args, context) : listBlocks(opened, args, context);
}
