import { fold, invalidInput, oneLine, tidy } from "../../core/index.ts";
import type { Listing } from "../model.ts";

export const MOST_INSTRUMENTS = 500;
const MOST_CHARACTERS = 100_000;
const LONGEST_INPUT = 60;

export type Flaw = "short_code" | "beijing" | "unclear_row" | "unreadable";

/** One share as a person wrote it. `labels` are the words beside a code, one of which should be its name. */
export type Mention = { input: string } & ({ listing: Listing; labels: string[] } | { name: string } | { flaw: Flaw });

const EXCHANGES = {
  SSE: ["SSE", "SH", "SS", "SHA", "SHSE", "XSHG"],
  SZE: ["SZE", "SZ", "SHE", "SZSE", "XSHE"],
  BSE: ["BSE", "BJ", "BJSE"],
};
const EXCHANGE = `(${Object.values(EXCHANGES).flat().join("|")})`;
const JOINT = " ?[.:。]? ?";
/** Six digits with an exchange before them, after them or not at all, and no part of a longer word or number. */
const CODE = new RegExp(
  String.raw`(?<![a-z\d]|[a-z\d][.:])(?:${EXCHANGE}${JOINT}(\d{6})|(\d{6})(?:${JOINT}${EXCHANGE})?)(?![a-z\d]|[.:][a-z\d])`,
  "gi",
);

const LINE_BREAK = /[\n\r\v\f\u0085\u2028\u2029]/;
const SEPARATOR = /[,，;；、､|｜\t]/;
const HEADING = /^(股票|证券|a股)?(代码|名称|简称)$|^(stock )?(code|name|ticker|symbol)s?$/;
const BULLET = /^(?:[-*•·] |\d{1,3}[.)](?: |(?=\p{sc=Han})))/u;
/** As in `1、贵州茅台`, on a line with no other `、`. */
const NUMBERING = /^ *[\d０-９]{1,2}、(?= *(?:\p{L}|\*|\d{6})[^、]*$)/u;
/** Quotes and brackets, and the `'` or `="…"` with which a spreadsheet keeps leading zeros. */
const WRAPPING = /["'`=“”‘’「」【】《》()[\]]|。$/g;
/** What joins a code to its name. A hyphen before a letter belongs to the name: 华虹公司-U. */
const LINKING_MARK = /[:/]|-(?![a-z])/gi;
const HAN = /\p{sc=Han}/u;
const LETTER = /\p{L}/u;

function unwrap(cell: string): string {
  return tidy(tidy(cell).replace(BULLET, "").replaceAll(WRAPPING, " "));
}

/** Buckets hold shares, so a bare 000001 is the Shenzhen bank and not the Shanghai index. */
function usualExchange(code: string): string {
  if (/^([48]|92)/.test(code)) return "BSE";
  return /^([569]|11)/.test(code) ? "SSE" : "SZE";
}

function codeMention(input: string, match: RegExpExecArray, labels: string[] = []): Mention {
  const [, prefix, afterPrefix, beforeSuffix = "", suffix] = match;
  const code = afterPrefix ?? beforeSuffix;
  const written = (prefix ?? suffix ?? "").toUpperCase();
  const exchange = Object.entries(EXCHANGES).find(([, names]) => names.includes(written))?.[0] ?? usualExchange(code);
  if (exchange === "BSE") return { input, flaw: "beijing" };
  return { input, listing: { instrument_id: code, exchange_id: exchange }, labels };
}

/** A short number is never padded: 700 may be 000700 without its zeros, or Tencent in Hong Kong. */
function nameMention(input: string, name: string): Mention {
  if (/^\d{1,5}$/.test(name)) return { input, flaw: "short_code" };
  const isName = LETTER.test(name) && !/\d{5}/.test(name) && name.length <= LONGEST_INPUT;
  return isName ? { input, name } : { input, flaw: "unreadable" };
}

/** Spaces part only whole names, since some names are padded with them: 五 粮 液, TCL 科技. */
function namesIn(text: string): string[] {
  const words = text.split(" ");
  return words.every((word) => word.length >= 3 && HAN.test(word)) ? words : [text].filter(Boolean);
}

function namesBesideCodes(text: string): string[] {
  const gaps = text.replaceAll(CODE, "\n").split("\n");
  return gaps.flatMap((gap) => namesIn(tidy(gap.replaceAll(LINKING_MARK, " "))));
}

/** Six digits in an address may be anything, so a link counts only when it names the exchange. */
function readLink(input: string, link: string): Mention {
  const page = link.replace(/\.s?html?\b/i, "");
  const [code, another] = [...page.matchAll(CODE)].filter(([text]) => LETTER.test(text));
  return code && !another ? codeMention(input, code) : { input, flaw: "unreadable" };
}

function readCell(cell: string): Mention[] {
  const input = oneLine(cell, LONGEST_INPUT);
  const text = unwrap(cell);
  if (/^https?:\/\/\S+$/i.test(tidy(cell))) return [readLink(input, text)];
  const codes = [...text.matchAll(CODE)];
  const names = namesBesideCodes(text);

  const [code] = codes;
  if (code && codes.length === 1 && names.length <= 1) return [codeMention(input, code, names)];
  if (!code && names.length === 1) return [nameMention(input, text)];
  return [
    ...codes.map((each) => codeMention(each[0], each)),
    ...names.map((name) => nameMention(oneLine(name, LONGEST_INPUT), name)),
  ];
}

/** A table's row stands for one share. Its other columns hold a name, a price or a volume that looks like a code. */
function readLine(line: string): Mention[] {
  const cells = line.split("\t").map(unwrap).filter(Boolean);
  const codes = cells.map((cell) => [...cell.matchAll(CODE)]);
  const [code, another] = codes.flat();
  if (!code || codes.every((found) => found.length > 0)) return line.split(SEPARATOR).flatMap(readCell);
  const input = oneLine(line, LONGEST_INPUT);
  const labels = cells.flatMap(namesBesideCodes).filter((name) => LETTER.test(name));
  return [another ? { input, flaw: "unclear_row" } : codeMention(input, code, labels)];
}

function isHeading(line: string): boolean {
  const cells = line.split(SEPARATOR).map((cell) => fold(unwrap(cell)));
  const isTitle = (cell: string): boolean => HEADING.test(cell);
  return line.includes("\t") ? cells.some(isTitle) : cells.every(isTitle);
}

/** Every share in a list whose entries may themselves be pasted lists. */
export function readMentions(entries: string[]): Mention[] {
  const text = entries.join("\n");
  const advice = `One call takes at most ${MOST_INSTRUMENTS} instruments. Send them in parts.`;
  if (text.length > MOST_CHARACTERS) throw invalidInput(`The list is over ${MOST_CHARACTERS} characters. ${advice}`);
  const mentions = text
    .split(LINE_BREAK)
    .values()
    .filter((line) => !isHeading(line))
    .flatMap((line) => readLine(line.replace(NUMBERING, "")))
    .take(MOST_INSTRUMENTS + 1)
    .toArray();
  if (mentions.length > MOST_INSTRUMENTS) throw invalidInput(`The list has too many entries. ${advice}`);
  return mentions;
}
