import { isUtf8 } from "node:buffer";
import { invalidInput, markedEncoding, quote } from "../../core/index.ts";
import { chooseCodePage, decoderFor, sampleCells } from "./code-pages.ts";
import type { CsvFile } from "./types.ts";

const SAMPLE_LENGTH = 40;

/** How other kinds of file begin. */
const OTHER_KINDS = [
  ["PK\u0003\u0004", "a zip archive, or a workbook that is no .xlsx (such as .ods or .numbers)"],
  ["\u00D0\u00CF\u0011\u00E0", "an Excel workbook (.xls)"],
  ["%PDF-", "a PDF"],
  ["\u001F\u008B", "compressed"],
  ["\u00FF\u00FE\0\0", "UTF-32"],
  ["\0\0\u00FE\u00FF", "UTF-32"],
] as const;

function kindsOfLetter(cell: Uint8Array): number {
  return new Set(cell.subarray(0, SAMPLE_LENGTH).filter((byte) => byte >= 128)).size;
}

function notCsv(name: string, kind: string): Error {
  const fix = 'Have the sheet saved as "CSV UTF-8" (File, then Save As or Download), and import that.';
  return invalidInput(`The file ${quote(name, 120)} is ${kind}, not CSV or TSV text. ${fix}`);
}

/** The text of a file, and for a legacy code page a note by which the person can see that it was the right one. */
export function decodeFile(bytes: Buffer, file: CsvFile): { text: string; notes: string[] } {
  const { name, encoding } = file;
  const start = bytes.toString("latin1", 0, 1024);
  const kind = OTHER_KINDS.find(([signature]) => start.startsWith(signature))?.[1];
  if (kind) throw notCsv(name, kind);
  const marked = markedEncoding(bytes);
  const isUnicode = marked !== undefined || (!encoding && isUtf8(bytes));
  const samples = isUnicode ? [] : sampleCells(bytes);
  const chosen = isUnicode ? (marked ?? "utf-8") : encoding || chooseCodePage(samples, file);

  const decoder = decoderFor(chosen);
  const text = decoder.decode(bytes);

  if (!isUnicode && samples[0] && isUtf8(bytes) && text !== bytes.toString()) {
    const [stated, plain] = [decoder.decode(samples[0]), Buffer.from(samples[0]).toString()].map((cell) =>
      quote(cell, 40),
    );
    throw invalidInput(
      `The file ${quote(name, 120)} seems to be UTF-8: one cell reads ${plain} in that, and ${stated} in ${chosen}. ` +
        'Ask which is right. For the first, leave encoding out; for the second, have the file saved as "CSV UTF-8".',
    );
  }
  if (text.includes("\0")) throw notCsv(name, "binary data (it holds zero bytes)");
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(text.slice(0, 100))) throw notCsv(name, "a web page or an XML workbook");
  const damaged = chosen === "utf-8" && isUtf8(bytes) ? -1 : text.indexOf("\uFFFD");
  if (damaged !== -1) {
    const near = quote(text.slice(Math.max(damaged - 20, 0), damaged + 20));
    throw invalidInput(
      `The file ${quote(name, 120)} is not all ${chosen}, near ${near}. Have it saved as "CSV UTF-8".`,
    );
  }
  // Neighbouring code pages share their commonest letters, so a wrong one shows in the cell with the most kinds.
  const [sample] = samples.toSorted((a, b) => kindsOfLetter(b) - kindsOfLetter(a));
  return { text, notes: sample ? [`Read as ${chosen}, as in ${quote(decoder.decode(sample), SAMPLE_LENGTH)}.`] : [] };
}
