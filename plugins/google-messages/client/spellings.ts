// The reverse of `searchForm`: which characters a text may have had where its search form has a certain letter.
import { searchForm } from "../model/text.ts";

const BLOCK_SIZE = 128;
/** A private character, which joins with none and has no other form. */
const APART = "\uE000";
/** Unicode's other planes hold nothing that has another search form. */
const RANGES = [
  [0x0, 0xd8_00],
  [0xf9_00, 0x2_00_00],
  [0x2_f8_00, 0x2_fa_80],
  [0xe_00_00, 0xe_02_00],
] as const;

export interface Spelling {
  /** The character as a text has it. */
  point: number;
  /** What it stands for: `e` for `é`, `ss` for `ß`, nothing for a combining accent. */
  letters: string;
}

/** By each letter that they stand for, in rising order. Under `""` are those that stand for nothing. */
export type Spellings = Map<string, Spelling[]>;

let known: Spellings | undefined;
let derivation: Generator<void, void> | undefined;

/** The search form with its letters taken apart and every mark dropped, which can be had a character at a time. */
export function lettersOf(text: string): string {
  // The dots keep a space at either end.
  const form = searchForm(`.${text}.`).slice(1, -1);
  return form.normalize("NFD").replaceAll(/\p{Mn}/gu, "");
}

/** The characters of a block, with `APART` between them. */
function blockAt(start: number): string {
  const points = [start];
  for (let index = 1; index < BLOCK_SIZE; index += 1) points.push(APART.charCodeAt(0), start + index);
  return String.fromCodePoint(...points);
}

function* derive(): Generator<void, void> {
  const spellings: Spellings = new Map();
  for (const [first, end] of RANGES) {
    for (let start: number = first; start < end; start += BLOCK_SIZE) {
      const block = blockAt(start);
      const spelled = lettersOf(block);
      // Most blocks, such as the Chinese characters, spell only themselves.
      for (const [index, letters] of spelled === block ? [] : spelled.split(APART).entries()) {
        const spelling = { point: start + index, letters };
        if (letters === String.fromCodePoint(spelling.point)) continue;
        for (const letter of letters || [""]) {
          const others = spellings.get(letter) ?? spellings.set(letter, []).get(letter);
          if (others?.at(-1) !== spelling) others?.push(spelling);
        }
      }
      yield;
    }
  }
  known = spellings;
}

/** Derived once for each process, by whoever waits for it, with a yield after every block of characters. */
export function* loadSpellings(): Generator<void, Spellings> {
  for (;;) {
    if (known) return known;
    yield (derivation ??= derive()).next().value;
  }
}
