import { basename } from "node:path";
import { buffer } from "node:stream/consumers";
import { ErrandError, inspectFile, mediaTypeOf, MEGABYTE, readApprovedFile, readLocalFile } from "../../core/index.ts";
import { downloadFile, uploadFile } from "../client/files.ts";
import type { MessageAddress } from "../client/messages.ts";
import { fileNameOf, formatSize } from "../format/files.ts";
import type { Attachment, Chat, FileRules } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { checkLength, FILES_APP, lookAgain, requireApp, unsupported } from "./checks.ts";

export const MAX_UPLOAD_BYTES = 50 * MEGABYTE;
const MEDIA_KINDS = ["image", "video", "audio"] as const;

/** One of a message's files. Its address can hold its key, so that is looked up again and never stored. */
interface FileInMessage extends MessageAddress {
  index: number;
}

export type PlannedFile = ({ path: string } | { source: FileInMessage }) & {
  digest: string;
  name: string;
  mediaType: string;
  bytes: number;
  /** How the network is to show it. */
  kind: "image" | "video" | "audio" | "file";
};

async function factsOf(
  name: string,
  { length: bytes }: Buffer,
  statedType?: string,
): Promise<Pick<PlannedFile, "name" | "mediaType" | "bytes" | "kind">> {
  if (bytes === 0) throw unsupported("the file is empty.");
  const mediaType = statedType?.split(";")[0] ?? (await mediaTypeOf(name)) ?? "application/octet-stream";
  return { name, mediaType, bytes, kind: MEDIA_KINDS.find((each) => mediaType.startsWith(`${each}/`)) ?? "file" };
}

export async function planFile(context: BeeperContext, typed: string): Promise<PlannedFile> {
  const [{ path, digest, bytes }] = await Promise.all([
    readLocalFile(context, typed, MAX_UPLOAD_BYTES),
    requireApp(context, "send a file", FILES_APP),
  ]);
  return { path, digest, ...(await factsOf(basename(path), bytes)) };
}

async function download(context: BeeperContext, attachment: Attachment): Promise<{ bytes: Buffer; digest: string }> {
  const bytes = await downloadFile(context, attachment, MAX_UPLOAD_BYTES, buffer);
  return { bytes, digest: await inspectFile(context, await fileNameOf(attachment), bytes) };
}

/** It is fetched now, so that nobody approves the forwarding of a file that has expired. */
export async function planForwardedFile(
  context: BeeperContext,
  source: FileInMessage,
  attachment: Attachment,
): Promise<PlannedFile> {
  const { bytes, digest } = await download(context, attachment);
  return { source, digest, ...(await factsOf(await fileNameOf(attachment), bytes, attachment.mediaType)) };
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

async function approvedBytes(context: BeeperContext, file: PlannedFile): Promise<Buffer> {
  if ("path" in file) return readApprovedFile(context, file, MAX_UPLOAD_BYTES);
  const attachment = (await lookAgain(context, file.source)).message?.attachments?.[file.source.index];
  const now = attachment && (await download(context, attachment));
  if (now?.digest === file.digest) return now.bytes;
  throw new ErrandError("file_changed", "The file to forward has gone or changed since it was approved.");
}

/** Uploads the file, if it is still what was approved. Resolves to the message's attachment. */
export async function attach(
  context: BeeperContext,
  file: PlannedFile,
): Promise<{ uploadID: string; type: PlannedFile["kind"]; fileName: string; mimeType: string }> {
  const uploadID = await uploadFile(context, await approvedBytes(context, file), file);
  return { uploadID, type: file.kind, fileName: file.name, mimeType: file.mediaType };
}
