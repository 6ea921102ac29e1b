import { unescape } from "node:querystring";
import { fenced, isOneOf, valueAt } from "../../core/index.ts";
import { inlineMarkdown, lineMarkdown, linkTo } from "./inline-markdown.ts";
import { ALERTS, blockAddress, FILE_BLOCKS, LINK_BLOCKS } from "./links.ts";
import { listIn, plainText, spansOf, stringAt } from "./rich-text.ts";

/** A block as Notion gave it. `fields` is what it holds under the name of its type. */
export interface ReceivedBlock {
  id: string;
  type: string;
  fields: unknown;
  children?: ReceivedBlock[];
}

const LIST_ITEMS = ["bulleted_list_item", "numbered_list_item", "to_do"];
const HEADING = /^heading_([1-4])$/;
export const LAYOUTS = ["column_list", "column"];
const WRITTEN_IN_FULL = [
  ...LIST_ITEMS,
  ...LAYOUTS,
  ..."paragraph quote callout toggle code equation divider table table_row".split(" "),
];

function externalAddress(type: string, fields: unknown): string | undefined {
  if (isOneOf(type, LINK_BLOCKS)) return stringAt(fields, "url") || undefined;
  return type === "image" || isOneOf(type, FILE_BLOCKS) ? stringAt(fields, "external", "url") : undefined;
}

/** Whether Markdown can make the block again. It cannot make a file that Notion hosts, whose address soon expires. */
export function isRewritable(type: string, fields: unknown): boolean {
  return WRITTEN_IN_FULL.includes(type) || HEADING.test(type) || externalAddress(type, fields) !== undefined;
}

function fileName(fields: unknown): string | undefined {
  const name = URL.parse(stringAt(fields, "file", "url") ?? "")
    ?.pathname.split("/")
    .at(-1);
  return stringAt(fields, "name") ?? (name && unescape(name));
}

/** What cannot be made again is a link to itself, by which it is kept when its page is rewritten. */
function linkToItself({ id, type, fields }: ReceivedBlock): string {
  const name =
    stringAt(fields, "title") ||
    plainText(valueAt(fields, "title")) ||
    fileName(fields) ||
    stringAt(fields, "url") ||
    type;
  const label = [name, plainText(valueAt(fields, "caption") ?? valueAt(fields, "rich_text"))].filter(Boolean);
  return linkTo(inlineMarkdown(spansOf(label.join(": "))), blockAddress(id));
}

function tableRow(fields: unknown): string {
  const cells = listIn(valueAt(fields, "cells")).map((cell) => inlineMarkdown(cell).replaceAll("|", "\\|"));
  return `| ${cells.join(" | ")} |`;
}

/** A block's own content as Markdown, without the mark of its type. Code is left as it is. */
export function blockText(block: ReceivedBlock): string {
  const { type, fields } = block;
  if (!isRewritable(type, fields)) return linkToItself(block);
  if (type === "code") return plainText(valueAt(fields, "rich_text"));
  if (type === "equation") return `$$\n${stringAt(fields, "expression")?.trim().replaceAll(/\n\s*/g, "\n")}\n$$`;
  if (type === "table_row") return tableRow(fields);
  const address = externalAddress(type, fields);
  if (address === undefined) return lineMarkdown(valueAt(fields, "rich_text"));
  const caption = inlineMarkdown(valueAt(fields, "caption") ?? []);
  return `!${linkTo(caption, address, type === "image" ? undefined : type)}`;
}

function prefixed(text: string, first: string, rest: string): string {
  return first + text.replaceAll("\n", `\n${rest}`);
}

function paragraphs(...parts: string[]): string {
  return parts.filter(Boolean).join("\n\n");
}

function alertMark(fields: unknown): string {
  const emoji = stringAt(fields, "icon", "emoji");
  const [name] = [...ALERTS].find(([, alert]) => alert.emoji === emoji) ?? [];
  return name ? `[!${name}]` : `[!NOTE] ${emoji ?? ""}`.trim();
}

/** `inner` is the Markdown of its children, and `number` its place in a numbered list. */
function withMarks(block: ReceivedBlock, inner: string, number: number): string {
  const { type, fields } = block;
  const text = blockText(block);
  const item = (marker: string, box = ""): string =>
    prefixed(text ? paragraphs(box + text, inner) : `${box}\n${inner}`.trimEnd(), marker, " ".repeat(marker.length));
  switch (type) {
    case "bulleted_list_item":
      return item("- ");
    case "numbered_list_item":
      return item(`${number}. `);
    case "to_do":
      return item("- ", valueAt(fields, "checked") ? "[x] " : "[ ] ");
    case "quote":
      return prefixed(paragraphs(text, inner), "> ", "> ");
    case "callout":
      return prefixed(`${alertMark(fields)}\n${paragraphs(text, inner)}`, "> ", "> ");
    case "toggle":
      return paragraphs("<details><summary>", text, "</summary>", inner, "</details>");
    case "divider":
      return "***";
    case "code":
      return paragraphs(fenced(text, stringAt(fields, "language")), lineMarkdown(valueAt(fields, "caption")));
    case "table": {
      const rule = `|${"-|".repeat(Number(valueAt(fields, "table_width")))}`;
      return inner.replace(/\n|$/, `\n${rule}$&`);
    }
    default: {
      const level = Number(HEADING.exec(type)?.[1]);
      return paragraphs(level ? `${"#".repeat(level)} ${text.replace(/(?<!\\)#$/, "\\#")}` : text, inner);
    }
  }
}

/** What a synced block, a tab or a meeting's notes hold can be read, but not written back. A comment is not. */
function asComment(markdown: string): string {
  return markdown && `<!-- Inside it, which only page.edit changes:\n${markdown.replaceAll("-->", "--&gt;")}\n-->`;
}

/** Blocks as Markdown that `readMarkdown` turns back into them. */
export function toMarkdown(blocks: ReceivedBlock[]): string {
  let [markdown, number, previous] = ["", 0, ""];
  for (const block of blocks) {
    const { type, fields, children = [] } = block;
    number = Number(valueAt(fields, "list_start_index") ?? (type === previous ? number + 1 : 1));
    const inner = toMarkdown(children);
    const text = withMarks(block, isRewritable(type, fields) ? inner : asComment(inner), number);
    const isTight = type === previous && (LIST_ITEMS.includes(type) || type === "table_row");
    if (text) markdown += (markdown && (isTight ? "\n" : "\n\n")) + text;
    previous = type;
  }
  return markdown;
}
