import { unescape } from "node:querystring";
import { clip, ErrandError, invalidInput, lazy, MEGABYTE, plural, quote } from "../../core/index.ts";
import type { Block } from "../model/changes.ts";
import type { LocalImage } from "./parsing/inline.ts";
import { newBlock, spansOf } from "./rich-text.ts";

const MAX_LINES = 50_000;
const MAX_BLANK_LENGTH = 1000;
const MAX_LOCAL_IMAGES = 500;
const MAX_PROBLEMS_SHOWN = 10;

const loadConverter = lazy(() => import("./parsing/document.ts"));

type ImageFile = NonNullable<Block["file"]>;

export interface MarkdownOptions {
  /** A file's wrapped lines are joined, as on GitHub. Text that was given inline keeps its line breaks. */
  isFile: boolean;
  /** Is given the path of each local image outside code. */
  findImage: (path: string) => Promise<ImageFile>;
  /** An image that cannot be uploaded becomes a line that names it. */
  skipMissingImages?: boolean;
}

function checkSize(text: string): void {
  if (text.length > MEGABYTE) throw invalidInput("The Markdown is over the limit of 1 MB. Split it.");
  if (text.split("\n", MAX_LINES + 1).length > MAX_LINES) {
    throw invalidInput(`The Markdown has more than ${MAX_LINES} lines. Split it, or attach it with block.upload.`);
  }
  if (new RegExp(`(?<!\\s)\\s{${MAX_BLANK_LENGTH + 1}}`).test(text)) {
    throw invalidInput(`The Markdown has over ${MAX_BLANK_LENGTH} spaces or empty lines in a row. Flatten it.`);
  }
}

/** An address is read as a browser reads it, or else as the name of a file that really holds a `%` or a `#`. */
async function findFile(address: string, { findImage }: MarkdownOptions): Promise<ImageFile> {
  if (/^[a-z][a-z\d+.-]+:|^\/\//i.test(address)) {
    throw invalidInput(`The image ${quote(address, 60)} is neither a web address nor a path.`);
  }
  const path = unescape(address.replace(/[?#].*/s, ""));
  const file = await findImage(path).catch((error: unknown) =>
    path === address ? Promise.reject(error) : findImage(address).catch(() => Promise.reject(error)),
  );
  if (file.mediaType?.startsWith("image/")) return file;
  throw invalidInput(`${quote(path, 120)} is not an image. Attach it with block.upload.`);
}

async function attachImages(images: LocalImage[], options: MarkdownOptions): Promise<void> {
  const byAddress = Map.groupBy(images, ({ address }) => address);
  if (images.length > MAX_LOCAL_IMAGES)
    throw invalidInput(`The Markdown has over ${MAX_LOCAL_IMAGES} local images. Split it.`);
  const problems: string[] = [];
  for (const [address, uses] of byAddress) {
    try {
      const file = await findFile(address, options);
      for (const { block } of uses) block.file = file;
    } catch (error) {
      if (!(error instanceof ErrandError) || error.code !== "invalid_input") throw error;
      problems.push(error.message);
      for (const { block, alt } of uses) {
        const note = `[Image not uploaded: ${alt && `${alt}, `}${clip(address, 200)}]`;
        Object.assign(block, newBlock("paragraph", { rich_text: spansOf(note) }));
      }
    }
  }
  if (problems.length === 0 || options.skipMissingImages) return;
  const more = problems.length - MAX_PROBLEMS_SHOWN;
  throw invalidInput(
    `${plural(problems.length, "image")} cannot be uploaded. ${problems.slice(0, MAX_PROBLEMS_SHOWN).join(" ")} ` +
      `${more > 0 ? `And ${more} more. ` : ""}Mend that, or set skip_missing_images: true to write all the rest, ` +
      "with a line that names each image left out.",
  );
}

/** GitHub-flavoured Markdown as blocks. What Notion has no form for stays as text. */
export async function readMarkdown(markdown: string, options: MarkdownOptions): Promise<Block[]> {
  const text = markdown.replace(/^\uFEFF/, "").replaceAll(/\r\n?/g, "\n");
  checkSize(text);
  const { convertDocument } = await loadConverter();
  const { blocks, images } = convertDocument(text, options.isFile ? " " : "\n");
  await attachImages(images, options);
  return blocks;
}
