// Putting a text into its search form costs more than reading it. So patterns for the texts as they are spelled are
// tried on hundreds at once, and only a batch that they let through is compared text by text.
import { DIGIT_SEPARATORS, type Needle, type Term } from "../model/text.ts";
import { lettersOf, loadSpellings, type Spelling, type Spellings } from "./spellings.ts";

/** Of a needle. More would hardly rule out more. */
const MAX_LETTERS = 24;
const MAX_SMALL_CLASS = 8;

/** False only when none of the texts in a batch can match. */
export type Sieve = (batch: string) => boolean;

function pointsIn(spellings: Spelling[] = []): number[] {
  return spellings.map(({ point }) => point);
}

/** The inside of a character class, with neighbours joined into ranges. */
function rangesOf(units: number[]): string {
  const sorted = [...new Set(units)].toSorted((a, b) => a - b);
  const parts = sorted.map((unit, index) => {
    const [follows, goesOn] = [sorted[index - 1] === unit - 1, sorted[index + 1] === unit + 1];
    return follows && goesOn ? "" : `${follows ? "-" : ""}\\u${unit.toString(16).padStart(4, "0")}`;
  });
  return parts.join("");
}

/** V8 is slow with a large class and with the `u` flag, so ASCII is told apart first and surrogates are spelled out. */
function anyOf(points: number[]): string {
  const { ascii = [], others = [] } = Object.groupBy(points, (point) => (point < 0x80 ? "ascii" : "others"));
  const characters = others.map((point) => String.fromCodePoint(point));
  const byFirstHalf = Map.groupBy(characters, (character) => character.slice(0, -1));
  const classes = Array.from(byFirstHalf, ([half, alike]) => {
    const last = `[${rangesOf(alike.map((character) => character.charCodeAt(character.length - 1)))}]`;
    return half || alike.length <= MAX_SMALL_CLASS ? half + last : String.raw`[^\0-\x7F](?<=${last})`;
  });
  const plain = ascii.length > 0 || classes.length === 0 ? [`[${rangesOf(ascii)}]`] : [];
  return `(?:${[...plain, ...classes].join("|")})`;
}

/** Any of these that is ASCII, and anything that is not. */
function roughly(points: number[]): string {
  return String.raw`[${rangesOf(points.filter((point) => point < 0x80))}\x80-\uFFFF]`;
}

/** `filler` matches a character that stands for nothing, such as a combining accent. */
function patternFor({ text, isNumber }: Needle, spellings: Spellings, filler: string): RegExp {
  const letters = Array.from(lettersOf(text).replaceAll(/ +/g, " ")).slice(0, MAX_LETTERS);
  const pointsOf = (letter: string): number[] => [letter.codePointAt(0) ?? 0, ...pointsIn(spellings.get(letter))];
  const steps = letters.map((letter, index) => {
    const previous = letters[index - 1];
    const spaces = previous === " " ? " " : "";
    // One character may spell both this letter and the one before, as `ß` does.
    const both = spellings.get(letter)?.filter((spelling) => spelling.letters.includes(`${previous}${letter}`));
    const separators = Array.from(isNumber ? DIGIT_SEPARATORS : spaces).flatMap(pointsOf);
    return { points: pointsOf(letter), separators, both: pointsIn(both) };
  });
  const exact = steps
    .map(({ points, separators, both }, index) =>
      index === 0 ? anyOf(points) : `(?:(?:${filler}|${anyOf(separators)})*${anyOf(points)}|(?<=${anyOf(both)}))`,
    )
    .join("");
  const [first, second] = steps;
  if (!first?.points.some((point) => point < 0x80) || !second || second.both.length > 0) return new RegExp(exact);
  // Two plain classes rule out most places several times faster than the exact pattern can.
  const next = [...second.points, ...second.separators, ...pointsIn(spellings.get(""))];
  return new RegExp(`${roughly(first.points)}${roughly(next)}(?<=(?=${exact})[^]{2})`);
}

export function* sieveFor({ needs, terms }: { needs: "all" | "any"; terms: Term[] }): Generator<void, Sieve> {
  const spellings = yield* loadSpellings();
  const filler = anyOf(pointsIn(spellings.get("")));
  const patterns = terms.map(({ needle }) => patternFor(needle, spellings, filler));
  return (batch) => patterns[needs === "all" ? "every" : "some"]((pattern) => pattern.test(batch));
}
