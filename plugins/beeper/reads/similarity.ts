import { fold } from "../../core/index.ts";
import type { Mark, Message } from "../model.ts";

const THRESHOLD = 0.55;
/** Fewer pieces than this is a word or two, such as "thanks", which resembles too much. */
const MIN_PIECES = 9;
const MAX_COMPARED_LENGTH = 300;
const FILLER = new Set(
  "a again an and are at be can for i in is it me my of on our please still that the this to was we you".split(" "),
);
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;

/** Short runs of letters, so that "crashes" meets "crashing", and scripts without spaces need no dictionary. */
export function piecesOf(text: string): Set<string> {
  const words = fold(text.slice(0, MAX_COMPARED_LENGTH)).match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return new Set(
    words.flatMap((word) => {
      if (FILLER.has(word)) return [];
      const [padded, size] = [` ${word} `, UNSPACED.test(word) ? 2 : 3];
      return Array.from({ length: padded.length - size + 1 }, (_, start) => padded.slice(start, start + size));
    }),
  );
}

/** The Dice coefficient of two texts' pieces where it shows a resemblance, and otherwise 0. */
export function resemblance(a: Set<string>, b: Set<string>): number {
  if (Math.min(a.size, b.size) < MIN_PIECES) return 0;
  let shared = 0;
  for (const piece of a) if (b.has(piece)) shared += 1;
  const score = (2 * shared) / (a.size + b.size);
  return score >= THRESHOLD ? score : 0;
}

/** Finds the mark, in any chat, whose words a message is most like. */
export function markMatcher(marks: Mark[]): (message: Message) => Mark | undefined {
  const known = marks.flatMap((mark) =>
    [mark.excerpt, mark.note].flatMap((text) => (text ? { mark, pieces: piecesOf(text) } : [])),
  );
  return ({ id, chatID, text }) => {
    const own = piecesOf(text);
    const scored = known
      .filter(({ mark }) => mark.messageID !== id || mark.chatID !== chatID)
      .map(({ mark, pieces }) => ({ mark, score: resemblance(own, pieces) }));
    return scored.filter(({ score }) => score > 0).toSorted((a, b) => b.score - a.score)[0]?.mark;
  };
}
