import type { Annotations } from "../model/official.ts";
import { mentionAddress } from "./links.ts";
import { readRuns, type Run } from "./received.ts";

const MARKS = [
  ["italic", "*", "i"],
  ["bold", "**", "b"],
  ["strikethrough", "~~", "s"],
] as const;

/** What could be read as a mark, an entity, a tag or the start of a bare link. */
const SPECIAL =
  /[\\*`[\]~$]|<(?!\s)|&(?=#?\w+;|#?\w*$)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=www)\.|(?<=\S)@|!$/giu;

function escapeText(text: string): string {
  return text.replaceAll(SPECIAL, "\\$&").replaceAll(/\r\n?|\n/g, "<br>");
}

function codeSpan(text: string): string {
  // Between backticks nothing can be escaped, which a link or a table around them may need.
  return /[\r\n`[\]\\]|^\s|\s$/.test(text) ? `<code>${escapeText(text)}</code>` : `\`${text}\``;
}

export function linkTo(label: string, address: string, title?: string): string {
  const escaped = address.replaceAll(/[\\<>()]|&(?=#?\w+;)/g, (mark) => (mark === "&" ? "&amp;" : `\\${mark}`));
  return `[${label}](${escaped.replaceAll(/[\s`]/g, encodeURIComponent)}${title ? ` "${title}"` : ""})`;
}

function contentOf({ words, span }: Run): string {
  if ("equation" in span) return `$\`${span.equation.expression.replaceAll(/\s+/g, " ")}\`$`;
  const address = "mention" in span ? mentionAddress(span.mention) : span.text.link?.url;
  const isCode = "text" in span && span.annotations?.code;
  if (address === words && !isCode && /^https?:[^\s<>\\|`]+$/.test(words)) return `<${words}>`;
  const label = isCode ? codeSpan(words) : escapeText(words);
  return address ? linkTo(label, address) : label;
}

/** Markdown's own marks work only at the edges of words. Elsewhere their HTML tags stand in. */
function withLook(content: string, look: Annotations, previous: string, next: string): string {
  const inner = content.trim();
  const lead = content.slice(0, content.length - content.trimStart().length);
  const trail = content.slice(lead.length + inner.length);
  const standsFree = /^[\s(]?$/.test(lead.at(-1) ?? previous) && /^[\s.,;:?)]?$/.test(trail[0] ?? next);
  const usesMarks = standsFree && inner !== "";
  let text = usesMarks ? inner : content;
  for (const [style, mark, tag] of MARKS) {
    if (look[style]) text = usesMarks ? mark + text + mark : `<${tag}>${text}</${tag}>`;
  }
  if (usesMarks) text = lead + text + trail;
  if (look.underline) text = `<u>${text}</u>`;
  return look.color ? `<span color="${look.color}">${text}</span>` : text;
}

/** Rich text on one line, with all its styles, links, mentions and equations. */
export function inlineMarkdown(richText: unknown): string {
  const runs = readRuns(richText);
  const parts: string[] = [];
  for (const [index, run] of runs.entries()) {
    const following = runs[index + 1];
    const isPlain = following && "text" in following.span && !following.span.annotations && !following.span.text.link;
    // Anything but plain text may begin with a mark of its own.
    const next = isPlain ? escapeText(following.words.slice(0, 1)).slice(0, 1) : following && "*";
    const previous = parts.at(-1)?.at(-1) ?? "";
    const { annotations = {} } = run.span;
    const content = annotations.code && !("text" in run.span) ? `<code>${contentOf(run)}</code>` : contentOf(run);
    const part = withLook(content, annotations, previous, next ?? "");
    // Two fences in a row would be read as one.
    parts.push(/[`$]/.test(previous) && /^[`$]/.test(part) ? `<!---->${part}` : part);
  }
  return parts.join("");
}

/** The same for the start of a line, where more characters are marks. */
export function lineMarkdown(richText: unknown): string {
  return inlineMarkdown(richText)
    .trim()
    .replace(/^[#>+=|-]/, "\\$&")
    .replace(/^(\d+)([.)])(?=\s|$)/, "$1\\$2");
}
