import { head, quote } from "../../core/index.ts";

/** Where each fenced code block starts and ends. One that is never closed runs to the end. */
export function codeBlocks(text: string): { start: number; end: number }[] {
  const blocks = text.matchAll(/^[> ]*(`{3,})(?!`)[^`\n]*\n(?:[^]*?^[> ]*\1`*[ \t]*$|[^]*)/gm);
  return [...blocks].map(({ index, 0: block }) => ({ start: index, end: index + block.length }));
}

/** The longest start of `text` that takes at most `room` characters once it is quoted. */
export function fitting(text: string, room: number): string {
  let kept = head(text, room);
  for (let length = quote(kept).length; length > room; length = quote(kept).length) {
    kept = head(kept, Math.floor((kept.length * room) / length));
  }
  return kept;
}

/** Like `fitting`, but a code block is kept whole or left out whole. */
export function excerpt(text: string, room: number): string {
  const kept = fitting(text, room);
  if (kept === text) return text;
  const split = codeBlocks(text.slice(0, 2 * room)).find(({ start, end }) => start < kept.length && kept.length < end);
  return kept.slice(0, split?.start);
}
