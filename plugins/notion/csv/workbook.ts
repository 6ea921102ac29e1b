// One sheet of an .xlsx workbook, as the text of its cells. Nothing in it is run, and no link in it is followed.
import { unzipSync } from "fflate";
import { Parser } from "htmlparser2";
import { type Breathe, ErrandError, fold, invalidInput, listSome, MEGABYTE, quote, SECOND } from "../../core/index.ts";
import { percentOf } from "../model/records.ts";
import { columnIndex, type Row } from "./records.ts";
import type { CsvFile } from "./types.ts";

/** Unpacked. A small file can claim any size. */
const MAX_PART_BYTES = 40 * MEGABYTE;
const SLICE_LENGTH = 65_536;
const MAX_COLUMNS = 1000;
/** Days from each of Excel's two epochs to 1970. */
const EPOCHS = { 1900: 25_569, 1904: 24_107 };
/** The formats that a workbook uses by number alone, as far as they change what a number means. */
const BUILT_IN: [RegExp, string][] = [
  [/^(9|10)$/, "0%"],
  [/^(1[4-7]|22|2[7-9]|3[01]|36|5[0-8])$/, "yyyy-mm-dd"],
  [/^(1[89]|2[01]|3[2-5]|4[5-7])$/, "h:mm"],
];

type Attributes = Record<string, string | undefined>;

interface Visitor {
  open?: (tag: string, attributes: Attributes) => void;
  close?: (tag: string, text: string) => void;
}

/** How numbers are to be spelled. */
interface Spelling {
  formats: string[];
  epoch: number;
  mark: string;
}

function numberText(raw: string, style: number, { formats, epoch, mark }: Spelling): string {
  // Excel keeps 15 digits, and stores what lies beyond them as noise.
  const value = Number(Number(raw).toPrecision(15));
  const format = (formats[style] ?? "").replaceAll(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  if (raw === "" || !Number.isFinite(value)) return raw;
  if (/[dy]|mmm/i.test(format) && value >= 0 && value < 3e6) {
    return new Date(Math.round((value - epoch) * 86_400) * SECOND)
      .toISOString()
      .slice(0, 19)
      .replace("T", " ")
      .replace(/( 00:00)?:00$/, "");
  }
  if (/[hs]/i.test(format)) {
    const seconds = Math.round(value * 86_400);
    return `${Math.floor(seconds / 3600)}:${new Date(seconds * SECOND).toISOString().slice(14, 19)}`.replace(
      /:00$/,
      "",
    );
  }
  if (/^00+$/.test(format) && Number.isInteger(value) && value >= 0) return String(value).padStart(format.length, "0");
  return (format.includes("%") ? percentOf(value) : String(value)).replace(".", mark);
}

function unescaped(text: string): string {
  return text.replaceAll(/_x([\dA-F]{4})_/gi, (_match, code: string) =>
    String.fromCodePoint(Number.parseInt(code, 16)),
  );
}

class Workbook {
  readonly #bytes: Buffer;
  readonly #name: string;
  readonly #breathe: Breathe;

  constructor(bytes: Buffer, name: string, breathe: Breathe) {
    this.#bytes = bytes;
    this.#name = name;
    this.#breathe = breathe;
  }

  problem(words: string): Error {
    return invalidInput(`The workbook ${quote(this.#name, 120)} ${words}`);
  }

  /** Resolves to whether it has that part. A phonetic guide to a text is passed over. */
  async visit(path: string, { open, close }: Visitor): Promise<boolean> {
    const xml = this.#unpack(path);
    const local = (tag: string): string => tag.slice(tag.indexOf(":") + 1);
    let [text, isPhonetic] = ["", false];
    const parser = new Parser(
      {
        onopentag(tag, attributes) {
          [text, isPhonetic] = ["", isPhonetic || local(tag) === "rPh"];
          open?.(local(tag), attributes);
        },
        ontext: (part) => void (text += part),
        onclosetag(tag) {
          if (!isPhonetic) close?.(local(tag), text);
          isPhonetic &&= local(tag) !== "rPh";
        },
      },
      { xmlMode: true },
    );
    for (let start = 0; xml !== undefined && start < xml.length; start += SLICE_LENGTH) {
      parser.write(xml.slice(start, start + SLICE_LENGTH));
      await this.#breathe();
    }
    parser.end();
    return xml !== undefined;
  }

  #unpack(path: string): string | undefined {
    let found = 0;
    const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
      if (name !== path || (found += 1) > 1) return false;
      if (originalSize > MAX_PART_BYTES)
        throw this.problem(`holds over ${MAX_PART_BYTES / MEGABYTE} MB in one sheet. Split it.`);
      return true;
    };
    try {
      const part = unzipSync(this.#bytes, { filter })[path];
      return part && new TextDecoder().decode(part);
    } catch (error) {
      throw error instanceof ErrandError
        ? error
        : this.problem('is damaged, or is no Excel file. Have it saved again, or as "CSV UTF-8".');
    }
  }
}

async function readFormats(book: Workbook): Promise<string[]> {
  const [codes, formats] = [new Map<string | undefined, string | undefined>(), [] as string[]];
  let isCellStyle = false;
  await book.visit("xl/styles.xml", {
    open(tag, { numFmtId = "", formatCode }) {
      if (tag === "numFmt") codes.set(numFmtId, formatCode);
      if (tag === "xf" && isCellStyle)
        formats.push(codes.get(numFmtId) ?? BUILT_IN.find(([ids]) => ids.test(numFmtId))?.[1] ?? "");
      isCellStyle ||= tag === "cellXfs";
    },
    close: (tag) => void (isCellStyle &&= tag !== "cellXfs"),
  });
  return formats;
}

async function readStrings(book: Workbook): Promise<string[]> {
  const strings: string[] = [];
  await book.visit("xl/sharedStrings.xml", {
    open(tag) {
      if (tag === "si") strings.push("");
    },
    close(tag, text) {
      if (tag === "t") strings.push(`${strings.pop()}${unescaped(text)}`);
    },
  });
  return strings;
}

async function readSheet(book: Workbook, path: string, spelling: Spelling, maxRows: number): Promise<Row[]> {
  const [strings, rows] = [await readStrings(book), [] as Row[]];
  let [number, column, cells, cell]: [number, number, string[], Attributes] = [0, -1, [], {}];
  const textOf = ({ t: type = "n", s: style = "0", value = "", formula, r: place }: Attributes): string => {
    if (formula !== undefined && value === "" && type === "n")
      throw book.problem(`has a formula in ${place} that was never computed. Have it opened and saved.`);
    if (type === "s") return strings[Number(value)] ?? "";
    if (type === "b") return value === "1" ? "TRUE" : "FALSE";
    return type === "n" ? numberText(value, Number(style), spelling) : unescaped(value);
  };
  await book.visit(path, {
    open(tag, attributes) {
      if (tag === "row") [number, column, cells] = [Number(attributes.r ?? number + 1), -1, []];
      if (tag === "c")
        [cell, column] = [{ ...attributes }, columnIndex(attributes.r?.replace(/\d+$/, "") ?? "") ?? column + 1];
    },
    close(tag, text) {
      if (tag === "v" || tag === "t") cell.value = (cell.value ?? "") + text;
      if (tag === "f") cell.formula = text;
      const shown = tag === "c" ? textOf(cell).trim() : "";
      if (shown && column >= MAX_COLUMNS) throw book.problem(`has over ${MAX_COLUMNS} cells in row ${number}.`);
      if (shown) cells[column] = shown;
      if (tag !== "row" || cells.length === 0) return;
      if (rows.push({ number, cells: Array.from(cells, (each: string | undefined) => each ?? "") }) > maxRows)
        throw book.problem("has too many rows. Split it.");
    },
  });
  return rows;
}

/** Undefined for a zip archive that is no such workbook. */
export async function readWorkbook(
  bytes: Buffer,
  file: CsvFile,
  maxRows: number,
  breathe: Breathe,
): Promise<{ rows: Row[]; notes: string[] } | undefined> {
  const book = new Workbook(bytes, file.name, breathe);
  const [sheets, paths] = [[] as Attributes[], new Map<string | undefined, string | undefined>()];
  let epoch = EPOCHS[1900];
  const isWorkbook = await book.visit("xl/workbook.xml", {
    open(tag, attributes) {
      if (tag === "sheet") sheets.push(attributes);
      if (/^(1|true)$/.test(attributes.date1904 ?? "")) epoch = EPOCHS[1904];
    },
  });
  if (!isWorkbook) return undefined;
  await book.visit("xl/_rels/workbook.xml.rels", { open: (_tag, { Id, Target }) => void paths.set(Id, Target) });
  const visible = sheets.filter(({ state = "visible" }) => state === "visible");
  const sheet =
    file.sheet === undefined ? visible[0] : sheets.find(({ name = "" }) => fold(name) === fold(file.sheet ?? ""));
  const names = listSome(
    visible.map(({ name = "" }) => quote(name, 40)),
    10,
  );
  const path = paths.get(Object.entries(sheet ?? {}).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
  if (!sheet || !path) throw book.problem(`has no such sheet. It has ${names}.`);
  const spelling = { formats: await readFormats(book), epoch, mark: file.decimalMark ?? "." };
  const rows = await readSheet(book, path.startsWith("/") ? path.slice(1) : `xl/${path}`, spelling, maxRows);
  return {
    rows,
    notes:
      sheets.length > 1
        ? [`Only the sheet ${quote(sheet.name ?? "", 40)} is read, of ${names}. The field sheet names another.`]
        : [],
  };
}
