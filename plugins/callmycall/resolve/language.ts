import { fold, matchByName, quote, gap } from "../../core/index.ts";

const LETTERS = "abcdefghijklmnopqrstuvwxyz".split("");
/** Varieties with a name of their own, such as "British English". */
const VARIETIES = ["en-GB", "en-US", "en-AU", "en-CA", "pt-BR", "pt-PT", "es-MX", "es-ES", "fr-CA", "de-AT", "nl-BE"];
const OTHER_NAMES: Record<string, string[]> = {
  en: ["US English", "UK English"],
  fa: ["Farsi"],
  tl: ["Tagalog"],
  zh: ["Mandarin", "Mandarin Chinese", "Simplified Chinese", "Traditional Chinese", "普通话", "汉语"],
};
/** The two-letter codes that `Intl` replaces with longer ones. */
const SHORT_CODES: Record<string, string> = { fil: "tl", bho: "bh" };
/** Northern Sami's code, but far more often a slip for Swedish. */
const MISLEADING_CODE = "se";

function namesIn(locale: string): Intl.DisplayNames {
  return new Intl.DisplayNames(locale, { type: "language", fallback: "none" });
}

export function languageName(code: string): string {
  return namesIn("en").of(code) ?? code;
}

function bareCode(tag: string): string {
  const { language } = new Intl.Locale(tag);
  return SHORT_CODES[language] ?? language;
}

function fromCode(text: string): string | undefined {
  const [, code] = /^([a-z]{2,3})([-_][a-z\d]{2,8})*$/.exec(text) ?? [];
  const language = code === undefined || code === MISLEADING_CODE ? undefined : bareCode(code);
  // Three letters may as well be the start of a name, so they count only as another spelling of a two-letter code.
  return language?.length === 2 && namesIn("en").of(language) ? language : undefined;
}

function fromName(text: string): string | undefined {
  const [english, swedish] = [namesIn("en"), namesIn("sv")];
  const codes = LETTERS.flatMap((first) => LETTERS.map((second) => first + second)).filter((code) => english.of(code));
  const find = (namesOf: (tag: string) => (string | undefined)[]): string | undefined => {
    const { items, fit } = matchByName(text, [...codes, ...VARIETIES], namesOf);
    return fit === "whole" && items[0] ? bareCode(items[0]) : undefined;
  };
  // A language's name for itself comes last, since each one loads a locale.
  return (
    find((tag) => [english.of(tag), swedish.of(tag), ...(OTHER_NAMES[tag] ?? [])]) ??
    find((tag) => [namesIn(tag).of(tag)])
  );
}

/** The bare code that CallMyCall takes, from a code (`en-GB`) or a name in English, Swedish or the language itself. */
export function readLanguage(typed: string): string {
  const text = fold(typed).replace(/ ?\(.*\)$/, "");
  const code = fromCode(text) ?? fromName(text);
  if (code) return code;
  const problem = `language ${quote(typed, 40)} is not clear. Give one language's name in English, or a code such as sv.`;
  throw gap("language", "unknown_language", problem);
}
