// The `content` of `block.append` and `block.update`: mended where its meaning is plain, and otherwise refused now
// rather than by Notion after the person has approved it.
import { type Details, invalidInput, isRecord, quote, valueAt } from "../../core/index.ts";
import type { Block } from "../model/changes.ts";
import type { Annotations, BlockType, TextBlockType } from "../model/official.ts";
import { readColor } from "./colors.ts";
import { codeLanguage } from "./languages.ts";
import { FILE_BLOCKS, isWebAddress, LINK_BLOCKS } from "./links.ts";
import { officialType, toOfficial, toOfficialFields, toPrivate, toPrivateFields } from "./private-format.ts";
import {
  fitsOneBlock,
  listIn,
  MAX_DEPTH,
  MAX_LIST_LENGTH,
  MAX_SPAN_LENGTH,
  spansOf,
  stringAt,
  splitText,
} from "./rich-text.ts";

type BackendName = "api" | "cli";

/** A level of blocks is three of JSON, and rich text adds a few. */
const MAX_JSON_DEPTH = MAX_DEPTH * 3 + 10;
const MAX_OBJECTS = 50_000;

const TEXT_TYPES = new Set<string>([
  "paragraph",
  "heading_1",
  "heading_2",
  "heading_3",
  "heading_4",
  "bulleted_list_item",
  "numbered_list_item",
  "to_do",
  "toggle",
  "quote",
  "callout",
  "code",
  "template",
] satisfies TextBlockType[]);
const CHILDLESS = new Set<string>([
  "code",
  "image",
  "equation",
  "divider",
  "table_row",
  ...LINK_BLOCKS,
  ...FILE_BLOCKS,
] satisfies BlockType[]);
const OTHER_TYPES: BlockType[] = [
  "breadcrumb",
  "tab",
  "table_of_contents",
  "link_to_page",
  "table",
  "column_list",
  "column",
  "synced_block",
];
const TYPES = new Set([...TEXT_TYPES, ...CHILDLESS, ...OTHER_TYPES]);
/** Types that hold one type only, which nothing else may hold. */
const PARTS = new Map([
  ["table", "table_row"],
  ["column_list", "column"],
]);

function readSpan(given: unknown): unknown[] {
  if (typeof given === "string") return spansOf(given);
  const content = stringAt(given, "text", "content") ?? stringAt(given, "text");
  if (!isRecord(given) || (content === undefined && !given.mention && !given.equation)) {
    throw invalidInput('Write each item of rich text as {"text":{"content":"words"}}, or use markdown.');
  }
  const color = valueAt(given, "annotations", "color");
  const annotations = color ? { ...(given.annotations as Details), color: readColor(color) } : given.annotations;
  const url = stringAt(given, "text", "link", "url") ?? stringAt(given, "text", "link");
  if (url !== undefined && (!URL.canParse(url) || url.length > MAX_SPAN_LENGTH)) {
    throw invalidInput(`The link ${quote(url, 60)} is not a whole address of at most ${MAX_SPAN_LENGTH} characters.`);
  }
  if (content !== undefined) return spansOf(content, annotations as Annotations | undefined, url);
  return [annotations ? { ...given, annotations } : given];
}

function readRichText(given: unknown): unknown[] {
  return [given ?? []].flat().flatMap(readSpan);
}

function readShortText(given: unknown): unknown[] {
  const spans = readRichText(given);
  if (fitsOneBlock(spans)) return spans;
  throw invalidInput("content has more text than one block, cell or caption holds. Add the rest with block.append.");
}

/** The fields of an official block, apart from its `rich_text`. */
function readFields(fields: Details): Details {
  const { language, color, caption, cells, icon } = fields;
  return {
    ...fields,
    ...(language !== undefined && { language: codeLanguage(stringAt(fields, "language")) }),
    ...(color !== undefined && { color: readColor(color) }),
    ...(caption !== undefined && { caption: readShortText(caption) }),
    ...(cells !== undefined && { cells: listIn(cells).map(readShortText) }),
    ...(typeof icon === "string" && { icon: { emoji: icon } }),
  };
}

/** Every row gets as many cells as the widest has. */
function evenTable(fields: Details, rows: Block[]): Block {
  const cellsOf = (row: Block): unknown[] => listIn(row.fields.cells);
  const width = rows.reduce((widest, row) => Math.max(widest, cellsOf(row).length), Number(fields.table_width) || 1);
  if (width > MAX_LIST_LENGTH) throw invalidInput(`A table has more than ${MAX_LIST_LENGTH} columns. Split it.`);
  const children = rows.map((row) => {
    return { ...row, fields: { cells: Array.from({ length: width }, (_, index) => cellsOf(row)[index] ?? []) } };
  });
  return { type: "table", fields: { ...fields, table_width: width }, children };
}

function checkChildren(type: string, children: Block[]): void {
  const part = PARTS.get(type);
  const least = { table: 1, column: 1, column_list: 2 }[type] ?? 0;
  if (children.length < least) throw invalidInput(`A ${type} needs at least ${least} ${part ?? "block"} in children.`);
  if (children.length > 0 && CHILDLESS.has(type)) throw invalidInput(`A block of type ${type} cannot have children.`);
  const isMisplaced = (child: Block): boolean =>
    part
      ? child.type !== part
      : [...PARTS.values()].includes(child.type) || (type === "column" && child.type === "column_list");
  const stranger = children.find(isMisplaced);
  if (stranger) throw invalidInput(`A ${type} cannot hold a block of type ${quote(stranger.type, 40)}.`);
}

function officialBlocks(type: string, given: Details, children: Block[]): Block[] {
  if (!TYPES.has(type)) throw invalidInput(`Notion cannot add a block of type ${quote(type, 40)}. Try markdown.`);
  checkChildren(type, children);
  if (TEXT_TYPES.has(type)) {
    // `text` is what the API once called it.
    const { text, rich_text = text, ...rest } = readFields(given);
    const needed = {
      ...(type === "code" && { language: codeLanguage() }),
      ...(type.startsWith("heading") && children.length > 0 && { is_toggleable: true }),
    };
    return splitText(type, readRichText(rich_text), { ...needed, ...rest }, children);
  }
  if (type === "table") return [evenTable(given, children)];
  const address = stringAt(given, "external", "url") ?? stringAt(given, "url");
  if (address !== undefined && !isWebAddress(address)) {
    throw invalidInput(`${quote(address, 60)} is not a web address. block.upload attaches a local file.`);
  }
  return [{ type, fields: readFields(given), children }];
}

/** The type under which an official block keeps its fields, as in `{"paragraph": {…}}`. */
function wrapperOf(record: Details): string | undefined {
  const names = typeof record.type === "string" ? [record.type] : Object.keys(record);
  return names.find((name) => !["properties", "format", "icon"].includes(name) && isRecord(record[name]));
}

/** Comes first, so that nothing after it can run out of stack or hold up the gateway. */
function checkSize(content: unknown): void {
  let count = 0;
  const visit = (value: unknown, depth: number): void => {
    if (typeof value !== "object" || value === null) return;
    if (depth > MAX_JSON_DEPTH) throw tooDeep();
    count += 1;
    if (count > MAX_OBJECTS)
      throw invalidInput(`content has over ${MAX_OBJECTS} objects and lists. Split it, or use markdown.`);
    for (const inner of Object.values(value)) visit(inner, depth + 1);
  };
  visit(content, 0);
}

function tooDeep(): Error {
  return invalidInput(`content is nested more than ${MAX_DEPTH} deep.`);
}

function readBlocks(content: unknown, depth: number): Block[] {
  if (depth > MAX_DEPTH) throw tooDeep();
  return [content ?? []].flat().flatMap((record: unknown): Block[] => {
    const wrapper = isRecord(record) ? wrapperOf(record) : undefined;
    if (!isRecord(record) || (!wrapper && typeof record.type !== "string")) {
      throw invalidInput("Each block in content needs a type. markdown is the simpler way to write one.");
    }
    if (!wrapper) {
      const { type, children, ...fields } = record;
      return [{ type: String(type), fields, children: readBlocks(children, depth + 1), isPrivate: true }];
    }
    const { children = record.children, ...fields } = record[wrapper] as Details;
    return officialBlocks(wrapper, fields, readBlocks(children, depth + 1));
  });
}

/** The `content` of `block.append`, in the official format or the private one, for a back end that may speak either. */
export function readContent(content: unknown, backend: BackendName): Block[] {
  checkSize(content);
  const blocks = readBlocks(content, 0);
  if (backend === "api") return blocks.flatMap(toOfficial);
  checkForCli(blocks);
  return blocks;
}

/** Refuses what cannot be put into the private format. */
export function checkForCli(blocks: Block[]): void {
  for (const block of blocks) toPrivate(block);
}

function changeFor(given: Details, backend: BackendName): Details {
  const fields = { ...readFields(given), ...("rich_text" in given && { rich_text: readShortText(given.rich_text) }) };
  return backend === "cli" ? toPrivateFields(fields) : fields;
}

/** The `content` of `block.update`, as the fields that the back end takes. A plain text is taken as it is. */
export function readBlockChange(content: unknown, backend: BackendName): Details {
  checkSize(content);
  if (typeof content === "string") return changeFor({ rich_text: content }, backend);
  if (!isRecord(content) || Object.keys(content).length === 0) {
    throw invalidInput('content must be the new text, or an object such as {"checked":true}.');
  }
  const wrapper = wrapperOf(content);
  if (wrapper) return changeFor(content[wrapper] as Details, backend);
  const isOfficial = ["rich_text", "checked", "language", "color", "caption", "cells"].some((name) => name in content);
  if (isOfficial) return changeFor(content, backend);
  return backend === "cli" ? content : changeFor(toOfficialFields(content), backend);
}

/** The `markdown` of `block.update`, likewise. A block keeps its type, which is unknown if the batch has yet to make it. */
export function changeFrom(blocks: Block[], currentType: string | undefined, backend: BackendName): Details {
  const [block, ...others] = blocks;
  if (!block || block.file || others.length > 0 || block.children.length > 0) {
    throw invalidInput("block.update takes the Markdown of one block. Add any more with block.append.");
  }
  const type = officialType(currentType ?? block.type);
  if (type === block.type || (block.type === "paragraph" && TEXT_TYPES.has(type))) {
    // An update takes a file's address without the name of its kind.
    const { type: _kind, ...fields } = block.fields;
    return changeFor(fields, backend);
  }
  throw invalidInput(
    `That block is a ${type}, and Notion cannot turn it into a ${block.type}. Give only its text, or use block.append and block.delete.`,
  );
}
