import { symbolOf } from "../model.ts";
import type { Market } from "./lookup.ts";
import {
  codeMention,
  distinctCodes,
  inputOf,
  type Mention,
  mentionOf,
  type MixedRow,
  type Piece,
  type UnclearRow,
  type Unread,
  unread,
  type WordGrid,
} from "./mentions.ts";
import { isLabelOf, isNameOf, isSameName } from "./names.ts";
import { type Code, isCode, isFigure, mayBeQuantity, type Token, wordsIn } from "./tokens.ts";

/** How many cells from its code a name may stand. */
const MAX_NAME_DISTANCE = 8;

export type SettledPiece = Mention | UnclearRow | Unread;

/** A code's own label, or else the nearest word on each side of it. */
function labelsOf(code: Code, tokens: Token[]): string[] {
  if (code.label) return [code.label];
  const index = tokens.indexOf(code);
  return [...wordsIn(tokens.slice(index + 1)).slice(0, 1), ...wordsIn(tokens.slice(0, index)).slice(-1)];
}

function wordsAround(code: Code, tokens: Token[], distance: number): string[] {
  const index = tokens.indexOf(code);
  return wordsIn(tokens.slice(Math.max(index - distance, 0), index + distance + 1));
}

/** The first of the labels that is the name of this code. Where Kungfu gives no names, each label is looked up. */
export async function confirmedLabel(
  market: Market,
  { listing }: Pick<Code, "listing">,
  labels: string[],
  fits: (label: string, name: string) => boolean,
): Promise<string | undefined> {
  const found = labels.length > 0 && listing.exchange_id !== "BSE" ? await market.byCode(listing) : null;
  if (!found) return undefined;
  const name = found.instrument_name;
  if (name) return labels.find((label) => fits(label, name));
  for (const label of labels) {
    const named = await market.byName(label);
    if (named && symbolOf(named) === symbolOf(listing)) return label;
  }
  return undefined;
}

/** The code of the share that has exactly this name. */
async function codeNamed(market: Market, word: string): Promise<string | undefined> {
  const found = await market.byName(word);
  return found && isSameName(word, found.instrument_name ?? word) ? found.instrument_id : undefined;
}

/** The words of a line that are the names of other shares than its codes. 000001 and 上证指数 are not two shares. */
async function otherShares(market: Market, tokens: Token[]): Promise<Set<string>> {
  const digits = new Set(tokens.filter(isCode).map(({ listing }) => listing.instrument_id));
  const words = wordsIn(tokens);
  const codes = await Promise.all(words.map((word) => codeNamed(market, word)));
  return new Set(words.filter((_, index) => codes[index] !== undefined && !digits.has(codes[index])));
}

/**
 * A line such as `600519,五粮液`, in which no word is the name of a code. It is a list unless it starts like a row
 * whose name does not fit. Even in a list, a bare code beside a word that is no share may be that word's.
 */
async function asList(market: Market, tokens: Token[]): Promise<Mention[] | undefined> {
  const shares = await otherShares(market, tokens);
  const [first, second] = tokens;
  const startsWithTwoCodes =
    first?.kind === "code" && second?.kind === "code" && distinctCodes([first, second]).length === 2;
  const areCodesSure = tokens.length > 2 && tokens.filter(isCode).every(({ hasExchange }) => hasExchange);
  if (!shares.has(wordsIn(tokens)[0] ?? "") && !startsWithTwoCodes && !areCodesSure) return undefined;
  return tokens.map((token) => {
    if (!isCode(token) || token.hasExchange) return mentionOf(token);
    const beside = wordsAround(token, tokens, 1);
    return codeMention(
      inputOf(token.text),
      token,
      beside.filter((word) => !shares.has(word)),
    );
  });
}

type NamedCode = { code: Code; label: string };

/** A part of a name may be too little: 银行 would vouch for a quantity of 600000, which is 浦发银行. */
async function namedCodes(market: Market, codes: Code[], tokens: Token[]): Promise<NamedCode[]> {
  async function named(code: Code): Promise<NamedCode[]> {
    const shortened = (codes.length === 1 && !mayBeQuantity(code)) || code.label ? labelsOf(code, tokens) : [];
    const label =
      (await confirmedLabel(market, code, shortened, isLabelOf)) ??
      (await confirmedLabel(market, code, wordsAround(code, tokens, MAX_NAME_DISTANCE), isNameOf));
    return label === undefined ? [] : [{ code, label }];
  }
  return (await Promise.all(codes.map(named))).flat();
}

/** What else a row that stands alone holds. It may have been a list after all, so nothing is dropped in silence. */
function restOf({ tokens, standsIn }: MixedRow, named: NamedCode[]): SettledPiece[] {
  const taken = new Set(named.flatMap(({ code, label }) => [code.listing.instrument_id, label]));
  const isSurelyShare = (token: Token): boolean =>
    standsIn === "line" && isCode(token) && (token.hasExchange || token.label !== undefined);
  return tokens
    .filter((token) => !isFigure(token) && !taken.has(isCode(token) ? token.listing.instrument_id : token.text))
    .map((token) => (isSurelyShare(token) ? mentionOf(token) : unread(token)));
}

/** The share of a row is the code that its name vouches for. Any other six digits are a quantity or the like. */
async function settleRow(market: Market, row: MixedRow): Promise<SettledPiece[]> {
  const { input, tokens, standsIn } = row;
  const codes = distinctCodes(tokens.filter(isCode));
  const named = await namedCodes(market, codes, tokens);

  if (named.length === 0) {
    const list = standsIn === "line" ? await asList(market, tokens) : undefined;
    const [code, another] = codes;
    if (code && !another && mayBeQuantity(code)) return [{ input, isUnclear: true }];
    return list ?? [code && !another ? codeMention(input, code, labelsOf(code, tokens)) : { input, isUnclear: true }];
  }
  if (named.length > 1 && tokens.some(isFigure)) return [{ input, isUnclear: true }];
  const shares = named.map(({ code, label }) =>
    codeMention(named.length === 1 ? input : inputOf(code.text), { ...code, label }),
  );
  return standsIn === "table" ? shares : [...shares, ...restOf(row, named)];
}

/** 机器人 is a share as well as an industry, so one word that is no share, or comes twice, makes it a table. */
async function settleGrid(market: Market, { input, words }: WordGrid): Promise<SettledPiece[]> {
  const codes = await Promise.all(words.map(({ text }) => codeNamed(market, text)));
  const isList = codes.every(Boolean) && new Set(codes).size === codes.length;
  return isList ? words.map((word) => mentionOf(word)) : [{ input, isUnclear: true }];
}

/** Asks Kungfu for what the text of a piece leaves open. */
export async function settlePiece(market: Market, piece: Piece): Promise<SettledPiece[]> {
  if ("tokens" in piece) return settleRow(market, piece);
  return "words" in piece ? settleGrid(market, piece) : [piece];
}
