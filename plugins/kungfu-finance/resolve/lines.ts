import { fold } from "../../core/index.ts";
import { exchangeCalled, isCode, isFigure, splitAtSpaces, type Token, tokensOf, unwrap, wordsIn } from "./tokens.ts";

/** A line's separator is the first of these that it has: a cell of a table may itself hold the later ones. */
const SEPARATORS = ["\t", "|", ";", ",", "、"];
export const QUOTED = /"[^"]*"/g;

const INVISIBLE = /(?!\t)[\p{Cc}\p{Cf}]/gu;
const BULLET = /^ *(?:[-*•·] |\d{1,2}、(?= *(?:\p{L}|\*|\d{6})[^、]*$))/u;
const NUMBERING = /(?<![^ ,;、])\d{1,3}[.)](?: |(?=\p{sc=Han}))/gu;

const SUBJECT = "(?:[股證证][票券]|a股|[个個]股|品种|标的|成[分份][券股]|stock|share|security|sec|instrument|ts|wind)";
const CODE_TITLE = new RegExp(
  `^${SUBJECT}?(?:名称)?(?:代[码碼号]|编码|(?:code|ticker|symbol)s?)(?:名称)?$|^instrumentid$`,
);
const NAME_TITLE = new RegExp(`^${SUBJECT}?(?:名[称稱]|[简簡][称稱]|names?)$|^${SUBJECT}$`);
const OTHER_TITLE =
  /(?:数量|股数|[价额幅率]|市值|盈亏|日期|时间|序号)$|^(?:所属)?(?:行业|板块|概念)$|^(?:qty|quantity|price|amount|date)$/;

export type Title = "code" | "name" | "other";

export interface Line {
  text: string;
  /** It is a whole entry of the list, and not part of something pasted. */
  isAlone: boolean;
  /** A space where it has no other. */
  separator: string;
  cells: Token[][];
  /** Those of all its cells. */
  tokens: Token[];
  /** For a header: what each column holds, where its title is a known one. */
  titles?: (Title | undefined)[];
}

/** Without width, direction marks and list numbers, but with its tabs, which `tidy` would take. */
function clean(typed: string): string {
  const text = typed.normalize("NFKC").replaceAll(INVISIBLE, "");
  return text.replace(BULLET, "").replaceAll(NUMBERING, "").trimEnd();
}

/** Latin words with nothing else are one name or title, such as Ping An Bank, unless they are several titles. */
function splitWords(text: string): string[] {
  const words = splitAtSpaces(text);
  const isOneCell = /^[a-z ]+$/i.test(text) && (titleOf(text) !== undefined || !words.some(titleOf));
  return isOneCell ? [text] : words;
}

/** Splits where the separator is outside quotes. Empty cells keep their place. */
function splitCells(text: string): { separator: string; cells: string[] } {
  const masked = text.replaceAll(QUOTED, (quoted) => "x".repeat(quoted.length));
  const separator = SEPARATORS.find((mark) => masked.includes(mark));
  if (!separator) return { separator: " ", cells: splitWords(text) };
  let start = 0;
  const cells = masked.split(separator).map(({ length }) => {
    const cell = text.slice(start, start + length);
    start += length + 1;
    return cell;
  });
  return { separator, cells };
}

/** A unit in brackets does not count, nor the English half of a title in two languages. */
function titleOf(cell: string): Title | undefined {
  const title = fold(unwrap(cell.replace(/\([^()]*\)/, "")))
    .replaceAll(/[ _/:#]/g, "")
    .replace(/(?<=\p{sc=Han})[a-z]+$/u, "");
  if (CODE_TITLE.test(title)) return "code";
  if (NAME_TITLE.test(title)) return "name";
  return OTHER_TITLE.test(title) ? "other" : undefined;
}

/** A cell that only names an exchange belongs to the bare codes of its row. Beside a name, 上海 may be a firm's seat. */
function withExchange(cells: Token[][]): Token[][] {
  const isOnlyWord = wordsIn(cells.flat()).length === 1 && cells.flat().some(isCode);
  const exchangeIn = (cell: Token[]): string | undefined =>
    cell.length === 1 ? exchangeCalled(cell[0]?.text ?? "", isOnlyWord) : undefined;
  const [exchange_id, another] = new Set(cells.map(exchangeIn).filter(Boolean));
  if (!exchange_id || another) return cells;
  const place = (token: Token): Token =>
    isCode(token) && !token.hasExchange ? { ...token, listing: { ...token.listing, exchange_id } } : token;
  return cells.map((cell) => (exchangeIn(cell) ? [] : cell.map(place)));
}

export function readLine(typed: string, isAlone: boolean): Line {
  const text = clean(typed);
  const { separator, cells: texts } = splitCells(text);
  const cells = withExchange(texts.map(tokensOf));
  const tokens = cells.flat();
  const hasValues = tokens.some((token) => isCode(token) || isFigure(token));
  const titles = hasValues ? [] : texts.map(titleOf);
  return { text, isAlone, separator, cells, tokens, ...(titles.some(Boolean) && { titles }) };
}

export function holdsCode({ tokens }: Line): boolean {
  return tokens.some(isCode);
}

/** The cells that hold something. */
export function widthOf({ cells }: Line): number {
  return cells.filter((cell) => cell.length > 0).length;
}
