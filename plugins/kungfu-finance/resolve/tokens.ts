import { tidy } from "../../core/index.ts";
import type { Listing } from "../model.ts";

const MAX_NAME_LENGTH = 60;

export interface Code {
  kind: "code";
  text: string;
  listing: Listing;
  /** Six bare digits may also be a quantity, a time or another exchange's index. */
  hasExchange: boolean;
  /** The name that was written with it, as in 贵州茅台(600519). */
  label?: string;
}

/** A `word` may be a name. A `figure` is a number, date or time that is no code. */
export type Token = Code | { kind: "word" | "figure" | "other"; text: string };

const EXCHANGES = {
  SSE: "SSE|SH|SS|SHA|SHSE|XSHG",
  SZE: "SZE|SZ|SHE|SZSE|XSHE",
  BSE: "BSE|BJ|BJSE",
};
const PLACES = { SSE: "上海|沪|上交所|上证|SHANGHAI", SZE: "深圳|深|深交所|深证|SHENZHEN", BSE: "北京|北交所|BEIJING" };
const EXCHANGE = `(${Object.values(EXCHANGES).join("|")})`;
const JOINT = " ?[.:。]? ?";
/** A code is no part of a longer word or number, but may touch the Latin end of a name: 万科A000002, 000100TCL科技. */
const START = String.raw`(?:(?<![a-z\d]|[a-z\d][.:])|(?<=\p{sc=Han}[a-z\d-]{0,8}[a-z]:?))`;
const END = String.raw`(?:(?![a-z\d]|[.:][a-z\d])|(?=:?[a-z]{1,4}\p{sc=Han}))`;
/** Six digits with an exchange before them, after them or not at all. */
const CODE = new RegExp(
  String.raw`${START}(?:${EXCHANGE}${JOINT}(\d{6})|(\d{6})(?:${JOINT}${EXCHANGE})?)${END}`,
  "giu",
);

/** Where a space parts nothing: 600519 SH, 五 粮 液, 万 科A, 贵州 茅台, *ST 康美, 京东方 A. */
const SPACED = new RegExp(
  [
    CODE.source,
    String.raw`(?<!\S)(?:\*?[a-z]{2,3} )?\p{sc=Han}(?: {1,4}\p{sc=Han})+(?: ?[ab])?(?!\S)`,
    String.raw`^\p{sc=Han}{2} \p{sc=Han}{2}$`,
    String.raw`(?<!\S)(?:\*?st|xd|xr|dr|tcl) (?=\p{sc=Han})`,
    String.raw`(?<=\p{sc=Han}) [ab](?!\S)`,
  ].join("|"),
  "giu",
);
const LIST_MARK = /[,;、|\t]/;
/** Quotes, brackets, Markdown's bold, and the `'` or `="…"` with which a spreadsheet keeps leading zeros. */
const WRAPPING = /["'`=“”‘’「」【】《》()[\]]|\*\*|。$/g;
/** What joins a code to its name. A hyphen before a letter belongs to the name: 华虹公司-U. */
const LINKING_MARK = /[:/]|-(?![a-z])/gi;
const FIGURE = /^[-+¥$]?\d[\d.,:/ -]*(?:%|e\+?\d+|[万亿]?[股手元]?)$/i;
const LINK = /^https?:\/\/\S+$/i;
const LETTER = /\p{L}/u;

export function isCode(token: Token): token is Code {
  return token.kind === "code";
}

export function isBareCode(token: Token): boolean {
  return isCode(token) && !token.hasExchange && token.label === undefined;
}

export function isFigure({ kind }: Token): boolean {
  return kind === "figure";
}

/** Shares are traded in lots of 100, and few codes end in two zeros. */
export function mayBeQuantity(token: Token): boolean {
  return /^[1-9]\d*00$/.test(token.text) && !(isCode(token) && token.hasExchange);
}

export function wordsIn(tokens: Token[]): string[] {
  return tokens.filter(({ kind }) => kind === "word").map(({ text }) => text);
}

/** `orPlace`: 上海 or 沪A counts too. */
export function exchangeCalled(written: string, orPlace = false): string | undefined {
  const name = written.toUpperCase().replace(/(?<=\p{sc=Han})(?:市|A股?|证券交易所)$/u, "");
  const entries = [...Object.entries(EXCHANGES), ...(orPlace ? Object.entries(PLACES) : [])];
  return entries.find(([, names]) => names.split("|").includes(name))?.[0];
}

/** Buckets hold shares, so a bare 000001 is the Shenzhen bank and not the Shanghai index. */
export function usualListing(instrument_id: string): Listing {
  if (/^([48]|92)/.test(instrument_id)) return { instrument_id, exchange_id: "BSE" };
  return { instrument_id, exchange_id: /^([569]|11)/.test(instrument_id) ? "SSE" : "SZE" };
}

export function unwrap(text: string): string {
  return tidy(text.replaceAll(WRAPPING, " "));
}

export function splitAtSpaces(text: string): string[] {
  const glued = text.trim().replaceAll(SPACED, (whole) => whole.replaceAll(" ", "\u00A0"));
  return glued.split(/ +/).map(tidy).filter(Boolean);
}

function codeFrom([text, prefix, afterPrefix, beforeSuffix = "", suffix]: RegExpExecArray): Code {
  const usual = usualListing(afterPrefix ?? beforeSuffix);
  const exchange_id = exchangeCalled(prefix ?? suffix ?? "");
  return { kind: "code", text, listing: exchange_id ? { ...usual, exchange_id } : usual, hasExchange: !!exchange_id };
}

function plainToken(text: string): Token {
  if (FIGURE.test(text)) return { kind: "figure", text };
  const isWord = LETTER.test(text) && !/\d{5}/.test(text) && text.length <= MAX_NAME_LENGTH;
  return { kind: isWord ? "word" : "other", text };
}

/** Six digits in an address may be anything, so a link counts only when it names the exchange. */
function linkToken(text: string): Token {
  const codes = [...text.replace(/\.s?html?\b/i, "").matchAll(CODE)].map(codeFrom);
  const [code, another] = codes.filter(({ hasExchange }) => hasExchange);
  return code && !another ? { ...code, text } : { kind: "other", text };
}

/** The tokens of a text with no spaces but those inside a code or a name. */
function tokensOfField(field: string): Token[] {
  if (LINK.test(field)) return [linkToken(field)];
  if (/\D$|^[+¥$]/.test(field) && FIGURE.test(field)) return [{ kind: "figure", text: field }];
  const tokens: Token[] = [];
  let end = 0;
  const addGap = (gap: string): void => {
    const text = tidy(gap.replaceAll(LINKING_MARK, " "));
    if (text) tokens.push(plainToken(text));
  };
  for (const match of field.matchAll(CODE)) {
    addGap(field.slice(end, match.index));
    tokens.push(codeFrom(match));
    end = match.index + match[0].length;
  }
  if (tokens.length === 0) return [plainToken(field)];
  addGap(field.slice(end));
  return tokens;
}

/** One code with one name is one share, and so is a name in Latin letters, whatever its spaces. */
function tokensOfItem(item: string): Token[] {
  const text = LINK.test(item.trim()) ? item.trim() : unwrap(item);
  if (/^[a-z][a-z .&-]*$/i.test(text)) return [plainToken(text)];
  const tokens = splitAtSpaces(text).flatMap(tokensOfField);
  const [code, [label]] = [tokens.find(isCode), wordsIn(tokens)];
  return code && label && tokens.length === 2 ? [{ ...code, text: tidy(item), label }] : tokens;
}

export function tokensOf(cell: string): Token[] {
  return cell.split(LIST_MARK).flatMap(tokensOfItem);
}
