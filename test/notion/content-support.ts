import { type MarkdownOptions, readMarkdown } from "../../plugins/notion/content/markdown.ts";
import { textIn } from "../../plugins/notion/content/rich-text.ts";

export const context = { signal: new AbortController().signal };

export const range = (length: number) => Array.from({ length }, (_, index) => index);

export const findImage = async (path: string) => ({ path, name: path, mediaType: "image/png", digest: "" });

export function read(markdown: string, options: Partial<MarkdownOptions> = {}) {
  return readMarkdown(markdown, { isFile: true, findImage, ...options });
}

/** One line for each block: its type and its words, indented by its depth. */
export function outline(blocks, indent = ""): string[] {
  return blocks.flatMap(({ type, fields, children }) => [
    `${indent}${type}: ${textIn(fields)}`.trimEnd(),
    ...outline(children, `${indent}  `),
  ]);
}

export const text = (content: string, annotations?: object, url?: string) => ({
  text: { content, ...(url && { link: { url } }) },
  ...(annotations && { annotations }),
});
