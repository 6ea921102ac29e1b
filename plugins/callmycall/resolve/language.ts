import { createBreather, fold, gap, lazy, matchByName, nearestByName, quote } from "../../core/index.ts";

const LETTERS = "abcdefghijklmnopqrstuvwxyz".split("");
/** Spoken languages with no two-letter code. Cantonese sent as `zh` would be spoken as Mandarin. */
const LONG_CODES = ["yue", "wuu", "nan", "hak", "ceb", "haw", "gsw"];
/** Varieties with a name of their own, such as "British English". */
const VARIETIES = ["en-GB", "en-US", "en-AU", "en-CA", "pt-BR", "pt-PT", "es-MX", "es-ES", "fr-CA", "de-AT", "nl-BE"];
/** The languages in which any language may be named. Each may also be named in itself. */
const NAMING_LOCALES = ["en", "sv", "zh", "zh-Hant", "de", "fr", "es", "pt", "it", "nl", "ru", "uk", "ja", "ko"];
const OTHER_NAMES: Record<string, string[]> = {
  en: ["US English", "UK English"],
  fa: ["Farsi"],
  tl: ["Tagalog"],
  yue: ["Cantonese Chinese", "广东话", "廣東話"],
  wuu: ["Shanghainese", "上海话"],
  nan: ["Hokkien"],
  zh: [
    "Mandarin",
    "Mandarin Chinese",
    "Simplified Chinese",
    "Traditional Chinese",
    "普通话",
    "普通話",
    "汉语",
    "國語",
    "国语",
  ],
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

/** `Intl` has no list of languages, so every two-letter code is tried, once. */
const allTags = lazy((): string[] => {
  const english = namesIn("en");
  const codes = LETTERS.flatMap((first) => LETTERS.map((second) => first + second)).filter((code) => english.of(code));
  return [...codes, ...LONG_CODES, ...VARIETIES];
});

function fromCode(text: string): string | undefined {
  if (/^zh[-_](hant[-_])?(hk|mo|yue)$/.test(text)) return "yue";
  const [, code] = /^([a-z]{2,3})([-_](han[st]|latn|cyrl|arab))?([-_]([a-z]{2}|\d{3}))?$/.exec(text) ?? [];
  if (code === undefined || code === MISLEADING_CODE) return undefined;
  const language = bareCode(code);
  // Three letters may as well be the start of a name, so they count only for a language that is known by them.
  return (language.length === 2 || LONG_CODES.includes(language)) && namesIn("en").of(language) ? language : undefined;
}

/** Chinese ends a language's name in any of these, as in 英语 and 英文. */
function evenEnding(name: string | undefined): string | undefined {
  return name?.replace(/[文語]$/, "语");
}

async function fromName(text: string): Promise<string | undefined> {
  const breathe = createBreather({});
  const tags = allTags();
  const find = (among: string[], namesOf: (tag: string) => (string | undefined)[]): string | undefined => {
    const { items, fit } = matchByName(evenEnding(text) ?? text, among, (tag) => namesOf(tag).map(evenEnding));
    return fit === "whole" && items[0] ? bareCode(items[0]) : undefined;
  };
  // Each locale is loaded only when the ones before it have no such name.
  for (const [locale, among] of [
    ...NAMING_LOCALES.map((each) => [each, tags] as const),
    ...tags.map((own) => [own, [own]] as [string, string[]]),
  ]) {
    await breathe();
    const names = namesIn(locale);
    const code = find(among, (tag) => [names.of(tag), ...(OTHER_NAMES[tag] ?? [])]);
    if (code) return code;
  }
  return undefined;
}

/** The bare code that CallMyCall takes, from a code (`en-GB`) or a name (`English`, `engelska`, `英语`). */
export async function readLanguage(typed: string): Promise<string> {
  // Brackets may name a region or a script. More words than that are a wish, which a code cannot carry.
  const [, name = "", qualifier] = /^(.*?)(?: ?\((\S+(?: \S+)?)\))?$/.exec(fold(typed)) ?? [];
  const code = fromCode(name) ?? (await fromName(name));
  // As in "Chinese (Cantonese)".
  if (code === "zh" && qualifier) return (await fromName(qualifier)) ?? code;
  if (code) return code;

  const english = namesIn("en");
  const nearest = new Set(
    nearestByName(name, allTags(), (tag) => [english.of(tag)])
      .map(bareCode)
      .map(languageName),
  );
  const fix =
    nearest.size > 0
      ? `Ask whether ${[...nearest].join(" or ")} is meant.`
      : "Give one language's name in English, or a code such as sv.";
  throw gap("language", "unknown_language", `language ${quote(typed, 40)} is not clear. ${fix}`);
}
