import { lazy } from "../basics/lazy.ts";

// Joiners and variation selectors stay: emoji and several scripts are spelled with them.
const INVISIBLE = /(?![\n\t\u200C\u200D])[\p{Cc}\p{Cf}\p{Cs}]/gu;
const LINE_BREAK = /\r\n?|[\v\f\u0085\u2028\u2029]/g;
/** Most names and ids are such, and thousands may be compared at once. */
const TIDY_ASCII = /^(?! |.* {2})[ -~]*(?<! )$/;

/** Removes control and format characters, which can hide or reorder words, and unifies line breaks. */
export function stripInvisible(text: string): string {
  return text.replaceAll(LINE_BREAK, "\n").replaceAll(INVISIBLE, "");
}

/** What a person typed, with full-width forms, pasted direction marks and stray spaces put right. */
export function tidy(text: string): string {
  if (TIDY_ASCII.test(text)) return text;
  return text
    .normalize("NFKC")
    .replaceAll(/\p{Cf}/gu, "")
    .replaceAll(/\s+/g, " ")
    .trim();
}

/** `tidy`, and in lower case: the form in which typed words are compared. */
export function fold(text: string): string {
  return tidy(text).toLowerCase();
}

/** Letters that Unicode does not split into a base and a mark. */
const PLAIN_LETTERS: Record<string, string> = {
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  ħ: "h",
  ı: "i",
  ß: "ss",
  æ: "ae",
  œ: "oe",
  þ: "th",
};

/** For text in lower case. Marks that make another letter, as in kana or Devanagari, stay. */
export function withoutAccents(text: string): string {
  return text
    .normalize("NFD")
    .replaceAll(/[\u0300-\u036F]/g, "")
    .replaceAll(/[øłđðħıßæœþ]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .normalize("NFC");
}

// Not a literal, which would load the list of emoji, in about 40 ms, as soon as this file is parsed.
const oneEmoji = lazy(() => new RegExp(String.raw`^\p{RGI_Emoji}$`, "v"));

/** Whether the text is one emoji, spelled in full. */
export function isEmoji(text: string): boolean {
  return oneEmoji().test(text);
}

/** The first `length` UTF-16 units, less a surrogate pair that the cut would split. */
export function head(text: string, length: number): string {
  return text.slice(0, Math.max(length, 0)).replace(/[\uD800-\uDBFF]$/, "");
}

/** The last `length` UTF-16 units, likewise. */
export function tail(text: string, length: number): string {
  return length > 0 ? text.slice(-length).replace(/^[\uDC00-\uDFFF]/, "") : "";
}

export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${head(text, length - 1)}…`;
}

/** A short name or label on one line. */
export function oneLine(text: string, length = 80): string {
  return clip(stripInvisible(text).replaceAll(/\s+/g, " ").trim(), length);
}

/**
 * Other people's words as one JSON string, so that they cannot pass for another line or for our own text.
 * A cut is stated outside the quotes.
 */
export function quote(text: string, length = Infinity): string {
  const visible = stripInvisible(text);
  if (visible.length <= length) return JSON.stringify(visible);
  const shown = head(visible, length);
  return `${JSON.stringify(`${shown}…`)} (+${visible.length - shown.length} characters)`;
}

export function plural(count: number, singular: string, pluralForm = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : pluralForm}`;
}

/** Joins the parts that are there. */
export function joinParts(parts: (string | false | null | undefined)[], separator = " · "): string {
  return parts.filter(Boolean).join(separator);
}

/** "A, B and 3 more". `total` is for names that are only the first of a longer list. */
export function listSome(names: readonly string[], shown: number, total = names.length): string {
  const kept = names.slice(0, shown);
  return joinParts([kept.join(", "), total > kept.length && `${total - kept.length} more`], " and ");
}

/** Such as `45 s`, `3 min 5 s`, `2 h 10 min` or `4 days`. */
export function formatDuration(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  const pair = (large: string, rest: number, unit: string): string => (rest ? `${large} ${rest} ${unit}` : large);
  if (seconds < 120) return `${seconds} s`;
  if (seconds < 3600) return pair(`${Math.floor(seconds / 60)} min`, seconds % 60, "s");
  if (seconds < 172_800) return pair(`${Math.floor(seconds / 3600)} h`, Math.floor(seconds / 60) % 60, "min");
  return `${Math.floor(seconds / 86_400)} days`;
}
