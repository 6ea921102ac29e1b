import { createHash } from "node:crypto";
import { readFile, realpath, stat } from "node:fs/promises";
import { basename, extname, isAbsolute, relative, resolve, sep } from "node:path";
import { ErrandError, expandHome, invalidInput, quote, systemCode } from "../../core/index.ts";
import type { NotionContext } from "../settings.ts";

const MEGABYTE = 2 ** 20;
/** The most that Notion takes in one part. */
const LARGEST_UPLOAD = 20 * MEGABYTE;

const MEDIA_TYPES: Record<string, string> = {
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".webp": "image/webp",
  ".svg": "image/svg+xml",
  ".heic": "image/heic",
  ".tif": "image/tiff",
  ".tiff": "image/tiff",
  ".pdf": "application/pdf",
  ".txt": "text/plain",
  ".md": "text/markdown",
  ".csv": "text/csv",
  ".json": "application/json",
  ".doc": "application/msword",
  ".xls": "application/vnd.ms-excel",
  ".ppt": "application/vnd.ms-powerpoint",
  ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
  ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  ".pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
  ".mp3": "audio/mpeg",
  ".m4a": "audio/mp4",
  ".wav": "audio/wav",
  ".mp4": "video/mp4",
  ".mov": "video/quicktime",
  ".webm": "video/webm",
};

/** A file to upload. The digest ties the approval to its content. */
export interface LocalFile {
  path: string;
  name: string;
  mediaType: string | undefined;
  digest: string;
}

export function blockTypeOf({ mediaType }: LocalFile): "image" | "file" {
  return mediaType?.startsWith("image/") ? "image" : "file";
}

function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

async function readAllowed(
  { workspaceDir, settings, settingsPath, env }: NotionContext,
  typed: string,
  largest: number,
  folder = workspaceDir,
): Promise<{ path: string; bytes: Buffer }> {
  const refuse = (problem: string): ErrandError => invalidInput(`The file ${quote(typed, 120)} ${problem}`);
  const roots = [...(workspaceDir ? [workspaceDir] : []), ...settings.allowedPaths.map((dir) => expandHome(dir, env))];
  const folders = await Promise.all(roots.map((root) => realpath(root).catch(() => root)));
  const written = resolve(folder ?? sep, expandHome(typed.trim(), env));
  const path = await realpath(written).catch(() => written);
  if (!folders.some((root) => isInside(path, root))) {
    throw refuse(`is outside the agent's workspace. The person can add its folder to ${settingsPath}.allowedPaths.`);
  }
  try {
    const facts = await stat(path);
    if (!facts.isFile()) throw refuse("is not an ordinary file.");
    if (facts.size > largest) throw refuse(`is over the limit of ${largest / MEGABYTE} MB.`);
    return { path, bytes: await readFile(path) };
  } catch (error) {
    if (error instanceof ErrandError) throw error;
    throw refuse(systemCode(error) === "ENOENT" ? "does not exist." : `cannot be read (${systemCode(error)}).`);
  }
}

/** By its byte-order mark, or by the zero byte that UTF-16 gives a first character from ASCII. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return (first === 0xff && second === 0xfe) || second === 0 ? "utf-16le" : "utf-8";
}

function decode(bytes: Buffer): string | undefined {
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    return text.includes("\0") ? undefined : text.replaceAll(/\r\n?/g, "\n");
  } catch {
    return undefined;
  }
}

/** A text file as any editor saves it. A legacy code page is refused, since it can only be guessed. */
export async function readText(
  context: NotionContext,
  typed: string,
  megabytes: number,
): Promise<{ path: string; text: string }> {
  const { path, bytes } = await readAllowed(context, typed, megabytes * MEGABYTE);
  const text = decode(bytes);
  if (text === undefined) throw invalidInput(`The file ${quote(typed, 120)} is not UTF-8 or UTF-16. Save it as UTF-8.`);
  return { path, text };
}

function digestOf(bytes: Buffer): string {
  return createHash("sha256").update(bytes).digest("base64url");
}

/** A relative path starts at `folder`, or else at the workspace. */
export async function describeUpload(context: NotionContext, typed: string, folder?: string): Promise<LocalFile> {
  const { path, bytes } = await readAllowed(context, typed, LARGEST_UPLOAD, folder);
  const mediaType = MEDIA_TYPES[extname(path).toLowerCase()];
  if (!mediaType && context.settings.backend === "api") {
    const endings = Object.keys(MEDIA_TYPES).join(" ");
    throw invalidInput(`The file ${quote(typed, 120)} is of a type that cannot be uploaded. These can: ${endings}`);
  }
  return { path, name: basename(path), mediaType, digest: digestOf(bytes) };
}

export async function readUpload(context: NotionContext, file: LocalFile): Promise<Buffer> {
  const { bytes } = await readAllowed(context, file.path, LARGEST_UPLOAD);
  if (digestOf(bytes) === file.digest) return bytes;
  throw new ErrandError("file_changed", `The file ${quote(file.name)} has changed since the batch was approved.`);
}
