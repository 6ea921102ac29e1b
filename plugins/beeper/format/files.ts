import { extname } from "node:path";
import { endingFor, MEGABYTE, plural, safeFileName } from "../../core/index.ts";
import type { Attachment } from "../model.ts";

const KILOBYTE = 1024;

/** Such as `512 bytes`, `34 kB` or `2.5 MB`. */
export function formatSize(bytes: number): string {
  if (bytes < KILOBYTE) return plural(bytes, "byte");
  return bytes < MEGABYTE ? `${Math.round(bytes / KILOBYTE)} kB` : `${Number((bytes / MEGABYTE).toFixed(1))} MB`;
}

/** A harmless name for a received file, with an ending that says what it is. */
export async function fileNameOf({ name, kind, mediaType = "" }: Attachment): Promise<string> {
  const safe = safeFileName(name ?? kind);
  return extname(safe) === "" ? safe + (await endingFor(mediaType)) : safe;
}
