import { holdsCode, type Line, type Title, widthOf } from "./lines.ts";
import { codeMention, distinctCodes, inputOf, mentionOf, type Piece, unclear, unread } from "./mentions.ts";
import { type Code, isCode, isFigure, mayBeQuantity, type Token, usualListing, wordsIn } from "./tokens.ts";

/** Where a table keeps its shares. */
interface Columns {
  codes: number[];
  names: number[];
}

function tokensAt({ cells }: Line, columns: number[]): Token[] {
  return columns.flatMap((column) => cells[column] ?? []);
}

/** The cells of each column that hold something. */
function columnsOf(rows: Line[]): Token[][][] {
  const columns: Token[][][] = [];
  for (const { cells } of rows) {
    for (const [index, cell] of cells.entries()) {
      const column = (columns[index] ??= []);
      if (cell.length > 0) column.push(cell);
    }
  }
  return columns;
}

function indexesOf<Item>(items: Item[], isWanted: (item: Item) => boolean): number[] {
  return items.flatMap((item, index) => (isWanted(item) ? index : []));
}

function holdsWords(cell: Token[]): boolean {
  return !cell.some(isCode) && wordsIn(cell).length > 0;
}

function mostly(column: Token[][], fits: (cell: Token[]) => boolean): boolean {
  return column.length > 0 && column.filter(fits).length * 2 >= column.length;
}

function holdsQuantities(column: Token[][]): boolean {
  return column.length > 1 && column.flat().every(mayBeQuantity);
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
function readCell(row: Line, tokens: Token[]): Piece {
  const [token] = tokens;
  if (!token) return unread(row);
  return mentionOf(token.kind === "word" ? { ...token, text: wordsIn(tokens).join(" ") } : token, inputOf(row.text));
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

/** Rows with no header that names their shares: the columns are told by what they hold. */
export function readBareTable(rows: Line[]): Piece[] {
  const [first] = rows;
  if (!first) return [];
  const columns = columnsOf(rows);
  const names = indexesOf(columns, (column) => mostly(column, holdsWords));
  const withCodes = indexesOf(columns, (column) => column.some((cell) => cell.some(isCode)));
  const areQuantities = names.length > 0 && withCodes.every((index) => holdsQuantities(columns[index] ?? []));

  if (withCodes.length === 0 || areQuantities) {
    if (names.length <= 1) return rows.map((row) => readRow(row, { codes: names.length > 0 ? [] : [0], names }));
    const mayBeList = withCodes.length === 0 && !rows.some(({ tokens }) => tokens.some(isFigure));
    return [{ input: inputOf(first.text), rows: rows.map(({ cells }) => cells), columns: names, mayBeList }];
  }
  if (names.length === 0) {
    const codes = indexesOf(columns, (column) => mostly(column, (cell) => cell.some(isCode)));
    const isClear = codes.length > 0 && !codes.some((index) => holdsQuantities(columns[index] ?? []));
    return isClear ? rows.map((row) => readRow(row, { codes, names })) : [unclear(first)];
  }
  const codes = withCodes.slice(0, 1);
  return rows.map((row) => (holdsCode(row) ? readLooseRow(row) : readRow(row, { codes, names })));
}

/** Spaces cannot show an empty cell, and a comma in a number makes two cells of one. */
function isInLineWith(header: Line, row: Line, { codes }: Columns): boolean {
  const extra = row.cells.findLastIndex((cell) => cell.length > 0) + 1 - header.cells.length;
  const isShifted = holdsWords(tokensAt(row, codes)) && holdsCode(row);
  return row.separator === header.separator && (row.separator === " " ? extra === 0 : extra <= 0) && !isShifted;
}

/** Rows under a header. */
export function readTable(header: Line, rows: Line[]): Piece[] {
  const titled = (wanted: Title): number[] => indexesOf(header.titles ?? [], (title) => title === wanted);
  const columns = { codes: titled("code"), names: titled("name") };
  const known = [...columns.codes, ...columns.names];
  if (known.length === 0) return readBareTable(rows);

  return rows.map((row) => {
    if (isInLineWith(header, row, columns)) return readRow(row, columns);
    if (columns.codes.length > 0 && columns.names.length > 0) return readLooseRow(row);
    if (widthOf(row) === 1 && !holdsCode(row)) return unread(row);
    // Only the first column cannot have moved.
    return known.every((column) => column === 0) ? readRow(row, columns) : unclear(row);
  });
}

/** Whether lines with no header are rows: each column holds one kind of thing, and it is not codes throughout. */
export function isTable(rows: Line[]): boolean {
  if (rows.length < 2) return false;
  const columns = columnsOf(rows);
  if (rows.every(({ tokens }) => tokens.every(isCode))) return columns.slice(1).some(holdsQuantities);
  if (rows.some(({ tokens }) => tokens.some(isFigure))) return true;
  return columns.every((column) => column.every(holdsWords) || !column.some(holdsWords));
}
