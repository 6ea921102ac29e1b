// A file in a legacy code page does not say which. Its own words decide, or else where the person is.
import { fold, invalidInput, lazy, quote } from "../../core/index.ts";
import type { CsvFile } from "./types.ts";

/** What spreadsheets save, the commonest first. */
const CODE_PAGES = `windows-1252 windows-1250 windows-1251 gb18030 shift_jis big5 euc-kr windows-1254 windows-1253
  windows-1257 windows-1255 windows-1256 windows-874 macintosh cp850`.split(/\s+/);

/** The upper halves of Excel's "CSV (MS-DOS)", which `TextDecoder` lacks. */
const DOS_PAGES = new Map([
  [
    "cp437",
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
      "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00A0",
  ],
  [
    "cp850",
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
      "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00AD±‗¾¶§÷¸°¨·¹³²■\u00A0",
  ],
]);

const OTHER_NAMES = new Map(
  Object.entries({
    cp874: "windows-874",
    cp932: "shift_jis",
    cp936: "gb18030",
    cp949: "euc-kr",
    cp950: "big5",
    macroman: "macintosh",
    mac_roman: "macintosh",
  }),
);

/** What Excel saves in each language and zone. The first that fits counts. */
const USUAL: [codePage: string, languages: string, zones: RegExp][] = [
  ["big5", "zh_TW zh_HK zh_MO", /Taipei|Hong_Kong|Macau/],
  ["gb18030", "zh", /Shanghai|Urumqi|Chongqing|^PRC/],
  ["shift_jis", "ja", /Tokyo/],
  ["euc-kr", "ko", /Seoul/],
  ["windows-874", "th", /Bangkok/],
  [
    "windows-1251",
    "ru uk bg be mk",
    /Moscow|Ki?[ey]i?v|Minsk|Sofia|Skopje|Samara|Yekaterinburg|Novosibirsk|Vladivostok|Almaty/,
  ],
  [
    "windows-1250",
    "pl cs sk hu sl hr ro",
    /Warsaw|Prague|Bratislava|Budapest|Ljubljana|Zagreb|Bucharest|Belgrade|Sarajevo|Tirane|Chisinau/,
  ],
  ["windows-1253", "el", /Athens|Nicosia/],
  ["windows-1254", "tr", /Istanbul/],
  ["windows-1255", "he", /Jerusalem/],
  ["windows-1256", "ar fa", /Riyadh|Cairo|Dubai|Baghdad|Amman|Tehran/],
  ["windows-1257", "et lv lt", /Tallinn|Riga|Vilnius/],
  ["windows-1252", "fr de es pt it nl sv da nb fi is ca", /^(Europe|America|Atlantic|Australia)\/|Auckland/],
];
const MAX_SAMPLES = 200;
const MAX_SAMPLE_BYTES = 200;
const MAX_READINGS_SHOWN = 6;
/** None of these is ever the second byte of a character. */
const IS_CELL_EDGE = Array.from({ length: 128 }, (_, byte) => ',;"\t\r\n'.includes(String.fromCodePoint(byte)));
const [LINE_FEED, SPACE] = [10, 32];

/** What no language writes, but a wrong code page does. */
const oddities = lazy(() => [
  /[\p{Cc}\p{Co}\p{Cn}\p{Sk}\uFFFD\u2500-\u259F]/u,
  /\p{sc=Latin}[[\p{L}\p{M}]--\p{sc=Latin}]|[\p{L}--\p{sc=Latin}--[µ]]\p{sc=Latin}/v,
  /\p{Ll}[\p{Lu}--\p{ASCII}]|\p{L}[\p{Lu}--\p{ASCII}]\p{Ll}|[\p{Ll}--\p{ASCII}]\p{Lu}/v,
  /\p{L}[^\p{ASCII}\p{L}\p{M}\p{Z}’–—·\u3000-\u30FF\uFF00-\uFFEF]+\p{L}/u,
  /[\p{sc=Latin}--\p{ASCII}]{4}/v,
]);

/** `locale` is such as `fr_FR.UTF-8`. English, which many machines are left in, says nothing. */
export function usualCodePage(timeZone: string, locale: string = ""): string | undefined {
  const speaks = (languages: string): boolean =>
    languages.split(" ").some((each) => new RegExp(`^${each}(?![a-z])`).test(locale));
  return (USUAL.find(([, languages]) => speaks(languages)) ?? USUAL.find(([, , zones]) => zones.test(timeZone)))?.[0];
}

export interface Decoder {
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}

/** Bytes that have no meaning in the encoding come out as U+FFFD. */
export function decoderFor(typed: string): Decoder {
  const name = fold(typed).replace(/^(?:cp|ibm|windows)?[ -]?(\d+)$/, "cp$1");
  const upperHalf = DOS_PAGES.get(name);
  if (upperHalf) {
    const decode = (bytes: Uint8Array = new Uint8Array()): string =>
      Buffer.from(bytes)
        .toString("latin1")
        .replaceAll(/[\u0080-\u00FF]/g, (byte) => upperHalf.charAt(byte.charCodeAt(0) - 128));
    return { decode };
  }
  try {
    return new TextDecoder(OTHER_NAMES.get(name) ?? name);
  } catch {
    throw invalidInput(`encoding ${quote(typed, 40)} is not known. These are: utf-8, ${CODE_PAGES.join(", ")}.`);
  }
}

/** The first cells that are not plain ASCII, and each later one with a byte that those lack. */
export function sampleCells(bytes: Uint8Array): Uint8Array[] {
  const samples: Uint8Array[] = [];
  const isSeen = new Uint8Array(256);
  let [start, isTelling] = [0, false];
  for (let index = 0; index <= bytes.length; index += 1) {
    const byte = bytes[index] ?? LINE_FEED;
    if (byte >= 128) {
      isTelling ||= samples.length < MAX_SAMPLES || !isSeen[byte];
      isSeen[byte] = 1;
    } else if (IS_CELL_EDGE[byte] || (byte === SPACE && index - start > MAX_SAMPLE_BYTES / 2)) {
      if (isTelling) samples.push(bytes.subarray(start, Math.min(index, start + MAX_SAMPLE_BYTES)));
      [start, isTelling] = [index + 1, false];
    }
  }
  return samples;
}

/** Legacy text is seldom valid as UTF-8 for more than a character here and there. */
function isDamagedUtf8(samples: Uint8Array[]): boolean {
  const text = samples.map((sample) => Buffer.from(sample).toString()).join("");
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return count(/[^\p{ASCII}\uFFFD]/gu) > count(/\uFFFD/g);
}

interface Trial {
  codePage: string;
  cells: string[];
  /** How many of them are names of the database's columns. */
  known: number;
  odd: number;
}

function question(name: string, readings: Trial[]): Error {
  const [first, second] = readings.filter(
    ({ cells }, index) => index === 0 || cells.join() !== readings[0]?.cells.join(),
  );
  const at = Math.max(first?.cells.findIndex((cell, index) => cell !== second?.cells[index]) ?? 0, 0);
  const choices = [...Map.groupBy(readings, ({ cells }) => cells[at] ?? "")]
    .slice(0, MAX_READINGS_SHOWN)
    .map(([cell, [reading]]) => `${quote(cell, 40)} in ${reading?.codePage}`);
  return invalidInput(
    `The file ${quote(name, 120)} is not UTF-8, and does not tell its code page. One cell reads ${choices.join(", ")}. ` +
      'Set encoding to the one that reads right, or have the file saved as "CSV UTF-8".',
  );
}

/**
 * The person's usual code page if the cells look like words in it. Otherwise the one in which the header names the
 * database's columns, or else the Western one, provided that every other
 * in which the cells look like words reads them the same. Otherwise it asks.
 */
export function chooseCodePage(samples: Uint8Array[], { name, columns, usualEncoding }: CsvFile): string {
  if (isDamagedUtf8(samples)) return "utf-8";
  const names = new Set(columns.map(fold));
  const readings = CODE_PAGES.map((codePage): Trial => {
    const decoder = decoderFor(codePage);
    const cells = samples.map((sample) => decoder.decode(sample));
    const known = cells.filter((cell) => names.has(fold(cell))).length;
    return {
      codePage,
      cells,
      known,
      odd: cells.filter((cell) => oddities().some((oddity) => oddity.test(cell))).length,
    };
  }).toSorted((a, b) => b.known - a.known || a.odd - b.odd);
  const [best] = readings;
  if (!best) throw question(name, readings);
  const usual = readings.find(({ codePage }) => codePage === usualEncoding);
  // A name such as McDonald looks odd in every code page, so a few odd cells do not count against it.
  if (
    usual &&
    usual.known === best.known &&
    usual.odd <= best.odd + samples.length / 20 &&
    usual.odd * 2 < samples.length
  )
    return usual.codePage;
  const rivals = readings.filter(({ known, odd }) => known === best.known && (known > 0 || odd === 0));
  const hasEvidence = best.known > 0 || (best.odd === 0 && best.codePage === CODE_PAGES[0]);
  const plausible = best.odd === 0 ? rivals.filter(({ odd }) => odd === 0) : rivals;
  if (hasEvidence && plausible.every(({ cells }) => cells.join() === best.cells.join())) return best.codePage;
  throw question(name, readings);
}
