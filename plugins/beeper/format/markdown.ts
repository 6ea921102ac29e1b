// Beeper reads every text as Markdown, which would eat the stars of a password. So a text goes as it is only when all
// the markup in it is plainly meant. Otherwise it goes as HTML, which Beeper takes in the form of a JSON string.
import type { Mention } from "../model.ts";

const MAX_NESTING = 3;

const BEFORE = String.raw`^|[\s(“"'¿¡，。：]`;
const AFTER = String.raw`$|[\s)”"'，。：！？]|[.,!?:;]+(?:$|[\s)”"'])`;
/** Chinese has no spaces to set a mark off. Only bold counts there: 长*宽*高 is a product, and 好的~~ a tone of voice. */
const HAN = String.raw`|\p{sc=Han}`;
const WORD_END = String.raw`(?:(?<=\p{sc=Han})|(?=\p{sc=Han})|(?![\p{L}\p{M}\p{N}]))`;

/** Words between two marks, set off from their neighbours. */
function span(name: string, mark: string, character: string, neighbours = ""): string {
  const inner = String.raw`(?![\s${character}])(?:(?!${mark})[^\n]){1,500}(?<![\s\\${character}])`;
  return `(?<=${BEFORE}${neighbours})${mark}(?<${name}>${inner})${mark}(?=${AFTER}${neighbours})`;
}

const MEANT = new RegExp(
  [
    String.raw`(?<=^|\n)\x60{3}[\w+#-]{0,20}\n(?<block>[^]+?)\n\x60{3}(?=\n|$)`,
    String.raw`(?<=${BEFORE}${HAN})\x60(?<code>[^\x60\n]{1,500})\x60(?![\x60\w])`,
    String.raw`(?<![!\\\w])\[(?<label>[^\[\]\n]{1,200})\]\((?<address>(?:https?://|mailto:)[^\s()<>"]{1,2000})\)`,
    span("both", String.raw`\*\*\*`, "*", HAN),
    span("bold", String.raw`\*\*`, "*", HAN),
    span("stars", String.raw`\*`, "*"),
    span("underscores", "_", "_"),
    span("struck", "~~", "~"),
  ].join("|"),
  "gu",
);

const EMPHASES = [
  { group: "both", name: "bold italics", tags: ["strong", "em"] },
  { group: "bold", name: "bold", tags: ["strong"] },
  { group: "stars", name: "italics", tags: ["em"] },
  { group: "underscores", name: "italics", tags: ["em"] },
  { group: "struck", name: "strikethrough", tags: ["del"] },
];

/** What Markdown may act on inside a line. An underscore inside a word is safe. */
const INLINE_RISK = /[\\*~`|]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|\][(:[]|<[a-z/!?]|&#?\w+;/iu;
/** And at the start of one. */
const LINE_RISK = /^(?:[ \t]|#|>|[-+=](?:[\s=-]|$)|\d+[.)](?:\s|$))|\n{3}/m;
/** Markdown would turn any other mark into one of these, and the sign of "- 20" or "+ 35" into a bullet. */
const LIST_ITEM = /^(?:- (?=\p{L})|(\d{1,3})\. (?=\S))/u;

export interface OutgoingText {
  /** What Beeper is given. */
  body: string;
  /** The same as HTML, from which the words that will arrive are read. */
  html: string;
  /** The kinds of formatting that will apply, such as "bold". */
  formats: string[];
}

interface Rendering {
  html: string;
  /** The text less the markup that is meant. */
  rest: string;
}

function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** What the pieces of one text share while it is rendered. */
interface Style {
  formats: Set<string>;
  mentions: Mention[];
}

function asTyped(text: string, mentions: Mention[] = []): Rendering {
  const html = escapeHtml(text).replaceAll("\n", "<br>");
  if (mentions.length === 0) return { html, rest: text };
  const users = new Map(mentions.map(({ words, userID }) => [escapeHtml(words), userID]));
  const longestFirst = [...users.keys()].toSorted((a, b) => b.length - a.length).map((words) => RegExp.escape(words));
  const pattern = new RegExp(String.raw`(?<![\w./@])(?:${longestFirst.join("|")})${WORD_END}`, "gu");
  const link = (words: string): string => {
    const path = encodeURIComponent(users.get(words) ?? "")
      .replaceAll("%40", "@")
      .replaceAll("%3A", ":");
    return `<a href="https://matrix.to/#/${path}">${words}</a>`;
  };
  return { html: html.replaceAll(pattern, link), rest: text };
}

function renderMatch(groups: Record<string, string | undefined>, style: Style, depth: number): Rendering {
  const { block, code, label, address } = groups;
  if (block !== undefined || code !== undefined) {
    style.formats.add("code");
    const html = `<code>${escapeHtml(block ?? code ?? "")}</code>`;
    return { html: block === undefined ? html : `<pre>${html}</pre>`, rest: "code" };
  }
  const { group, name = "a link", tags = [] } = EMPHASES.find((each) => groups[each.group] !== undefined) ?? {};
  style.formats.add(name);
  const inner = address ? { ...style, mentions: [] } : style;
  const { html, rest } = render((group ? groups[group] : label) ?? "", inner, depth + 1);
  if (address) return { html: `<a href="${escapeHtml(address)}">${html}</a>`, rest };
  return { html: tags.reduceRight((within, tag) => `<${tag}>${within}</${tag}>`, html), rest };
}

function render(text: string, style: Style, depth = 0): Rendering {
  const pieces: Rendering[] = [];
  let end = 0;
  for (const match of depth < MAX_NESTING ? text.matchAll(MEANT) : []) {
    pieces.push(asTyped(text.slice(end, match.index), style.mentions), renderMatch(match.groups ?? {}, style, depth));
    end = match.index + match[0].length;
  }
  pieces.push(asTyped(text.slice(end), style.mentions));
  return { html: pieces.map(({ html }) => html).join(""), rest: pieces.map(({ rest }) => rest).join("") };
}

/** The kind of block that a line is meant as. One "2." alone is no list, and Markdown would renumber a gappy one. */
function blockAt(lines: string[], index: number): [name: string, marker: RegExp] | undefined {
  const [line = "", next] = lines.slice(index, index + 2);
  const [before, own, after] = [lines[index - 1], line, next].map((each) => LIST_ITEM.exec(each ?? ""));
  // Markdown draws a line that follows a list or a quote into it.
  const endsBlock = !next;
  if (own && (before || after) && (after || endsBlock)) {
    const isInStep =
      before?.[1] === undefined ? [undefined, "1"].includes(own[1]) : Number(own[1]) === Number(before[1]) + 1;
    return isInStep ? ["a list", LIST_ITEM] : undefined;
  }
  if (/^> \D/.test(line) && (endsBlock || next.startsWith("> "))) return ["a quote", /^> /];
  return /^#{1,6} \p{L}[^#]*$/u.test(line) && next !== undefined ? ["a heading", /^#+ /] : undefined;
}

function isAtRisk(text: string): boolean {
  return INLINE_RISK.test(text) || LINE_RISK.test(text) || /^"[^]*"\s*$/.test(text);
}

/** A text in the form that makes it arrive as the person means it. `isLiteral` lets no markup count. */
export function toOutgoing(typed: string, isLiteral = false, mentions: Mention[] = []): OutgoingText {
  const text = typed.replaceAll("\r\n", "\n");
  const inline = new Set<string>();
  const { html, rest } = isLiteral ? asTyped(text, mentions) : render(text, { formats: inline, mentions });
  const lines = rest.split("\n");
  const blocks = lines.map((_, index) => (isLiteral ? undefined : blockAt(lines, index)));
  const unexplained = lines.map((line, index) => line.replace(blocks[index]?.[1] ?? "", "")).join("\n");
  // In HTML the marks of a list, a quote or a heading stay as typed, which reads the same.
  if (mentions.length > 0 || isAtRisk(unexplained)) return { body: JSON.stringify(html), html, formats: [...inline] };
  return { body: typed, html, formats: [...new Set([...inline, ...blocks.flatMap((block) => block?.[0] ?? [])])] };
}

/** What is the same in a text as it was typed, and as it reads once Beeper has formatted it. */
export function withoutMarkup(text: string): string {
  return text.replaceAll(/```[\w+#-]*/g, "").replaceAll(/[\s*_~`#>+\-.()[\]\\]/g, "") || text.trim();
}
