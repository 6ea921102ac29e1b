// Beeper reads every text as Markdown, which would eat the stars of a password. So a text goes as it is only when all
// the markup in it is plainly meant. Otherwise it goes as HTML, which Beeper takes in the form of a JSON string.

const MAX_NESTING = 3;

const BEFORE = String.raw`(?<=^|[\s(“"'¿¡\p{sc=Han}，。：])`;
const AFTER = String.raw`(?=$|[\s)”"'\p{sc=Han}，。：！？]|[.,!?:;]+(?:$|[\s)”"']))`;

/** Words between two marks, set off from their neighbours. */
function span(name: string, mark: string, character: string): string {
  const inner = String.raw`(?![\s${character}])(?:(?!${mark})[^\n]){1,500}(?<![\s\\${character}])`;
  return `${BEFORE}${mark}(?<${name}>${inner})${mark}${AFTER}`;
}

const MEANT = new RegExp(
  [
    String.raw`(?<=^|\n)\x60{3}[\w+#-]{0,20}\n(?<block>[^]+?)\n\x60{3}(?=\n|$)`,
    String.raw`${BEFORE}\x60(?<code>[^\x60\n]{1,500})\x60(?![\x60\w])`,
    String.raw`(?<![!\\\w])\[(?<label>[^\[\]\n]{1,200})\]\((?<address>(?:https?://|mailto:)[^\s()<>"]{1,2000})\)`,
    span("both", String.raw`\*\*\*`, "*"),
    span("bold", String.raw`\*\*`, "*"),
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
const LIST_ITEM = /^(?:[-*+]|(\d{1,3})[.)]) (?=\S)/;

export interface OutgoingText {
  /** What Beeper is given. */
  body: string;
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

function asTyped(text: string): Rendering {
  return { html: escapeHtml(text).replaceAll("\n", "<br>"), rest: text };
}

function renderMatch(groups: Record<string, string | undefined>, formats: Set<string>, depth: number): Rendering {
  const { block, code, label, address } = groups;
  if (block !== undefined || code !== undefined) {
    formats.add("code");
    const html = `<code>${escapeHtml(block ?? code ?? "")}</code>`;
    return { html: block === undefined ? html : `<pre>${html}</pre>`, rest: "code" };
  }
  const { group, name = "a link", tags = [] } = EMPHASES.find((each) => groups[each.group] !== undefined) ?? {};
  formats.add(name);
  const { html, rest } = render((group ? groups[group] : label) ?? "", formats, depth + 1);
  if (address) return { html: `<a href="${escapeHtml(address)}">${html}</a>`, rest };
  return { html: tags.reduceRight((inner, tag) => `<${tag}>${inner}</${tag}>`, html), rest };
}

function render(text: string, formats: Set<string>, depth = 0): Rendering {
  const pieces: Rendering[] = [];
  let end = 0;
  for (const match of depth < MAX_NESTING ? text.matchAll(MEANT) : []) {
    pieces.push(asTyped(text.slice(end, match.index)), renderMatch(match.groups ?? {}, formats, depth));
    end = match.index + match[0].length;
  }
  pieces.push(asTyped(text.slice(end)));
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
export function toOutgoing(typed: string, isLiteral = false): OutgoingText {
  const text = typed.replaceAll("\r\n", "\n");
  const inline = new Set<string>();
  const { html, rest } = isLiteral ? asTyped(text) : render(text, inline);
  const lines = rest.split("\n");
  const blocks = lines.map((_, index) => (isLiteral ? undefined : blockAt(lines, index)));
  const unexplained = lines.map((line, index) => line.replace(blocks[index]?.[1] ?? "", "")).join("\n");
  // In HTML the marks of a list, a quote or a heading stay as typed, which reads the same.
  if (isAtRisk(unexplained)) return { body: JSON.stringify(html), formats: [...inline] };
  return { body: typed, formats: [...new Set([...inline, ...blocks.flatMap((block) => block?.[0] ?? [])])] };
}

/** What is the same in a text as it was typed, and as it reads once Beeper has formatted it. */
export function withoutMarkup(text: string): string {
  return text.replaceAll(/```[\w+#-]*/g, "").replaceAll(/[\s*_~`#>+\-.()[\]\\]/g, "") || text.trim();
}
