import { invalidInput } from "../../core/index.ts";
import { wordingFor } from "../format/wording.ts";
import type { KungfuContext } from "../settings.ts";
import { holdsCode, type Line, QUOTED, widthOf } from "./lines.ts";
import { distinctCodes, inputOf, mentionOf, type Piece, unclear, unread } from "./mentions.ts";
import { firstInDoubt, isAside, readEntry } from "./surroundings.ts";
import { isTable, readBareTable, readTable } from "./tables.ts";
import { isBareCode, isCode, isFigure, type Token, wordsIn } from "./tokens.ts";

export const MAX_INSTRUMENTS = 500;
const MAX_LIST_LENGTH = 100_000;
const MAX_CELLS = 20_000;
/** Room for each share's number, code and name. */
const MAX_LINE_CELLS = 4 * MAX_INSTRUMENTS;
const MAX_LINES = 2 * MAX_INSTRUMENTS;

/** Roughly one cell, so that too many are refused before any is read. */
const CELL = /[^\s,，;；、|｜]{1,20}|[,，;；、|｜\t]{2}/g;
const LINE_BREAK = /[\n\r\v\f\u0085\u2028\u2029]/;
/** A blank line, a rule, a code fence, or the `sep=;` that tells Excel the separator. */
const FILLER = /^(?:[\s\p{Cf}=+:|_*,;，；、"`─-╿-]*|```\w+|sep=.)$/u;

/** A line break inside a quoted cell does not end its row. */
function linesOf(entry: string): string[] {
  const joined = entry.replaceAll(QUOTED, (quoted: string, at: number) => {
    const isCell = /[,;\t]/.test(entry.charAt(at - 1) + entry.charAt(at + quoted.length));
    return isCell ? quoted.split(LINE_BREAK).join(" ") : quoted;
  });
  return joined.split(LINE_BREAK).filter((text) => !FILLER.test(text));
}

const asList = (tokens: Token[]): Piece[] => tokens.map((token) => mentionOf(token));

/** A line outside any table: a list of shares, or one row that was copied alone. */
function readLoneLine(line: Line): Piece[] {
  const { text, separator, tokens } = line;
  const [codes, words] = [tokens.filter(isCode), wordsIn(tokens)];
  const figures = tokens.filter(isFigure);
  const isNamed = words.length > 0 || codes.some(({ label }) => label);

  // The enumeration comma is never a table's.
  if (separator === "、" || (figures.length === 0 && (codes.length === 0 || words.length === 0))) return asList(tokens);
  if (codes.length > 0 && isNamed) {
    const isRow = figures.length > 0 || "\t|".includes(separator) || (separator === " " && tokens.length === 2);
    return [{ input: inputOf(text), tokens, standsIn: isRow ? "row" : "line" }];
  }
  const shares = codes.length > 0 ? distinctCodes(codes) : tokens.filter(({ kind }) => kind === "word");
  if (words.length > 1 || (shares.length > 1 && codes.some(isBareCode))) return [unclear(line)];
  const mayBeCodes = figures.every((figure) => /^(?:\d+|[012][.#|]\d{6})$/.test(figure.text));
  return mayBeCodes || shares.length === 0 ? asList(tokens) : [...asList(shares), ...figures.map(unread)];
}

/** Splits before each item for which `startsAnew` holds. */
function split<Item>(items: Item[], startsAnew: (item: Item, previous: Item) => boolean): Item[][] {
  const runs: Item[][] = [];
  for (const item of items) {
    const [run, previous] = [runs.at(-1), runs.at(-1)?.at(-1)];
    if (run && previous !== undefined && !startsAnew(item, previous)) run.push(item);
    else runs.push([item]);
  }
  return runs;
}

/** Lines with no header above them. */
function readBareLines(lines: Line[]): Piece[] {
  const runs = split(lines, (line, previous) => Math.min(widthOf(line), widthOf(previous)) < 2);
  return runs.flatMap((run, index) => {
    if (isTable(run)) return readBareTable(run);
    // A word that was pasted right above a table is its title.
    const isTitle = (line: Line): boolean => !line.isAlone && !holdsCode(line) && isTable(runs[index + 1] ?? []);
    return run.flatMap((line) => (isTitle(line) ? unread(line) : readLoneLine(line)));
  });
}

function readUnderHeader(header: Line, lines: Line[]): Piece[] {
  if (widthOf(header) === 1) return readBareLines(lines);
  const { rows = [], others = [] } = Object.groupBy(lines, (line) =>
    line.isAlone && widthOf(line) < 2 ? "others" : "rows",
  );
  // With only one known title, the other words may have been meant for shares.
  const doubtful = header.titles?.filter(Boolean).length === 1 ? [unread(header)] : [];
  return [...doubtful, ...readTable(header, rows), ...readBareLines(others)];
}

/** What is pasted above a header, such as a broker's name or an account's balance, holds no shares. */
function readPassage(all: Line[]): Piece[] {
  const hasTable = all.some((line) => line.titles && widthOf(line) > 1);
  const doubtful = firstInDoubt(all, hasTable);
  if (doubtful) return [unclear(doubtful)];
  const { rest = [], aside = [] } = Object.groupBy(all, (line) => (all.length > 1 && isAside(line) ? "aside" : "rest"));
  const sections = split(rest, ({ titles }) => titles !== undefined);
  const pieces = sections.flatMap((section) => {
    const [first, ...rows] = section;
    if (first?.titles) return readUnderHeader(first, rows);
    if (!hasTable) return readBareLines(section);
    return section.flatMap((line) => (line.isAlone ? readLoneLine(line) : unread(line)));
  });
  return [...pieces, ...aside.map(unread)];
}

/** For a refusal that needs no look-up. */
function likelyShares(piece: Piece): unknown[] {
  if ("tokens" in piece && piece.standsIn !== "table") return piece.tokens.filter(isCode);
  if ("words" in piece) return piece.words;
  return "isUnread" in piece ? [] : [piece];
}

/** Refuses more shares than one call takes. */
export function checkCount(context: Pick<KungfuContext, "settings">, count: number): void {
  if (count > MAX_INSTRUMENTS) throw tooLong(context);
}

function hasTooManyCells(lines: string[]): boolean {
  if (lines.length > MAX_LINES) return true;
  const counts = lines.map((text) => text.match(CELL)?.length ?? 0);
  return Math.max(...counts) > MAX_LINE_CELLS || counts.reduce((sum, count) => sum + count, 0) > MAX_CELLS;
}

function tooLong(context: Pick<KungfuContext, "settings">): Error {
  return invalidInput(
    wordingFor(context).tooLong(MAX_INSTRUMENTS, MAX_LINES, MAX_CELLS, MAX_LINE_CELLS, MAX_LIST_LENGTH),
  );
}

/** Reads a list whose entries may be shares, pasted lists or tables, or the rows of one table. */
export function readShareList(context: Pick<KungfuContext, "settings">, entries: string[]): Piece[] {
  if (entries.join("\n").length > MAX_LIST_LENGTH) throw tooLong(context);
  const texts = entries.map(linesOf);
  if (hasTooManyCells(texts.flat())) throw tooLong(context);

  const lines = texts.flatMap((entry) => readEntry(entry).map((line, index) => ({ index, line })));
  // A pasted table ends with its entry.
  const passages = split(lines, ({ index }, previous) => index === 0 && !previous.line.isAlone);
  const pieces = passages.flatMap((passage) => readPassage(passage.map(({ line }) => line)));
  checkCount(context, pieces.flatMap(likelyShares).length);
  return pieces;
}
