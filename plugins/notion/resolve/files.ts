import { basename, extname } from "node:path";
import { invalidInput, markedEncoding, mediaTypeOf, quote, readLocalFile } from "../../core/index.ts";
import { MAX_UPLOAD_BYTES } from "../client/backend.ts";
import type { Upload } from "../model/changes.ts";
import type { NotionContext } from "../settings.ts";

/** The endings of the files that Notion's API takes. */
const UPLOADABLE =
  ".png .jpg .jpeg .gif .webp .svg .heic .tif .tiff .pdf .txt .md .csv .json .doc .xls .ppt .docx .xlsx .pptx " +
  ".mp3 .m4a .wav .mp4 .mov .webm";

function decode(bytes: Buffer): string | undefined {
  try {
    const text = new TextDecoder(markedEncoding(bytes), { fatal: true }).decode(bytes);
    return text.includes("\0") ? undefined : text;
  } catch {
    return undefined;
  }
}

/** A text file as any editor saves it. A legacy code page is refused, since it can only be guessed. */
export async function readTextFile(
  context: NotionContext,
  typed: string,
  maxBytes: number,
): Promise<{ path: string; text: string }> {
  const { path, bytes } = await readLocalFile(context, typed, maxBytes);
  const text = decode(bytes);
  if (text === undefined) throw invalidInput(`The file ${quote(typed, 120)} is not UTF-8 or UTF-16. Save it as UTF-8.`);
  return { path, text };
}

/** A relative path starts at `folder`, or else at the workspace. */
export async function findUpload(
  context: NotionContext,
  typed: string,
  folder?: string,
): Promise<{ upload: Upload; size: number }> {
  const { path, bytes, digest } = await readLocalFile(context, typed, MAX_UPLOAD_BYTES, folder);
  const mediaType = UPLOADABLE.split(" ").includes(extname(path).toLowerCase()) ? await mediaTypeOf(path) : undefined;
  if (!mediaType && context.settings.backend === "api") {
    throw invalidInput(`The file ${quote(typed, 120)} is of a type that cannot be uploaded. These can: ${UPLOADABLE}`);
  }
  return { upload: { path, name: basename(path), mediaType, digest }, size: bytes.length };
}
