import { holdsCode, type Line, type Title, widthOf } from "./lines.ts";
import { codeMention, distinctCodes, inputOf, mentionOf, type Piece, unclear, unread } from "./mentions.ts";
import { type Code, isBareCode, isCode, isFigure, mayBeQuantity, type Token, usualListing, wordsIn } from "./tokens.ts";

/** Where a table keeps its shares. */
type Columns = Record<"codes" | "names", number[]>;

function tokensAt({ cells }: Line, columns: number[]): Token[] {
  return columns.flatMap((column) => cells[column] ?? []);
}

function holdsWords(cell: Token[]): boolean {
  return !cell.some(isCode) && wordsIn(cell).length > 0;
}

function holdsQuantities(rows: Line[], place: number): boolean {
  return rows.every(({ tokens }) => tokens[place] !== undefined && mayBeQuantity(tokens[place]));
}

/** A code whose leading zeros a spreadsheet dropped. It counts only if the name beside it agrees. */
function restoredCode([token, another]: Token[]): Code | undefined {
  const text = token?.text ?? "";
  if (another || !/^[1-9]\d{0,3}$/.test(text)) return undefined;
  return { kind: "code", text, listing: usualListing(text.padStart(6, "0")), hasExchange: false };
}

/** A row whose cells cannot be told by their place: only a name can vouch for one of its codes. */
function readLooseRow(row: Line): Piece {
  return holdsCode(row) ? { input: inputOf(row.text), tokens: row.tokens, standsIn: "table" } : unread(row);
}

/** A name in several words is still one name. */
function readCell(row: Line, [token, ...rest]: Token[]): Piece {
  const text = token?.kind === "word" ? wordsIn([token, ...rest]).join(" ") : (token?.text ?? "");
  return token ? mentionOf({ ...token, text }, inputOf(row.text)) : unread(row);
}

/** The one share of a row, from its code column or else its name column. */
function readRow(row: Line, columns: Columns): Piece {
  const [codeTokens, nameTokens] = [tokensAt(row, columns.codes), tokensAt(row, columns.names)];
  const labels = wordsIn(nameTokens);
  const restored = labels.length > 0 ? restoredCode(codeTokens) : undefined;
  const [code, another] = distinctCodes(restored ? [restored] : codeTokens.filter(isCode));
  if (another) return labels.length > 0 ? readLooseRow(row) : unclear(row);
  if (code) return codeMention(inputOf(row.text), code, labels);
  return readCell(row, codeTokens.length > 0 ? codeTokens : nameTokens);
}

/** With no header, the rows must be words alone, a share and then amounts, or codes that a name or exchange vouches for. */
export function readBareTable(rows: Line[]): Piece[] {
  const all = rows.flatMap(({ tokens }) => tokens);
  const rest = rows.flatMap(({ tokens }) => tokens.slice(1));
  if (all.length > 0 && wordsIn(all).length === all.length) return [{ input: inputOf(all[0]?.text ?? ""), words: all }];
  if (rest.some(isFigure) && rest.every((each) => isFigure(each) || mayBeQuantity(each)) && !holdsQuantities(rows, 0)) {
    return rows.map((row) => readCell(row, row.tokens.slice(0, 1)));
  }
  const isVouchedFor = ({ tokens }: Line): boolean =>
    wordsIn(tokens).length > 0 || tokens.some((each) => isCode(each) && !isBareCode(each));
  return rows.map((row) => (holdsCode(row) && isVouchedFor(row) ? readLooseRow(row) : unclear(row)));
}

/** Spaces cannot show an empty cell, and a comma in a number makes two cells of one. */
function isInLineWith(header: Line, row: Line, { codes }: Columns): boolean {
  const extra = row.cells.findLastIndex((cell) => cell.length > 0) + 1 - header.cells.length;
  const isShifted = holdsWords(tokensAt(row, codes)) && holdsCode(row);
  return row.separator === header.separator && (row.separator === " " ? extra === 0 : extra <= 0) && !isShifted;
}

/** Rows under a header. */
export function readTable(header: Line, rows: Line[]): Piece[] {
  const titled = (wanted?: Title): number[] =>
    header.titles?.flatMap((title, index) => (title === wanted ? index : [])) ?? [];
  const columns = { codes: titled("code"), names: titled("name") };
  if (columns.codes.length + columns.names.length === 0) return readBareTable(rows);

  // With no name to vouch for a bare code, a column that is not understood may say that it is no such share.
  const unknown = columns.names.length === 0 ? titled(undefined) : [];
  return rows.map((row) => {
    if (!tokensAt(row, unknown).every(isCode) && tokensAt(row, columns.codes).some(isBareCode)) return unclear(row);
    if (isInLineWith(header, row, columns)) return readRow(row, columns);
    if (columns.codes.length > 0 && columns.names.length > 0) return readLooseRow(row);
    return widthOf(row) === 1 && !holdsCode(row) ? unread(row) : unclear(row);
  });
}

/** Whether lines with no header are rows: each column holds one kind of thing, and it is not codes throughout. */
export function isTable(rows: Line[]): boolean {
  if (rows.length < 2) return false;
  const places = rows[0]?.tokens.map((_, place) => place) ?? [];
  if (rows.every(({ tokens }) => tokens.every(isCode))) return places.some((place) => holdsQuantities(rows, place));
  if (rows.some(({ tokens }) => tokens.some(isFigure))) return true;
  return places.every((place) => new Set(rows.flatMap(({ tokens }) => tokens[place]?.kind ?? [])).size === 1);
}
