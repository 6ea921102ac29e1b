// What the other lines of a paste say about a line that looks like a share.
import { holdsCode, type Line, readLine, widthOf } from "./lines.ts";
import { exchangeCalled, isBareCode, isCode, isFigure, mayBeQuantity, usualListing, wordsIn } from "./tokens.ts";

const TOTAL = /^[\s|"*]*(?:合\s*计|总\s*计|小\s*计|汇总|total\b)/i;
const HEADING = /^ *(?:#|\/\/|[一二三四五六七八九十]+、)|:\**$|^ *(?:【[^】]*】|\[[^\]",]*\]|[=—-]{2}.*[=—-]{2})$/;
/** Their codes have six digits too, and many are also some share's. */
const OTHER_KIND = /基金|指[数數]|[债債]|期[货权]|\b(?:funds?|index|indices|bonds?)\b/i;
/** Many firms have the same name there. */
const OTHER_MARKET =
  /[港美h]股|香港|港交所|(?<![a-z])(?:hk|hkg|hkex|nasdaq|nyse)(?![a-z])|(?<![\d.:/-])0\d{4}(?![\d.])/i;
/** 通达信 writes `1600519` and 东方财富 `1.600519`. */
const NUMBERED = /(?<![\d.])([012])[.#|]?(\d{6})(?![\d.])/g;

/** A digit that does not fit its code stays. */
function withExchangeLetters(whole: string, digit = "", code = ""): string {
  const { exchange_id } = usualListing(code);
  return exchange_id === ["SZE", "SSE", "BSE"][Number(digit)] ? `${code}.${exchange_id}` : whole.replace(/\D/, "");
}

/** Reads each code as if its exchange were spelt out, and keeps what was typed for quoting. */
function readNumberedLine(text: string, isAlone: boolean): Line {
  const line = readLine(text.replaceAll(NUMBERED, withExchangeLetters), isAlone);
  const typed = Map.groupBy(text.matchAll(NUMBERED), ([whole, digit, code]) => withExchangeLetters(whole, digit, code));
  const cells = line.cells.map((cell) =>
    cell.map((token) => ({ ...token, text: typed.get(token.text)?.shift()?.[0] ?? token.text })),
  );
  return { ...line, text, cells, tokens: cells.flat() };
}

/** A digit counts as an exchange only where the entry holds nothing else, since 1600000 is a quantity too. */
export function readEntry(texts: string[]): Line[] {
  const hasOtherText = texts.some((text) => /[\p{L}\p{N}]/u.test(text.replaceAll(NUMBERED, "")));
  return texts.map((text) => (hasOtherText ? readLine : readNumberedLine)(text, texts.length === 1));
}

/** A total, a heading, or a table's row for another market. */
export function isAside(line: Line): boolean {
  const isOfNoShare = !holdsCode(line) && !line.titles && !line.isAlone && OTHER_MARKET.test(line.text);
  return TOTAL.test(line.text) || isOfNoShare || (HEADING.test(line.text) && !holdsCode(line) && widthOf(line) <= 2);
}

/** A table that was pasted with one cell a line, in which a quantity looks like a code and an industry like a name. */
function isUnrolledTable(lines: Line[]): boolean {
  const cells = lines.filter((line) => widthOf(line) === 1 && !isAside(line));
  const titles = new Set(cells.flatMap((line) => line.titles ?? []));
  const tokens = cells.flatMap((line) => (line.titles ? [] : line.tokens));
  const [codes, hasWords, hasFigures] = [tokens.filter(isBareCode), wordsIn(tokens).length > 0, tokens.some(isFigure)];
  const round = codes.filter(mayBeQuantity).length;
  if (titles.size > 1 || titles.has("other")) return true;
  if (cells.every(({ isAlone }) => isAlone)) return hasWords && round > 0 && codes.length > 1;
  const hasBoldHeading = new Set(cells.map(({ text }) => /^\*\*.*\*\*$/.test(text))).size > 1;
  const areHalfRound = round > 1 && round * 2 >= tokens.length;
  return hasBoldHeading || areHalfRound || [hasWords, hasFigures, round > 0].filter(Boolean).length > 1;
}

/** The first line that the lines around it leave open. Under a header, each row says what it is. */
export function firstInDoubt(lines: Line[], hasTable: boolean): Line | undefined {
  const told = (pattern: RegExp): Line[] =>
    lines.filter(({ text, titles }) => pattern.test(text) && !titles?.includes("code"));
  const hasNothingToVouch = ({ tokens }: Line): boolean =>
    tokens.some(isBareCode) && (tokens.filter(isCode).length > 1 ? !hasTable : wordsIn(tokens).length === 0);
  const abroad = told(OTHER_MARKET).filter((line) => !hasTable || (widthOf(line) === 1 && !line.isAlone));
  const mayBeAbroad = (line: Line): boolean =>
    wordsIn(line.tokens).length > 0 && abroad.some((each) => each === line || !each.isAlone || isAside(each));
  const isExchange = ({ text }: Line): unknown => exchangeCalled(text.replaceAll(/[^\p{L}\d]/gu, ""), true);
  const areCodesOpen = told(OTHER_KIND).length > 0 || lines.some(isExchange);
  if (!hasTable && isUnrolledTable(lines)) return lines[0];
  return lines.find((line) => mayBeAbroad(line) || (areCodesOpen && hasNothingToVouch(line)));
}
