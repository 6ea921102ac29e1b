// Notion's private format, which `vibe-notion` speaks and operations written for it use.
import { type Details, type ErrandError, invalidInput, isRecord, quote, valueAt } from "../../core/index.ts";
import type { Block } from "../model/changes.ts";
import type { Annotations, TextBlockType } from "../model/official.ts";
import { privateColor, readColor } from "./colors.ts";
import { codeLanguage } from "./languages.ts";
import {
  externalFile,
  listIn,
  plainText,
  type Span,
  spansOf,
  stringAt,
  newBlock,
  splitText,
  textIn,
} from "./rich-text.ts";

const TEXT_TYPES = new Map<string, TextBlockType>([
  ["text", "paragraph"],
  ["header", "heading_1"],
  ["sub_header", "heading_2"],
  ["sub_sub_header", "heading_3"],
  ["bulleted_list", "bulleted_list_item"],
  ["numbered_list", "numbered_list_item"],
  ...(["to_do", "quote", "code", "toggle", "callout"] as const).map((type) => [type, type] as const),
]);
const OTHER_TYPES = new Map([
  ["page", "child_page"],
  ["collection_view", "child_database"],
  ["collection_view_page", "child_database"],
]);
const STYLES = new Map([
  ["b", "bold"],
  ["i", "italic"],
  ["s", "strikethrough"],
  ["_", "underline"],
  ["c", "code"],
] as const);

/** Property types that the private API names differently, by their official names. */
export const PRIVATE_TYPES = new Map([
  ["rich_text", "text"],
  ["people", "person"],
  ["files", "file"],
  ["unique_id", "auto_increment_id"],
]);

export function officialType(type: string): string {
  return TEXT_TYPES.get(type) ?? OTHER_TYPES.get(type) ?? type;
}

function needsOtherFormat(what: string, format: "official" | "private"): ErrandError {
  const [backend, other] = format === "official" ? ["api", "cli"] : ["cli", "api"];
  const ways = `Use Markdown, Notion's ${format} block format, or the ${other} back end.`;
  return invalidInput(`The ${backend} back end cannot take ${what}. ${ways}`);
}

function toSpans(segments: unknown = []): Span[] {
  if (typeof segments === "string") return spansOf(segments);
  const isSegment = (entry: unknown): entry is [string, unknown] =>
    Array.isArray(entry) && typeof entry[0] === "string";
  if (!Array.isArray(segments) || !segments.every(isSegment)) throw invalidInput('Write text as [["words"]].');
  return segments.flatMap(([text, marks]) => {
    const annotations: Annotations = {};
    let url: string | undefined;
    for (const mark of Array.isArray(marks) ? marks : []) {
      const [code = "", argument] = [mark].flat().map(String);
      const style = STYLES.get(code as "b");
      if (style) annotations[style] = true;
      else if (code === "a") url = argument;
      else if (code === "h") annotations.color = readColor(argument);
      else throw needsOtherFormat(`the text mark ${quote(code, 10)}`, "official");
    }
    return spansOf(text, annotations, url);
  });
}

/** An equation or a mention is a placeholder character with a mark that says what it stands for. */
function placeholderFor(span: unknown): unknown[] {
  const expression = stringAt(span, "equation", "expression");
  if (expression !== undefined) return ["⁍", [["e", expression]]];
  const [user, page] = [stringAt(span, "mention", "user", "id"), stringAt(span, "mention", "page", "id")];
  if (user ?? page) return ["‣", [user ? ["u", user] : ["p", page]]];
  throw needsOtherFormat("a mention of anything but a person or a page", "private");
}

function toSegments(richText: unknown): unknown[] {
  return listIn(richText).map((span) => {
    if (!isRecord(valueAt(span, "text"))) return placeholderFor(span);
    const [url, color] = [valueAt(span, "text", "link", "url"), valueAt(span, "annotations", "color")];
    const marks = [
      ...[...STYLES].flatMap(([code, style]) => (valueAt(span, "annotations", style) ? [[code]] : [])),
      ...(url ? [["a", url]] : []),
      ...(color && color !== "default" ? [["h", privateColor(color)]] : []),
    ];
    return marks.length > 0 ? [plainText([span]), marks] : [plainText([span])];
  });
}

/** The official fields for a private record's `properties` and `format`. */
export function toOfficialFields({ properties = {}, format = {}, ...rest }: Details): Details {
  if (!isRecord(properties) || !isRecord(format)) throw invalidInput("properties and format must be objects.");
  const { title, checked, language, ...otherProperties } = properties;
  const { block_color: color, page_icon: emoji, ...otherFormat } = format;
  const [stranger] = Object.keys({ ...rest, ...otherProperties, ...otherFormat });
  if (stranger !== undefined) throw needsOtherFormat(`the block field ${quote(stranger, 40)}`, "official");
  return {
    ...(title !== undefined && { rich_text: toSpans(title) }),
    ...(checked !== undefined && { checked: plainText(toSpans(checked)) === "Yes" }),
    ...(language !== undefined && { language: codeLanguage(plainText(toSpans(language))) }),
    ...(color !== undefined && { color: readColor(color) }),
    ...(emoji !== undefined && { icon: { emoji } }),
  };
}

export function toPrivateFields({ rich_text, checked, language, color, icon, ...rest }: Details): Details {
  const emoji = stringAt(icon, "emoji");
  const [stranger] = Object.keys(icon && !emoji ? { icon } : rest);
  if (stranger !== undefined) throw needsOtherFormat(`the block field ${quote(stranger, 40)}`, "private");
  const properties = {
    ...(rich_text !== undefined && { title: toSegments(rich_text) }),
    ...(checked !== undefined && { checked: [[checked ? "Yes" : "No"]] }),
    ...(language !== undefined && { language: [[language]] }),
  };
  const format = {
    ...(color !== undefined && { block_color: privateColor(color) }),
    ...(emoji && { page_icon: emoji }),
  };
  return Object.keys(format).length > 0 ? { properties, format } : { properties };
}

function toOfficialTable({ format }: Details, rows: Block[]): Block {
  const order = valueAt(format, "table_block_column_order");
  if (!Array.isArray(order)) throw invalidInput("A table needs format.table_block_column_order.");
  const children = rows.map(({ fields }) => {
    const cells = order.map((key) => toSpans(valueAt(fields, "properties", String(key))));
    return newBlock("table_row", { cells });
  });
  const has_column_header = valueAt(format, "table_block_column_header") === true;
  return newBlock("table", { table_width: order.length, has_column_header }, children);
}

export function toOfficial(block: Block): Block[] {
  const { type, fields, isPrivate } = block;
  if (isPrivate && type === "table") return [toOfficialTable(fields, block.children)];
  const children = block.children.flatMap(toOfficial);
  if (!isPrivate || type === "divider") return [{ type, fields: isPrivate ? {} : fields, children }];
  if (type === "image") return [externalFile("image", plainText(toSpans(valueAt(fields, "properties", "source"))), [])];
  const official = TEXT_TYPES.get(type);
  if (!official) throw needsOtherFormat(`a block of type ${quote(type, 40)}`, "official");
  const { rich_text = [], ...rest } = toOfficialFields(fields);
  const defaults = type === "code" ? { language: codeLanguage() } : {};
  return splitText(official, listIn(rich_text), { ...defaults, ...rest }, children);
}

function privateRecord({ type, fields }: Block): Details {
  const keys = (count: number): string[] => Array.from({ length: count }, (_, index) => `col${index}`);
  const source = valueAt(fields, "external", "url");
  if (type === "divider") return { type };
  if (type === "equation") return { type, properties: { title: [[fields.expression]] } };
  if (type === "heading_4") return { type: "sub_sub_header", ...toPrivateFields(fields) };
  if (type === "image" && source) {
    return { type, properties: { source: [[source]], caption: toSegments(fields.caption) } };
  }
  if (type === "table") {
    const table_block_column_order = keys(Number(fields.table_width));
    return { type, format: { table_block_column_order, table_block_column_header: fields.has_column_header } };
  }
  if (type === "table_row" && Array.isArray(fields.cells)) {
    const cells: unknown[] = fields.cells;
    const properties = keys(cells.length).map((key, index) => [key, toSegments(cells[index])] as const);
    return { type, properties: Object.fromEntries(properties) };
  }
  const [name] = [...TEXT_TYPES].find(([, official]) => official === type) ?? [];
  if (!name) throw needsOtherFormat(`a block of type ${quote(type, 40)}`, "private");
  return { type: name, ...toPrivateFields(fields) };
}

export function toPrivate(block: Block): Details {
  const record = block.isPrivate ? { type: block.type, ...block.fields } : privateRecord(block);
  return block.children.length > 0 ? { ...record, children: block.children.map(toPrivate) } : record;
}

/** A block's own words, in either format. */
export function textOf({ fields, isPrivate }: Block): string {
  if (!isPrivate) return textIn(fields);
  const segments = valueAt(fields, "properties", "title");
  return listIn(segments)
    .map((segment) => String([segment].flat()[0]))
    .join("");
}

/** The words by which a block is known again once it is sent. None where Notion fills in some of them. */
export function expectedText(block: Block): string {
  const isPlain = listIn(block.fields.rich_text).every((span) => isRecord(valueAt(span, "text")));
  return isPlain ? textOf(block) : "";
}
