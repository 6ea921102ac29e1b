// gmcli's index holds each run of three characters, and ignores only their case. To find `cafe` however it is spelled,
// the index's own list of trigrams is searched for the spellings that occur: ("caf" OR "cáf") AND ("afe" OR "afé").
import type { DatabaseSync } from "node:sqlite";
import { DIGIT_SEPARATORS, type Needle } from "../model/text.ts";
import { lettersOf, loadSpellings, type Spelling, type Spellings } from "./spellings.ts";

const TRIGRAM_LENGTH = 3;
/** The index cannot be interrupted between two results, and every place that it checks adds to that wait. */
const MAX_PLACES = 5;

/** The index's first trigram at or after a text. */
type Seek = (from: string) => string | undefined;

/** A needle's letters, and how far into them the characters so far have come. */
interface Place {
  letters: string;
  isNumber: boolean;
  at: number;
}

export function quoteTerm(term: string): string {
  return `"${term.replaceAll('"', '""')}"`;
}

function spellingsOf(letter: string, spellings: Spellings): Spelling[] {
  const others = spellings.get(letter) ?? [];
  const itself = { point: letter.codePointAt(0) ?? 0, letters: letter };
  return [itself, ...others].toSorted((a, b) => a.point - b.point);
}

/** The characters that can spell the next letters. A run's first may also hold letters before them, as `ß` does. */
function advances({ letters, at }: Place, isFirst: boolean, spellings: Spellings): Spelling[] {
  const rest = letters.slice(at);
  const [letter = ""] = rest;
  return spellingsOf(letter, spellings).flatMap(({ point, letters: whole }) => {
    const parts = isFirst ? Array.from({ length: whole.length }, (_, start) => whole.slice(start)) : [whole];
    const fitting = parts.filter((part) => rest.startsWith(part) || part.startsWith(rest));
    return fitting.map((part) => ({ point, letters: part }));
  });
}

/** The characters that may lie before the next letter: marks, further spaces, and a number's separators. */
function fillers({ letters, isNumber, at }: Place, spellings: Spellings): Spelling[][] {
  const spaces = letters[at - 1] === " " ? " " : "";
  const asNothing = (letter: string): Spelling[] =>
    spellingsOf(letter, spellings).map(({ point }) => ({ point, letters: "" }));
  return [spellings.get("") ?? [], ...Array.from(isNumber ? DIGIT_SEPARATORS : spaces, asNothing)];
}

/** Whether the rest could be spelled in fewer characters than a trigram, and so have none of its own. */
function isTooShort(place: Place, spellings: Spellings, length = 0): boolean {
  if (length === TRIGRAM_LENGTH) return false;
  if (place.at >= place.letters.length) return true;
  const steps = new Set(advances(place, length === 0, spellings).map(({ letters }) => letters.length));
  return steps.values().some((step) => isTooShort({ ...place, at: place.at + step }, spellings, length + 1));
}

/** The index's trigrams that begin with `start` and go on to spell the needle. It yields after every seek. */
function* trigramsAt(place: Place, start: string[], seek: Seek, spellings: Spellings): Generator<void, string[]> {
  const prefix = start.join("");
  if (start.length === TRIGRAM_LENGTH) return [prefix];
  const isFirst = start.length === 0;
  const found: string[] = [];
  for (const candidates of [advances(place, isFirst, spellings), ...(isFirst ? [] : fillers(place, spellings))]) {
    // Both lists are in order, so one seek rules out every candidate before the character that it lands on.
    let landed = -1;
    for (const { point, letters } of candidates) {
      if (point > landed) {
        const trigram = seek(prefix + String.fromCodePoint(point));
        yield;
        if (!trigram?.startsWith(prefix)) break;
        landed = trigram.codePointAt(prefix.length) ?? point;
      }
      if (point < landed) continue;
      const further = { ...place, at: place.at + letters.length };
      found.push(...(yield* trigramsAt(further, [...start, String.fromCodePoint(point)], seek, spellings)));
    }
  }
  return found;
}

/** A few places spread over the needles, which are nearly as telling as all of them. */
function choosePlaces(needles: Needle[], spellings: Spellings): Place[] {
  const places = needles.flatMap(({ text, isNumber }) => {
    const letters = lettersOf(text).replaceAll(/ +/g, " ");
    const all = Array.from(letters.matchAll(/./gsu), ({ index }) => ({ letters, isNumber, at: index }));
    const end = all.findLastIndex((place) => !isTooShort(place, spellings));
    return all.slice(0, end + 1);
  });
  const stride = Math.max((places.length - 1) / (MAX_PLACES - 1), 1);
  const chosen = Array.from({ length: MAX_PLACES }, (_, index) => places[Math.round(index * stride)]);
  return chosen.flatMap((place) => (place && !isTooShort(place, spellings) ? place : []));
}

/**
 * FTS5 expressions that between them find every text that holds all the needles of one of the sets, and maybe more.
 * Undefined when a set is too short for the index. It yields at every step.
 */
export function* planLookups(database: DatabaseSync, sets: Needle[][]): Generator<void, string[] | undefined> {
  const spellings = yield* loadSpellings();
  const placeSets = sets.map((needles) => choosePlaces(needles, spellings));
  if (placeSets.some((places) => places.length === 0)) return undefined;

  // The table is this connection's own, and nothing is written to the archive.
  database.exec("CREATE VIRTUAL TABLE IF NOT EXISTS temp.trigrams USING fts5vocab(main, messages_fts, instance)");
  const statement = database.prepare("SELECT term FROM temp.trigrams WHERE term >= ? LIMIT 1");
  const seek: Seek = (from) => statement.get(from)?.term as string | undefined;

  const lookups = [];
  for (const places of placeSets) {
    const choices = [];
    for (const place of places) choices.push([...new Set(yield* trigramsAt(place, [], seek, spellings))]);
    if (choices.some((trigrams) => trigrams.length === 0)) continue;
    lookups.push(choices.map((trigrams) => `(${trigrams.map(quoteTerm).join(" OR ")})`).join(" AND "));
  }
  return lookups;
}
