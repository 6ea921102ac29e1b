import { EarlyReply } from "../replies/errors.ts";
import { type Details, needsInput } from "../replies/reply.ts";
import { fold, quote, withoutAccents } from "../text/text.ts";

const MAX_OPTIONS = 20;
const MAX_NEAREST = 5;
/** Only the start of a longer name is compared letter by letter. */
const MAX_COMPARED_LENGTH = 60;
/** Most names are such, and thousands may be compared at once. */
const PLAIN_NAME = /^(?!.* {2})[a-z\d][a-z\d ]*(?<! )$/i;

type Names<Item> = (item: Item) => (string | null | undefined)[];

/** How much of a name was typed: all of it, whole words of it such as a first name, or only a part. */
export type Fit = "whole" | "words" | "part";

export interface Matches<Item> {
  items: Item[];
  fit: Fit;
}

/** The form in which names are compared: no case, accents or apostrophes, and a space for a hyphen. */
export function nameKey(name: string): string {
  if (PLAIN_NAME.test(name)) return name.toLowerCase();
  return withoutAccents(fold(name.replaceAll("´", "")))
    .replaceAll(/['’‘ʼʻ`′]/g, "")
    .replaceAll(/[\p{Pd}\s]+/gu, " ")
    .trim();
}

/** The items whose names fit best. A closer spelling wins, so that `Rene` and `René` can each be chosen. */
export function matchByName<Item>(typed: string, items: readonly Item[], namesOf: Names<Item>): Matches<Item> {
  const [wanted, key] = [fold(typed), nameKey(typed)];
  const words = key.split(" ");
  const named = items.map((item) => ({
    item,
    names: namesOf(item).flatMap((name) => (name ? { folded: fold(name), key: nameKey(name) } : [])),
  }));
  const loose: [Fit, (name: { key: string }) => boolean][] = [
    ["whole", (name) => name.key === key],
    // A hyphen may have been left out as well as turned into a space.
    ["whole", (name) => name.key.replaceAll(" ", "") === words.join("")],
    ["words", (name) => words.every((word) => ` ${name.key} `.includes(` ${word} `))],
    ["part", (name) => words.every((word) => ` ${name.key}`.includes(` ${word}`))],
    ["part", (name) => name.key.includes(key)],
  ];
  const exact = named.filter(({ names }) => wanted !== "" && names.some(({ folded }) => folded === wanted));
  if (exact.length > 0) return { items: exact.map(({ item }) => item), fit: "whole" };
  for (const [fit, fits] of key === "" ? [] : loose) {
    const found = named.filter(({ names }) => names.some(fits));
    if (found.length > 0) return { items: found.map(({ item }) => item), fit };
  }
  return { items: [], fit: "part" };
}

/** How many letters must be added, dropped or changed. */
function distance(first: string, second: string): number {
  const [a, b] = [first.slice(0, MAX_COMPARED_LENGTH), second.slice(0, MAX_COMPARED_LENGTH)];
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i += 1) {
    const row = [i];
    for (let j = 1; j <= b.length; j += 1) {
      const changed = (above[j - 1] ?? 0) + Number(a[i - 1] !== b[j - 1]);
      row.push(Math.min(changed, (above[j] ?? 0) + 1, (row[j - 1] ?? 0) + 1));
    }
    above = row;
  }
  return above.at(-1) ?? 0;
}

/** The few items whose name, or a word of it, is a slip of the keys away. They are for offering, never for choosing. */
export function nearestByName<Item>(typed: string, items: readonly Item[], namesOf: Names<Item>): Item[] {
  const key = nameKey(typed);
  const tolerance = Math.min(Math.floor(key.length * 0.4), 3);
  const distanceTo = (item: Item): number => {
    const keys = namesOf(item).flatMap((name) => (name ? nameKey(name) : []));
    const candidates = keys.flatMap((name) => [name, ...name.split(" ")]);
    const close = candidates.filter(({ length }) => Math.abs(length - key.length) <= tolerance);
    return Math.min(...close.map((name) => distance(key, name)));
  };
  return items
    .map((item) => ({ item, away: distanceTo(item) }))
    .filter(({ away }) => away <= tolerance)
    .toSorted((a, b) => a.away - b.away)
    .slice(0, MAX_NEAREST)
    .map(({ item }) => item);
}

export interface Option {
  /** What to pass as the argument to choose this one. */
  value: string;
  /** A finished line that tells it from the others. */
  label: string;
}

export interface Choice {
  argument: string;
  /** Such as "chat". */
  noun: string;
  /** What was given, if anything. */
  typed?: string;
  reason: "ambiguous" | "not_found" | "missing";
  options: Option[];
  /** What can be done when there is nothing to choose from, as a sentence. */
  advice?: string;
  details?: Details;
}

/** Asks the person to choose, in the same words for every service: `throw askWhich(…)`. */
export function askWhich({ argument, noun, typed = "", reason, options, advice, details }: Choice): EarlyReply {
  const opening = {
    ambiguous: `More than one ${noun} fits ${quote(typed, 80)}.`,
    not_found: `No ${noun} is called ${quote(typed, 80)}.`,
    missing: `No ${noun} was named.`,
  }[reason];
  const shown = options.slice(0, MAX_OPTIONS);
  const question = `${opening} Ask which is meant, then pass it as ${argument}`;
  const otherwise = advice ?? `Ask for another spelling or a part of the name, and pass that as ${argument}.`;
  const reply = needsInput({
    prompt: shown.length > 0 ? `${question}.` : `${opening} ${otherwise}`,
    missing: [argument],
    reason,
    options: shown,
    ...(typed && { attempted: { [argument]: typed } }),
    ...details,
  });
  if (shown.length === 0) return new EarlyReply(reply);
  const lines = shown.map(({ value, label }) => `- ${value}: ${label}`);
  if (options.length > shown.length) lines.push(`… and ${options.length - shown.length} more.`);
  return new EarlyReply({ ...reply, text: [`${question}:`, ...lines].join("\n") });
}

export interface Naming<Item> extends Pick<Choice, "argument" | "noun" | "advice"> {
  names: Names<Item>;
  option(item: Item, all: readonly Item[]): Option;
  /**
   * The least that is enough, if it fits one item. Default `whole`. A write may take `words` where its prompt shows
   * the whole name, and never `part`.
   */
  accept?: Fit;
}

const FITS: Fit[] = ["whole", "words", "part"];

/** The one item that a name stands for, if there is just one. */
export function findByName<Item>(typed: string, all: readonly Item[], naming: Naming<Item>): Item | undefined {
  const { items, fit } = matchByName(typed, all, naming.names);
  return items.length === 1 && FITS.indexOf(fit) <= FITS.indexOf(naming.accept ?? "whole") ? items[0] : undefined;
}

/** The one item that a name stands for, or else a question with those that fit, the nearest, or all. */
export function chooseByName<Item>(typed: string, all: readonly Item[], naming: Naming<Item>): Item {
  const chosen = findByName(typed, all, naming);
  if (chosen !== undefined) return chosen;
  const { argument, noun, advice, names } = naming;
  const { items } = matchByName(typed, all, names);
  const nearest = items.length > 0 ? items : nearestByName(typed, all, names);
  const options = (nearest.length > 0 ? nearest : all).map((item) => naming.option(item, all));
  throw askWhich({ argument, noun, advice, typed, reason: items.length > 1 ? "ambiguous" : "not_found", options });
}
