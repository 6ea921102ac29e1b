import { type Details, invalidInput, isRecord, valueAt } from "../../core/index.ts";
import type { Backend } from "../client/backend.ts";
import type { Block } from "../model.ts";
import { toOfficial, toOfficialFields, toPrivate, toPrivateFields } from "./private-format.ts";
import { LARGEST_REQUEST, LONGEST_SPAN, MOST_ITEMS, sizeOf, type Span, spansOf, textBlocks } from "./rich-text.ts";

const DEEPEST = 50;

/** Cuts the spans that are longer than Notion allows. */
function withShortSpans(richText: unknown[]): unknown[] {
  return richText.flatMap((span) => {
    const content = valueAt(span, "text", "content");
    if (typeof content !== "string" || content.length <= LONGEST_SPAN) return [span];
    return spansOf(content, (span as Span).annotations, (span as Span).text.link?.url);
  });
}

/** The type under which an official block keeps its fields, as in `{"paragraph": {…}}`. */
function wrapperOf(record: Details): string | undefined {
  const names = typeof record.type === "string" ? [record.type] : Object.keys(record);
  return names.find((name) => !["properties", "format", "icon"].includes(name) && isRecord(record[name]));
}

function readBlocks(content: unknown, depth: number): Block[] {
  if (depth > DEEPEST) throw invalidInput(`content is nested more than ${DEEPEST} deep.`);
  return [content ?? []].flat().flatMap((record: unknown): Block[] => {
    const wrapper = isRecord(record) ? wrapperOf(record) : undefined;
    if (!isRecord(record) || (!wrapper && typeof record.type !== "string")) {
      throw invalidInput("Each block in content needs a type. markdown is the simpler way to write one.");
    }
    if (!wrapper) {
      const { type, children, ...fields } = record;
      return [{ type: String(type), fields, children: readBlocks(children, depth + 1), isPrivate: true }];
    }
    const { children: inner = record.children, ...fields } = record[wrapper] as Details;
    const children = readBlocks(inner, depth + 1);
    if (!Array.isArray(fields.rich_text)) return [{ type: wrapper, fields, children }];
    return textBlocks(wrapper, withShortSpans(fields.rich_text), fields, children);
  });
}

/** The `content` of `block.append`, in the official format or the private one, for a back end that may speak either. */
export function readContent(content: unknown, backend: Backend["name"]): Block[] {
  const blocks = readBlocks(content, 0);
  if (backend === "api") return blocks.flatMap(toOfficial);
  // Whatever cannot be translated must be refused now, before anything runs.
  blocks.forEach(toPrivate);
  return blocks;
}

/** The `content` of `block.update`, as the fields that the back end takes. */
export function readBlockChange(content: unknown, backend: Backend["name"]): Details {
  if (!isRecord(content) || Object.keys(content).length === 0) {
    throw invalidInput('content must be an object such as {"properties":{"title":[["New text"]]}}.');
  }
  const wrapper = wrapperOf(content);
  const official = (wrapper ? content[wrapper] : "rich_text" in content && content) as Details | false;
  if (backend === "cli") return official ? toPrivateFields(official) : content;
  const fields = official || toOfficialFields(content);
  if (!Array.isArray(fields.rich_text)) return fields;
  const rich_text = withShortSpans(fields.rich_text);
  if (rich_text.length <= MOST_ITEMS && sizeOf(rich_text) <= LARGEST_REQUEST) return { ...fields, rich_text };
  throw invalidInput("content is more text than one block holds. Add the rest with block.append.");
}
