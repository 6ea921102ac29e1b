import { basename } from "node:path";
import { mediaTypeOf, MEGABYTE, readApprovedFile, readLocalFile } from "../../core/index.ts";
import { uploadFile } from "../client/files.ts";
import { formatSize } from "../format/files.ts";
import type { Chat, FileRules } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { checkLength, FILES_APP, requireApp, unsupported } from "./checks.ts";

export const MAX_UPLOAD_BYTES = 50 * MEGABYTE;
const MEDIA_KINDS = ["image", "video", "audio"] as const;

export interface PlannedFile {
  path: string;
  digest: string;
  name: string;
  mediaType: string;
  bytes: number;
  /** How the network is to show it. */
  kind: "image" | "video" | "audio" | "file";
}

export async function planFile(context: BeeperContext, typed: string): Promise<PlannedFile> {
  const [{ path, digest, bytes }] = await Promise.all([
    readLocalFile(context, typed, MAX_UPLOAD_BYTES),
    requireApp(context, "send a file", FILES_APP),
  ]);
  if (bytes.length === 0) throw unsupported("the file is empty.");
  const mediaType = mediaTypeOf(path) ?? "application/octet-stream";
  const kind = MEDIA_KINDS.find((each) => mediaType.startsWith(`${each}/`)) ?? "file";
  return { path, digest, name: basename(path), mediaType, bytes: bytes.length, kind };
}

function takesType({ mediaTypes }: FileRules, mediaType: string): boolean {
  return mediaTypes[mediaType] ?? mediaTypes[mediaType.replace(/\/.*/, "/*")] ?? mediaTypes["*/*"] ?? false;
}

/** The file as the chat's network takes it. A picture that is too large for one may still go as a plain file. */
export function fitFile(file: PlannedFile, caption: string, chat: Chat): PlannedFile {
  const { network, abilities } = chat;
  if (!abilities.files) return file;
  const ways = [file.kind, "file" as const].flatMap((kind) => {
    const rules = abilities.files?.[`m.${kind}`];
    return rules && takesType(rules, file.mediaType) ? { kind, ...rules } : [];
  });
  if (ways.length === 0) throw unsupported(`${network} takes no file of type ${file.mediaType}.`);
  const way = ways.find(({ maxBytes = Infinity }) => file.bytes <= maxBytes);
  if (!way) {
    const limit = formatSize(Math.max(...ways.map(({ maxBytes = 0 }) => maxBytes)));
    throw unsupported(`the file has ${formatSize(file.bytes)}, and ${network} takes at most ${limit}.`);
  }
  if (caption !== "" && way.takesCaption === false) {
    throw unsupported(`${network} takes no text with such a file. Send the text as a message of its own.`);
  }
  checkLength(caption, way.maxCaptionLength, chat, "caption");
  return { ...file, kind: way.kind };
}

/** Uploads the file, if it is still what was approved. Resolves to the message's attachment. */
export async function attach(
  context: BeeperContext,
  file: PlannedFile,
): Promise<{ uploadID: string; type: PlannedFile["kind"]; fileName: string; mimeType: string }> {
  const uploadID = await uploadFile(context, await readApprovedFile(context, file, MAX_UPLOAD_BYTES), file);
  return { uploadID, type: file.kind, fileName: file.name, mimeType: file.mediaType };
}
