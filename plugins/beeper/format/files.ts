import { MEGABYTE, plural } from "../../core/index.ts";

const KILOBYTE = 1024;

/** Such as `512 bytes`, `34 kB` or `2.5 MB`. */
export function formatSize(bytes: number): string {
  if (bytes < KILOBYTE) return plural(bytes, "byte");
  return bytes < MEGABYTE ? `${Math.round(bytes / KILOBYTE)} kB` : `${Number((bytes / MEGABYTE).toFixed(1))} MB`;
}
