const HAN_DIGITS = "零一二三四五六七八九";
/** A weekday, 一刻 (a quarter) and 一昨日 hold numerals that count nothing, and 三日 alone may be three days. */
const HAN_RUN = /[周週期拜][一二三四五六]|[一三]刻|一昨|^.日$|([零〇一二两兩三四五六七八九十]+)/g;
/** From one upwards, with a slash between the forms of a number. */
const CARDINALS = [
  "one/a/an two three four five six seven eight nine ten eleven twelve",
  "einer/einem zwei drei vier fünf sechs sieben acht neun zehn",
  "un/une deux trois quatre cinq six sept huit neuf dix",
  "una dos tres cuatro cinco seis siete ocho nueve diez",
  "um/uma dois/duas três quatro cinco seis sete oito nove dez",
  "una due tre quattro cinque sei sette otto nove dieci",
  "een twee drie vier vijf zes zeven acht negen tien",
  "en/ett två tre fyra fem sex sju åtta nio tio",
].map((language) => language.split(" ").map((forms) => forms.split("/")));

export function cardinalOf(word: string): number | undefined {
  return CARDINALS.map((numbers) => numbers.findIndex((forms) => forms.includes(word)) + 1).find(Boolean);
}

/** 三四天 is "three or four days", so numerals in a row are digits only in a year or after a zero. */
export function hanInDigits(words: string): string {
  return words.replaceAll(HAN_RUN, (whole, run?: string) => {
    const plain = run?.replaceAll(/[两兩]/g, "二").replaceAll("〇", "零") ?? "";
    const digits = plain.replaceAll(/[^十]/g, (numeral) => String(HAN_DIGITS.indexOf(numeral)));
    const [hasTen, tens = "1", ones = "0"] = /^([2-9])?十([1-9])?$/.exec(digits) ?? [];
    if (hasTen) return tens + ones;
    return /^(?:0?\d|\d{4})$/.test(digits) ? digits : whole;
  });
}
