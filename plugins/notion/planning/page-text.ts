// Blocks for a prompt: a line each, as they will read in Notion and not as Markdown spells them.
import { type Details, joinParts } from "../../core/index.ts";
import { officialType, textOf } from "../content/private-format.ts";
import { readRuns } from "../content/received.ts";
import { listIn, stringAt } from "../content/rich-text.ts";
import { addressesIn } from "./block-changes.ts";

const LIST_ITEMS = ["bulleted_list_item", "numbered_list_item", "to_do"];
const NOUNS: Record<string, string> = { paragraph: "Text", child_page: "Page", child_database: "Database" };

/** A block that is to be sent, or one that was read. */
interface Shown {
  type: string;
  fields?: Details;
  children: Shown[];
  isPrivate?: boolean;
}

export function blockNoun(type: string): string {
  if (LIST_ITEMS.includes(type)) return "List";
  const words = type.replace(/_\d$/, "").replaceAll("_", " ");
  return NOUNS[type] ?? words.charAt(0).toUpperCase() + words.slice(1);
}

function withLinks(richText: unknown): string {
  const parts = readRuns(richText).map(({ words, span }) => {
    const url = "text" in span ? span.text.link?.url : undefined;
    return url && !url.endsWith(words) ? `${words} (${url})` : words;
  });
  return parts.join("");
}

function wordsOf({ type, fields = {}, isPrivate }: Shown): string {
  if (isPrivate) return joinParts([textOf({ type, fields, children: [], isPrivate }), ...addressesIn(fields)], " ");
  if (fields.cells) return listIn(fields.cells).map(withLinks).join(" | ");
  const other =
    stringAt(fields, "external", "url") ??
    [fields.url, fields.expression, fields.title].find((each) => typeof each === "string");
  return joinParts([withLinks(fields.rich_text), other, withLinks(fields.caption)], " ");
}

function markOf({ type, fields }: Shown, number: number, depth: number): string {
  if (type === "to_do") return fields?.checked ? "☑" : "☐";
  if (type === "numbered_list_item") return `${number}.`;
  return depth > 0 ? "◦" : "•";
}

/** The items of a list share a line. What holds no words, such as a divider, has none. */
export function describeBlocks(blocks: Shown[]): { label: string; text: string }[] {
  const lines: { label: string; text: string }[] = [];
  const visit = (siblings: Shown[], depth: number): void => {
    let number = 0;
    for (const block of siblings) {
      number = block.type === "numbered_list_item" ? number + 1 : 0;
      const [label, words, last] = [blockNoun(officialType(block.type)), wordsOf(block), lines.at(-1)];
      const text = label === "List" ? `${markOf(block, number, depth)} ${words}` : words;
      if (label === "List" && last?.label === label) last.text += ` ${text}`;
      else if (text) lines.push({ label, text });
      visit(block.children, depth + 1);
    }
  };
  visit(blocks, 0);
  return lines;
}
