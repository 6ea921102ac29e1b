// The HTML that GitHub shows. Any other tag, such as the one in `List<String>`, stays as text.
import { DomUtils, parseDocument } from "htmlparser2";
import type { Annotations, TextBlockType } from "../../model/official.ts";
import { COLORS } from "../colors.ts";

/** What a tag does to the text inside it. */
export interface Tag {
  name: string;
  isClosing: boolean;
  annotations?: Annotations;
  /** The type of the block that it starts. */
  block?: TextBlockType;
  attributes: Record<string, string | undefined>;
}

type Meaning = Pick<Tag, "annotations" | "block">;

const byName = (names: string, meaning: Meaning): [string, Meaning][] =>
  names.split(" ").map((name) => [name, meaning]);

const HEADINGS = ["heading_1", "heading_2", "heading_3"] as const;

const MEANINGS = new Map([
  ...byName("b strong", { annotations: { bold: true } }),
  ...byName("i em var cite", { annotations: { italic: true } }),
  ...byName("s del strike", { annotations: { strikethrough: true } }),
  ...byName("u ins", { annotations: { underline: true } }),
  ...byName("code kbd samp tt", { annotations: { code: true } }),
  ...byName("mark", { annotations: { color: "yellow_background" } }),
  ...byName("a abbr br font img picture small source span sub sup td th wbr", {}),
  ...byName("p div center section figure figcaption dl dt dd ul ol hr details summary", { block: "paragraph" }),
  ...byName("table caption thead tbody tfoot tr", { block: "paragraph" }),
  ...byName("li", { block: "bulleted_list_item" }),
  ...byName("blockquote", { block: "quote" }),
  ...byName("pre", { block: "code" }),
  ...[1, 2, 3, 4, 5, 6].flatMap((level) => byName(`h${level}`, { block: headingType(level) })),
]);

const TAG = /<\/?[a-z][^<>]*>/iy;

export function headingType(level: number): TextBlockType {
  return HEADINGS[level - 1] ?? "heading_4";
}

export function decodeEntities(text: string): string {
  return text.replaceAll(/&(?:#\d{1,7}|#x[\da-f]{1,6}|[a-z]\w{1,31});/gi, (entity) => {
    const decoded = DomUtils.textContent(parseDocument(entity));
    // A browser also reads the `&copy` in `&copying;`. Markdown takes only whole names.
    return decoded.length > 2 || (decoded.length === 2 && decoded.endsWith(";")) ? entity : decoded;
  });
}

export function isComment(html: string): boolean {
  return html.startsWith("<!--") && html.endsWith("-->");
}

export function readTag(html: string): Tag | undefined {
  const [, slash, typed = "", rest] = /^<(\/?)([a-z\d]+)(?:(\s)|\/?>)/i.exec(html) ?? [];
  const name = typed.toLowerCase();
  const meaning = MEANINGS.get(name);
  if (!meaning) return undefined;
  const [element] = rest ? parseDocument(html).children : [];
  const attributes = element && "attribs" in element ? element.attribs : {};
  // Tags have attributes with values. This is prose, as in `a <b and c> d`.
  if (Object.keys(attributes).length > 1 && !html.includes("=")) return undefined;
  const color = COLORS.find((known) => known === attributes.color);
  return { name, isClosing: slash === "/", attributes, ...meaning, ...(color && { annotations: { color } }) };
}

/** A block of HTML as its tags and the text between them. Comments are left out. */
export function* splitHtml(html: string): Iterable<{ raw: string; isTag: boolean }> {
  const lastCommentEnd = html.lastIndexOf("-->");
  for (let start = 0; start < html.length;) {
    if (html.startsWith("<!--", start) && lastCommentEnd >= start + 2) {
      start = html.indexOf("-->", start + 2) + 3;
      continue;
    }
    TAG.lastIndex = start;
    const [tag] = TAG.exec(html) ?? [];
    const next = html.indexOf("<", start + 1);
    const raw = tag ?? html.slice(start, next === -1 ? undefined : next);
    yield { raw, isTag: tag !== undefined };
    start += raw.length;
  }
}
