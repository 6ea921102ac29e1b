// Putting a text into its search form costs more than reading it. So patterns for the texts as they are spelled are
// tried on hundreds at once, and only a batch that they let through is compared text by text.
import { DIGIT_SEPARATORS, type Needle, type Term } from "../model/text.ts";
import { lettersOf, loadSpellings, type Spellings } from "./spellings.ts";

/** Of a needle. More would hardly rule out more. */
const MAX_LETTERS = 24;
const FIRST_HALVES = Array.from({ length: 0x4_00 }, (_, index) => 0xd8_00 + index);

/** False only when none of the texts in a batch can match. */
export type Sieve = (batch: string) => boolean;

/**
 * V8 is slow with a large class and with the `u` flag. So ASCII is told apart first, and a character beyond 16 bits is
 * known by its second half, which lets a little more through.
 */
function anyOf(points: number[]): string {
  const halves = points.map((point) => String.fromCodePoint(point).slice(-1));
  const { ascii = [], others = [] } = Object.groupBy(halves, (half) => (half < "\u0080" ? "ascii" : "others"));
  return String.raw`(?:[${RegExp.escape(ascii.join(""))}]|[^\0-\x7F](?<=[${others.join("")}]))`;
}

function patternFor({ text, isNumber }: Needle, spellings: Spellings): RegExp {
  const letters = Array.from(lettersOf(text).replaceAll(/ +/g, " ")).slice(0, MAX_LETTERS);
  const others = (letter: string): number[] => spellings.get(letter)?.map(({ point }) => point) ?? [];
  const pointsOf = (letter: string): number[] => [letter.codePointAt(0) ?? 0, ...others(letter)];
  const fillers = [...others(""), ...FIRST_HALVES];
  const anyFiller = anyOf(fillers);
  const steps = letters.map((letter, index) => {
    const previous = letters[index - 1];
    if (previous === undefined) return anyOf(pointsOf(letter));
    const spaces = previous === " " ? " " : "";
    const separators = isNumber ? DIGIT_SEPARATORS : spaces;
    const between = separators ? anyOf([...fillers, ...Array.from(separators).flatMap(pointsOf)]) : anyFiller;
    // One character may spell both this letter and the one before, as `ß` does.
    const both = spellings.get(letter)?.filter((spelling) => spelling.letters.includes(previous + letter)) ?? [];
    return `(?:${between}*${anyOf(pointsOf(letter))}|(?<=${anyOf(both.map(({ point }) => point))}))`;
  });
  return new RegExp(steps.join(""));
}

export function* sieveFor({ needs, terms }: { needs: "all" | "any"; terms: Term[] }): Generator<void, Sieve> {
  const spellings = yield* loadSpellings();
  const patterns = terms.map(({ needle }) => patternFor(needle, spellings));
  return (batch) => patterns[needs === "all" ? "every" : "some"]((pattern) => pattern.test(batch));
}
