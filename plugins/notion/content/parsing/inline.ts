import type { Token } from "markdown-it";
import { isOneOf } from "../../../core/index.ts";
import type { Block } from "../../model/changes.ts";
import type { Annotations, TextBlockType } from "../../model/official.ts";
import { FILE_BLOCKS, isLinkable, isWebAddress, LINK_BLOCKS, mentionAt } from "../links.ts";
import {
  externalFile,
  fitsOneBlock,
  newBlock,
  placeholder,
  listIn,
  MAX_DEPTH,
  plainText,
  type Span,
  spansOf,
} from "../rich-text.ts";
import { Flow, type Look } from "./flow.ts";
import { decodeEntities, isComment, readTag, type Tag } from "./html.ts";

const STYLES: Record<string, Annotations | undefined> = {
  strong: { bold: true },
  em: { italic: true },
  s: { strikethrough: true },
};
/** Notion has no raised or lowered text, and `10<sup>2</sup>` must not become 102. */
const SCRIPT_MARKS: Record<string, string | undefined> = { sup: "^", sub: "_" };

/** An image that is not on the web. Its block is empty until the file has been found. */
export interface LocalImage {
  block: Block;
  address: string;
  alt: string;
}

export interface InlineSettings {
  /** What the end of a line inside a paragraph becomes. */
  lineEnd: " " | "\n";
  images: LocalImage[];
}

/** The rich text of blocks as that of one cell or caption. */
export function asOneText(blocks: Block[]): Span[] {
  const spans = blocks.flatMap(({ fields }) => listIn(fields.rich_text) as Span[]);
  return fitsOneBlock(spans) ? spans : spansOf(plainText(spans));
}

function attribute(token: Token, name: string): string {
  return String(token.attrGet(name) ?? "");
}

/** An image, unless its title names another type of block that shows an address. */
function webBlock(title: string, url: string, caption: Span[]): Block {
  if (isOneOf(title, LINK_BLOCKS)) return newBlock(title, { url, caption });
  return externalFile(isOneOf(title, FILE_BLOCKS) ? title : "image", url, caption);
}

/** Turns the tokens and tags of one paragraph, heading or cell into blocks. */
export class InlineConverter {
  readonly #settings: InlineSettings;
  readonly #flow: Flow;
  /** A cell or a caption, which holds no blocks. */
  readonly #isTextOnly: boolean;
  /** The marks and tags that are open, each with the look of the text inside it. */
  readonly #open: { name: string; look: Look }[] = [{ name: "", look: {} }];

  constructor(settings: InlineSettings, type?: TextBlockType) {
    this.#settings = settings;
    this.#flow = new Flow(type ?? "paragraph");
    this.#isTextOnly = type === undefined;
  }

  finish(): Block[] {
    return this.#flow.finish();
  }

  addTokens(tokens: Token[]): void {
    const following = tokens.values();
    for (const token of following) {
      if (token.type !== "link_open") {
        this.#addToken(token);
        continue;
      }
      const label: Token[] = [];
      for (const inner of following) {
        if (inner.type === "link_close" && inner.level === token.level) break;
        label.push(inner);
      }
      this.#addLink(token, label);
    }
  }

  /** Text between tags, where a run of spaces counts as one. */
  addHtmlText(raw: string): void {
    const { lineEnd } = this.#settings;
    const spaced = (run: string): string => (run.includes("\n") ? lineEnd : " ");
    this.#write(decodeEntities(this.#flow.type === "code" ? raw : raw.replaceAll(/[ \t\n]+/g, spaced)));
  }

  addTag(html: string): void {
    const tag = readTag(html);
    if (!tag) this.#write(isComment(html) ? "" : html);
    else if (tag.block) this.#addBlockTag(tag);
    else if (tag.name === "br") this.#write("\n");
    else if (tag.isClosing) this.#close(tag.name);
    else this.#addTextTag(tag);
  }

  get #look(): Look {
    return this.#open.at(-1)?.look ?? {};
  }

  #write(text: string): void {
    this.#flow.write(text, this.#look);
  }

  #begin(name: string, annotations?: Annotations, url = this.#look.url): void {
    const inherited = this.#look.annotations;
    const look = { annotations: annotations ? { ...inherited, ...annotations } : inherited, url };
    if (this.#open.length <= MAX_DEPTH) this.#open.push({ name, look });
  }

  #close(name: string): void {
    const index = this.#open.findLastIndex((open) => open.name === name);
    if (index > 0) this.#open.length = index;
  }

  #within(name: string, { annotations, url }: Look, add: () => void): void {
    this.#begin(name, annotations, url);
    add();
    this.#close(name);
  }

  #addSpan(span: Span): void {
    const { annotations } = this.#look;
    this.#flow.addSpan(annotations ? { ...span, annotations } : span);
  }

  #addToken(token: Token): void {
    const { type, tag, nesting, content, children } = token;
    // Under a name that no tag has, so that a stray `</em>` does not end it.
    if (nesting === 1) return this.#begin(`*${tag}`, STYLES[tag]);
    if (nesting === -1) return this.#close(`*${tag}`);
    switch (type) {
      case "code_inline":
        return this.#within("markdown", { annotations: { code: true } }, () => this.#write(content));
      case "equation":
        return this.#addSpan({ equation: { expression: content } });
      case "image":
        return this.#addImage(attribute(token, "src"), this.#caption(children ?? []), attribute(token, "title"));
      case "html_inline":
        return this.addTag(content);
      case "hardbreak":
        return this.#write("\n");
      case "softbreak":
        return this.#write(this.#settings.lineEnd);
      default:
        return this.#write(content);
    }
  }

  #caption(tokens: Token[]): Span[] {
    const converter = new InlineConverter(this.#settings);
    converter.addTokens(tokens);
    return asOneText(converter.finish());
  }

  #addLink(link: Token, label: Token[]): void {
    const url = attribute(link, "href");
    const mention = mentionAt(url);
    const addLabel = (): void => (label.length > 0 ? this.addTokens(label) : this.#write(url));
    if (mention) return this.#addSpan({ mention });
    if (isLinkable(url)) return this.#within("markdown", { url }, addLabel);
    addLabel();
    const isBare = link.info === "auto";
    if (!isBare && label.length > 0) this.#addPath(url, label.map(({ content }) => content).join(""));
  }

  /** Notion refuses a relative link, so its address is kept as text. One to a heading of the same text leads nowhere. */
  #addPath(address: string, label = ""): void {
    if (address && address !== label && !address.startsWith("#")) this.#write(` (${address})`);
  }

  #addImage(address: string, caption: Span[], title = ""): void {
    const [alt, { url }] = [plainText(caption), this.#look];
    if (this.#isTextOnly) {
      const look = { url: url ?? (isWebAddress(address) ? address : undefined) };
      this.#within("markdown", look, () => this.#write(alt || address));
      if (alt && !look.url) this.#addPath(address);
      return;
    }
    // An image in Notion cannot be a link, so the link goes below it.
    const link = url === undefined ? undefined : spansOf(alt || url, undefined, url);
    if (isWebAddress(address)) return this.#flow.addBlock(webBlock(title, address, link ?? caption));
    const block = placeholder("image");
    this.#settings.images.push({ block, address, alt });
    this.#flow.addBlock(block);
    if (link) this.#flow.addBlock(newBlock("paragraph", { rich_text: link }));
  }

  #addTextTag({ name, annotations, attributes: { href = "", src, alt = "" } }: Tag): void {
    if (name === "img") return src ? this.#addImage(src, spansOf(alt)) : this.#write(alt);
    if (name === "td" || name === "th") return this.#write(this.#flow.hasBegun ? " | " : "");
    if (this.#flow.hasBegun) this.#write(SCRIPT_MARKS[name] ?? "");
    if (this.#flow.type !== "code") this.#begin(name, annotations, isLinkable(href) ? href : undefined);
  }

  /** The parts of `<details>` are left as blocks of their own, since what they hold may be in later paragraphs. */
  #addBlockTag({ name, isClosing, block = "paragraph" }: Tag): void {
    if (this.#isTextOnly) return this.#write(isClosing ? "" : "\n");
    if (name === "hr") return this.#flow.addBlock(newBlock("divider", {}));
    if (name === "details" || name === "summary") this.#flow.addBlock(placeholder(`<${isClosing ? "/" : ""}${name}>`));
    const staysAsItIs = name === "p" && !this.#flow.hasBegun && !isClosing;
    if (!staysAsItIs) this.#flow.start(isClosing ? "paragraph" : block);
  }
}
