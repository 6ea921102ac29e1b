// The official API's blocks and rich text, with its limits.
import { readFileSync } from "node:fs";
import { insist, type Node, type Workspace } from "./workspace.ts";

const TEXT_BLOCKS = /^(paragraph|heading_[1-4]|(bulleted|numbered)_list_item|to_do|toggle|quote|callout|code)$/;
const FILE_BLOCKS = /^(image|file|pdf|video|audio)$/;
const OTHER_BLOCKS =
  /^(divider|table|table_row|equation|bookmark|embed|column_list|column|table_of_contents|breadcrumb|link_to_page|synced_block)$/;
const CHILDLESS = /^(code|divider|equation|bookmark|embed|table_row|image|file|pdf|video|audio)$/;

const SDK_TYPES = new URL("api-endpoints/common.d.ts", import.meta.resolve("@notionhq/client"));
const LANGUAGES = new Set(
  /type LanguageRequest = (.*);/
    .exec(readFileSync(SDK_TYPES, "utf8"))![1]
    .split(" | ")
    .map((name) => JSON.parse(name)),
);

const PLAIN = { bold: false, italic: false, strikethrough: false, underline: false, code: false, color: "default" };

export const spans = (text: string) =>
  text ? [{ type: "text", text: { content: text, link: null }, annotations: PLAIN, plain_text: text, href: null }] : [];

const wordsOf = ({ text, equation, plain_text }: any) =>
  text?.content ?? equation?.expression ?? plain_text ?? "@mention";

export function readText(richText: any): string {
  insist(Array.isArray(richText) && richText.length <= 100, "rich_text.length should be ≤ `100`");
  for (const { text, equation, mention } of richText) {
    insist(text ?? equation ?? mention, "rich_text.text should be defined");
    if (equation) insist(equation.expression.length <= 1000, "equation.expression.length should be ≤ `1000`");
    if (!text) continue;
    insist(text.content.length <= 2000 && text.content.isWellFormed(), "text.content.length should be ≤ `2000`");
    insist(!text.link || URL.canParse(text.link.url), "Invalid URL for link.");
  }
  return richText.map(wordsOf).join("");
}

/** An answer spells out what a request may leave out. */
export function showSpan(span: any) {
  const type = ["text", "equation", "mention"].find((name) => span[name])!;
  const content = type === "mention" ? { type: Object.keys(span.mention)[0], ...span.mention } : span[type];
  const href = span.text?.link?.url ?? span.href ?? null;
  return { type, [type]: content, annotations: { ...PLAIN, ...span.annotations }, plain_text: wordsOf(span), href };
}

export function blockApi(space: Workspace) {
  function showFields({ id, type, text, fields }: Node) {
    if (type.startsWith("child_")) return { title: text };
    const { rich_text, caption, cells, file_upload, ...rest } = fields;
    const url =
      file_upload && `https://files.example/${id}/${space.uploads.get(file_upload.id)?.name}?expires=${space.now()}`;
    return {
      ...rest,
      ...((rich_text || TEXT_BLOCKS.test(type)) && { rich_text: rich_text?.map(showSpan) ?? spans(text) }),
      ...(caption && { caption: caption.map(showSpan) }),
      ...(cells && { cells: cells.map((cell) => cell.map(showSpan)) }),
      ...(url && { type: "file", file: { url } }),
    };
  }

  function parentOf({ parent }: Node) {
    const source = space.sources.get(parent);
    if (source) return { type: "data_source_id", data_source_id: source.id, database_id: source.container };
    if (!space.nodes.has(parent)) return { type: "workspace", workspace: true };
    return space.node(parent).type === "child_page"
      ? { type: "page_id", page_id: parent }
      : { type: "block_id", block_id: parent };
  }

  function showBlock(node: Node) {
    const { id, type, children, trashed, editedAt } = node;
    const last_edited_time = new Date(editedAt - (editedAt % 60_000)).toISOString();
    return {
      object: "block",
      id,
      type,
      parent: parentOf(node),
      has_children: children.length > 0,
      in_trash: trashed,
      last_edited_time,
      [type]: showFields(node),
    };
  }

  /** Checks a whole tree before any of it is stored, and counts its blocks. */
  function checkBlocks(blocks: any[], depth = 0, holder = ""): number {
    insist(blocks.length <= 100, "children.length should be ≤ `100`");
    let count = blocks.length;
    for (const { type, [type]: fields } of blocks) {
      insist(fields && [TEXT_BLOCKS, FILE_BLOCKS, OTHER_BLOCKS].some((types) => types.test(type)), "Bad block.");
      const { children } = fields;
      if (TEXT_BLOCKS.test(type)) readText(fields.rich_text);
      if (type === "code") insist(LANGUAGES.has(fields.language), "code.language should be a listed language");
      if (type === "table") {
        const isEven = children?.length && children.every((row) => row.table_row.cells.length === fields.table_width);
        insist(isEven, "A table needs rows, with as many cells as its width.");
      }
      if (type === "column_list") insist(children?.length >= 2, "A column_list needs at least two columns.");
      if (type === "column") insist(children?.length >= 1, "A column needs a child.");
      fields.cells?.forEach(readText);
      if (FILE_BLOCKS.test(type)) {
        insist(
          fields.external?.url || space.uploads.get(fields.file_upload?.id)?.bytes,
          "File upload is not uploaded.",
        );
      }
      const mayNest = !CHILDLESS.test(type) && (depth < 2 || (type === "table" && holder === "column"));
      insist(!children || mayNest, "children should be not present");
      count += checkBlocks(children ?? [], depth + 1, type);
    }
    return count;
  }

  const textIn = (fields: any) =>
    fields.cells?.map(readText).join(" | ") ?? fields.expression ?? readText(fields.rich_text ?? []);

  function storeBlocks(parent: string, blocks: any[], at?: number): Node[] {
    return blocks.map(({ type, [type]: { children = [], ...fields } }, index) => {
      const node = space.add(parent, type, textIn(fields), fields, at === undefined ? at : at + index);
      storeBlocks(node.id, children);
      return node;
    });
  }

  function updateBlock(node: Node, body: any) {
    insist(body[node.type], `Block type mismatch: expected ${node.type}.`);
    const fields = body[node.type];
    if (fields.rich_text || fields.cells) node.text = textIn(fields);
    Object.assign(node.fields, fields);
    space.touch(node);
  }

  return { parentOf, showBlock, checkBlocks, storeBlocks, updateBlock };
}
