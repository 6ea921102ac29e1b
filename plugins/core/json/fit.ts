import { clip } from "../text/text.ts";
import { isRecord } from "./values.ts";

const MIN_FIELDS = 20;

function shorten(value: unknown, size: number): unknown {
  if (typeof value === "string") return clip(value, size * 20);
  if (Array.isArray(value)) return value.slice(0, size).map((item) => shorten(item, size));
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).slice(0, size);
  return Object.fromEntries(entries.map(([key, entry]) => [clip(key, 100), shorten(entry, size)]));
}

/** Shortens lists and strings until the JSON fits, so that it stays JSON and says that it was cut. */
export function fitJson(fields: Record<string, unknown>, budget: number): Record<string, unknown> {
  let fitted = fields;
  for (let size = 512; JSON.stringify(fitted).length > budget && size >= 1; size /= 2) {
    const kept = Object.entries(fields).slice(0, Math.max(size, MIN_FIELDS));
    fitted = {
      ...Object.fromEntries(kept.map(([key, value]) => [clip(key, 100), shorten(value, size)])),
      truncated: true,
    };
  }
  return fitted;
}
