import { invalidInput, quote } from "../../core/index.ts";
import type { Color, OptionColor } from "../model/official.ts";

export const HUES: OptionColor[] = [
  "default",
  "gray",
  "brown",
  "orange",
  "yellow",
  "green",
  "blue",
  "purple",
  "pink",
  "red",
];
export const COLORS = HUES.flatMap((hue): Color[] => [hue, `${hue}_background`]);

/** The private format calls green "teal". */
export function privateColor(color: unknown): string {
  return String(color).replace("green", "teal");
}

/** The colour of a text or a block, in either format's words. */
export function readColor(given: unknown): Color {
  const name = String(given)
    .trim()
    .toLowerCase()
    .replace("grey", "gray")
    .replace("teal", "green")
    .replace(/[ _-](background|bg)$/, "_background");
  const color = COLORS.find((known) => known === name);
  if (color) return color;
  throw invalidInput(`Notion has no colour ${quote(name, 40)}. It has ${HUES.join(", ")}, each also with _background.`);
}
