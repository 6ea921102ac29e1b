import { fenced, lazy } from "../../core/index.ts";

const BLOCKS = new Set("p div blockquote pre ul ol li h1 h2 h3 h4 h5 h6 hr table tr details summary".split(" "));
const INLINE = "a b strong i em u s del strike sub sup code span font br img thead tbody th td caption mx-reply";
const ATTRIBUTE = String.raw`\s+(?:[\w:-]+=(?:"[^"]*"|'[^']*'|[^\s"'<>]+)|data-[\w-]+)`;
const TAG = String.raw`</?(?:${[...BLOCKS, ...INLINE.split(" ")].join("|")})(?:${ATTRIBUTE})*\s*/?>`;
const STARTS_LINE = new RegExp(`^<(?:br|td|th|${[...BLOCKS].join("|")})\\b`, "i");
/** An opening tag alone proves nothing: people write "use <b> for bold". */
const SIGN_OF_HTML = /<\/[a-z][\w-]*>|<(br|hr|img)\b/i;
/** Without its semicolon, the `&copy=2` of a link would turn into a sign. */
const BARE_AMPERSAND = /&(?!#?\w+;)/g;
/** A whole tag that Matrix allows, or else a `<` or `&` that is only text. */
const TAG_OR_SIGN = new RegExp(`${TAG}|<|${BARE_AMPERSAND.source}`, "gi");
/** Each level of quote, list or code rewrites all that is inside it, so deeper elements are only their words. */
const MAX_DEPTH = 12;
/** The parser's time grows with the square of the nesting, so later tags are dropped before it sees them. */
const MAX_TAGS = 4000;

interface Element {
  name: string;
  attributes: Record<string, string>;
  text: string;
  /** `text` is empty or ends with a line break. Asking the string would copy it each time. */
  isAtLineStart: boolean;
  /** List items so far. */
  items: number;
  /** The last child ended a line, so a line break in the source after it is only layout. */
  isAfterBreak: boolean;
}

function element(name: string, attributes: Record<string, string> = {}): Element {
  return {
    name,
    attributes,
    text: "",
    isAtLineStart: true,
    items: 0,
    isAfterBreak: BLOCKS.has(name) && name !== "pre",
  };
}

/** The address is shown whenever the label is something else, since a label can lie. A mention needs none. */
function link(label: string, href = ""): string {
  const isPlain = href.startsWith("https://matrix.to/#/@") || href.replace(/^(https?:\/\/|mailto:|tel:)/, "") === label;
  return isPlain || href === "" || href === label ? label : `${label} (${href})`.trim();
}

function spell({ name, attributes, text }: Element, parent: Element): string {
  switch (name) {
    case "mx-reply":
      return "";
    case "br":
      return "\n";
    case "img":
      return attributes.alt ?? "";
    case "a":
      return link(text, attributes.href);
    case "s":
    case "del":
    case "strike":
      return `~~${text}~~`;
    case "code":
      if (parent.name !== "pre") return `\`${text}\``;
      parent.attributes.class = attributes.class ?? "";
      return text;
    case "pre":
      return fenced(text.replace(/\n$/, ""), /language-([\w+#-]+)/.exec(attributes.class ?? "")?.[1]);
    case "blockquote":
      return text.trim().replaceAll(/^/gm, "> ");
    case "li": {
      const number = (Number(parent.attributes.start) || 1) + parent.items++;
      return `${parent.name === "ol" ? `${number}.` : "-"} ${text.trim().replaceAll("\n", "\n  ")}`;
    }
    case "th":
    case "td":
      return parent.text === "" ? text : ` | ${text}`;
    default:
      return text;
  }
}

function append(parent: Element, text: string, endsLine = text.endsWith("\n")): void {
  if (text === "") return;
  parent.text += text;
  parent.isAtLineStart = endsLine;
}

function nameAtDepth(name: string, depth: number): string {
  if (depth <= MAX_DEPTH || ["br", "a", "img"].includes(name)) return name;
  return BLOCKS.has(name) ? "div" : "span";
}

/** The body for the parser, with every `<` and `&` escaped that is only text. */
function markupOf(body: string): string {
  const isHtml = SIGN_OF_HTML.test(body);
  let tags = 0;
  return body.replaceAll(TAG_OR_SIGN, (found) => {
    const escaped = found.replaceAll(BARE_AMPERSAND, "&amp;");
    if (!isHtml || found.length === 1) return escaped.replaceAll("<", "&lt;");
    if ((tags += 1) <= MAX_TAGS) return escaped;
    return STARTS_LINE.test(found) ? "\n" : "";
  });
}

/** A message body as HTML that reads the same, whichever of its forms Beeper gave. */
export function asHtml(body: string): string {
  return SIGN_OF_HTML.test(body) ? markupOf(body) : markupOf(body).replaceAll("\n", "<br>");
}

const loadParser = lazy(() => import("htmlparser2"));

/** A message body as text. Beeper mixes HTML, entity-encoded text and plain text, and does not say which is which. */
export async function htmlToText(body: string): Promise<string> {
  if (!/[<&]/.test(body)) return body.trim();
  const { Parser } = await loadParser();
  const ancestors: Element[] = [];
  let current = element("body");
  const parser = new Parser({
    onopentag(name, attributes) {
      ancestors.push(current);
      current = element(nameAtDepth(name, ancestors.length), attributes);
    },
    ontext(text) {
      append(current, current.isAfterBreak ? text.replace(/^[ \t\r]*\n\s*/, "") : text);
      current.isAfterBreak = false;
    },
    onclosetag(name) {
      const parent = ancestors.pop();
      if (!parent) return;
      const text = spell(current, parent);
      const isBlock = BLOCKS.has(name);
      if (isBlock && !parent.isAtLineStart) append(parent, "\n");
      append(parent, text, text === current.text ? current.isAtLineStart : undefined);
      if (isBlock && !parent.isAtLineStart) append(parent, "\n");
      parent.isAfterBreak = isBlock || (name === "br" && !["pre", "code"].includes(parent.name));
      current = parent;
    },
  });
  parser.end(markupOf(body));
  return current.text.trim();
}
